package bisim

import (
	"context"
	"iter"
	"math/bits"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/job"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// An agenda holds the dirty states. Marking fills it, and a round empties it of all but those that wait.
type agenda struct {
	dirty          bitset.Set
	listed         bool        // queue and waiting list the dirty states, so the round is a listed one
	queue, waiting []lts.State // for the next round; for when the queue runs dry
	movedCount     int         // how many states the last round moved; its wideRound or listedRound says which
	unfinished     atomic.Bool // the last round cut some block coarsely; see shatter.go
}

// The predecessors are built when first needed. With branching set, reverse lacks the internal edges.
type predecessors struct {
	reverse, internal *lts.Reverse
	detours           int // rounds that did without them, and would have been faster with them
}

// markAll makes every open state dirty.
func (e *engine) markAll() {
	e.queue, e.waiting = e.queue[:0], e.waiting[:0]
	e.listed = !e.isWide(e.layer.openCount)
	if !e.listed || e.layer.states == nil {
		copy(e.dirty, e.layer.open)
		if e.listed {
			e.queue = e.dirty.AppendWords(e.queue, 0, len(e.dirty))
		}
		return
	}
	for _, s := range e.layer.states {
		if e.layer.open.Has(s) {
			e.dirty.Add(s)
			e.queue = append(e.queue, s)
		}
	}
}

func (e *engine) isWide(dirty int) bool { return dirty >= e.wideFrom && e.tally == nil }

// markAffected makes dirty the states whose signatures the last round may have changed,
// chooses the kind of the next round, and reports whether there is to be one.
func (e *engine) markAffected(ctx context.Context) bool {
	if e.layer.openCount == 0 || e.movedCount == 0 && len(e.waiting) == 0 {
		return false
	}
	e.considerTally(ctx)
	switch {
	case !e.listed && e.mostAreAffected():
		e.markAll()
		return true
	case e.into.reverse == nil && e.takesDetour():
		if e.branching || e.listed {
			e.markAll()
			return true
		}
		e.markByScan()
	case e.listed:
		e.needPredecessors(ctx)
		e.markFromList()
	default:
		e.needPredecessors(ctx)
		e.markFromBitmap()
	}
	if e.listed {
		return e.chooseFromList()
	}
	if e.branching {
		for s := range e.dirty.Growing() {
			e.markInert(s, false)
		}
	}
	return true
}

// mostAreAffected reports whether signing every open state costs less than finding those that need it.
func (e *engine) mostAreAffected() bool {
	if e.cheapSigning { // there is an edge into a moved state for each open one
		return int64(e.movedCount)*int64(e.g.Edges()/e.g.States()) >= int64(e.layer.openCount)
	}
	return 3*e.movedCount >= e.layer.openCount
}

// takesDetour says whether to do without the predecessors once more. They nearly double the memory, and many systems
// are stable within a few rounds. So detours are taken until they have cost about twice what building them would.
func (e *engine) takesDetour() bool {
	if e.branching || e.listed { // a detour signs every open state
		e.into.detours++
		return e.into.detours <= 1
	}
	// A scan costs more for each state than for each edge. While an eighth of the states move, it is no detour at all.
	if 8*e.movedCount < e.layer.openCount {
		e.into.detours++
	}
	return e.into.detours <= e.scansPerDegree*e.g.Edges()/e.g.States()
}

// markByScan marks the open states with an edge to one that a wide round moved, by looking at all their edges.
func (e *engine) markByScan() {
	e.team.For(len(e.dirty), markGrain, func(worker, lo, hi int) {
		w := e.workers[worker]
		for i := lo; i < hi; i++ {
			if open := e.layer.open[i]; open != 0 {
				e.dirty[i] = open & e.g.Entering(e.wide.moved, i, &w.states)
			}
		}
		w.work += int64(e.g.Start[min(64*hi, e.g.States())] - e.g.Start[min(64*lo, e.g.States())])
	})
	// Where signing is cheap, rounds stay wide while detours last. A listed one would soon end those.
	if !e.cheapSigning || e.tally != nil {
		e.listIfFew(e.dirty.Count())
	}
}

const markGrain = 256 // words, of 64 states each

func (e *engine) needPredecessors(ctx context.Context) {
	if e.into.reverse != nil {
		return
	}
	ctx = job.WithThreads(ctx, len(e.workers))
	mem.Release(e.list.rings) // makes room for the counters of the sort
	e.list.ringed = false
	if e.branching {
		e.into.reverse, e.into.internal = e.g.ReverseApart(ctx)
	} else {
		e.into.reverse = e.g.Reverse(ctx)
	}
}

// markFromBitmap marks the predecessors of the states that a wide round moved, on all cores.
func (e *engine) markFromBitmap() {
	for _, w := range e.workers {
		if w.marks == nil {
			w.marks = bitset.New(e.g.States())
		}
	}
	e.team.For(len(e.dirty), markGrain, func(worker, lo, hi int) {
		w := e.workers[worker]
		w.states = e.wide.moved.AppendWords(w.states[:0], lo, hi)
		marks := w.marks
		for s := range e.affectedBy(w, w.states) {
			marks.Add(s)
		}
	})
	count := 0
	for i, open := range e.layer.open {
		var word uint64
		for _, w := range e.workers {
			word |= w.marks[i]
			w.marks[i] = 0
		}
		e.dirty[i] = word & open
		count += bits.OnesCount64(word & open)
	}
	e.listIfFew(count)
}

// listIfFew makes the next round a listed one, unless there are enough dirty states for a wide one.
func (e *engine) listIfFew(dirty int) {
	e.listed = !e.isWide(dirty)
	if e.listed {
		for s := range e.dirty.All() {
			e.enqueue(s)
		}
	}
}

// markFromList marks the predecessors of the states that a listed round moved.
func (e *engine) markFromList() {
	for s := range e.affectedBy(e.workers[0], e.list.moved) {
		if e.layer.open.Has(s) && !e.dirty.Has(s) {
			e.dirty.Add(s)
			e.enqueue(s)
		}
	}
}

// affectedBy yields the source of each edge into a moved state, unless the edge is inert, and charges
// the work to w. The loop over it must not stop early.
func (e *engine) affectedBy(w *worker, moved []lts.State) iter.Seq[lts.State] {
	return func(yield func(lts.State) bool) {
		for _, t := range moved {
			sources := e.into.reverse.Predecessors(t)
			for _, s := range sources {
				yield(s)
			}
			w.work += int64(len(sources))
			if e.branching {
				sources = e.into.internal.Predecessors(t)
				for _, s := range sources {
					if e.block[s] != e.block[t] {
						yield(s)
					}
				}
				w.work += int64(len(sources))
			}
		}
	}
}

// enqueue lists a dirty state. A block that was costly to sign last time waits until no other
// has work, so that a hub or a long inert chain is signed once for a whole cascade of cheap
// splits, and not once for each.
func (e *engine) enqueue(s lts.State) {
	if e.costly[e.block[s]] && !e.synchronous {
		e.waiting = append(e.waiting, s)
	} else {
		e.queue = append(e.queue, s)
	}
}

// chooseFromList settles which listed states the next round takes, and reports whether there are any.
func (e *engine) chooseFromList() bool {
	e.closeQueue(0)
	if closed := len(e.queue); closed == 0 || e.isWide(closed) {
		e.queue, e.waiting = append(e.queue, e.waiting...), e.waiting[:0]
		e.closeQueue(closed)
	}
	e.listed = !e.isWide(len(e.queue))
	return len(e.queue) > 0
}

// closeQueue adds the states that reach one in queue[from:] by inert edges, as they share its signature.
func (e *engine) closeQueue(from int) {
	for i := from; e.branching && i < len(e.queue); i++ {
		e.markInert(e.queue[i], true)
	}
}

// markInert marks the inert predecessors of t, which are all above it.
func (e *engine) markInert(t lts.State, list bool) {
	sources := e.into.internal.Predecessors(t)
	for _, s := range sources {
		if e.block[s] == e.block[t] {
			if list && !e.dirty.Has(s) {
				e.queue = append(e.queue, s)
			}
			e.dirty.Add(s)
		}
	}
	e.workers[0].work += int64(len(sources))
}
