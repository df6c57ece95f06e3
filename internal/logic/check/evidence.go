package check

import (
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
	inPlay positions                // of the present game
	taken  map[lts.State][]lts.Step // by the run
	states positions                // those of the evidence, all at the place 0
	edges  *lts.Builder

	lastWork, lookAt int64 // the work at which games must stop, and at which memory is next looked at
	failure          error
}

// prove returns the evidence that the root has a truth: in one of the starts if that will do, or else in all.
func (e *evaluator[S]) prove(written formula.Formula, truth bool, starts *S, oneWillDo bool, extent Extent) *Evidence {
	job.Begin(e.ctx, "finding the evidence")
	p := &prover[S]{evaluator: e, board: e.newBoard(), debts: map[claim][]lts.State{}, edges: lts.NewBuilder()}
	p.edges.Labels.Texts = e.texts
	p.states, p.inPlay = newPositions(e.sets.TotalWeight()), newPositions(e.sets.TotalWeight())
	p.shapes, p.shared = p.findShapes(), p.findShared()
	v := &Evidence{Loop: -1, Alphabet: e.shownTexts, Unhidden: e.texts, Shown: e.shown}
	root := p.resolve(claim{e.root(), truth})
	v.OneStart = oneWillDo || *starts != e.none && e.sets.Equal(*starts, e.sets.Single(e.sets.Member(*starts)))
	if v.OneStart {
		p.begin(v, root, starts)
	}
	p.lastWork = e.work + e.gameWork
	if extent == Brief {
		p.lastWork = e.work + briefWork + briefWorkPerStep*e.moveWork*int64(len(v.Run))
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
	p.taken = map[lts.State][]lts.Step{}
	v.Run = p.appendRun(nil, found.stem)
	if found.loop != nil && len(found.loop.Labels) > 0 { // a fixpoint may be unfolded for ever with no step
		v.Loop, v.Run = len(v.Run), p.appendRun(v.Run, found.loop)
		v.tighten()
	}
}

func (p *prover[S]) appendRun(run []lts.Edge, way *path) []lts.Edge {
	for i, label := range way.Labels {
		from, to := way.States[i], way.States[i+1]
		p.taken[from] = append(p.taken[from], lts.MakeStep(label, to))
		run = append(run, lts.Edge{From: p.stateOf(from), Label: label, To: p.stateOf(to)})
	}
	return run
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
			states = slices.DeleteFunc(states, func(s lts.State) bool { return p.isPaid(c, s) })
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

// isPaid reports whether a step of the run shows a diamond, as it does <true>true. Another step would make the evidence branch.
func (p *prover[S]) isPaid(c claim, s lts.State) bool {
	t := p.board.terms[c.term]
	if p.kind(c) != someStep || !t.Path.IsStep() {
		return false
	}
	then := claim{t.Operands[0], c.truth}
	for _, step := range p.taken[s] {
		if p.route(t.Path).labels.Has(step.Label()) && p.holds(then, step.Target()) {
			p.owe(then, step.Target())
			return true
		}
	}
	return false
}

func (p *prover[S]) payByRun(c claim, s lts.State) (paid bool) {
	found := p.findRun(p.placeOf(c), p.sets.Single(s))
	if found != nil {
		p.take(c, found)
	}
	return found != nil
}
