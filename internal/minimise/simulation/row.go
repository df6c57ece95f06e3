package simulation

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A row is a set of states, as a sorted list or as a bitmap, whichever is smaller.
type row struct {
	list   []lts.State
	bitmap bitset.Set // nil if the row is a list
	size   int
}

// makeRow returns the set of some distinct states below n, which it may reorder. It finds scratch empty, and leaves it so.
func makeRow(states []lts.State, n int, scratch bitset.Set) row {
	if len(states) <= n/32 { // a list takes 32 bits for each member, and a bitmap one for each state
		sortDistinct(states, scratch)
		return row{list: slices.Clone(states), size: len(states)}
	}
	r := row{bitmap: bitset.New(n), size: len(states)}
	for _, s := range states {
		r.bitmap.Add(s)
	}
	return r
}

// sortDistinct goes through a bitmap, if the states are so many that this is faster than comparing them.
func sortDistinct(states []lts.State, scratch bitset.Set) {
	const wordsPerState = 16 // passing so many costs about the comparisons for one state
	if len(scratch) > wordsPerState*len(states) {
		slices.Sort(states)
		return
	}
	for _, s := range states {
		scratch.Add(s)
	}
	scratch.AppendWords(states[:0], 0, len(scratch))
	clear(scratch)
}

func (r *row) bytes() int64 { return 4*int64(cap(r.list)) + 8*int64(len(r.bitmap)) }

func (r *row) has(s lts.State) bool {
	if r.bitmap != nil {
		return r.bitmap.Has(s)
	}
	_, found := slices.BinarySearch(r.list, s)
	return found
}

// meets reports whether the row has one of some ascending states. It goes through the
// shorter of two lists, or a state with very many edges would be quadratic.
func (r *row) meets(states []lts.State) bool {
	if r.bitmap == nil && r.size < len(states) {
		r, states = &row{list: states}, r.list // the two swap roles
	}
	return slices.ContainsFunc(states, r.has)
}

// members lists the row in ascending order, in scratch if it is a bitmap. The list is
// good until the row or the scratch space changes.
func (r *row) members(scratch *[]lts.State) []lts.State {
	if r.bitmap == nil {
		return r.list
	}
	*scratch = r.bitmap.AppendWords((*scratch)[:0], 0, len(r.bitmap))
	return *scratch
}

// remove takes out some members, which it may reorder.
func (r *row) remove(states []lts.State) {
	r.size -= len(states)
	if r.bitmap != nil {
		for _, s := range states {
			r.bitmap.Remove(s)
		}
		if r.size < len(r.bitmap) { // half the size at which it became a bitmap
			list := make([]lts.State, 0, r.size)
			*r = row{list: r.members(&list), size: r.size}
		}
		return
	}
	slices.Sort(states)
	from, _ := slices.BinarySearch(r.list, states[0])
	kept := r.list[:from]
	for _, s := range r.list[from:] {
		if len(states) > 0 && s == states[0] {
			states = states[1:]
		} else {
			kept = append(kept, s)
		}
	}
	r.list = kept
	if 2*len(kept) < cap(kept) { // copying only at each halving keeps it linear in all
		r.list = slices.Clone(kept)
	}
}
