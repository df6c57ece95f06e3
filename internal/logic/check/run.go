package check

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file shows a claim by one run: a path to a closed claim, or a stem and a loop through a greatest fixpoint.
//
// The search for the stem goes a layer at a time, and looks for a loop from each state that gets to such a fixpoint.
// So the stem is a shortest one, and then the loop. But a state that is on no loop costs a whole search. Once patience is
// used up, the next try is from the farthest state that the last one found, as in Clarke, Grumberg, McMillan and Zhao,
// "Efficient Generation of Counterexamples and Witnesses in Symbolic Model Checking" (1995). The stem then is a shortest one to that loop.

// A sighting is some states that have got to a claim.
type sighting struct {
	spot
	states kept
}

// A runner is a tracer that goes through claims.
type runner[S comparable] struct {
	*tracer[S]
	prover   *prover[S]
	around   int32      // the place of the fixpoint, in the search for a loop; or else -1
	greatest []sighting // at greatest fixpoints, since this was last emptied
	end      *sighting  // at a closed claim, where a run may end
}

// newRunner starts a search, and pins sets, so the caller must unpin.
func (p *prover[S]) newRunner(entry int32, starts S, around int32) *runner[S] {
	r := &runner[S]{tracer: p.newTracer(p.board), prover: p, around: around}
	r.arrive = r.pass
	r.spread(spot{entry, -1}, starts)
	return r
}

// bars reports whether a loop round a fixpoint must keep out of a place, since that would outrank it.
func (b *board) bars(around, n int32) bool {
	return around >= 0 && b.priority(b.places[n]) > b.priority(b.places[around])
}

// conditions returns the closed claims that a run must meet at a claim, and appends the places to which it may go on.
func (p *prover[S]) conditions(n int32, next []int32) (conditions []claim, _ []int32) {
	c := p.places[n].claim
	t := p.board.terms[c.term]
	switch {
	case p.shapes.of(c) != runs:
		return []claim{c}, next
	case p.kind(c) != intersection:
		return nil, p.appendMoves(next, n)
	}
	thread := p.thread(c, p.shapes)
	for _, k := range t.Operands {
		if k != thread {
			conditions = append(conditions, claim{k, c.truth})
		}
	}
	return conditions, append(next, p.placeOf(claim{thread, c.truth}))
}

func (p *prover[S]) allows(conditions []claim) bool {
	return !p.alone || !slices.ContainsFunc(conditions, func(c claim) bool { return !p.takesNoEdge(c, p.shapes) })
}

// pass is tracer.arrive.
func (r *runner[S]) pass(at spot, states S) (S, []int32) {
	c := r.places[at.place].claim
	t := r.board.terms[c.term]
	conditions, next := r.prover.conditions(at.place, nil)
	if r.bars(r.around, at.place) || !r.prover.allows(conditions) {
		return r.none, nil
	}
	if !t.Open { // which implies the others
		conditions = []claim{c}
	}
	for _, c := range conditions {
		states = r.among(states, c.term, c.truth)
	}
	if states != r.none && (len(next) == 0 || r.around >= 0 && !t.Open && at.place != r.around) {
		r.end, r.halted = &sighting{at, r.keep(states)}, r.around < 0
		return r.none, nil
	}
	if states != r.none && (t.IsFixpoint() || r.prover.shared[c.term]) { // else there is one way here
		states = r.fresh(at.place, states)
	}
	if states != r.none && r.isGreatest(c) && (r.around < 0 || r.around == at.place) {
		r.greatest = append(r.greatest, sighting{at, r.keep(states)})
	}
	return states, next
}

// A lasso is a stem that ends at the place last. If that is a fixpoint, a loop leads back to it.
type lasso struct {
	stem, loop *path
	last       int32
}

// A hunt is the search for a lasso.
type hunt[S comparable] struct {
	*runner[S]
	impatientAt int64          // the budget at which patience ends
	tried       map[int32]kept // by place: states that are on no loop round it
	leads       map[int32]kept // by place: the states of a loop that was found further on
	ends        map[int32]bool // by place: a run from there can end, so that no loop is needed
}

// findRun returns one from some of the starts, or nil if the budget does not last.
func (p *prover[S]) findRun(entry int32, starts S) *lasso {
	if found := p.findBeeline(entry, starts); found != nil {
		return found
	}
	h := hunt[S]{tried: map[int32]kept{}, leads: map[int32]kept{}, ends: map[int32]bool{}}
	h.runner = p.newRunner(entry, starts, -1)
	defer p.unpin()
	h.impatientAt = p.budget - p.patience
	for h.end == nil {
		if found := h.tryLoops(); found != nil {
			return found
		}
		before := p.budget
		if !h.advance() || p.unrolled > mostUnrolled {
			return nil
		}
		h.impatientAt -= before - p.budget // the stem takes no patience
	}
	return &lasso{stem: h.backFrom(p.sets.Member(h.set(h.end.states)), h.end.parent), last: h.end.place}
}

// findBeeline is findRun for a diamond at whose end the run ends, where the algebra needs no search for that.
func (p *prover[S]) findBeeline(entry int32, starts S) *lasso {
	c := p.places[entry].claim
	t := p.board.terms[c.term]
	if p.alone || p.kind(c) != someStep || p.shapes.of(claim{t.Operands[0], c.truth}) == runs {
		return nil
	}
	goal, star := claim{t.Operands[0], c.truth}, p.route(t.Path)
	trace := p.beeline(starts, star, goal)
	if trace == nil {
		return nil
	}
	step := p.number(place{part: star.parts[0], rest: p.appendMoves(nil, entry)[0]})
	return &lasso{stem: &path{*trace, slices.Repeat([]int32{step}, len(trace.Labels))}, last: p.placeOf(goal)}
}

