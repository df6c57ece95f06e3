package lts_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// edgesOf lists the edges of a stream as triples.
func edgesOf(t *testing.T, s *lts.Stream) (edges [][3]uint32) {
	err := s.Each(t.Context(), func(source []lts.State, label []lts.Label, target []lts.State) {
		for i := range source {
			edges = append(edges, [3]uint32{source[i], uint32(label[i]), target[i]})
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return edges
}

func TestAnOverflowGivesBackItsEdgesChanged(t *testing.T) {
	const states = 50
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, lts.BatchEdges, 2*lts.BatchEdges + 7} {
		o := lts.NewOverflow(job.WithTemp(t.Context(), t.TempDir()), 0)
		defer o.Close()
		var want [][3]uint32
		for range n {
			from, to := random.Uint32N(states), random.Uint32N(states)
			o.Add(from, lts.Tau, to)
			if from != to {
				want = append(want, [3]uint32{to, 0, from})
			}
		}
		o.Map(func(source []lts.State, _ []lts.Label, target []lts.State) (left int) {
			for i := range source { // turns the edges round, and drops the loops
				if source[i] != target[i] {
					source[left], target[left] = target[i], source[i]
					left++
				}
			}
			return left
		})
		b := lts.NewBuilder()
		b.Grow(states)
		s, err := o.Stream(t.Context(), b.Graph(t.Context()))
		if err != nil || s.Edges != int64(len(want)) || !slices.Equal(edgesOf(t, s), want) {
			t.Fatalf("%d edges do not come back: %v", n, err)
		}
		g, err := s.Graph(t.Context())
		slices.SortStableFunc(want, func(a, b [3]uint32) int { return int(a[0]) - int(b[0]) })
		if err != nil || !slices.Equal(edgesOf(t, lts.Own(g).Stream()), want) {
			t.Fatalf("%d edges do not pass through a graph: %v", n, err)
		}
	}
}

func TestAnOverflowNamesAFolderThatItCannotUse(t *testing.T) {
	o := lts.NewOverflow(job.WithTemp(t.Context(), "/no/such/folder"), 0)
	for range lts.BatchEdges {
		o.Add(0, lts.Tau, 0)
	}
	if o.Err() == nil || o.Each(t.Context(), nil) != o.Err() {
		t.Errorf("got %v", o.Err())
	}
}
