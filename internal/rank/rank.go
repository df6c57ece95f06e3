// Package rank computes the rank of Definitions 10 and 17, and the well-founded part of Definition 16.
//
// It needs no strongly connected components. Peeling off leaves again and again yields the
// well-founded states, rank by rank. Any other state has rank 1 + the highest rank among the
// well-founded states that it reaches, or -1 if it reaches none, so one backward sweep from the
// highest rank down finds the rest. Both take O(n + m). Labels and values play no part.
package rank

import (
	"iter"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/mem"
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
	order []lts.State
	// Well-founded rank i is order[founded[i]:founded[i+1]]. The states that reach it and
	// nothing higher, and have rank i+1, are order[cyclic[i]:cyclic[i+1]].
	// Rank -1 lies between the two runs.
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

// Stratify sorts the states of g into layers.
func Stratify(g *lts.Graph, reverse *lts.Reverse) *Layers {
	l := &Layers{order: mem.Make[lts.State](g.States())}
	// A state is placed in the order when its entry falls to zero.
	unpeeled := mem.Make[uint32](g.States())
	defer mem.Release(unpeeled)
	for s := range unpeeled {
		unpeeled[s] = uint32(g.Degree(lts.State(s)))
	}
	l.peel(reverse, unpeeled)
	l.sweep(reverse, unpeeled)
	rest := l.order[:l.founded[len(l.founded)-1]]
	for s, count := range unpeeled {
		if count > 0 {
			rest = append(rest, lts.State(s))
		}
	}
	return l
}

// peel places the well-founded states at the front of the order. Each joins the queue when
// its last successor, which is one of the highest rank, leaves it.
func (l *Layers) peel(reverse *lts.Reverse, unpeeled []uint32) {
	queue := l.order[:0]
	for s, count := range unpeeled {
		if count == 0 {
			queue = append(queue, lts.State(s))
		}
	}
	l.founded = mem.Make[uint32](len(l.order) + 1)[:1]
	for done := 0; done < len(queue); {
		peeled := queue[done:]
		done = len(queue)
		l.founded = append(l.founded, uint32(done))
		for _, t := range peeled {
			for _, s := range reverse.Predecessors(t) {
				if unpeeled[s]--; unpeeled[s] == 0 {
					queue = append(queue, s)
				}
			}
		}
	}
}

// sweep places the other states of rank above -1, from the back of the order towards the front.
func (l *Layers) sweep(reverse *lts.Reverse, unpeeled []uint32) {
	front := uint32(len(l.order))
	if l.founded[len(l.founded)-1] == front {
		return
	}
	place := func(t lts.State) {
		for _, s := range reverse.Predecessors(t) {
			if unpeeled[s] > 0 {
				unpeeled[s] = 0
				front--
				l.order[front] = s
			}
		}
	}
	l.cyclic = make([]uint32, len(l.founded))
	for i := len(l.founded) - 1; i > 0; i-- {
		l.cyclic[i] = front
		for _, t := range l.order[l.founded[i-1]:l.founded[i]] {
			place(t)
		}
		for next := l.cyclic[i]; next > front; next-- {
			place(l.order[next-1])
		}
	}
	l.cyclic[0] = front
}

// All yields the layers that have states, from the lowest rank up.
func (l *Layers) All() iter.Seq[Layer] {
	return func(yield func(Layer) bool) {
		emit := func(rank int, wellFounded bool, lo, hi uint32) bool {
			return lo == hi || yield(Layer{int32(rank), wellFounded, l.order[lo:hi]})
		}
		top := len(l.founded) - 1
		if l.cyclic != nil && !emit(-1, false, l.founded[top], l.cyclic[0]) {
			return
		}
		for i := range top {
			if !emit(i, true, l.founded[i], l.founded[i+1]) ||
				l.cyclic != nil && !emit(i+1, false, l.cyclic[i], l.cyclic[i+1]) {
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
func Of(g *lts.Graph, threads int) []int32 {
	ranks := mem.Filled[int32](g.States(), -1)
	if !HasDeadlock(g) {
		return ranks
	}
	reverse := g.Reverse(threads)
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
func Pairs(quotient *lts.Graph, threads int) []Pair {
	pairs := make([]Pair, quotient.States())
	taken := make([]uint32, quotient.States()+1) // by rank+1
	for s, rank := range Of(quotient, threads) {
		pairs[s] = Pair{rank, taken[rank+1]}
		taken[rank+1]++
	}
	return pairs
}
