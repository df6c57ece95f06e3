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
	Shortest bool       // the search for Run had the patience to make sure of that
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

	alone   bool // a run may rely on no claim that takes edges of its own
	hasty   bool // a search for a loop has run out of patience
	endless bool // a game was about a fixpoint or a star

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
	oneStart := oneWillDo || *starts != e.none && e.sets.Equal(*starts, e.sets.Single(e.sets.Member(*starts)))
	p := e.newProver()
	root := p.resolve(claim{e.root(), truth})
	var found *lasso
	if oneStart && p.shapes.of(root) == runs {
		found = p.findRun(p.placeOf(root), *starts)
	}
	v := p.gather(written, claim{e.root(), truth}, starts, oneStart, found, extent)
	if found == nil || v.Failure == nil && v.Others == nil || !p.hasWayRound() {
		return v
	}
	// The shortest run needs more beside it. A longer one may not, which is worth a short search.
	p = e.newProver()
	p.alone, p.budget = true, e.patience
	if found = p.findRun(p.placeOf(root), *starts); found == nil {
		return v
	}
	return p.gather(written, claim{e.root(), truth}, starts, oneStart, found, extent)
}

func (e *evaluator[S]) newProver() *prover[S] {
	p := &prover[S]{evaluator: e, board: e.newBoard(), debts: map[claim][]lts.State{}, edges: lts.NewBuilder()}
	p.edges.Labels.Texts = e.texts
	p.states, p.inPlay = newPositions(e.sets.TotalWeight()), newPositions(e.sets.TotalWeight())
	p.shapes, p.shared = p.findShapes(), p.findShared()
	return p
}

// hasWayRound reports whether a run has chosen between operands of which some have steps.
func (p *prover[S]) hasWayRound() bool {
	return slices.ContainsFunc(p.places, func(at place) bool {
		return at.part == nil && p.kind(at.claim) == union && p.shapes.of(at.claim) == runs && len(p.board.terms[at.term].Operands) > 1
	})
}

// gather makes the evidence for the verdict, round a run that has been found, or with none.
func (p *prover[S]) gather(written formula.Formula, verdict claim, starts *S, oneStart bool, found *lasso, extent Extent) *Evidence {
	v := &Evidence{OneStart: oneStart, Loop: -1, Shortest: !p.hasty, Alphabet: p.shownTexts, Unhidden: p.texts, Shown: p.shown}
	root := p.resolve(verdict)
	if found != nil {
		p.begin(v, root, found)
	}
	p.lastWork = p.work + p.gameWork
	if extent == Brief {
		p.lastWork = p.work + briefWork + briefWorkPerStep*p.moveWork*int64(len(v.Run))
	}
	switch {
	case found != nil || !p.tick():
	case oneStart:
		p.oweAll(root, p.sets.Single(p.sets.Member(*starts)))
	default:
		p.oweAll(root, *starts)
	}
	p.payDebts()
	if p.failure == nil && p.tick() {
		p.finish(v, written, verdict.truth)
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

// begin gives the evidence its run.
func (p *prover[S]) begin(v *Evidence, root claim, found *lasso) {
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
	return fail.Limit("it branches, and is too large")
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
	if p.work > p.lastWork {
		p.failure = errTooLarge()
	}
	if p.budget <= 0 || p.unrolled > mostUnrolled {
		p.failure = fail.Limit("it would have to follow a repeat count for more than the limit of %d steps", mostUnrolled)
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
