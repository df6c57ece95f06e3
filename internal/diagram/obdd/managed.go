package obdd

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// A managed table is for long computations. Its design follows van Dijk and van de Pol, "Sylvan:
// Multi-core Framework for Decision Diagrams" (2017): workers share the nodes and the memo without
// locks, split recursions between them, and all stop for a collection.
//
// # What survives a collection
//
// One can start in any call that makes a node or asks the memo. It keeps what is pinned, and what is held.
// The results of Do, Both, And, Or and Diff are held until the enclosing Op returns or, outside any Op, until
// Keep lets them go. The result of Node is not held: return it at once, or pass it to Hold.
// An Op's operands are safe throughout, since its caller holds them or their parents.
//
// # Failure
//
// When the context ends or memory runs out, every operation soon returns False, and so every fixpoint ends.
// Callers check Err before they believe a result.

// An Op is a recursive operation on diagrams.
type Op func(t *Table, c Call) Ref

type manager struct {
	ctx      context.Context
	memory   int64
	building bool // so nothing is collected
	pinned   []Ref

	// Each running worker holds this for reading, and lets go of it often.
	world      sync.RWMutex
	spareCores atomic.Int32
	misses     atomic.Int64 // of the memo, since it last grew

	mu      sync.Mutex
	workers []*Table
	idle    []*Table
	err     error
	halted  atomic.Bool
}

// A worker is one goroutine's share of a managed table.
type worker struct {
	held []Ref
	// The second halves of the calls of Both that are under way, outermost first. So many have been handed to other workers.
	pending   []task
	handed    int
	untilPoll int
	_         [64]byte // keeps the next worker off this cache line
}

type task struct {
	op     Op
	call   Call
	future *future // once it is handed over
}

type future struct {
	result Ref
	done   chan struct{}
}

// NewManaged returns an empty managed table, whose work ends with ctx, and keeps to its threads and its job.Room.
func NewManaged(ctx context.Context) *Table {
	t := New()
	t.manager = &manager{memory: job.Room(ctx), workers: []*Table{t}}
	t.Resume(ctx)
	t.memo.fit(0)
	t.manager.world.RLock()
	return t
}

// Resume puts further work under another context, with that one's threads. The end of the old one is forgotten.
func (t *Table) Resume(ctx context.Context) {
	if t.manager.halted.Load() && t.manager.err == t.manager.ctx.Err() {
		// What was under way has been given up. The nodes are sound, but the memo may have results that were cut short.
		clear(t.memo.entries)
		t.manager.err = nil
		t.manager.halted.Store(false)
	}
	t.manager.ctx = ctx
	t.manager.spareCores.Store(int32(job.Threads(ctx) - 1))
	t.shared = job.Threads(ctx) > 1
}

// Building runs work with no collection, for code such as a Switch that keeps Refs of its own. It is not for use within an Op.
func (t *Table) Building(work func()) {
	t.manager.building = true
	work()
	t.manager.building = false
}

// Places returns a bound on the Refs in use.
func (t *Table) Places() int { return len(t.nodes) }

// Err returns what has made a managed table fail, or nil.
func (t *Table) Err() error {
	t.manager.mu.Lock()
	defer t.manager.mu.Unlock()
	return cmp.Or(t.manager.err, t.manager.ctx.Err())
}

// Fail makes a managed table fail.
func (t *Table) Fail(err error) { t.manager.halt(err) }

func (m *manager) halt(err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.err = cmp.Or(m.err, err)
	m.halted.Store(true)
}

// Release uses t up, and gives its memory back.
func (t *Table) Release() {
	mem.Release(t.nodes)
	mem.Release(t.index)
	mem.Release(t.memo.entries)
	t.nodes, t.index, t.memo.entries = nil, nil, nil
}

// Pin keeps f for as long as the table lasts, and returns it. It is not for use within an Op.
func (t *Table) Pin(f Ref) Ref {
	t.manager.pinned = append(t.manager.pinned, f)
	return f
}

// Hold holds f, and returns it.
func (t *Table) Hold(f Ref) Ref {
	t.held = append(t.held, f)
	return f
}

// A Mark is a point in what a worker holds.
type Mark int

