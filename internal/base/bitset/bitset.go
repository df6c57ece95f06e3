// Package bitset holds sets of small integers, one bit each.
//
// Loops over members take the lowest bit of a word, and clear it by word &= word - 1.
package bitset

import (
	"iter"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// A Set keeps member i in bit i%64 of word i/64.
type Set []uint64

// New returns an empty set with room for the members 0 to n-1.
func New(n int) Set { return mem.Make[uint64](int((uint(n) + 63) / 64)) }

// Has reports whether i is a member.
func (s Set) Has(i uint32) bool { return s[i/64]>>(i%64)&1 != 0 }

// Add makes i a member.
func (s Set) Add(i uint32) { s[i/64] |= 1 << (i % 64) }

// Remove takes i out.
func (s Set) Remove(i uint32) { s[i/64] &^= 1 << (i % 64) }

// Count returns the number of members.
func (s Set) Count() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the members in ascending order.
func (s Set) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(uint32(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Growing is All for a loop that adds members above the current one, which it yields too.
func (s Set) Growing() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := range s {
			for word := s[i]; word != 0; {
				bit := bits.TrailingZeros64(word)
				if !yield(uint32(i*64 + bit)) {
					return
				}
				// Read the word again, for what the loop added, and keep the bits above this one.
				word = s[i] & (^uint64(1) << bit)
			}
		}
	}
}

// AppendWords appends the members in words lo to hi-1, in ascending order.
func (s Set) AppendWords(members []uint32, lo, hi int) []uint32 {
	for i := lo; i < hi; i++ {
		for word := s[i]; word != 0; word &= word - 1 {
			members = append(members, uint32(i*64+bits.TrailingZeros64(word)))
		}
	}
	return members
}

// Fill adds the members 0 to n-1.
func (s Set) Fill(n int) {
	for i := range n / 64 {
		s[i] = 1<<64 - 1
	}
	if n%64 != 0 {
		s[n/64] |= 1<<(n%64) - 1
	}
}
