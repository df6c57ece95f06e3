package bisim

import (
	"context"
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/halving"
)

// Branching returns the maximum branching bisimulation. The quotient has no inert edge.
//
// It contracts the cycles of internal edges, and refines what is left as one layer: rank is no
// help, because an inert step can join states of different ranks.
func Branching(ctx context.Context, g lts.Held) (*lts.Quotient, error) {
	return branching(ctx, g, lts.Branching)
}

// DPBranching is Branching, but tells states that can take internal steps for ever without leaving
// their class from those that cannot. In the quotient such a class has an internal self-loop.
func DPBranching(ctx context.Context, g lts.Held) (*lts.Quotient, error) {
	return branching(ctx, g, lts.DPBranching)
}

func branching(ctx context.Context, g lts.Held, b lts.Bisimulation) (*lts.Quotient, error) {
	if !hasInternalEdge(g.Graph) {
		return Strong(ctx, g)
	}
	contracted, component := Contract(ctx, g.Graph, b == lts.DPBranching)
	defer lts.Own(contracted).Release()
	g.Release()
	r, err := newEngine(ctx, contracted, defaultTuning()).byInertSteps(ctx, g.Graph, component)
	return r.quotient(), err
}

func hasInternalEdge(g *lts.Graph) bool {
	for e := range uint32(g.Edges()) {
		if g.Label.At(e) == lts.Tau {
			return true
		}
	}
	return false
}

// byInertSteps refines a contracted graph, and states the result in terms of the original, whose edges it does not need.
func (e *engine) byInertSteps(ctx context.Context, original *lts.Graph, component []uint32) (result, error) {
	e.branching = true
	signer := newExactSigner(e)
	if err := e.refine(ctx, nil, signer, math.MaxInt); err != nil {
		return result{}, err
	}
	mem.Release(signer.groupOf)
	block, bound := e.finish()
	defer mem.Release(block)

	class := mem.Make[uint32](len(component))
	for s, k := range component {
		class[s] = block[k]
	}
	p := original.Partition(class, bound)
	for s, k := range component {
		block[k] = p.Class[s]
	}
	mem.Release(component)
	quotient := imageOfLowest(ctx, e.g, block, p.Classes(), original.Alphabet)
	return result{p, quotient.Inherit(original, p.First, p.Class)}, nil
}

// imageOfLowest gives each class the edges of its lowest component. That one has no inert edge,
// so by stability it has a step for everything that the class can do.
func imageOfLowest(ctx context.Context, contracted *lts.Graph, class []uint32, classes int, alphabet []string) *lts.Graph {
	lowest := mem.Make[lts.State](classes)
	defer mem.Release(lowest)
	for s := len(class) - 1; s >= 0; s-- {
		lowest[class[s]] = lts.State(s)
	}
	return lts.FromRows(ctx, classes, contracted.Edges(), alphabet, func(steps []lts.Step, k lts.State) []lts.Step {
		first := len(steps)
		steps = contracted.AppendSteps(steps, lowest[k], class)
		for i, step := range steps[first:] {
			if step.Label() == lts.Label(len(alphabet)) { // the mark of divergence
				steps[first+i] = lts.MakeStep(lts.Tau, k)
			}
		}
		return steps
	})
}

// signingIsQuadratic reports whether a refinement has used up its O(m log n) work.
//
// A round signs every state that reaches a dirty one by inert edges. A counter that can also fall by an
// internal step sheds one class a round, from the end of an inert chain, and so has the whole chain signed each time.
// Such rounds, which move a few states at great cost, get less patience unless halving would take gigabytes.
func (e *engine) signingIsQuadratic() bool {
	const workPerMove, barrenPasses, fewEdges = 4096, 4, 1 << 24
	work, _ := e.spent()
	if last := work - e.workSeen; last > workPerMove*int64(e.movedCount) && e.g.Edges() < fewEdges {
		e.barrenWork += last
	}
	e.workSeen = work
	unit := int64(e.halveAfter) * (int64(e.g.States()) + int64(e.g.Edges()))
	return work > unit*int64(bitsFor(uint32(e.g.States()))) || e.barrenWork > unit*barrenPasses
}

// halve finishes the refinement without signatures. That takes one core and several times the memory, so it comes last.
func (e *engine) halve(ctx context.Context) error {
	const edgeBytes = 120 // measured at about 100
	if need := edgeBytes * int64(e.g.Edges()); job.HasBudget(ctx) && need > job.Spare(ctx) {
		return job.TooLittleMemory(job.Memory(ctx), mem.Resident()+need+need/8)
	}
	parent, work, err := halving.Refine(ctx, e.g, e.block, e.size[:e.blocks.Load()])
	e.blocks.Add(uint32(len(parent)))
	e.workers[0].work += work
	return err
}

// Contract merges states that are plainly branching bisimilar, in one pass over the edges. It returns
// the smaller graph, and the state in it of each state of g.
//
// Call an internal edge silent if its ends have the same values. The states on a cycle of silent edges
// merge, and so does a state whose only edge is silent, with its target. In the contracted graph every
// silent edge leads to a lower state. Its alphabet has one further label, the last: with divergence,
// that is on a self-loop wherever there was a silent cycle.
func Contract(ctx context.Context, g *lts.Graph, divergence bool) (contracted *lts.Graph, component []uint32) {
	found, cyclic := silentComponents(g)
	defer mem.Release(found.First)
	start, members := found.Members(ctx)
	defer mem.Release(start)
	defer mem.Release(members)

	alphabet, diverges := append(slices.Clip(g.Alphabet), ""), lts.Label(len(g.Alphabet))
	// A self-loop that marks divergence takes the place of at least one silent edge.
	contracted = lts.FromRows(ctx, found.Classes(), g.Edges(), alphabet, func(steps []lts.Step, k lts.State) []lts.Step {
		steps = g.AppendUnion(steps, members, start[k], start[k+1], found.Class, lts.MakeStep(lts.Tau, k))
		if divergence && cyclic.Has(k) {
			steps = append(steps, lts.MakeStep(diverges, k))
		}
		return steps
	})
	contracted.Values = g.Values.Pick(found.First)
	return contracted, found.Class
}

// silentComponents is Components for the silent edges. Where there are values, it hides the others behind a visible label.
func silentComponents(g *lts.Graph) (p lts.Partition, cyclic bitset.Set) {
	if g.Values == nil {
		return g.Components(true)
	}
	masked := lts.Graph{Start: g.Start, Target: g.Target, Label: lts.MakeNarrow(g.Edges(), 2)}
	defer masked.Label.Release()
	for s := range lts.State(g.States()) {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			if g.Label.At(e) != lts.Tau || g.Value(s) != g.Value(g.Target[e]) {
				masked.Label.Set(e, 1)
			}
		}
	}
	return masked.Components(true)
}
