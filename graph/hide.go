package graph

import (
	"cmp"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/hide"
	"github.com/ackbisim/ackbisim/internal/lts/unlabel"
)

// HideOptions say which labels [Graph.Hide] makes internal.
type HideOptions struct {
	// Actions are hidden by name: "h" hides h, h(1), h !1 and the h of h|x.
	Actions []string

	// Patterns are regular expressions, in the syntax of package regexp. Each hides the labels that it matches whole.
	Patterns []string

	// MultiActions sorts the parts of each label, so that a|b and b|a are one, as in mCRL2.
	MultiActions bool
}

// Hide returns g with the hidden labels replaced by [Tau]. It fails only for a malformed pattern.
// [Graph.Unmatched] tells which actions and patterns hide nothing.
func (g *Graph) Hide(o HideOptions) (*Graph, error) {
	rules, err := hide.New(o.Actions, o.Patterns, o.MultiActions)
	if err != nil {
		return nil, err
	}
	return lts.Wrap[Graph](rules.Apply(lts.Borrow(g.inner())).Graph), nil
}

// Unmatched returns the actions of o that are on no edge of g, and then its patterns that match no label. Such a one is
// often a slip, which leaves a label visible and so changes an answer. It fails only for a malformed pattern.
func (g *Graph) Unmatched(o HideOptions) ([]string, error) {
	rules, err := hide.New(o.Actions, o.Patterns, o.MultiActions)
	if err != nil {
		return nil, err
	}
	actions, patterns := rules.Unmatched(g.Labels())
	return append(actions, patterns...), nil
}

// Rename returns g with each visible label replaced by what rename returns for it, which is asked once.
// Labels may merge. What becomes [Tau] is hidden, and the empty label means [Step]. It fails only for a label that is too long.
func (g *Graph) Rename(rename func(label string) string) (*Graph, error) {
	renamed := map[string]string{}
	for _, label := range g.Labels() {
		if label == Tau {
			continue
		}
		renamed[label] = cmp.Or(rename(label), Step)
		if err := checkLabel(renamed[label]); err != nil {
			return nil, err
		}
	}
	// A label that is on no edge leaves the alphabet, by merging with the internal action.
	h := lts.Borrow(g.inner()).Relabel(func(label string) string { return cmp.Or(renamed[label], Tau) }).Graph
	h.BareI = h.BareI && !slices.Contains(h.Alphabet, "i") // or a file would spell two labels alike
	return lts.Wrap[Graph](h), nil
}

// Observe returns g with only the named parameters, which it must have. With none, states have no values.
func (g *Graph) Observe(parameters ...string) (*Graph, error) {
	observed, err := g.inner().Observe(parameters)
	if err != nil {
		return nil, err
	}
	return lts.Wrap[Graph](observed), nil
}

// Unlabel returns a graph with the one label [Step] and no state values, in which extra states encode both.
// The states of g keep their numbers, and two of them are strongly bisimilar exactly when they were before.
func (g *Graph) Unlabel() (*Graph, error) {
	plain, err := unlabel.Encode(g.inner())
	if err != nil {
		return nil, err
	}
	return lts.Wrap[Graph](plain), nil
}
