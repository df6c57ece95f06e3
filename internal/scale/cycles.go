package scale

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Throughout this file, an internal edge counts only if its ends have the same values.

// contract returns the image of g under a partition into sets of states that reach each other by internal edges.
func (g *graph) contract(p partition, k kind) *graph {
	return g.image(p, func(class uint32, steps []lts.Step) []lts.Step {
		kept := steps[:0]
		for _, step := range steps {
			switch {
			case step != lts.MakeStep(lts.Tau, class):
				kept = append(kept, step)
			case k.Bisimulation == lts.DPBranching:
				kept = append(kept, lts.MakeStep(k.diverges, class))
			}
		}
		return kept
	}, nil)
}

// nearCycles finds the cycles of internal edges that lie within a range of states that fits in memory,
// by Tarjan's algorithm. That takes one pass, and often leaves little for allCycles.
func (g *graph) nearCycles() (p partition, found bool) {
	block := allocate[uint32](g.space, g.locals())
	// A state costs its start, and what the search needs at worst. An edge costs its target and its label.
	const stateBytes, edgeBytes, mostBytes = 32, 5, 1 << 28
	room := min(g.room/2, mostBytes)
	if g.tuning.sortEdges > 0 {
		room = int64(g.tuning.sortEdges) * stateBytes
	}
	var start, target []uint32
	for low, end := lts.State(0), lts.State(0); int(low) < g.own; low = end {
		g.progress("finding internal cycles", int(low), g.own)
		start, target = push(g.space, start[:0], 0), target[:0]
		for ; int(end) < g.own && (end == low || int64(len(start)*stateBytes+len(target)*edgeBytes) < room); end++ {
			for _, step := range g.out.at(end) {
				if step.Label() == lts.Tau && step.Target() >= low && g.sameValue(end, step.Target()) {
					target = push(g.space, target, step.Target()-low)
				}
			}
			start = push(g.space, start, uint32(len(target)))
		}
		for e, t := range target {
			target[e] = min(t, end-low) // one more state, with no edges, stands for all that are above the range
		}
		start = push(g.space, start, uint32(len(target)))
		piece := &lts.Graph{Start: start, Target: target, Label: lts.MakeNarrow(len(target), 1)}
		components, cyclic := piece.Components(false)
		found = found || cyclic.Count() > 0
		for s, component := range components.Class[:end-low] {
			block[low+lts.State(s)] = g.first + low + components.First[component]
		}
		piece.Label.Release()
		mem.Release(components.Class)
		mem.Release(components.First)
	}
	free(g.space, start, target)
	return g.numberIf(found, block)
}

// numberIf numbers blocks that are named after states, if any member has found a cycle.
func (g *graph) numberIf(found bool, block []uint32) (partition, bool) {
	if !g.anyone(found) {
		free(g.space, block)
		return partition{}, false
	}
	return g.number(block, g.states), true
}

// allCycles finds the strongly connected components of the internal edges, by the colouring of Orzan
// ("On distributed verification and verified distribution", chapter 5).
//
// Each turn closes the states that reach no cycle. Each open state then takes as its colour the first state that
// it reaches, in a scrambled order. What such a root reaches within its own colour is its component, and is closed.
// No cycle joins two colours, so they are the blocks of the next turn. As in quicksort, about log n turns are expected.
func (g *graph) allCycles() (p partition, found bool) {
	g.reverse()
	component, colour := allocate[uint32](g.space, g.locals()), allocate[uint32](g.space, g.locals())
	o := g.newOrder(allocate[uint32](g.space, g.locals())) // a closed state is in the block None
	copy(o.block, g.value)
	for turn := 0; ; turn++ {
		g.progress("finding internal cycles", turn, 0)
		if open := o.closeAcyclic(component); !g.anyone(open) {
			break
		}
		found = true
		o.paint(colour)
		o.closeRoots(colour, component)
	}
	o.release()
	free(g.space, colour, o.block)
	return g.numberIf(found, component)
}

// closeAcyclic makes each open state that reaches no inert cycle a component. It reports whether any stays open.
func (o *order) closeAcyclic(component []uint32) (open bool) {
	for s, block := range o.block[:o.own] {
		if block != lts.None {
			o.dirty.add(lts.State(s))
		}
	}
	o.whole = true
	o.inOrder(func(lts.State, []lts.Step) []lts.Step { return nil }, func(lts.State, []lts.Step) {})
	for s := range o.done.drain {
		if !o.isGhost(s) {
			component[s], o.block[s] = o.first+s, lts.None
		}
	}
	open = slices.ContainsFunc(o.note, func(waits uint32) bool { return waits > 0 })
	if open {
		clear(o.note)
		clear(o.awaited)
	}
	o.mirror(o.block)
	return open
}

// paint gives each open state its colour, and each closed one None.
func (o *order) paint(colour []uint32) {
	for s, block := range o.block {
		colour[s] = lts.None
		if block != lts.None {
			colour[s] = o.global(lts.State(s))
			o.ready.add(lts.State(s))
		}
	}
	place := func(colour uint32) uint32 { return colour * 0x9e3779b1 } // an odd factor permutes the numbers
	o.converse(func() {
		for t := range o.ready.drain {
			o.publish(t, colour[t])
			steps := o.into.at(t)
			for _, step := range steps {
				if s := step.Target(); o.isInert(step, t) && place(colour[t]) < place(colour[s]) {
					colour[s] = colour[t]
					o.ready.add(s)
				}
			}
			o.tick(len(steps))
		}
	}, func(_ int, words []uint64) {
		for _, word := range words {
			ghost, c := unpair(word)
			colour[ghost] = c
			o.ready.add(ghost)
		}
	})
}

// closeRoots closes the component of each root, and makes the colours of the other states their blocks.
func (o *order) closeRoots(colour, component []uint32) {
	copy(o.block, colour)
	arrive := func(s lts.State) bool {
		open := o.block[s] != lts.None
		component[s], o.block[s] = colour[s], lts.None
		return open
	}
	for s := range lts.State(o.own) {
		if colour[s] == o.first+s && arrive(s) {
			o.dirty.add(s)
		}
	}
	o.search(o.dirty, func(s lts.State, step lts.Step) bool {
		return step.Label() == lts.Tau && colour[step.Target()] == colour[s]
	}, arrive)
	o.mirror(o.block)
}
