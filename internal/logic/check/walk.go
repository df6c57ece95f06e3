package check

import (
	"cmp"
	"math"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
)

// A route is a regular formula whose actions have been matched with labels.
type route struct {
	op     formula.PathOp
	labels *formula.Labels // of a single step, which has no parts
	parts  []*route
	count  uint64
	loops  int // its stars and pluses, apart from those under a repeat count
}

func (e *evaluator[S]) route(p *formula.Path) *route {
	if r := e.routes[p]; r != nil {
		return r
	}
	r := &route{op: p.Op, count: p.Count}
	e.routes[p] = r
	if p.IsStep() {
		labels := e.unhide(e.alphabet.Match(p))
		r.labels = &labels
		e.warnOfUnmatched(p)
		return r
	}
	for _, arg := range p.Args {
		part := e.route(arg)
		r.parts = append(r.parts, part)
		r.loops += part.loops
	}
	switch p.Op {
	case formula.Star, formula.Plus:
		r.loops++
	case formula.Repeat:
		r.loops = 0
	}
	return r
}

func (e *evaluator[S]) warnOfUnmatched(p *formula.Path) {
	e.err = cmp.Or(e.err, e.alphabet.Vet(p, &e.remarks))
	for _, arg := range p.Args {
		e.warnOfUnmatched(arg)
	}
}

// A meter counts work.
type meter struct {
	work      int64
	repeating int   // how many repeat counts are under way
	allowed   int64 // the work at which they are refused
}

// walk returns the states to which r leads from a set or, backward, from which it leads there.
func (e *evaluator[S]) walk(r *route, from S, d direction) S {
	if r.loops == 0 {
		return e.resume(r, nil, from, d)
	}
	defer e.unpin()
	return e.resume(r, e.pin(r.loops), from, d)
}

// resume is walk for one instalment of a growing set, and may omit what it returned for
// the others. Each loop of r has a set in seen, of the states that have been round it. So a
// state takes each step of r once, however loops nest and however many the instalments.
func (e *evaluator[S]) resume(r *route, seen []S, from S, d direction) S {
	if from == e.none {
		return from
	}
	switch r.op {
	case formula.Sequence:
		for i := range r.parts {
			if d == backward {
				i = len(r.parts) - 1 - i
			}
			part := r.parts[i]
			from = e.resume(part, seen[:part.loops], from, d)
			seen = seen[part.loops:]
			if from == e.none || !e.tickWith(&from) {
				return e.none
			}
		}
		return from
	case formula.Choice:
		held := e.pin(2)
		defer e.unpin()
		start, all := &held[0], &held[1]
		*start = from
		for _, part := range r.parts {
			found := e.resume(part, seen[:part.loops], *start, d)
			*all = e.sets.Add(*all, found)
			seen = seen[part.loops:]
			if !e.tick() {
				break
			}
		}
		return *all
	case formula.Plus:
		return e.loop(r.parts[0], seen, e.resume(r.parts[0], seen[1:], from, d), d)
	case formula.Star:
		return e.loop(r.parts[0], seen, from, d)
	case formula.Repeat:
		return e.repeat(r.parts[0], r.count, from, d)
	}
	to := e.sets.Step(from, r.labels, d)
	e.work += stepWork + e.weight(from) + e.weight(to)
	if e.repeating > 0 && e.work > e.allowed && e.err == nil {
		e.err = fail.Limit("the repeat counts of one modality need more than the limit of %d million steps on this system: "+
			"lower them, or use * instead", e.repeatWork/stepWork/1e6)
	}
	return to
}

func (e *evaluator[S]) weight(set S) int64 { return int64(e.sets.Weight(set, math.MaxInt)) }

// loop searches breadth first. Its own states are in seen[0].
func (e *evaluator[S]) loop(body *route, seen []S, from S, d direction) S {
	found := &e.pin(1)[0]
	defer e.unpin()
	first := seen[0] == e.none
	// The algebra's own closure is faster, once the search is large enough to pay for its start.
	large := e.work + max(4*stepWork, int64(e.sets.TotalWeight()/4))
	for e.tickWith(&from) {
		if first && body.labels != nil && e.work > large {
			seen[0] = e.sets.Closure(e.sets.Add(seen[0], from), body.labels, d)
			e.work += e.weight(seen[0])
			break
		}
		from = e.sets.Minus(from, seen[0])
		if from == e.none {
			break
		}
		seen[0] = e.sets.Add(seen[0], from)
		if !first {
			*found = e.sets.Add(*found, from)
		}
		from = e.resume(body, seen[1:], from, d)
	}
	if first {
		return e.copy(seen[0])
	}
	return *found
}
