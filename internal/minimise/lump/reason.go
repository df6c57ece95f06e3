package lump

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/minimise/bisim"
)

// This file finds why two models differ: a path in each, to two states that one step tells apart.
//
// It refines the quotient of their union in rounds. Two states that round k parts give different weights to some block
// of round k-1, and the same to its parent. So each has a successor in a child of that parent, and round k-1 parts those.
// The paths follow such pairs down to round 1. They are walked in the models themselves, and the last step is added up there.

// Reason returns some lines that say why the models differ. It calls the first A, and the second B.
func (d *Difference) Reason(ctx context.Context) ([]string, error) {
	if !d.rootedAlike() {
		return []string{"only one of A and B has an initial state"}, nil
	}
	for { // until the hashes of the rounds have misled no step
		history, err := d.lumper.Rounds(ctx, d.quotient, d.quotient.Observations())
		if err != nil {
			return nil, err
		}
		s := &search{Difference: d, history: history, view: d.m.Views(ctx)[0]}
		if lines, err := s.run(), d.m.Numbers.Err(); lines != nil || err != nil {
			return lines, err
		}
	}
}

type search struct {
	*Difference
	history *bisim.History
	view    markov.View
	paths   [2][]lts.State
}

var sideNames = [2]string{"A", "B"}

// blocks returns the block of each class after a round.
func (s *search) blocks(round int) func(class lts.State) uint32 {
	return func(class lts.State) uint32 { return s.history.Block(class, round) }
}

// run returns nil if a check fails.
func (s *search) run() []string {
	startsAt := func(round int) [2]markov.Row {
		return s.starts(s.view.Calculator, func(t lts.State) uint32 { return s.history.Block(s.Class[t], round) })
	}
	round, found := s.history.First(func(round int) bool {
		starts := startsAt(round)
		return !slices.Equal(starts[0], starts[1])
	})
	if !found {
		return nil
	}
	byChance := s.sides[0].Distribution != nil || s.sides[1].Distribution != nil
	rows := s.starts(s.view.Calculator, func(t lts.State) uint32 { return s.Class[t] })
	if side := slices.IndexFunc(s.sides[:], func(m *markov.Model) bool { return m.Distribution == nil }); byChance && side >= 0 && len(rows[side]) > 1 {
		return []string{fmt.Sprintf("%s starts in a set of states that are not all alike, and %s in a distribution", sideNames[side], sideNames[1-side])}
	}
	if round == 0 {
		return s.tellStarts(startsAt(0), byChance)
	}
	classes, found := s.part(rows, startsAt(round), round)
	for side, initial := range s.initial {
		i := slices.IndexFunc(initial, func(b markov.Branch) bool { return s.Class[b.Target()] == classes[side] })
		if !found || i < 0 {
			return nil
		}
		s.paths[side] = []lts.State{initial[i].Target()}
	}
	for ; round > 1; round-- {
		if !s.step(round) {
			return nil
		}
	}
	return s.tellLastStep()
}

// part returns a target of each of two rows of classes, such that a round has parted the two and the one before has not.
// Sums has the rows by the blocks of that round.
func (s *search) part(rows, sums [2]markov.Row, round int) (classes [2]lts.State, found bool) {
	block, parent := s.blocks(round), s.blocks(round-1)
	for side := range 2 {
		for _, ours := range rows[side] {
			b := block(ours.Target())
			if s.view.Compare(weightOf(sums[side], b), weightOf(sums[1-side], b)) <= 0 {
				continue
			}
			for _, theirs := range rows[1-side] {
				// Of several that would do, one with the same weight is likely to play the same part.
				t := theirs.Target()
				if block(t) != b && parent(t) == parent(ours.Target()) && (!found || theirs.Weight() == ours.Weight()) {
					classes[side], classes[1-side], found = ours.Target(), t, true
				}
			}
			if found {
				return classes, true
			}
		}
	}
	return classes, false
}

func weightOf(merged markov.Row, target uint32) markov.Weight {
	i, _ := slices.BinarySearch(merged, markov.MakeBranch(target, 0))
	if i < len(merged) && merged[i].Target() == target {
		return merged[i].Weight()
	}
	return markov.Zero
}

