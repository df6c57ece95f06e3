package symbolic

import (
	"cmp"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file is about single states, each of which is a slice of its bits.

// Single returns the set of one state, and holds it.
func (s *System) Single(state []bool) Set {
	set := obdd.True
	for bit, value := range state {
		if value {
			set = s.Node(X(bit), obdd.False, set)
		} else {
			set = s.Node(X(bit), set, obdd.False)
		}
	}
	return s.Hold(set)
}

// Member returns the lowest state of a set that has one.
func (s *System) Member(set Set) []bool {
	state := make([]bool, s.Bits)
	for s.height(set) > 0 {
		low, high := s.Children(set)
		state[s.height(set)-1] = low == obdd.False
		set = cmp.Or(low, high)
	}
	return state
}

// Members yields the states of a set, in a slice that it reuses.
func (s *System) Members(set Set) iter.Seq[[]bool] {
	state := make([]bool, s.Bits)
	var visit func(set Set, height int, yield func([]bool) bool) bool
	visit = func(set Set, height int, yield func([]bool) bool) bool {
		if set == obdd.False || height == 0 {
			return set == obdd.False || yield(state)
		}
		low, high := s.Cofactors(set, X(height-1))
		state[height-1] = false
		if !visit(low, height-1, yield) {
			return false
		}
		state[height-1] = true
		return visit(high, height-1, yield)
	}
	return func(yield func([]bool) bool) { visit(set, s.Bits, yield) }
}

func digit(bit bool) int {
	if bit {
		return 1
	}
	return 0
}

// HasEdge reports whether a label has an edge from one state to another.
func (s *System) HasEdge(from []bool, a lts.Label, to []bool) bool {
	return slices.ContainsFunc(s.pieces[a], func(p piece) bool {
		edges := p.edges
		for bit := p.height - 1; bit >= 0 && edges != obdd.False; bit-- {
			edges = s.cases(edges, bit)[digit(from[bit])][digit(to[bit])]
		}
		return edges != obdd.False && slices.Equal(from[p.height:], to[p.height:])
	})
}

// Contains reports whether a state is in a set.
func (s *System) Contains(set Set, state []bool) bool { return s.leafOf(set, state) != obdd.False }

// EachEdge visits the edges that leave a state, some of them perhaps twice. It reuses the slice of the target.
func (s *System) EachEdge(from []bool, visit func(a lts.Label, to []bool)) {
	to := slices.Clone(from) // which it is again after each call of follow
	var follow func(a lts.Label, edges obdd.Ref, height int)
	follow = func(a lts.Label, edges obdd.Ref, height int) {
		if edges == s.same[height] {
			visit(a, to)
			return
		}
		bit := height - 1
		for value, rest := range s.cases(edges, bit)[digit(from[bit])] {
			if to[bit] = value == 1; rest != obdd.False {
				follow(a, rest, bit)
			}
		}
		to[bit] = from[bit]
	}
	for a, pieces := range s.pieces {
		for _, p := range pieces {
			follow(lts.Label(a), p.edges, p.height)
		}
	}
}
