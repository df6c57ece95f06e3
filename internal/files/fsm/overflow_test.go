package fsm

import (
	"fmt"
	"slices"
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
	long.WriteString("---\n---\n")
	random := ltstest.Rand(1)
	for range 5 * lts.BatchEdges {
		fmt.Fprintf(&long, "%d %d \"a%d\"\n", 1+random.IntN(999), 1+random.IntN(999), random.IntN(300))
	}
	texts := []string{long.String(), "---\n---\n1 2000000000 \"a\"\n2 1 \"b\"\n"}
	for _, r := range readings {
		texts = append(texts, r.Text)
	}
	for _, text := range texts {
		for _, o := range []Options{{}, {Dialect: LTSmin}, {Dialect: plain, Observe: []string{}}} {
			ltstest.CheckOverflow(t, text, false, readerOf(t, text, o))
		}
	}
	ltstest.CheckFullDisk(t, readerOf(t, long.String(), Options{}))
}

func TestAnyOfManyStatesOnDiskCanBeInitial(t *testing.T) {
	read := readerOf(t, "---\n---\n1 2000000000 \"a\"\n", Options{})
	g, err := read(lts.NewOverflow(t.Context(), 0), quiet.Warn)
	if err == nil {
		g, err = g.StartingAt([]string{"2000000000", "7"})
	}
	if err != nil || !slices.Equal(g.InitialNumbers(), []uint32{6, 1999999999}) || !g.FromOne {
		t.Errorf("got %v and %v", g, err)
	}
}
