package ack

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Arrange returns g in layered form, to be stored. The states keep their numbers, so any other order of them takes a
// permutation. Where the blocks are left to the search, it may choose such an order only if that halves the file,
// since a permutation also costs every query some time.
func Arrange(ctx context.Context, g *lts.Graph, choice blocks.Choice) (*layers.Form, error) {
	if choice.Method != blocks.Auto || choice.WithinRanks || g.Sparse != nil {
		return choice.Form(ctx, g)
	}
	const worthwhile = 0.5
	kept, err := blocks.Form(ctx, g, blocks.Request{KeepOrder: true, Unstored: choice.Unstored})
	if err != nil {
		return nil, err
	}
	view := layers.NewView(g).Arranged(layers.Layout{Blocks: kept.Blocks})
	bytes := Estimate(&view)
	permutation := float64(g.States()) * float64(obdd.Width(g.States())) / 8 // unless it has a pattern
	if worthwhile*bytes <= permutation {
		return kept, ctx.Err()
	}
	moved, err := blocks.Form(ctx, g, blocks.Request{Bytes: Estimate, Unstored: choice.Unstored})
	if err != nil {
		return nil, err
	}
	order, err := moved.Order(ctx)
	if err != nil {
		return nil, err
	}
	view = view.Arranged(layers.Layout{Order: order, Blocks: moved.Blocks})
	movedBytes := Estimate(&view) + permutation
	if worthwhile*bytes <= movedBytes {
		return kept, nil
	}
	trial := newEncoder(kept) // whose diagram may be smaller than either
	err = trial.graph(ctx)
	if err != nil || worthwhile*float64(trial.fileBytes()) <= movedBytes {
		return kept, err
	}
	return moved, nil
}

// Estimate returns about how many bytes the coded edges of a graph take. It codes a small part of them, so that
// six estimates cost less than the file. The coder learns as it goes, so a run has at least some thousand edges.
func Estimate(v *layers.View) float64 {
	const samples, share, shortest = 3, 64, 1 << 10
	states, edges, labels := v.Size()
	size := int64(states) + int64(edges)
	runs := 1 + size/min(max(size/share, shortest), layers.PageSize/4)
	_, bytes := chooseCoding(int(1+size/layers.PageSize), int(runs), samples, func(run int, rows *layers.Rows) pageShape {
		first, end := int64(run)*int64(states)/runs, int64(run+1)*int64(states)/runs
		v.Rows(layers.Place(first), layers.Place(end), rows)
		return pageShape{layers.Place(first), layers.Place(end), uint32(states), uint32(labels)}
	})
	return bytes
}
