package check

import (
	"iter"
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A stateSet is a sorted list while it has few members and a bit for each state after
// that, so that the frontier of a deep system costs its own size and not the system's.
// The empty set is nil.
type stateSet struct {
	list   []lts.State
	bits   bitset.Set
	size   int
	inline [2]lts.State // holds the shortest lists
}

func (a *stateSet) len() int {
	if a == nil {
		return 0
	}
	return a.size
}

func (a *stateSet) has(s lts.State) bool {
	if a == nil {
		return false
	}
	if a.bits != nil {
		return a.bits.Has(s)
	}
	_, found := slices.BinarySearch(a.list, s)
	return found
}

// all yields the members in ascending order.
func (a *stateSet) all(yield func(lts.State) bool) {
	if a != nil { // it has a list or bits, never both
		slices.Values(a.list)(yield)
		a.bits.All()(yield)
	}
}

// bytes returns the memory that a takes, with about 64 for the struct.
func (a *stateSet) bytes() int64 { return 64 + 4*int64(cap(a.list)) + 8*int64(len(a.bits)) }

// stateSets is the part of the explicit algebra that needs no edges.
type stateSets struct {
	states  int
	few     int // the most members of a list
	scratch []lts.State

	allocated, budget int64 // bytes since Tidy last counted, and the most that may be held
}

func newStateSets(states int) stateSets {
	// Inserting in a list costs its length, and visiting bits costs states/64. Changing over
	// near the square root keeps both to a few words for each member.
	few := 4 * int(math.Sqrt(float64(states)))
	return stateSets{states: states, few: min(few, states/2), budget: limitsFor(states).setBytes}
}

// fromSorted copies distinct states, in ascending order, to a new set.
func (u *stateSets) fromSorted(states []lts.State) *stateSet {
	if len(states) == 0 {
		return nil
	}
	a := &stateSet{size: len(states)}
	a.list = append(a.inline[:0], states...)
	if a.size > u.few {
		u.toBits(a)
	}
	u.allocated += a.bytes()
	return a
}

func (u *stateSets) fromBits(bits bitset.Set) *stateSet {
	a := &stateSet{bits: bits, size: bits.Count()}
	u.allocated += a.bytes()
	return u.settled(a)
}

func addAll(bits bitset.Set, states []lts.State) {
	for _, s := range states {
		bits.Add(s)
	}
}

func (u *stateSets) toBits(a *stateSet) {
	a.bits = bitset.New(u.states)
	addAll(a.bits, a.list)
	a.list = nil
	u.allocated += a.bytes()
}

// settled returns a in the form that suits its size.
func (u *stateSets) settled(a *stateSet) *stateSet {
	switch {
	case a.size == 0:
		return nil
	case a.bits == nil && a.size > u.few:
		u.toBits(a)
	case a.bits != nil && a.size <= u.few/2: // half, so that a set near the border does not change at every step
		return u.fromSorted(slices.Collect(a.bits.All()))
	}
	return a
}

// filter returns the members of a that pass.
func (u *stateSets) filter(a *stateSet, pass func(s lts.State) bool) *stateSet {
	if a == nil {
		return nil
	}
	if a.bits != nil {
		bits := bitset.New(u.states)
		for s := range a.bits.All() {
			if pass(s) {
				bits.Add(s)
			}
		}
		return u.fromBits(bits)
	}
	u.scratch = u.scratch[:0]
	for _, s := range a.list {
		if pass(s) {
			u.scratch = append(u.scratch, s)
		}
	}
	return u.fromSorted(u.scratch)
}

func (u *stateSets) All() *stateSet {
	bits := bitset.New(u.states)
	for i := range bits {
		bits[i] = math.MaxUint64 >> max(0, 64*(i+1)-u.states) // the last word has no bits past the last state
	}
	return u.fromBits(bits)
}

func (u *stateSets) Single(s lts.State) *stateSet { return u.fromSorted([]lts.State{s}) }

func (u *stateSets) Member(a *stateSet) lts.State {
	for s := range a.all {
		return s
	}
	return lts.None
}

func (u *stateSets) Has(a *stateSet, s lts.State) bool { return a.has(s) }

func (u *stateSets) Members(a *stateSet) iter.Seq[lts.State] { return a.all }

func (u *stateSets) Weight(a *stateSet, _ int) int { return a.len() }

func (u *stateSets) TotalWeight() int { return u.states }

func (u *stateSets) Add(into, more *stateSet) *stateSet { return u.merge(into, more, false) }

func (u *stateSets) Toggle(into, changes *stateSet) *stateSet { return u.merge(into, changes, true) }

// merge adds b to a. With toggle, it takes out the states that are in both.
func (u *stateSets) merge(a, b *stateSet, toggle bool) *stateSet {
	switch {
	case b == nil:
		return a
	case a == nil && b.bits == nil:
		return u.fromSorted(b.list)
	case a == nil:
		return u.fromBits(slices.Clone(b.bits))
	case b.bits != nil:
		if a.bits == nil {
			u.toBits(a)
		}
		for i, word := range b.bits {
			if toggle {
				a.bits[i] ^= word
			} else {
				a.bits[i] |= word
			}
		}
		a.size = a.bits.Count()
	case a.bits != nil:
		for _, s := range b.list {
			if !a.bits.Has(s) {
				a.bits.Add(s)
				a.size++
			} else if toggle {
				a.bits.Remove(s)
				a.size--
			}
		}
	default:
		u.mergeLists(a, b.list, toggle)
	}
	return u.settled(a)
}

func (u *stateSets) mergeLists(a *stateSet, more []lts.State, toggle bool) {
	kept, _ := slices.BinarySearch(a.list, more[0])
	u.scratch = append(u.scratch[:0], a.list[kept:]...)
	list, rest := a.list[:kept], u.scratch
	for _, s := range more {
		at, both := slices.BinarySearch(rest, s)
		list = append(list, rest[:at]...)
		rest = rest[at:]
		if both {
			rest = rest[1:]
		}
		if !both || !toggle {
			list = append(list, s)
		}
	}
	a.list = append(list, rest...)
	a.size = len(a.list)
	u.allocated += 4 * int64(len(more))
}

func (u *stateSets) Intersect(a, b *stateSet) *stateSet {
	if a == nil || b == nil {
		return nil
	}
	if a.bits != nil && b.bits != nil {
		return u.mask(a, b, 0)
	}
	if a.bits != nil || b.bits == nil && b.size < a.size {
		a, b = b, a
	}
	return u.filter(a, b.has)
}

func (u *stateSets) Minus(a, b *stateSet) *stateSet {
	switch {
	case a == nil || a.bits == nil:
		return u.filter(a, func(s lts.State) bool { return !b.has(s) })
	case b != nil && b.bits != nil:
		return u.mask(a, b, math.MaxUint64)
	}
	return u.Toggle(u.Add(nil, a), u.Intersect(a, b))
}

// mask returns a ∧ (b ⊕ flip), word by word.
func (u *stateSets) mask(a, b *stateSet, flip uint64) *stateSet {
	bits := bitset.New(u.states)
	for i := range bits {
		bits[i] = a.bits[i] & (b.bits[i] ^ flip)
	}
	return u.fromBits(bits)
}

func (u *stateSets) Equal(a, b *stateSet) bool {
	switch {
	case a == nil || a.len() != b.len():
		return a == b
	case a.bits != nil && b.bits != nil:
		return slices.Equal(a.bits, b.bits)
	case a.bits != nil:
		a, b = b, a
	}
	return !slices.ContainsFunc(a.list, func(s lts.State) bool { return !b.has(s) })
}

// Tidy leaves discarding to the garbage collector, and only watches the total.
func (u *stateSets) Tidy(live iter.Seq[**stateSet]) error {
	if u.allocated < u.budget/4 { // counting visits every set, so it waits until the total may have grown much
		return nil
	}
	u.allocated = 0
	var held int64
	for a := range live {
		held += (*a).bytes()
	}
	return checkHeld(held, u.budget)
}
