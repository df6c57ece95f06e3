package witness

import (
	"context"
	"errors"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// strong is the logic of Hennessy and Milner: <a>f and [a]f.
type strong struct {
	*history
	*writer
	moves chooser
}

// Strong is the Logic of strong bisimilarity.
func Strong(ctx context.Context, q Quotient, w *writer, goal Goal) (logic, error) {
	h, err := strongRounds(ctx, q.Graph, goal)
	return &strong{h, w, chooser{history: h}}, err
}

func (l *strong) key(s, t lts.State) [2]uint32 { return l.blocksOnParting(s, t) }

func (l *strong) plan(_ context.Context, s, t lts.State, pivot side) (plan, error) {
	if l.g.Value(s) != l.g.Value(t) {
		return l.byValue(s, t), nil
	}
	for i, u := range [2]lts.State{s, t} {
		l.moves.steps[i] = appendEdges(l.moves.steps[i][:0], l.g, u)
	}
	a, goal, err := l.moves.choose(l.difficulty(s, t), pivot, nil)
	return byPath(l.path(a, alone), goal), err
}

func appendEdges(steps []lts.Step, g *lts.Graph, s lts.State) []lts.Step {
	for e := g.Start[s]; e < g.Start[s+1]; e++ {
		steps = append(steps, lts.MakeStep(g.Label.At(e), g.Target[e]))
	}
	return steps
}

// errNoMove would be a fault in this package or in the quotient.
var errNoMove = errors.New("internal error: no move tells two classes apart")

// A chooser finds the move that parted two states.
type chooser struct {
	*history
	steps   [2][]lts.Step   // sorted, by side
	reached [2][]keyedState // scratch: states, keyed by their blocks
}

// choose returns a label by which one state reached a block that the other did not, when a
// round began. It prefers the move with the fewest answers. Unless it is nil, settle adds
// the states that may follow some targets for free.
func (c *chooser) choose(round int, pivot side, settle func([]lts.State) []lts.State) (a lts.Label, best Goal, err error) {
	err = errNoMove // until a move is found
	var targets []lts.State
	// Each turn takes the lowest label left on either side. A move with no answer cannot be bettered.
	for rest := c.steps; len(rest[0])+len(rest[1]) > 0 && (err != nil || len(best.Rivals) > 0); {
		label := lts.Label(lts.None)
		for _, steps := range rest {
			if len(steps) > 0 {
				label = min(label, steps[0].Label())
			}
		}
		for i := range rest {
			for targets = targets[:0]; len(rest[i]) > 0 && rest[i][0].Label() == label; rest[i] = rest[i][1:] {
				targets = append(targets, rest[i][0].Target())
			}
			if settle != nil {
				targets = settle(targets)
			}
			c.reached[i] = c.oneOfEachBlock(c.reached[i][:0], round-1, targets)
		}
		for _, mover := range [2]side{pivot, !pivot} {
			if err == nil && len(c.reached[(!mover).index()]) >= len(best.Rivals) {
				continue
			}
			if goal, ok := c.unanswered(mover); ok {
				a, best = label, goal
				err = nil
			}
		}
	}
	return a, best, err
}

// oneOfEachBlock appends a state for each block that some states were in after a round.
func (c *chooser) oneOfEachBlock(reached []keyedState, round int, states []lts.State) []keyedState {
	for _, s := range states {
		reached = append(reached, withKey(c.blockAfter(round, s), s))
	}
	slices.Sort(reached)
	return slices.CompactFunc(reached, func(a, b keyedState) bool { return a.key() == b.key() })
}

// unanswered returns the goal that follows if the mover goes to a block that only it reached.
func (c *chooser) unanswered(mover side) (Goal, bool) {
	answers := c.reached[(!mover).index()]
	for _, move := range c.reached[mover.index()] {
		if i, _ := slices.BinarySearch(answers, withKey(move.key(), 0)); i == len(answers) || answers[i].key() != move.key() {
			goal := Goal{Pivot: move.state(), Truth: bool(mover)}
			for _, answer := range answers {
				goal.Rivals = append(goal.Rivals, answer.state())
			}
			return goal, true
		}
	}
	return Goal{}, false
}
