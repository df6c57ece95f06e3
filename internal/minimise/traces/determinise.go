package traces

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/bisim"
)

const constructing = "the subset construction"

// Determinise returns the subset construction on g, in which no state has two edges that show one symbol. Its states are
// numbered breadth first. It has one initial state for each value vector that g starts with, or none if g has none.
func (m Model) Determinise(ctx context.Context, g *lts.Graph) (*lts.Graph, error) {
	return m.determinise(ctx, m.view(ctx, g))
}

// Minimal returns the smallest result of Determinise that has the traces, or the words, of g. The graph must be a quotient, with no unreachable state.
func (m Model) Minimal(ctx context.Context, g lts.Held) (lts.Held, error) {
	if !m.Words && m.isDeterministic(g.Graph) {
		return g, nil
	}
	v := m.view(ctx, g.Graph)
	g.Release()
	if m.Words {
		v.trim(ctx)
	}
	deterministic, err := m.determinise(ctx, v)
	if err != nil {
		return lts.Held{}, err
	}
	return strongQuotient(ctx, deterministic)
}

// isDeterministic reports whether each trace of a quotient plainly leads to one state.
func (m Model) isDeterministic(g *lts.Graph) bool {
	if len(g.Initial) != 1 {
		return false
	}
	for s := range lts.State(g.States()) {
		previous := lts.Label(lts.None)
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			a := g.Label.At(e)
			if a == previous || m.Weak && a == lts.Tau {
				return false
			}
			previous = a
		}
	}
	return true
}

// strongQuotient uses g up. Where g is deterministic, states with the same traces are bisimilar.
func strongQuotient(ctx context.Context, g *lts.Graph) (lts.Held, error) {
	q, err := bisim.Strong(ctx, lts.Own(g))
	if err != nil {
		return lts.Held{}, err
	}
	mem.Release(q.Class)
	return q.Held, nil
}

func (m Model) determinise(ctx context.Context, v *view) (*lts.Graph, error) {
	t := newSubsets(v, constructing)
	defer t.release()
	roots := v.byValue(v.starts())
	for _, states := range roots {
		t.closure(states...)
	}
	for set := uint32(empty + 1); int(set) < len(t.sets); set++ {
		if err := t.expand(ctx, set); err != nil {
			return nil, err
		}
	}

	// State s of the result is set s+1, since no move leads to the empty set.
	n := len(t.sets) - 1
	if m.Words && n == 0 { // no states at all accept what one state does that has no edge
		n, t.sets = 1, append(t.sets, subset{})
	}
	g := lts.FromRows(ctx, n, len(t.moves), v.original.Alphabet, func(steps []lts.Step, s lts.State) []lts.Step {
		for _, move := range t.movesOf(s + 1) {
			steps = append(steps, lts.MakeStep(v.shows[move.Label()].Label, move.Target()-1))
		}
		return steps
	})
	g.BareI = v.original.BareI
	if v.original.Rooted() {
		g.Initial = lts.Identity(len(roots))
	}
	switch {
	case m.Words:
		g.Values = acceptance(n, func(s lts.State) bool { return t.sets[s+1].marked })
	case v.Values != nil:
		members := make([]lts.State, n)
		for s := range members {
			members[s] = t.statesOf(uint32(s + 1))[0]
		}
		g.Values = v.Values.Pick(members)
	}
	return g, ctx.Err()
}

// TauStar returns the strong quotient of the graph that has an edge for each path of silent steps and then one
// other, and no silent edge. Only the states that the initial ones reach by such edges count.
func TauStar(ctx context.Context, h lts.Held) (lts.Held, error) {
	original := h.Graph
	t := newSubsets(Model{Weak: true}.view(ctx, original), "the closure under internal steps")
	t.unit = "states"
	h.Release()

	var kept []lts.State
	number := mem.Filled[uint32](t.States(), lts.None)
	keep := func(s lts.State) uint32 {
		if number[s] == lts.None {
			number[s] = uint32(len(kept))
			kept = append(kept, s)
		}
		return number[s]
	}
	for _, s := range t.starts() {
		keep(s)
	}
	var row, steps []lts.Step
	ends := []int{0} // of the steps of each kept state
	for i := 0; i < len(kept); i++ {
		t.close(kept[i : i+1])
		t.forget()
		row = row[:0]
		for _, s := range t.found {
			for e := t.firstShown(s); e < t.Start[s+1]; e++ {
				row = append(row, lts.MakeStep(t.shows[t.Label.At(e)].Label, keep(t.Target[e])))
			}
		}
		t.work += int64(len(row))
		row = lts.SortSteps(row)
		steps = append(mem.Regrow(steps, len(row)), row...)
		ends = append(ends, len(steps))
		t.done, t.bytes = int64(i), moveBytes*int64(len(steps))
		if err := t.poll(ctx); err != nil {
			return lts.Held{}, err
		}
	}
	g := lts.FromRows(ctx, len(kept), len(steps), original.Alphabet, func(row []lts.Step, s lts.State) []lts.Step {
		return append(row, steps[ends[s]:ends[s+1]]...)
	})
	t.release()
	mem.Release(steps)
	return strongQuotient(ctx, g.Inherit(original, kept, number))
}
