package lts

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/job"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
)

// An EdgeList is edges in any order, in parallel arrays.
type EdgeList struct {
	Source, Target []State
	Label          Narrow
}

// Group sorts the edges by source, keeping their order otherwise, into a graph of n
// states whose other fields the caller sets. It uses the list up.
func (l *EdgeList) Group(ctx context.Context, n int) *Graph {
	g := &Graph{Target: l.Target, Label: l.Label}
	c := countingSort{items: len(l.Source), keys: n}
	c.count(ctx, func(counts []uint32, lo, hi int) { countKeys(counts, l.Source[lo:hi]) })

	// The array of sources becomes that of places, to keep the peak low.
	places := l.Source
	var shuffled atomic.Bool
	g.Start = c.place(func(next []uint32, lo, hi int) {
		displaced := uint32(0)
		for e := lo; e < hi; e++ {
			s := l.Source[e]
			places[e] = next[s]
			displaced |= next[s] ^ uint32(e) // stays 0 while every edge is in its place
			next[s]++
		}
		shuffled.CompareAndSwap(false, displaced != 0)
	})
	if shuffled.Load() {
		g.Target, g.Label = l.scatter(ctx, places)
	}
	mem.Release(l.Source)
	*l = EdgeList{}
	return g
}

// scatter returns the targets and the labels, with those of edge e at places[e]. It gives back the old arrays
// as it goes. Most unsorted files are a few sorted runs, and then the new ones fill no faster than that.
func (l *EdgeList) scatter(ctx context.Context, places []uint32) ([]State, Narrow) {
	oldLabels, width := l.Label.Bytes()
	targets, labels := mem.Make[State](len(places)), MakeNarrow(len(places), int(min(l.Label.mask, math.MaxInt32)))
	const grain = 1 << 19 // edges: a huge page of targets
	par.For(ctx, len(places), grain, func(_, lo, hi int) {
		from := l.Target[lo:hi:hi]
		for i, place := range places[lo:hi] {
			targets[place] = from[i]
		}
		mem.Release(from)
		elements := oldLabels[lo*width : hi*width : hi*width]
		labels.scatter(places[lo:hi], elements)
		mem.Release(elements)
		mem.Release(places[lo:hi:hi])
	})
	mem.Release(l.Target)
	l.Label.Release()
	return targets, labels
}

// GroupDeclared is Group for a declared number of states, which may be far more than the
// edges mention. The graph is then sparse. The initial states are ascending.
func (l *EdgeList) GroupDeclared(ctx context.Context, declared int, initial []uint32) *Graph {
	held := declared
	var sparse *Sparse
	if uint64(declared) > MostHeld(len(l.Target)+len(initial)/2) {
		sparse = l.compact(ctx, declared, initial)
		held = len(sparse.Numbers)
	}
	g := l.Group(ctx, held)
	g.Sparse = sparse
	for _, number := range initial {
		g.Initial = append(g.Initial, g.StateOf(number))
	}
	return g
}

// A countingSort groups items by key, keeping their order within a group. Each worker takes one
// run of the items and has counters of its own. The loops over items are the caller's.
//
// It takes O(items + keys) time. After count, each worker's counter for a key is where its first item with
// that key goes. After place, the last worker's counters are where the groups end, and so where the next start.
type countingSort struct {
	items, keys int

	counters [][]uint32 // by worker; number k+1 belongs to key k
	placed   uint32     // how many items were counted
}

func countKeys(counts, keys []uint32) {
	for _, key := range keys {
		counts[key]++
	}
}

// count calls visit to add 1 to counts[key] for each item from lo up to hi that is to be placed.
func (c *countingSort) count(ctx context.Context, visit func(counts []uint32, lo, hi int)) {
	// Counters beyond the second set may take a byte for each item.
	workers := max(1, min(job.Threads(ctx), c.items/copyGrain, 2+c.items/4/(c.keys+1)))
	c.counters = make([][]uint32, workers)
	par.Do(workers, func(w int) { c.counters[w] = mem.Zeros[uint32](c.keys + 1) })
	c.each(visit)

	const grain = 1 << 14 // counters: 64 KiB, which are still in the cache for the second pass
	turns := par.NewTurns()
	par.For(job.WithThreads(ctx, workers), c.keys+1, grain, func(_, lo, hi int) {
		var total, next uint32
		for _, counts := range c.counters {
			for _, count := range counts[lo:hi] {
				total += count
			}
		}
		turns.Take(lo/grain, func() { next, c.placed = c.placed, c.placed+total })
		for k := lo; k < hi; k++ {
			for _, counts := range c.counters {
				counts[k], next = next, next+counts[k]
			}
		}
	})
}

// place calls visit to put each counted item at next[key], and to add 1 to that.
// It returns where each group starts, and where the last one ends.
func (c *countingSort) place(visit func(next []uint32, lo, hi int)) []uint32 {
	c.each(visit)
	last := len(c.counters) - 1
	for _, counts := range c.counters[:last] {
		mem.Release(counts)
	}
	return c.counters[last]
}

func (c *countingSort) each(visit func(counters []uint32, lo, hi int)) {
	boundary := func(w int) int { return int(uint64(c.items) * uint64(w) / uint64(len(c.counters))) }
	par.Do(len(c.counters), func(w int) { visit(c.counters[w][1:], boundary(w), boundary(w+1)) })
}
