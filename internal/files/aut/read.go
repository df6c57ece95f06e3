// Package aut reads and writes the Aldebaran format, in the dialects of CADP, mCRL2, LTSmin and merc:
//
//	des (initial, transitions, states)
//	(from, label, to)
//
// Reading is the larger part of most reductions, so it runs on every core. Workers take
// chunks of whole lines that fit their caches, parse them into scratch arrays, and take
// turns to claim a place in the graph. Labels and errors thus come in file order.
package aut

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// ErrorValue names the state value that tells LTSA's state ERROR from a deadlock.
const ErrorValue = "error"

// Options tune Read and NewStream.
type Options struct {
	Size int64 // of the input in bytes, or 0 if unknown; a hint that saves copying

	CADP      bool                 // "i" is internal even in quotes
	MarkError bool                 // LTSA's state ERROR gets the value [ErrorValue]=true
	Warn      func(message string) // may be nil

	chunkBytes int // 0 but in tests, which want many chunks
}

// Read parses a system. It reports the first fault in the file, with its line: a *fault.SyntaxError,
// a *fault.LimitError, or for a probabilistic system a *fault.UnsupportedError.
func Read(ctx context.Context, r io.Reader, o Options) (*lts.Graph, error) {
	source := newChunker(r, o.chunkBytes)
	h, err := readHeader(source)
	if err != nil {
		return nil, err
	}
	if h.transitions > limit.Transitions {
		return nil, fail.At(h.line, 0, fail.Limit("the header declares %d transitions; the limit is %d in memory, "+
			"and only reduce, hash and compare work from disk", h.transitions, uint64(limit.Transitions)))
	}
	edges := newStore(h, o.Size)
	edges.bareI = o.CADP
	workers := job.Threads(ctx)
	if o.Size > 0 {
		workers = int(min(int64(workers), o.Size/int64(source.Size)+1))
	}
	unread, err := readEdges(ctx, source, h, workers, edges.claim)
	if err != nil {
		return nil, err
	}
	g, err := edges.graph(ctx)
	if err != nil {
		return nil, err
	}
	warnOfEnds(h, unread, edges.toError && !o.MarkError, o.Warn)
	if o.MarkError {
		if g, err = g.Dense(); err != nil {
			return nil, err
		}
		g.Values = errorValues(g.States(), lts.State(h.states))
	}
	return g, nil
}

// warnOfEnds tells of text that was not read, and of edges to errorState. It accepts a nil warn.
func warnOfEnds(h header, unread, toError bool, warn func(string)) {
	if unread && warn != nil {
		warn("the system ends at an end-of-file byte, and the text after it is not read")
	}
	if toError && warn != nil {
		warn(fmt.Sprintf("the target %s, which is LTSA's ERROR, is read as state %d, which has no transitions; "+
			"to tell it from a deadlock, give "+option.Observe.Is("%s"), errorState, h.states, ErrorValue))
	}
}

// errorValues tells one state from all the others.
func errorValues(states int, marked lts.State) *lts.Values {
	params := []lts.Param{{Name: ErrorValue, Sort: "Bool", Domain: []string{"false", "true"}}}
	return lts.NewValues(params, states, func(s lts.State, vector []uint32) {
		vector[0] = 0
		if s == marked {
			vector[0] = 1
		}
	})
}

// readEdges passes the batches to claim one at a time, in file order. What claim returns runs outside its turn.
// It also reports whether any text follows a line that ends the file.
func readEdges(ctx context.Context, source *lines.Chunker, h header, workers int, claim func(*batch) (fill func())) (unread bool, failure error) {
	var tickets atomic.Int64
	var stopped atomic.Bool
	ended := false // by a line; the rest is read only as far as it is padding
	reading, storing := par.NewTurns(), par.NewTurns()
	line := h.line // the last one stored
	par.Do(workers, func(int) {
		var chunk lines.Chunk
		scanner := newScanner(uint32(h.states))
		for more := true; more && !stopped.Load(); {
			ticket := int(tickets.Add(1)) - 1
			var err error
			reading.Take(ticket, func() { more, err = source.Next(&chunk) })
			err = cmp.Or(err, ctx.Err())
			if err == nil {
				err = scanner.scan(&chunk)
			}
			_, onALine := err.(lines.Fault)
			fill := func() {}
			storing.Take(ticket, func() {
				switch {
				case stopped.Load():
				case ended && !isPadding(chunk.Text()):
					unread = true
				case err != nil && (!ended || !onALine):
					failure = lines.Placed(line, err)
				case !ended:
					line += scanner.lines
					fill = claim(&scanner.batch)
					ended, unread = scanner.unread != nil, !isPadding(scanner.unread)
				}
				stopped.Store(unread || failure != nil)
			})
			fill()
		}
	})
	return unread, failure
}
