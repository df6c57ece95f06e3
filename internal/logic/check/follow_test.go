package check

import (
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func TestQueriesAgreeWithTheEdges(t *testing.T) {
	for seed := range 300 {
		r := ltstest.Rand(seed)
		g := ltstest.Mixed(r, 40)
		labels := bitset.Set{r.Uint64()}
		edges := slices.DeleteFunc(ltstest.Edges(g), func(e ltstest.Edge) bool {
			return !labels.Has(uint32(slices.Index(g.Alphabet, e.Label)))
		})
		start := []lts.State{lts.State(r.IntN(g.States())), lts.State(r.IntN(g.States()))}
		twin := func(backward, closed bool) bitset.Set {
			from, found := bitset.New(g.States()), bitset.New(g.States())
			from.Add(start[0])
			from.Add(start[1])
			if closed {
				found = from
			}
			for range g.States() {
				for _, e := range edges {
					if backward {
						e.From, e.To = e.To, e.From
					}
					if from.Has(e.From) {
						found.Add(e.To)
					}
				}
			}
			return found
		}
		listed := &formula.Labels{Listed: slices.Collect(labels.All())}
		for i, q := range []layers.Query{layers.Image, layers.Preimage, layers.Reach, layers.Coreach} {
			got, _ := Follow(t.Context(), g, q, start, listed)
			if want := twin(i%2 == 1, i >= 2); !slices.Equal(got, want) {
				t.Fatalf("seed %d: search %d from %v gives %b, want %b", seed, i, start, got, want)
			}
		}
	}
}

// A state with many edges remembers where its last search ended, which only a fixpoint that grows slowly makes use of.
func TestHubsInFixpoints(t *testing.T) {
	for seed := range 20 {
		r, b := ltstest.Rand(seed), lts.NewBuilder()
		const states = 2 * manyEdges
		a := b.Labels.Intern("a")
		for s := range lts.State(states - 1) {
			if s > 1 && r.IntN(40) > 0 {
				b.Add(s, a, s+1)
			}
		}
		for hub := range lts.State(2) {
			for _, target := range r.Perm(states - 2) {
				b.Add(hub, a, lts.State(2+target))
			}
		}
		b.Add(1, a, lts.State(r.IntN(3))) // which may close a cycle
		g := from(b.Graph(t.Context()), lts.State(seed%2))
		agreeWithTwin(t, r, g, "mu X. [a]X")
		agreeWithTwin(t, r, g, "nu X. <a>X")
	}
}
