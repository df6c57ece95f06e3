package layout

import (
	"cmp"
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/form"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/par"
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

	// A stored permutation costs bytes, so another order has to beat the given one clearly.
	permutationPenalty = 1.05

	// A clustered order takes 8 bytes for each edge. Past this many, they are made one at a time.
	manyEdges = 1 << 25
)

// A trial is an order with a block size.
type trial struct {
	order []lts.State
	view  form.View
	size  uint32
	nodes float64
}

type searcher struct {
	ctx        context.Context
	groups     grouping
	renumber   bool
	estimators []form.Estimator // by worker
}

func search(ctx context.Context, g *lts.Graph, withinRanks, renumber bool, threads int) (form.Layout, error) {
	s := &searcher{ctx: ctx, renumber: renumber, estimators: make([]form.Estimator, par.Threads(threads))}
	s.groups.sizes = []uint32{uint32(g.States())}
	if withinRanks {
		s.groups = byRank(g, threads)
	}
	heats := s.orders(g)
	if err := ctx.Err(); err != nil {
		return form.Layout{}, err
	}
	s.rank(heats, heatSample)
	var final []trial
	for _, t := range heats[:min(finalists, len(heats))] {
		for t.size = 1; t.size <= finalSize; t.size *= 2 {
			final = append(final, t)
		}
	}
	s.rank(final, finalSample)
	best := final[0]
	for larger := best; larger.size == best.size && finalSize <= best.size && best.size < largestSize; {
		larger.size *= 2
		if s.estimate(&larger, finalSample, 0); larger.nodes < best.nodes {
			best = larger
		}
	}
	return form.Layout{Order: best.order, Blocks: s.groups.cut(best.size)}, nil
}

// orders returns a trial for each distinct order, the given one first.
func (s *searcher) orders(g *lts.Graph) []trial {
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
	workers := len(s.estimators)
	if g.Edges() > manyEdges {
		workers = 1
	}
	view, blocks := form.NewView(g), s.groups.cut(1)
	trials := make([]trial, len(makers))
	par.For(workers, len(makers), 1, func(_, i, _ int) {
		if s.ctx.Err() != nil {
			return
		}
		order := makers[i]()
		if s.renumber { // offsets wrap round, so turning the order to put state 0 first costs next to nothing
			at := slices.Index(order, 0)
			order = slices.Concat(order[at:], order[:at])
		}
		order = s.groups.sort(order)
		trials[i] = trial{order: order, size: heatSize, view: view.Arranged(form.Layout{Order: order, Blocks: blocks})}
	})
	var distinct []trial
	for _, t := range trials {
		if t.order != nil && !slices.ContainsFunc(distinct, func(u trial) bool { return slices.Equal(t.order, u.order) }) {
			distinct = append(distinct, t)
		}
	}
	return distinct
}

// rank sorts trials by their estimates, the fewest nodes first.
func (s *searcher) rank(trials []trial, sample int) {
	par.For(len(s.estimators), len(trials), 1, func(w, i, _ int) { s.estimate(&trials[i], sample, w) })
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.nodes, b.nodes) })
}

func (s *searcher) estimate(t *trial, sample, worker int) {
	t.nodes = s.estimators[worker].Nodes(t.view.Cut(s.groups.cut(t.size)), sample)
	if !s.renumber && !slices.IsSorted(t.order) {
		t.nodes *= permutationPenalty
	}
}