// choices returns those at the end of each path, by the classes of their targets. Under a weak bisimulation the path first goes on to an exit.
func (s *search) choices() (choices [2][]markov.Choice) {
	for side := range 2 {
		if s.hasSilentStates() && !s.m.CountsSteps(s.last(side)) {
			s.walkToExit(side)
		}
		s.load(&s.view, s.last(side))
		for _, c := range s.view.Choices {
			choices[side] = append(choices[side], markov.Choice{Origin: c.Origin, Row: slices.Clone(c.Row)})
		}
	}
	return choices
}

func (s *search) last(side int) lts.State { return s.paths[side][len(s.paths[side])-1] }

// walkToExit lengthens a path to a nearest state that can leave its last class, if there is one.
func (s *search) walkToExit(side int) {
	start := s.last(side)
	before := map[lts.State]lts.State{start: start}
	for queue := []lts.State{start}; len(queue) > 0; queue = queue[1:] {
		if s.leaves(queue[0]) {
			var way []lts.State
			for t := queue[0]; t != start; t = before[t] {
				way = append(way, t)
			}
			slices.Reverse(way)
			s.paths[side] = append(s.paths[side], way...)
			return
		}
		for _, t := range s.m.Successors(queue[0]) {
			if _, seen := before[t]; !seen {
				before[t], queue = queue[0], append(queue, t)
			}
		}
	}
}

// summed returns choices by the blocks of a round.
func (s *search) summed(choices [2][]markov.Choice, round int) (sums [2][]markov.Choice) {
	for side := range 2 {
		for _, c := range choices[side] {
			sums[side] = append(sums[side], markov.Choice{Origin: c.Origin, Row: s.view.Merge(renamed(c.Row, s.blocks(round)))})
		}
	}
	return sums
}

// unmatched finds a choice of one side that the other lacks.
func (s *search) unmatched(sums [2][]markov.Choice) (side, index int, found bool) {
	for side := range 2 {
		others := slices.SortedFunc(slices.Values(sums[1-side]), s.view.CompareChoices)
		for i, c := range sums[side] {
			if _, matched := slices.BinarySearchFunc(others, c, s.view.CompareChoices); !matched {
				return side, i, true
			}
		}
	}
	return 0, 0, false
}

// step lengthens both paths, from states that a round has parted to states that the one before has.
func (s *search) step(round int) bool {
	choices := s.choices()
	fine, coarse := s.summed(choices, round-1), s.summed(choices, round-2)
	side, i, found := s.unmatched(fine)
	if !found {
		return false
	}
	j := slices.IndexFunc(coarse[1-side], func(c markov.Choice) bool { return s.view.CompareChoices(c, coarse[side][i]) == 0 })
	if j < 0 {
		return false
	}
	var rows, sums [2]markov.Row
	rows[side], rows[1-side] = choices[side][i].Row, choices[1-side][j].Row
	sums[side], sums[1-side] = fine[side][i].Row, fine[1-side][j].Row
	classes, found := s.part(rows, sums, round-1)
	for side := 0; side < 2 && found; side++ {
		successors := s.m.Successors(s.last(side))
		if k := slices.IndexFunc(successors, func(t lts.State) bool { return s.Class[t] == classes[side] }); k >= 0 {
			s.paths[side] = append(s.paths[side], successors[k])
		} else { // the loop of a class with no way out
			found = s.Class[s.last(side)] == classes[side]
		}
	}
	return found
}

// name returns what its own model calls a state of the union.
func (s *search) name(t lts.State) string {
	side := s.sideOf(t)
	return list([]string{s.sides[side].Name(t - lts.State(side*s.sides[0].States()))})
}

// observed describes the states of a block of round 0, which are those with one observation.
func (s *search) observed(block uint32) string {
	class := lts.State(0)
	for s.history.Block(class, 0) != block {
		class++
	}
	return "{" + list(s.quotient.Describe(class)) + "}"
}

// list keeps a user's text to one line, and to characters that can be shown.
func list(facts []string) string {
	for i, fact := range facts {
		if strings.ContainsFunc(fact, func(c rune) bool { return !unicode.IsGraphic(c) }) {
			facts[i] = strconv.Quote(fact)
		}
	}
	return strings.Join(facts, ", ")
}

