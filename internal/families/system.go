// Package families makes scalable families of systems, for benchmarks that need no download.
//
// Each family numbers its states by arithmetic. Its size is thus known before its first edge,
// and its edges come out in order of source with no table of states.
package families

import (
	"context"
	"io"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A System is one member of a family. Its initial state is 0.
type System struct {
	States, Transitions uint64

	// row emits the edges of a state, none of them twice. It is called for each state in turn.
	row func(s uint64, out *sink)
}

// A sink takes the edges of one state after another.
type sink struct {
	take    func(from lts.State, label string, to lts.State) bool
	from    lts.State
	stopped bool
}

func (k *sink) edge(label string, to uint64) {
	k.stopped = k.stopped || !k.take(k.from, label, lts.State(to))
}

// pollEvery is how many states or edges pass between two looks at the context: about a millisecond's worth.
const pollEvery = 1 << 16

// each passes the edges to take, by ascending source, until it returns false.
func (y *System) each(ctx context.Context, take func(from lts.State, label string, to lts.State) bool) {
	out := &sink{take: take}
	for ; uint64(out.from) < y.States && !out.stopped; out.from++ {
		if out.from%pollEvery == 0 {
			job.Report(ctx, job.Progress{Task: "generating", Done: int64(out.from), Total: int64(y.States), Unit: "states"})
		}
		y.row(uint64(out.from), out)
	}
}

// WriteAut streams the system in .aut format, in constant memory.
func (y *System) WriteAut(ctx context.Context, w io.Writer) error {
	out := aut.NewWriter(ctx, w, &lts.Outline{States: int(y.States)}, int64(y.Transitions))
	alphabet := lts.NewAlphabet()
	var err error
	batches := lts.NewBatcher(func(source []lts.State, label []lts.Label, target []lts.State) {
		err = out.Edges(alphabet.Texts, source, label, target)
		if len(alphabet.Texts) > lts.BatchEdges { // a family may have a label for each state
			alphabet = lts.NewAlphabet()
			out.ForgetLabels()
		}
	})
	y.each(ctx, func(from lts.State, label string, to lts.State) bool {
		batches.Add(from, alphabet.Intern(label), to)
		return err == nil
	})
	batches.Flush()
	return out.Close()
}

// Graph builds the system in memory.
func (y *System) Graph(ctx context.Context) (*lts.Graph, error) {
	if y.Transitions > limit.Transitions {
		return nil, fail.Limit("%d transitions are past the limit of %d in memory; only .aut is written as it is made",
			y.Transitions, uint64(limit.Transitions))
	}
	edges := int(y.Transitions)
	alphabet := lts.NewAlphabet()
	g := &lts.Graph{Start: mem.Make[uint32](int(y.States) + 1), Target: mem.Make[lts.State](edges), Label: lts.MakeNarrow(edges, 1), Initial: []lts.State{0}}
	e := uint32(0)
	y.each(ctx, func(from lts.State, label string, to lts.State) bool {
		a := alphabet.Intern(label)
		if !g.Label.Holds(len(alphabet.Texts)) {
			g.Label = g.Label.Resized(int(e), edges, len(alphabet.Texts))
		}
		g.Label.Set(e, a)
		g.Target[e] = to
		e++
		g.Start[from+1] = e
		return e%pollEvery != 0 || ctx.Err() == nil
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for s := range g.States() {
		g.Start[s+1] = max(g.Start[s+1], g.Start[s]) // a state with no edges ends where it starts
	}
	g.Alphabet = alphabet.Texts
	return g, nil
}

// Sizes are worked out before they are checked, so their arithmetic stops at a value that is
// far above any limit, and far below overflow even when a few are added.
const huge = 1 << 60

func product(factors ...uint64) uint64 {
	p := uint64(1)
	for _, f := range factors {
		high, low := bits.Mul64(p, f)
		p = min(low, huge)
		if high != 0 {
			p = huge
		}
	}
	return p
}

// power is for a base of 2 or more.
func power(base, exponent uint64) uint64 {
	p := uint64(1)
	for ; exponent > 0 && p < huge; exponent-- {
		p = product(p, base)
	}
	return p
}