// Mark returns the present point.
func (t *Table) Mark() Mark { return Mark(len(t.held)) }

// Keep lets go of all that has been held since a mark, and holds the given diagrams.
func (t *Table) Keep(since Mark, kept ...Ref) { t.held = append(t.held[:since], kept...) }

// Do runs an Op, and holds its result.
func (t *Table) Do(op Op, c Call) Ref {
	mark := len(t.held)
	f := op(t, c)
	t.held = append(t.held[:mark], f)
	return f
}

// Both is Do for two calls, of which another worker may take the second.
func (t *Table) Both(op Op, first, second Call) (Ref, Ref) {
	if !t.shared {
		return t.Do(op, first), t.Do(op, second)
	}
	depth := len(t.pending)
	t.pending = append(t.pending, task{op: op, call: second})
	f := t.Do(op, first)
	if t.handed <= depth {
		t.pending = t.pending[:depth]
		return f, t.Do(op, second)
	}
	g := t.await(t.pending[depth].future)
	t.pending, t.handed = t.pending[:depth], depth
	return f, t.Hold(g)
}

// await lends this worker's core to the others until a result is there.
func (t *Table) await(f *future) Ref {
	m := t.manager
	m.world.RUnlock()
	m.spareCores.Add(1)
	<-f.done
	m.spareCores.Add(-1)
	m.world.RLock()
	return f.result
}

// A worker polls after so many misses of the memo: some tens of microseconds. That is also the least
// that a call must have run before its sibling is handed over, so small calls never pay for a goroutine.
const pollEvery = 512

// poll does all that is too dear for every step, and reports whether to go on.
func (t *Table) poll() bool {
	m := t.manager
	if m == nil {
		t.untilPoll = math.MaxInt
		return true
	}
	if m.halted.Load() {
		return false // and the next miss polls again
	}
	t.untilPoll = pollEvery
	job.Spend(m.ctx, pollEvery*stepCost)
	if err := m.ctx.Err(); err != nil {
		m.halt(err)
	}
	if m.misses.Add(pollEvery) > int64(len(t.memo.entries)) && t.memoMayGrow() {
		t.alone(func() {
			if m.misses.Swap(0) > int64(len(t.memo.entries)) {
				t.memo.resize(bits.Len(uint(len(t.memo.entries))))
			}
		})
	}
	if t.shared {
		t.share()
		m.world.RUnlock() // in case another worker wants to be alone
		m.world.RLock()
	}
	return true
}

// memoMayGrow bounds the memo by half the places, or by 24 MiB if that is more: a search may
// take many steps and make few nodes.
func (t *Table) memoMayGrow() bool {
	return len(t.memo.entries) < max(len(t.nodes)/2, 1<<20)
}

// stepCost is about how many nanoseconds one miss of the memo leads to. With one thread, the misses are the same from run to run.
const stepCost = 200

// alone runs work while all other workers wait.
func (t *Table) alone(work func()) {
	world := &t.manager.world
	world.RUnlock()
	world.Lock()
	work()
	world.Unlock()
	world.RLock()
}

// share hands the outermost pending call, which is likely the largest, to a spare core.
func (t *Table) share() {
	m := t.manager
	if t.handed == len(t.pending) || m.spareCores.Load() <= 0 {
		return
	}
	m.spareCores.Add(-1)
	t.pending[t.handed].future = &future{done: make(chan struct{})}
	handed, helper := t.pending[t.handed], t.helper()
	t.handed++
	go func() {
		m.world.RLock()
		handed.future.result = handed.op(helper, handed.call)
		helper.Keep(0)
		m.mu.Lock()
		m.idle = append(m.idle, helper)
		m.mu.Unlock()
		m.world.RUnlock()
		m.spareCores.Add(1)
		close(handed.future.done)
	}()
}

func (t *Table) helper() *Table {
	m := t.manager
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.idle) == 0 {
		m.idle = append(m.idle, &Table{store: t.store})
		m.workers = append(m.workers, m.idle[0])
	}
	helper := m.idle[len(m.idle)-1]
	m.idle = m.idle[:len(m.idle)-1]
	helper.untilPoll = pollEvery
	return helper
}
