package mcrl2

import (
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file has the two loops that read nearly all of a large file. Each takes only what is usual and correct, and
// lies whole in the window. It leaves all else to the decoder, which alone reports faults.

// A shortcut is what the decoder has met so far, and the loops expect again.
type shortcut struct {
	transition, label uint32   // symbols
	noTime            index    // the time of untimed labels
	untimed           []uint32 // by the index of a list of actions: one more than its label, or 0
}

// reach is the most bits that a turn of either loop looks at: four kinds, two symbols of 25 bits, and four indices or numbers of 32.
const reach = 4*kindBits + 2*25 + 4*32

// learn notes the label of an item that has no time.
func (q *shortcut) learn(it item, label lts.Label) {
	actions := int(it.arguments[0])
	if more := actions + 1 - len(q.untimed); more > 0 {
		q.untimed = append(q.untimed, make([]uint32, more)...)
	}
	q.label, q.noTime, q.untimed[actions] = it.symbol, it.arguments[1], label+1
}

// shortNumber decodes the varint at the top of a word, with no branch. Its length is over 32 if it has more than four bytes.
func shortNumber(word uint64) (n uint32, length uint) {
	top := uint32(word >> 32)
	length = uint(bits.LeadingZeros32(^top&0x80808080)) + 8
	n = bits.ReverseBytes32(top) & uint32(1<<(length&63)-1)
	return n&0x7f | n>>1&(0x7f<<7) | n>>2&(0x7f<<14) | n>>3&(0x7f<<21), length
}

// skimTransitions passes on those that come next, while they have known labels with no time.
func (r *Reader) skimTransitions(add func(lts.State, lts.Label, lts.State)) {
	q, window, at, highest := &r.quick, r.window, r.at, lts.State(0)
	symbolBits, termBits := indexBits(len(r.symbols)), indexBits(len(r.table))
	// Each pattern is what stands between two fields, so one comparison checks it.
	opening, openingBits := (itemPacket<<symbolBits|uint64(q.transition))<<kindBits|numberPacket, symbolBits+2*kindBits
	middle, middleBits := itemPacket<<symbolBits|uint64(q.label), symbolBits+kindBits
	closing, closingBits := uint64(q.noTime)<<kindBits|numberPacket, termBits+kindBits
	for at+reach <= r.end && q.transition != 0 && field(window, at, openingBits) == opening {
		from, fromBits := shortNumber(peek(window, at+openingBits))
		label := at + openingBits + min(fromBits, 32)
		actions := field(window, label+middleBits, termBits)
		time := label + middleBits + termBits
		to, toBits := shortNumber(peek(window, time+closingBits))
		if max(fromBits, toBits) > 32 || field(window, label, middleBits) != middle || field(window, time, closingBits) != closing ||
			actions >= uint64(len(q.untimed)) || q.untimed[actions] == 0 {
			break
		}
		add(from, q.untimed[actions]-1, to)
		at, highest = time+closingBits+toBits, max(highest, from, to)
	}
	r.at, r.states = at, max(r.states, int(highest)+1)
}

// field returns from 1 to 57 bits. The mask spares a test for a shift by 64.
func field(window []byte, at, width uint) uint64 { return peek(window, at) >> ((64 - width) & 63) }

// skimVectors passes over the nodes and the lists that come next, where no values are wanted. It still checks their indices.
func (r *Reader) skimVectors() {
	window, at, size := r.window, r.at, len(r.table)
	symbolBits := indexBits(len(r.symbols))
	for at+reach <= r.end && size < mostCells {
		kind, f := field(window, at, kindBits), field(window, at+kindBits, symbolBits)
		first, termBits := at+kindBits+symbolBits, indexBits(size)
		if f >= uint64(len(r.symbols)) || max(field(window, first, termBits), field(window, first+termBits, termBits)) >= uint64(size) {
			break
		}
		if role := r.symbols[f].role; kind == termPacket && role == nodeRole {
			size++
		} else if kind == itemPacket && role == consRole {
			r.listed++
		} else {
			break
		}
		at = first + 2*termBits
	}
	r.at, r.table = at, mem.Regrow(r.table, size-len(r.table))[:size] // past its length the table has only none
}
