package ack

import (
	"sync"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A descent lists the edges that have one end in a run of places.
type descent struct {
	*diagram
	first, end layers.Place
	side       int32 // 1 if that end is the source, and 0 if it is the target

	near  []uint32   // by edge: that end, counted from first
	steps []lts.Step // by edge: its label and its other end
	err   error
}

func (w *descent) run() error {
	if uint64(w.first) < 1<<w.placeBits {
		w.descend(w.root, int32(len(w.levels))-1, 0, 0, 0)
	}
	return w.err
}

// descend sets variable v and those below it in each way that f allows. The three numbers have the bits that are set so far.
func (w *descent) descend(f uint32, v int32, near, far, label uint32) {
	for ; v >= 0 && f != 0 && w.err == nil; v-- {
		low, high := f, f
		if l := &w.levels[v]; f >= l.first {
			low, high = l.children(f)
			if low == high || max(low, high) == none { // so every node leads to an edge
				w.err = corrupt("its diagram has a malformed node")
				return
			}
		}
		highNear, highFar, highLabel := near, far, label
		switch level := v - int32(w.labelBits); {
		case level < 0:
			highLabel |= 1 << v
		case level&1 != w.side:
			highFar |= 1 << (level >> 1)
		default:
			highNear |= 1 << (level >> 1)
			if highNear <= w.first {
				low = 0
			} else if w.end <= highNear {
				high = 0
			}
		}
		if high == 0 {
			f = low
			continue
		}
		if low != 0 {
			w.descend(low, v-1, near, far, label)
		}
		f, near, far, label = high, highNear, highFar, highLabel
	}
	if f != 0 && w.err == nil {
		w.found(near, far, label)
	}
}

func (w *descent) found(near, far, label uint32) {
	const many = 1 << 24 // a few nodes can claim more edges than any machine holds
	switch {
	case max(near, far) >= w.states || label >= w.labels:
		w.err = errNoSuchEdge()
	case len(w.steps)%many == many-1 && mem.Available() < 32*int64(len(w.steps)):
		w.err = fail.Limit("the edges of one page of the .ack file do not fit in memory")
	}
	w.near, w.steps = append(w.near, near-w.first), append(w.steps, lts.MakeStep(label, far))
}

// rows sets rows to the edges that leave the places from first to end-1 or, for side 0, to those that enter them. They are not sorted.
func (d *diagram) rows(first, end layers.Place, side int32, rows *layers.Rows) error {
	w := descents.Get().(*descent)
	defer descents.Put(w)
	*w = descent{diagram: d, first: first, end: end, side: side, near: w.near[:0], steps: w.steps[:0]}
	if err := w.run(); err != nil {
		return err
	}
	rows.Group(end-first, w.near, w.steps)
	return nil
}

var descents = sync.Pool{New: func() any {
	return &descent{near: make([]uint32, 0, layers.PageSize), steps: make([]lts.Step, 0, layers.PageSize)}
}}

// A diagramFile is the Store of a file that holds a diagram.
type diagramFile struct {
	*file
	diagram func() (*diagram, error) // reads it once
}

func (f *file) withDiagram() *diagramFile {
	return &diagramFile{f, sync.OnceValues(func() (d *diagram, err error) {
		data, err := f.section(firstEdgeSection, "nodes")
		if err != nil {
			return nil, err
		}
		c := &cursor{input{data: data}}
		d = c.diagram(f.form)
		return d, f.checkEnd(c.complete(), firstEdgeSection, "nodes")
	})}
}

func (f *diagramFile) Rows(page int, rows *layers.Rows) error {
	if err := f.read(page, 1, rows); err != nil {
		return err
	}
	for i := range rows.Len() {
		lts.SortSteps(rows.Row(i))
	}
	return nil
}

func (f *diagramFile) Columns(page int, rows *layers.Rows) error { return f.read(page, 0, rows) }

func (f *diagramFile) read(page int, side int32, rows *layers.Rows) error {
	d, err := f.diagram()
	if err != nil {
		return err
	}
	first, end := f.form.Pages.Span(page)
	return d.rows(first, end, side, rows)
}

func (f *diagramFile) Edges() (int64, error) {
	d, err := f.diagram()
	if err != nil {
		return 0, err
	}
	edges := d.count()
	if edges < 0 || edges > limit.Transitions || !bearsOut(int64(edges), int(d.states)) {
		return 0, corrupt("its diagram has a malformed node, or too many edges or too few")
	}
	return int64(edges), nil
}
