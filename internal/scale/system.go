package scale

import (
	"context"
	"errors"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A System is one member's hold on a system that a team has read. Every member must call
// the same methods in the same order. After an error it can only be closed.
type System struct {
	// The Outline and Edges are those of the whole input, and after Reduce of the quotient.
	// The Alphabet is renamed, and has no repeats.
	lts.Outline
	Edges int64

	Found []string    // the labels of the input, before they were renamed
	Used  []lts.Label // those on some edge of the quotient, in ascending order; only the first member has them

	m      *member
	g      *graph
	kind   kind
	closed bool

	stages []*spool // for each image so far, the class of each own state before it; nil unless classes are kept
}

// Size counts the input, and after Reduce the quotient.
func (y *System) Size() lts.Size { return lts.Size{States: int64(y.States), Edges: y.Edges} }

// Work returns what this member has done so far.
func (y *System) Work() Work { return y.m.work }

// Close gives back all memory and files.
func (y *System) Close() {
	if y.m != nil {
		y.m.close()
		y.closed = true
	}
}

// ReduceOptions say how to reduce.
type ReduceOptions struct {
	KeepUnreachable bool
	KeepClasses     bool // for Classes, in a team of one
}

// Reduce replaces the system by its quotient, numbered as package relation would.
func (y *System) Reduce(o ReduceOptions) (err error) {
	defer catch(&err)
	// step makes next, which is the image under p, the system.
	step := func(p partition, next *graph) {
		if o.KeepClasses {
			y.keep(p.class)
		}
		free(y.m.space, p.class)
		y.g.release()
		y.g = next
	}
	if y.kind.HasInertSteps() {
		for _, find := range []func(*graph) (partition, bool){(*graph).nearCycles, (*graph).allCycles} {
			if p, found := find(y.g); found {
				y.g.forgetReverse()
				step(p, y.g.contract(p, y.kind))
			}
		}
	}
	step(y.g.minimise(y.kind))
	y.m.patience = 0 // most of the work is done
	if !o.KeepUnreachable && len(y.g.initial) > 0 {
		if p, drops := y.g.reachable(); drops {
			step(p, y.g.image(p, nil, nil))
		}
	}
	y.describeQuotient()
	return nil
}

func (y *System) describeQuotient() {
	g, values := y.g, y.Values
	y.Outline = lts.Outline{States: g.states, Alphabet: y.Alphabet, BareI: y.BareI, Initial: g.initial}
	y.Edges, y.Used = g.total(g.out.edges), g.usedLabels(len(y.Alphabet))
	if values != nil {
		g.take(4 * int64(g.states)) // in Go's heap, to outlast Close
		y.Values = &lts.Values{Params: values.Params, Vectors: values.Vectors, Of: slices.Clone(g.value)}
	}
}

// usedLabels tells the first member which labels are on some edge.
func (g *graph) usedLabels(labels int) []lts.Label {
	used := bitset.New(labels)
	g.deliver(func() {
		for s := range lts.State(g.own) {
			steps := g.out.at(s)
			for _, step := range steps {
				if !used.Has(step.Label()) {
					used.Add(step.Label())
					g.send(0, uint64(step.Label()))
				}
			}
			g.tick(len(steps))
		}
	}, func(_ int, words []uint64) {
		for _, a := range words {
			used.Add(lts.Label(a))
		}
	})
	if g.rank > 0 {
		return nil
	}
	return slices.Collect(used.All())
}

// minimise returns the maximum bisimulation of a graph with no inert cycle, and its quotient.
func (g *graph) minimise(k kind) (partition, *graph) {
	g.reverse()
	p := g.byValue(allocate[uint32](g.space, g.locals()))
	for attempt := 0; ; attempt++ {
		g.reverse()
		bound, ok := g.refine(k, p.class, p.classes, attempt)
		if !ok {
			p = g.byValue(p.class)
			continue
		}
		g.forgetReverse()
		p = g.number(p.class, bound)
		q, stable := g.quotient(p, k)
		if stable {
			return p, q
		}
		q.release()
	}
}

func (y *System) keep(class []uint32) {
	stage := &spool{sp: y.m.space, window: new(0)} // with no window, since it is read once
	for _, c := range class {
		extendBy[uint32](stage, 1)[0] = c
	}
	y.stages = append(y.stages, stage)
}

// Classes returns the state of the quotient that stands for each state of the input, or None.
func (y *System) Classes() (class []uint32, err error) {
	defer catch(&err)
	class = mem.Make[uint32](int(countItems[uint32](y.stages[0])))
	y.m.take(4 * int64(len(class)))
	for s := range class {
		class[s] = readItems[uint32](y.stages[0], int64(s), 1)[0]
	}
	for _, stage := range y.stages[1:] {
		next := allocate[uint32](y.m.space, int(countItems[uint32](stage)))
		for c := range next {
			next[c] = readItems[uint32](stage, int64(c), 1)[0]
		}
		for s, c := range class {
			class[s] = next[c] // only the last stage drops states
		}
		free(y.m.space, next)
	}
	return class, nil
}

// Serve is what the other members do while the first takes the edges, by Stream or Graph.
func (y *System) Serve() (err error) {
	defer catch(&err)
	y.g.gather(nil)
	return nil
}

// Stream returns the system with its edges by ascending source, and those of the quotient sorted. They last until Close.
// Alone they can pass any number of times. In a team they pass once, on the first member, while the others Serve.
func (y *System) Stream() *lts.Stream {
	each := func(ctx context.Context, take lts.Take) (err error) {
		defer catch(&err)
		if y.closed {
			return errClosed
		}
		defer func(own context.Context) { y.m.ctx = own }(y.m.ctx) // since ctx may end with the call
		y.m.ctx = ctx
		batches := lts.NewBatcher(take)
		y.g.gather(func(s lts.State, steps []lts.Step) {
			for _, step := range steps {
				batches.Add(s, step.Label(), step.Target())
			}
		})
		batches.Flush()
		return nil
	}
	return &lts.Stream{Outline: y.Outline, Edges: y.Edges, Each: each}
}

var errClosed = errors.New("the quotient has been closed")

// Graph is Stream into memory, and takes no more of that than the graph holds. The caller knows that it fits.
func (y *System) Graph(ctx context.Context) (g *lts.Graph, err error) {
	defer catch(&err)
	y.m.ctx = ctx
	switch {
	case y.closed:
		return nil, errClosed
	case y.Edges > limit.Transitions:
		return nil, fail.Limit("the quotient has %s, too many to go on with in memory; reduce can write it as .aut", y.Size())
	}
	g = &lts.Graph{
		Start:    mem.Make[uint32](y.States + 1),
		Target:   mem.Make[lts.State](int(y.Edges)),
		Label:    lts.MakeNarrow(int(y.Edges), len(y.Alphabet)),
		Alphabet: y.Alphabet,
		BareI:    y.BareI,
		Initial:  y.Initial,
		Values:   y.Values,
		Names:    y.Names,
		FromOne:  y.FromOne,
	}
	y.g.gather(func(s lts.State, steps []lts.Step) {
		e := g.Start[s]
		for _, step := range steps {
			g.Target[e] = step.Target()
			g.Label.Set(e, step.Label())
			e++
		}
		g.Start[s+1] = e
	})
	return g, nil
}

// gather has the first member visit every row in order, in global numbers. The others send theirs in turn.
// That is the last that a team does.
func (g *graph) gather(visit func(s lts.State, steps []lts.Step)) {
	for turn := range g.size {
		g.deliver(func() {
			for s := lts.State(0); turn == g.rank && int(s) < g.own; s++ {
				steps := g.out.at(s)
				for i := 0; g.size > 1 && i < len(steps); i++ {
					steps[i] = lts.MakeStep(steps[i].Label(), g.global(steps[i].Target()))
				}
				if turn == 0 {
					visit(s, steps)
				} else {
					g.send(0, pair(g.first+s, uint32(len(steps))))
					g.send(0, cast[uint64](steps)...)
				}
				g.tick(0)
			}
		}, func(_ int, words []uint64) {
			for len(words) > 0 {
				s, n := unpair(words[0])
				visit(s, cast[lts.Step](words[1:1+n]))
				words = words[1+n:]
			}
		})
	}
	work := g.work
	work.Sent = g.total(work.Sent)
	g.team.Leave(work)
	if g.size == 1 { // whatever team that was, its one member can go on alone
		g.team = new(solo)
	}
}
