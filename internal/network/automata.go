package network

import (
	"context"
	"slices"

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
func Intersect(ctx context.Context, operands []*Network) (*Network, error) {
	operands = slices.Clone(operands)
	var notes []string
	for i, operand := range operands {
		if operand.HasAutomata() {
			continue
		}
		rejecting := *operand
		rejecting.Parts = slices.Clone(operand.Parts)
		first := &rejecting.Parts[0]
		notes = append(notes, first.Title+" has no accepting state, so the intersection is empty")
		g := *first.Graph
		g.Values = g.Values.With(g.States(), lts.Param{Name: lts.AcceptingName, Domain: []string{""}}, func([]uint32) uint32 { return 0 })
		first.Graph, first.Path = &g, ""
		operands[i] = &rejecting
	}
	vectors := slices.DeleteFunc(meetings(operands), func(v Vector) bool { return len(v.Items) < len(operands) })
	n, err := Parallel(ctx, operands, vectors)
	if err != nil {
		return nil, err
	}
	n.Notes = append(n.Notes, notes...)
	return n, nil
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
