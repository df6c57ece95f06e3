package aut

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// WriteModel writes m with mCRL2's distributions, in which a choice with no name is internal.
func WriteModel(ctx context.Context, w io.Writer, m *markov.Model, warn func(string)) error {
	if m.Kind == markov.CTMC {
		return fail.Unsupported("mCRL2's .aut has no rates: write the CTMC as .drn or .tra, or with CADP's labels by %s", option.Out.Is("cadp"))
	}
	actions := prepareModel(m, warn)
	var fractions []string
	for _, x := range m.Numbers.Values() {
		fractions = append(fractions, " "+x.String()+" ")
	}
	appendRow := func(text []byte, row markov.Row) []byte {
		for _, b := range row[:len(row)-1] {
			text = append(syntax.AppendNumber(text, b.Target()), fractions[b.Weight()]...)
		}
		return syntax.AppendNumber(text, row[len(row)-1].Target())
	}
	c := m.Numbers.Scale().Calculator()
	choices, err := checkSums(c, m, warn)
	if err != nil {
		return err
	}
	initial := markov.Row{markov.MakeBranch(firstInitial(m), markov.One)}
	if m.Distribution != nil {
		initial = m.InitialRow(c, nil)
	}
	if _, err := fmt.Fprintf(w, "des (%s,%d,%d)\n", appendRow(nil, initial), choices, m.States()); err != nil {
		return err
	}
	return lines.Write(ctx, w, m.States(), m.Grain(), func(text []byte, lo, hi uint32) []byte {
		var row markov.Row
		for s := lo; s < hi; s++ {
			for choice, end := m.ChoicesOf(s); choice < end; choice++ {
				if row = m.AppendRow(row[:0], choice, nil); len(row) > 0 {
					text = append(syntax.AppendNumber(append(text, '('), s), `,"`...)
					text = append(append(text, cmp.Or(actions(choice), lts.TauName)...), `",`...)
					text = append(appendRow(text, row), ")\n"...)
				}
			}
		}
		return text
	})
}

// checkSums warns of rows that miss 1, since the format gives the last branch whatever is left. It counts those that are not empty.
func checkSums(c *markov.Calculator, m *markov.Model, warn func(string)) (choices int, err error) {
	var row markov.Row
	misses := 0
	for choice := range uint32(m.Choices()) {
		if row = m.AppendRow(row[:0], choice, nil); len(row) == 0 {
			continue
		}
		if choices++; c.Sum(row) == markov.One {
			continue
		}
		if misses++; c.Compare(c.Sum(row[:len(row)-1]), markov.One) >= 0 {
			return 0, fail.Unsupported("a row adds up to 1 without its last branch, so the aut format cannot hold it; write .drn or .tra")
		}
	}
	if misses > 0 {
		warn(fmt.Sprintf("in the aut format every row adds up to 1, so the last weight is changed in %s", syntax.Count(misses, "row")))
	}
	return choices, m.Numbers.Err()
}

// WriteCADP writes m with CADP's labels, a branch to a line.
func WriteCADP(ctx context.Context, w io.Writer, m *markov.Model, warn func(string)) error {
	actions := prepareModel(m, warn)
	if m.Distribution != nil {
		return fail.Unsupported("CADP's labels cannot hold an initial distribution; write mCRL2's .aut")
	}
	// The branches of one source and one action are read as one choice. Only a certain step can do without a weight.
	isStep := func(c uint32) bool {
		return m.Kind == markov.MDP && m.Start[c+1] == m.Start[c]+1 && m.Weight.At(m.Start[c]) == markov.One
	}
	for s := range lts.State(m.States()) {
		var names []string
		for c, end := m.ChoicesOf(s); c < end; c++ {
			if !isStep(c) {
				names = append(names, actions(c))
			}
		}
		if slices.Sort(names); len(slices.Compact(names)) < len(names) {
			return fail.Unsupported("state %s has two choices with one name, which CADP's labels cannot tell apart; write .drn or .tra", m.Name(s))
		}
	}
	word := "prob "
	if m.Kind == markov.CTMC {
		word = "rate "
	}
	numbers, roundings := m.Rounded()
	if len(roundings) > 0 {
		warn(fmt.Sprintf("CADP reads no fractions, so weights are rounded: %.40s becomes %.40s", roundings[0].Fraction, roundings[0].Decimal))
	}
	if _, err := fmt.Fprintf(w, "des (%d,%d,%d)\n", firstInitial(m), len(m.Target), m.States()); err != nil {
		return err
	}
	return lines.Write(ctx, w, m.States(), m.Grain(), func(text []byte, lo, hi uint32) []byte {
		for s := lo; s < hi; s++ {
			for c, end := m.ChoicesOf(s); c < end; c++ {
				for e := m.Start[c]; e < m.Start[c+1]; e++ {
					label := `"` + word + numbers[m.Weight.At(e)] + `"`
					switch action := actions(c); {
					case isStep(c) && action == "":
						label = "i"
					case isStep(c):
						label = `"` + action + `"`
					case action != "":
						label = `"` + action + "; " + label[1:]
					}
					text = fmt.Appendf(text, "(%d,%s,%d)\n", s, label, m.Target[e])
				}
			}
		}
		return text
	})
}

func firstInitial(m *markov.Model) lts.State {
	if len(m.Initial) == 0 {
		return 0
	}
	return m.Initial[0]
}

// prepareModel warns of what no .aut file holds, and returns the name of each choice.
func prepareModel(m *markov.Model, warn func(string)) func(choice uint32) string {
	var lost []string
	if slices.ContainsFunc(m.Labels, func(l markov.Label) bool { return len(l.States) > 0 }) {
		lost = append(lost, "state labels")
	}
	if m.Variables != nil {
		lost = append(lost, "variables")
	}
	if len(m.Rewards) > 0 {
		lost = append(lost, "rewards")
	}
	if lost != nil {
		warn(fmt.Sprintf("the aut format has no %s, so they are dropped (formats without this loss: tra, drn)", strings.Join(lost, " or ")))
	}
	switch {
	case len(m.Initial) == 0:
		warn("the aut format needs an initial state, so the first state is made initial")
	case len(m.Initial) > 1 && m.Distribution == nil:
		warn(fmt.Sprintf("the aut format has no set of initial states, so only the first of the %d stays initial", len(m.Initial)))
	}
	spelling := markov.Spelling{
		Format:   "aut",
		Allows:   func(c rune) bool { return c != '\n' },
		Reserves: func(name string) bool { return name == lts.TauName },
	}
	actions := spelling.Respell("action", m.Actions, warn)
	return func(choice uint32) string {
		if actions == nil {
			return ""
		}
		return actions[m.Action.At(choice)]
	}
}
