package markov

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file has what can be seen of a state without taking a step.

// Observations numbers the states so that two have one number exactly if they have the same labels, variables and
// state rewards. In a chain the rewards of their one choice count too. It returns nil if nothing tells any two apart.
func (m *Model) Observations() []uint32 {
	var of []uint32
	count := uint32(1)
	// A state that has some value leaves its number for one that the pair of the two is given.
	var numbers map[[2]uint32]uint32
	tell := func(s lts.State, value uint32) {
		if of == nil {
			of = mem.Zeros[uint32](m.States())
		}
		pair := [2]uint32{of[s], value}
		number, known := numbers[pair]
		if !known {
			number, numbers[pair] = count, count
			count++
		}
		of[s] = number
	}
	for _, label := range m.Labels {
		numbers = map[[2]uint32]uint32{}
		for _, s := range label.States {
			tell(s, 1)
		}
	}
	var columns [][]uint32
	if m.Variables != nil {
		columns = append(columns, m.Variables.Of)
	}
	for _, r := range m.Rewards {
		columns = append(columns, r.State)
		if m.Kind != MDP {
			columns = append(columns, r.Choice)
		}
	}
	for _, column := range columns {
		numbers = map[[2]uint32]uint32{}
		for s, value := range column {
			if value != 0 {
				tell(lts.State(s), value)
			}
		}
	}
	return of
}

// Describe lists what Observations looks at in one state, for a person: goal, x=2, reward cost=5.
func (m *Model) Describe(s lts.State) []string {
	var facts []string
	for _, label := range m.Labels {
		if _, holds := slices.BinarySearch(label.States, s); holds {
			facts = append(facts, label.Name)
		}
	}
	for p, name := range m.Variables.Names() {
		if value := m.Variables.Text(s, p); value != "" {
			facts = append(facts, name+"="+value)
		}
	}
	for _, r := range m.Rewards {
		if w := At(r.State, s); w != Zero {
			facts = append(facts, fmt.Sprintf("reward %s=%s", r.Name, m.Numbers.Text(w)))
		}
	}
	if m.Kind != MDP {
		facts = append(facts, m.DescribeChoice(s)...)
	}
	return facts
}

// DescribeChoice is Describe for the action and the rewards of a choice.
func (m *Model) DescribeChoice(c uint32) []string {
	var facts []string
	if name := m.ActionName(c); name != "" {
		facts = append(facts, name)
	}
	for _, r := range m.Rewards {
		if w := At(r.Choice, c); w != Zero {
			facts = append(facts, fmt.Sprintf("step reward %s=%s", r.Name, m.Numbers.Text(w)))
		}
	}
	return facts
}

// LabelNames returns the names of the labels.
func (m *Model) LabelNames() (names []string) {
	for _, label := range m.Labels {
		names = append(names, label.Name)
	}
	return names
}

// RewardNames returns the names of the reward structures.
func (m *Model) RewardNames() (names []string) {
	for _, r := range m.Rewards {
		names = append(names, r.Name)
	}
	return names
}

// LabelsByState returns the indices of the labels of each state: those of s are labels[start[s]:start[s+1]], ascending.
func (m *Model) LabelsByState() (start, labels []uint32) {
	start = make([]uint32, m.States()+2)
	for _, label := range m.Labels {
		for _, s := range label.States {
			start[s+2]++
		}
	}
	for s := 2; s < len(start); s++ {
		start[s] += start[s-1]
	}
	labels = make([]uint32, start[len(start)-1])
	for k, label := range m.Labels {
		for _, s := range label.States {
			labels[start[s+1]] = uint32(k) // which moves on from the start of s to that of the next
			start[s+1]++
		}
	}
	return start[:len(start)-1], labels
}

// observe keeps only the labels and variables with some names.
func (m *Model) observe(names []string) (err error) {
	var variables []string
	for _, name := range names {
		switch {
		case m.Variables.Find(name) >= 0:
			variables = append(variables, name)
		case !slices.Contains(m.LabelNames(), name):
			return fmt.Errorf("%v: no label or variable is named %s: %s",
				option.Observe, syntax.Quote(name), choiceOf(append(m.LabelNames(), m.Variables.Names()...)))
		}
	}
	m.Labels = slices.DeleteFunc(m.Labels, func(label Label) bool { return !slices.Contains(names, label.Name) })
	m.Variables, err = m.Variables.Observe(variables)
	return err
}

func choiceOf(names []string) string {
	const most = 40
	switch {
	case len(names) == 0:
		return "the model has none"
	case len(names) > most:
		names = append(names[:most:most], "...")
	}
	return "there are " + strings.Join(names, ", ")
}

// Rename passes the name of each action through rename. Those that become lts.TauName lose their names.
func (m *Model) Rename(rename func(string) string) {
	if m.Actions == nil {
		return
	}
	var actions lts.Interner
	renamed := []uint32{actions.Intern("")}
	for _, name := range m.Actions[1:] {
		if name = rename(name); name == lts.TauName {
			name = ""
		}
		renamed = append(renamed, actions.Intern(name))
	}
	for c := range uint32(m.Choices()) {
		m.Action.Set(c, renamed[m.Action.At(c)])
	}
	m.Actions = actions.Texts
}

// CountsSteps reports whether a state of a chain earns a reward for each step, and so also for those that a
// weak bisimulation ignores. Such a state is treated strongly, as Storm does, so that expected rewards are kept.
func (m *Model) CountsSteps(s lts.State) bool {
	for i := range m.Rewards {
		if r := &m.Rewards[i]; At(r.Choice, s) != Zero || m.Kind == DTMC && At(r.State, s) != Zero {
			return true
		}
	}
	return false
}
