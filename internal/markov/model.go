// Package markov is the model that probabilistic algorithms and formats work on: a Markov chain or a
// decision process, in flat arrays, with exact weights.
//
// # Terms
//
// A state has choices, and a choice has branches. A branch is a target and a weight, which is a probability or a
// rate. The branches of a choice are its row. In a chain each state has just one choice, whose row may be empty.
//
// A Model is no lts.Graph, because code for graphs takes two equal edges for one, where two equal branches add up.
// It does not change once built.
package markov

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Kind says what weights mean, and whether states have several choices.
type Kind int

const (
	Unknown Kind = iota // only while a model is read
	DTMC                // a chain with probabilities
	CTMC                // a chain with rates
	MDP                 // choices with probabilities
)

var kindNames = []string{Unknown: "", DTMC: "dtmc", CTMC: "ctmc", MDP: "mdp"}

// ParseKind returns the kind with a name, in any case. The empty name is Unknown.
func ParseKind(name string) (Kind, error) {
	k := slices.Index(kindNames, strings.ToLower(name))
	if k < 0 {
		return Unknown, fail.Unsupported("the kind %s is not one of dtmc, ctmc, mdp", syntax.Quote(name))
	}
	return Kind(k), nil
}

func (k Kind) String() string { return kindNames[k] }

// Title returns the name as texts and files spell it.
func (k Kind) Title() string { return strings.ToUpper(k.String()) }

// A Model keeps its branches grouped by choice, and its choices by state.
// Each row ascends by target, and has no target twice and no weight of 0.
type Model struct {
	Kind    Kind
	Numbers *Numbers // what each Weight stands for

	First  []uint32    // the choices of state s are First[s] to First[s+1]-1; nil in a chain, whose state s has choice s
	Start  []uint32    // the branches of choice c are Start[c] to Start[c+1]-1
	Target []lts.State // by branch
	Weight lts.Narrow  // by branch

	Actions []string   // distinct, with "" for Unnamed; nil if no choice has a name
	Action  lts.Narrow // by choice, unless Actions is nil

	Labels    []Label     // with distinct names
	Variables *lts.Values // or nil
	Rewards   []Rewards   // with distinct names

	Initial      []lts.State // ascending and distinct; empty if there is none
	Distribution []Weight    // by place in Initial, if those are several and are drawn by chance; otherwise nil

	Names   []string // by state; nil if states are known by number
	FromOne bool     // the input counted states from 1
	Origin  Origin
	Types   lts.Types // as in a graph
}

// Unnamed is the action of a choice that has no name.
const Unnamed = 0

// InitLabel is the label by which PRISM and Storm mark the initial states. A model has it only if it is observed by name.
const InitLabel = "init"

// A Label is an atomic proposition.
type Label struct {
	Name   string
	States []lts.State // ascending and distinct
}

// Rewards are one reward structure.
type Rewards struct {
	Name   string   // where the input gave none, its place among the input's structures, from 1
	State  []Weight // by state; nil if all are 0
	Choice []Weight // by choice, for each time that it is taken; nil if all are 0
}

// An Origin says whether a model came from an .aut file, so that it can go back to one in the same spelling.
type Origin int

const (
	Elsewhere Origin = iota
	FromMCRL2
	FromCADP
)

// States returns the number of states.
func (m *Model) States() int {
	if m.First == nil {
		return m.Choices()
	}
	return len(m.First) - 1
}

// Choices returns the number of choices.
func (m *Model) Choices() int { return len(m.Start) - 1 }

// ChoicesOf returns the first choice of s, and the one after its last.
func (m *Model) ChoicesOf(s lts.State) (first, end uint32) {
	if m.First == nil {
		return s, s + 1
	}
	return m.First[s], m.First[s+1]
}

// BranchesOf is ChoicesOf for the branches of all those choices.
func (m *Model) BranchesOf(s lts.State) (first, end uint32) {
	first, end = m.ChoicesOf(s)
	return m.Start[first], m.Start[end]
}

// Successors returns the targets of all the branches of s.
func (m *Model) Successors(s lts.State) []lts.State {
	first, end := m.BranchesOf(s)
	return m.Target[first:end]
}

// ActionName returns the name of a choice, or the empty string.
func (m *Model) ActionName(choice uint32) string {
	if m.Actions == nil {
		return ""
	}
	return m.Actions[m.Action.At(choice)]
}

// At returns a reward from Rewards.State or Rewards.Choice.
func At(rewards []Weight, i uint32) Weight {
	if rewards == nil {
		return Zero
	}
	return rewards[i]
}

// Name returns what the input called s.
func (m *Model) Name(s lts.State) string {
	return (&lts.Graph{Names: m.Names, FromOne: m.FromOne}).Name(s)
}

// Title says what the model is, as in "a DTMC".
func (m *Model) Title() string {
	if m.Kind == MDP {
		return "an MDP"
	}
	return "a " + m.Kind.Title()
}

// Size counts the model, for a person.
func (m *Model) Size() string {
	choices := ""
	if m.Kind == MDP {
		choices = syntax.Count(m.Choices(), "choice") + ", "
	}
	return fmt.Sprintf("%s, %s%s", syntax.Count(m.States(), "state"), choices, syntax.Count(len(m.Target), "transition"))
}

// Shape returns a graph with an edge for each branch, and no labels. It shares the arrays of m.
// That serves to search the model, and to find the predecessors of its states.
func (m *Model) Shape() *lts.Graph {
	g := &lts.Graph{Start: m.Start, Target: m.Target, Initial: m.Initial, Names: m.Names, FromOne: m.FromOne}
	if m.First != nil {
		g.Start = mem.Make[uint32](len(m.First))
		for s, c := range m.First {
			g.Start[s] = m.Start[c]
		}
	}
	return g
}

// Reachable lists the states that the initial ones lead to, breadth first. It has no branch that depends on a target,
// since PRISM numbers states by their values, and that order tells nothing of what is new.
func (m *Model) Reachable() []lts.State {
	seen, queue := mem.Zeros[uint8](m.States()), mem.Make[lts.State](m.States()+1)
	defer mem.Release(seen)
	count := copy(queue, m.Initial)
	for _, s := range m.Initial {
		seen[s] = 1
	}
	for i, warmed := 0, 0; i < count; i++ {
		if i == warmed {
			warmed = min(i+lts.WarmBatch, count)
			m.warm(queue[i:warmed])
		}
		for _, t := range m.Successors(queue[i]) {
			queue[count] = t // which the next overwrites, unless this is new
			count += int(1 - seen[t])
			seen[t] = 1
		}
	}
	return queue[:count]
}

// warm pulls the rows of some scattered states into the cache, as lts.Graph.Warm does.
//
//go:noinline
func (m *Model) warm(states []lts.State) (sum uint32) {
	for _, s := range states {
		if first, end := m.BranchesOf(s); first < end {
			sum += m.Target[first] + m.Target[end-1]
		}
	}
	return sum
}

// Release gives back the memory of the choices and branches, which nobody may use afterwards.
func (m *Model) Release() {
	mem.Release(m.First)
	mem.Release(m.Start)
	mem.Release(m.Target)
	m.Weight.Release()
}
