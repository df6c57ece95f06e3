package check

import (
	"errors"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file turns the edges of some evidence into a graph, and holds that to the verdict.

// describe gives the evidence the first so many of its states.
func (p *prover[S]) describe(v *Evidence, states int) {
	v.States = nil
	for _, at := range p.states.list[:min(states, len(p.states.list))] {
		v.States = append(v.States, at.state)
	}
	v.Deadlock = v.OneStart && len(v.States) > 0 && len(p.sets.AppendEdges(nil, v.States[v.end()])) == 0
	v.Values = p.sets.Describe(v.States)
}

// finish makes the graph, and checks the formula on it.
func (p *prover[S]) finish(v *Evidence, written formula.Formula, verdict bool) {
	p.edges.Grow(len(p.states.list))
	unhidden := lts.Own(p.edges.Graph(p.ctx)).Distinct(p.ctx)
	v.complete(unhidden, p.endless)
	err := p.confirm(v, unhidden, written, verdict)
	if err != nil && written.HasData() && p.tick() { // whose sorts may need the values on other labels
		err = p.confirm(v, p.withEveryLabel(unhidden), written, verdict)
	}
	if p.tick() {
		p.failure = err
	}
}

// confirm gives the evidence a graph, and fails unless the verdict on that is the same.
func (p *prover[S]) confirm(v *Evidence, unhidden *lts.Graph, written formula.Formula, verdict bool) error {
	g := *unhidden
	if p.hiding != nil {
		becomes := make([][]lts.Label, len(p.shown))
		for a := range becomes {
			becomes[a] = p.shown[a : a+1]
		}
		g = *unhidden.Relabelled(p.ctx, p.shownTexts, becomes)
	}
	g.Initial, g.BareI = []lts.State{0}, p.bareI
	if !v.OneStart || slices.ContainsFunc(p.board.terms, func(t formula.Term) bool { return t.Op == formula.Initial }) {
		initial := p.sets.Initial()
		g.Initial = slices.DeleteFunc(lts.Identity(g.States()), func(s lts.State) bool { return !p.sets.Has(initial, p.states.list[s].state) })
	}
	p.describe(v, g.States())
	if !p.tick() {
		return p.err
	}
	g.Values, v.Graph = v.Values, &g
	again, err := Graph(job.WithListener(p.ctx, nil), &g, written, Options{})
	if err == nil && again.Holds != verdict {
		err = errors.New("the evidence does not bear the verdict out; please report this as a bug")
	}
	return err
}

// withEveryLabel returns a graph of the evidence with one more edge of the system for each label that it lacks.
func (p *prover[S]) withEveryLabel(g *lts.Graph) *lts.Graph {
	p.edges = lts.NewBuilder()
	p.edges.Labels.Texts = p.texts
	has := make([]bool, len(p.texts))
	for e, source := range g.Sources() {
		p.edges.Add(source, g.Label.At(uint32(e)), g.Target[e])
		has[g.Label.At(uint32(e))] = true
	}
	for a := range lts.Label(len(has)) {
		if has[a] || !p.tick() {
			continue
		}
		if sources := p.sets.Entering(p.sets.All(), &formula.Labels{Listed: []lts.Label{a}}, p.sets.All()); sources != p.none {
			s := p.sets.Member(sources)
			steps := p.sets.AppendEdges(nil, s)
			if i := slices.IndexFunc(steps, func(e lts.Step) bool { return e.Label() == a }); i >= 0 {
				p.addEdge(s, a, steps[i].Target())
			}
		}
	}
	p.edges.Grow(len(p.states.list))
	return lts.Own(p.edges.Graph(p.ctx)).Distinct(p.ctx)
}
