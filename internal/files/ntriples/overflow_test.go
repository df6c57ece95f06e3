package ntriples

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func readerOf(t *testing.T, text string, o Options) ltstest.Reader {
	return func(overflow *lts.Overflow, warn func(string)) (*lts.Graph, error) {
		o.Overflow, o.Warn = overflow, warn
		return Read(t.Context(), strings.NewReader(text), o)
	}
}

func TestOverflowChangesNothing(t *testing.T) {
	var long strings.Builder
	random := ltstest.Rand(1)
	for range 5 * lts.BatchEdges {
		fmt.Fprintf(&long, "<a:%d> <a:p%d> _:%d .\n", random.IntN(99), random.IntN(9), random.IntN(99))
	}
	texts := []string{long.String()}
	for _, r := range readings {
		texts = append(texts, r.Text)
	}
	for _, text := range texts {
		for _, o := range []Options{{}, {Observe: []string{"iri"}, LabelColumns: []string{"2", "graph"}}} {
			ltstest.CheckOverflow(t, text, true, readerOf(t, text, o))
		}
	}
	ltstest.CheckFullDisk(t, readerOf(t, long.String(), Options{}))
}
