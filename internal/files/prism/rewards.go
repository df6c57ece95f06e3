package prism

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// An earner is one half of a reward structure, which only one file may give.
type earner struct {
	structure int
	part      Part
}

// An entry is a line of rewards: "state reward", or "source [choice] target reward".
type entry struct {
	owner, target uint32 // a state and 0, or a choice and a state
	reward        markov.Weight
	line          int
	shared        bool // it is the only one for several branches
}

func compareEntries(a, b entry) int {
	return cmp.Or(cmp.Compare(a.owner, b.owner), cmp.Compare(a.target, b.target))
}

func (r *reader) readRewards(t *text, name string, c Companion) error {
	if c.Place > markov.MostStructures {
		return t.place(fail.Limit("there are more reward structures than the limit of %d", markov.MostStructures))
	}
	structure, kept := r.Structure(name, c.Place)
	if !kept {
		for c.Path == "" && t.next() != nil { // other sections may follow
		}
		return nil
	}
	if r.earned[earner{structure, c.Part}] {
		return t.errorf("these rewards of the structure %s have been given already", syntax.Quote(r.Rewards[structure].Name))
	}
	r.earned[earner{structure, c.Part}] = true

	columns := 2
	if c.Part == BranchRewards {
		columns = 3
		if r.Kind == markov.MDP {
			columns = 4
		}
	}
	declared, fields := int64(-1), t.fields()
	if c.Numbered && !r.FromOne {
		var err error
		if declared, err = r.readRewardCounts(t, fields, max(2, columns-1)); err != nil {
			return err
		}
		fields = t.fields()
	}
	for len(fields) == 2 && (string(fields[0]) == "STATES" || string(fields[0]) == "TRANSITIONS") { // MRMC's counts
		fields = t.fields()
	}
	countLine := t.line - 1
	var entries []entry
	for ; len(fields) > 0; fields = t.fields() {
		if len(fields) != columns {
			return t.errorf("expected %d columns, the last of them a reward; found %s", columns, syntax.Quote(t.current))
		}
		e, err := r.parseEntry(t, fields)
		if err != nil {
			return err
		}
		entries = append(entries, e)
	}
	if err := checkCount(max(countLine, 1), "rewards", declared, len(entries)); err != nil {
		return err
	}
	slices.SortStableFunc(entries, compareEntries)
	if c.Part == BranchRewards {
		return r.earnOnBranches(structure, entries)
	}
	for i, e := range entries {
		if i > 0 && entries[i-1].owner == e.owner {
			return fail.Syntax(e.line, "state %s has a reward on line %d already", r.Name(e.owner), entries[i-1].line)
		}
		r.Earn(&r.Rewards[structure].State, e.owner, e.reward)
	}
	return nil
}

// readRewardCounts checks "states [choices] entries", and returns the last.
func (r *reader) readRewardCounts(t *text, fields [][]byte, counts int) (entries int64, err error) {
	if len(fields) != counts || !allCounts(fields) {
		return 0, t.errorf("expected %d counts, the first of states and the last of rewards; found %s", counts, syntax.Quote(t.current))
	}
	for i, ours := range []int{r.States(), r.Choices()}[:counts-1] {
		if theirs, _ := parseCount(fields[i]); theirs != int64(ours) {
			return 0, t.errorf("the file is for %s, and the model has %d; does it belong to another model?",
				syntax.Count(theirs, []string{"state", "choice"}[i]), ours)
		}
	}
	return t.count(fields[counts-1])
}

func (r *reader) parseEntry(t *text, fields [][]byte) (e entry, err error) {
	e.line = t.line
	if e.owner, err = r.state(t, fields[0]); err != nil {
		return e, err
	}
	if len(fields) == 4 {
		first, end := r.ChoicesOf(e.owner)
		key, ok := parseCount(fields[1])
		if !ok || key >= int64(end-first) {
			return e, t.errorf("state %s has no choice %s; does this file belong to another model?", fields[0], syntax.Quote(fields[1]))
		}
		e.owner = first + uint32(key)
	}
	if len(fields) > 2 {
		if e.target, err = r.state(t, fields[len(fields)-2]); err != nil {
			return e, err
		}
	}
	e.reward, err = r.Parse(fields[len(fields)-1])
	return e, t.place(err)
}

// earnOnBranches gives sorted entries to the branches that they name.
//
// A chain may have several branches to one target, for several actions. The entries do not name actions, so they go to
// those branches in order. PRISM's symbolic engines write one entry for all of them, and its explicit engine leaves out those of 0.
func (r *reader) earnOnBranches(structure int, entries []entry) error {
	var rewards []markov.Weight
	doubted := 0   // the line of a shared entry
	var used []int // by entry of the choice: how many branches have its target
	for len(entries) > 0 {
		choice, count := entries[0].owner, 1
		for count < len(entries) && entries[count].owner == choice {
			count++
		}
		own := entries[:count]
		rewards, used = rewards[:0], append(used[:0], make([]int, count)...)
		for _, target := range r.Target[r.Start[choice]:r.Start[choice+1]] {
			reward := markov.Zero
			if i, found := slices.BinarySearchFunc(own, entry{owner: choice, target: target}, compareEntries); found {
				switch next := i + used[i]; {
				case next < count && own[next].target == target:
					reward = own[next].reward
				case used[i] == 1 || own[i].shared:
					reward, own[i].shared = own[i].reward, true
				default:
					return fail.Syntax(own[i].line, "more transitions than rewards have these ends, and the file does not say which earn; "+
						"leave this structure out with %v", option.Rewards)
				}
				used[i]++
			}
			rewards = append(rewards, reward)
		}
		for i := 0; i < count; i += used[i] {
			if own[i].shared {
				used[i], doubted = 1, cmp.Or(doubted, own[i].line)
			}
			if used[i] == 0 && i > 0 && own[i-1].target == own[i].target {
				return fail.Syntax(own[i].line, "this transition has a reward on line %d already", own[i-1].line)
			}
			if used[i] == 0 {
				return fail.Syntax(own[i].line, "the model has no transition for this reward; does the file belong to another model?")
			}
		}
		r.EarnOnBranches(structure, choice, rewards)
		entries = entries[count:]
	}
	if doubted > 0 {
		r.Options.Doubt(fmt.Sprintf("the rewards %s have one entry, as on their line %d, for several transitions with the same ends; each is taken to "+
			"earn it, which is right for PRISM's default engine, and may be wrong for -explicit", syntax.Quote(r.Rewards[structure].Name), doubted))
	}
	return nil
}
