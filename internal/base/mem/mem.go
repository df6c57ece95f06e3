// Package mem allocates the large arrays that hold graphs and partitions.
//
// They are ordinary Go slices. Where the system allows, Make asks for huge pages for large work,
// which cuts page faults and TLB misses, and Release hands pages back at once, so
// that peak memory follows the live arrays and not the collector's schedule.
//
// Both advise only on pages that lie wholly within the array.
//
// An array that must grow has one of three needs. Grow doubles one that others may still read, Regrow doubles one
// that they may not, and Copy gives the exact capacity that a budget allows. Resize is Grow for scratch space.
package mem

import "unsafe"

const (
	// An array below this size is not worth a system call.
	large = 1 << 16
	// Go touches all of a recycled array to clear it. From this size on, that is undone.
	vast = 1 << 24
)

// Make returns n zeros. Pages that are never touched usually cost nothing.
func Make[T any](n int) []T {
	s := make([]T, n)
	if b := Bytes(s); len(b) >= large {
		preferHugePages(b)
		if len(b) >= vast {
			dropPages(b) // they still read as zero
		}
	}
	return s
}

// Zeros is Make for an array whose zeros will be read, all over, before they are written.
func Zeros[T any](n int) []T {
	s := Make[T](n)
	if b := Bytes(s); len(b) >= large && len(b) < vast { // a vast one has huge pages, and several cores to fetch them
		populate(b)
	}
	return s
}

// Filled returns n copies of v.
func Filled[T any](n int, v T) []T {
	s := Make[T](n)
	for i := range s {
		s[i] = v
	}
	return s
}

// Release gives back the memory of s, up to its capacity.
// Its contents are undefined afterwards, through every slice that shares them.
func Release[T any](s []T) {
	switch b := Bytes(s[:cap(s)]); {
	case poison:
		for i := range b {
			b[i] = 0xa5
		}
	case len(b) >= large:
		dropPages(b)
	}
}

// Bytes returns the memory of s, in the machine's own order.
func Bytes[T any](s []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
}

// Grow returns s with room for n more elements, like slices.Grow but from Make.
func Grow[T any](s []T, n int) []T {
	if n <= cap(s)-len(s) {
		return s
	}
	return moved(s, n, false)
}

// Regrow is Grow for an array that nobody else holds. If it moves, the old one is released.
func Regrow[T any](s []T, n int) []T {
	if n <= cap(s)-len(s) {
		return s
	}
	return moved(s, n, true)
}

// moved is the rare half of Grow and Regrow. With it apart they are inlined, and hot loops can call them.
func moved[T any](s []T, n int, release bool) []T {
	grown := Make[T](max(len(s)+n, 2*cap(s)))[:len(s)]
	copy(grown, s)
	if release {
		Release(s)
	}
	return grown
}

// Copy returns s in a new array of just the given capacity. The part past its length occupies nothing until it is used.
func Copy[T any](s []T, capacity int) []T {
	array := Make[T](capacity)
	Release(array[copy(array, s):])
	return array[:len(s)]
}

// Resize returns a scratch array of length n, which is s if that has the capacity. Its contents are undefined.
func Resize[T any](s []T, n int) []T { return Grow(s[:0], n)[:n] }
