package lts

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// A Held is a graph, and the right to give back the memory of those arrays that nobody else uses.
//
// A function that takes a *Graph only looks at it. One that takes a Held uses it up: it releases
// it as early as it can, which is what keeps the peak of a reduction low. A caller that needs
// the graph afterwards passes Borrow(g), for which Release does nothing.
type Held struct {
	*Graph
	ownsRows   bool // Start and Target
	ownsLabels bool
}

// Own claims a graph that shares its edges with no other that is still in use, such as one just built.
func Own(g *Graph) Held { return Held{Graph: g, ownsRows: true, ownsLabels: true} }

// Borrow holds a graph that belongs to somebody else.
func Borrow(g *Graph) Held { return Held{Graph: g} }

// Release gives back what h owns of the edges. The graph's labels, names, values and Sparse stay usable.
func (h Held) Release() {
	if h.ownsRows {
		mem.Release(h.Start)
		mem.Release(h.Target)
		h.Start, h.Target = nil, nil // so that a later use fails at once
	}
	if h.ownsLabels {
		h.Label.Release()
		h.Label = Narrow{}
	}
}

// A Quotient is a reduced graph, and the way into it from the input.
type Quotient struct {
	Held           // with sorted, duplicate-free rows; its initial states come first
	Class []uint32 // by input state, or None if its class has been dropped
}

// Replace makes h the quotient, in which the old class c is rename[c], or None.
// What becomes of the old graph is the caller's affair.
func (q *Quotient) Replace(h Held, rename []uint32) {
	q.Held = h
	for s, c := range q.Class {
		if c != None {
			q.Class[s] = rename[c]
		}
	}
}

// Unchanged returns h as its own quotient.
func Unchanged(h Held) *Quotient { return &Quotient{Held: h, Class: Identity(h.States())} }

// Relabel uses h up, and returns it with each visible label's text passed through rename. Labels
// that get the same text become one, and those that get TauName become internal.
func (h Held) Relabel(rename func(text string) string) Held {
	alphabet := NewAlphabet()
	renamed := make([]Label, len(h.Alphabet))
	for a := 1; a < len(h.Alphabet); a++ {
		renamed[a] = alphabet.Intern(rename(h.Alphabet[a]))
	}
	result := h
	result.Graph = new(*h.Graph)
	result.Alphabet = alphabet.Texts
	if len(result.Alphabet) == len(h.Alphabet) { // every label kept its number
		return result
	}
	result.Label = MakeNarrow(h.Edges(), len(result.Alphabet))
	result.ownsLabels = true
	for e := range uint32(h.Edges()) {
		result.Label.Set(e, renamed[h.Label.At(e)])
	}
	h.ownsRows = false // they have passed to the result
	h.Release()
	return result
}

// Relabelled returns g with sorted rows, in which an edge with the label a has become one for each label in becomes[a].
func (g *Graph) Relabelled(ctx context.Context, alphabet []string, becomes [][]Label) *Graph {
	edges := 0
	for e := range uint32(g.Edges()) {
		edges += len(becomes[g.Label.At(e)])
	}
	h := FromRows(ctx, g.States(), edges, alphabet, func(steps []Step, s State) []Step {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			for _, a := range becomes[g.Label.At(e)] {
				steps = append(steps, MakeStep(a, g.Target[e]))
			}
		}
		return steps
	})
	h.Initial, h.Values = g.Initial, g.Values
	h.Names, h.FromOne, h.Sparse = g.Names, g.FromOne, g.Sparse
	return h
}

// InternalIfI renames i to the internal action, as CADP reads it, and leaves any other label as it is.
func InternalIfI(label string) string {
	if label == "i" {
		return TauName
	}
	return label
}
