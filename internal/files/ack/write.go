package ack

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Write writes a form whose labels are distinct. It codes the pages on all threads, and then tries whether a diagram is smaller.
func Write(ctx context.Context, w io.Writer, f *layers.Form) error {
	f, err := withShortPages(ctx, f)
	if err != nil {
		return err
	}
	e, beside := newEncoder(f), newEncoder(f) // the texts have one core, so they are made beside the rest
	var failures [2]error
	par.For(ctx, len(failures), 1, func(_, i, _ int) {
		if i == 0 {
			failures[i] = e.graph(ctx)
		} else {
			failures[i] = beside.texts()
		}
	})
	if err := cmp.Or(failures[:]...); err != nil {
		return err
	}
	e.labels, e.values, e.names, e.flags = beside.labels, beside.values, beside.names, e.flags|beside.flags
	return e.write(w)
}

// withShortPages returns f, unless it is from a file of version 1 with a page that is too long for version 2.
func withShortPages(ctx context.Context, f *layers.Form) (*layers.Form, error) {
	for page := range f.Pages.Count() {
		if first, end := f.Pages.Span(page); end-first > mostPageStates {
			g, badGraph := f.Graph(ctx)
			order, badOrder := f.Order(ctx)
			if err := cmp.Or(badGraph, badOrder); err != nil {
				return nil, err
			}
			return layers.Of(g, layers.Layout{Order: order, Blocks: f.Blocks}), nil
		}
	}
	return f, nil
}

// An encoder holds the sections of a file until the index, which comes first, can be made.
type encoder struct {
	form  *layers.Form
	flags int
	pages layers.Pages // of the file
	edges int64
	tally *tally // nil but in version 4

	labels, values, names, sources []byte
	relation                       [][]byte // an edge section for each page, or the diagram
	permutation                    [][]byte // the number sections and the finders
}

func newEncoder(f *layers.Form) *encoder {
	return &encoder{form: f, flags: bareI*int(is(f.BareI)) | permuted*int(is(f.Permuted))}
}

// parts returns the header, the index and the sections.
func (e *encoder) parts() [][]byte {
	sections := slices.Concat([][]byte{labelSection: e.labels, e.values, e.names, e.sources}, e.relation, e.permutation)
	index := index(e.form, e.flags, &e.pages, e.tally, sections)
	version := uint32(formVersion)
	if e.tally != nil {
		version = shapeVersion
	}
	return append([][]byte{header(version, index), index}, sections...)
}

// fileBytes returns the length of the file so far.
func (e *encoder) fileBytes() (bytes int64) {
	for _, part := range e.parts() {
		bytes += int64(len(part))
	}
	return bytes
}

func (e *encoder) write(w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	for _, part := range e.parts() {
		_, _ = out.Write(part) // a bufio.Writer keeps its first error for Flush
	}
	return out.Flush()
}

func header(version uint32, index []byte) []byte {
	h := binary.LittleEndian.AppendUint32([]byte(Magic), version)
	h = binary.LittleEndian.AppendUint32(h, uint32(len(index)))
	return binary.LittleEndian.AppendUint32(h, checksum(h, index))
}

// texts makes the sections of labels, values and names.
func (e *encoder) texts() error {
	var labels, values, names fields
	v, badValues := e.form.Store.Values()
	list, badNames := e.form.Store.Names()
	if err := cmp.Or(badValues, badNames); err != nil {
		return err
	}
	for _, text := range e.form.Labels {
		if err := lts.CheckLength("label", text); err != nil {
			return err
		}
	}
	labels.texts(e.form.Labels)
	if v != nil {
		values.values(v)
	}
	if list != nil {
		names.texts(list)
	}
	if max(len(labels), len(values), len(names)) >= mostInflated {
		return fail.Limit("an .ack file holds under %d bytes each of labels, values and names", mostInflated)
	}
	e.labels, e.values, e.names = deflate(labels), deflate(values), deflate(names)
	if len(labels) <= mostPredicted {
		predicted := encode(func(c *coder) { (&predictor{coder: c}).text(labels) })
		if len(predicted) < len(e.labels) {
			e.labels, e.flags = predicted, e.flags|predictedLabels
		}
	}
	return nil
}