// differing returns a target to which two merged rows give different weights. It prefers one that can be named by what holds there.
func (s *search) differing(a, b markov.Row) (target uint32) {
	const mostTried = 2 // only one block has nothing to show
	tried := 0
	for _, branch := range slices.Concat(a, b) {
		if t := branch.Target(); weightOf(a, t) != weightOf(b, t) && (tried == 0 || t != target) {
			target = t
			if tried++; tried == mostTried || s.observed(t) != "{}" {
				break
			}
		}
	}
	return target
}

func (s *search) tellStarts(starts [2]markov.Row, byChance bool) []string {
	if len(starts[0]) == 1 && len(starts[1]) == 1 {
		return []string{fmt.Sprintf("A starts in a state with %s, and B in one with %s", s.observed(starts[0][0].Target()), s.observed(starts[1][0].Target()))}
	}
	b := s.differing(starts[0], starts[1])
	weights := [2]markov.Weight{weightOf(starts[0], b), weightOf(starts[1], b)}
	if byChance {
		return []string{fmt.Sprintf("A starts in a state with %s with probability %s, and B with %s", s.observed(b), s.text(weights[0]), s.text(weights[1]))}
	}
	return []string{fmt.Sprintf("only %s can start in a state with %s", sideNames[slices.Index(weights[:], markov.One)], s.observed(b))}
}

func (s *search) text(w markov.Weight) string { return s.m.Numbers.Text(w) }

func (s *search) tellLastStep() []string {
	sums := s.summed(s.choices(), 0)
	side, i, found := s.unmatched(sums)
	if !found {
		return nil
	}
	ours := sums[side][i]
	rivals := slices.DeleteFunc(sums[1-side], func(c markov.Choice) bool { return !sameTag(s.m, c.Origin, s.m, ours.Origin) })
	here := fmt.Sprintf("state %s of %s", s.name(s.last(side)), sideNames[side])
	there := fmt.Sprintf("state %s of %s", s.name(s.last(1-side)), sideNames[1-side])
	weight, how := "probability", ""
	switch choice := list(s.m.DescribeChoice(ours.Origin)); {
	case s.m.Kind == markov.CTMC:
		weight = "rate"
	case s.m.Kind == markov.MDP:
		how = " by a choice"
		if choice != "" {
			how += " (" + choice + ")"
		}
	}
	if s.weak && !s.m.CountsSteps(s.last(side)) {
		how = " out of its class"
	}

	var claim string
	switch len(rivals) {
	case 0:
		claim = fmt.Sprintf("%s can move%s, and %s has no such choice", here, how, there)
	case 1:
		b := s.differing(ours.Row, rivals[0].Row)
		claim = fmt.Sprintf("%s moves%s to states with %s with %s %s, and %s with %s",
			here, how, s.observed(b), weight, s.text(weightOf(ours.Row, b)), there, s.text(weightOf(rivals[0].Row, b)))
	default:
		const mostShown = 4
		var parts []string
		for _, b := range ours.Row[:min(len(ours.Row), mostShown)] {
			parts = append(parts, s.observed(b.Target())+" with "+s.text(b.Weight()))
		}
		if more := len(ours.Row) - mostShown; more > 0 {
			parts = append(parts, syntax.Count(more, "other"))
		}
		claim = fmt.Sprintf("%s moves%s to states with %s, and no such choice of %s does", here, how, strings.Join(parts, ", "), there)
	}
	if len(s.paths[0]) == 1 && len(s.paths[1]) == 1 {
		return []string{claim}
	}
	return []string{claim, s.tellPath(0), s.tellPath(1)}
}

func (s *search) tellPath(side int) string {
	const ends = 5 // states that are shown at each end of a long path
	path := s.paths[side]
	var names []string
	for i, t := range path {
		if i < ends || i >= len(path)-ends {
			names = append(names, s.name(t))
		} else if i == ends {
			names = append(names, "...")
		}
	}
	return fmt.Sprintf("%s gets there in %s: %s", sideNames[side], syntax.Count(len(path)-1, "step"), strings.Join(names, " -> "))
}
