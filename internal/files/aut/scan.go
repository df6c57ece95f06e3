package aut

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A batch is the edges of one chunk, with labels under its worker's own numbers.
type batch struct {
	source, target, label []uint32
	sorted                bool // by source
	toError               bool // an edge of this chunk or an earlier one leads to errorState

	fresh  []label     // those that this chunk added to the worker's numbering
	global []lts.Label // by the worker's number; the store extends it over fresh
}

// A scanner parses chunks for one worker.
//
// Nearly every line is "(", digits, a separator seen before, digits and ")". The scanner takes such a line
// apart with a few loads and no branch on its contents: a vector at a time where the processor has
// those (scan_amd64.s), and otherwise a word at a time. Any other line goes to parseEdge.
type scanner struct {
	batch
	edges, lines int // of the chunk, so far
	states       uint32
	unread       []byte // of the last chunk, from a line that ends the file; nil if there is none
	vectors      bool   // scanVectors may be used

	separators lts.Interner
	recent     [1 << recentBits]recentSeparator // a cache in front of separators
}

// The cache takes 80 KiB. Few systems have labels enough to crowd it.
const recentBits = 11

// A recentSeparator is a separator of at most 32 bytes, padded with zeros.
type recentSeparator struct {
	words         [4]uint64
	length, label uint32
}

func newScanner(states uint32) *scanner {
	return &scanner{states: states, vectors: hasVectors}
}

// scan parses c into the batch. Its errors are of type lines.Fault.
func (s *scanner) scan(c *lines.Chunk) error {
	most := bytes.Count(c.Text(), []byte("\n")) + 1
	s.source = mem.Resize(s.source, most)
	s.target = mem.Resize(s.target, most)
	s.label = mem.Resize(s.label, most)
	s.fresh = s.fresh[:0]
	s.edges, s.lines, s.unread = 0, 0, nil

	for at := 0; at < c.Len(); {
		before := s.edges
		at = s.scanCommon(c, at)
		s.lines += s.edges - before
		line, _, found := bytes.Cut(c.Text()[at:], []byte("\n"))
		if !found {
			break
		}
		s.lines++
		if len(line) > limit.LineBytes {
			return lines.TooLong(s.lines, limit.LineBytes)
		}
		if endsFile(trim(line)) {
			s.unread = c.Text()[at:]
			break
		}
		if err := s.scanOther(trim(line)); err != nil {
			return lines.Fault{Line: s.lines, Err: err}
		}
		at += len(line) + 1
	}
	s.source, s.target, s.label = s.source[:s.edges], s.target[:s.edges], s.label[:s.edges]
	s.sorted = slices.IsSorted(s.source)
	return nil
}

// scanOther takes any line, without the blanks around it.
func (s *scanner) scanOther(line []byte) error {
	if len(line) == 0 {
		return nil
	}
	from, to, separator, err := parseEdge(line, s.states)
	if err != nil {
		return err
	}
	label, err := s.remember(separator)
	s.toError = s.toError || to == s.states
	s.add(from, label, to)
	return err
}

func (s *scanner) add(from, label, to uint32) {
	s.source[s.edges], s.label[s.edges], s.target[s.edges] = from, label, to
	s.edges++
}

// A byte times ones is that byte in each of a word's eight places. The first byte of text is the lowest.
const ones = 0x0101010101010101

// load returns eight bytes of a chunk, which its margins keep in bounds.
func load(text unsafe.Pointer, at int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(text, at))[:])
}

// prefixMasks[n] keeps the first n of 32 bytes.
var prefixMasks = func() (masks [33][4]uint64) {
	for n := range masks {
		for i := range n {
			masks[n][i/8] |= 0xff << (i % 8 * 8)
		}
	}
	return masks
}()

