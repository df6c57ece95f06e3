// Package lines reads and writes, on every core, a format in which nearly each line is one edge.
//
// Workers take chunks of whole lines, and turn the plain ones into a batch of edges. They then take turns, in the
// order of the file, to hand those to the parser, along with each line that was not plain: a header, a comment,
// a fault. So a parser is written for one line after another, and no result or error depends on the number of workers.
//
// The .aut reader has workers of its own, and shares only the Chunker.
package lines

import (
	"bytes"
	"context"
	"io"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Parser is given the lines of a file in order. No two of its methods run at once.
type Parser interface {
	// Line parses any line, which has no "\n" and lasts until it returns. Its errors have their place.
	Line(number int, text []byte) error

	// Shortcut returns a Shortcut for lines further down, or nil if there is none yet.
	Shortcut() Shortcut

	// WantsEdges reports whether the next line means what a Shortcut made of it. It may not, as inside a quote.
	WantsEdges() bool

	// AddBatch stands for Line on the lines that gave the edges from lo up to hi. It returns how many it took before any error.
	AddBatch(b *lts.Batch, lo, hi int) (int, error)
}

// A Shortcut adds one edge to a batch, if Line would do no more with the text than add that edge. It may always decline.
// It runs beside the Parser and other Shortcuts, so it shares nothing with them that changes.
type Shortcut func(text []byte, b *lts.Batch) (added bool)

type noShortcuts struct{}

// WithoutShortcuts makes Read give every line to Parser.Line, which is the slow twin that tests compare with.
func WithoutShortcuts(ctx context.Context) context.Context {
	return context.WithValue(ctx, noShortcuts{}, true)
}

// Read gives p the lines of r, which may have up to longest bytes each, and returns their number or the first error.
func Read(ctx context.Context, r io.Reader, longest int, p Parser) (count int, failure error) {
	shortcut := p.Shortcut
	if ctx.Value(noShortcuts{}) != nil {
		shortcut = func() Shortcut { return nil }
	}
	return Chunks(ctx, r, longest, 0, func() Worker { return &worker{p: p, longest: longest, next: shortcut, shortcut: shortcut()} })
}

type worker struct {
	p        Parser
	longest  int
	next     func() Shortcut // for the next chunk
	shortcut Shortcut

	text  []byte
	batch lts.Batch
	runs  []run
}

// A run is lines of the chunk that all gave an edge of the batch, or of which none did.
type run struct {
	end   int // in the text
	edges int // 0 in the second case
}

// Prepare cuts the chunk into runs.
func (w *worker) Prepare(text []byte) {
	w.text = text
	w.batch.Reset()
	w.runs = w.runs[:0]
	if w.shortcut == nil {
		w.runs = append(w.runs, run{end: len(w.text)})
		return
	}
	var current run
	for rest := w.text; len(rest) > 0; {
		length := bytes.IndexByte(rest, '\n')
		added := length <= w.longest && w.shortcut(rest[:length], &w.batch)
		if added != (current.edges > 0) {
			w.runs = append(w.runs, current)
			current.edges = 0
		}
		if added {
			current.edges++
		}
		current.end += length + 1
		rest = rest[length+1:]
	}
	w.runs = append(w.runs, current)
}

// Commit gives the parser the chunk.
func (w *worker) Commit(number int) (int, error) {
	p, longest := w.p, w.longest
	start, edge := 0, 0
	for _, r := range w.runs {
		text, edges := w.text[start:r.end], r.edges
		for len(text) > 0 && (edges == 0 || !p.WantsEdges()) {
			length := bytes.IndexByte(text, '\n')
			number++
			if length > longest {
				return number, Placed(0, TooLong(number, longest))
			}
			if err := p.Line(number, text[:length]); err != nil {
				return number, err
			}
			text, edges = text[length+1:], max(edges-1, 0)
		}
		start, edge = r.end, edge+r.edges
		if edges == 0 {
			continue
		}
		taken, err := p.AddBatch(&w.batch, edge-edges, edge)
		number += taken
		if err != nil {
			return number, fail.At(number+1, 0, err)
		}
	}
	w.shortcut = w.next()
	return number, nil
}
