package traces

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A search looks for a trace after which a state does what none of a set can.
//
// A pair is a state that a trace leads to on one side, and the set of all that it leads to on the other. It claims that
// the set can do all that the state can. That is the harder the smaller the set, so a pair covers those with its state and
// a larger set, and these are skipped. What is left for each state is an antichain. See Laveaux, Groote and Willemse,
// "Correct and efficient antichain algorithms for refinement checking".
//
// Invariant. Pairs are made in order of the length of their traces, and are judged as they are made. Each pair that
// was skipped is covered by one whose trace is no longer. So the first pair that fails has a shortest trace.
type search struct {
	*subsets
	// fails judges a pair by itself, without what follows it.
	fails func(ctx context.Context, s lts.State, set uint32) (bool, error)
	// lenient says that a marked set allows everything from there on.
	lenient bool

	pairs   []pair   // from 1, so that noPair is free
	chain   []uint32 // by state: its latest pair that is in the antichain
	surplus map[claim]struct{}

	proven  uint32 // the pairs below this are known to hold
	deepest uint32 // the first pair that has the longest trace so far
}

type claim struct {
	state lts.State
	set   uint32
}

type pair struct {
	claim
	summary        uint64 // of the set
	next           uint32 // in the state's antichain
	parent, symbol uint32 // the trace is that of the parent and then the symbol; a first pair has noPair
	covered        bool   // by a later pair with a trace as long, so that it need not be followed
}

const noPair = 0

// An antichain is searched for each new pair, which is quadratic where few sets are within others. So it
// stops growing at this length. Further pairs go in surplus, where they cover only themselves.
const longestChain = 128

const pairBytes, surplusBytes = 32, 24

func newSearch(t *subsets) *search {
	return &search{subsets: t, pairs: make([]pair, 1), chain: mem.Make[uint32](t.States()), surplus: map[claim]struct{}{}, proven: 1, deepest: 1}
}

// run returns a pair that fails and that the claims lead to, or noPair. In the first case, the next run must follow an undo.
func (x *search) run(ctx context.Context, claims ...claim) (failed uint32, err error) {
	x.deepest = uint32(len(x.pairs))
	for _, c := range claims {
		failed, err = x.reach(ctx, pair{claim: c})
		if failed != noPair || err != nil {
			return failed, err
		}
	}
	for p := x.proven; int(p) < len(x.pairs); p++ {
		if p == x.deepest {
			x.deepest = uint32(len(x.pairs))
		}
		if x.pairs[p].covered {
			continue
		}
		failed, err = x.follow(ctx, p)
		if failed != noPair || err != nil {
			return failed, err
		}
	}
	x.proven = uint32(len(x.pairs))
	return noPair, nil
}

// follow makes the pairs whose traces are one symbol longer than that of p.
func (x *search) follow(ctx context.Context, p uint32) (failed uint32, err error) {
	from := x.pairs[p].claim
	first, end := x.firstShown(from.state), x.Start[from.state+1]
	if first < end {
		err = x.expand(ctx, from.set)
	}
	for e := first; e < end && failed == noPair && err == nil; e++ {
		symbol := x.Label.At(e)
		failed, err = x.reach(ctx, pair{claim: claim{x.Target[e], x.after(from.set, symbol)}, parent: p, symbol: symbol})
	}
	return failed, err
}

// reach makes and judges a pair, and those that silent steps lead to, which have the same trace.
func (x *search) reach(ctx context.Context, reached pair) (failed uint32, err error) {
	if x.lenient && x.sets[reached.set].marked {
		return noPair, nil
	}
	reached.summary = x.sets[reached.set].summary
	p := uint32(len(x.pairs))
	for x.add(reached); int(p) < len(x.pairs); p++ {
		s := x.pairs[p].state
		if fails, err := x.fails(ctx, s, reached.set); fails || err != nil {
			return p, err
		}
		for _, t := range x.silentSuccessors(s) {
			reached.state = t
			x.add(reached)
		}
	}
	return noPair, x.poll(ctx)
}

// add makes a pair, unless it is covered or plainly holds. It takes the pairs that it covers out of the antichain.
func (x *search) add(p pair) {
	x.work++
	if x.has(p.set, p.state) { // both systems are in one quotient, so this is how bisimilar parts are skipped
		return
	}
	length := 0
	for link := &x.chain[p.state]; *link != noPair; {
		x.work++
		old := &x.pairs[*link]
		if old.summary&^p.summary == 0 && x.within(old.set, p.set) {
			return
		}
		// A pair that is proven must stay, since an undo may take p away.
		if *link >= x.proven && p.summary&^old.summary == 0 && x.within(p.set, old.set) {
			old.covered = *link >= x.deepest
			*link = old.next
			continue
		}
		link = &old.next
		length++
	}
	if length < longestChain {
		p.next = x.chain[p.state]
		x.chain[p.state] = uint32(len(x.pairs))
	} else {
		if _, known := x.surplus[p.claim]; known {
			return
		}
		x.surplus[p.claim] = struct{}{}
		x.bytes += surplusBytes
	}
	x.pairs = append(mem.Regrow(x.pairs, 1), p)
	x.bytes += pairBytes
}

// undo forgets the pairs of a run that failed. They are at the heads of their antichains.
func (x *search) undo() {
	surplus := len(x.surplus)
	for _, p := range x.pairs[x.proven:] {
		for x.chain[p.state] >= x.proven {
			x.chain[p.state] = x.pairs[x.chain[p.state]].next
		}
		delete(x.surplus, p.claim)
	}
	x.bytes -= pairBytes*int64(len(x.pairs[x.proven:])) + surplusBytes*int64(surplus-len(x.surplus))
	x.pairs = x.pairs[:x.proven]
}

// symbolsTo returns the trace of a pair, and the first pair on the way to it.
func (x *search) symbolsTo(p uint32) (symbols []uint32, first claim) {
	for ; x.pairs[p].parent != noPair; p = x.pairs[p].parent {
		symbols = append(symbols, x.pairs[p].symbol)
	}
	slices.Reverse(symbols)
	return symbols, x.pairs[p].claim
}

func (x *search) release() {
	mem.Release(x.pairs)
	mem.Release(x.chain)
}
