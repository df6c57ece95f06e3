package check

import (
	"errors"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file gathers evidence: the edges that a winning strategy takes, and all those that the adversary can take against it
// (Cranen, Luttik and Willemse, "Evidence for Fixpoint Logic", 2015). The strategy still wins on those alone.
//
// The verdict is a debt: a closed claim that is to be shown in some states. A run (run.go) or a game (arena.go) pays it, and leaves
// debts for closed claims further in. Those have lower terms, so each claim is dealt with once.

// An Extent says how much evidence is wanted.
type Extent uint8

const (
	NoEvidence Extent = iota
	Brief             // the run, and the rest only if it is small
	Whole
)

// Evidence is a part of a system on which a formula has the same verdict. It numbers its states anew, from the start of its run.
type Evidence struct {
	States []lts.State // of the system
	// Graph has the labels that the formula sees, and no names. It is nil if there is a Failure.
	Graph   *lts.Graph
	Failure error // the limit that the evidence would pass

	Values   *lts.Values
	Alphabet []string    // that the formula sees
	Unhidden []string    // the system's own labels
	Shown    []lts.Label // by label of Unhidden: the one of Alphabet

	OneStart bool       // it is about state 0; or else about several states, and has no run
	Run      []lts.Edge // from state 0, with labels of Unhidden
	Loop     int        // the step from which Run repeats for ever, or -1
	Chosen   [][]string // by state along Run: the values that quantifiers get there, as in "d = d1"
	Deadlock bool       // Run ends in one
	Others   []lts.Edge // the first few of the edges that are not in Run
	More     int        // how many edges of Graph are in neither
}

// mostOthers is about a screen.
const mostOthers = 20

type prover[S comparable] struct {
	*evaluator[S]
	*board
	shapes shapes
	shared []bool    // by term: there may be several ways to its place
	known  [][]int32 // by place: its moves, once a game has asked

	debts  map[claim][]lts.State
	states positions // those of the evidence, all at the place 0
	edges  *lts.Builder

	lastWork, lookAt int64 // the work at which games must stop, and at which memory is next looked at
	failure          error
}

// prove returns the evidence that the root has a truth: in one of the starts if that will do, or else in all.
func (e *evaluator[S]) prove(written formula.Formula, truth bool, starts *S, oneWillDo bool, extent Extent) *Evidence {
	job.Begin(e.ctx, "finding the evidence")
	p := &prover[S]{evaluator: e, board: e.newBoard(), debts: map[claim][]lts.State{}, edges: lts.NewBuilder()}
	p.edges.Labels.Texts = e.texts
	p.states = newPositions(e.sets.TotalWeight())
	p.shapes, p.shared = p.findShapes(), p.findShared()
	v := &Evidence{Loop: -1, Alphabet: e.shownTexts, Unhidden: e.texts, Shown: e.shown}
	root := p.resolve(claim{e.root(), truth})
	v.OneStart = oneWillDo || *starts != e.none && e.sets.Equal(*starts, e.sets.Single(e.sets.Member(*starts)))
	if v.OneStart {
		p.begin(v, root, starts)
	}
	p.lastWork = e.work + e.gameWork
	if extent == Brief {
		p.lastWork = e.work + briefWork
	}
	if !v.OneStart {
		p.oweAll(root, *starts)
	}
	p.payDebts()
	if p.failure == nil && e.tick() {
		p.finish(v, written, truth)
	}
	if p.failure != nil {
		v.Graph, v.Failure, v.Others, v.More = nil, p.failure, nil, 0
		p.describe(v, 1+len(v.Run)) // the states of the run were numbered first
	}
	return v
}

// findShared looks through negations, as places do.
func (b *board) findShared() []bool {
	shared := make([]bool, len(b.terms))
	for i, t := range slices.Backward(b.terms) {
		shared[i] = shared[i] || t.Uses > 1
		if t.Op == formula.Not && shared[i] {
			shared[t.Operands[0]] = true
		}
	}
	return shared
}

// begin picks the start, and gives the evidence its run.
func (p *prover[S]) begin(v *Evidence, root claim, starts *S) {
	var found *lasso
	if p.shapes.of(root) == runs {
		found = p.findRun(p.placeOf(root), *starts)
	}
	if found == nil {
		if p.tick() {
			s := p.sets.Member(*starts)
			p.stateOf(s)
			p.owe(root, s)
		}
		return
	}
	p.stateOf(found.stem.States[0])
	v.Chosen = p.take(root, found)
	for _, way := range []*path{found.stem, found.loop} {
		if way != nil && way == found.loop && len(way.Labels) > 0 {
			v.Loop = len(v.Run)
		}
		for i := 0; way != nil && i < len(way.Labels); i++ {
			v.Run = append(v.Run, lts.Edge{From: p.stateOf(way.States[i]), Label: way.Labels[i], To: p.stateOf(way.States[i+1])})
		}
	}
	v.tighten()
}

// take adds a lasso that shows a claim, and returns the values that quantifiers get along it.
func (p *prover[S]) take(c claim, l *lasso) [][]string {
	chosen := p.follow(p.placeOf(c), l.stem, l.last, -1)
	if l.loop == nil {
		return chosen
	}
	round := p.follow(p.appendMoves(nil, l.last)[0], l.loop, l.last, l.last)
	chosen[len(chosen)-1] = append(chosen[len(chosen)-1], round[0]...)
	return append(chosen, round[1:]...)
}

func (p *prover[S]) stateOf(s lts.State) lts.State { return p.states.number(position{0, s}) }

func (p *prover[S]) addEdge(from lts.State, label lts.Label, to lts.State) {
	p.edges.Add(p.stateOf(from), label, p.stateOf(to))
}

// holds reports whether a closed claim is right in a state at which it matters.
func (p *prover[S]) holds(c claim, s lts.State) bool {
	return p.sets.Has(p.value[c.term], s) == c.truth
}

func (p *prover[S]) owe(c claim, s lts.State) {
	if c = p.resolve(c); p.shapes.of(c) != local {
		p.debts[c] = append(p.debts[c], s)
	}
}

func (p *prover[S]) oweAll(c claim, states S) {
	for s := range p.sets.Members(states) { // which a tick could move
		p.stateOf(s)
		p.owe(c, s)
		if p.work += p.moveWork; p.work > p.lastWork {
			p.failure = errTooLarge()
			return
		}
	}
}

func errTooLarge() error {
	return fail.Limit("the evidence branches, and is too large to list; reduce the system first, or check a formula that asks less")
}

// spend counts moves of a game, and reports whether to go on.
func (p *prover[S]) spend(moves int) bool {
	const (
		tickEvery = 1 << 10
		lookEvery = 1 << 22 // moves: about a hundred megabytes
		moveBytes = 24      // what a move has yet to take, while it is solved and copied
	)
	before := p.work
	p.work += p.moveWork * int64(moves)
	if p.work > p.lastWork || p.budget <= 0 {
		p.failure = errTooLarge()
	}
	if p.lookAt += int64(moves); p.lookAt%lookEvery < int64(moves) && p.lookAt > lookEvery && mem.Available() < moveBytes*p.lookAt {
		p.failure = errTooLarge()
	}
	return p.failure == nil && (before/tickEvery == p.work/tickEvery || p.tick())
}

func (p *prover[S]) payDebts() {
	// A search for a run may cost as much as a game, which serves any number of states. But its runs are shorter, and it works on large diagrams.
	const fewStates = 4
	for term := p.root(); term >= 0 && len(p.debts) > 0; term-- {
		for _, c := range []claim{{term, true}, {term, false}} {
			states := slices.Compact(slices.Sorted(slices.Values(p.debts[c])))
			delete(p.debts, c)
			if len(states) <= fewStates && p.shapes.of(c) == runs {
				states = slices.DeleteFunc(states, func(s lts.State) bool { return p.payByRun(c, s) })
			}
			p.budget = p.traceWork
			if p.failure != nil || len(states) > 0 && !p.play(c, states) {
				return
			}
		}
	}
}

func (p *prover[S]) payByRun(c claim, s lts.State) (paid bool) {
	found := p.findRun(p.placeOf(c), p.sets.Single(s))
	if found != nil {
		p.take(c, found)
	}
	return found != nil
}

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
	v.complete(unhidden)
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
	becomes := make([][]lts.Label, len(p.shown))
	for a := range becomes {
		becomes[a] = p.shown[a : a+1]
	}
	g := *unhidden
	if p.hiding != nil {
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
