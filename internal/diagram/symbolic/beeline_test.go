package symbolic_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/network/encode"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
	"github.com/ackbisim/ackbisim/internal/testkit/networktest"
)

// searchFor is the twin of Beeline: it goes breadth first, and then back by the lowest states.
func searchFor(r *symbolic.Relation, goals symbolic.Set) [][]bool {
	start := r.Single(r.Member(r.Initial))
	layers, seen := []symbolic.Set{start}, start
	for last := start; r.And(last, goals) == obdd.False; layers = append(layers, last) {
		last = r.Diff(r.Step(last, symbolic.Forward), seen)
		seen = r.Or(seen, last)
	}
	path := make([][]bool, len(layers))
	for i, layer := range slices.Backward(layers) {
		path[i] = r.Member(r.And(layer, goals))
		goals = r.Step(r.Single(path[i]), symbolic.Backward)
	}
	return path
}

func TestBeelinesAreThePathsOfTheSearch(t *testing.T) {
	long := 0
	for seed := range 400 {
		random := ltstest.Rand(seed)
		n := networktest.Random(random, 5)
		s, err := encode.System(t.Context(), n, encode.Order(n, 0))
		if err != nil {
			t.Fatal(err)
		}
		r, goals := s.Select(nil), obdd.False
		for state := range s.Members(s.States) {
			if random.IntN(2) == 0 { // so most sets have one or two
				goals = obdd.False
			}
			goals = s.Or(goals, s.Single(state))
			got := r.Beeline(s.Member(s.Initial), goals)
			if got != nil && !reflect.DeepEqual(got, searchFor(r, goals)) {
				t.Fatalf("seed %d: got %v, want %v%s", seed, got, searchFor(r, goals), networktest.String(n))
			}
			if len(got) > 2 {
				long++
			}
		}
		s.Release()
	}
	if long < 100 {
		t.Fatalf("only %d beelines have several steps", long)
	}
}
