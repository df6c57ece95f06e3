package lts_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// Small numbers, large ones and words are held in three ways, and a file may pass from one to the next at any line.
func TestNamedBuilder(t *testing.T) {
	for seed := range 60 {
		r, b := ltstest.Rand(seed), lts.NewNamedBuilder(nil)
		forms := []string{"%d", "%d00000", "%d000000000000", "s%d", "0%d"}[:1+seed%5]
		var batch lts.Batch
		var want []string
		for e := range 600 {
			name := func() string { return fmt.Sprintf(forms[r.IntN(1+e*len(forms)/600)], r.IntN(99)) }
			from, label, to := name(), fmt.Sprint("a", e%(1+seed*9)), name()
			batch.AddNamed([]byte(from), []byte(label), []byte(to))
			want = append(want, from+" "+label+" "+to)
		}
		if _, err := b.AddBatch(&batch, 0, batch.Len()); err != nil {
			t.Fatal(err)
		}
		g, _ := b.Graph(t.Context())
		var got []string
		names := map[string]bool{}
		for _, e := range ltstest.Edges(g) {
			got = append(got, g.Name(e.From)+" "+e.Label+" "+g.Name(e.To))
			names[g.Name(e.From)], names[g.Name(e.To)] = true, true
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) || len(names) != g.States() {
			t.Fatalf("seed %d: got %d states and %q, want %d and %q", seed, g.States(), got, len(names), want)
		}
	}
}

// The numbers of a sparse graph are found by bits if they are close together, and otherwise by sorting.
func TestSparseNumbers(t *testing.T) {
	for seed := range 60 {
		r, b := ltstest.Rand(seed), lts.NewBuilder()
		least, span := r.IntN(2)*1e9, 1<<(seed/2)
		want := map[[2]uint32]bool{}
		for range 200 {
			e := [2]uint32{uint32(least + r.IntN(span)), uint32(least + r.IntN(span))}
			b.Add(e[0], lts.Tau, e[1])
			want[e] = true
		}
		b.Grow(2e9)
		g := b.NumberedGraph(t.Context())
		got := map[[2]uint32]bool{}
		for s := range lts.State(g.States()) {
			for _, to := range g.Successors(s) {
				got[[2]uint32{g.Number(s), g.Number(to)}] = true
			}
		}
		if !maps.Equal(got, want) || !slices.IsSorted(g.Sparse.Numbers) || g.Degree(g.Sparse.Spare) > 0 {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestValuesKeepLargeIndexes(t *testing.T) {
	want := [][]uint32{{0, 127}, {128, 1 << 14}, {0, 127}, {1<<32 - 1, 0}}
	v := lts.NewValues(make([]lts.Param, 2), len(want), func(s lts.State, vector []uint32) { copy(vector, want[s]) })
	for s := range want {
		if len(v.Vectors) != 3 || !slices.Equal(v.Vectors[v.Of[s]], want[s]) {
			t.Fatalf("got %v by %v", v.Vectors, v.Of)
		}
	}
}
