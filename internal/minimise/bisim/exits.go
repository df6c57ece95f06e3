package bisim

import (
	"github.com/ackbisim/ackbisim/internal/lts"
)

// exitSigner hashes the signatures of weak bisimulation on a DTMC, after Baier and Hermanns,
// "Weak bisimulation for fully probabilistic processes".
//
// A state is silent if no branch leaves its block. The signature of any other is its exit: its weights into the other
// blocks, scaled to add up to 1. A silent state has the exit of the states that it reaches first of those that are not,
// if they all have the same. Otherwise it is mixed, or it is trapped if there are none.
//
// So the signatures of one round depend on each other, and are all found before it, on one core. Each state must have a loop:
// a move changes its own exit, and that makes it dirty. A round costs the silent states that reach a dirty one.
type exitSigner struct {
	*sumSigner
	key     []uint64 // by state
	silent  []bool   // by state, when it was last signed
	pending []lts.State
	solveAt int64 // the work at which elimination is next tried; see harmonic.go
	solved  bool  // the last round went by that, so the states of a block may have different exits
	unlucky bool  // a sum that is positive has had the residue 0
}

// Keys of exits are these or more.
const (
	trapped = iota
	mixed
	leastExit
)

func (x *exitSigner) sign(_ *worker, states []lts.State, keys []uint64) {
	for i, s := range states {
		keys[i] = x.key[s]
	}
}

// prepare finds the keys. Elimination gets as much work as the rounds have had, and is tried again once they have had twice that.
func (x *exitSigner) prepare() {
	work, _ := x.spent()
	due := work >= x.solveAt && !x.solved
	if due || x.solved {
		x.markAll()
	}
	x.findExits()
	if x.solved = due && x.solve(max(work, int64(x.g.Edges()))); due {
		x.solveAt = 4 * work
	}
}

// findExits also makes dirty the silent states whose keys may change.
func (x *exitSigner) findExits() {
	dirty := append(x.pending[:0], x.queue...)
	if !x.listed {
		dirty = x.dirty.AppendWords(dirty[:0], 0, len(x.dirty))
	}
	for i := 0; i < len(dirty); i++ {
		for s := range x.silentSources(dirty[i]) {
			if !x.dirty.Has(s) {
				x.dirty.Add(s)
				dirty = append(dirty, s)
			}
		}
	}
	if x.listed {
		x.queue = append(x.queue[:0], dirty...)
	}

	pending := dirty[:0]
	for _, s := range dirty {
		x.key[s], x.silent[s] = x.ownKey(s)
		if x.key[s] != trapped {
			pending = append(pending, s)
		}
	}
	// A key goes from trapped to an exit to mixed, so each state is pending at most twice.
	for len(pending) > 0 {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for s := range x.silentSources(t) {
			switch x.key[s] {
			case x.key[t], mixed:
				continue
			case trapped:
				x.key[s] = x.key[t]
			default:
				x.key[s] = mixed
			}
			pending = append(pending, s)
		}
	}
	x.pending = pending
}

// silentSources yields the silent states in the block of t that have a branch to it. The loop over it must not stop early.
func (x *exitSigner) silentSources(t lts.State) func(yield func(lts.State) bool) {
	return func(yield func(lts.State) bool) {
		sources := x.into.reverse.Predecessors(t)
		for _, s := range sources {
			if x.silent[s] && x.block[s] == x.block[t] {
				yield(s)
			}
		}
		x.workers[0].work += int64(len(sources))
	}
}

// ownKey returns what the row of a dirty state shows of its key.
func (x *exitSigner) ownKey(s lts.State) (key uint64, silent bool) {
	m := x.m
	x.workers[0].work += int64(x.g.Degree(s))
	if m.CountsSteps(s) {
		return leastExit + x.hashRow(s), false
	}
	var sum wide
	var total uint64
	key, silent = trapped, true
	for e := m.Start[s]; e < m.Start[s+1]; e++ {
		switch t := m.Target[e]; {
		case x.block[t] != x.block[s]:
			sum = x.plus(sum, x.residue[m.Weight.At(e)], x.ofBlock(x.block[t]))
			total, silent = x.add(total, x.residue[m.Weight.At(e)]), false
		case !x.dirty.Has(t):
			key = mixed // if s is silent, it is dirty since it also reaches a new exit, which no clean state has
		}
	}
	if silent {
		return key, true
	}
	if total == 0 {
		x.unlucky, total = true, 1
	}
	return leastExit + x.divide(x.reduce(sum), total), false
}
