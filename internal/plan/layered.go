package plan

import (
	"context"
	"errors"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/network/flat"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/encoding"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// This file takes the leg of the paper's own engine.

// layer returns a quotient by Algorithms 1 and 2 for a question that reduces, and a graph for one that copies.
// For any other it returns pages whose Store has the diagrams. The check of a network also gets its product, to name states by.
func (r *Run) layer(ctx context.Context, checks bool) (h holding, err error) {
	if need := r.question.Need; r.offer.Has&codec.Pages != 0 && (need == Sets || need == Numbers) {
		h.pages, err = r.pages()
	} else {
		h, err = r.listToLayer(ctx, checks)
	}
	if err != nil || r.Report.Used == Disk {
		return h, err
	}
	r.Report.Used = Layered
	if h.pages != nil {
		h.pages, err = h.pages.WithDiagrams(ctx)
	}
	return h, r.blame(err)
}

func (r *Run) listToLayer(ctx context.Context, checks bool) (holding, error) {
	leg := only(Flat)
	if r.offer.Sized {
		var err error
		if leg, err = r.reconsider(ctx, 0); err != nil {
			return holding{}, err
		}
	}
	var enough func(*flat.Product) (bool, error)
	if checks {
		enough = func(*flat.Product) (bool, error) { return false, nil }
	}
	h, err := r.obtain(ctx, leg, enough)
	switch {
	case err != nil || h.disk != nil || r.question.Need == Copy:
		return h, err
	case r.question.Need.reduces():
		return r.encode(ctx, h.graph)
	}
	g := h.graph.Graph
	if h.product != nil {
		g = r.soFar(h.product)
	}
	named := *g
	if named.Sparse == nil {
		named.Names = namesOf(&named)
	}
	f, err := blocks.Form(ctx, &named, blocks.Request{KeepOrder: true})
	return holding{pages: f, product: h.product}, err
}

// encode uses up g.
func (r *Run) encode(ctx context.Context, g lts.Held) (holding, error) {
	defer g.Release()
	r.warnIfNothingCanMerge(g.Graph)
	job.Begin(ctx, "encoding "+r.Report.Size)
	q, err := encoding.Strong(ctx, g.Graph)
	if err != nil {
		return holding{}, err
	}
	original := &lts.Graph{Start: make([]uint32, g.States()+1), Sparse: g.Sparse, Names: g.Names, FromOne: g.FromOne}
	minimal := r.question.Reduce.Relation.Within() == relation.Strong
	return holding{graph: q.Held, class: q.Class, original: original, condensed: true, minimal: minimal}, nil
}

// pastDamage does some work on the pages of f. Where one is damaged and the file has diagrams, it tries again on those,
// since they are read a block at a time, and a page has many blocks.
func (r *Run) pastDamage(f *layers.Form, work func() error) error {
	err := work()
	_, hasDiagrams := f.Store.(layers.Shapes)
	if !hasDiagrams || r.Method != Auto || r.Report.Used != Paged || !errors.Is(err, fault.ErrCorrupt) {
		return err
	}
	r.Report.Used = Layered
	if err := work(); err != nil {
		return err
	}
	r.warnf("%v; the answer does not depend on that part", r.blame(err))
	return nil
}
