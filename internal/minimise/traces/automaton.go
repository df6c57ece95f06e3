package traces

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Accepting returns the states that accept.
func Accepting(g *lts.Graph) bitset.Set {
	accepting, p := bitset.New(g.States()), g.Values.Find(lts.AcceptingName)
	for s := range lts.State(g.States()) {
		if p >= 0 && g.Values.Text(s, p) == lts.AcceptingValue {
			accepting.Add(s)
		}
	}
	return accepting
}

// IsAutomaton reports whether the values of g say which states accept, and nothing else.
func IsAutomaton(g *lts.Graph) bool {
	names := g.Values.Names()
	return slices.Contains(names, lts.AcceptingName) && !slices.ContainsFunc(names, func(name string) bool { return !lts.IsAcceptor(name) })
}

// acceptance returns the values of an automaton of n states.
func acceptance(n int, accepts func(lts.State) bool) *lts.Values {
	return lts.NewValues([]lts.Param{lts.Acceptance()}, n, func(s lts.State, vector []uint32) {
		vector[0] = 0
		if accepts(s) {
			vector[0] = 1
		}
	})
}

// trim drops the edges into states that lead to no accepting one. After that, states with one language are bisimilar once deterministic.
func (v *view) trim(ctx context.Context) {
	g := v.Graph
	turned := g.Transpose(ctx)
	useful := turned.Reachable(slices.Collect(v.marked.All())...)
	lts.Own(turned).Release()
	v.Graph = lts.FromRows(ctx, g.States(), g.Edges(), g.Alphabet, func(steps []lts.Step, s lts.State) []lts.Step {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			if useful.Has(g.Target[e]) {
				steps = append(steps, lts.MakeStep(g.Label.At(e), g.Target[e]))
			}
		}
		return steps
	})
	lts.Own(g).Release()
}
