package edgelist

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
	var texts []string
	random := ltstest.Rand(1)
	// Numbers are put in order, a first row may stand alone, and targets may never be sources.
	for _, row := range []string{"%d %d a%d\n", "s%d s%d a%d\n", "s%d t%d a%d\n"} {
		text := []byte("first row a\n")
		for range 3 * lts.BatchEdges {
			text = fmt.Appendf(text, row, random.IntN(999), random.IntN(999), random.IntN(300))
		}
		_, below, _ := strings.Cut(string(text), "\n")
		texts = append(texts, below, string(text), string(text)+"s1 row a\n")
	}
	ltstest.CheckFullDisk(t, readerOf(t, texts[0], Options{Usual: Blanks}))
	for _, r := range readings {
		texts = append(texts, r.Text)
	}
	for _, text := range texts {
		for _, dialect := range []string{"", plain, Undirected, Bipartite} {
			o := Options{Usual: Blanks, Dialect: dialect, MarkSides: true}
			ltstest.CheckOverflow(t, text, dialect != plain, readerOf(t, text, o))
		}
	}
}
