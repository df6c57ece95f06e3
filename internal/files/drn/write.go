package drn

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

const name = "drn"

// Storm ends a word at a blank. It takes a number after "action" for the choice's place, and no name.
var (
	words = markov.Spelling{
		Format: name,
		Allows: func(c rune) bool {
			return unicode.IsGraphic(c) && !unicode.IsSpace(c) && !strings.ContainsRune(`"[]&=!`, c)
		},
		Reserves: func(word string) bool { return word == unnamed || word[0] == '@' || strings.HasPrefix(word, "//") },
	}
	actionWords = markov.Spelling{
		Format:   name,
		Allows:   func(c rune) bool { return words.Allows(c) || strings.ContainsRune("&=!", c) },
		Reserves: func(word string) bool { return word == unnamed || strings.Trim(word, "0123456789") == "" },
	}
	quotable = markov.Spelling{
		Format:   name,
		Allows:   func(c rune) bool { return unicode.IsGraphic(c) && c != '"' },
		Reserves: func(string) bool { return false },
	}
)

type writer struct {
	*markov.Model
	numbers, actions, labels, variables []string
	start, labelsOf                     []uint32 // see LabelsByState
}

// Write writes m in large pieces, so w needs no buffer.
func Write(ctx context.Context, w io.Writer, m *markov.Model, warn func(string)) error {
	m = m.MarkingInitial(name, warn)
	d := &writer{
		Model:     m,
		numbers:   m.Numbers.Texts(),
		actions:   actionWords.Respell("action", m.Actions, warn),
		labels:    quotable.Respell("label", m.LabelNames(), warn),
		variables: words.Respell("variable", m.Variables.Names(), warn),
	}
	d.start, d.labelsOf = m.LabelsByState()
	for k, label := range d.labels {
		if strings.ContainsFunc(label, func(c rune) bool { return !words.Allows(c) || c == '{' }) {
			d.labels[k] = `"` + label + `"`
		}
	}
	_, err := fmt.Fprintf(w, "@type: %s\n@parameters\n\n@reward_models\n%s\n@nr_states\n%d\n@nr_choices\n%d\n@model\n",
		m.Kind.Title(), strings.Join(words.Respell("reward structure", m.RewardNames(), warn), " "), m.States(), m.Choices())
	if err != nil {
		return err
	}
	scale := m.Numbers.Scale()
	err = lines.Write(ctx, w, m.States(), m.Grain(), func(text []byte, lo, hi uint32) []byte {
		v := &markov.View{Calculator: scale.Calculator(), Model: m}
		for s := lo; s < hi; s++ {
			text = d.appendState(text, v, s)
		}
		return text
	})
	return cmp.Or(err, m.Numbers.Err())
}

func (d *writer) appendState(text []byte, v *markov.View, s lts.State) []byte {
	v.Load(s, nil)
	text = syntax.AppendNumber(append(text, "state "...), s)
	if d.Kind == markov.CTMC {
		text = append(append(text, " !"...), v.Text(v.Sum(v.Choices[0].Row))...)
	}
	text = d.appendRewards(text, func(r *markov.Rewards) markov.Weight { return markov.At(r.State, s) })
	for _, k := range d.labelsOf[d.start[s]:d.start[s+1]] {
		text = append(append(text, ' '), d.labels[k]...)
	}
	separator := "\n//["
	for p, variable := range d.variables {
		text, separator = append(text, separator+variable+"="+d.Variables.Text(s, p)...), "\t& "
	}
	if d.variables != nil {
		text = append(text, ']')
	}
	for place, c := range v.Choices {
		text = append(text, "\n\taction "...)
		if d.actions == nil {
			text = syntax.AppendNumber(text, uint32(place))
		} else {
			text = append(text, cmp.Or(d.actions[d.Action.At(c.Origin)], unnamed)...)
		}
		text = d.appendRewards(text, func(r *markov.Rewards) markov.Weight { return markov.At(r.Choice, c.Origin) })
		for _, b := range c.Row {
			text = append(syntax.AppendNumber(append(text, "\n\t\t"...), b.Target()), " : "...)
			text = append(text, d.numbers[b.Weight()]...)
		}
	}
	return append(text, '\n')
}

func (d *writer) appendRewards(text []byte, reward func(*markov.Rewards) markov.Weight) []byte {
	if len(d.Rewards) == 0 {
		return text
	}
	separator := " ["
	for i := range d.Rewards {
		text, separator = append(append(text, separator...), d.numbers[reward(&d.Rewards[i])]...), ", "
	}
	return append(text, ']')
}
