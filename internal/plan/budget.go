package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/scale"
)

// This file keeps a reduction within its budget, and says which budget would do where that is too small.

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
		inMemory := r.Report.Used != Disk && r.Report.Route.Legs != nil && r.Report.Route.Legs[0] != only(Disk)
		if inMemory && r.Method == Auto && r.Graph == nil && (r.Report.Used != Auto || r.Report.Route.Legs[0] != bySize) {
			r.question.Method, turned = Disk, true
		}
	}
	return turned
}

// refusal completes an error of too little memory with a budget that does for the whole answer, and not only
// for the step that failed. Base is what the process held at the start. Any other error is returned as it is.
func refusal(ctx context.Context, err error, base int64, runs []*Run) error {
	short, advises := errors.AsType[*job.Shortage](err)
	if !advises && err != errOverrun || runs[0].question.Team && advises {
		return err
	}
	whole := &job.Shortage{Budget: job.Memory(ctx)}
	q := runs[0].question
	if o := q.Reduce; o.Relation != o.Relation.Within() {
		whole.Doubt = fmt.Sprintf("though no count tells what %v takes", o.Relation)
	}
	var quotients lts.Size
	var reducing, kept int64
	for _, r := range runs {
		offer, doubt := r.foresee(ctx, base)
		if !offer.Sized {
			return r.blame(fail.Limit("%d MiB of memory is too little for this system, and only reading all of it would tell what is enough", whole.Budget>>20))
		}
		whole.Doubt = cmp.Or(whole.Doubt, doubt)
		reducing = max(reducing, diskBytes(offer, q).Most+graphBytes(quotients))
		quotients = quotients.Plus(cmp.Or(r.reduced, offer.Size))
		kept += r.kept
	}
	need := reducing
	if !q.streams() {
		need = max(need, quotientBytes(quotients, q).Most+4*runs[0].offer.Size.States) // and the classes
	}
	// A reader's tables take twice what they leave, while they grow. The eighth is what guard keeps free.
	whole.Least = (base + 2*kept + reducing) * 9 / 8
	whole.Enough = (base + 2*kept + need) * 9 / 8
	if advises {
		whole.Enough = max(whole.Enough, short.Enough)
	}
	if whole.Enough <= whole.Budget { // so the estimates have missed something
		return runs[0].blame(fail.Limit("%d MiB of memory is too little for this system, and no count tells what is enough: raise %v", whole.Budget>>20, option.Memory))
	}
	return runs[0].blame(whole)
}

// foresee returns the offer of a system for which memory ran out, with its size if that can be told. It may be a guess.
func (r *Run) foresee(ctx context.Context, base int64) (_ Offer, doubt string) {
	if r.Report.Route.Legs == nil && r.rereadable() { // its turn had not come
		defer r.close()
		if r.open(ctx) != nil {
			return Offer{}, ""
		}
	}
	if r.offer.Sized || r.share == 0 {
		return r.offer, ""
	}
	// The names of states have filled the memory. No name takes less than this, with its place in the table.
	const nameBytes = 32
	r.kept = int64(float64(job.Memory(ctx)-base) / r.share)
	offer := r.offer
	offer.Sized = true
	offer.Size = lts.Size{States: r.kept / nameBytes, Edges: max(r.kept/nameBytes, int64(float64(r.passed)/r.share))}
	return offer, fmt.Sprintf("to judge by the %.0f%% of it that was read", 100*r.share)
}
