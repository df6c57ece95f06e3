// Package weighted makes a Markov model of edges whose labels hold the weights.
//
// CADP writes "prob 0.25", "rate 2.5" and "go; prob 0.25". AALpy writes "0.25" and "go:0.25".
// The edges of one source and one action are a choice. An edge with any other label is a choice by itself.
package weighted

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// A Label is what the text of one says.
type Label struct {
	Action   uint32
	Weight   markov.Weight
	Weighted bool // or else its weight is One
}

// Key returns that of the choice that an edge with the label belongs to.
func (l Label) Key() uint32 {
	if l.Weighted {
		return l.Action
	}
	return markov.Fresh
}

var (
	ofCADP  = syntax.Pattern(`(?s)^\s*(?:(.*?)\s*;\s*)?(?i:(prob|rate))\s+(\S+)\s*$`)
	ofAALpy = syntax.Pattern(`(?s)^\s*(?:(.*?)\s*:\s*)?()([-+]?[\d.][\d./eE+-]*)\s*$`)
)

// Parse reads a label by CADP's conventions, and if it is drawn also by AALpy's. The builder's kind has been declared.
// It reads no weight unless the options name a kind, since such labels are otherwise plain ones.
func Parse(b *markov.Builder, text string, drawn bool) (l Label, err error) {
	var parts []string
	if b.Options.Kind != markov.Unknown {
		if parts = ofCADP().FindStringSubmatch(text); parts != nil {
			b.Origin = markov.FromCADP
		} else if drawn {
			parts = ofAALpy().FindStringSubmatch(text)
		}
	}
	l.Weight, l.Weighted = markov.One, parts != nil
	action, word := text, "plain"
	if l.Weighted {
		action, word = parts[1], strings.ToLower(parts[2])
		if l.Weight, err = b.ParseWeight([]byte(parts[3])); err != nil {
			return l, err
		}
	}
	if word != "" && (word == "rate") != (b.Kind == markov.CTMC) {
		has := "has a rate"
		if word != "rate" {
			has = "has no rate"
		}
		return l, fail.Unsupported("the label %s %s, under %s; a mix of rates with actions or probabilities is not supported",
			syntax.Quote(text), has, option.Kind.Is(b.Kind.String()))
	}
	if action != lts.TauName && (l.Weighted || b.Kind == markov.MDP) {
		l.Action = b.ActionOf([]byte(action))
	}
	return l, nil
}

// Model reads the labels of a graph, which is an MDP unless the options name a kind. Each value of the parameter outputs, if it has
// that, becomes a label. Its other parameters become variables.
func Model(ctx context.Context, g *lts.Graph, outputs string, o markov.Options) (*markov.Model, error) {
	b := markov.NewBuilder(o)
	g, err := g.Dense()
	if err != nil {
		return nil, err
	}
	if g.States() == 0 {
		return nil, fail.Syntax(0, "the model has no states")
	}
	if err := b.Declare(cmp.Or(o.Kind, markov.MDP)); err != nil {
		return nil, err
	}
	b.Names, b.FromOne, b.Initial = g.Names, g.FromOne, g.Initial
	labels := make([]Label, len(g.Alphabet))
	hasOutputs := false
	for _, a := range g.UsedLabels() {
		if labels[a], err = Parse(b, g.Alphabet[a], true); err != nil {
			return nil, err
		}
		action, _, _ := strings.Cut(g.Alphabet[a], ":")
		hasOutputs = hasOutputs || labels[a].Weighted && action != g.Alphabet[a] && strings.Contains(action, "/")
	}
	for s := range lts.State(g.States()) {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			l := labels[g.Label.At(e)]
			if err := b.Open(s, l.Key(), l.Action, 0); err != nil {
				return nil, err
			}
			b.Add(g.Target[e], l.Weight)
		}
	}
	if err := b.Arrange(g.States()); err != nil {
		return nil, err
	}
	if err := takeValues(b, g.Values, outputs); err != nil {
		return nil, err
	}
	m, err := b.Finish(ctx)
	if hasOutputs && errors.Is(err, fault.ErrSyntax) {
		err = fmt.Errorf("%w; a stochastic Mealy machine is not read, but the MDP that AALpy's to_mdp makes of it is", err)
	}
	return m, err
}

func takeValues(b *markov.Builder, values *lts.Values, outputs string) (err error) {
	var variables []string
	for p, name := range values.Names() {
		if name != outputs || outputs == "" {
			variables = append(variables, name)
			continue
		}
		domain := values.Params[p].Domain
		other := markov.InitLabel // for an output of that name, which would otherwise mark the initial states
		for slices.Contains(domain, other) {
			other += "_"
		}
		if other != markov.InitLabel {
			b.Options.Warn(fmt.Sprintf("the output %s is read as the label %s, since that name marks the initial states", markov.InitLabel, other))
		}
		for s := range lts.State(len(values.Of)) {
			switch output := values.Text(s, p); output {
			case "":
			case markov.InitLabel:
				b.Mark(s, b.Label(other))
			default:
				b.Mark(s, b.Label(output))
			}
		}
	}
	b.Variables, err = values.Observe(variables)
	return err
}
