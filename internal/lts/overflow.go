package lts

import (
	"cmp"
	"context"

	"github.com/ackbisim/ackbisim/internal/base/mem"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
)

// An Overflow is a temporary file for edges that do not fit in memory. It serves inputs whose states get their
// numbers only at the end, as in an edge list, so that their edges cannot be streamed while they are read.
//
// A reader that is given one holds up to Keep edges itself. Past that it moves all its edges here, and in the end
// returns a graph that has the states and no edges. Its caller sees that by Len, and asks for the Stream.
type Overflow struct {
	Keep int

	ctx     context.Context
	file    *job.TempFile
	waiting *Batcher
	written int64 // edges in the file, in batches of BatchEdges sources, as many labels, and as many targets
	changes []Change
	err     error
}

// A Change rewrites a batch of edges in place, and returns how many of them are left, at the front.
type Change func(source []State, label []Label, target []State) (left int)

// NewOverflow returns an Overflow that has no file until it is given edges. The caller closes it.
func NewOverflow(ctx context.Context, keep int) *Overflow {
	o := &Overflow{Keep: keep, ctx: ctx}
	o.waiting = NewBatcher(o.write)
	return o
}

// Add adds an edge. An error of the disk waits in Err.
func (o *Overflow) Add(from State, label Label, to State) { o.waiting.Add(from, label, to) }

// Len returns the number of edges that were added. It accepts nil.
func (o *Overflow) Len() int64 {
	if o == nil {
		return 0
	}
	return o.written + int64(len(o.waiting.source))
}

// Err returns the first error of the disk, or that of the context if it cut a reader's pass short. It accepts nil.
func (o *Overflow) Err() error {
	if o == nil {
		return nil
	}
	return o.err
}

// Map applies a change to the edges whenever they are read. No edge is added afterwards.
func (o *Overflow) Map(change Change) { o.changes = append(o.changes, change) }

func (o *Overflow) write(source []State, label []Label, target []State) {
	if o.written+BatchEdges > limit.ListedTransitions {
		o.err = fail.Limit("there are more transitions than the limit of %d", uint64(limit.ListedTransitions))
	}
	if o.file == nil && o.err == nil {
		o.file, o.err = job.NewTempFile(o.ctx)
	}
	for i, column := range [][]uint32{source, label, target} {
		if o.err == nil {
			_, o.err = o.file.WriteAt(mem.Bytes(column), 4*(3*o.written+int64(i*BatchEdges)))
		}
	}
	o.written += BatchEdges
}

// Each passes the edges in the order that they were added. It may be called many times.
func (o *Overflow) Each(ctx context.Context, take Take) error {
	return o.while(ctx, func(source []State, label []Label, target []State) bool {
		take(source, label, target)
		return true
	})
}

// all is Each for a reader, whose errors wait in Err.
func (o *Overflow) all(yield func(Edge) bool) {
	o.err = o.while(o.ctx, func(source []State, label []Label, target []State) bool {
		for i, from := range source {
			if !yield(Edge{from, label[i], target[i]}) {
				return false
			}
		}
		return true
	})
}

// drain empties o, and passes the edges that it had to visit, which may add new ones.
func (o *Overflow) drain(visit func(Edge)) {
	old := *o
	defer old.Close()
	*o = Overflow{Keep: o.Keep, ctx: o.ctx, waiting: NewBatcher(o.write)}
	for e := range old.all {
		visit(e)
	}
	o.err = cmp.Or(old.err, o.err)
}

// while is Each until take returns false.
func (o *Overflow) while(ctx context.Context, take func(source []State, label []Label, target []State) bool) error {
	batch := make([]uint32, 3*BatchEdges)
	source, label, target := batch[:BatchEdges], batch[BatchEdges:2*BatchEdges], batch[2*BatchEdges:]
	for first := int64(0); first < o.Len(); first += BatchEdges {
		n, err := BatchEdges, cmp.Or(o.err, ctx.Err())
		switch {
		case err != nil:
		case first < o.written:
			_, err = o.file.ReadAt(mem.Bytes(batch), 4*3*first)
		default:
			n = copy(source, o.waiting.source)
			copy(label, o.waiting.label)
			copy(target, o.waiting.target)
		}
		if err != nil {
			return err
		}
		for _, change := range o.changes {
			n = change(source[:n], label[:n], target[:n])
		}
		if !take(source[:n], label[:n], target[:n]) {
			break
		}
	}
	return o.err
}

// Stream returns the system that has these edges, and all else from the graph that the reader returned.
// If there are changes, it reads the file once to count the edges that they leave.
func (o *Overflow) Stream(ctx context.Context, g *Graph) (*Stream, error) {
	s := &Stream{Outline: g.Outline(), Each: o.Each}
	if o.changes == nil {
		s.Edges = o.Len()
		return s, cmp.Or(o.err, ctx.Err())
	}
	err := o.Each(ctx, func(source []State, _ []Label, _ []State) { s.Edges += int64(len(source)) })
	return s, err
}

// Close gives back the file. It accepts nil.
func (o *Overflow) Close() {
	if o != nil && o.file != nil {
		o.file.Close()
		o.file = nil
	}
}
