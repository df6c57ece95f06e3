package lts

import (
	"encoding/binary"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// A Narrow is an array of small numbers at one, two or four bytes each. Most systems
// have fewer than 256 labels, so an edge takes five bytes and not eight.
//
// At loads four bytes and masks them, so that one branch-free path serves every
// width. It must therefore not run while another goroutine sets a neighbour.
type Narrow struct {
	bytes []byte
	shift uint8 // log2 of the width
	mask  uint32
}

const narrowPadding = 3 // the last element is loaded as four bytes too

const copyGrain = 1 << 16 // so many elements repay the waking of a thread

// MakeNarrow returns n zeros, with room in each for any number below bound.
func MakeNarrow(n, bound int) Narrow {
	a := Narrow{mask: 1<<8 - 1}
	for a.shift < 2 && !a.Holds(bound) {
		a = Narrow{shift: a.shift + 1, mask: a.mask<<(8<<a.shift) | a.mask} // twice as wide
	}
	a.bytes = mem.Make[byte](n<<a.shift + narrowPadding)
	return a
}

// Holds reports whether the elements have room for every number below bound.
func (a *Narrow) Holds(bound int) bool { return uint64(bound) <= uint64(a.mask)+1 }

// At returns element i.
func (a *Narrow) At(i uint32) uint32 {
	at := uint(i) << (a.shift & 3) // the mask spares the compiler a test for a shift past the word
	return binary.LittleEndian.Uint32(a.bytes[at:at+4:at+4]) & a.mask
}

// Equal reports whether the n elements from i on are those from j on.
func (a *Narrow) Equal(i, j uint32, n int) bool {
	return string(a.bytes[uint(i)<<a.shift:][:n<<a.shift]) == string(a.bytes[uint(j)<<a.shift:][:n<<a.shift])
}

// Bytes returns the elements, least significant byte first, and how wide each is. Three bytes of padding follow the last.
func (a *Narrow) Bytes() (bytes []byte, width int) { return a.bytes, 1 << a.shift }

// Set stores v in element i.
func (a *Narrow) Set(i, v uint32) {
	switch a.shift {
	case 0:
		a.bytes[i] = byte(v)
	case 1:
		binary.LittleEndian.PutUint16(a.bytes[uint(i)*2:], uint16(v))
	default:
		binary.LittleEndian.PutUint32(a.bytes[uint(i)*4:], v)
	}
}

// Put stores values from element first on, in an array that is filled in ascending order.
// It lengthens and widens the array as they need, which may be the zero value.
func (a *Narrow) Put(first uint32, values ...uint32) {
	var bits uint32
	for _, v := range values {
		bits |= v
	}
	room, need := (len(a.bytes)-narrowPadding)>>a.shift, int(first)+len(values)
	if need > room || bits > a.mask {
		if need > room {
			room = max(need, 2*room)
		}
		old := *a
		*a = old.Resized(int(first), room, int(min(bits|old.mask, 1<<16))+1) // any bound past 2^16 takes four bytes
		old.Release()
	}
	if a.shift == 0 {
		bytes := a.bytes[first:need]
		for i, v := range values {
			bytes[i] = byte(v)
		}
		return
	}
	for i, v := range values {
		a.Set(first+uint32(i), v)
	}
}

// SetMapped stores table[keys[i]] in element first+i, for each key.
func (a *Narrow) SetMapped(first uint32, keys, table []uint32) {
	if a.shift == 0 {
		bytes := a.bytes[first:][:len(keys)]
		for i, key := range keys {
			bytes[i] = byte(table[key])
		}
		return
	}
	for i, key := range keys {
		a.Set(first+uint32(i), table[key])
	}
}

// Resized returns an array as MakeNarrow does, that starts with the first used elements of a.
func (a *Narrow) Resized(used, n, bound int) Narrow {
	b := MakeNarrow(n, bound)
	if b.shift == a.shift {
		copy(b.bytes, a.bytes[:used<<a.shift])
		return b
	}
	for i := range uint32(used) {
		b.Set(i, a.At(i))
	}
	return b
}

// scatter stores some elements, which have the width of a's, at their places.
func (a *Narrow) scatter(places []uint32, elements []byte) {
	if a.shift == 0 {
		bytes, elements := a.bytes, elements[:len(places)]
		for i, place := range places {
			bytes[place] = elements[i]
		}
		return
	}
	for i, place := range places {
		copy(a.bytes[int(place)<<a.shift:], elements[i<<a.shift:(i+1)<<a.shift])
	}
}

// Release gives back the array's memory, as mem.Release does.
func (a *Narrow) Release() { mem.Release(a.bytes) }
