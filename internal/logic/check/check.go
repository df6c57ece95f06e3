// Package check decides formulas on systems, a set of states at a time.
//
// The evaluator is written once, over an algebra of sets, which is either explicit or made
// of OBDDs. Three things keep it near linear on a system as deep as it is large:
//
//   - It first passes down the formula to find the states at which each part matters, and
//     then evaluates each part, once, on those alone (evaluate.go).
//   - Stars and fixpoints take only the newly found states into their next round (walk.go,
//     fixpoint.go).
//   - Repeat counts stop at the first cycle, and follow only the rim of a large set (walk.go).
//
// Why a verdict is so is then found by a game, which those values guide (evidence.go).
//
// A term is a node of the flattened formula. It is closed if it has no free variable, so that its
// value is one set. Its care set is the states at which that value matters. A route is a regular
// formula whose actions have been matched with the system's labels.
package check

import (
	"context"
	"iter"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Options says what is wanted besides the verdict.
type Options struct {
	Trace    bool
	Evidence Extent
	// Hide, unless nil, renames the visible labels of the system before the formula sees them. Evidence then has both.
	Hide func(label string) string
}

// A Result is a verdict.
type Result struct {
	Holds    bool
	Trace    *Trace    // for a failed invariant or a reachable target, if asked for
	Evidence *Evidence // if asked for
	formula.Remarks
}

// A Trace is a shortest path that shows the verdict. It may have no steps.
type Trace struct {
	States []lts.State
	Labels []lts.Label // between the states, so one fewer
}

type direction bool

const (
	forward  direction = true
	backward direction = false
)

// An algebra is the operations on sets of states, of type S. The zero S is the only empty
// set. Add and Toggle may change their first argument, which the caller must own. The other
// operations change nothing, and the caller owns what they return.
type algebra[S comparable] interface {
	All() S
	// Initial returns the initial states, of which there may be none.
	Initial() S
	Single(s lts.State) S
	// Member returns some state of a set that has one.
	Member(set S) lts.State
	// Weight estimates the work of a step from a set. It may stop counting at most.
	Weight(set S, most int) int
	// TotalWeight is the number of states, or 0 on diagrams.
	TotalWeight() int

	Add(into, more S) S
	Toggle(into, changes S) S
	Intersect(a, b S) S
	Minus(a, b S) S
	Equal(a, b S) bool

	// Where returns the states of a set whose values pass a test.
	Where(set S, test *formula.StateTest) S
	// Step returns the image or the preimage of a set.
	Step(set S, labels *formula.Labels, d direction) S
	// Closure returns what any number of steps reach. It may cost a pass over all states.
	Closure(set S, labels *formula.Labels, d direction) S
	// Entering returns the states of from that have a step into to.
	Entering(from S, labels *formula.Labels, to S) S
	// Confined returns the states of from that have no step out of to.
	Confined(from S, labels *formula.Labels, to S) S
	// Edge returns the source and the label of a step into to, or lts.None if from has none.
	Edge(from S, labels *formula.Labels, to lts.State) (lts.State, lts.Label)

	// These are for games, which are played on single states.
	Has(set S, s lts.State) bool
	Members(set S) iter.Seq[lts.State]
	AppendEdges(steps []lts.Step, s lts.State) []lts.Step
	// Describe turns states into those of the system, in place, and returns their values.
	Describe(states []lts.State) *lts.Values

	// Tidy is called often, with every set that is still needed. It may move them, and
	// discard all others. It reports any failure of the operations before it.
	Tidy(live iter.Seq[*S]) error
}

// decide writes out the quantifiers of f, which is why an algebra knows nothing of data.
func decide[S comparable](ctx context.Context, sets algebra[S], sys system, f formula.Formula, opts Options) (Result, error) {
	sys.show(opts)
	expansion, err := f.Expand(ctx, sys.alphabet)
	if err != nil {
		return Result{}, err
	}
	verdictOf := func(variant formula.Formula) (bool, error) {
		other, err := decideExpanded(ctx, sets, sys, variant, variant, Options{})
		return other.Holds, err
	}
	if expansion, err = expansion.Deepen(sets.TotalWeight(), verdictOf); err != nil {
		return Result{}, err
	}
	result, err := decideExpanded(ctx, sets, sys, expansion.Formula, f, opts)
	if err != nil {
		return Result{}, err
	}
	caveats, err := expansion.Caveats(result.Holds, verdictOf)
	if err != nil {
		return Result{}, err
	}
	result.Remarks = expansion.Then(result.Remarks).Then(caveats)
	return result, nil
}

// decideExpanded decides f, which is the expansion of written.
func decideExpanded[S comparable](ctx context.Context, sets algebra[S], sys system, f, written formula.Formula, opts Options) (Result, error) {
	e := newEvaluator(ctx, sets, sys, f.Root)
	e.care[e.root()] = sets.Initial()
	everywhere := f.Somewhere || e.care[e.root()] == e.none
	if everywhere {
		e.care[e.root()] = sets.All()
	}
	e.evaluate()

	// The verdict rests on the states where the formula has the value that decides it.
	var result Result
	deciding := e.having(e.root(), f.Somewhere)
	result.Holds = (deciding != e.none) == f.Somewhere
	oneWillDo := deciding != e.none
	if !oneWillDo {
		deciding = e.care[e.root()]
	}
	starts := &e.pin(1)[0]
	*starts = deciding
	if opts.Trace && (oneWillDo || !everywhere) {
		result.Trace = e.explain(*starts, result.Holds)
	}
	if opts.Evidence != NoEvidence && e.tick() {
		result.Evidence = e.prove(written, result.Holds, starts, oneWillDo, opts.Evidence)
	}
	result.Remarks = e.remarks
	if !e.tick() {
		return Result{}, e.err
	}
	return result, nil
}
