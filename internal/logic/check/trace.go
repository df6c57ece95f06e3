package check

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A place is what is left of a route: part, of which done rounds or elements are behind,
// and then the place numbered rest. Places are the states of an automaton, which is built
// as far as the search goes, so that a repeat count is never unrolled ahead of it.
type place struct {
	part *route
	done uint64
	rest int32
}

// finished is the place at which nothing is left.
const finished = -1

type automaton struct {
	places  []place
	numbers map[place]int32
	reached []int32 // by place: the last call of ahead that came by
	calls   int32
	stack   []int32
	budget  int64
}

func (a *automaton) number(p place) int32 {
	n, known := a.numbers[p]
	if !known {
		n = int32(len(a.places))
		a.places, a.reached = append(a.places, p), append(a.reached, 0)
		a.numbers[p] = n
		a.budget -= stepWork
	}
	return n
}

// ahead appends the places that from leads to without a step, and at which a step is next.
// It reports whether the route may also end there.
func (a *automaton) ahead(steps []int32, from int32) (_ []int32, mayEnd bool) {
	a.calls++
	a.stack = append(a.stack[:0], from)
	for len(a.stack) > 0 && a.budget > 0 {
		n := a.stack[len(a.stack)-1]
		a.stack = a.stack[:len(a.stack)-1]
		a.budget--
		if n == finished {
			mayEnd = true
		} else if a.reached[n] != a.calls {
			a.reached[n] = a.calls
			if a.places[n].part.labels != nil {
				steps = append(steps, n)
			} else {
				a.unfold(n)
			}
		}
	}
	return steps, mayEnd
}

// unfold stacks the places that follow a compound one.
func (a *automaton) unfold(n int32) {
	p := a.places[n]
	enter := func(part *route, rest int32) { a.stack = append(a.stack, a.number(place{part, 0, rest})) }
	later := func(done uint64) int32 { return a.number(place{p.part, done, p.rest}) }
	switch r := p.part; {
	case r.op == formula.Choice:
		for _, part := range r.parts {
			enter(part, p.rest)
		}
	case r.op == formula.Plus && p.done == 0:
		enter(r.parts[0], later(1))
	case r.op == formula.Plus || r.op == formula.Star:
		enter(r.parts[0], n)
		a.stack = append(a.stack, p.rest)
	case r.op == formula.Sequence && p.done < uint64(len(r.parts)):
		enter(r.parts[p.done], later(p.done+1))
	case r.op == formula.Repeat && p.done < r.count:
		enter(r.parts[0], later(p.done+1))
	default:
		a.stack = append(a.stack, p.rest)
	}
}

// A visit is a set of states that are first at a place after some number of steps.
type visit struct {
	place   int32
	parents []int32 // the visits of the layer before whose steps lead here
}

// A tracer searches the product of a system and an automaton, breadth first, a set at a time.
// A state enters each place once, in the earliest layer that can reach it, so the first goal found
// ends a shortest path, and the cost is at most the system's size times the places met.
type tracer[S comparable] struct {
	*evaluator[S]
	automaton
	via    []claim
	visits []visit
	latest []int32 // by place: one more than the number of its last visit
	// Where in pinned the states of each visit are, and those seen at each place.
	states, seen int
	steps        []int32
}

// search returns a shortest path that fulfils a quest from one of the starts.
func (e *evaluator[S]) search(q quest, starts S) *Trace {
	t := tracer[S]{evaluator: e, via: q.via, states: len(e.pinned), seen: len(e.pinned) + 1}
	t.automaton = automaton{numbers: map[place]int32{}, budget: e.traceWork}
	e.pin(0)
	e.pin(0)
	defer e.unpin()
	defer e.unpin()

	arrived := starts
	at := t.number(place{q.route, 0, finished})
	layerEnd := 0
	for v := int32(-1); t.budget > 0; { // v is the visit whose step arrived; the starts have none
		if t.arrive(arrived, at, v, layerEnd) {
			for _, c := range q.goal {
				if ends := e.among(arrived, c.term, c.truth); ends != e.none {
					return t.backFrom(e.sets.Member(ends), v)
				}
			}
		}
		v++
		if int(v) == len(t.visits) || !e.tick() {
			break
		}
		if int(v) >= layerEnd {
			layerEnd = len(t.visits)
		}
		p := t.places[t.visits[v].place]
		arrived = e.sets.Step(e.pinned[t.states][v], p.part.labels, forward)
		at = p.rest
	}
	e.remarks.Warn("no trace is given, since its search would pass the limit of %d steps", e.traceWork/stepWork)
	return nil
}

// arrive notes that the step of a parent visit brought states to a place. The visits of
// their layer start at layerStart. It reports whether the route may end there.
func (t *tracer[S]) arrive(states S, at, parent int32, layerStart int) (mayEnd bool) {
	if states == t.none {
		return false
	}
	for _, c := range t.via {
		states = t.among(states, c.term, c.truth)
	}
	t.steps, mayEnd = t.ahead(t.steps[:0], at)
	for len(t.latest) < len(t.places) {
		t.latest, t.pinned[t.seen] = append(t.latest, 0), append(t.pinned[t.seen], t.none)
	}
	for _, p := range t.steps {
		seen := &t.pinned[t.seen][p]
		fresh := t.sets.Minus(states, *seen)
		if fresh == t.none {
			continue
		}
		*seen = t.sets.Add(*seen, fresh)
		if int(t.latest[p]) <= layerStart {
			t.visits, t.pinned[t.states] = append(t.visits, visit{place: p}), append(t.pinned[t.states], t.none)
			t.latest[p] = int32(len(t.visits))
		}
		v := t.latest[p] - 1
		t.pinned[t.states][v] = t.sets.Add(t.pinned[t.states][v], fresh)
		t.visits[v].parents = append(t.visits[v].parents, parent)
		t.budget -= stepWork + t.weight(fresh)
	}
	return mayEnd
}

// backFrom returns the path to a state that the step of the last visit reached.
func (t *tracer[S]) backFrom(s lts.State, last int32) *Trace {
	trace := &Trace{States: []lts.State{s}}
	for candidates := []int32{last}; candidates[0] >= 0 && t.tick(); {
		for _, v := range candidates {
			labels := t.places[t.visits[v].place].part.labels
			if source, label := t.sets.Edge(t.pinned[t.states][v], labels, s); source != lts.None {
				trace.States, trace.Labels = append(trace.States, source), append(trace.Labels, label)
				s, candidates = source, t.visits[v].parents
				break
			}
		}
	}
	slices.Reverse(trace.States)
	slices.Reverse(trace.Labels)
	return trace
}
