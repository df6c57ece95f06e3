package lts

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// An Outline is all of a system but its edges. Its fields are those of a Graph that is not sparse.
type Outline struct {
	States int
	// Alphabet starts with TauName. Texts may repeat in it, and labels with one text are one label.
	Alphabet []string
	BareI    bool
	Initial  []State
	Values   *Values
	Names    []string
	FromOne  bool
}

// Naming returns what the input calls its states.
func (o *Outline) Naming() Naming { return Naming{o.States, o.Names, o.FromOne} }

// Take is given some thousands of edges, in parallel arrays that last only for the call.
type Take func(source []State, label []Label, target []State)

// A Stream is a system whose edges pass by once, in any order, and are not kept.
// Every input that can be listed can give one, so whatever reads a Stream serves them all.
type Stream struct {
	// The Alphabet may grow while the edges pass. The rest of the Outline changes only in Finish.
	Outline
	// Edges is how many there are, in all the parts of the input.
	Edges int64

	// Each passes the edges to take, on the caller's goroutine. It lets its workers go if take panics.
	Each func(ctx context.Context, take Take) error
	// Finish is nil, or is called after Each for what only the whole input shows. It may add one state, which has no
	// edges of its own. Where several readers share the input, sum adds a number up over all their parts.
	Finish func(sum func(int64) int64) error
}

// BatchEdges is how many edges a Stream should pass at once: enough to repay a call, and few enough for the cache.
const BatchEdges = 1 << 12

// A Batcher turns edges that come one by one into the batches of a Stream.
type Batcher struct {
	take           Take
	source, target []State
	label          []Label
}

// NewBatcher returns a Batcher, whose user calls Flush at the end.
func NewBatcher(take Take) *Batcher { return &Batcher{take: take} }

// Add adds an edge.
func (b *Batcher) Add(from State, label Label, to State) {
	b.source = append(b.source, from)
	b.label = append(b.label, label)
	b.target = append(b.target, to)
	if len(b.source) == BatchEdges {
		b.Flush()
	}
}

// Flush passes on the edges that are waiting.
func (b *Batcher) Flush() {
	if len(b.source) > 0 {
		b.take(b.source, b.label, b.target)
	}
	b.source, b.label, b.target = b.source[:0], b.label[:0], b.target[:0]
}

// Outline returns all of g but its edges, with the states numbered as the input did.
func (g *Graph) Outline() Outline {
	return Outline{
		States:   g.Declared(),
		Alphabet: g.Alphabet,
		BareI:    g.BareI,
		Initial:  g.InitialNumbers(),
		Values:   g.Values,
		Names:    g.Names,
		FromOne:  g.FromOne,
	}
}

// Stream uses h up: it is released once its edges have passed.
func (h Held) Stream() *Stream {
	each := func(ctx context.Context, take Take) error {
		defer h.Release()
		batches := NewBatcher(take)
		for s := range State(h.States()) {
			if s%BatchEdges == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			for e := h.Start[s]; e < h.Start[s+1]; e++ {
				batches.Add(h.Number(s), h.Label.At(e), h.Number(h.Target[e]))
			}
		}
		batches.Flush()
		return nil
	}
	return &Stream{Outline: h.Outline(), Edges: int64(h.Edges()), Each: each}
}

// Graph collects the edges, with those of each state in the order that they came. It is for a Stream whose
// Alphabet is complete and distinct, whose count of edges is true, and which has no Finish.
func (s *Stream) Graph(ctx context.Context) (*Graph, error) {
	if s.Edges > limit.Transitions {
		return nil, fail.Limit("there are %d transitions; the limit is %d in memory", s.Edges, uint64(limit.Transitions))
	}
	edges := EdgeList{
		Source: mem.Make[State](int(s.Edges))[:0],
		Target: mem.Make[State](int(s.Edges))[:0],
		Label:  MakeNarrow(int(s.Edges), len(s.Alphabet)),
	}
	err := s.Each(ctx, func(source []State, label []Label, target []State) {
		for i, a := range label {
			edges.Label.Set(uint32(len(edges.Source)+i), a)
		}
		edges.Source = append(edges.Source, source...)
		edges.Target = append(edges.Target, target...)
	})
	if err != nil {
		return nil, err
	}
	var g *Graph
	if s.Values == nil && s.Names == nil {
		g = edges.GroupDeclared(ctx, s.States, s.Initial)
	} else {
		g = edges.Group(ctx, s.States)
		g.Initial = s.Initial
	}
	g.Alphabet, g.BareI = s.Alphabet, s.BareI
	g.Values, g.Names, g.FromOne = s.Values, s.Names, s.FromOne
	return g, nil
}
