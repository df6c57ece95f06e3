package symbolic

import (
	"iter"
	"sort"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Observe keeps only the named parameters, as [lts.Values.Observe] does.
func (s *System) Observe(names []string) error {
	all := lts.NewValues(s.Params, 0, nil)
	kept, err := all.Observe(names)
	if err != nil {
		return err
	}
	var params []lts.Param
	var where [][]Set
	for _, name := range kept.Names() {
		p := all.Find(name)
		params, where = append(params, s.Params[p]), append(where, s.Where[p])
	}
	s.Params, s.Where = params, where
	return nil
}

// AddValues appends to Where the values of listed states, whose numbers the bits from bottom up to top spell.
// It accepts nil, and is for use within Building.
func (s *System) AddValues(v *lts.Values, bottom, top int) {
	for p := range v.Names() {
		having := make([][]lts.State, len(v.Params[p].Domain))
		for state, vector := range v.Of {
			value := v.Vectors[vector][p]
			having[value] = append(having[value], lts.State(state))
		}
		var sets []Set
		for _, states := range having {
			sets = append(sets, s.Pin(s.Among(bottom, top, states, obdd.True)))
		}
		s.Where = append(s.Where, sets)
	}
}

// Among returns the function that is below where the bits from bottom up to top spell one of some ascending
// numbers, and False elsewhere. It is for use within Building.
func (s *System) Among(bottom, top int, numbers []lts.State, below obdd.Ref) obdd.Ref {
	switch {
	case len(numbers) == 0:
		return obdd.False
	case top == bottom || uint64(len(numbers)) == 1<<(top-bottom):
		return below
	}
	top--
	ones := sort.Search(len(numbers), func(k int) bool { return numbers[k]>>(top-bottom)&1 == 1 })
	return s.Node(X(top), s.Among(bottom, top, numbers[:ones], below), s.Among(bottom, top, numbers[ones:], below))
}

// ValuesOf returns those of some of States, in their order, or nil.
func (s *System) ValuesOf(states iter.Seq[[]bool]) *lts.Values {
	byParameter := s.valueLeaves()
	if len(byParameter) == 0 || s.Err() != nil {
		return nil
	}
	var b lts.ValuesBuilder
	vector := make([]uint32, len(byParameter))
	for state := range states {
		for p, leaves := range byParameter {
			vector[p] = uint32(s.Var(s.leafOf(leaves, state)))
		}
		b.Add(vector)
	}
	return b.Values(s.Params)
}

// valueLeaves returns, by parameter, a pinned diagram that gives each of States the leaf of its value.
func (s *System) valueLeaves() (byParameter []obdd.Ref) {
	for _, sets := range s.Where {
		mark := s.Mark()
		var cases []obdd.Ref
		for value, set := range sets {
			cases = append(cases, s.And(set, leaf(s.Table, value)))
		}
		byParameter = append(byParameter, s.Pin(s.Union(cases)))
		s.Keep(mark)
	}
	return byParameter
}

// leafOf returns the leaf that a diagram gives a state.
func (s *System) leafOf(f obdd.Ref, state []bool) obdd.Ref {
	for height := s.height(f); height > 0; height = s.height(f) {
		low, high := s.Children(f)
		f = [2]obdd.Ref{low, high}[digit(state[height-1])]
	}
	return f
}

// Sound reports whether a system from a file keeps what the fields of a System promise: the initial states are
// states, no edge leads out of the states, and each has one value for each parameter. Check Err first.
func (s *System) Sound() bool {
	defer s.Keep(s.Mark())
	for _, sets := range s.Where {
		valued := obdd.False
		for _, set := range sets {
			if s.And(s.And(valued, set), s.States) != obdd.False {
				return false
			}
			valued = s.Or(valued, set)
		}
		if s.Diff(s.States, valued) != obdd.False {
			return false
		}
	}
	return s.Diff(s.Initial, s.States) == obdd.False && s.Select(nil).Closure(s.States, Forward) == s.States
}
