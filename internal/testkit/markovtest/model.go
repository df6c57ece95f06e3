// Package markovtest has Markov models in plain fractions, ways to make and disguise them, and their bisimulations by definition.
package markovtest

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// A Model shares no code with the one that is tested.
type Model struct {
	Kind    markov.Kind
	States  []State
	Initial []int
}

// A State of a chain has one choice.
type State struct {
	Label   string // or empty
	Reward  int64
	Choices []Choice
}

// A Choice may have a target twice.
type Choice struct {
	Action   string
	Reward   int64
	Branches []Branch
}

// A Branch has a positive weight.
type Branch struct {
	Target int
	Weight *big.Rat
}

// Kinds lists the three.
var Kinds = []markov.Kind{markov.DTMC, markov.CTMC, markov.MDP}

// Random returns a model with so few distinct weights that states are often alike. Now and then they do not fit in 64 bits.
func Random(r *rand.Rand, kind markov.Kind, states int) Model {
	m := Model{Kind: kind, States: make([]State, states), Initial: []int{r.IntN(states)}}
	scale := big.NewRat(1, 1)
	if r.IntN(4) == 0 {
		scale.SetFrac(new(big.Int).Lsh(big.NewInt(1), uint(60+r.IntN(6))), big.NewInt(int64(1+r.IntN(3))))
	}
	rewarded, labelled := r.IntN(4) == 0, 2+r.IntN(states+1)
	reward := func() int64 {
		if rewarded && r.IntN(4) == 0 {
			return 1
		}
		return 0
	}
	for s := range m.States {
		state := &m.States[s]
		if state.Reward = reward(); r.IntN(labelled) < 2 {
			state.Label = []string{"a", "b"}[r.IntN(2)]
		}
		choices := 1
		if kind == markov.MDP {
			choices = r.IntN(4)
		}
		for range choices {
			c, total := Choice{Reward: reward()}, new(big.Rat)
			if kind == markov.MDP {
				c.Action = []string{"", "", "go"}[r.IntN(3)]
			}
			for range 1 + r.IntN(3) {
				w := big.NewRat(int64(1+r.IntN(2)), 1)
				if r.IntN(2) == 0 {
					w.Mul(w, scale)
				}
				c.Branches = append(c.Branches, Branch{r.IntN(states), w})
				total.Add(total, w)
			}
			for _, b := range c.Branches {
				if kind != markov.CTMC {
					b.Weight.Quo(b.Weight, total)
				}
			}
			state.Choices = append(state.Choices, c)
		}
	}
	return m
}

// BirthDeath returns a line of states, each of which moves to both neighbours. Only the ends have labels.
func BirthDeath(kind markov.Kind, states int) Model {
	m := Model{Kind: kind, States: make([]State, states), Initial: []int{0}}
	for s := range m.States {
		m.States[s].Choices = []Choice{{Branches: []Branch{{max(s-1, 0), big.NewRat(1, 3)}, {min(s+1, states-1), big.NewRat(2, 3)}}}}
	}
	m.States[0].Label, m.States[states-1].Label = "a", "b"
	return m
}

func (m Model) clone() Model {
	m.States, m.Initial = slices.Clone(m.States), slices.Clone(m.Initial)
	for s := range m.States {
		choices := slices.Clone(m.States[s].Choices)
		for c := range choices {
			choices[c].Branches = slices.Clone(choices[c].Branches)
		}
		m.States[s].Choices = choices
	}
	return m
}

// Split returns m with a copy of some state, which gets a share of each branch into that.
func (m Model) Split(r *rand.Rand) Model {
	m = m.clone()
	s, copied := r.IntN(len(m.States)), len(m.States)
	m.States = append(m.States, m.clone().States[s])
	for _, state := range m.States {
		for i := range state.Choices {
			c := &state.Choices[i]
			for j, b := range c.Branches {
				if b.Target == s {
					share := new(big.Rat).Mul(b.Weight, big.NewRat(int64(1+r.IntN(2)), 3))
					c.Branches[j].Weight = new(big.Rat).Sub(b.Weight, share)
					c.Branches = append(c.Branches, Branch{copied, share})
				}
			}
		}
	}
	return m
}

