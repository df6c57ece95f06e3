package scale

import (
	"math/bits"
	"unsafe"

	"github.com/ackbisim/ackbisim/internal/base/job"
)

// A spool is a sequence of bytes that is written at its end and read anywhere. It stays in memory up
// to the size of its window. Past that it moves to a file, and the window becomes a cache of its pages.
type spool struct {
	sp      *space
	window  *int // in bytes. It is the space's, which shrinks as labels come.
	longest int  // the most that tail may hold, once there is a file

	tail    []byte // what follows the file
	flushed int64  // the length of the file
	file    *job.TempFile

	view   []byte // a part of the tail or the cache, which the next read is likely to want
	viewAt int64

	cache  []byte   // page p has slot p modulo their number, so neighbours in the file are neighbours here
	tags   []int64  // by slot: its page plus 1, or 0
	shift  int      // log2 of the size of a page
	loaded [2]int64 // the pages of the last miss: the first, and one past the last
	run    int64    // the most pages to read at once, which is a power of two
	spare  []byte   // for a read that wraps round the cache
}

// overrun bytes may be touched past the end of what a spool returns, so that numbers can move a word at a time.
const overrun = 8

func (sp *space) newSpool() *spool { return &spool{sp: sp, window: &sp.window} }

func (s *spool) length() int64 { return s.flushed + int64(len(s.tail)) }

// extend adds n bytes, and returns them to be filled. It spoils what read has returned.
func (s *spool) extend(n int) []byte {
	s.view = nil
	if len(s.tail)+n > s.longest && (s.file != nil || len(s.tail)+n > *s.window) {
		s.flush()
	}
	if len(s.tail)+n+overrun > cap(s.tail) {
		s.tail = reserve(s.sp, s.tail, len(s.tail)+n+overrun)
	}
	s.tail = s.tail[:len(s.tail)+n]
	return s.tail[len(s.tail)-n:]
}

// flush moves the tail to the file.
func (s *spool) flush() {
	first := s.file == nil
	if first {
		s.file = s.sp.createFile()
	}
	_, err := s.file.WriteAt(s.tail, s.flushed)
	must(err)
	s.sp.work.Written += int64(len(s.tail))
	if !first {
		s.tags[s.slot(s.flushed>>s.shift)] = 0 // that page has grown
	}
	s.flushed += int64(len(s.tail))
	s.tail = s.tail[:0]
	if first {
		s.makeCache()
	}
}

// makeCache divides the window. The tail gets one run, and the cache the largest power of two that is left.
func (s *spool) makeCache() {
	const leastPages, mostRun = 16, 128 // a run of half a megabyte hides a disk's latency
	pages := max(*s.window/s.sp.tuning.pageBytes, leastPages)
	run := min(powerBelow(pages/4), mostRun)
	slots := powerBelow(pages - run)
	s.run, s.shift, s.loaded = int64(run), bits.TrailingZeros(uint(s.sp.tuning.pageBytes)), [2]int64{-2, -1}
	free(s.sp, s.tail)
	s.tail, s.longest = reserve[byte](s.sp, nil, run<<s.shift+overrun), run<<s.shift
	s.cache, s.tags = allocate[byte](s.sp, slots<<s.shift+overrun), allocate[int64](s.sp, slots)
}

// powerBelow returns the largest power of two that is at most n, or 1.
func powerBelow(n int) int { return 1 << (bits.Len(uint(n|1)) - 1) }

func (s *spool) slot(page int64) int { return int(page) & (len(s.tags) - 1) }

// read returns n bytes, which last until the next call.
func (s *spool) read(at int64, n int) []byte {
	if from := uint64(at - s.viewAt); from < uint64(len(s.view)) && from+uint64(n) <= uint64(len(s.view)) {
		return s.view[from : from+uint64(n)]
	}
	return s.find(at, n)
}

func (s *spool) find(at int64, n int) []byte {
	if at >= s.flushed {
		s.view, s.viewAt = s.tail, s.flushed
		return s.tail[at-s.flushed:][:n]
	}
	s.view = nil
	if at+int64(n) > s.flushed {
		s.flush()
	}
	if n == 0 {
		return nil
	}
	size := len(s.cache) - overrun
	offset := int(at) & (size - 1)
	if offset+n > size {
		s.spare = reserve(s.sp, s.spare, n+overrun)
		s.fetch(s.spare[:n], at)
		return s.spare[:n]
	}
	for page := at >> s.shift; page<<s.shift < at+int64(n); page++ {
		if s.tags[s.slot(page)] != page+1 {
			s.load(page)
		}
	}
	last := at + int64(n) - 1
	s.viewAt = last >> s.shift << s.shift
	s.view = s.cache[s.slot(last>>s.shift)<<s.shift:][:min(1<<s.shift, s.flushed-s.viewAt)]
	return s.cache[offset : offset+n]
}

// load brings a page into the cache. A miss next to the last one reads twice as many pages, up to the end of a run.
// That serves sweeps in either direction.
func (s *spool) load(page int64) {
	first, end := page, page+1
	switch {
	case page == s.loaded[1]:
		end = min(page+2*(s.loaded[1]-s.loaded[0]), page|(s.run-1)+1)
	case page == s.loaded[0]-1:
		first = max(end-2*(s.loaded[1]-s.loaded[0]), page&^(s.run-1))
	}
	s.loaded = [2]int64{first, end}
	n := min(end<<s.shift, s.flushed) - first<<s.shift
	s.fetch(s.cache[s.slot(first)<<s.shift:][:n], first<<s.shift)
	for p := first; p < end; p++ {
		s.tags[s.slot(p)] = 0
		if p<<s.shift < s.flushed {
			s.tags[s.slot(p)] = p + 1
		}
	}
}

func (s *spool) fetch(into []byte, at int64) {
	_, err := s.file.ReadAt(into, at)
	must(err)
	s.sp.work.Read += int64(len(into))
}

// empty is release that keeps a tail, so that it is cheap for a spool that holds little.
func (s *spool) empty() {
	if s.file != nil {
		s.release()
	}
	s.tail, s.view = s.tail[:0], nil
}

// release gives back the spool's memory and file. It can then be used again.
func (s *spool) release() {
	if s.file != nil {
		s.sp.closeFile(s.file)
	}
	free(s.sp, s.tail, s.cache, s.spare)
	free(s.sp, s.tags)
	*s = spool{sp: s.sp, window: s.window}
}

// extendBy and readItems are extend and read for a spool that holds only items of one type.

func extendBy[T any](s *spool, n int) []T { return itemsOf[T](s.extend(n*sizeOf[T]()), n) }

func readItems[T any](s *spool, first int64, n int) []T {
	return itemsOf[T](s.read(first*int64(sizeOf[T]()), n*sizeOf[T]()), n)
}

func countItems[T any](s *spool) int64 { return s.length() / int64(sizeOf[T]()) }

func itemsOf[T any](b []byte, n int) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), n)
}

func sizeOf[T any]() int {
	var item T
	return int(unsafe.Sizeof(item))
}