func (h *hunt[S]) isPatient() bool { return h.budget > h.impatientAt }

// tryLoops returns the lasso with the shortest loop from the states that the last layer has brought to fixpoints, or nil.
func (h *hunt[S]) tryLoops() *lasso {
	var best *path
	var from spot
	for _, seen := range h.greatest {
		for h.budget > 0 && h.tick() && (best == nil || h.isPatient() && len(best.Labels) > 1) {
			s := h.nextTry(seen)
			if s == lts.None {
				break
			}
			loop, farthest := h.loopFrom(seen.place, s, best)
			if loop != nil {
				best, from = loop, seen.spot
			} else if best == nil && !h.isPatient() {
				h.descend(seen.place, farthest)
			}
		}
	}
	h.prover.hasty = h.prover.hasty || len(h.greatest) > 0 && !h.isPatient()
	h.greatest = nil
	if best == nil {
		return nil
	}
	return &lasso{h.backFrom(best.States[0], from.parent), best, from.place}
}

// nextTry takes from a sighting a state that is worth a try, or returns lts.None.
func (h *hunt[S]) nextTry(seen sighting) lts.State {
	states := h.untried(seen.place, h.set(seen.states))
	if lead, found := h.leads[seen.place]; found {
		states = h.sets.Intersect(states, h.set(lead))
	}
	if states == h.none || h.ends[seen.place] && !h.isPatient() {
		return lts.None
	}
	s := h.sets.Member(states)
	h.pinned[h.shelf][seen.states] = h.sets.Minus(states, h.sets.Single(s))
	return s
}

func (h *hunt[S]) untried(around int32, states S) S {
	if tried, found := h.tried[around]; found {
		return h.sets.Minus(states, h.set(tried))
	}
	return states
}

// descend looks for any loop, from ever farther states.
func (h *hunt[S]) descend(around int32, s lts.State) {
	_, found := h.leads[around]
	for !found && s != lts.None && !h.ends[around] {
		var loop *path
		if loop, s = h.loopFrom(around, s, nil); loop != nil {
			h.leads[around], found = h.keep(h.none), true
			for _, s := range loop.States {
				h.add(h.leads[around], h.sets.Single(s))
			}
		}
	}
}

// loopFrom returns a shortest loop from a state round a fixpoint, unless that is no shorter than a rival. If there is no loop,
// it returns the last untried state that it found at the fixpoint, or lts.None.
func (h *hunt[S]) loopFrom(around int32, s lts.State, rival *path) (_ *path, farthest lts.State) {
	r := h.prover.newRunner(h.appendMoves(nil, around)[0], h.sets.Single(s), around)
	defer h.unpin()
	checked := 0
	for steps := 0; rival == nil || steps < len(rival.Labels); steps++ {
		for ; checked < len(r.greatest); checked++ {
			if seen := r.greatest[checked]; h.sets.Has(r.set(seen.states), s) {
				return r.backFrom(s, seen.parent), lts.None
			}
		}
		if !r.advance() {
			break
		}
	}
	if rival != nil || h.budget <= 0 || h.err != nil {
		return nil, lts.None
	}
	if _, found := h.tried[around]; !found {
		h.tried[around] = h.keep(h.none)
	}
	h.add(h.tried[around], h.sets.Single(s))
	h.ends[around] = h.ends[around] || r.end != nil && !h.prover.alone
	for _, seen := range slices.Backward(r.greatest) {
		if states := h.untried(around, r.set(seen.states)); states != h.none {
			return nil, h.sets.Member(states)
		}
	}
	return nil, lts.None
}

// follow adds a path to the evidence, with all that must hold along it. The path leads from the place entry to last, and
// round the fixpoint at around, unless that is -1. It returns the values that quantifiers get in each state.
func (p *prover[S]) follow(entry int32, way *path, last, around int32) (chosen [][]string) {
	for i, s := range way.States {
		next := last
		if i < len(way.steps) {
			next = way.steps[i]
			p.addEdge(s, way.Labels[i], way.States[i+1])
		}
		chosen = append(chosen, p.cross(entry, next, s, around))
		entry = p.places[next].rest
		p.tick()
	}
	return chosen
}

// cross finds again how a tracer got from one place to another in a state, and notes the claims that this relies on.
func (p *prover[S]) cross(from, to int32, s lts.State, around int32) (chosen []string) {
	parent := map[int32]int32{from: -1}
	var next []int32
	for queue := []int32{from}; len(queue) > 0 && queue[0] != to; queue = queue[1:] {
		n := queue[0]
		var conditions []claim
		switch at := p.places[n]; {
		case at.isStep() || p.bars(around, n):
			continue
		case at.part != nil:
			next = p.appendMoves(next[:0], n)
		default:
			conditions, next = p.conditions(n, next[:0])
		}
		if !p.allows(conditions) || slices.ContainsFunc(conditions, func(c claim) bool { return !p.holds(c, s) }) {
			continue
		}
		for _, m := range next {
			if _, reached := parent[m]; !reached {
				parent[m], queue = n, append(queue, m)
			}
		}
	}
	if _, reached := parent[to]; !reached { // only after a failure
		return nil
	}
	for n := to; n >= 0; n = parent[n] {
		if at := p.places[n]; at.part == nil {
			conditions, _ := p.conditions(n, nil)
			for _, c := range conditions {
				p.owe(c, s)
			}
			if text := p.board.terms[at.term].Chosen; text != "" {
				chosen = append(chosen, text)
			}
		}
	}
	slices.Reverse(chosen)
	return chosen
}
