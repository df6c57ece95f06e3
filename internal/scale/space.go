package scale

import (
	"context"
	"math"
	"unsafe"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// A space is a member's memory and temporary files. Every large array comes from it, and is counted against the budget.
type space struct {
	ctx    context.Context
	budget int64 // for the whole process
	enough int64 // a budget that is known to do
	room   int64 // what is left of the budget
	window int   // the most that one spool holds in memory, in bytes
	tuning

	arrays map[unsafe.Pointer][]byte
	files  map[*job.TempFile]bool
	work   Work
}

// tuning holds the sizes that tests shrink, so that tiny systems take every path.
type tuning struct {
	pageBytes   int // what a spool reads for one row
	leastWindow int
	mostWindow  int
	batchWords  int // of messages, between two exchanges
	zoneStates  int // of a zone; see group
	sortEdges   int // the most edges to sort at once, or 0 to let the budget decide
	heavySteps  int // a signature of more steps than this is heavy; see rounds.late
	weakHashes  int // so many attempts use hashes of two bits
}

func defaultTuning() tuning {
	return tuning{pageBytes: 1 << 12, leastWindow: 1 << 17, mostWindow: math.MaxInt, batchWords: 1 << 15, zoneStates: 1 << 10, heavySteps: 1 << 4}
}

// Work counts what a member has done.
type Work struct {
	Rounds        int64
	Signed        int64 // states, in all rounds
	Read, Written int64 // bytes of temporary files
	Exchanges     int64
	Sent          int64 // bytes, to other members
}

const (
	// heapSlack is kept for Go's heap: the buffers of the reader, the writer and the messages, and their garbage.
	heapSlack = 6 << 20
	// mostSpools is how many are in use at once: two each for a graph, its image and the image's draft,
	// one for the stragglers, and the filter, which is as large.
	mostSpools = 8
)

// newSpace plans for arrays of at least least bytes, and of at most most.
func newSpace(ctx context.Context, t tuning, least, most int64) *space {
	sp := &space{ctx: ctx, budget: job.Memory(ctx), tuning: t, arrays: map[unsafe.Pointer][]byte{}, files: map[*job.TempFile]bool{}}
	base := mem.Resident() + heapSlack
	sp.room = sp.budget - base
	// Windows take what the arrays cannot need, but at least a sixteenth. The system's own cache stands behind them.
	const share = 16
	sp.window = int(max((sp.room-most)/(mostSpools+2), sp.room/share/mostSpools, int64(t.leastWindow)))
	sp.window = min(sp.window, t.mostWindow)
	sp.enough = base + most + max(most/(share/2), mostSpools*int64(t.leastWindow))
	if sp.room < least {
		sp.refuse(0)
	}
	return sp
}

// A failure is the value of a panic that carries an error to catch.
type failure struct{ error }

func must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// catch is deferred by every exported function.
func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case failure:
		*err = cause.error
	default:
		panic(cause)
	}
}

// refuse gives up for want of so many bytes.
func (sp *space) refuse(missing int64) {
	// The plan falls short only for millions of labels, or of edges at one state. Doubling leaves room for their copies.
	must(job.TooLittleMemory(sp.budget, max(sp.enough, 2*missing+sp.budget+sp.budget/8)))
}

// take counts bytes against the budget, or gives them back if they are negative.
func (sp *space) take(bytes int64) {
	if bytes > 0 && bytes > sp.room {
		sp.refuse(bytes - sp.room)
	}
	sp.room -= bytes
}

// allocate returns n zeros, which are not in Go's heap: they last until free or close.
func allocate[T any](sp *space, n int) []T { return reserve[T](sp, nil, n)[:n] }

// reserve uses s up, and returns it with a capacity of at least n. It may move, and leave no copy behind.
func reserve[T any](sp *space, s []T, n int) []T {
	if n <= cap(s) {
		return s
	}
	const page = 1 << 12
	var element T
	size := int(unsafe.Sizeof(element))
	at := unsafe.Pointer(unsafe.SliceData(s))
	old := sp.arrays[at]
	bytes := (max(n*size, len(old)+len(old)/8) + page - 1) &^ (page - 1) // growing by an eighth is amortised, and wastes little
	sp.take(int64(bytes - len(old)))
	grown, err := mem.Remap(old, bytes)
	if err != nil {
		sp.refuse(int64(bytes))
	}
	delete(sp.arrays, at)
	at = unsafe.Pointer(&grown[0])
	sp.arrays[at] = grown
	return unsafe.Slice((*T)(at), bytes/size)[:len(s)]
}

// push is append for an array of sp.
func push[T any](sp *space, s []T, x T) []T {
	if len(s) == cap(s) {
		s = reserve(sp, s, len(s)+1)
	}
	return append(s, x)
}

// free gives back some arrays, which may be nil.
func free[T any](sp *space, arrays ...[]T) {
	for _, s := range arrays {
		sp.unmap(unsafe.Pointer(unsafe.SliceData(s)))
	}
}

func (sp *space) unmap(at unsafe.Pointer) {
	if old, found := sp.arrays[at]; found {
		sp.take(-int64(len(old)))
		delete(sp.arrays, at)
		_, _ = mem.Remap(old, 0) // fails only for what was never mapped
	}
}

func (sp *space) createFile() *job.TempFile {
	f, err := job.NewTempFile(sp.ctx)
	must(err)
	sp.files[f] = true
	return f
}

func (sp *space) closeFile(f *job.TempFile) {
	f.Close()
	delete(sp.files, f)
}

// close gives back every array and file.
func (sp *space) close() {
	for at := range sp.arrays {
		sp.unmap(at)
	}
	for f := range sp.files {
		sp.closeFile(f)
	}
}
