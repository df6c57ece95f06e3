package check

import (
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file finds a Trace, which stops at the first claim that is no path. evidence.go goes on from there.

// A quest is a claim that one path can show: it follows route, leaves only states that
// meet every claim in via, and ends in one that meets some claim in goal.
type quest struct {
	route     *route
	via, goal []claim
}

// explain returns a shortest trace that shows the root's truth in one of the starts. There
// is one if that truth rests on a failed invariant or a reachable target.
func (e *evaluator[S]) explain(starts S, truth bool) *Trace {
	held := e.pin(1)
	defer e.unpin()
	held[0] = starts
	visited := map[claim]bool{}
	for stack := []claim{{e.root(), truth}}; len(stack) > 0 && e.tick(); {
		c := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if visited[c] || e.among(held[0], c.term, c.truth) == e.none {
			continue
		}
		visited[c] = true
		if q, ok := e.questFor(c); ok {
			return e.search(q, e.among(held[0], c.term, c.truth))
		}
		switch t := e.terms[c.term]; t.Op {
		case formula.Not:
			stack = append(stack, claim{t.Operands[0], !c.truth})
		case formula.And, formula.Or:
			held[0] = e.among(held[0], c.term, c.truth)
			for i := range t.Operands {
				stack = append(stack, claim{t.Operands[len(t.Operands)-1-i], c.truth})
			}
		}
	}
	return nil
}

// search returns a shortest path that fulfils a quest from one of the starts.
func (e *evaluator[S]) search(q quest, starts S) *Trace {
	if q.via == nil && len(q.goal) == 1 {
		if trace := e.beeline(starts, q.route, q.goal[0]); trace != nil {
			return trace
		}
	}
	t := e.newTracer(e.newBoard())
	defer e.unpin()
	var end lts.State
	var last int32
	t.via = q.via
	t.arrive = func(at spot, states S) (S, []int32) {
		for i := 0; i < len(q.goal) && !t.halted; i++ {
			if ends := e.among(states, q.goal[i].term, q.goal[i].truth); ends != e.none {
				end, last, t.halted = e.sets.Member(ends), at.parent, true
			}
		}
		return e.none, nil
	}
	t.spread(spot{t.number(place{part: q.route, rest: finished}), -1}, starts)
	for !t.halted && t.advance() {
	}
	if !t.halted {
		e.remarks.Warn("no trace is given, since its search would pass the limit of %d steps", e.traceWork/stepWork)
		return nil
	}
	return &t.backFrom(end, last).Trace
}

func (e *evaluator[S]) questFor(c claim) (quest, bool) {
	t := e.terms[c.term]
	switch kind := kindOf(t.Op, !c.truth); {
	case kind == someStep && e.route(t.Path).loops > 0:
		return quest{route: e.route(t.Path), goal: []claim{{t.Operands[0], c.truth}}}, true
	case kind == union && t.IsFixpoint():
		return e.questForUntil(c)
	}
	return quest{}, false
}

// questForUntil recognises mu X. g || (f && <a>X), with or without f, and its dual.
func (e *evaluator[S]) questForUntil(c claim) (q quest, ok bool) {
	// split returns the closed operands of a term of the given kind, and its one open operand.
	split := func(term int32, k kind) (closed []claim, open int32) {
		t := e.terms[term]
		if t.IsFixpoint() || kindOf(t.Op, !c.truth) != k {
			return nil, term
		}
		for _, operand := range t.Operands {
			if e.terms[operand].Open {
				open = operand
			} else {
				closed = append(closed, claim{operand, c.truth})
			}
		}
		if len(closed) != len(t.Operands)-1 {
			return nil, term
		}
		return closed, open
	}
	var rest int32
	q.goal, rest = split(e.terms[c.term].Operands[0], union)
	q.via, rest = split(rest, intersection)
	t := e.terms[rest]
	if kindOf(t.Op, !c.truth) != someStep || e.terms[t.Operands[0]].Op != formula.Variable || q.via != nil && !t.Path.IsStep() {
		return quest{}, false
	}
	q.route = &route{op: formula.Star, parts: []*route{e.route(t.Path)}}
	return q, true
}
