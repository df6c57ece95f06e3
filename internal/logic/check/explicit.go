package check

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Graph decides a formula on a graph in memory.
func Graph(ctx context.Context, g *lts.Graph, f formula.Formula, opts Options) (Result, error) {
	x := newExplicit(ctx, g)
	defer x.release()
	if f.HasData() {
		x.system.used = append(g.UsedLabels(), lts.Tau)
	}
	return decide(ctx, x, x.system, f, opts)
}

// A Sieve tries many formulas on chosen states of one graph.
type Sieve struct {
	sets *explicit
	Work int64 // so far, in units of about one state visited
}

// NewSieve returns a Sieve for g.
func NewSieve(ctx context.Context, g *lts.Graph) *Sieve {
	x := newExplicit(ctx, g)
	x.system.show(Options{})
	return &Sieve{sets: x}
}

// Keep deletes from states those in which f does not have the given truth.
func (v *Sieve) Keep(ctx context.Context, states []lts.State, f *formula.Node, truth bool) ([]lts.State, error) {
	const termWork = 4 * stepWork // to set a term up
	e := newEvaluator(ctx, v.sets, v.sets.system, f)
	e.care[e.root()] = v.sets.fromSorted(slices.Compact(slices.Sorted(slices.Values(states))))
	e.evaluate()
	v.Work += e.work + termWork*int64(len(e.terms))
	return slices.DeleteFunc(states, func(s lts.State) bool { return e.value[e.root()].has(s) != truth }), e.err
}

// explicit is the algebra of an lts.Graph.
type explicit struct {
	stateSets
	system     system
	g          *lts.Graph
	transposed *lts.Graph // built when a step first goes backward
	ctx        context.Context

	// By state of many edges: the one that last showed it not to be confined. As a set
	// grows the search goes on from there, so that a hub pays for each edge once.
	escapes map[lts.State]uint32
}

func newExplicit(ctx context.Context, g *lts.Graph) *explicit {
	sys := newSystem(g.States(), g.Alphabet, g.BareI, g.Values)
	return &explicit{stateSets: newStateSets(g.States()), system: sys, g: g, ctx: ctx, escapes: map[lts.State]uint32{}}
}

func (x *explicit) release() {
	if x.transposed != nil {
		lts.Own(x.transposed).Release()
	}
}

func (x *explicit) Initial() *stateSet { return x.fromSorted(slices.Clone(x.g.Initial)) }

func (x *explicit) Where(set *stateSet, test *formula.StateTest) *stateSet {
	return x.filter(set, passes(x.g.Values, test))
}

// passes returns a test as one on states.
func passes(v *lts.Values, test *formula.StateTest) func(lts.State) bool {
	values := make([]uint32, len(test.Params))
	return func(s lts.State) bool {
		for i, p := range test.Params {
			values[i] = v.Vectors[v.Of[s]][p]
		}
		return test.Holds(values)
	}
}

func (x *explicit) facing(d direction) *lts.Graph {
	if d == forward {
		return x.g
	}
	if x.transposed == nil {
		x.transposed = x.g.Transpose(x.ctx)
	}
	return x.transposed
}

func (x *explicit) Closure(set *stateSet, labels *formula.Labels, d direction) *stateSet {
	g := x.facing(d)
	seen := bitset.New(x.states)
	queue := slices.AppendSeq(mem.Make[lts.State](x.states)[:0], set.all)
	defer mem.Release(queue)
	addAll(seen, queue)
	for i := 0; i < len(queue); i++ {
		for e, end := g.Start[queue[i]], g.Start[queue[i]+1]; e < end; e++ {
			if t := g.Target[e]; !seen.Has(t) && labels.Has(g.Label.At(e)) {
				seen.Add(t)
				queue = append(queue, t)
			}
		}
	}
	return x.fromBits(seen)
}

func (x *explicit) Step(set *stateSet, labels *formula.Labels, d direction) *stateSet {
	g := x.facing(d)
	var bits bitset.Set // takes over from found, whenever that outgrows a list
	found := x.scratch[:0]
	for s := range set.all {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			if labels.Has(g.Label.At(e)) {
				found = append(found, g.Target[e])
			}
		}
		if len(found) > x.few {
			if bits == nil {
				bits = bitset.New(x.states)
			}
			addAll(bits, found)
			found = found[:0]
		}
	}
	x.scratch = found
	if bits != nil {
		addAll(bits, found)
		return x.fromBits(bits)
	}
	slices.Sort(found)
	return x.fromSorted(slices.Compact(found))
}

// firstEdge returns the first of the edges lo to hi-1 that has one of the labels and
// ends inside to, or outside it. If there is none it returns hi.
func (x *explicit) firstEdge(lo, hi uint32, labels *formula.Labels, to *stateSet, inside bool) uint32 {
	for lo < hi && !(labels.Has(x.g.Label.At(lo)) && to.has(x.g.Target[lo]) == inside) {
		lo++
	}
	return lo
}

func (x *explicit) Entering(from *stateSet, labels *formula.Labels, to *stateSet) *stateSet {
	return x.filter(from, func(s lts.State) bool {
		end := x.g.Start[s+1]
		return x.firstEdge(x.g.Start[s], end, labels, to, true) < end
	})
}

const manyEdges = 64 // fewer are scanned faster than a map is searched

func (x *explicit) Confined(from *stateSet, labels *formula.Labels, to *stateSet) *stateSet {
	return x.filter(from, func(s lts.State) bool {
		start, end := x.g.Start[s], x.g.Start[s+1]
		if end-start < manyEdges {
			return x.firstEdge(start, end, labels, to, false) == end
		}
		last := max(start, x.escapes[s])
		escape := x.firstEdge(last, end, labels, to, false)
		if escape == end { // wrap round
			escape = x.firstEdge(start, last, labels, to, false)
			if escape == last {
				return true
			}
		}
		x.escapes[s] = escape
		return false
	})
}

func (x *explicit) Edge(from *stateSet, labels *formula.Labels, to lts.State) (lts.State, lts.Label) {
	for s := range from.all {
		for e := x.g.Start[s]; e < x.g.Start[s+1]; e++ {
			if x.g.Target[e] == to && labels.Has(x.g.Label.At(e)) {
				return s, x.g.Label.At(e)
			}
		}
	}
	return lts.None, lts.None
}

func (x *explicit) AppendEdges(steps []lts.Step, s lts.State) []lts.Step {
	for e := x.g.Start[s]; e < x.g.Start[s+1]; e++ {
		steps = append(steps, lts.MakeStep(x.g.Label.At(e), x.g.Target[e]))
	}
	return steps
}

func (x *explicit) Describe(states []lts.State) *lts.Values { return x.g.Values.Pick(states) }
