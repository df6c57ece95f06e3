package plan

import (
	"context"
	"io"
	"math/big"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/ackermann"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// This file has the questions that take a system whole, or pass it on as it is.

// Keep lists the system. From then on the Input is that graph.
func (r *Run) Keep(ctx context.Context) (*lts.Graph, error) {
	g, err := r.whole(ctx)
	if err != nil {
		return nil, err
	}
	r.Graph, r.origin, r.byNames, r.listed = g.Graph, r.format, r.offer.ByNames, r.Report
	return g.Graph, nil
}

// Number returns the Ackermann number of the initial state.
func (r *Run) Number(ctx context.Context) (*big.Int, error) {
	g, err := r.whole(ctx)
	if err != nil {
		return nil, err
	}
	defer g.Release()
	number, err := ackermann.Number(ctx, g.Graph)
	return number, r.blame(err)
}

// Determinise returns the subset construction.
func (r *Run) Determinise(ctx context.Context) (*lts.Graph, error) {
	g, err := r.whole(ctx)
	if err != nil {
		return nil, err
	}
	defer g.Release()
	job.Begin(ctx, "determinising "+r.Report.Size)
	deterministic, err := relation.Determinise(ctx, g.Graph)
	if err != nil {
		return nil, r.blame(err)
	}
	deterministic.Types = g.Types
	return deterministic, nil
}

// AsNetwork returns the system as a network. One that is no network becomes its only component.
func (r *Run) AsNetwork(ctx context.Context) (*network.Network, error) {
	defer r.close()
	if err := r.open(ctx); err != nil {
		return nil, err
	}
	if r.offer.Has&codec.Network != 0 {
		return r.network, nil
	}
	r.question = Question{Need: Whole, Method: r.Method}
	h, err := r.travel(ctx, nil)
	if err != nil {
		return nil, err
	}
	defer h.graph.Release()
	return network.Of(ctx, h.graph.Graph, r.Name, r.ownFile())
}

// ownFile returns the file that a network can name to get just this system, or the empty string.
func (r *Run) ownFile() string {
	o := r.Read
	asItIs := r.rules == nil && r.Format == "" && o.Dialect == "" && o.Observe == nil && o.Initial == nil && o.LabelColumns == nil && o.Split == ""
	if asItIs && r.isFile() {
		return r.Path
	}
	return ""
}

// Write writes the whole system.
func (r *Run) Write(ctx context.Context, w io.Writer, target codec.Target, o codec.WriteOptions) error {
	defer r.close()
	r.question = Question{Need: Copy, Method: r.Method, Output: target.Format}
	o.Diagrams = o.Diagrams || r.Method == Layered
	if (o.Layers.Method != blocks.Auto || o.Diagrams) && target.Format.Keeps&codec.Layers != 0 && r.Method != Layered {
		r.question.Need = Whole // since blocks are made of listed states
	}
	h, err := r.follow(ctx, nil)
	if err != nil {
		return err
	}
	if h.model != nil {
		return target.WriteModel(ctx, w, h.model, o)
	}
	if h.diagrams != nil {
		defer h.diagrams.Release()
		return target.WriteDiagrams(ctx, w, h.diagrams, o)
	}
	defer h.graph.Release()
	return target.Write(ctx, w, h.graph.Graph, o)
}
