package check

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A tracer searches the positions at which we alone move, breadth first, a set of states at a time.
// A state enters each place once, in the earliest layer that can reach it, so the first goal found
// ends a shortest path, and the cost is at most the system's size times the places met.
type tracer[S comparable] struct {
	*evaluator[S]
	*board
	// arrive is told of the states that get to a claim, or to the place finished. It returns
	// those that go on, and the places to which they do.
	arrive func(at spot, states S) (S, []int32)
	via    []claim // what a state must meet to take a step

	visits   []visit
	stepped  int32           // how many of those have taken their step
	layerEnd int32           // the first visit of the next layer
	latest   map[int32]int32 // by place: one more than the number of its last visit
	seen     map[int32]kept  // by place
	shelf    int             // where in pinned the sets are kept
	halted   bool
}

// A kept is the index of a set that survives tick.
type kept int

// A visit is a set of states that are first at a step after some number of others.
type visit struct {
	place   int32
	states  kept
	parents []int32 // the visits of the layer before whose steps lead here
}

// A spot is a place, and the visit whose step has led there. At the start that is -1.
type spot struct{ place, parent int32 }

// newTracer pins sets, so the caller must unpin.
func (e *evaluator[S]) newTracer(b *board) *tracer[S] {
	e.pin(0)
	return &tracer[S]{evaluator: e, board: b, shelf: len(e.pinned) - 1, latest: map[int32]int32{}, seen: map[int32]kept{}}
}

func (t *tracer[S]) keep(set S) kept {
	t.pinned[t.shelf] = append(t.pinned[t.shelf], set)
	return kept(len(t.pinned[t.shelf]) - 1)
}

func (t *tracer[S]) set(k kept) S { return t.pinned[t.shelf][k] }

func (t *tracer[S]) add(k kept, more S) { t.pinned[t.shelf][k] = t.sets.Add(t.set(k), more) }

// fresh returns those of some states that are new at a place, and notes them.
func (t *tracer[S]) fresh(place int32, states S) S {
	seen, known := t.seen[place]
	if !known {
		seen = t.keep(t.none)
		t.seen[place] = seen
	}
	states = t.sets.Minus(states, t.set(seen))
	t.add(seen, states)
	return states
}

// advance takes the steps of one layer. It reports false if there are none, or if the search cannot go on.
func (t *tracer[S]) advance() bool {
	t.layerEnd = int32(len(t.visits))
	more := t.stepped < t.layerEnd
	for ; t.stepped < t.layerEnd && !t.halted; t.stepped++ {
		if t.budget <= 0 || !t.tick() {
			return false
		}
		v := t.visits[t.stepped]
		p := t.places[v.place]
		t.spread(spot{p.rest, t.stepped}, t.sets.Step(t.set(v.states), p.part.labels, forward))
	}
	return more
}

// spread takes states from a place to all those that they get to without a step.
func (t *tracer[S]) spread(from spot, states S) {
	type flow struct {
		places []int32
		states S
	}
	for flows := []flow{{[]int32{from.place}, states}}; len(flows) > 0 && !t.halted; {
		f := flows[len(flows)-1]
		flows = flows[:len(flows)-1]
		if f.states == t.none {
			continue
		}
		for _, n := range t.stops(f.places) {
			if at := (spot{n, from.parent}); n != finished && t.places[n].isStep() {
				t.enqueue(at, f.states)
			} else if !t.halted {
				states, next := t.arrive(at, f.states)
				flows = append(flows, flow{next, states})
			}
		}
	}
}

// stops returns the steps and the claims to which routes lead from some places, whatever the state. It uses the list up.
func (b *board) stops(stack []int32) (stops []int32) {
	reached := map[int32]bool{}
	for len(stack) > 0 && b.budget > 0 {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		b.budget--
		switch {
		case reached[n]:
		case n == finished || b.places[n].part == nil || b.places[n].isStep():
			stops = append(stops, n)
		default:
			stack = b.appendMoves(stack, n)
		}
		reached[n] = true
	}
	return stops
}

// enqueue puts states before a step into the next layer.
func (t *tracer[S]) enqueue(at spot, states S) {
	for _, c := range t.via {
		states = t.among(states, c.term, c.truth)
	}
	if states = t.fresh(at.place, states); states == t.none {
		return
	}
	if t.latest[at.place] <= t.layerEnd {
		t.visits = append(t.visits, visit{place: at.place, states: t.keep(t.none)})
		t.latest[at.place] = int32(len(t.visits))
	}
	v := &t.visits[t.latest[at.place]-1]
	t.add(v.states, states)
	v.parents = append(v.parents, at.parent)
	t.budget -= stepWork + t.weight(states)
}

// A path is a trace with the place of each step.
type path struct {
	Trace
	steps []int32
}

// backFrom returns the path to a state that the step of the last visit reached.
func (t *tracer[S]) backFrom(s lts.State, last int32) *path {
	p := &path{Trace: Trace{States: []lts.State{s}}}
	for candidates := []int32{last}; candidates[0] >= 0 && t.tick(); {
		for _, number := range candidates {
			v := t.visits[number]
			if source, label := t.sets.Edge(t.set(v.states), t.places[v.place].part.labels, s); source != lts.None {
				p.States, p.Labels, p.steps = append(p.States, source), append(p.Labels, label), append(p.steps, v.place)
				s, candidates = source, v.parents
				break
			}
		}
	}
	slices.Reverse(p.States)
	slices.Reverse(p.Labels)
	slices.Reverse(p.steps)
	return p
}

// A beeliner is an algebra that may know the path which a tracer would find to a set, with no search. Otherwise it returns nil.
type beeliner[S comparable] interface {
	beeline(from S, labels *formula.Labels, to S) *Trace
}

// beeline asks for a path along a route to where a closed claim holds.
func (e *evaluator[S]) beeline(starts S, r *route, goal claim) *Trace {
	sets, knows := e.sets.(beeliner[S])
	if !knows || r.op != formula.Star || r.parts[0].labels == nil {
		return nil
	}
	return sets.beeline(starts, r.parts[0].labels, e.having(goal.term, goal.truth))
}
