//go:build !purego

package aut

import "golang.org/x/sys/cpu"

// Every processor with these has LZCNT too.
var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// scanVectors is scanCommon for lines of at most 64 bytes whose separators are recent. It stops at any other.
// It is over twice as fast, and takes numbers of ten digits too.
//
//go:noescape
func scanVectors(s *scanner, text []byte, start int) int

// vectorTables are what scanVectors loads.
type vectorTables struct {
	// Indices for a shuffle of 16 bytes, by a count n. Each leaves n bytes at the top, and zeros below:
	// the first n of the 16, or the last n.
	firstDigits, lastDigits [16][16]byte
}

//lint:ignore U1000 only the assembly reads it
var tables = func() (t vectorTables) {
	const zero = 0x80 // the index that gives one
	for n := range t.firstDigits {
		for i := range 16 {
			t.firstDigits[n][i], t.lastDigits[n][i] = zero, zero
			if i >= 16-n {
				t.firstDigits[n][i], t.lastDigits[n][i] = byte(i-(16-n)), byte(i)
			}
		}
	}
	return t
}()
