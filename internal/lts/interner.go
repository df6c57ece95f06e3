package lts

import (
	"hash/maphash"
	"strings"
	"unsafe"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// An Interner numbers distinct texts in order of first appearance. The zero value is empty.
//
// It is a hash table with linear probing. Unlike a map it finds or adds a text in one search,
// and grows without reading the texts again, which is most of the cost of a file of millions of names.
type Interner struct {
	Texts []string

	// A slot has a text's hash in its high half and its number plus one in its low half, or is 0.
	// Their count is a power of two, and at most three quarters are in use.
	slots []uint64
	store []byte // the latest texts, end to end
}

// internSeed differs from run to run, so that no file can be made to collide. Numbers do not depend on it.
var internSeed = maphash.MakeSeed()

func hashOf(text string) uint32 { return uint32(maphash.String(internSeed, text)) }

// asString is for a use of text that keeps only a copy.
func asString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

// Intern returns the number of text, and gives it the next one if it is new.
func (in *Interner) Intern(text string) uint32 { return in.intern(text, hashOf(text)) }

// InternBytes is Intern with no allocation for a known text.
func (in *Interner) InternBytes(text []byte) uint32 { return in.Intern(asString(text)) }

// Has reports whether text has a number.
func (in *Interner) Has(text string) bool {
	_, found := in.numberOf(text)
	return found
}

// Find returns the number of text, if it has one.
func (in *Interner) Find(text []byte) (number uint32, found bool) { return in.numberOf(asString(text)) }

func (in *Interner) numberOf(text string) (number uint32, found bool) {
	if in.slots == nil {
		return 0, false
	}
	slot := *in.find(text, hashOf(text))
	return uint32(slot) - 1, slot != 0
}

func (in *Interner) intern(text string, hash uint32) uint32 {
	if len(in.Texts) >= len(in.slots)/4*3 {
		in.grow()
	}
	slot := in.find(text, hash)
	if *slot == 0 {
		in.Texts = append(in.Texts, in.copyOf(text))
		*slot = uint64(hash)<<32 | uint64(len(in.Texts))
	}
	return uint32(*slot) - 1
}

// find returns the slot of text, or else the empty one where it belongs.
func (in *Interner) find(text string, hash uint32) *uint64 {
	mask := uint32(len(in.slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		slot := &in.slots[i]
		if *slot == 0 || uint32(*slot>>32) == hash && in.Texts[uint32(*slot)-1] == text {
			return slot
		}
	}
}

// copyOf keeps a text without the buffer that it came from. Short ones share an allocation.
func (in *Interner) copyOf(text string) string {
	const long, mostStored = 1 << 10, 1 << 21
	if len(text) >= long {
		return strings.Clone(text)
	}
	if len(text) > cap(in.store)-len(in.store) {
		in.store = mem.Make[byte](min(2*(cap(in.store)+len(text)), mostStored))[:0]
	}
	in.store = append(in.store, text...)
	return asString(in.store[len(in.store)-len(text):]) // these bytes never change again
}

// releaseSlots leaves only Texts fit for use.
func (in *Interner) releaseSlots() {
	mem.Release(in.slots)
	in.slots = nil
}

func (in *Interner) grow() {
	old := in.slots
	defer mem.Release(old)
	in.slots = mem.Zeros[uint64](max(8, 2*len(old)))
	in.Texts = mem.Grow(in.Texts, len(in.slots)/4*3-len(in.Texts)) // append would take smaller steps, and leave more garbage
	mask := uint64(len(in.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := slot >> 32 & mask
		for in.slots[i] != 0 {
			i = (i + 1) & mask
		}
		in.slots[i] = slot
	}
}
