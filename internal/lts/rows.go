package lts

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
)

// A Step is a label and a target in one word, which sorts by label and then by target.
type Step uint64

// MakeStep pairs a label with a state or a class.
func MakeStep(label Label, target uint32) Step { return Step(label)<<32 | Step(target) }

// Label returns the step's label.
func (s Step) Label() Label { return Label(s >> 32) }

// Target returns where the step leads.
func (s Step) Target() uint32 { return uint32(s) }

// AppendSteps appends a step for each edge of s, with its target t replaced by rename[t].
func (g *Graph) AppendSteps(steps []Step, s State, rename []uint32) []Step {
	first := g.Start[s]
	targets, labels := g.Target[first:g.Start[s+1]], g.Label
	steps = mem.Grow(steps, len(targets))
	row := steps[len(steps):][:len(targets)]
	for i, t := range targets {
		row[i] = MakeStep(labels.At(first+uint32(i)), rename[t])
	}
	return steps[:len(steps)+len(targets)]
}

// SortSteps sorts steps in place and drops the repeats.
func SortSteps(steps []Step) []Step {
	const short = 16 // up to here the quadratic sort below is the faster
	if len(steps) > short {
		slices.Sort(steps)
		return slices.Compact(steps)
	}
	// Insertion by min and max does more comparisons than the usual loop, but has no
	// branch that depends on the data, and most rows hold a handful of steps.
	for i := 1; i < len(steps); i++ {
		carried := steps[i]
		for j, x := range steps[:i] {
			steps[j], carried = min(x, carried), max(x, carried)
		}
		steps[i] = carried
	}
	return slices.Compact(steps)
}

// FromRows builds a graph of n states and at most maxEdges edges over the given alphabet, with
// no initial state. It calls row, from several workers at once, to append the steps of each
// state, which it then sorts and frees of repeats.
func FromRows(ctx context.Context, n, maxEdges int, alphabet []string, row func(steps []Step, s State) []Step) *Graph {
	g := &Graph{
		Start:    mem.Make[uint32](n + 1),
		Target:   mem.Make[State](maxEdges),
		Label:    MakeNarrow(maxEdges, len(alphabet)),
		Alphabet: alphabet,
	}
	const grain = 2048 // states, whose steps at some eight each stay in the second-level cache
	scratch := make([][]Step, job.Threads(ctx))
	turns, total := par.NewTurns(), uint32(0)
	par.For(ctx, n, grain, func(w, lo, hi int) {
		steps := mem.Grow(scratch[w][:0], min(8*grain, maxEdges))
		for s := lo; s < hi; s++ {
			first := len(steps)
			steps = row(steps, State(s))
			steps = steps[:first+len(SortSteps(steps[first:]))]
			g.Start[s+1] = uint32(len(steps))
		}
		scratch[w] = steps
		var base uint32
		turns.Take(lo/grain, func() { base, total = total, total+uint32(len(steps)) })
		for s := lo; s < hi; s++ {
			g.Start[s+1] += base
		}
		for i, step := range steps {
			g.Target[base+uint32(i)] = step.Target()
			g.Label.Set(base+uint32(i), step.Label())
		}
	})
	g.Target = g.Target[:total]
	return g
}

// Distinct returns the graph with its rows sorted and no edge twice, and uses h up.
func (h Held) Distinct(ctx context.Context) *Graph {
	rows := FromRows(ctx, h.States(), h.Edges(), h.Alphabet, func(steps []Step, s State) []Step {
		for e := h.Start[s]; e < h.Start[s+1]; e++ {
			steps = append(steps, MakeStep(h.Label.At(e), h.Target[e]))
		}
		return steps
	})
	g := *h.Graph
	g.Start, g.Target, g.Label = rows.Start, rows.Target, rows.Label
	h.Release()
	return &g
}

// FindEdge searches the row of s, which must be sorted. It returns the first edge that
// is not below step, or the end of the row, and whether that edge is the step itself.
func (g *Graph) FindEdge(s State, step Step) (edge uint32, found bool) {
	lo, hi := g.Start[s], g.Start[s+1]
	for lo < hi {
		if middle := lo + (hi-lo)/2; MakeStep(g.Label.At(middle), g.Target[middle]) < step {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo, lo < g.Start[s+1] && MakeStep(g.Label.At(lo), g.Target[lo]) == step
}

// Labelled returns the targets of the edges with label a that leave s, whose row must be sorted.
func (g *Graph) Labelled(s State, a Label) []State {
	const short = 16 // a scan of so few is faster than two searches
	first, end := g.Start[s], g.Start[s+1]
	if end-first > short {
		first, _ = g.FindEdge(s, MakeStep(a, 0))
		end, _ = g.FindEdge(s, MakeStep(a, None))
		return g.Target[first:end]
	}
	for first < end && g.Label.At(first) < a {
		first++
	}
	last := first
	for last < end && g.Label.At(last) == a {
		last++
	}
	return g.Target[first:last]
}

// WarmBatch is a good number of states for one call of Warm.
const WarmBatch = 64

// Warm pulls into the cache what AppendSteps will read for some scattered states. Its loops do
// nothing but load, so their cache misses overlap, where those of the real work would come one by one.
// The result only keeps the compiler from dropping the loads.
//
//go:noinline
func (g *Graph) Warm(states []State, rename []uint32) (sum uint32) {
	const cachedEdges = 1 << 17 // a graph smaller than this gains nothing
	if g.Edges() < cachedEdges {
		return 0
	}
	for _, s := range states {
		sum += g.Start[s]
	}
	last := uint32(g.Edges() - 1)
	for _, s := range states {
		e := min(g.Start[s], last)
		sum += g.Target[e] + g.Label.At(e)
	}
	for _, s := range states {
		for _, t := range g.Successors(s) {
			sum += rename[t]
		}
	}
	return sum
}
