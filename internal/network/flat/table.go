package flat

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A table numbers packed states in the order in which they are added.
//
// One worker adds at a time, while any number search through a copy of the struct. Such a copy may
// miss later states, but what it finds is right: a state is written before its slot, and neither ever changes.
type table struct {
	words  int
	states []uint64 // one after another
	count  uint32
	// Open addressing, at most half full. A slot has the top half of its state's hash above the state's
	// number plus one. So a search seldom looks at a wrong state, and growing looks at none.
	slots []atomic.Uint64
	shift uint8 // takes a hash down to a slot
}

func newTable(words int) table {
	const leastBits = 8
	return table{words: words, slots: make([]atomic.Uint64, 1<<leastBits), shift: 64 - leastBits}
}

func (t *table) release() {
	mem.Release(t.slots)
	mem.Release(t.states)
}

func (t *table) state(s lts.State) []uint64 { return t.states[int(s)*t.words:][:t.words] }

// hashOf mixes by an odd number, 2^64 over the golden ratio. A product carries changes only
// upwards, so the top half is folded down before each.
func hashOf(state []uint64) (hash uint64) {
	const odd = 0x9e3779b97f4a7c15
	for _, word := range state {
		hash = (hash ^ hash>>32 ^ word) * odd
	}
	return (hash ^ hash>>32) * odd
}

// find returns the number of a state. If there is none it returns lts.None, and the slot where the search ended.
func (t *table) find(state []uint64, hash uint64) (s lts.State, slot int) {
	for slot = int(hash >> (t.shift & 63)); ; slot = (slot + 1) & (len(t.slots) - 1) {
		entry := t.slots[slot].Load()
		s = uint32(entry) - 1
		if s >= t.count { // the slot is free, or newer than this copy
			return lts.None, slot
		}
		if (entry^hash)>>32 == 0 && slices.Equal(t.state(s), state) {
			return s, slot
		}
	}
}

// warm loads the slots at which searches will start. It does nothing else, so that the cache misses
// overlap. The result only keeps the compiler from dropping the loads.
//
//go:noinline
func (t *table) warm(hashes []uint64) (sum uint64) {
	for _, hash := range hashes {
		sum += t.slots[hash>>(t.shift&63)].Load()
	}
	return sum
}

// add returns the number of a state, which is the next one if it is new. There must be room.
func (t *table) add(state []uint64, hash uint64) lts.State {
	s, slot := t.find(state, hash)
	if s != lts.None {
		return s
	}
	t.states = append(t.states, state...)
	t.count++
	t.slots[slot].Store(hash>>32<<32 | uint64(t.count))
	return t.count - 1
}

// slotsFor returns how many slots it takes to add so many more states.
func (t *table) slotsFor(more int) int64 {
	// A slot has 32 bits of the hash, and limit.States is below half of that many.
	need := min(2*(uint64(t.count)+uint64(more)), 1<<32)
	return max(int64(len(t.slots)), 1<<bits.Len64(max(need, 1)-1))
}

// hasRoom reports whether so many more states can be added.
func (t *table) hasRoom(more int) bool {
	return more <= (cap(t.states)-len(t.states))/t.words && t.slotsFor(more) == int64(len(t.slots))
}

// rehash moves the slots to a new array, whose length is a power of two. It leaves the old one as it is.
func (t *table) rehash(slots int64) {
	old, size := t.slots, bits.Len64(uint64(slots-1))
	t.slots, t.shift = mem.Make[atomic.Uint64](1<<size), uint8(64-size)
	for i := range old {
		entry := old[i].Load()
		if entry == 0 {
			continue
		}
		slot := int(entry >> t.shift)
		for t.slots[slot].Load() != 0 {
			slot = (slot + 1) & (len(t.slots) - 1)
		}
		t.slots[slot].Store(entry)
	}
}
