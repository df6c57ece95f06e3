package traces

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
)

// MaxBytes limits the sets, moves and pairs of one question. Each takes at least four bytes, so 32 bits number them.
const MaxBytes = 2 << 30

// A budget stops work that is cancelled or would outgrow memory, and reports its progress.
type budget struct {
	task, unit string
	done       int64 // in that unit

	bytes, limit int64 // the limit is 0 until it is first needed
	work         int64 // since the last poll: states and edges visited

	allWork, maxWork int64 // the latter is 0 if there is no limit
}

// pollWork is about a millisecond. It adds a few megabytes at most, and a question that needs less never asks the system how much is free.
const pollWork = 1 << 17

// poll is cheap enough to call for each set and each pair.
func (b *budget) poll(ctx context.Context) error {
	if b.work < pollWork {
		return nil
	}
	return b.check(ctx)
}

func (b *budget) check(ctx context.Context) error {
	b.allWork, b.work = b.allWork+b.work, 0
	if b.maxWork > 0 && b.allWork > b.maxWork {
		return fail.Limit("%s takes more than %d steps", b.task, b.maxWork)
	}
	if b.limit == 0 {
		// An array that has just doubled has taken addresses for four times its contents, all told, and ulimit
		// counts those. The rest is for the result, which is copied and minimised.
		const share = 6
		b.limit = min(MaxBytes, max(job.Spare(ctx)/share, 1<<20))
	}
	if b.bytes > b.limit {
		return fail.Limit("%s needs more than the limit of %d MiB, after %d %s. The limit is a sixth of the free memory, and at most %d GiB: "+
			"use a bisimulation, which has no such limit", b.task, b.limit>>20, b.done, b.unit, MaxBytes>>30)
	}
	job.Report(ctx, job.Progress{Task: b.task, Done: b.done, Unit: b.unit})
	return ctx.Err()
}
