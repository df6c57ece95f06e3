package ltstest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Reader parses one text, with an Overflow that may be nil.
type Reader func(overflow *lts.Overflow, warn func(string)) (*lts.Graph, error)

// CheckOverflow holds a reader that overflows, early or late, to what it does in memory: the same numbers, warnings
// and error. The edges must come in the same order too, unless the reader drops repeats in memory.
func CheckOverflow(t *testing.T, text string, dropsRepeats bool, read Reader) {
	t.Helper()
	edges := 0
	outcome := func(overflow *lts.Overflow) string {
		defer overflow.Close()
		var warnings []string
		g, err := read(overflow, func(w string) { warnings = append(warnings, w) })
		if err != nil {
			return err.Error()
		}
		if overflow != nil && (g.Edges() > overflow.Keep || g.Edges() > 0 && overflow.Len() > 0) {
			t.Fatalf("%.200q: %d edges are in memory, and %d on disk", text, g.Edges(), overflow.Len())
		}
		if overflow.Len() > 0 {
			g = collect(t, overflow, g)
		}
		edges = g.Edges()
		if dropsRepeats {
			g = lts.Own(g).Distinct(t.Context())
		}
		return fmt.Sprintln(warnings, describe(g))
	}
	want := outcome(nil)
	for _, keep := range slices.Compact([]int{0, 1, edges / 2, edges}) {
		if got := outcome(lts.NewOverflow(t.Context(), keep)); got != want {
			t.Fatalf("%.300q, keeping %d edges: got %.500s, want %.500s", text, keep, got, want)
		}
	}
}

func collect(t *testing.T, overflow *lts.Overflow, states *lts.Graph) *lts.Graph {
	stream, err := overflow.Stream(t.Context(), states)
	if err != nil {
		t.Fatal(err)
	}
	g, err := stream.Graph(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// describe says all of a graph, under the input's numbers.
func describe(g *lts.Graph) string {
	var edges []uint32
	for s := range lts.State(g.States()) {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			edges = append(edges, g.Number(s), g.Label.At(e), g.Number(g.Target[e]))
		}
	}
	return fmt.Sprintln(g.Declared(), g.InitialNumbers(), g.Alphabet, g.BareI, g.FromOne, g.Names, g.Values, edges)
}

// CheckFullDisk holds a reader of some thousands of edges to the error of its Overflow, with no line in front.
func CheckFullDisk(t *testing.T, read Reader) {
	t.Helper()
	overflow := lts.NewOverflow(job.WithTemp(t.Context(), t.TempDir()+"/absent"), 0)
	if _, err := read(overflow, func(string) {}); err == nil || err != overflow.Err() {
		t.Errorf("got %v, want %v", err, overflow.Err())
	}
}
