package plan

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/scale"
)

// This file keeps a reduction within its budget.

// errOverrun is what guard returns for work that it has stopped.
var errOverrun = fail.Limit("the work outgrew its memory")

// guard runs work, and stops it if the process outgrows a budget that it was told. The estimates of cost.go
// should prevent that, but no count foresees what some relations take, or how long names are.
func guard(ctx context.Context, work func(context.Context) error) error {
	if !job.HasBudget(ctx) {
		return work(ctx)
	}
	own, stop := context.WithCancelCause(ctx)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer stop(nil)
	watching.Go(func() {
		if outgrows(own, job.Memory(ctx)) {
			stop(errOverrun)
		}
	})
	err := work(own)
	if err != nil && context.Cause(own) == errOverrun {
		return errOverrun
	}
	return err
}

// outgrows watches the process until it passes a budget, or ctx ends. Near the budget it collects garbage.
func outgrows(ctx context.Context, budget int64) bool {
	const bytesPerSecond = 4 << 30 // about as fast as a process can touch new pages
	collectAt := budget - budget/8
	for {
		resident := mem.Resident()
		if resident > collectAt {
			debug.FreeOSMemory()
			resident = mem.Resident()
			collectAt = max(budget-budget/8, (resident+budget)/2) // or live data would be collected over and over
		}
		if resident > budget {
			return true
		}
		wait := time.Duration(float64(collectAt-resident) / bytesPerSecond * float64(time.Second))
		select {
		case <-ctx.Done():
			return false
		case <-time.After(min(max(wait, time.Millisecond), 100*time.Millisecond)):
		}
	}
}

// checkRoom refuses work that cannot fit beside what the process holds.
func checkRoom(ctx context.Context, need codec.Bounds) error {
	if job.CheckRoom(ctx, need.Least) == nil {
		return nil
	}
	debug.FreeOSMemory()
	if job.CheckRoom(ctx, need.Least) == nil {
		return nil
	}
	return job.TooLittleMemory(job.Memory(ctx), mem.Resident()+need.Most)
}

// ask runs the work of a question that reduces some systems. It may run it again: alone, if a team is of no use,
// and from disk, if memory proves too small after all.
func ask(ctx context.Context, q Question, work func(context.Context) error, runs ...*Run) error {
	first := runs[0]
	for _, r := range runs {
		r.question = q
		r.question.Method, r.question.Team = r.Method, r.Common.Team != nil
	}
	if !slices.ContainsFunc(runs, func(r *Run) bool { return r.Graph == nil }) {
		return work(ctx) // the caller's own graphs, which no route could make smaller
	}
	base := mem.Resident()
	err := guard(ctx, work)
	if errors.Is(err, scale.ErrBetterAlone) {
		first.Common.Team.Leave(scale.Work{})
		if first.Common.Team.Rank() > 0 {
			return scale.ErrLeft
		}
		first.question.Team = false
		err = guard(ctx, work)
	}
	if _, short := errors.AsType[*job.Shortage](err); (short || err == errOverrun) && turnToDisk(runs) {
		debug.FreeOSMemory()
		err = guard(ctx, work)
	}
	return refusal(ctx, err, base, runs)
}

// turnToDisk asks for the disk where a system was held in memory, if every input can be read again.
func turnToDisk(runs []*Run) (turned bool) {
	if slices.ContainsFunc(runs, func(r *Run) bool { return !r.rereadable() }) {
		return false
	}
	for _, r := range runs {
		if r.offer.Has&codec.Model != 0 {
			return false
		}
		inMemory := r.Report.Used != Disk && r.Report.Route.Legs != nil && r.Report.Route.Legs[0] != only(Disk)
		if inMemory && r.Method == Auto && r.Graph == nil && (r.Report.Used != Auto || r.Report.Route.Legs[0] != bySize) {
			r.question.Method, turned = Disk, true
		}
	}
	return turned
}
