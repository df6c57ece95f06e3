package check

import (
	"context"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// An evaluator holds the work on one formula. After an error, which it keeps, every loop
// ends and the sets mean nothing.
type evaluator[S comparable] struct {
	system
	sets  algebra[S]
	none  S
	terms []formula.Term

	// By closed term: the states at which it matters, and those of them where it holds.
	// The value of a closed fixpoint is for all its domain. For an open fixpoint, value is what its variable stands for at present.
	care, value []S
	// By closed term: the states to which a path of several steps leads from care, or the
	// domain of a fixpoint.
	reach []S

	routes map[*formula.Path]*route
	meter

	ctx      context.Context
	ticks    int64
	reported int64 // the effort at the last report of progress
	pinned   [][]S
	spare    []S // pinned, for tickWith
	live     iter.Seq[*S]
	remarks  formula.Remarks
	err      error
}

func newEvaluator[S comparable](ctx context.Context, sets algebra[S], sys system, root *formula.Node) *evaluator[S] {
	e := &evaluator[S]{system: sys, sets: sets, terms: formula.Flatten(root), routes: map[*formula.Path]*route{}, ctx: ctx}
	e.care, e.value, e.reach = e.pin(len(e.terms)), e.pin(len(e.terms)), e.pin(len(e.terms))
	e.spare = e.pin(1)
	e.live = func(yield func(*S) bool) {
		for _, sets := range e.pinned {
			for i := range sets {
				if sets[i] != e.none && !yield(&sets[i]) {
					return
				}
			}
		}
	}
	return e
}

func (e *evaluator[S]) root() int32 { return int32(len(e.terms) - 1) }

// pin returns n empty sets that survive tick, until the matching unpin. Any other set is
// void after a call that may tick, which is any that loops.
func (e *evaluator[S]) pin(n int) []S {
	sets := make([]S, n)
	e.pinned = append(e.pinned, sets)
	return sets
}

func (e *evaluator[S]) unpin() { e.pinned = e.pinned[:len(e.pinned)-1] }

// tick lets the algebra tidy up, and reports whether to go on.
func (e *evaluator[S]) tick() bool {
	const pollEvery = 16 // in a deep system a tick is less work than a look at the context
	if e.err == nil && e.ticks%pollEvery == 0 {
		e.err = e.ctx.Err()
		e.report()
	}
	e.ticks++
	if e.err == nil {
		e.err = e.sets.Tidy(e.live)
	}
	return e.err == nil
}

// report tells how many steps were taken, if enough was done since last time. Steps differ too much in size to be counted for that.
func (e *evaluator[S]) report() {
	const reportEvery = 1 << 20 // states visited: some milliseconds
	if effort := e.work + stepWork*e.ticks; effort-e.reported >= reportEvery {
		e.reported = effort
		job.Report(e.ctx, job.Progress{Task: "checking", Done: e.ticks, Unit: "steps"})
	}
}

// tickWith is tick with one more set to keep.
func (e *evaluator[S]) tickWith(set *S) bool {
	e.spare[0] = *set
	ok := e.tick()
	*set = e.spare[0]
	e.spare[0] = e.none
	return ok
}

func (e *evaluator[S]) copy(set S) S { return e.sets.Add(e.none, set) }

// having returns the states at which a closed term matters and has the given truth.
func (e *evaluator[S]) having(term int32, truth bool) S { return e.among(e.care[term], term, truth) }

func (e *evaluator[S]) among(set S, term int32, truth bool) S {
	if truth {
		return e.sets.Intersect(set, e.value[term])
	}
	return e.sets.Minus(set, e.value[term])
}

// evaluate finds the value of the root on its care set.
func (e *evaluator[S]) evaluate() {
	for i := e.root(); i >= 0 && e.tick(); i-- {
		e.warnOfStrangers(e.terms[i])
		if e.care[i] != e.none {
			e.passCareDown(i)
		}
	}
	for i := int32(0); i <= e.root() && e.tick(); i++ {
		if e.care[i] != e.none {
			e.value[i] = e.valueOf(i)
		}
	}
}

// warnOfStrangers points out likely slips of the pen. They are no errors, since a formula
// that tells two systems apart may well name what only one of them has.
func (e *evaluator[S]) warnOfStrangers(t formula.Term) {
	if t.IsModal() {
		e.route(t.Path)
	} else if t.Op == formula.Equals {
		e.alphabet.VetTest(t.Name, t.Value, &e.remarks)
	}
}

// lookUp returns the indexes of the name and the value in name=value, or -1.
func (e *evaluator[S]) lookUp(test *formula.Node) (parameter, value int) {
	p := slices.IndexFunc(e.params, func(p lts.Param) bool { return p.Name == test.Name })
	if p < 0 {
		return -1, -1
	}
	return p, slices.Index(e.params[p].Domain, test.Value)
}

func (e *evaluator[S]) passCareDown(i int32) {
	t := e.terms[i]
	operands := t.Operands
	needed := e.care[i]
	switch {
	case t.IsFixpoint():
		var moves *route
		operands, moves = e.surroundings(i)
		needed = e.walk(moves, e.care[i], forward)
		e.reach[i] = needed
	case t.IsModal():
		needed = e.walk(e.route(t.Path), e.care[i], forward)
		if !t.Path.IsStep() {
			e.reach[i] = needed
		}
	}
	for _, k := range operands {
		e.care[k] = e.sets.Add(e.care[k], needed)
	}
}

func (e *evaluator[S]) valueOf(i int32) S {
	t, care := e.terms[i], e.care[i]
	switch t.Op {
	case formula.True:
		return e.copy(care)
	case formula.Initial:
		return e.sets.Intersect(care, e.sets.Initial())
	case formula.Equals:
		if p, value := e.lookUp(t.Node); value >= 0 {
			return e.sets.Where(care, &formula.StateTest{Params: []int{p}, Holds: func(v []uint32) bool { return v[0] == uint32(value) }})
		} else if p < 0 && t.Value == "" { // a parameter that is lacking is empty throughout
			return e.copy(care)
		}
	case formula.Satisfies:
		return e.sets.Where(care, t.Test)
	case formula.Not:
		return e.among(care, t.Operands[0], false)
	case formula.And, formula.Or:
		undecided := care
		for _, k := range t.Operands {
			undecided = e.among(undecided, k, t.Op == formula.And)
		}
		if t.Op == formula.And {
			return undecided
		}
		return e.sets.Minus(care, undecided)
	case formula.Diamond, formula.Box:
		return e.valueOfModality(i)
	case formula.Mu, formula.Nu:
		return e.solve(i, &e.reach[i])
	}
	return e.none
}

func (e *evaluator[S]) valueOfModality(i int32) S {
	t := e.terms[i]
	r := e.route(t.Path)
	operand := t.Operands[0]
	diamond := t.Op == formula.Diamond
	switch {
	case r.labels != nil && diamond:
		return e.sets.Entering(e.care[i], r.labels, e.value[operand])
	case r.labels != nil:
		return e.sets.Confined(e.care[i], r.labels, e.value[operand])
	}
	// The paths that prove a diamond or refute a box. If they can only start in one state,
	// as at the top of a formula, there is no need to walk them back.
	var starts S
	if ends := e.among(e.reach[i], operand, diamond); ends != e.none {
		starts = e.sets.Single(e.sets.Member(e.care[i]))
		if !e.sets.Equal(starts, e.care[i]) {
			starts = e.walk(r, ends, backward)
		}
	}
	if diamond {
		return e.sets.Intersect(e.care[i], starts)
	}
	return e.sets.Minus(e.care[i], starts)
}
