// Package graph holds the systems that ackbisim works on: directed graphs with labelled
// edges, and optionally an initial state, state values and state names.
//
// Build one with a [Builder], let [Explore] find one from Go values and their steps, or read one with package format.
package graph

import (
	"iter"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/lts"
)

const (
	// Tau is the label of the internal action, however a file spelled it.
	Tau = lts.TauName
	// Step is the visible label of an edge that was given without one.
	Step = lts.StepName
)

// A State is a number from 0 to [Graph.States]-1.
// Methods that take one panic if it is out of range, as indexing a slice does.
type State uint32

// An Edge is a transition.
type Edge struct {
	From  State
	Label string
	To    State
}

// A Graph never changes, and is safe for concurrent use.
//
//lint:ignore U1000 package opaque uses the box, through the method that it promotes
type Graph struct{ box }

type box = opaque.Box[*lts.Graph]

func (g *Graph) inner() *lts.Graph { return lts.Unwrap(g) }

// States returns the number of states.
func (g *Graph) States() int { return g.inner().Declared() }

// Transitions returns the number of edges, repeats included.
func (g *Graph) Transitions() int { return g.inner().Edges() }

// Initial returns the initial state, if there is one. Of several it returns the lowest.
func (g *Graph) Initial() (s State, ok bool) {
	in := g.inner()
	if !in.Rooted() {
		return 0, false
	}
	return State(in.Number(in.Initial[0])), true
}

// Initials returns the initial states in ascending order. A graph stands for the set of their
// behaviours, or for that of all its states if it has none.
func (g *Graph) Initials() []State {
	var states []State
	for _, number := range g.inner().InitialNumbers() {
		states = append(states, State(number))
	}
	return states
}

// WithInitials returns a graph that differs from g only in its initial states.
func (g *Graph) WithInitials(states ...State) (*Graph, error) {
	numbers := make([]uint32, len(states))
	for i, s := range states {
		numbers[i] = uint32(s)
	}
	h, err := g.inner().WithInitial(numbers)
	if err != nil {
		return nil, err
	}
	return lts.Wrap[Graph](h), nil
}

// Labels returns the labels that are on some edge, in order of first use.
func (g *Graph) Labels() []string {
	in := g.inner()
	var labels []string
	for _, a := range in.UsedLabels() {
		labels = append(labels, in.Alphabet[a])
	}
	return labels
}

// Edges yields every edge, by ascending source.
func (g *Graph) Edges() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		in := g.inner()
		for s := range lts.State(in.States()) {
			if !yieldRow(in, s, yield) {
				return
			}
		}
	}
}

// From yields the edges that leave s.
func (g *Graph) From(s State) iter.Seq[Edge] {
	held := g.held(s)
	return func(yield func(Edge) bool) { yieldRow(g.inner(), held, yield) }
}

func yieldRow(g *lts.Graph, s lts.State, yield func(Edge) bool) bool {
	for e := g.Start[s]; e < g.Start[s+1]; e++ {
		if !yield(Edge{State(g.Number(s)), g.Alphabet[g.Label.At(e)], State(g.Number(g.Target[e]))}) {
			return false
		}
	}
	return true
}

// Name returns the name of s. If states have no names it is the number that the input gave s,
// which in an .fsm file is s+1.
func (g *Graph) Name(s State) string {
	if held, names := g.held(s), g.inner().Names; names != nil {
		return names[held]
	}
	if g.inner().FromOne {
		s++
	}
	return strconv.Itoa(int(s))
}

// Parameters returns the names of the state values.
func (g *Graph) Parameters() []string { return g.inner().Values.Names() }

// Value returns the value of a parameter in s, or the empty string if it has none.
func (g *Graph) Value(s State, parameter string) string {
	held, values := g.held(s), g.inner().Values
	if p := values.Find(parameter); p >= 0 {
		return values.Text(held, p)
	}
	return ""
}

func (g *Graph) held(s State) lts.State {
	if uint64(s) >= uint64(g.States()) {
		panic("graph: state " + strconv.FormatUint(uint64(s), 10) + " is out of range")
	}
	return g.inner().StateOf(uint32(s))
}
