// Package encoding is Algorithms 1 and 2 as the paper has them: strong bisimulation, rank by rank, by comparing OBDDs.
//
// For each rank i it lists the classes of lower ranks that B_i reaches, D′_i, and builds ≻′_i(a) for each state: the OBDD of
// its positions in that list. If no edge stays inside the rank, equal OBDDs are the classes, which is Algorithm 1. If some
// do, each class of the rank gets a position d too, and Sys_i asks that states have one d exactly when their OBDDs are
// equal. Its least solution is found by refinement, as Theorem 22 suggests. Then the rank's part of the quotient is in
// layered form: D_i, and one OBDD for each class. Its edges are read off those, and the nodes can go.
//
// Package bisim gets the same classes faster, with no OBDD. Here a state whose successor moves is built again
// whole, so one with very many edges can make the time quadratic, which is the paper's own bound.
package encoding

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/rank"
	"github.com/ackbisim/ackbisim/internal/partition"
)

// An encoder goes through the ranks of a graph.
type encoder struct {
	ctx   context.Context
	g     *lts.Graph
	ranks []int32
	into  *lts.Reverse // nil until a rank has an edge inside it
	table *obdd.Table
	label obdd.Field

	class    []uint32    // by state of a finished rank: ⟨rank, A⟩ as one number. By state of this rank: its index in B_i.
	position []uint32    // by class: its position in D′_i, if it is in that
	rows     layers.Rows // by class: its edges, to classes
	points   []uint64
	tidyAt   int

	// Of the rank at hand.
	rank       int32
	states     []lts.State // B_i
	dictionary []uint32    // D′_i, as classes
	lower      []obdd.Ref  // by index in B_i: ≻′_i(a)
	successors []obdd.Ref  // likewise: ≻_i(a), under the d's of the round that last built it
}

