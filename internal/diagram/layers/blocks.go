package layers

import (
	"iter"
	"slices"
	"sort"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Place is a state's position when the states are listed block by block.
type Place = uint32

// Blocks cuts the places into runs, the blocks B_j of Section 5. It keeps one entry for each
// stretch of blocks of equal size, so a million ranks of one state take one. The zero value has no blocks.
type Blocks struct {
	stretches     []stretch
	count, states uint32
	largest       uint32 // the size of the largest block
}

type stretch struct{ block, place, size uint32 } // its first block, where that starts, and the size of each

// Append adds count blocks of the given size, which must not be 0.
func (b *Blocks) Append(size, count uint32) {
	if count == 0 {
		return
	}
	if len(b.stretches) == 0 || size != b.stretches[len(b.stretches)-1].size {
		b.stretches = append(b.stretches, stretch{b.count, b.states, size})
	}
	b.count += count
	b.states += size * count
	b.largest = max(b.largest, size)
}

// Cut adds n states in blocks of the given size, of which the last may be smaller.
func (b *Blocks) Cut(n, size uint32) {
	b.Append(size, n/size)
	b.Append(n%size, min(n%size, 1))
}

// Count returns the number of blocks.
func (b *Blocks) Count() int { return int(b.count) }

// States returns the number of states in all blocks.
func (b *Blocks) States() int { return int(b.states) }

// Stretches yields the size and the number of the blocks in each stretch.
func (b *Blocks) Stretches() iter.Seq2[uint32, uint32] {
	return func(yield func(size, count uint32) bool) {
		for i, s := range b.stretches {
			end := b.count
			if i+1 < len(b.stretches) {
				end = b.stretches[i+1].block
			}
			if !yield(s.size, end-s.block) {
				return
			}
		}
	}
}

// First returns the place at which block j starts, or States() for j = Count().
func (b *Blocks) First(j uint32) Place {
	if j == b.count {
		return b.states
	}
	later := b.stretches[1:]
	s := &b.stretches[sort.Search(len(later), func(i int) bool { return later[i].block > j })]
	return s.place + (j-s.block)*s.size
}

func (b *Blocks) size(j uint32) uint32 { return b.First(j+1) - b.First(j) }

// Locate returns the code ⟨block, index⟩ of the state at a place. It runs for every edge,
// and mostly there is one stretch, so the search leaves the first out.
func (b *Blocks) Locate(p Place) (block, index uint32) {
	later := b.stretches[1:]
	s := &b.stretches[sort.Search(len(later), func(i int) bool { return later[i].place > p })]
	return s.block + (p-s.place)/s.size, (p - s.place) % s.size
}

// code is Locate with both parts in one number.
func (b *Blocks) code(p Place) uint64 {
	block, index := b.Locate(p)
	return uint64(block)<<obdd.Width(int(b.largest)) | uint64(index)
}

// widths returns the number of bits in each part of a code.
func (b *Blocks) widths() (block, index int) {
	return obdd.Width(int(b.count)), obdd.Width(int(b.largest))
}

// A Layout is a partition of a graph's states, with the blocks and their members in order.
type Layout struct {
	Order  []lts.State // by place; nil if each state's place is its number
	Blocks Blocks
}

// State returns the state at a place.
func (l *Layout) State(p Place) lts.State {
	if l.Order == nil {
		return p
	}
	return l.Order[p]
}

// States returns the states at the places from first to end-1.
func (l *Layout) States(first, end Place) []lts.State {
	states := make([]lts.State, end-first)
	for i := range states {
		states[i] = l.State(first + Place(i))
	}
	return states
}

// Places returns the place of each state.
func (l *Layout) Places() []Place {
	places := make([]Place, l.Blocks.States())
	for p := range Place(len(places)) {
		places[l.State(p)] = p
	}
	return places
}

// Permutes reports whether some state's place is not its number.
func (l *Layout) Permutes() bool { return !slices.IsSorted(l.Order) }
