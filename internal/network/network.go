// Package network describes a system by its parts, and the rules by which they move together.
//
// Every operator of the usual process algebras comes down to one list of rules, as in Lang,
// "Exp.Open 2.0: A Flexible Tool Integrating Partial Order, Compositional, and On-the-fly
// Verification Methods" (2005). So a network is flat, however deeply it was written.
//
// A state of the product has a state of each part. It has a step for each rule whose parts can
// all make their moves, and one for each internal step of a part, which always moves alone. A visible
// step that is in no rule is blocked. The packages below this one list or minimise that product.
package network

import (
	"context"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Network does not change once built. Operators return new ones, which share the parts.
type Network struct {
	Parts    []Part
	Rules    []Rule
	Alphabet []string // the results of rules; Alphabet[lts.Tau] is the internal action
	Notes    []string // what a user should be told of how it was put together
}

// A Part is one component.
type Part struct {
	*lts.Graph        // has an initial state, and sorted rows with no repeats
	Title      string // for messages
	Path       string // the file that holds just this graph, or empty
}

// A Rule lets some parts step at once, while the others stay.
type Rule struct {
	Moves  []Move // at least one, by ascending part
	Result lts.Label
	// Hidden is the result that it had before that was made internal, or empty.
	Hidden string
}

// A Move is a part's share in a rule.
type Move struct {
	Part  int
	Label lts.Label // in the part's own alphabet, and not internal
}

const (
	// MaxParts keeps a state of the product within some kilobytes.
	MaxParts = 1 << 14
	// MaxMoves bounds the moves of all rules together: at 16 bytes each, 256 MiB.
	MaxMoves = 1 << 24
)

// Of returns the network whose only part is g, and which behaves as g does.
func Of(ctx context.Context, g *lts.Graph, title, path string) (*Network, error) {
	if !g.Rooted() {
		return nil, fail.Unsupported("%s has no initial state, and a component of a network needs one", title)
	}
	return single(Part{Graph: sorted(ctx, g), Title: title, Path: path}), nil
}

func single(p Part) *Network {
	n := &Network{Parts: []Part{p}, Alphabet: p.Alphabet}
	for _, a := range slices.Sorted(slices.Values(p.UsedLabels())) {
		if a != lts.Tau {
			n.Rules = append(n.Rules, Rule{Moves: []Move{{Label: a}}, Result: a})
		}
	}
	return n
}

// sorted returns g with its rows in order, and its states called as before.
func sorted(ctx context.Context, g *lts.Graph) *lts.Graph {
	same := lts.Identity(g.States())
	h := g.Image(ctx, same, same)
	h.Names, h.FromOne, h.Sparse = g.Names, g.FromOne, g.Sparse
	return h
}

// Labels returns the visible results of the rules, in order of first use.
func (n *Network) Labels() []string {
	var used lts.Interner
	for _, r := range n.Rules {
		if r.Result != lts.Tau {
			used.Intern(n.Alphabet[r.Result])
		}
	}
	return used.Texts
}

// AllRules returns the rules, and for each part with internal steps one more, whose only move is internal.
func (n *Network) AllRules() []Rule {
	rules := slices.Clone(n.Rules)
	for i, p := range n.Parts {
		if slices.Contains(p.UsedLabels(), lts.Tau) {
			rules = append(rules, Rule{Moves: []Move{{Part: i, Label: lts.Tau}}, Result: lts.Tau})
		}
	}
	return rules
}

// StateName returns the name of a state of the product, such as "(idle, 3)".
func (n *Network) StateName(locals []lts.State) string {
	names := make([]string, len(locals))
	for i, s := range locals {
		names[i] = n.Parts[i].Name(s)
	}
	return "(" + strings.Join(names, ", ") + ")"
}

// Size tells, for a person, how large the description is.
func (n *Network) Size() string {
	return "a network of " + syntax.Count(len(n.Parts), "component")
}

// Fires reports whether a rule leads from one state of the product to another.
func (n *Network) Fires(r Rule, from, to []lts.State) bool {
	next := 0 // the first part that has not been looked at
	for _, m := range r.Moves {
		_, found := n.Parts[m.Part].FindEdge(from[m.Part], lts.MakeStep(m.Label, to[m.Part]))
		if !found || !slices.Equal(from[next:m.Part], to[next:m.Part]) {
			return false
		}
		next = m.Part + 1
	}
	return slices.Equal(from[next:], to[next:])
}
