package mcrl2

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/weighted"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// This file reads and writes Markov models, in which each transition is a choice.

// Model reads one, which is an MDP unless the options say otherwise.
func (r *Reader) Model(ctx context.Context, o markov.Options) (*markov.Model, error) {
	b := markov.NewBuilder(o)
	if err := b.Declare(cmp.Or(o.Kind, markov.MDP)); err != nil {
		return nil, err
	}
	b.Origin, b.Types = markov.FromMCRL2, r.Types
	weights := map[term]markov.Weight{none: markov.One}
	actions := map[lts.Label]uint32{}
	var row markov.Row
	err := r.readBody(ctx, func(from lts.State, label lts.Label) error {
		if _, known := actions[label]; !known {
			l, err := weighted.Parse(b, r.labels.alphabet.Texts[label], false)
			if err != nil {
				return err
			}
			if l.Weighted {
				return fail.Unsupported("an action's name holds a weight, which only .aut can have")
			}
			actions[label] = l.Action
		}
		err := b.Open(from, markov.Fresh, actions[label], 0)
		if row = r.appendRow(row[:0], r.target, b, weights); err != nil || r.err != nil {
			return err
		}
		for _, branch := range row {
			b.Add(branch.Target(), branch.Weight())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	row = r.appendRow(row[:0], r.initial, b, weights)
	values, err := r.values()
	if err := cmp.Or(r.err, err); err != nil {
		return nil, err
	}
	b.StartAt(b.Calculator().Merge(row), true)
	if err := b.Arrange(r.states); err != nil {
		return nil, err
	}
	b.Variables = values
	return b.Finish(ctx)
}

// appendRow appends a distribution, and adds to the weights those that are new.
func (r *Reader) appendRow(row markov.Row, branches []branch, b *markov.Builder, weights map[term]markov.Weight) markov.Row {
	for _, branch := range branches {
		w, known := weights[branch.probability]
		if !known {
			text := r.show(func(p *printer) { p.expression(branch.probability) })
			var err error
			if w, err = b.ParseWeight([]byte(strings.Replace(text, " / ", "/", 1))); err != nil {
				r.fail(fail.Corrupt, "the probability %s: %v", syntax.Quote(text), err)
			}
			weights[branch.probability] = w
		}
		row = append(row, markov.MakeBranch(branch.state, w))
	}
	if r.err == nil && b.Calculator().Sum(row) != markov.One {
		r.fail(fail.Corrupt, "the probabilities of a distribution do not add up to 1")
	}
	return row
}

// WriteModel is Write for a model that was read with these Types, in which a choice with no name is internal.
func WriteModel(ctx context.Context, out io.Writer, m *markov.Model, t *Types, warn func(string)) error {
	if len(m.Labels) > 0 {
		warn("the lts format has no state labels, so they are dropped (formats without this loss: tra, drn)")
	}
	if len(m.Initial) == 0 || len(m.Initial) > 1 && m.Distribution == nil {
		warn("the lts format has one initial state or a distribution, so the first is taken")
	}
	w := newWriter(ctx, out, t, m.Variables, warn)
	chance, labels := w.symbol(chanceMark, 0), map[string][2]index{}
	var row markov.Row
	for s := lts.State(0); int(s) < m.States() && w.err == nil; s++ {
		for choice, end := m.ChoicesOf(s); choice < end; choice++ {
			name := cmp.Or(m.ActionName(choice), lts.TauName)
			label, known := labels[name]
			if !known {
				var err error
				if label, err = w.multiAction(name); err != nil {
					return err
				}
				labels[name] = label
			}
			if row = m.AppendRow(row[:0], choice, nil); len(row) == 1 {
				w.step(w.transition, s, label)
				w.state(row[0].Target())
			} else if len(row) > 1 {
				w.step(chance, s, label)
				w.distribution(row, m.Numbers)
			}
		}
	}
	initial := certainly(m.Initial)
	if m.Distribution != nil {
		initial = m.InitialRow(m.Numbers.Scale().Calculator(), nil)
	}
	return w.finish(m.States(), initial, m.Numbers)
}

func (w *writer) distribution(row markov.Row, numbers *markov.Numbers) {
	probability := func(weight markov.Weight) {
		if w.fractions[weight] == nil {
			w.fractions[weight] = w.fraction(numbers.At(weight))
		}
		w.item(applicationSymbol, w.fractions[weight]...)
	}
	w.numberItem(uint64(len(row)))
	for _, b := range row {
		if w.types.version == version2020 {
			probability(b.Weight())
		}
		if w.state(b.Target()); w.types.version != version2020 && len(row) > 1 {
			probability(b.Weight())
		}
	}
}
