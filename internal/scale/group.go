package scale

import (
	"math"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A sorter takes the steps of one pass of group.
type sorter struct {
	next   []uint32   // by key: how many steps it has, or during its own pass where the next of them goes
	buffer []lts.Step // nil while counting
	keys   span       // while counting, those seen in this zone; later, those of this pass
}

// A span is the keys from low up to and including high.
type span struct{ low, high uint32 }

func (s *sorter) add(key uint32, step lts.Step) {
	switch {
	case s.buffer == nil:
		s.keys = span{min(s.keys.low, key), max(s.keys.high, key)}
		s.next[key] = max(s.next[key], s.next[key]+1) // stops at the top
	case key-s.keys.low <= s.keys.high-s.keys.low:
		s.buffer[s.next[key]] = step
		s.next[key]++
	}
}

// group sorts steps by key, and calls emit for every key in turn. The steps come in zones, which replay can give again and again.
//
// It is a counting sort. Each pass places the steps of as many keys as fit in memory, and needs no file
// of its own. It replays only the zones that have such keys, so where states are numbered near their neighbours,
// all passes together read little more than one would.
func (m *member) group(task string, keys, zones int, replay func(zone int, s *sorter), emit func(key uint32, steps []lts.Step)) {
	s := &sorter{next: allocate[uint32](m.space, keys)}
	spans := allocate[span](m.space, zones)
	for zone := range spans {
		m.progress(task, zone, 2*zones)
		s.keys = span{math.MaxUint32, 0}
		replay(zone, s)
		spans[zone] = s.keys
	}
	s.buffer = allocate[lts.Step](m.space, m.sortSize(s.next))
	for low, end := 0, 0; low < keys; low = end {
		for used := 0; end < keys && used+int(s.next[end]) <= len(s.buffer); end++ {
			s.next[end], used = uint32(used), used+int(s.next[end])
		}
		s.keys = span{uint32(low), uint32(end - 1)}
		for zone, has := range spans {
			if has.low <= s.keys.high && s.keys.low <= has.high {
				m.progress(task, keys+low, 2*keys)
				replay(zone, s)
			}
		}
		start := uint32(0)
		for key := low; key < end; key++ {
			emit(uint32(key), s.buffer[start:s.next[key]])
			start = s.next[key]
		}
	}
	free(m.space, s.next)
	free(m.space, s.buffer)
	free(m.space, spans)
}

// sortSize returns how many steps a pass should place, given how many each key has.
func (m *member) sortSize(counts []uint32) int {
	total, longest := int64(0), int64(1)
	for _, count := range counts {
		total, longest = total+int64(count), max(longest, int64(count))
	}
	if longest == math.MaxUint32 {
		must(fail.Limit("one state has more transitions than the limit of %d", longest-1))
	}
	if m.tuning.sortEdges > 0 {
		return max(int(longest), m.tuning.sortEdges)
	}
	// More than a quarter of the steps would save few passes, and take more memory than the rows do.
	// What emit writes to needs two windows, and a copy of the longest row.
	const stepBytes, plenty = 8, 1 << 20
	afford := (m.room-3*int64(m.window))/stepBytes - 2*longest
	return int(max(longest, min(total, max(total/4+longest, plenty), afford*3/4, math.MaxInt32)))
}

// progress reports how far a task is, and stops it if it was cancelled.
func (m *member) progress(task string, done, total int) {
	must(m.ctx.Err())
	job.Report(m.ctx, job.Progress{Task: task, Done: int64(done), Total: int64(total)})
}
