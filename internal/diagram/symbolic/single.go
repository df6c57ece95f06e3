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

// Edges yields those that leave a state, some of them perhaps twice. It reuses the slice of the target.
func (s *System) Edges(from []bool) iter.Seq2[lts.Label, []bool] {
	return func(yield func(lts.Label, []bool) bool) {
		to := slices.Clone(from)
		for a, pieces := range s.pieces {
			for _, p := range pieces {
				if !s.eachEnd(p, Forward, to, func() bool { return yield(lts.Label(a), to) }) {
					return
				}
			}
		}
	}
}

// eachEnd turns a state into each of its neighbours by a piece, while visit asks for more, and at last turns it back.
func (s *System) eachEnd(p piece, d Direction, state []bool, visit func() bool) (whole bool) {
	if p.edges == obdd.False || p.edges == s.same[p.height] {
		return p.edges == obdd.False || visit()
	}
	bit := p.height - 1
	own := state[bit]
	ways := s.ways(p.edges, bit, d)[digit(own)]
	state[bit] = false
	whole = s.eachEnd(piece{bit, ways[0]}, d, state, visit)
	state[bit] = true
	whole = whole && s.eachEnd(piece{bit, ways[1]}, d, state, visit)
	state[bit] = own
	return whole
}
