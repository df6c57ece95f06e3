package blocks

import (
	"cmp"
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// The search holds heats, in which each order of the states is tried on a small sample, and
// a final, in which the best orders are tried with every block size on a larger one.
// Apart from making the orders, its cost does not grow with the graph.
const (
	heatSample  = 1 << 13 // states and edges
	finalSample = 1 << 15
	finalists   = 2

	heatSize    = 2 // states in a block
	finalSize   = 8 // the final tries each power of two up to this, and the winner goes on while it gains
	largestSize = 1 << 10

	// A file's index lists every change of block size, and all of it is read on opening.
	// Only a graph of up to this many states gets blocks of many sizes.
	mostUneven = 1 << 18

	// A stored permutation costs bytes, so another order has to beat the given one clearly.
	permutationPenalty = 1.05

	// A clustered order takes 8 bytes for each edge. Past this many, they are made one at a time.
	manyEdges = 1 << 25
)

// A trial is an order, and a way to cut it.
type trial struct {
	order  []lts.State
	view   layers.View
	size   uint32 // the most states in a block
	uneven bool   // a block also ends where the next state has no edge to or from it

	bytes  float64
	blocks layers.Blocks
	cost   float64 // nodes times bytes
}

type searcher struct {
	Request
	ctx        context.Context
	g          *lts.Graph
	groups     grouping
	renumber   bool
	estimators []layers.Estimator // by worker
}

// search returns the layout with the least estimated cost. It is a heuristic: any layout gives a correct form.
func search(ctx context.Context, g *lts.Graph, r Request, renumber bool) (layers.Layout, error) {
	s := &searcher{ctx: ctx, g: g, renumber: renumber, Request: r, estimators: make([]layers.Estimator, job.Threads(ctx))}
	s.groups.sizes = []uint32{uint32(g.States())}
	if r.Unstored && r.KeepOrder {
		return layers.Layout{Blocks: s.groups.cut(finalSize)}, nil
	}
	if r.WithinRanks && !r.Unstored {
		s.groups = byRank(ctx, g)
	}
	heats := s.orders()
	if err := ctx.Err(); err != nil {
		return layers.Layout{}, err
	}
	if r.Unstored {
		best := slices.MinFunc(heats, func(a, b trial) int { return cmp.Compare(a.bytes, b.bytes) })
		return layers.Layout{Order: best.order, Blocks: s.groups.cut(finalSize)}, nil
	}
	s.sortByCost(heats, heatSample)
	final := s.cuts(heats[:min(finalists, len(heats))])
	s.sortByCost(final, finalSample)
	best := s.enlarge(final[0])
	return layers.Layout{Order: best.order, Blocks: best.blocks}, nil
}

// cuts returns a trial for each way to cut each order.
func (s *searcher) cuts(orders []trial) (trials []trial) {
	for _, t := range orders {
		for t.size = 1; t.size <= finalSize; t.size *= 2 {
			trials = append(trials, t)
		}
		if s.g.States() <= mostUneven && !s.KeepOrder {
			t.size = finalSize
			t.uneven = true
			trials = append(trials, t)
		}
	}
	return trials
}

// enlarge doubles the size of the largest blocks tried, for as long as that gains.
func (s *searcher) enlarge(best trial) trial {
	for larger := best; larger.size == best.size && finalSize <= best.size && best.size < largestSize; {
		larger.size *= 2
		s.estimate(&larger, finalSample, 0)
		if larger.cost < best.cost {
			best = larger
		}
	}
	return best
}

// orders returns a trial for each distinct order, the given one first.
func (s *searcher) orders() []trial {
	g := s.g
	uses := labelUses(g)
	late, common, rare := priorities(g, uses)
	makers := []func() []lts.State{
		func() []lts.State { return lts.Identity(g.States()) },
		func() []lts.State { return clustered(g, common, uses) },
		func() []lts.State { return clustered(g, rare, uses) },
		func() []lts.State { return clustered(g, late, uses) },
		func() []lts.State { return depthFirst(g, late) },
		func() []lts.State { return breadthFirst(g, late) },
	}
	if s.KeepOrder {
		makers = makers[:1]
	}
	workers := len(s.estimators)
	if g.Edges() > manyEdges {
		workers = 1
	}
	view := layers.NewView(g)
	blocks := s.groups.cut(1)
	trials := make([]trial, len(makers))
	par.For(job.WithThreads(s.ctx, workers), len(makers), 1, func(_, i, _ int) {
		if s.ctx.Err() != nil {
			return
		}
		order := makers[i]()
		if s.renumber { // offsets wrap round, so turning the order to put state 0 first costs next to nothing
			at := slices.Index(order, 0)
			order = slices.Concat(order[at:], order[:at])
		}
		t := trial{order: s.groups.sort(s.ctx, order), size: heatSize, bytes: 1}
		trials[i] = t
	})
	var distinct []trial
	for _, t := range trials {
		if t.order != nil && !slices.ContainsFunc(distinct, func(u trial) bool { return slices.Equal(t.order, u.order) }) {
			distinct = append(distinct, t)
		}
	}
	par.For(job.WithThreads(s.ctx, workers), len(distinct), 1, func(_, i, _ int) {
		t := &distinct[i]
		t.view = view.Arranged(layers.Layout{Order: t.order, Blocks: blocks})
		if s.Bytes != nil && len(distinct) > 1 {
			t.bytes = s.Bytes(&t.view)
		}
	})
	return distinct
}

// sortByCost sorts trials by their estimates, the least first.
func (s *searcher) sortByCost(trials []trial, sample int) {
	par.For(s.ctx, len(trials), 1, func(w, i, _ int) { s.estimate(&trials[i], sample, w) })
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.cost, b.cost) })
}

func (s *searcher) estimate(t *trial, sample, worker int) {
	if t.uneven {
		t.blocks = s.cutConnected(t.order, t.size)
	} else {
		t.blocks = s.groups.cut(t.size)
	}
	t.cost = t.bytes * s.estimators[worker].Nodes(t.view.Cut(t.blocks), sample)
	if !s.renumber && !slices.IsSorted(t.order) {
		t.cost *= permutationPenalty
	}
}

// cutConnected makes each block a connected piece. A pattern that recurs then starts a block each time,
// and has the same shape, where blocks of one size would drift through it.
func (s *searcher) cutConnected(order []lts.State, size uint32) (blocks layers.Blocks) {
	places := (&layers.Layout{Order: order, Blocks: s.groups.cut(limit.States)}).Places()
	joins := make([]layers.Place, len(order)) // by place: one more than the last earlier place that it shares an edge with
	for state, p := range places {
		for _, t := range s.g.Successors(lts.State(state)) {
			if earlier, later := min(p, places[t]), max(p, places[t]); earlier < later {
				joins[later] = max(joins[later], earlier+1)
			}
		}
	}
	var first, end layers.Place
	for _, states := range s.groups.sizes {
		end += states
		for p := first + 1; p <= end; p++ {
			if p == end || p-first == size || joins[p] <= first {
				blocks.Append(p-first, 1)
				first = p
			}
		}
	}
	return blocks
}
