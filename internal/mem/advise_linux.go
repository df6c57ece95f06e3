package mem

import (
	"os"
	"syscall"
	"unsafe"
)

// Advice is only advice: if the kernel declines it, nothing changes but speed and footprint.

func preferHugePages(b []byte) { _ = syscall.Madvise(wholePages(b), syscall.MADV_HUGEPAGE) }

func dropPages(b []byte) { _ = syscall.Madvise(wholePages(b), syscall.MADV_DONTNEED) }

// wholePages trims b to the pages that it shares with no other object.
func wholePages(b []byte) []byte {
	page := os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b))) & uintptr(page-1))
	b = b[min(skip, len(b)):]
	return b[:len(b)&^(page-1)]
}
