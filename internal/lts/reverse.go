package lts

import (
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/mem"
)

// A Reverse lists the sources of a graph's edges by target, in ascending order and without labels.
type Reverse struct {
	Start  []uint32
	Source []State
}

// Predecessors returns a state for each edge that enters t.
func (r *Reverse) Predecessors(t State) []State { return r.Source[r.Start[t]:r.Start[t+1]] }

// Release gives back the memory of r, which must not be used afterwards. It accepts nil.
func (r *Reverse) Release() {
	if r != nil {
		mem.Release(r.Start)
		mem.Release(r.Source)
	}
}

// Reverse returns the predecessors of every state.
func (g *Graph) Reverse(threads int) *Reverse { return g.reverse(threads, nil) }

// ReverseInternal returns the predecessors along internal edges or, given false, along the others.
func (g *Graph) ReverseInternal(internal bool, threads int) *Reverse {
	return g.reverse(threads, func(edges []uint32) []uint32 {
		kept := 0
		for _, e := range edges {
			edges[kept] = e
			if (g.Label.At(e) == Tau) == internal {
				kept++
			}
		}
		return edges[:kept]
	})
}

func (g *Graph) reverse(threads int, filter edgeFilter) *Reverse {
	c := newCountingSort(g.Target, g.States(), threads)
	var total atomic.Int64
	r := &Reverse{Start: c.count(func(edges []uint32) []uint32 {
		if filter != nil {
			edges = filter(edges)
		}
		total.Add(int64(len(edges)))
		return edges
	})}
	r.Source = mem.Make[State](int(total.Load()))
	cursors := make([]State, c.workers)
	c.each(filter, func(w int, edges []uint32) {
		next, s := r.Start[1:], cursors[w]
		for _, e := range edges {
			for g.Start[s+1] <= e {
				s++
			}
			t := g.Target[e]
			r.Source[next[t]] = s
			next[t]++
		}
		cursors[w] = s
	})
	return r
}

// Transpose returns g with every edge turned round. Unlike a Reverse it keeps the labels.
func (g *Graph) Transpose(threads int) *Graph {
	edges := EdgeList{
		Source: append([]State(nil), g.Target...),
		Target: g.Sources(),
		Label:  g.Label.Resized(g.Edges(), g.Edges(), len(g.Alphabet)),
	}
	return g.withEdges(edges.Group(g.States(), threads))
}

// Sources returns the source of each edge.
func (g *Graph) Sources() []State {
	sources := mem.Make[State](g.Edges())
	FillSources(sources, g.Start)
	return sources
}

// FillSources sets the source of each edge in the rows with the given starts. They must be zero before.
func FillSources(sources []State, start []uint32) {
	sources = sources[:start[len(start)-1]]
	for s, first := range start {
		if int(first) < len(sources) {
			sources[first] = State(s)
		}
	}
	// Carrying each row's mark forward costs less than a loop whose length cannot be predicted.
	current := State(0)
	for e, s := range sources {
		current = max(current, s)
		sources[e] = current
	}
}

// withEdges returns g with the edges of h, which has the same states.
func (g *Graph) withEdges(h *Graph) *Graph {
	changed := *g
	changed.Start, changed.Target, changed.Label = h.Start, h.Target, h.Label
	return &changed
}
