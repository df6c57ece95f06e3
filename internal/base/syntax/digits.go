package syntax

import (
	"encoding/binary"
	"slices"
)

// EightDigits is the first number whose digits do not fit in a word.
const EightDigits = 100_000_000

// PutNumber writes x in decimal and returns its length. It may touch ten bytes whatever that is.
func PutNumber(text []byte, x uint32) int {
	if x < EightDigits {
		length := DigitsOf(x)
		binary.LittleEndian.PutUint64(text, Spell(x, length))
		return length
	}
	high := x / EightDigits
	length := DigitsOf(high)
	binary.LittleEndian.PutUint64(text, Spell(high, length))
	binary.LittleEndian.PutUint64(text[length:], Spell(x%EightDigits, 8))
	return length + 8
}

// DigitsOf is for a number below EightDigits. Nearly all the numbers of a file are equally long, so the
// processor guesses the answer, and need not wait for it to know where the next line starts.
func DigitsOf(x uint32) int {
	length := 8
	for x < leastOfLength[length&15] { // the mask spares a bounds check
		length--
	}
	return length
}

var leastOfLength = [16]uint32{2: 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7}

// Spell returns the last digits of a number below EightDigits, the first in the lowest byte.
func Spell(x uint32, length int) uint64 {
	digits := uint64(fourDigits[x/10000]) | uint64(fourDigits[x%10000])<<32
	return digits >> (-8 * length & 63)
}

// fourDigits has the text of each of its indices, with leading zeros.
var fourDigits [10000]uint32

func init() {
	for x := range uint32(100) {
		pair := ('0' + x/10) | ('0'+x%10)<<8
		for y := range uint32(100) {
			fourDigits[100*x+y] |= pair
			fourDigits[100*y+x] |= pair << 16
		}
	}
}

// AppendNumber is strconv.AppendUint, in a third of the time.
func AppendNumber(text []byte, x uint32) []byte {
	const longest = 10
	text = slices.Grow(text, longest)
	return text[:len(text)+PutNumber(text[len(text):][:longest], x)]
}
