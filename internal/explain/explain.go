// Package explain makes the paper's method visible on a small graph, in the form of its
// Example 14: as text, as JSON, as a picture, and as the system Sys_i for an SMT solver.
//
// The classes come from the engine, so what is shown is what reduce does. The lists and
// functions of Definition 12 and Section 8 are then built from the quotient, rank by rank.
package explain

import (
	"cmp"
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/rank"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// The limits are far past what a person reads. They are set by Sys_i, which compares
// every edge of a rank with every state of it.
const (
	MaxStates      = 1000
	MaxTransitions = 10_000
)

// An Explanation is the encoding of every state of a graph, reachable or not.
type Explanation struct {
	notation
	class []uint32    // by state
	pairs []rank.Pair // by state
	ranks []layer     // ascending

	code []lts.Label // by label of g
}

// A layer is one rank.
type layer struct {
	rank   int32
	states []lts.State
	first  *stage // the primed approximation; nil unless an edge stays inside the rank
	final  stage
}

// A stage is D_i and Cod_i, or D'_i and Cod'_i.
type stage struct {
	d         []rank.Pair
	positions obdd.Field
	cod       []entry
}

// An entry of Cod_i is a successor function and a value vector, and the states that have both.
type entry struct {
	function obdd.Ref
	states   []lts.State
}

// Of encodes g.
func Of(ctx context.Context, g *lts.Graph) (*Explanation, error) {
	if err := checkSize(g); err != nil {
		return nil, err
	}
	q, err := relation.Reduce(ctx, lts.Borrow(g), relation.Options{KeepUnreachable: true})
	if err != nil {
		return nil, err
	}
	x := &Explanation{notation: notation{g: g, table: obdd.New()}, class: q.Class}
	x.labels, x.code = classical.LabelCodes(g)
	x.labelField = obdd.Field{Width: obdd.Width(len(x.labels))}
	pairs := rank.Pairs(ctx, q.Graph)
	for _, class := range q.Class {
		x.pairs = append(x.pairs, pairs[class])
	}
	for _, states := range x.statesByRank() {
		x.ranks = append(x.ranks, x.encodeRank(states))
	}
	return x, nil
}

// statesByRank leaves out the ranks that have no states. The lowest is -1, hence the offset.
func (x *Explanation) statesByRank() [][]lts.State {
	ranks := make([][]lts.State, len(x.pairs)+1)
	for s, pair := range x.pairs {
		ranks[pair.Rank+1] = append(ranks[pair.Rank+1], lts.State(s))
	}
	return slices.DeleteFunc(ranks, func(states []lts.State) bool { return states == nil })
}

func comparePairs(p, q rank.Pair) int {
	return cmp.Or(cmp.Compare(p.Rank, q.Rank), cmp.Compare(p.A, q.A))
}

func sortedSet(pairs []rank.Pair) []rank.Pair {
	slices.SortFunc(pairs, comparePairs)
	return slices.Compact(pairs)
}

// encodeRank follows Definition 12, or Section 8 if an edge stays inside the rank. There every
// state of the rank has the position d = |D'| + A, whether or not the rank reaches it.
func (x *Explanation) encodeRank(states []lts.State) layer {
	l := layer{rank: x.pairs[states[0]].Rank, states: states}
	var lower, own []rank.Pair
	cyclic := false
	for _, s := range states {
		own = append(own, x.pairs[s])
		for _, t := range x.g.Successors(s) {
			if x.pairs[t].Rank < l.rank {
				lower = append(lower, x.pairs[t])
			} else {
				cyclic = true
			}
		}
	}
	l.final = x.encodeOver(sortedSet(lower), states)
	if cyclic {
		l.first = new(l.final)
		l.final = x.encodeOver(slices.Concat(l.first.d, sortedSet(own)), states)
	}
	return l
}

// encodeOver collects the successor functions of some states, with only the edges into d.
// They are met in the order of A, so that over the whole of D_i an entry's index is its A.
func (x *Explanation) encodeOver(d []rank.Pair, states []lts.State) stage {
	st := stage{d: d, positions: x.labelField.Above(max(1, obdd.Width(len(d))))}
	byA := slices.SortedStableFunc(slices.Values(states), func(s, t lts.State) int { return comparePairs(x.pairs[s], x.pairs[t]) })
	for _, s := range byA {
		f := x.function(s, &st)
		k := slices.IndexFunc(st.cod, func(e entry) bool { return e.function == f && x.g.Value(e.states[0]) == x.g.Value(s) })
		if k < 0 {
			k = len(st.cod)
			st.cod = append(st.cod, entry{function: f})
		}
		st.cod[k].states = append(st.cod[k].states, s)
	}
	for _, e := range st.cod {
		slices.Sort(e.states)
	}
	return st
}

// steps returns the label code and the position of each edge of s into d, sorted and without repeats.
func (x *Explanation) steps(s lts.State, d []rank.Pair) []lts.Step {
	var steps []lts.Step
	for e := x.g.Start[s]; e < x.g.Start[s+1]; e++ {
		if position, found := slices.BinarySearchFunc(d, x.pairs[x.g.Target[e]], comparePairs); found {
			steps = append(steps, lts.MakeStep(x.code[x.g.Label.At(e)], uint32(position)))
		}
	}
	return lts.SortSteps(steps)
}

func (x *Explanation) function(s lts.State, st *stage) obdd.Ref {
	var points []uint64
	for _, step := range x.steps(s, st.d) {
		points = append(points, uint64(step.Target())<<x.labelField.Width|uint64(step.Label()))
	}
	slices.Sort(points)
	return x.table.Set(obdd.Field{Width: int(st.positions.Top())}, points...)
}

// functions returns the final successor function of every class.
func (x *Explanation) functions() []obdd.Ref {
	var roots []obdd.Ref
	for _, l := range x.ranks {
		for _, e := range l.final.cod {
			roots = append(roots, e.function)
		}
	}
	return roots
}

func checkSize(g *lts.Graph) error {
	if g.Declared() > MaxStates || g.Edges() > MaxTransitions {
		return fail.Limit("the graph has %d states and %d transitions, and at most %d and %d can be explained: "+
			"reduce it first, or take a part of it", g.Declared(), g.Edges(), MaxStates, MaxTransitions)
	}
	return nil
}
