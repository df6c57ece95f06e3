package aut

import (
	"context"
	"slices"
	"sync"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A store gathers batches into the graph's arrays.
//
// While the edges come sorted by source, as generators write them, it builds the row
// starts directly. It keeps a source for each edge only from the first that is out of order.
type store struct {
	header   header
	alphabet *lts.Interner
	bareI    bool
	toError  bool
	count    uint64 // edges seen, which may be more than the header said and than are kept

	filling sync.RWMutex // held for reading while a batch is copied, and for writing to replace an array
	edges   lts.EdgeList // Source is nil while sorted
	start   []uint32     // while sorted: right up to and including state last
	last    lts.State    // while sorted: the source of the last edge
}

const shortestEdge = len("(0,a,0)")

func newStore(h header, size int64) *store {
	// The header is believed only as far as the input's size bears it out.
	const firstGuess = 1 << 20
	capacity := uint64(firstGuess)
	if size > 0 {
		capacity = uint64(size) / uint64(shortestEdge)
	}
	s := &store{header: h, alphabet: lts.NewAlphabet()}
	s.resize(0, int(min(capacity, h.transitions)))
	return s
}

// claim reserves the next places for b, and returns the function that fills them.
// Claims are made one at a time, but the filling may overlap.
func (s *store) claim(b *batch) (fill func()) {
	s.bareI = b.intern(s.alphabet) || s.bareI
	s.toError = s.toError || b.toError
	first := s.count
	s.count += uint64(len(b.source))
	if s.count > s.header.transitions || len(b.source) == 0 {
		return func() {}
	}
	s.prepare(b, int(first))
	previous := s.last
	s.last = b.source[len(b.source)-1]

	s.filling.RLock()
	return func() {
		defer s.filling.RUnlock()
		copy(s.edges.Target[first:], b.target)
		s.edges.Label.SetMapped(uint32(first), b.label, b.global)
		if s.edges.Source != nil {
			copy(s.edges.Source[first:], b.source)
		} else {
			fillStarts(s.start, previous, b.source, uint32(first))
		}
	}
}

// intern extends b.global over the fresh labels, and reports whether one of them is a bare i.
func (b *batch) intern(alphabet *lts.Interner) (bareI bool) {
	for _, l := range b.fresh {
		if l.bareI {
			bareI = true
			l.text = lts.TauName
		}
		b.global = append(b.global, alphabet.Intern(l.text))
	}
	return bareI
}

// prepare makes the arrays fit to take b after their first used edges.
func (s *store) prepare(b *batch, used int) {
	if !s.edges.Label.Holds(len(s.alphabet.Texts)) || s.count > uint64(len(s.edges.Target)) {
		capacity := uint64(len(s.edges.Target))
		if s.count > capacity {
			capacity = min(16*s.count, s.header.transitions) // a long stride: copying costs, and untouched pages do not
		}
		s.filling.Lock()
		s.resize(used, int(capacity))
		s.filling.Unlock()
	}
	if s.edges.Source == nil && (!b.sorted || b.source[0] < s.last || int(b.source[len(b.source)-1]) >= len(s.start)-1) {
		s.filling.Lock()
		s.spellSources(used)
		s.filling.Unlock()
	}
}

func (s *store) resize(used, capacity int) {
	labels := s.edges.Label.Resized(used, capacity, len(s.alphabet.Texts))
	s.edges.Label.Release()
	s.edges.Label = labels
	s.edges.Target = resized(s.edges.Target, used, capacity)
	if s.edges.Source != nil {
		s.edges.Source = resized(s.edges.Source, used, capacity)
		return
	}
	rows := min(s.header.states, lts.MostHeld(capacity))
	s.start = resized(s.start, int(s.last)+1, int(rows)+1)
}

func resized(old []uint32, used, n int) []uint32 {
	if len(old) == n {
		return old
	}
	grown := mem.Make[uint32](n)
	copy(grown[:used], old)
	mem.Release(old)
	return grown
}

// fillStarts sets the starts of the rows after previous, up to that of the last source.
func fillStarts(start []uint32, previous lts.State, sources []lts.State, first uint32) {
	last := sources[len(sources)-1]
	finished, _ := slices.BinarySearch(sources, last)
	for i, s := range sources[:finished] {
		start[s+1] = first + uint32(i) + 1
	}
	rows := start[previous+1 : last+1]
	for i, end := range rows {
		first = max(first, end) // a row with no edges was left at 0
		rows[i] = first
	}
}

// spellSources gives up the row starts for a source on each edge.
func (s *store) spellSources(used int) {
	s.start[s.last+1] = uint32(used)
	s.edges.Source = mem.Make[lts.State](len(s.edges.Target))
	(&lts.Graph{Start: s.start[:s.last+2]}).CopySources(s.edges.Source)
	mem.Release(s.start)
	s.start = nil
}

func (s *store) graph(ctx context.Context) (*lts.Graph, error) {
	h := s.header
	states, err := h.settle(s.count, s.toError)
	if err != nil {
		return nil, err
	}
	if s.edges.Source == nil && len(s.start)-1 < states {
		s.spellSources(int(s.count))
	}
	var g *lts.Graph
	if s.edges.Source == nil {
		for row := int(s.last) + 1; row < len(s.start); row++ {
			s.start[row] = uint32(s.count)
		}
		g = &lts.Graph{Start: s.start, Target: s.edges.Target, Label: s.edges.Label, Initial: []lts.State{h.initial}}
	} else {
		g = s.edges.GroupDeclared(ctx, states, []lts.State{h.initial})
	}
	g.Alphabet, g.BareI = s.alphabet.Texts, s.bareI
	if g.BareI && slices.Contains(g.Alphabet, "i") {
		g = lts.Own(g).Relabel(lts.InternalIfI).Graph // CADP reads i and "i" alike
	}
	return g, nil
}