// Strong returns the quotient of g by strong bisimilarity, with the numbers that package bisim would give.
func Strong(ctx context.Context, g *lts.Graph) (*lts.Quotient, error) {
	e := &encoder{ctx: ctx, g: g, ranks: rank.Of(ctx, g), table: obdd.New(), class: make([]uint32, g.States())}
	e.label = obdd.Field{Width: obdd.Width(len(g.Alphabet))}
	e.rows.Reset()
	keys := make([]uint32, g.States())
	for s, r := range e.ranks {
		keys[s] = uint32(r + 1) // the lowest is -1
	}
	start, byRank := lts.GroupByKey(ctx, keys, g.States()+2)
	for i := 0; i+1 < len(start) && ctx.Err() == nil; i++ {
		if e.rank, e.states = int32(i-1), byRank[start[i]:start[i+1]]; len(e.states) > 0 {
			e.encodeRank()
		}
	}
	if e.into != nil {
		e.into.Release()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return e.quotient(), nil
}

// encodeRank is the body of the loop of Algorithm 2.
func (e *encoder) encodeRank() {
	cyclic := e.findDictionary()
	e.lower = e.lower[:0]
	for _, a := range e.states {
		e.lower = append(e.lower, e.function(a, false, func(b lts.State) uint32 { return e.position[e.class[b]] }))
	}
	e.successors = append(e.successors[:0], e.lower...)
	if len(e.states) == 1 && !cyclic { // as in a chain, where a partition would cost more than the rest
		e.finishRank([]uint32{0}, 1)
		return
	}
	d := partition.New(len(e.states)) // a block of it is a value of d, less |D′_i|
	for i := range lts.State(len(e.states)) {
		d.Mark(i)
	}
	d.SplitMarked(func(i lts.State) uint64 { return uint64(e.g.Value(e.states[i]))<<32 | uint64(e.lower[i]) }, nil) // Cod′_i
	if cyclic {
		e.solve(d)
	}
	if e.ctx.Err() == nil {
		e.finishRank(d.Block, d.Blocks())
	}
}

// findDictionary lists D′_i, and reports whether an edge stays inside the rank.
func (e *encoder) findDictionary() (cyclic bool) {
	e.dictionary = e.dictionary[:0]
	for i, a := range e.states {
		e.class[a] = uint32(i)
		for _, b := range e.g.Successors(a) {
			if e.ranks[b] == e.rank {
				cyclic = true
			} else if class, z := e.class[b], e.position[e.class[b]]; int(z) >= len(e.dictionary) || e.dictionary[z] != class {
				e.position[class] = uint32(len(e.dictionary))
				e.dictionary = append(e.dictionary, class)
			}
		}
	}
	return cyclic
}

// variables are those of a successor OBDD: a position, and below it a label.
func (e *encoder) variables() obdd.Field {
	return obdd.Field{Width: e.label.Width + max(1, obdd.Width(len(e.dictionary)+len(e.states)))}
}

// function returns the OBDD of the edges of a state that stay inside its rank, or of those that leave it.
func (e *encoder) function(a lts.State, inside bool, position func(b lts.State) uint32) obdd.Ref {
	g := e.g
	e.points = e.points[:0]
	for edge := g.Start[a]; edge < g.Start[a+1]; edge++ {
		if b := g.Target[edge]; (e.ranks[b] == e.rank) == inside {
			e.points = append(e.points, uint64(position(b))<<e.label.Width|uint64(g.Label.At(edge)))
		}
	}
	slices.Sort(e.points)
	return e.table.Set(e.variables(), slices.Compact(e.points)...)
}

// solve refines d to the solution of Sys_i that has the fewest values. A round builds the OBDDs of the states with a successor
// whose d has changed, and parts the states whose OBDDs differ. The largest part keeps its d.
func (e *encoder) solve(d *partition.Partition) {
	if e.into == nil {
		e.into = e.g.Reverse(e.ctx)
	}
	dOf := func(b lts.State) uint32 { return uint32(len(e.dictionary)) + d.Block[e.class[b]] }
	stale, isStale := lts.Identity(len(e.states)), make([]bool, len(e.states))
	for len(stale) > 0 && e.ctx.Err() == nil {
		for _, i := range stale {
			e.tidy()
			e.successors[i] = e.table.Or(e.function(e.states[i], true, dOf), e.lower[i])
			isStale[i] = false
			d.Mark(i)
		}
		d.SplitMarked(func(i lts.State) uint64 { return uint64(e.successors[i]) }, nil)
		stale = stale[:0]
		for moved := range d.Moved {
			for _, a := range e.into.Predecessors(e.states[moved]) {
				if i := e.class[a]; e.ranks[a] == e.rank && !isStale[i] {
					isStale[i] = true
					stale = append(stale, i)
				}
			}
		}
	}
}

// tidy drops the nodes of finished ranks and of past rounds, once they are most of the table.
func (e *encoder) tidy() {
	const fewNodes = 1 << 16 // which stay in the processor's cache
	if e.table.Len() > max(e.tidyAt, fewNodes) {
		e.table.Compact(e.lower, e.successors)
		e.tidyAt = 2*e.table.Len() + len(e.states)
	}
}

// finishRank is given A for each state of the rank. It reads the edges of each class off its OBDD, through D_i.
func (e *encoder) finishRank(a []uint32, classes uint32) {
	first := e.rows.Len()
	functions := make([]obdd.Ref, classes) // Cod_i
	for i, s := range e.states {
		e.class[s], functions[a[i]] = first+a[i], e.successors[i]
	}
	for _, f := range functions {
		for point := range e.table.Cases(f, e.variables()) {
			z := uint32(point >> e.label.Width)
			target := first + z - uint32(len(e.dictionary))
			if int(z) < len(e.dictionary) {
				target = e.dictionary[z]
			}
			e.rows.Steps = append(e.rows.Steps, lts.MakeStep(lts.Label(point&(1<<e.label.Width-1)), target))
		}
		e.rows.Start = append(e.rows.Start, uint32(len(e.rows.Steps)))
		e.position = append(e.position, 0)
	}
	e.lower, e.successors = e.lower[:0], e.successors[:0]
	e.tidy()
}

// quotient gives the classes the usual numbers, in place of their pairs.
func (e *encoder) quotient() *lts.Quotient {
	g := e.g
	p := g.Partition(slices.Clone(e.class), int(e.rows.Len()))
	number := e.position // by pair
	for class, s := range p.First {
		number[e.class[s]] = uint32(class)
	}
	q := lts.FromRows(e.ctx, p.Classes(), len(e.rows.Steps), g.Alphabet, func(steps []lts.Step, class lts.State) []lts.Step {
		for _, step := range e.rows.Row(e.class[p.First[class]]) {
			steps = append(steps, lts.MakeStep(step.Label(), number[step.Target()]))
		}
		return steps
	})
	return &lts.Quotient{Held: lts.Own(q.Inherit(g, p.First, p.Class)), Class: p.Class}
}
