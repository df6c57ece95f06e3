package lts

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
)

// This file looks at the edges of a Builder and changes them, alike in memory and in its Overflow.
// If the disk fails, edges go missing, and the reason waits in Overflow.Err.

// An Edge is one of a Builder's.
type Edge struct {
	From  State
	Label Label
	To    State
}

// All yields the edges in the order that they were added.
func (b *Builder) All(yield func(Edge) bool) {
	if b.Overflowed() {
		b.spill()
		b.overflow.all(yield)
		return
	}
	for i, from := range b.source {
		if !yield(Edge{from, b.label.At(uint32(i)), b.target[i]}) {
			return
		}
	}
}

// Find returns the first edge of which something holds.
func (b *Builder) Find(holds func(Edge) bool) (first Edge, found bool) {
	for e := range b.All {
		if holds(e) {
			return e, true
		}
	}
	return Edge{}, false
}

// Relabel gives each edge the label that relabel returns, which is below bound, or drops the edge for None.
// An Overflow asks again whenever it is read, so the answers must not change, and only Rebuild may add edges afterwards.
func (b *Builder) Relabel(bound int, relabel func(Edge) Label) {
	if b.Overflowed() {
		b.spill()
		b.overflow.Map(func(source []State, label []Label, target []State) (left int) {
			for i, from := range source {
				if a := relabel(Edge{from, label[i], target[i]}); a != None {
					source[left], label[left], target[left] = from, a, target[i]
					left++
				}
			}
			return left
		})
		return
	}
	labels, left := MakeNarrow(cap(b.target), bound), uint32(0)
	for i, from := range b.source {
		if a := relabel(Edge{from, b.label.At(uint32(i)), b.target[i]}); a != None {
			b.source[left], b.target[left] = from, b.target[i]
			labels.Set(left, a)
			left++
		}
	}
	b.label.Release()
	b.source, b.label, b.target = b.source[:left], labels, b.target[:left]
}

// Rebuild takes all the edges out, and passes each to replace, which adds any number in its stead.
func (b *Builder) Rebuild(replace func(Edge)) {
	if b.Overflowed() {
		b.spill()
		b.overflow.drain(replace)
		return
	}
	old := Builder{source: b.source, label: b.label, target: b.target}
	b.source, b.label, b.target = nil, Narrow{}, nil
	for e := range old.All {
		replace(e)
	}
	old.release()
}

// Renumber gives the state order[s] the number s. No edge may touch a state that order leaves out.
func (b *Builder) Renumber(ctx context.Context, order []State) {
	rename := mem.Make[State](b.states)
	for s, old := range order {
		rename[old] = State(s)
	}
	b.states = len(order)
	apply := func(states []State) {
		for i, old := range states {
			states[i] = rename[old]
		}
	}
	apply(b.Initial)
	if b.Overflowed() {
		b.spill()
		b.overflow.Map(func(source []State, _ []Label, target []State) int {
			apply(source)
			apply(target)
			return len(source)
		})
		return
	}
	for _, ends := range [][]State{b.source, b.target} {
		par.For(ctx, len(ends), copyGrain, func(_, lo, hi int) { apply(ends[lo:hi]) })
	}
	mem.Release(rename)
}

// Thin lets thin change and cut edges in view of all the others between the same two states. It is given them in one
// part or in several, each in the order of adding. Each part of an Overflow costs two readings and a writing of it all.
func (b *Builder) Thin(thin func(Part)) {
	if !b.Overflowed() {
		thin(Part{b})
		b.dropCut()
		return
	}
	// An edge of a part takes about twice what it does in a Builder. The floor takes 2 MiB, and spares passes.
	parts := uint64(b.Edges()/max(b.overflow.Keep/2, 1<<16) + 1)
	for k := range parts {
		inPart := func(e Edge) bool {
			const odd = 0x9e3779b97f4a7c15 // the top half of a product with it depends on every bit
			ends := uint64(min(e.From, e.To))<<32 | uint64(max(e.From, e.To))
			return (ends*odd>>32)%parts == k
		}
		part := Part{NewBuilder()}
		for e := range b.All {
			if inPart(e) {
				part.b.Add(e.From, e.Label, e.To)
			}
		}
		if b.overflow.Err() != nil {
			return
		}
		thin(part)
		next := uint32(0)
		b.Rebuild(func(e Edge) {
			if inPart(e) {
				e = part.At(next)
				next++
			}
			if e.From != None {
				b.Add(e.From, e.Label, e.To)
			}
		})
		part.b.release()
	}
}

// dropCut removes the edges in memory that Part.Cut has marked.
func (b *Builder) dropCut() {
	left := uint32(0)
	for e := range b.All {
		if e.From != None {
			b.source[left], b.target[left] = e.From, e.To
			b.label.Set(left, e.Label)
			left++
		}
	}
	b.source, b.target = b.source[:left], b.target[:left]
}

// A Part is some edges in memory, by their places from 0.
type Part struct{ b *Builder }

// Len returns the number of places.
func (p Part) Len() uint32 { return uint32(len(p.b.target)) }

// Ends returns the source and the target of an edge.
func (p Part) Ends(i uint32) (from, to State) { return p.b.source[i], p.b.target[i] }

// At returns an edge.
func (p Part) At(i uint32) Edge { return Edge{p.b.source[i], p.b.label.At(i), p.b.target[i]} }

// Cut marks an edge for removal, by the source None.
func (p Part) Cut(i uint32) { p.b.source[i] = None }

// SetLabel changes the label of an edge.
func (p Part) SetLabel(i uint32, a Label) {
	if a > p.b.label.mask {
		p.b.resize(len(p.b.target), int(a)+1)
	}
	p.b.label.Set(i, a)
}
