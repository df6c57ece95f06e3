package lts

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/mem"
	"github.com/ackbisim/ackbisim/internal/par"
)

// An EdgeList is edges in any order, in parallel arrays.
type EdgeList struct {
	Source, Target []State
	Label          Narrow
}

// Group sorts the edges by source, keeping their order otherwise, into a graph of n
// states whose other fields the caller sets. It uses the list up.
func (l *EdgeList) Group(n, threads int) *Graph {
	g := &Graph{Target: l.Target, Label: l.Label, Initial: None}
	sorted := slices.IsSorted(l.Source)
	c := newCountingSort(l.Source, n, threads)
	g.Start = c.count(nil)
	if sorted {
		copy(g.Start, g.Start[1:])
		g.Start[n] = uint32(len(l.Source))
	} else {
		g.Target = mem.Make[State](len(l.Target))
		g.Label = MakeNarrow(len(l.Target), int(min(l.Label.mask, 1<<16))+1)
		c.each(nil, func(_ int, edges []uint32) {
			next := g.Start[1:]
			for _, e := range edges {
				s := l.Source[e]
				at := next[s]
				next[s]++
				g.Target[at] = l.Target[e]
				g.Label.Set(at, l.Label.At(e))
			}
		})
		mem.Release(l.Target)
		l.Label.Release()
	}
	mem.Release(l.Source)
	*l = EdgeList{}
	return g
}

// GroupDeclared is Group for a declared number of states, which may be far more than the
// edges mention. The graph is then sparse.
func (l *EdgeList) GroupDeclared(declared int, initial uint32, threads int) *Graph {
	held := declared
	var sparse *Sparse
	if uint64(declared) > MostHeld(len(l.Target)) {
		sparse = l.compact(declared, initial)
		held = len(sparse.Numbers)
	}
	g := l.Group(held, threads)
	g.Sparse = sparse
	if initial != None {
		g.Initial = g.StateOf(initial)
	}
	return g
}

// A countingSort groups edges by a key below n. Each worker owns a range of keys and
// reads all the edges for those in it: that is stable, and needs neither atomic
// operations nor a table of counts for each worker.
type countingSort struct {
	keys       []uint32
	n, workers int
}

func newCountingSort(keys []uint32, n, threads int) countingSort {
	// Every worker reads every key, so beyond a few they only add traffic.
	const mostWorkers, leastEdges = 8, 1 << 16
	return countingSort{keys, n, max(1, min(par.Threads(threads), mostWorkers, len(keys)/leastEdges))}
}

// An edgeFilter drops edges from a batch, in place.
type edgeFilter func(edges []uint32) []uint32

// each calls visit with batches of the edges that a worker owns, in ascending order.
func (c countingSort) each(filter edgeFilter, visit func(worker int, edges []uint32)) {
	par.Do(c.workers, func(w int) {
		lo := uint32(uint64(c.n) * uint64(w) / uint64(c.workers))
		width := uint32(uint64(c.n)*uint64(w+1)/uint64(c.workers)) - lo
		const size = 1024
		var batch [size]uint32
		for first := 0; first < len(c.keys); first += size {
			owned := 0
			for i, key := range c.keys[first:min(first+size, len(c.keys))] {
				batch[owned%size] = uint32(first + i)
				if key-lo < width {
					owned++
				}
			}
			edges := batch[:owned]
			if filter != nil {
				edges = filter(edges)
			}
			visit(w, edges)
		}
	})
}

// count returns n+1 numbers, of which number k+1 is where the group of key k starts.
// Advancing it past each edge placed leaves the usual array of row starts.
func (c countingSort) count(filter edgeFilter) []uint32 {
	start := mem.Make[uint32](c.n + 1)
	c.each(filter, func(_ int, edges []uint32) {
		counts := start[1:]
		for _, e := range edges {
			counts[c.keys[e]]++
		}
	})
	sum := uint32(0)
	for k, count := range start {
		start[k] = sum
		sum += count
	}
	return start
}
