package mcrl2

import (
	"context"
	"encoding/binary"
	"io"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
)

const (
	windowBytes = 1 << 17 // enough to repay a system call, and few enough for the second-level cache
	wordBytes   = 8
)

// A bitReader keeps its first error, and from then on yields zeros.
type bitReader struct {
	ctx      context.Context
	in       io.Reader
	window   []byte // with a word to spare, so that peek may start at any of its bits
	at, end  uint   // in bits, within the window
	passed   int64  // bytes before the window
	finished error  // why in has no more: io.EOF, or its failure
	err      error
}

// peek returns at least 57 bits from some place on, at the top of a word.
func peek(window []byte, at uint) uint64 {
	return binary.BigEndian.Uint64(window[at/8:]) << (at % 8)
}

// refill moves the window on, and reports whether it then has so many bits.
func (b *bitReader) refill(bits uint) bool {
	used := b.at / 8
	held := copy(b.window, b.window[used:b.end/8])
	b.passed, b.at = b.passed+int64(used), b.at%8
	for b.finished == nil && uint(8*held) < b.at+bits {
		if b.finished = b.ctx.Err(); b.finished == nil {
			var n int
			n, b.finished = b.in.Read(b.window[held:windowBytes])
			held += n
		}
	}
	b.end = uint(8 * held)
	return b.at+bits <= b.end
}

// take reads up to 57 bits.
func (b *bitReader) take(bits uint) uint64 {
	if b.at+bits > b.end && (b.err != nil || !b.refill(bits)) {
		if b.finished != io.EOF {
			b.stop(b.finished)
		}
		b.at = b.end
		b.fail(fail.Corrupt, "the file is cut short: it has no end mark")
		return 0
	}
	b.at += bits
	return peek(b.window, b.at-bits) >> (64 - bits)
}

// number reads a varint, whose bytes need not be those of the file.
func (b *bitReader) number() (n uint64) {
	for shift := 0; ; shift += 7 {
		digit := b.take(8)
		if shift == 63 && digit > 1 {
			b.fail(fail.Corrupt, "a number has more than 64 bits")
			return 0
		}
		if n |= digit & 0x7f << shift; digit < 0x80 {
			return n
		}
	}
}

// hasTail reads on past the end mark, and reports whether it finds more than the zeros that fill the last word.
// Reaching the end also makes a decompressor test its checksum.
func (b *bitReader) hasTail() bool {
	if b.refill(8*wordBytes + 1) {
		return true
	}
	if b.finished != io.EOF {
		b.stop(b.finished)
		return false
	}
	return slices.ContainsFunc(b.window[(b.at+7)/8:b.end/8], func(c byte) bool { return c != 0 })
}

// fail stops with an error of some kind, at the present place.
func (b *bitReader) fail(kind func(string, ...any) error, format string, args ...any) {
	b.stop(kind("at byte %d: "+format, append([]any{b.passed + int64(b.at/8)}, args...)...))
}

// stop accepts nil.
func (b *bitReader) stop(err error) {
	if b.err == nil && err != nil {
		b.err, b.at = err, b.end
	}
}

// A bitWriter keeps its first error, and from then on writes nothing.
type bitWriter struct {
	ctx    context.Context
	out    io.Writer
	window []byte
	word   uint64 // the bits that wait for the window, at its top
	used   uint   // fewer than 64
	err    error
}

// put writes a value that fits in so many bits, up to 64.
func (b *bitWriter) put(value uint64, bits uint) {
	if b.used += bits; b.used < 64 {
		b.word |= value << (64 - b.used)
		return
	}
	b.used -= 64
	b.window = binary.BigEndian.AppendUint64(b.window, b.word|value>>b.used)
	b.word = value << (64 - b.used)
	if len(b.window) >= windowBytes {
		b.flush()
	}
}

func (b *bitWriter) number(n uint64) {
	for ; n >= 0x80; n >>= 7 {
		b.put(n&0x7f|0x80, 8)
	}
	b.put(n, 8)
}

func (b *bitWriter) flush() {
	if b.err == nil {
		b.err = b.ctx.Err()
	}
	if b.err == nil {
		_, b.err = b.out.Write(b.window)
	}
	b.window = b.window[:0]
}

// close fills the last word with zeros, as mCRL2 does.
func (b *bitWriter) close() error {
	b.put(0, 64-b.used)
	b.flush()
	return b.err
}
