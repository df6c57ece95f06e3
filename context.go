package ackbisim

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/job"
)

// WithThreads returns a context under which every function of these packages uses at most n cores.
// The default is all of them. A Threads field in an option struct, unless zero, takes precedence.
func WithThreads(ctx context.Context, n int) context.Context { return job.WithThreads(ctx, n) }

// Progress says how far some work has come. The tasks and their wording may change between releases.
type Progress struct {
	Task  string // what is being done, such as "reading model.aut"
	Done  int64
	Total int64  // or 0 if it is not known
	Unit  string // what Done and Total count, such as "bytes"; empty if the task counts nothing
}

// WithProgress returns a context under which long work in any of these packages calls report now and
// then. The calls come one at a time, from any goroutine, and the work waits for each.
func WithProgress(ctx context.Context, report func(Progress)) context.Context {
	if report == nil {
		return job.WithListener(ctx, nil)
	}
	return job.WithListener(ctx, func(p job.Progress) { report(Progress(p)) })
}

// WithMemory returns a context under which reducing, hashing, comparing and [Quotient.Write] keep the whole process within so
// many bytes. The default is what the process has, and what its machine or container has free. An input that would need more is
// reduced on disk. If even that needs more, the error is a limit that names a size that would do.
//
// A graph that the caller holds already is reduced where it is.
func WithMemory(ctx context.Context, bytes int64) context.Context { return job.WithMemory(ctx, bytes) }

// WithTemp returns a context under which reducing, hashing and comparing from disk keep their files in a folder. The default is $TMPDIR, or else /var/tmp.
func WithTemp(ctx context.Context, folder string) context.Context { return job.WithTemp(ctx, folder) }
