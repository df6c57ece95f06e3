package symbolic

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
)

// This file finds a shortest path with no breadth-first search, where many components each have a step of their own to take.
// That is where such a search is at its worst, since the states at one distance are all the ways to pick so many components.
//
// A landmark is a bit in which every goal differs from the start, so that some step must flip it. If no edge flips two of some
// landmarks, then their number bounds the length of a path from below, and a path that flips one with each step is a shortest one.
// The bound is that of disjoint action landmarks: Helmert and Domshlak, "Landmarks, Critical Paths and Abstractions" (2009).

type beeline struct {
	*Relation
	start     []bool
	landmarks []bool // by bit
	tries     int    // the states that may still be looked at
}

// Beeline returns a shortest path from a state to a set, or nil if the bound does not lead to one. Of those paths it is the one
// that ends in the lowest state, and has the lowest state before that, and so on.
func (r *Relation) Beeline(start []bool, goals Set) (path [][]bool) {
	b := beeline{Relation: r, start: start, landmarks: make([]bool, r.Bits)}
	length := b.chooseLandmarks(r.forced(start, goals))
	b.tries = 4 * (length + 1) // a search that goes astray more often will hardly succeed
	for goal := range r.Members(goals) {
		if path = b.pathTo(slices.Clone(goal), length); path != nil || b.tries <= 0 {
			break
		}
	}
	return path
}

// forced returns the bits in which all of a set differs from a state.
func (s *System) forced(state []bool, set Set) (bits []int) {
	agreeing := make([]int, s.Bits+1) // by bit, as the change from the one below: the ways through the diagram that let it agree
	agree := func(bottom, top int) {
		agreeing[bottom]++
		agreeing[top]--
	}
	agree(s.height(set), s.Bits)
	for _, f := range s.Nodes(set) {
		bit := s.height(f) - 1
		low, high := s.Children(f)
		for value, child := range [2]Set{low, high} {
			if child != obdd.False {
				agree(s.height(child), bit)
			}
			if child != obdd.False && value == digit(state[bit]) {
				agree(bit, bit+1)
			}
		}
	}
	ways := 0
	for bit := range s.Bits {
		if ways += agreeing[bit]; ways == 0 {
			bits = append(bits, bit)
		}
	}
	return bits
}

// chooseLandmarks takes each candidate that no edge flips together with an earlier landmark, and returns their number.
func (b *beeline) chooseLandmarks(candidates []int) (count int) {
	flipping := make([][]piece, b.Bits) // by bit
	for height := 0; height <= b.Bits && candidates != nil; height++ {
		whole := piece{height, b.at[height]}
		b.mostFlips(whole, map[piece]int{}, func(bit int) bool {
			if !slices.Contains(flipping[bit], whole) {
				flipping[bit] = append(flipping[bit], whole)
			}
			return false
		})
	}
	isLandmark := func(bit int) bool { return b.landmarks[bit] }
	for _, bit := range candidates {
		b.landmarks[bit] = true
		if slices.ContainsFunc(flipping[bit], func(p piece) bool { return b.mostFlips(p, map[piece]int{}, isLandmark) > 1 }) {
			b.landmarks[bit] = false
		} else {
			count++
		}
	}
	return count
}

// mostFlips returns the most bits that count and that one edge of a piece flips away from the start.
func (b *beeline) mostFlips(p piece, known map[piece]int, counts func(bit int) bool) (most int) {
	if most, found := known[p]; found || p.edges == obdd.False || p.edges == b.same[p.height] {
		return most
	}
	bit := p.height - 1
	for from, cases := range b.cases(p.edges, bit) {
		for to, rest := range cases {
			flips := b.mostFlips(piece{bit, rest}, known, counts)
			if rest != obdd.False && from == digit(b.start[bit]) && to != from && counts(bit) {
				flips++
			}
			most = max(most, flips)
		}
	}
	known[p] = most
	return most
}

// pathTo returns one of so many steps from the start to a state in which so many landmarks are flipped, or nil.
func (b *beeline) pathTo(state []bool, steps int) [][]bool {
	if b.tries--; steps == 0 && slices.Equal(state, b.start) {
		return [][]bool{state}
	}
	// The sources are tried in ascending order. They are found anew for each, since the first seldom fails.
	for source := []bool(nil); steps > 0 && b.tries > 0; {
		if source = b.sourceAfter(source, state, steps-1); source == nil {
			break
		}
		if path := b.pathTo(source, steps-1); path != nil {
			return append(path, state)
		}
	}
	return nil
}

// sourceAfter returns the lowest state above the last, which may be nil, that has an edge to a state and so many landmarks flipped.
func (b *beeline) sourceAfter(last, state []bool, flipped int) (lowest []bool) {
	left := 16 * (b.Bits + 1) // a state with more sources than this is better left to sets
	for height, edges := range b.at {
		whole := b.eachEnd(piece{height, edges}, Backward, state, func() bool {
			if (lowest == nil || compareStates(state, lowest) < 0) && (last == nil || compareStates(state, last) > 0) && b.flipped(state) == flipped {
				lowest = append(lowest[:0], state...)
			}
			left--
			return left > 0
		})
		if !whole {
			b.tries = 0
			return nil
		}
	}
	return lowest
}

func (b *beeline) flipped(state []bool) (count int) {
	for bit, isLandmark := range b.landmarks {
		if isLandmark && state[bit] != b.start[bit] {
			count++
		}
	}
	return count
}

// compareStates goes from the top bit down, as Members does.
func compareStates(a, b []bool) int {
	for bit := range slices.Backward(a) {
		if a[bit] != b[bit] {
			return digit(a[bit]) - digit(b[bit])
		}
	}
	return 0
}
