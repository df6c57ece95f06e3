package bisim

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/rank"
)

// A result is a partition of all states, reachable or not, and the graph of its classes.
type result struct {
	lts.Partition
	Quotient *lts.Graph
}

func (r result) quotient() *lts.Quotient {
	return &lts.Quotient{Held: lts.Own(r.Quotient), Class: r.Class}
}

// Strong returns the maximum bisimulation, in O(m log n) time.
//
// It refines by hashes, which can only err by leaving states together, and then checks by plain
// comparison that the partition is a bisimulation. If a collision has spoilt it, it starts again without hashes.
func Strong(ctx context.Context, g lts.Held) (*lts.Quotient, error) {
	defer g.Release()
	r, err := strong(ctx, g.Graph, defaultTuning())
	return r.quotient(), err
}

func strong(ctx context.Context, g *lts.Graph, t tuning) (result, error) {
	e := newEngine(ctx, g, t)
	r, err := e.byRank(ctx, hashedSigner{e})
	if err != nil || r.isBisimulation(ctx, g) {
		return r, err
	}
	lts.Own(r.Quotient).Release()
	e = newEngine(ctx, g, t)
	return e.byRank(ctx, newExactSigner(e))
}

// byRank is Algorithms 1 and 2 of Piazza and Policriti, "Ackermann Encoding, Bisimulations, and OBDDs".
// Bisimilar states have one rank, and no edge leads to a higher one, so each layer is final once refined.
// The first round in a layer sees only the classes of lower ranks,
// and gives Cod_i or its first approximation Cod'_i. Where the layer has edges inside it,
// the further rounds solve Sys_i.
//
// Where most states reach a cycle, ranks cut off too little to repay finding them, and all states are one layer.
func (e *engine) byRank(ctx context.Context, s signer) (result, error) {
	if err := e.refineLayers(ctx, s); err != nil {
		return result{}, err
	}
	p := e.g.Partition(e.finish())
	return result{p, e.g.Image(ctx, p.First, p.Class)}, nil
}

func (e *engine) refineLayers(ctx context.Context, s signer) error {
	if !rank.HasDeadlock(e.g) || !e.alwaysRank && rank.MostlyCyclic(e.g) {
		return e.refine(ctx, nil, s, math.MaxInt)
	}
	layers := rank.Ascending(ctx, e.g)
	if layers == nil {
		e.needPredecessors(ctx)
		layers = rank.Stratify(e.g, e.into.reverse)
	}
	defer layers.Release()
	for layer := range layers.All() {
		rounds := math.MaxInt
		if layer.WellFounded {
			rounds = 1
		}
		if err := e.refine(ctx, layer.States, s, rounds); err != nil {
			return err
		}
	}
	return nil
}

// isBisimulation reports whether every state has exactly the steps of its class.
// Values need no check, since they are never hashed.
func (r result) isBisimulation(ctx context.Context, g *lts.Graph) bool {
	const grain = 1 << 12 // states; enough to repay the handing out
	var wrong atomic.Bool
	par.For(ctx, g.States(), grain, func(_, lo, hi int) {
		var steps []lts.Step
		for s := lts.State(lo); s < lts.State(hi); s++ {
			class := r.Class[s]
			if first := r.First[class]; first == s || r.sameEdges(g, s, first) {
				continue
			}
			steps = lts.SortSteps(g.AppendSteps(steps[:0], s, r.Class))
			if !hasRow(r.Quotient, class, steps) {
				wrong.Store(true)
			}
		}
	})
	return !wrong.Load()
}

// sameEdges reports whether two states make the same steps in the same order. Those
// that one generator wrote usually do, if they are bisimilar, and then nothing need be sorted.
func (r result) sameEdges(g *lts.Graph, s, t lts.State) bool {
	these, those, class := g.Successors(s), g.Successors(t), r.Class
	if len(these) != len(those) {
		return false
	}
	for i, u := range these {
		if class[u] != class[those[i]] {
			return false
		}
	}
	return g.Label.Equal(g.Start[s], g.Start[t], len(these))
}

func hasRow(q *lts.Graph, s lts.State, steps []lts.Step) bool {
	if len(steps) != q.Degree(s) {
		return false
	}
	for i, t := range q.Successors(s) {
		if steps[i] != lts.MakeStep(q.Label.At(q.Start[s]+uint32(i)), t) {
			return false
		}
	}
	return true
}

// Bounded returns bisimilarity up to depth steps. Depth 0 looks at state values alone.
// It does not go by rank, since that depends on paths of any length.
func Bounded(ctx context.Context, g *lts.Graph, depth int) (lts.Partition, error) {
	return bounded(ctx, g, depth, defaultTuning())
}

func bounded(ctx context.Context, g *lts.Graph, depth int, t tuning) (lts.Partition, error) {
	e := newEngine(ctx, g, t)
	e.synchronous = true
	if err := e.refine(ctx, nil, newExactSigner(e), depth); err != nil {
		return lts.Partition{}, err
	}
	return g.Partition(e.finish()), nil
}
