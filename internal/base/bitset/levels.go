package bitset

import "math/bits"

// Levels is a set in which the nearest member is found in a few steps, however far off. Level 0 has the members.
// Each further level has a bit for each word of the one before that is not 0, and the last is a single word.
type Levels []Set

// NewLevels returns an empty set with room for the members 0 to n-1. It lies in one array, which zeros provides.
func NewLevels(n int, zeros func(words int) []uint64) Levels {
	var sizes []int
	total := 0
	for n > 1 || total == 0 {
		n = (n-1)/64 + 1
		sizes, total = append(sizes, n), total+n
	}
	l, rest := make(Levels, len(sizes)), zeros(total)
	for height, size := range sizes {
		l[height], rest = rest[:size], rest[size:]
	}
	return l
}

// Empty reports whether there is no member.
func (l Levels) Empty() bool { return l[len(l)-1][0] == 0 }

// Add makes i a member.
func (l Levels) Add(i uint32) { l.AddWord(i/64, 1<<(i%64)) }

// Remove takes i out.
func (l Levels) Remove(i uint32) { l.RemoveWord(i/64, 1<<(i%64)) }

// AddWord adds one or more members, given as bits of word i.
func (l Levels) AddWord(i uint32, members uint64) {
	for _, level := range l {
		word := level[i]
		level[i] = word | members
		if word != 0 {
			return
		}
		i, members = i/64, 1<<(i%64)
	}
}

// RemoveWord takes out some members, given as bits of word i.
func (l Levels) RemoveWord(i uint32, members uint64) {
	for _, level := range l {
		level[i] &^= members
		if level[i] != 0 {
			return
		}
		i, members = i/64, 1<<(i%64)
	}
}

// Next returns the first member from i upwards, or else the least. The set must not be empty.
func (l Levels) Next(i uint32) uint32 {
	// Climb to the first level with a bit at or after i. If none has one, descend from above the top.
	height := 0
	for ; height < len(l); height++ {
		if level := l[height]; int(i/64) < len(level) && level[i/64]>>(i%64) != 0 {
			i += uint32(bits.TrailingZeros64(level[i/64] >> (i % 64)))
			break
		}
		i = i/64 + 1
	}
	if height == len(l) {
		i = 0
	}
	for ; height > 0; height-- {
		i = i*64 + uint32(bits.TrailingZeros64(l[height-1][i]))
	}
	return i
}

// Previous returns the first member from i downwards, or else the greatest. The set must not be empty.
func (l Levels) Previous(i uint32) uint32 {
	height := 0
	for ; height < len(l); height++ {
		if level := l[height]; int(i/64) < len(level) && level[i/64]<<(63-i%64) != 0 {
			i -= uint32(bits.LeadingZeros64(level[i/64] << (63 - i%64)))
			break
		}
		i = i/64 - 1 // from word 0 this overflows, to beyond every further level
	}
	if height == len(l) {
		i = 0
	}
	for ; height > 0; height-- {
		i = i*64 + uint32(bits.Len64(l[height-1][i])-1)
	}
	return i
}
