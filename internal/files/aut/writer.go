package aut

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// WriteStream is Write for a system that is never whole in memory. It takes about a megabyte, and a copy of the labels.
//
// It calls Finish, if there is one. The header and the spelling of the internal action are written by then, so it fails
// if Finish changes States or BareI. A label that the format cannot hold is refused at the first edge that has it.
func WriteStream(ctx context.Context, w io.Writer, s *lts.Stream) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	states, bareTau := s.States, hasBareTau(&s.Outline)
	out := NewWriter(ctx, w, &s.Outline, s.Edges)
	if out.err != nil {
		return out.err
	}
	err := s.Each(ctx, func(source []lts.State, label []lts.Label, target []lts.State) {
		if out.Edges(s.Alphabet, source, label, target) != nil {
			stop()
		}
	})
	err = cmp.Or(out.err, err) // from the cause to its effect
	if err == nil && s.Finish != nil {
		err = s.Finish(func(whole int64) int64 { return whole })
	}
	switch {
	case err != nil:
		return err
	case s.States != states || hasBareTau(&s.Outline) != bareTau:
		return fail.Unsupported("only the end of the input shows its states or its internal action, " +
			"so it cannot be written as .aut while it is read")
	}
	return out.Close()
}

// A Writer is WriteStream for a caller that has the edges in hand. Its first error is final.
type Writer struct {
	ctx     context.Context
	w       io.Writer
	labels  spelling
	text    []byte // not yet written
	missing int64  // edges that the header declares, and that have not come
	err     error

	// A batch is formatted as a graph that has a row for each run of edges with one source.
	rows    lts.Graph
	sources []lts.State
}

// NewWriter starts a file of so many edges. It writes in large pieces, so w needs no buffer.
func NewWriter(ctx context.Context, w io.Writer, o *lts.Outline, edges int64) *Writer {
	out := &Writer{ctx: ctx, w: w, labels: spelling{bareTau: hasBareTau(o)}, missing: edges}
	out.text, out.err = formatHeader(o, edges)
	out.rows.Label = lts.MakeNarrow(lts.BatchEdges, math.MaxInt32)
	return out
}

// ForgetLabels lets the next alphabet be a new one, so that a system with endless labels is written in bounded memory.
func (w *Writer) ForgetLabels() { w.labels.separators = w.labels.separators[:0] }

// Edges writes some edges. Their alphabet is that of the last call, with any new labels at its end.
func (w *Writer) Edges(alphabet []string, source []lts.State, label []lts.Label, target []lts.State) error {
	w.labels.extend(alphabet)
	w.missing -= int64(len(source))
	grain := min(max(1, pieceBytes/w.labels.longestLine), lts.BatchEdges)
	for lo := 0; lo < len(source) && w.err == nil; lo += grain {
		hi := min(lo+grain, len(source))
		if w.err = w.group(alphabet, source[lo:hi], label[lo:hi], target[lo:hi]); w.err != nil {
			break
		}
		most := (hi-lo)*w.labels.longestLine + overrun
		if len(w.text)+most > pieceBytes {
			w.flush()
		}
		w.text = mem.Grow(w.text, most)
		spare := w.text[len(w.text):cap(w.text)]
		added := formatEdges(spare, &w.rows, w.sources, w.labels.separators, 0, uint32(hi-lo))
		w.text = w.text[:len(w.text)+len(added)]
	}
	return w.err
}

// group makes rows of up to lts.BatchEdges edges.
func (w *Writer) group(alphabet []string, source []lts.State, label []lts.Label, target []lts.State) error {
	start, sources := mem.Resize(w.rows.Start, len(source)+1), mem.Resize(w.sources, len(source))
	rows, last := 0, lts.State(lts.None)
	for e, s := range source {
		start[rows], sources[rows] = uint32(e), s // overwritten unless a row starts here, which spares a branch
		if s != last {
			rows++
		}
		last = s
	}
	start[rows] = uint32(len(source))
	w.rows.Start, w.rows.Target, w.sources = start[:rows+1], target, sources
	for e, a := range label {
		if w.labels.separators[a] == nil {
			return checkLabel(alphabet[a])
		}
		w.rows.Label.Set(uint32(e), a)
	}
	return nil
}

func (w *Writer) flush() {
	w.err = cmp.Or(w.err, w.ctx.Err())
	if w.err == nil {
		_, w.err = w.w.Write(w.text)
	}
	w.text = w.text[:0]
}

// Close ends the file.
func (w *Writer) Close() error {
	w.flush()
	if w.err == nil && w.missing != 0 {
		return fmt.Errorf("the number of transitions in the header is wrong by %d", w.missing)
	}
	return w.err
}
