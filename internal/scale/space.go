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

	plan    plan
	planned int64 // the room for the plan and the windows, which labels take from
	window  int   // the most that one spool holds in memory, in bytes
	tuning  tuning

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
	return tuning{
		pageBytes:   1 << 12,
		leastWindow: leastWindow,
		mostWindow:  math.MaxInt,
		batchWords:  1 << 15,
		zoneStates:  1 << 10,
		heavySteps:  1 << 4,
	}
}

// Work counts what a member has done.
type Work struct {
	Rounds        int64
	Signed        int64 // states, in all rounds
	Read, Written int64 // bytes of temporary files
	Exchanges     int64
	Sent          int64 // bytes, to other members
}

// newSpace divides the budget of ctx, less what the process holds and what is reserved for others.
func newSpace(ctx context.Context, t tuning, p plan, reserved int64) *space {
	sp := &space{
		ctx:    ctx,
		budget: job.Memory(ctx),
		plan:   p,
		tuning: t,
		arrays: map[unsafe.Pointer][]byte{},
		files:  map[*job.TempFile]bool{},
	}
	held := mem.Resident() + max(reserved, 0) + heapSlack
	sp.room, sp.planned = sp.budget-held, sp.budget-held
	sp.window = p.window(sp.room, t)
	sp.enough = held + p.enough()
	if sp.room < p.least {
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
	enough := sp.enough
	if sp.budget+missing > enough { // so the plan has fallen short, which only a long row can cause
		enough = max(enough, sp.budget) + max(sp.plan.longRow, 2*missing)
	}
	must(job.TooLittleMemory(sp.budget, enough))
}

// takeLabels counts some new labels, which live in Go's heap, and which no plan could foresee.
// They came with so many edges, and so many more are ahead.
func (sp *space) takeLabels(texts []string, ahead int64, edges int) {
	const copies, overhead = 4, 400 // the scanners, the alphabets and the writer each have a table
	bytes := int64(0)
	for _, text := range texts {
		bytes += int64(copies*len(text) + overhead)
	}
	if bytes > sp.room { // the advice supposes that labels go on coming at this rate
		sp.enough += bytes / int64(max(edges, len(texts))) * max(ahead, 0)
	}
	sp.takeUnplanned(bytes)
}

// takeUnplanned is take for what comes on top of the plan.
func (sp *space) takeUnplanned(bytes int64) {
	sp.enough += bytes
	sp.take(bytes)
	sp.planned -= bytes
	sp.window = sp.plan.window(sp.planned, sp.tuning)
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
