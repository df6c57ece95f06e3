package symbolic

import (
	"cmp"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Naming says what the input calls its states. Just one of Digits, Numbered and Spell is set.
type Naming struct {
	// Digits spell a name in binary. Each is a bit of the state, and the least significant comes first.
	Digits []int
	// Numbered is a pinned set, whose states are known by their positions in it.
	Numbered Set
	// Spell returns the name of a state. A list of the states has no such names, and only numbers.
	Spell func(state []bool) string
	// Find undoes Spell, or returns nil. It is nil itself where states cannot be asked for.
	Find func(name string) []bool
}

// Number returns what some bits spell, the lowest first.
func Number(bits []bool) (n lts.State) {
	for k, value := range bits {
		n |= lts.State(digit(value)) << k
	}
	return n
}

// Spelt undoes Number, for a whole state.
func (s *System) Spelt(n lts.State) []bool {
	state := make([]bool, s.Bits)
	for k := range state {
		state[k] = n>>k&1 == 1
	}
	return state
}

// Name returns what the input calls one of States.
func (s *System) Name(state []bool) string {
	switch {
	case s.Naming.Spell != nil:
		return s.Naming.Spell(state)
	case s.Naming.Numbered != obdd.False:
		return s.positions().positionOf(state).String()
	}
	code := new(big.Int)
	for k, bit := range slices.Backward(s.Naming.Digits) {
		code.SetBit(code, k, uint(digit(state[bit])))
	}
	return code.String()
}

// find undoes Name, or returns nil. What it returns need not be one of States.
func (s *System) find(name string) []bool {
	if s.Naming.Spell != nil {
		return s.Naming.Find(name)
	}
	code, isNumber := new(big.Int).SetString(strings.TrimSpace(name), 10)
	switch {
	case !isNumber || code.Sign() < 0:
		return nil
	case s.Naming.Numbered != obdd.False:
		return s.positions().stateAt(code)
	case code.BitLen() > len(s.Naming.Digits):
		return nil
	}
	state := make([]bool, s.Bits)
	for k, bit := range s.Naming.Digits {
		state[bit] = code.Bit(k) == 1
	}
	return state
}

// Named returns the set of the states with some names, and holds it.
func (s *System) Named(names []string) (Set, error) {
	set := obdd.False
	for _, name := range names {
		state := s.find(name)
		if state == nil || s.And(s.Single(state), s.States) == obdd.False {
			return set, cmp.Or(s.Err(), fmt.Errorf("there is no state %s", syntax.Quote(name)))
		}
		set = s.Or(set, s.Single(state))
	}
	return set, nil
}

// positions returns the counter of Naming.Numbered, which it makes once.
func (s *System) positions() *counter {
	if s.numbered == nil || s.numbered.set != s.Naming.Numbered {
		s.numbered = s.newCounter(s.Naming.Numbered)
	}
	return s.numbered
}

// positionOf returns how many states of the set are lower than one.
func (c *counter) positionOf(state []bool) *big.Int {
	set, lower := c.set, natural{}
	for bit, value := range slices.Backward(state) {
		low, high := c.Cofactors(set, X(bit))
		set = low
		if value {
			set, lower = high, lower.plus(c.size(low, bit))
		}
	}
	return lower.big()
}

// stateAt undoes positionOf, or returns nil.
func (c *counter) stateAt(position *big.Int) []bool {
	if position.Cmp(c.size(c.set, c.Bits).big()) >= 0 {
		return nil
	}
	set, rest, state := c.set, new(big.Int).Set(position), make([]bool, c.Bits)
	for bit := range slices.Backward(state) {
		low, high := c.Cofactors(set, X(bit))
		set = low
		if lower := c.size(low, bit).big(); rest.Cmp(lower) >= 0 {
			set, state[bit] = high, true
			rest.Sub(rest, lower)
		}
	}
	return state
}

// listsNames reports whether a list of the states needs names, since their codes are not their positions.
func (s *System) listsNames() bool {
	n := &s.Naming
	if n.Digits == nil || s.States == obdd.False {
		return false
	}
	size := s.Size(s.States)
	if !size.IsInt64() {
		return true
	}
	// The names must be those from 0 to the last position, and their digits must lie in the order of the bits.
	last := uint64(size.Int64() - 1)
	used := n.Digits[:bits.Len64(last)]
	if !slices.IsSorted(used) {
		return true
	}
	defer s.Keep(s.Mark())
	upToLast, every := obdd.True, obdd.True // over the bits so far, with 0 in those that are not used
	for bit := range s.Bits {
		k, isUsed := slices.BinarySearch(used, bit)
		if isUsed && last>>k&1 == 1 {
			upToLast = s.Hold(s.Node(X(bit), every, upToLast))
		} else {
			upToLast = s.Hold(s.Node(X(bit), upToLast, obdd.False))
		}
		if !isUsed {
			every = s.Hold(s.Node(X(bit), every, obdd.False))
		}
	}
	return upToLast != s.States
}