// Stutter returns a chain that only a weak bisimulation takes for m. In a CTMC a state gets a loop.
// In a DTMC a state is put in front of one, and the two may pass to and fro.
func (m Model) Stutter(r *rand.Rand) Model {
	m = m.clone()
	s := r.IntN(len(m.States))
	state := m.States[s]
	switch c := &state.Choices[0]; {
	case c.Reward != 0 || m.Kind == markov.DTMC && state.Reward != 0:
	case m.Kind == markov.CTMC:
		c.Branches = append(c.Branches, Branch{s, big.NewRat(5, 7)})
	default:
		for i, b := range c.Branches {
			c.Branches[i].Weight = new(big.Rat).Mul(b.Weight, big.NewRat(3, 4))
		}
		c.Branches = append(c.Branches, Branch{s, big.NewRat(1, 4)})
		m.States = append(m.States, state)
		m.States[s].Choices = []Choice{{Branches: []Branch{{len(m.States) - 1, big.NewRat(1, 1)}}}}
	}
	return m
}

// Shuffle returns m with other numbers for its states, and its choices and branches in another order.
func (m Model) Shuffle(r *rand.Rand) Model {
	number, old := r.Perm(len(m.States)), m.clone()
	m = m.clone()
	for s, state := range old.States {
		shuffle(r, state.Choices)
		for _, c := range state.Choices {
			shuffle(r, c.Branches)
			for i := range c.Branches {
				c.Branches[i].Target = number[c.Branches[i].Target]
			}
		}
		m.States[number[s]] = state
	}
	for i, s := range m.Initial {
		m.Initial[i] = number[s]
	}
	return m
}

func shuffle[T any](r *rand.Rand, list []T) {
	r.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

// Beside returns the states of both, those of m first.
func (m Model) Beside(other Model) Model {
	first := len(m.States)
	m, other = m.clone(), other.clone()
	for _, state := range other.States {
		for _, c := range state.Choices {
			for i := range c.Branches {
				c.Branches[i].Target += first
			}
		}
	}
	m.States = append(m.States, other.States...)
	return m
}

// Build returns m as the product holds it.
func (m Model) Build(t testing.TB) *markov.Model {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("%v, in %v", err, m)
		}
	}
	b := markov.NewBuilder(markov.Options{})
	check(b.Declare(m.Kind))
	structure, _ := b.Structure("cost", 1)
	choice := uint32(0)
	for s, state := range m.States {
		if state.Label != "" {
			b.Mark(lts.State(s), b.Label(state.Label))
		}
		b.Earn(&b.Rewards[structure].State, uint32(s), b.Numbers.Intern(big.NewRat(state.Reward, 1)))
		for _, c := range state.Choices {
			check(b.Open(lts.State(s), markov.Fresh, b.ActionOf([]byte(c.Action)), 0))
			b.Earn(&b.Rewards[structure].Choice, choice, b.Numbers.Intern(big.NewRat(c.Reward, 1)))
			choice++
			for _, branch := range c.Branches {
				b.Add(lts.State(branch.Target), b.Numbers.Intern(branch.Weight))
			}
		}
	}
	for _, s := range m.Initial {
		b.Mark(lts.State(s), b.Label(markov.InitLabel))
	}
	check(b.Arrange(len(m.States)))
	built, err := b.Finish(context.Background())
	check(err)
	return built
}

// Text spells all that a model holds, for tests to compare: "kind; initial states; state {facts} choice (facts) target:weight ...".
func Text(m *markov.Model) string {
	text := new(strings.Builder)
	fmt.Fprint(text, m.Kind, "; from")
	for i, s := range m.Initial {
		if fmt.Fprint(text, " ", m.Name(s)); m.Distribution != nil {
			fmt.Fprint(text, ":", m.Numbers.Text(m.Distribution[i]))
		}
	}
	for s := range lts.State(m.States()) {
		fmt.Fprint(text, "; ", m.Name(s))
		if facts := m.Describe(s); facts != nil {
			fmt.Fprintf(text, " {%s}", strings.Join(slices.Sorted(slices.Values(facts)), ", "))
		}
		for c, end := m.ChoicesOf(s); c < end; c++ {
			if m.Kind == markov.MDP {
				fmt.Fprintf(text, " (%s)", strings.Join(m.DescribeChoice(c), ", "))
			}
			for _, b := range m.AppendRow(nil, c, nil) {
				fmt.Fprint(text, " ", m.Name(b.Target()), ":", m.Numbers.Text(b.Weight()))
			}
		}
	}
	return text.String()
}