// graph makes the other sections.
func (e *encoder) graph(ctx context.Context) error {
	f := e.form
	if pages := f.Pages.Count(); pages > fewPages {
		const samples = 4
		coding, _ := chooseCoding(pages, pages, samples, func(page int, rows *layers.Rows) pageShape {
			if f.Store.Rows(page, rows) != nil { // which codeEdges will report
				return pageShape{}
			}
			return shapeOf(f, page)
		})
		e.flags |= coding
	}
	if err := e.codeEdges(ctx); err != nil {
		return err
	}
	if err := e.tryDiagram(ctx); err != nil {
		return err
	}
	return e.permute(ctx)
}

// codeEdges makes an edge section for each page, and the sources.
func (e *encoder) codeEdges(ctx context.Context) error {
	f := e.form
	e.pages, e.relation = f.Pages, make([][]byte, f.Pages.Count())
	reached := make([][]uint32, f.Pages.Count())
	var edges atomic.Int64
	err := f.EachPage(ctx, "packing", func(page int) error {
		var rows layers.Rows
		if err := f.Store.Rows(page, &rows); err != nil {
			return err
		}
		edges.Add(int64(len(rows.Steps)))
		reached[page] = f.Pages.Reached(&rows)
		e.relation[page] = writePage(e.flags, shapeOf(f, page), &rows)
		return nil
	})
	e.edges = edges.Load()
	if err != nil || len(reached) < 2 {
		return err
	}
	sources := make([][]uint32, len(reached))
	for page, targets := range reached {
		for _, target := range targets {
			sources[target] = append(sources[target], uint32(page))
		}
	}
	e.sources = encode(func(c *coder) { c.sources(sources) })
	return nil
}

// tryDiagram replaces the coded edges by a diagram, if that is smaller.
//
// A node takes two bytes or more in a file, and 28 while it is built. So the attempt ends at a node for
// every two bytes of the coded edges or, where that would take much memory, for every eight.
func (e *encoder) tryDiagram(ctx context.Context) error {
	const fewNodes, mostNodes = 1 << 18, 1<<mostWidth - 2
	f, bytes := e.form, e.fileBytes()
	if !bearsOut(e.edges, f.States()) {
		return nil
	}
	job.Begin(ctx, "packing")
	nodes, err := interleave(ctx, f, e.edges, int(min(max(bytes/8, min(bytes/2, fewNodes)), mostNodes)))
	if err != nil || nodes == nil {
		return err
	}
	other := *e
	other.useDiagram(nodes)
	if other.fileBytes() < bytes {
		*e = other
	}
	return nil
}

// useDiagram also cuts the pages anew. They are of one size, to take no room, and that is a power of two, to suit the diagram.
func (e *encoder) useDiagram(section []byte) {
	states := int64(e.form.States())
	size := int64(1) << bits.Len64(uint64(states*layers.PageSize/(states+e.edges)/2))
	var firsts []layers.Place
	for first := int64(0); first < states; first += size {
		firsts = append(firsts, layers.Place(first))
	}
	e.pages = layers.NewPages(append(firsts, layers.Place(states)))
	e.relation, e.sources, e.flags = [][]byte{section}, nil, e.flags&^quickEdges|hasDiagram
}

// permute makes the number sections and the finders.
func (e *encoder) permute(ctx context.Context) error {
	f := e.form
	if !f.Permuted {
		return nil
	}
	order, err := f.Order(ctx)
	if err != nil {
		return err
	}
	p := newPlan(f.States(), e.pages.Count(), e.flags)
	e.permutation = make([][]byte, p.numbers+p.finders)
	pageOf := make([]uint32, f.States()) // by number
	par.For(ctx, p.numbers, 1, func(_, page, _ int) {
		first, end := e.pages.Span(page)
		e.permutation[page] = encodeList(order[first:end], f.States())
		for _, s := range order[first:end] {
			pageOf[s] = uint32(page)
		}
	})
	if p.finders > 0 {
		par.For(ctx, len(pageOf), finderSpan, func(_, lo, hi int) { e.permutation[p.numbers+lo/finderSpan] = encodeList(pageOf[lo:hi], p.pages) })
	}
	return nil
}

func encodeList(list []lts.State, bound int) []byte {
	return encode(func(c *coder) { c.list(len(list), int64(bound), list) })
}

// encode returns the section that write codes.
func encode(write func(*coder)) []byte {
	c := newWriter()
	write(c)
	return c.finish()
}
