package mem

import (
	"runtime"
	"sync/atomic"
	"syscall"
	"unsafe"
)

// Advice is only advice: if the kernel declines it, nothing changes but speed and footprint.

const hugePage = 2 << 20

// made counts the bytes of all large arrays so far.
var made atomic.Int64

// preferHugePages covers the huge pages that lie within b. Linux cannot take that advice back,
// so it still holds for whatever comes to live there after b.
//
// Small work does without. A virtual machine may give its free huge pages back to its host, and then one
// takes milliseconds to fetch, while some tens of megabytes of small pages are at hand. They also round up less.
func preferHugePages(b []byte) {
	const smallWork = 64 << 20 // bytes
	if len(b) >= smallWork/2 {
		made.Add(smallWork) // more is to come
	}
	if made.Add(int64(len(b))) > smallWork {
		start, end := extent(b)
		advise(start, end, hugePage, syscall.MADV_HUGEPAGE)
	}
}

// populate gives b its pages now. A page that is read first is mapped twice,
// and the second time interrupts every core.
func populate(b []byte) {
	const populateWrite = 23 // MADV_POPULATE_WRITE, from Linux 5.14
	start, end := extent(b)
	advise(start, end, uintptr(syscall.Getpagesize()), populateWrite)
}

// dropPages covers the pages that b shares with no other object. Dropping part of a huge page
// breaks it up and makes its reuse slow, so a vast array, whose ends hardly count, keeps those.
func dropPages(b []byte) {
	page := uintptr(syscall.Getpagesize())
	if len(b) >= vast {
		page = hugePage
	}
	start, end := extent(b)
	advise(start, end, page, syscall.MADV_DONTNEED)
	runtime.KeepAlive(b)
}

func extent(b []byte) (start, end uintptr) {
	start = uintptr(unsafe.Pointer(unsafe.SliceData(b)))
	return start, start + uintptr(len(b))
}

// advise gives advice on the whole pages between start and end. The size of a page is a power of two.
func advise(start, end, page, advice uintptr) {
	start, end = (start+page-1)&^(page-1), end&^(page-1)
	if start < end {
		syscall.Syscall(syscall.SYS_MADVISE, start, end-start, advice)
	}
}
