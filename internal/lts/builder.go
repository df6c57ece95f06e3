package lts

import (
	"context"
	"math"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// NewAlphabet returns an Interner that knows only the internal action, as Tau.
func NewAlphabet() *Interner {
	in := new(Interner)
	in.Intern(TauName)
	return in
}

// A Builder collects edges in any order. Its user keeps within package limit.
type Builder struct {
	Labels  *Interner
	Initial []State // in any order

	states         int
	source, target []State
	label          Narrow // as long as the capacity of the other two

	// Once edges have gone to the overflow, the arrays hold only a few more that are on their way there.
	overflow *Overflow
	keep     int // the most edges that stay in the arrays
}

// NewBuilder returns a Builder with no states.
func NewBuilder() *Builder { return NewOverflowBuilder(nil) }

// NewOverflowBuilder returns a Builder whose edges all move to an Overflow once there are more than its Keep.
// The graph then has no edges, and the caller looks at Overflow.Err. The Overflow may be nil.
func NewOverflowBuilder(overflow *Overflow) *Builder {
	b := &Builder{Labels: NewAlphabet(), overflow: overflow, keep: math.MaxInt}
	if overflow != nil {
		const anyBatch = 1 << 24 // edges: with these in hand, the limit in memory is never met
		b.keep = int(min(int64(overflow.Keep), limit.Transitions-anyBatch))
	}
	return b
}

// Overflowed reports whether the edges have moved to the Overflow.
func (b *Builder) Overflowed() bool { return b.overflow.Len() > 0 }

// States returns the number of states so far.
func (b *Builder) States() int { return b.states }

// Edges returns the number of edges so far.
func (b *Builder) Edges() int { return len(b.target) + int(b.overflow.Len()) }

// Grow makes sure that there are at least n states.
func (b *Builder) Grow(n int) { b.states = max(b.states, n) }

// Add adds an edge whose label came from b.Labels, and any states that it needs.
func (b *Builder) Add(from State, label Label, to State) {
	b.Grow(int(max(from, to)) + 1)
	e := len(b.target)
	if e == cap(b.target) || label > b.label.mask {
		b.resize(max(2*e, 16), int(label)+1)
	}
	b.source, b.target = append(b.source, from), append(b.target, to)
	b.label.Set(uint32(e), label)
	if e >= b.keep {
		b.spill()
	}
}

// spill moves the edges in the arrays to the overflow.
func (b *Builder) spill() {
	first := !b.Overflowed()
	for i, from := range b.source {
		b.overflow.Add(from, b.label.At(uint32(i)), b.target[i])
	}
	b.source, b.target = b.source[:0], b.target[:0]
	if first {
		b.release()
		b.keep = min(b.keep, BatchEdges)
	}
}

func (b *Builder) release() {
	mem.Release(b.source)
	mem.Release(b.target)
	b.label.Release()
	b.source, b.label, b.target = nil, Narrow{}, nil
}

// Fits returns an error if so many more edges would pass the limit in memory, or if the disk has failed.
func (b *Builder) Fits(more uint64) error {
	if uint64(len(b.target))+more > limit.Transitions {
		return errTooManyEdges()
	}
	return b.overflow.Err()
}

// resize moves the edges to arrays with room for so many, and for any label below bound.
// Each old array is given back before the next is copied, so the peak is little more than the edges.
func (b *Builder) resize(room, bound int) {
	asWide := int(min(b.label.mask, 1<<16)) + 1 // a bound that keeps the width
	labels := b.label.Resized(len(b.target), room, max(bound, asWide, len(b.Labels.Texts)))
	b.label.Release()
	b.label = labels
	for _, ends := range []*[]State{&b.source, &b.target} {
		old := *ends
		*ends = append(mem.Make[State](room)[:0], old...)
		mem.Release(old)
	}
}

// AddText is Add for a label's text, and keeps within package limit.
func (b *Builder) AddText(from State, label []byte, to State) error {
	if len(label) > limit.LabelBytes {
		return fail.Limit("the label has %d bytes; the limit is %d", len(label), limit.LabelBytes)
	}
	if err := b.Fits(1); err != nil {
		return err
	}
	b.Add(from, b.Labels.InternBytes(label), to)
	return nil
}

func errTooManyEdges() error {
	return fail.Limit("there are more transitions than the limit of %d", uint64(limit.Transitions))
}

// Graph returns the graph, with each state's edges in the order given, and uses the Builder up.
// Every state is held.
func (b *Builder) Graph(ctx context.Context) *Graph {
	edges := b.finish() // which may add a state
	g := edges.Group(ctx, b.states)
	g.Alphabet, g.Initial = b.Labels.Texts, b.Initial
	return g
}

// NumberedGraph is Graph for states that will get neither names nor values. It may return a sparse graph.
func (b *Builder) NumberedGraph(ctx context.Context) *Graph {
	edges := b.finish()
	g := edges.GroupDeclared(ctx, b.states, b.Initial)
	g.Alphabet = b.Labels.Texts
	return g
}

func (b *Builder) finish() *EdgeList {
	if b.Overflowed() {
		b.spill()
		b.release()
	}
	b.Initial = Initials(b.Initial)
	for _, s := range b.Initial {
		b.Grow(int(s) + 1)
	}
	if b.source == nil || !b.label.Holds(len(b.Labels.Texts)) {
		b.resize(len(b.target), len(b.Labels.Texts))
	}
	edges := &EdgeList{Source: b.source, Target: b.target, Label: b.label}
	b.source, b.label, b.target = nil, Narrow{}, nil
	return edges
}
