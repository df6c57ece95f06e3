package job

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// Nobody can tell beforehand which of several ways to a result is the fastest. This file lets them be
// tried under a budget, or side by side.

// An account counts the work of one try.
type account struct {
	left   atomic.Int64
	stop   context.CancelFunc
	parent *account // or nil
}

// A race is the runners of one call of Race.
type race struct {
	running atomic.Int32
	// With one thread, only the runner that has this may work. See yield.
	baton   sync.Mutex
	oneCore bool
}

type (
	accountKey struct{}
	raceKey    struct{}
)

// Spend tells of work done, as an estimate in nanoseconds of one core. It should be called every few milliseconds.
// Where the estimates depend on neither timing nor threads, so does the outcome of Within.
//
// In a Race on one thread, Spend also yields, and so may block while the other runners work. There it must be called
// by one goroutine of a runner at a time, and with no lock held that another runner needs.
func Spend(ctx context.Context, cost int64) {
	a, _ := ctx.Value(accountKey{}).(*account)
	for ; a != nil; a = a.parent {
		if a.left.Add(-cost) < 0 {
			a.stop()
		}
	}
	if r, racing := ctx.Value(raceKey{}).(*race); racing {
		r.yield()
	}
}

// yield lets the other runners work, if all share one thread, and returns when it is the caller's turn again.
// The caller must hold the baton. A sync.Mutex goes to a goroutine that has waited a millisecond, so none starves.
func (r *race) yield() {
	if r.oneCore {
		r.baton.Unlock()
		r.baton.Lock()
	}
}

// ErrOverBudget is what Within returns for work that it has stopped.
var ErrOverBudget = errors.New("it was given up, as slower than another way")

// Within runs work, and cancels its context once it has spent more than a budget.
func Within(ctx context.Context, budget time.Duration, work func(context.Context) error) error {
	own, stop := context.WithCancel(ctx)
	defer stop()
	a := &account{stop: stop}
	a.parent, _ = ctx.Value(accountKey{}).(*account)
	a.left.Store(int64(budget))
	err := work(context.WithValue(own, accountKey{}, a))
	if err != nil && own.Err() != nil {
		return cmp.Or(ctx.Err(), ErrOverBudget)
	}
	return err
}

// Race runs all ways at once, and stops the rest when one succeeds. It returns that one's index
// or, if all fail, -1 and their errors. Who wins depends on timing, so their results must not differ.
// With one thread the ways take turns, which change only when one calls Spend or returns.
func Race(ctx context.Context, ways ...func(context.Context) error) (winner int, errs []error) {
	r := &race{oneCore: Threads(ctx) == 1}
	r.running.Store(int32(len(ways)))
	ctx, stop := context.WithCancel(context.WithValue(ctx, raceKey{}, r))
	defer stop()
	winner, errs = -1, make([]error, len(ways))
	var first sync.Once
	var running sync.WaitGroup
	for i, way := range ways {
		running.Go(func() {
			if r.oneCore {
				r.baton.Lock()
				defer r.baton.Unlock()
			}
			errs[i] = way(ctx)
			r.running.Add(-1)
			if errs[i] == nil {
				first.Do(func() { winner = i })
				stop()
			}
		})
	}
	running.Wait()
	return winner, errs
}

// FreeThreads is Threads, less one for each other runner of a race that is still going. It changes as they end.
func FreeThreads(ctx context.Context) int {
	if r, racing := ctx.Value(raceKey{}).(*race); racing {
		return max(1, Threads(ctx)+1-int(r.running.Load()))
	}
	return Threads(ctx)
}
