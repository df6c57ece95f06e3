package lines

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
)

// Chunks double from the first size to the last, at which one and what is made of it stay in a core's second-level cache.
const (
	firstChunkBytes = 1 << 12
	chunkBytes      = 1 << 18
)

// A Worker takes one chunk after another.
type Worker interface {
	// Prepare is given whole lines, which last until Commit returns. It runs beside other workers.
	// It may read, but not use, up to 64 bytes past their end.
	Prepare(text []byte)

	// Commit runs in the order of the file, and beside no other Commit. The chunk lies below so many lines. It returns the number of its last.
	Commit(above int) (last int, err error)
}

// Chunks has workers take the lines of r, which lie below so many others and may have up to longest bytes each.
// It returns the number of the last, or the first error.
func Chunks(ctx context.Context, r io.Reader, longest, above int, newWorker func() Worker) (last int, failure error) {
	source := NewChunker(r, firstChunkBytes, longest)
	var tickets atomic.Int64
	var stopped atomic.Bool
	reading, committing := par.NewTurns(), par.NewTurns()
	last = above
	work := func(w Worker, chunk *Chunk) (more bool) {
		ticket := int(tickets.Add(1)) - 1
		var text []byte
		var err error
		reading.Take(ticket, func() { text, more, err = wholeLines(source, chunk) })
		w.Prepare(text)
		committing.Take(ticket, func() {
			if stopped.Load() {
				return
			}
			last, failure = w.Commit(last)
			failure = cmp.Or(failure, Placed(last, err), ctx.Err())
			stopped.Store(failure != nil || !more)
		})
		return !stopped.Load() && more
	}

	// The first chunk is short, and may settle what the lines mean. A small file starts no goroutine.
	workers, chunks := []Worker{newWorker()}, make([]Chunk, job.Threads(ctx))
	if !work(workers[0], &chunks[0]) {
		return last, failure
	}
	for len(workers) < len(chunks) {
		workers = append(workers, newWorker())
	}
	par.Do(len(workers), func(i int) {
		for work(workers[i], &chunks[i]) {
		}
		mem.Release(chunks[i].buffer)
	})
	return last, failure
}

// wholeLines takes the next chunk. With an error come the lines before it, but not one that it cut short.
func wholeLines(source *Chunker, chunk *Chunk) (text []byte, more bool, err error) {
	more, err = source.Next(chunk)
	source.Size = min(2*source.Size, chunkBytes)
	text = chunk.Text()
	whole := bytes.LastIndexByte(text, '\n') + 1
	if len(text)-whole > source.longest {
		err = TooLong(1, source.longest)
	}
	return text[:whole], more, err
}

// Write writes the text of n items, in pieces of grain. It calls format, from several workers at once, to append
// those from lo up to hi to an empty buffer.
func Write(ctx context.Context, w io.Writer, n, grain int, format func(text []byte, lo, hi uint32) []byte) (err error) {
	buffers := make([][]byte, job.Threads(ctx))
	turns := par.NewTurns()
	var failed atomic.Bool
	par.For(ctx, n, grain, func(worker, lo, hi int) {
		if !failed.Load() {
			buffers[worker] = format(buffers[worker][:0], uint32(lo), uint32(hi))
		}
		turns.Take(lo/grain, func() {
			err = cmp.Or(err, ctx.Err())
			if err == nil {
				_, err = w.Write(buffers[worker])
			}
			failed.Store(err != nil)
		})
	})
	return err
}
