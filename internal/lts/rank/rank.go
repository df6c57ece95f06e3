// Package rank computes the rank of Definitions 10 and 17, and the well-founded part of Definition 16,
// in Piazza and Policriti's paper. A well-founded state reaches no cycle, and its rank is the length of its longest path.
//
// It needs no strongly connected components. Peeling off leaves again and again yields the
// well-founded states, rank by rank. Any other state has rank 1 + the highest rank among the
// well-founded states that it reaches, or -1 if it reaches none, so one backward sweep from the
// highest rank down finds the rest. Both take O(n + m). Labels and values play no part.
package rank

import (
	"context"
	"iter"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Layer is the states of one rank that are well-founded, or those that are not.
// No state of one kind is bisimilar to one of the other.
type Layer struct {
	Rank        int32
	WellFounded bool // if so, every edge leads to a lower rank
	States      []lts.State
}

// Layers is a graph's states sorted into layers.
type Layers struct {
	// Well-founded rank i is order[founded[i]:founded[i+1]]. The other states follow, highest
	// rank first: those of rank i+1 are order[cyclic[i+1]:cyclic[i]], and rank -1 comes last.
	order           []lts.State
	founded, cyclic []uint32
}

// HasDeadlock reports whether some state has no successor. If none has, all have rank -1.
func HasDeadlock(g *lts.Graph) bool {
	for s, end := range g.Start[1:] {
		if end == g.Start[s] {
			return true
		}
	}
	return false
}

// MostlyCyclic guesses, from a few walks, whether most states reach a cycle.
// An eighth of them is taken as proof, since a walk that could find one often ends in a deadlock first.
func MostlyCyclic(g *lts.Graph) bool {
	const walks = 32
	cyclic := 0
	for i := range uint64(walks) {
		// Together the walks take at most a step for each state, and a few more in a small graph.
		if g.States() > 0 && meetsItself(g, lts.State(i*uint64(g.States())/walks), g.States()/walks+walks) {
			cyclic++
		}
	}
	return 8*cyclic >= walks
}

// meetsItself reports whether a walk from s finds a cycle within so many steps. It leaves each state by
// a fixed edge, and so can use Brent's test ("An improved Monte Carlo factorization algorithm").
func meetsItself(g *lts.Graph, s lts.State, steps int) bool {
	mark := s
	for i := 1; i <= steps && g.Degree(s) > 0; i++ {
		choice, _ := bits.Mul32(s*0x9e3779b1, uint32(g.Degree(s))) // the factor scrambles the state's number
		s = g.Successors(s)[choice]
		if s == mark {
			return true
		}
		if i&(i-1) == 0 { // a power of two
			mark = s
		}
	}
	return false
}

// Ascending is Stratify for a graph whose every edge leads to a higher state, as in a game that was
// explored move by move. It needs no predecessors. For any other graph it returns nil.
func Ascending(ctx context.Context, g *lts.Graph) *Layers {
	for s := range lts.State(g.States()) {
		for _, t := range g.Successors(s) {
			if t <= s {
				return nil
			}
		}
	}
	ranks, highest := mem.Make[uint32](g.States()), uint32(0)
	defer mem.Release(ranks)
	for s := g.States() - 1; s >= 0; s-- {
		rank := uint32(0)
		for _, t := range g.Successors(lts.State(s)) {
			rank = max(rank, ranks[t]+1)
		}
		ranks[s], highest = rank, max(highest, rank)
	}
	founded, order := lts.GroupByKey(ctx, ranks, int(highest)+1)
	return &Layers{order: order, founded: founded}
}

// Stratify sorts the states of g into layers.
func Stratify(g *lts.Graph, reverse *lts.Reverse) *Layers {
	l := &Layers{order: mem.Make[lts.State](g.States())[:0]}
	l.peel(g, reverse)
	if len(l.order) < g.States() {
		l.sweep(g.States(), reverse)
	}
	return l
}

// peel places the well-founded states. Each is placed when its last successor,
// which is one of the highest rank, is peeled off.
func (l *Layers) peel(g *lts.Graph, reverse *lts.Reverse) {
	for s := range lts.State(g.States()) {
		if g.Degree(s) == 0 {
			l.order = append(l.order, s)
		}
	}
	peeled := mem.Make[uint32](g.States()) // by state: how many of its edges
	defer mem.Release(peeled)
	l.founded = []uint32{0}
	for done := 0; done < len(l.order); {
		leaves := l.order[done:]
		done = len(l.order)
		l.founded = append(mem.Grow(l.founded, 1), uint32(done))
		for _, t := range leaves {
			for _, s := range reverse.Predecessors(t) {
				peeled[s]++
				if int(peeled[s]) == g.Degree(s) {
					l.order = append(l.order, s)
				}
			}
		}
	}
}

// sweep places the other states.
func (l *Layers) sweep(n int, reverse *lts.Reverse) {
	placed := bitset.New(n)
	for _, s := range l.order {
		placed.Add(s)
	}
	top := len(l.founded) - 1
	l.cyclic = mem.Make[uint32](top + 1)
	l.cyclic[top] = uint32(len(l.order))
	for i := top - 1; i >= 0; i-- {
		for frontier := l.order[l.founded[i]:l.founded[i+1]]; len(frontier) > 0; {
			frontier = l.placePredecessors(frontier, reverse, placed)
		}
		l.cyclic[i] = uint32(len(l.order))
	}
	for s := range lts.State(n) {
		if !placed.Has(s) {
			l.order = append(l.order, s)
		}
	}
}

// placePredecessors places the predecessors of targets that have no place yet, and returns them.
func (l *Layers) placePredecessors(targets []lts.State, reverse *lts.Reverse, placed bitset.Set) []lts.State {
	order, first := l.order, len(l.order)
	for _, t := range targets {
		for _, s := range reverse.Predecessors(t) {
			if !placed.Has(s) {
				placed.Add(s)
				order = append(order, s)
			}
		}
	}
	l.order = order
	return order[first:]
}

// All yields the layers that have states, from the lowest rank up.
func (l *Layers) All() iter.Seq[Layer] {
	return func(yield func(Layer) bool) {
		emit := func(rank int, wellFounded bool, lo, hi uint32) bool {
			return lo == hi || yield(Layer{int32(rank), wellFounded, l.order[lo:hi]})
		}
		if l.cyclic != nil && !emit(-1, false, l.cyclic[0], uint32(len(l.order))) {
			return
		}
		for i := range len(l.founded) - 1 {
			if !emit(i, true, l.founded[i], l.founded[i+1]) ||
				l.cyclic != nil && !emit(i+1, false, l.cyclic[i+1], l.cyclic[i]) {
				return
			}
		}
	}
}

// Release gives back the memory of l, which must not be used afterwards.
func (l *Layers) Release() {
	mem.Release(l.order)
	mem.Release(l.founded)
}

// Of returns the rank of each state.
func Of(ctx context.Context, g *lts.Graph) []int32 {
	ranks := mem.Filled[int32](g.States(), -1)
	if !HasDeadlock(g) {
		return ranks
	}
	reverse := g.Reverse(ctx)
	defer reverse.Release()
	layers := Stratify(g, reverse)
	defer layers.Release()
	for layer := range layers.All() {
		for _, s := range layer.States {
			ranks[s] = layer.Rank
		}
	}
	return ranks
}

// A Pair is the paper's encoding pair ⟨rank, A⟩.
type Pair struct {
	Rank int32
	A    uint32
}

// Pairs returns the encoding pair of each state of a quotient. Cod_i lists the classes of rank i by number.
func Pairs(ctx context.Context, quotient *lts.Graph) []Pair {
	pairs := make([]Pair, quotient.States())
	taken := make([]uint32, quotient.States()+1) // by rank+1
	for s, rank := range Of(ctx, quotient) {
		pairs[s] = Pair{rank, taken[rank+1]}
		taken[rank+1]++
	}
	return pairs
}
