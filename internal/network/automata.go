package network

import (
	"context"
	"fmt"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file is about networks whose parts are automata. Such a network accepts where they all do.

// Acceptors returns the parameters of the product that say whether a part accepts, if it takes more than one to say whether all do.
func (n *Network) Acceptors() (names []string) {
	for _, param := range n.Params() {
		if param.Name == lts.AcceptingName {
			return nil
		}
		if lts.IsAcceptor(param.Name) {
			names = append(names, param.Name)
		}
	}
	return names
}

func (p Part) isAutomaton() bool { return slices.ContainsFunc(p.Values.Names(), lts.IsAcceptor) }

// HasAutomata reports whether some part says which of its states accept.
func (n *Network) HasAutomata() bool { return slices.ContainsFunc(n.Parts, Part.isAutomaton) }

// Unmarked returns the title of a part that does not say which of its states accept, if other parts do.
func (n *Network) Unmarked() (title string, found bool) {
	i := slices.IndexFunc(n.Parts, func(p Part) bool { return !p.isAutomaton() })
	if i < 0 || !n.HasAutomata() {
		return "", false
	}
	return n.Parts[i].Title, true
}

// Intersect returns the network that accepts the words which all the operands accept. Every letter joins them all, and
// empty moves happen alone. An operand that does not say which states accept has none that does.
func Intersect(ctx context.Context, operands []*Network) (_ *Network, err error) {
	operands = slices.Clone(operands)
	var notes []string
	for i, operand := range operands {
		own := *operand
		own.Parts = slices.Clone(operand.Parts)
		operands[i] = &own
		for k := range own.Parts {
			if own.Parts[k], err = own.Parts[k].withOneStart(ctx); err != nil {
				return nil, err
			}
		}
		if first := &own.Parts[0]; !own.HasAutomata() {
			notes = append(notes, first.Title+" has no accepting state, so the intersection is empty")
			g := *first.Graph
			g.Values = g.Values.With(g.States(), lts.Param{Name: lts.AcceptingName, Domain: []string{""}}, func([]uint32) uint32 { return 0 })
			first.Graph, first.Path = &g, ""
		}
	}
	vectors := meetings(operands)
	for _, v := range vectors {
		if lts.LooksEmpty(v.Result) {
			notes = append(notes, fmt.Sprintf("the label %s is read as a letter; if it is the empty move, give %s", v.Result, option.Tau.Is(v.Result)))
		}
	}
	vectors = slices.DeleteFunc(vectors, func(v Vector) bool { return len(v.Items) < len(operands) })
	n, err := Parallel(ctx, operands, vectors)
	if err != nil {
		return nil, err
	}
	n.Notes = append(n.Notes, notes...)
	return n, nil
}

// withOneStart returns an automaton with the same language and one initial state, since some formats hold no more.
// A new state has the values of the first start, and an empty move to each.
func (p Part) withOneStart(ctx context.Context) (Part, error) {
	if len(p.Initial) == 1 {
		return p, nil
	}
	g, err := p.Dense()
	if err != nil {
		return p, err
	}
	start := lts.State(g.States())
	h := lts.FromRows(ctx, g.States()+1, g.Edges()+len(g.Initial), g.Alphabet, func(steps []lts.Step, s lts.State) []lts.Step {
		if s == start {
			for _, t := range g.Initial {
				steps = append(steps, lts.MakeStep(lts.Tau, t))
			}
			return steps
		}
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			steps = append(steps, lts.MakeStep(g.Label.At(e), g.Target[e]))
		}
		return steps
	})
	h.Initial, h.BareI = []lts.State{start}, g.BareI
	if g.Values != nil {
		values := *g.Values
		values.Of = append(slices.Clip(values.Of), g.Value(g.Initial[0]))
		h.Values = &values
	}
	return Part{Graph: h, Title: p.Title}, nil
}

// unlikeIntersection says why operands that are automata, and that meet by some vectors, may accept other words than Intersect would.
func unlikeIntersection(operands []*Network, vectors []Vector) (reason string) {
	if len(operands) < 2 || !slices.ContainsFunc(operands, (*Network).HasAutomata) {
		return ""
	}
	for _, operand := range operands {
		if !operand.HasAutomata() {
			return operand.Parts[0].Title + " has no accepting state, and so has no say in what is accepted"
		}
	}
	for _, v := range vectors {
		switch {
		case len(v.Items) < len(operands):
			return "the letter " + syntax.Quote(v.Result) + " happens without the automata that lack it"
		case lts.LooksEmpty(v.Result):
			return "the automata take " + syntax.Quote(v.Result) + " together, as a letter"
		}
	}
	return ""
}