// scanCommon parses the lines from start on, and returns where the first is that is not of the common form.
func (s *scanner) scanCommon(c *lines.Chunk, start int) int {
	text := unsafe.Pointer(unsafe.SliceData(c.Text()))
	for known := true; ; {
		// Long separators are never known, and come in runs, so after a miss the vectors wait for a hit.
		if s.vectors && known {
			start = scanVectors(s, c.Text(), start)
		}
		if start == c.Len() {
			return start
		}
		newline := start + bytes.IndexByte(c.Text()[start:], '\n')
		end := newline - 1
		if byte(load(text, end)) == '\r' {
			end--
		}
		// The source's digits are the low bytes of the word after "(", and the target's the high bytes of the
		// word before ")". Each is as many bits long as there are before the nearest byte that is no digit.
		// Those of the source are shifted to the top, and those below the target's are cleared, so both
		// get leading zeros. The distance is 64 less the length, and -length & 63 says so in a way that
		// spares the compiler a test. It is wrong only for no digits at all, which is refused below.
		head, tail := load(text, start+1)^'0'*ones, load(text, end-8)^'0'*ones
		headBits, tailBits := bits.TrailingZeros64(syntax.NonDigits(head))&^7, bits.LeadingZeros64(syntax.NonDigits(tail))
		from := syntax.Decimal(head << (-headBits & 63))
		to := syntax.Decimal(tail >> (-tailBits & 63) << (-tailBits & 63))
		at := start + 1 + headBits>>3
		length := end - tailBits>>3 - at
		if (headBits|tailBits)&64 != 0 { // eight digits, and perhaps a ninth
			if digit := uint32(byte(load(text, at)) - '0'); digit <= 9 {
				from, at, length = from*10+digit, at+1, length-1
			}
			if digit := uint32(byte(load(text, at+length-1)) - '0'); digit <= 9 && length > 0 {
				to, length = to+digit*1e8, length-1
			}
		}
		if byte(load(text, start)) != '(' || byte(load(text, end)) != ')' ||
			headBits == 0 || tailBits == 0 || length <= 0 || max(from, to) >= s.states {
			return start
		}

		var label uint32
		known = false
		if length < len(prefixMasks) {
			mask := &prefixMasks[length]
			w0, w1, w2, w3 := load(text, at)&mask[0], load(text, at+8)&mask[1], load(text, at+16)&mask[2], load(text, at+24)&mask[3]
			r := &s.recent[recentSlot(w0, w1, w2, w3)]
			// One branch compares all four words.
			known = (r.words[0]^w0)|(r.words[1]^w1)|(r.words[2]^w2)|(r.words[3]^w3) == 0 && r.length == uint32(length)
			label = r.label
		}
		if !known {
			if length > limit.LabelBytes {
				return start
			}
			var err error
			label, err = s.remember(c.Text()[at : at+length])
			if err != nil {
				return start
			}
		}
		s.add(from, label, to)
		start = newline + 1
	}
}

// recentSlot is a multiplicative hash, whose top bits depend on every byte. The shifts keep
// a change to one digit from cancelling a change to another.
func recentSlot(w0, w1, w2, w3 uint64) uint64 {
	return ((w0+w2<<4)*slotFactor0 + (w1+w3<<4)*slotFactor1) >> (64 - recentBits)
}

// These are odd, and otherwise arbitrary.
const slotFactor0, slotFactor1 = 0x1e3779b97f4a7c15, 0x56e8feb86659fd93

// remember returns the worker's number for the label in a separator, and makes that a recent one if it fits.
func (s *scanner) remember(separator []byte) (uint32, error) {
	a, known := s.separators.Find(separator)
	if !known {
		parsed, err := parseLabel(separator)
		if err != nil {
			return 0, err
		}
		a = s.separators.InternBytes(separator)
		s.fresh = append(s.fresh, parsed)
	}
	if len(separator) < len(prefixMasks) {
		var padded [32]byte
		copy(padded[:], separator)
		r := recentSeparator{length: uint32(len(separator)), label: a}
		for i := range r.words {
			r.words[i] = binary.LittleEndian.Uint64(padded[8*i:])
		}
		s.recent[recentSlot(r.words[0], r.words[1], r.words[2], r.words[3])] = r
	}
	return a, nil
}
