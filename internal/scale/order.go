package scale

import (
	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// An order visits states after their inert successors. An edge is inert if it is internal and stays in its block.
type order struct {
	*graph          // borrowed
	block  []uint32 // by local state; the caller's
	// note is 0 between rounds. In inOrder it counts the successors that an own state waits for, and after its visit it is the caller's.
	note []uint32

	dirty *frontier // the own states to start from
	whole bool      // those are whole blocks

	active  bitset.Set // unless whole: the dirty states, and all that reach them by inert edges
	ready   *frontier  // the states that may wait for nothing
	awaited bitset.Set // those that an own state waits for
	done    *frontier  // those that were visited, here or by their owners
}

func (g *graph) newOrder(block []uint32) *order {
	n := g.locals()
	return &order{
		graph: g, block: block, note: allocate[uint32](g.space, g.own), active: g.newBits(n), awaited: g.newBits(n),
		dirty: g.newFrontier(n, up), ready: g.newFrontier(n, down), done: g.newFrontier(n, up),
	}
}

func (sp *space) newBits(n int) bitset.Set { return allocate[uint64](sp, n/64+1) }

func (o *order) release() {
	free(o.space, o.note)
	free(o.space, o.active, o.awaited, o.dirty.words, o.ready.words, o.done.words)
}

// isInert is for a step in the row of t, forward or backward.
func (o *order) isInert(step lts.Step, t lts.State) bool {
	return step.Label() == lts.Tau && o.block[step.Target()] == o.block[t]
}

// comesFirst reports whether a step of s leads to a state that is visited before s.
func (o *order) comesFirst(step lts.Step, s lts.State) bool {
	return o.isInert(step, s) && (o.whole || o.active.Has(step.Target()))
}

// inOrder visits the dirty states and all that reach them by inert edges, each with its row and after its
// inert successors among them. So it never visits one that reaches an inert cycle. What visit returns goes
// to the members that have an internal edge into the state, and there to arrive.
//
// That is Kahn's algorithm, but with a first try for every state, from the top down. Most succeed, and need no predecessors.
func (o *order) inOrder(visit func(s lts.State, steps []lts.Step) []lts.Step, arrive func(ghost lts.State, steps []lts.Step)) {
	o.activate()
	o.converse(func() {
		for s := range o.ready.drain {
			if !o.isGhost(s) {
				steps := o.out.at(s)
				o.tick(len(steps))
				if o.mustWait(s, steps) {
					continue
				}
				o.tellReaders(s, visit(s, steps))
			}
			o.done.add(s)
			if o.awaited.Has(s) {
				o.awaited.Remove(s)
				o.wakePredecessors(s)
			}
		}
	}, func(_ int, words []uint64) {
		for len(words) > 0 {
			ghost, n := unpair(words[0])
			arrive(ghost, cast[lts.Step](words[1:1+n]))
			o.ready.add(ghost)
			words = words[1+n:]
		}
	})
}

// activate closes the dirty states under inert predecessors, and makes the own ones ready.
func (o *order) activate() {
	o.converse(func() {
		for t := range o.dirty.drain {
			if !o.isGhost(t) {
				o.ready.add(t)
			}
			if o.whole {
				continue
			}
			o.active.Add(t)
			o.tellReaders(t, nil)
			if !o.entered.Has(t) {
				continue
			}
			steps := o.into.at(t)
			for _, step := range steps {
				if o.isInert(step, t) && !o.active.Has(step.Target()) {
					o.dirty.add(step.Target())
				}
			}
			o.tick(len(steps))
		}
	}, func(_ int, words []uint64) {
		for _, word := range words {
			ghost, _ := unpair(word)
			o.dirty.add(ghost)
		}
	})
}

func (o *order) mustWait(s lts.State, steps []lts.Step) bool {
	for _, step := range steps {
		if o.comesFirst(step, s) && !o.done.has(step.Target()) {
			o.awaited.Add(step.Target())
			o.note[s]++
		}
	}
	return o.note[s] > 0
}

func (o *order) tellReaders(t lts.State, steps []lts.Step) {
	for _, r := range o.readersOf(t) {
		if r.internal {
			o.send(int(r.rank), pair(r.ghost, uint32(len(steps))))
			o.send(int(r.rank), cast[uint64](steps)...)
		}
	}
}

// wakePredecessors is for a state that has just been done. An inert predecessor with a count has counted it.
func (o *order) wakePredecessors(t lts.State) {
	for _, step := range o.into.at(t) {
		if s := step.Target(); o.isInert(step, t) && o.note[s] > 0 {
			o.note[s]--
			if o.note[s] == 0 {
				o.ready.add(s)
			}
		}
	}
}
