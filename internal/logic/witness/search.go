package witness

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A search tells at most this many pairs of states apart, and four more for each state.
const maxPairs = 1 << 22

// A conjunct often rules out more rivals than the one that it was made for. Finding out
// which takes a model checker, whose work over one search is bounded by sieveWork, and by
// sieveWorkPerRival more where there are many. Past that, formulas are only longer.
const sieveWork, sieveWorkPerRival = 1 << 26, 256

// A search solves goals depth first, on a stack of its own. A task waits only for easier pairs
// than its own, so the search ends. It plans each key once, except within a run (see shallow).
type search struct {
	logic
	known    map[[2]uint32]*formula.Node // by key: true in the first state of the pair, and false in the second
	sieve    *check.Sieve
	writer   *writer
	closure  closure
	maxPairs int64
}

// A task is a plan under way. Goals lose their rivals as these are ruled out.
type task struct {
	plan
	key       [2]uint32
	run       []*formula.Path // the leads of the plans that this one replaced
	solved    []*formula.Node // for the first few goals
	conjuncts []*formula.Node // for the next
}

// pair returns the state in which the formula against a rival is true, and that in which it is false.
func (g Goal) pair(rival lts.State) (s, t lts.State) {
	if g.Truth {
		return g.Pivot, rival
	}
	return rival, g.Pivot
}

// solve takes one step at a time on the top task. It finishes the task, or finishes its next goal,
// or rules out that goal's next rival by a known formula, or else plans one.
func (x *search) solve(ctx context.Context, goal Goal) (*formula.Node, error) {
	const reportEvery = 1 << 10 // parts, each of which took a plan and costs far more than a report
	stack := []task{{plan: plan{goals: []Goal{goal}, build: func(solved []*formula.Node) *formula.Node { return solved[0] }}}}
	x.order(stack[0].goals)
	for {
		top := &stack[len(stack)-1]
		if len(top.solved) == len(top.goals) {
			f := top.finish()
			if f == nil {
				p, err := top.otherwise()
				if err != nil {
					return nil, err
				}
				x.order(p.goals)
				*top = task{plan: p, key: top.key}
				continue
			}
			if len(stack) == 1 {
				return f, nil
			}
			x.known[top.key] = f
			stack = slices.Delete(stack, len(stack)-1, len(stack)) // which clears the task, for the collector
			if len(x.known)%reportEvery == 0 {
				job.Report(ctx, job.Progress{Task: "building a formula", Done: int64(len(x.known)), Unit: "parts"})
			}
			continue
		}
		next := &top.goals[len(top.solved)]
		if len(next.Rivals) == 0 {
			top.solved = append(top.solved, side(next.Truth).and(top.conjuncts...))
			top.conjuncts = nil
			continue
		}
		s, t := next.pair(next.Rivals[0])
		key := x.key(s, t)
		if f := x.known[key]; f != nil {
			top.conjuncts = append(top.conjuncts, f)
			if err := x.ruleOut(ctx, next, f); err != nil {
				return nil, err
			}
			continue
		}
		if int64(len(x.known)+len(stack)) > x.maxPairs {
			return nil, fail.Limit("it would have more than the limit of %d parts", x.maxPairs)
		}
		p, err := x.plan(ctx, s, t, side(next.Truth))
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		x.order(p.goals)
		if len(stack) > shallow && top.runsInto(p) {
			top.run = append(top.run, top.lead)
			top.plan = p
		} else {
			stack = append(stack, task{plan: p, key: key})
		}
	}
}

// Below a shallow stack, steps with one answer each are taken in runs, which need one task
// and one node. Only the head of a run is remembered, so runs are short enough to repeat.
const shallow, longestRun = 2048, 128

// runsInto reports whether all that is left of t is to put its lead before the formula of p.
func (t *task) runsInto(p plan) bool {
	return t.lead != nil && p.lead != nil && len(t.run) < longestRun &&
		len(t.conjuncts) == 0 && len(t.goals[0].Rivals) == 1 && t.goals[0].Truth == p.goals[0].Truth
}

func (t *task) finish() *formula.Node {
	f := t.build(t.solved)
	if t.run == nil {
		return f
	}
	return side(t.goals[0].Truth).can(formula.Compose(formula.Sequence, t.run...), f)
}

// A keyedState is a key and a state in one word, which sorts by key and then by state.
type keyedState uint64

func withKey(key uint32, s lts.State) keyedState { return keyedState(key)<<32 | keyedState(s) }

func (k keyedState) key() uint32      { return uint32(k >> 32) }
func (k keyedState) state() lts.State { return lts.State(k) }

// order puts the hardest rivals first, since a deep conjunct tends to rule out the easy ones too.
func (x *search) order(goals []Goal) {
	for i, goal := range goals {
		if len(goal.Rivals) < 2 {
			continue
		}
		ranked := make([]keyedState, len(goal.Rivals)) // the key falls as the difficulty, -1 or more, rises
		for j, r := range goal.Rivals {
			ranked[j] = withKey(uint32(math.MaxInt32-int64(x.difficulty(goal.pair(r)))), r)
		}
		slices.Sort(ranked)
		goals[i].Rivals = make([]lts.State, 0, len(ranked)) // the old list may be part of the graph
		for _, rival := range slices.Compact(ranked) {
			goals[i].Rivals = append(goals[i].Rivals, rival.state())
		}
	}
}

// ruleOut removes the first rival, against which f was made, and any other that f rules out.
func (x *search) ruleOut(ctx context.Context, goal *Goal, f *formula.Node) (err error) {
	first := goal.Rivals[0]
	goal.Rivals = goal.Rivals[1:]
	if len(goal.Rivals) > 0 && x.writer.allAbsorbInternal(side(goal.Truth), f) { // this much is plain without the sieve
		goal.Rivals = x.closure.without(goal.Rivals, first)
	}
	if n := int64(len(goal.Rivals)); n > 0 && x.sieve.Work < sieveWork+sieveWorkPerRival*n {
		goal.Rivals, err = x.sieve.Keep(ctx, goal.Rivals, formula.Fold(f), goal.Truth)
	}
	return err
}
