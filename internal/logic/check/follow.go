package check

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Follow answers a query on a graph in memory, along the edges with some labels.
func Follow(ctx context.Context, g *lts.Graph, q layers.Query, from []lts.State, labels *formula.Labels) (bitset.Set, error) {
	x := newExplicit(ctx, g)
	defer x.release()
	set := x.collect(slices.Values(from))
	switch {
	case set == nil: // which is the empty set, and leads nowhere
	case q == layers.Image:
		set = x.Step(set, labels, forward)
	case q == layers.Preimage: // one pass over the edges is less than turning them round
		set = x.Entering(x.All(), labels, set)
	case q == layers.Reach:
		set = x.Closure(set, labels, forward)
	case q == layers.Coreach && labels.Except && labels.Listed == nil: // so the labels need not be turned round
		back := g.Reverse(ctx)
		defer back.Release()
		return (&lts.Graph{Start: back.Start, Target: back.Source}).Reachable(from...), ctx.Err()
	case q == layers.Coreach:
		set = x.Closure(set, labels, backward)
	}
	found := bitset.New(g.States())
	for s := range set.all {
		found.Add(s)
	}
	return found, ctx.Err()
}
