package lump

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/minimise/canonical"
)

// This file gives a quotient the canonical form of a graph that encodes it. docs/hash.md is the specification, and it is frozen.
//
// The colours of that form count edges. Nodes that they never tell apart would have the same weight into every
// colour, and so be bisimilar. In a quotient there are none, so the form exists.

// Hash returns the name of the behaviour of m.
func Hash(ctx context.Context, m *markov.Model, weak bool) (string, error) {
	q, err := Reduce(ctx, m, Options{Weak: weak})
	if err != nil {
		return "", err
	}
	defer q.Release()
	numbering, err := canonical.Of(ctx, encode(ctx, q.Model))
	if err != nil {
		return "", err
	}
	equivalence := "strong"
	if weak {
		equivalence = "weak"
	}
	return canonical.HashOfKind(ctx, numbering.Graph, equivalence, m.Kind.String())
}

// makeCanonical puts the states in the order of their nodes, and all that has a name in the order of the names.
// It drops what the encoding cannot see: a label that holds nowhere, and rewards that are all 0.
func (q *Quotient) makeCanonical(ctx context.Context) error {
	numbering, err := canonical.Of(ctx, encode(ctx, q.Model))
	if err != nil {
		return err
	}
	q.Labels = slices.DeleteFunc(q.Labels, func(l markov.Label) bool { return len(l.States) == 0 })
	slices.SortFunc(q.Labels, func(a, b markov.Label) int { return cmp.Compare(a.Name, b.Name) })
	earns := func(w markov.Weight) bool { return w != markov.Zero }
	q.Rewards = slices.DeleteFunc(q.Rewards, func(r markov.Rewards) bool {
		return !slices.ContainsFunc(r.State, earns) && !slices.ContainsFunc(r.Choice, earns)
	})
	slices.SortFunc(q.Rewards, func(a, b markov.Rewards) int { return cmp.Compare(a.Name, b.Name) })
	if q.Variables, err = q.Variables.Observe(slices.Sorted(slices.Values(q.Variables.Names()))); err != nil {
		return err
	}
	order := lts.Identity(q.States())
	slices.SortFunc(order, func(s, t lts.State) int { return cmp.Compare(numbering.Number[s], numbering.Number[t]) })
	q.renumber(ctx, order)
	return nil
}

// An encoding is a graph under construction. Its first nodes are the states of the model.
type encoding struct {
	m       *markov.Model
	edges   lts.EdgeList
	labels  *lts.Interner
	labelOf []lts.Label // by weight; Tau until it is needed

	// A node has one value, which is the list of its facts.
	valuations lts.Interner
	valueOf    []uint32
}

func encode(ctx context.Context, m *markov.Model) *lts.Graph {
	e := &encoding{m: m, labels: lts.NewAlphabet(), labelOf: make([]lts.Label, len(m.Numbers.Values()))}
	e.addStates()
	if m.Kind == markov.MDP {
		e.addChoices()
	} else {
		for s := range lts.State(m.States()) {
			e.addRow(s, s)
		}
	}
	initial := m.Initial
	if m.Distribution != nil {
		initial = []lts.State{e.addNode([]fact{{"start", "", ""}})}
		for i, s := range m.Initial {
			e.addEdge(initial[0], e.label(m.Distribution[i]), s)
		}
	}
	g := e.edges.Group(ctx, len(e.valueOf))
	g.Alphabet, g.Initial = e.labels.Texts, initial
	params := []lts.Param{{Name: "facts", Domain: e.valuations.Texts}}
	g.Values = lts.NewValues(params, g.States(), func(node lts.State, vector []uint32) { vector[0] = e.valueOf[node] })
	return g
}

// A fact is what sort of thing holds at a node, its name and its value.
type fact [3]string

func (e *encoding) addNode(facts []fact) lts.State {
	slices.SortFunc(facts, func(a, b fact) int { return slices.Compare(a[:], b[:]) })
	var text []byte
	for _, f := range facts {
		for _, part := range f {
			text = append(binary.AppendUvarint(text, uint64(len(part))), part...)
		}
	}
	e.valueOf = append(e.valueOf, e.valuations.InternBytes(text))
	return lts.State(len(e.valueOf) - 1)
}

func (e *encoding) addStates() {
	m := e.m
	start, labels := m.LabelsByState()
	variables := m.Variables.Names()
	var facts []fact
	for s := range lts.State(m.States()) {
		facts = facts[:0]
		for _, k := range labels[start[s]:start[s+1]] {
			facts = append(facts, fact{"label", m.Labels[k].Name, ""})
		}
		for p, name := range variables {
			if value := m.Variables.Text(s, p); value != "" {
				facts = append(facts, fact{"variable", name, value})
			}
		}
		for _, r := range m.Rewards {
			facts = e.appendReward(facts, "state reward", r.Name, markov.At(r.State, s))
			if m.Kind != markov.MDP {
				facts = e.appendReward(facts, "choice reward", r.Name, markov.At(r.Choice, s))
			}
		}
		e.addNode(facts)
	}
}

func (e *encoding) appendReward(facts []fact, sort, name string, w markov.Weight) []fact {
	if w == markov.Zero {
		return facts
	}
	return append(facts, fact{sort, name, e.m.Numbers.At(w).String()})
}

// addChoices makes one node for all the choices that are alike, in whichever states they are.
func (e *encoding) addChoices() {
	m := e.m
	var distinct lts.Interner
	var key []byte
	for s := range lts.State(m.States()) {
		for c, end := m.ChoicesOf(s); c < end; c++ {
			key = append(binary.AppendUvarint(key[:0], uint64(len(m.ActionName(c)))), m.ActionName(c)...)
			for _, r := range m.Rewards {
				key = binary.AppendUvarint(key, uint64(markov.At(r.Choice, c)))
			}
			for b := m.Start[c]; b < m.Start[c+1]; b++ {
				key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(m.Target[b])), uint64(m.Weight.At(b)))
			}
			node := lts.State(m.States()) + distinct.InternBytes(key)
			if int(node) == len(e.valueOf) {
				facts := []fact{{"choice", m.ActionName(c), ""}}
				for _, r := range m.Rewards {
					facts = e.appendReward(facts, "choice reward", r.Name, markov.At(r.Choice, c))
				}
				e.addRow(e.addNode(facts), c)
			}
			e.addEdge(s, lts.Tau, node)
		}
	}
}

func (e *encoding) addRow(node lts.State, choice uint32) {
	for b := e.m.Start[choice]; b < e.m.Start[choice+1]; b++ {
		e.addEdge(node, e.label(e.m.Weight.At(b)), e.m.Target[b])
	}
}

func (e *encoding) label(w markov.Weight) lts.Label {
	if e.labelOf[w] == lts.Tau {
		e.labelOf[w] = e.labels.Intern(e.m.Numbers.At(w).String())
	}
	return e.labelOf[w]
}

func (e *encoding) addEdge(from lts.State, a lts.Label, to lts.State) {
	e.edges.Label.Put(uint32(len(e.edges.Target)), a)
	e.edges.Source, e.edges.Target = append(e.edges.Source, from), append(e.edges.Target, to)
}
