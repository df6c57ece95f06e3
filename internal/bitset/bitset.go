// Package bitset holds sets of small integers, one bit each.
package bitset

import (
	"iter"
	"math/bits"
)

// A Set keeps member i in bit i%64 of word i/64.
type Set []uint64

// New returns an empty set with room for the members 0 to n-1.
func New(n int) Set { return make(Set, (uint(n)+63)/64) }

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
