package ack

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"math"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
)

// This file has version 4, which is version 2 with the layered diagrams themselves in place of the edges.
//
// Each shape has a section, with the nodes that no other shape uses. Those that several use are in the sections of a pool.
// So a block is loaded from its own section and from the parts of the pool that it needs, and damage elsewhere does not touch it.

// poolSpan is the number of nodes in a section of the pool. One is decoded in about ten microseconds.
const poolSpan = 1 << 9

// A tally is what the index of version 4 has more than that of version 2.
type tally struct {
	edges          int64
	shapes, pooled int
	nodes          int64 // in the pool and in the shapes
}

func (t tally) poolSections() int { return (t.pooled + poolSpan - 1) / poolSpan }

func (f *fields) tally(t tally) {
	for _, n := range []int64{t.edges, int64(t.shapes), int64(t.pooled), t.nodes} {
		*f = binary.AppendUvarint(*f, uint64(n))
	}
}

func (c *cursor) tally() (t tally) {
	t.edges = int64(c.number(min(limit.Transitions, math.MaxInt)))
	t.shapes, t.pooled = c.count(), c.number(math.MaxInt32)
	t.nodes = int64(c.number(math.MaxInt32))
	c.check(t.poolSections() <= len(c.data))
	return t
}

// WriteDiagrams is Write for a file that holds the layered diagrams of f.
func WriteDiagrams(ctx context.Context, w io.Writer, f *layers.Form) error {
	e, err := encodeDiagrams(ctx, f)
	if err != nil {
		return err
	}
	return e.write(w)
}

func encodeDiagrams(ctx context.Context, f *layers.Form) (*encoder, error) {
	f, err := withShortPages(ctx, f)
	if err != nil {
		return nil, err
	}
	job.Begin(ctx, "building OBDDs")
	table, shapes, shapeOf, err := f.AllShapes(ctx)
	if err != nil {
		return nil, err
	}
	e := newEncoder(f)
	e.pages, e.tally = f.Pages, &tally{shapes: len(shapes)}
	if e.tally.edges, err = countEdges(ctx, f); err != nil {
		return nil, err
	}
	if e.tally.edges > limit.Transitions {
		return nil, fail.Limit("an .ack file with layered diagrams holds at most %d transitions", uint64(limit.Transitions))
	}
	var blocks fields
	blocks.numbers(shapeOf)
	e.sources, e.relation = deflate(blocks), newPacker(table, e.tally).sections(shapes)
	return e, cmp.Or(e.permute(ctx), e.texts())
}

func countEdges(ctx context.Context, f *layers.Form) (int64, error) {
	var edges atomic.Int64
	err := f.EachPage(ctx, "packing", func(page int) error {
		var rows layers.Rows
		err := f.Store.Rows(page, &rows)
		edges.Add(int64(len(rows.Steps)))
		return err
	})
	return edges.Load(), err
}

// A packer numbers nodes in the order that a walk from the shapes finishes them, so children come first.
type packer struct {
	table  *obdd.Table
	tally  *tally
	owner  []uint32 // by Ref: one more than the only shape that has it, or shared, or 0
	number []uint32 // by Ref: one more than its position in the pool or in its shape, or 0
	pool   []fields
}

const shared = math.MaxUint32

func newPacker(t *obdd.Table, tally *tally) *packer {
	return &packer{table: t, tally: tally, owner: make([]uint32, t.Places()), number: make([]uint32, t.Places())}
}

// claim notes that a shape has f. What is below a shared node is shared too.
func (p *packer) claim(f obdd.Ref, owner uint32) {
	if f <= obdd.True || p.owner[f] == owner || p.owner[f] == shared {
		return
	}
	if p.owner[f] != 0 {
		owner = shared
	}
	p.owner[f] = owner
	low, high := p.table.Children(f)
	p.claim(low, owner)
	p.claim(high, owner)
}

// sections returns those of the pool, and then one for each shape.
func (p *packer) sections(shapes []layers.Shape) (sections [][]byte) {
	for k, shape := range shapes {
		p.claim(shape.Members, uint32(k+1))
		p.claim(shape.Dictionary, uint32(k+1))
	}
	var own [][]byte
	for _, shape := range shapes {
		var nodes, section fields
		count := 0
		p.put(shape.Members, &nodes, &count)
		p.put(shape.Dictionary, &nodes, &count)
		section.number(count)
		section = append(section, nodes...)
		section.number(p.reference(shape.Members, count))
		section.number(p.reference(shape.Dictionary, count))
		own = append(own, section)
	}
	for _, section := range p.pool {
		sections = append(sections, section)
	}
	return append(sections, own...)
}

// put writes f and all below it, to the pool or to the count nodes of a shape, unless they are there.
func (p *packer) put(f obdd.Ref, own *fields, count *int) {
	if f <= obdd.True || p.number[f] != 0 {
		return
	}
	low, high := p.table.Children(f)
	p.put(low, own, count)
	p.put(high, own, count)
	if p.owner[f] == shared {
		if p.tally.pooled%poolSpan == 0 {
			p.pool = append(p.pool, nil)
		}
		own, count = &p.pool[len(p.pool)-1], &p.tally.pooled
	}
	own.number(int(p.table.Var(f)))
	for _, child := range []obdd.Ref{low, high} {
		if p.owner[f] == shared && child > obdd.True { // to the pool, its own nodes are as a shape's are to that
			own.number(2 * (*count - int(p.number[child]) + 1))
		} else {
			own.number(p.reference(child, *count))
		}
	}
	*count++
	p.number[f] = uint32(*count)
	p.tally.nodes++
}

// reference is 0 or 1 for a terminal, 2d for the node d places back from count, and 2k + 3 for node k of the pool.
func (p *packer) reference(f obdd.Ref, count int) int {
	switch {
	case f <= obdd.True:
		return int(f)
	case p.owner[f] == shared:
		return 2*int(p.number[f]-1) + 3
	}
	return 2 * (count - int(p.number[f]) + 1)
}
