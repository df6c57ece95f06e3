// Package umb reads the unified Markov binary format, which github.com/pmc-tools/umb specifies.
// A file is a tar archive of an index in JSON and of arrays, with the lowest byte of each number first.
package umb

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

type reader struct {
	*markov.Builder
	*index
	ctx     context.Context
	members map[string]*member

	choices, branches *[]uint32 // where those of each state, and of each choice, start
	targets           *[]uint32
	probabilities     *column // nil if every branch is certain
	exitRates         *column // nil unless time is stochastic
	actions, nameEnds *[]uint32
	names, valuations *[]byte
	rewards           []reward
}

// A reward is those of one structure on one sort of entity.
type reward struct {
	*column
	structure int
	appliesTo string
}

// Read parses an archive that has been decompressed.
func Read(ctx context.Context, in io.Reader, o markov.Options) (*markov.Model, error) {
	r := &reader{Builder: markov.NewBuilder(o), ctx: ctx, members: map[string]*member{}}
	if err := r.unpack(in, r.ask); err != nil {
		return nil, err
	}
	for _, build := range []func() error{r.buildRows, r.buildRewards, r.buildVariables} {
		if err := build(); err != nil && !fail.IsOfAKind(err) { // a number that is none
			return nil, fail.Corrupt("%v", err)
		} else if err != nil {
			return nil, err
		}
	}
	if initial := len(r.Labels[0].States); uint64(initial) != r.System.Initial {
		return nil, fail.Corrupt("the index declares %d initial states, but %d are marked", r.System.Initial, initial)
	}
	return r.Finish(ctx)
}

// ask says which members are needed, now that the index is known.
func (r *reader) ask() error {
	kind, err := r.kind()
	if err != nil {
		return err
	}
	if err := r.DeclareNamed(kind); err != nil {
		return err
	}
	system := &r.System
	r.choices = r.integers("state-to-choices.bin", system.States+1, 8, system.Choices+1)
	r.branches = r.integers("choice-to-branches.bin", system.Choices+1, 8, system.Branches+1)
	r.targets = r.integers("branch-to-target.bin", system.Branches, 8, system.States)
	r.actions = r.integers("actions/choices/values.bin", system.Choices, 4, max(1, system.ChoiceActions))
	r.nameEnds = r.integers("actions/choices/string-mapping.bin", system.ChoiceActions+1, 8, math.MaxUint32)
	r.names = r.raw("actions/choices/strings.bin")
	r.states("state-is-initial.bin", r.Label(markov.InitLabel))
	if system.Probability != nil {
		if r.probabilities, err = r.column("branch-to-probability.bin", system.Branches, *system.Probability); err != nil {
			return err
		}
	}
	if r.Kind == markov.CTMC {
		if system.ExitRate == nil || system.Probability == nil {
			return fail.Corrupt("time is stochastic, but %s gives no type for exit rates or for probabilities", indexName)
		}
		if r.exitRates, err = r.column("state-to-exit-rate.bin", system.States, *system.ExitRate); err != nil {
			return err
		}
	}
	if system.BranchActions > 0 && (r.Kind == markov.MDP && !r.Options.NoActions || r.Options.Whole) {
		r.Options.Warn("the actions of single branches are ignored")
	}
	if err := r.askForAnnotations(); err != nil {
		return err
	}
	if r.Valuations.States != nil && r.WantsVariables() {
		r.valuations = r.raw("valuations/states/valuations.bin")
	}
	return nil
}

func (r *reader) askForAnnotations() error {
	for _, group := range slices.Sorted(maps.Keys(r.Annotations)) {
		if group != "aps" && group != "rewards" {
			r.Options.Warn(fmt.Sprintf("the annotations %s are ignored", syntax.Quote(group)))
		}
	}
	for _, a := range r.Annotations["aps"] {
		name, known := cmp.Or(a.Alias, a.id), len(r.Labels)
		switch {
		case a.Type.Name != "bool" || !slices.Equal(a.AppliesTo, []string{"states"}):
			return fail.Corrupt("the label %s is not a truth value of states", syntax.Quote(name))
		case name == markov.InitLabel: // state-is-initial.bin says the same
		case r.Label(name) < known:
			return fail.Corrupt("two labels are named %s", syntax.Quote(name))
		default:
			r.states("annotations/aps/"+a.id+"/states/values.bin", r.Label(name))
		}
	}
	counts := map[string]uint64{"states": r.System.States, "choices": r.System.Choices, "branches": r.System.Branches}
	for place, a := range r.Annotations["rewards"] {
		known := len(r.Rewards)
		structure, kept := r.Structure(a.Alias, place+1)
		switch {
		case !kept:
			continue
		case structure < known:
			return fail.Corrupt("two reward structures are named %s", syntax.Quote(r.Rewards[structure].Name))
		case a.Probability != nil:
			return fail.Unsupported("the rewards %s are drawn by chance, which is not supported", syntax.Quote(a.id))
		}
		for _, entity := range slices.Compact(slices.Sorted(slices.Values(a.AppliesTo))) {
			count, known := counts[entity]
			if !known {
				return fail.Corrupt("the rewards %s apply to %s", syntax.Quote(a.id), syntax.Quote(entity))
			}
			c, err := r.column("annotations/rewards/"+a.id+"/"+entity+"/values.bin", count, a.Type)
			if err != nil {
				return err
			}
			r.rewards = append(r.rewards, reward{c, structure, entity})
		}
	}
	return nil
}

// checkStarts completes the starts of so many intervals that must cover some total. If they are absent, each has one element.
func checkStarts(starts *[]uint32, count, total uint64, what string) error {
	if *starts == nil && count == total {
		*starts = lts.Identity(int(count) + 1)
	}
	if *starts == nil || (*starts)[0] != 0 || uint64((*starts)[count]) != total || !slices.IsSorted(*starts) {
		return fail.Corrupt("the offsets of the %s do not ascend from 0 to %d", what, total)
	}
	return nil
}

func (r *reader) buildRows() error {
	system := &r.System
	if uint64(len(*r.targets)) != system.Branches { // which also bears out the counts, before memory is taken by them
		return fail.Corrupt("the archive has no branch-to-target.bin")
	}
	err := cmp.Or(checkStarts(r.choices, system.States, system.Choices, "choices"), checkStarts(r.branches, system.Choices, system.Branches, "branches"))
	if err != nil {
		return err
	}
	weight, err := r.weights()
	if err != nil {
		return err
	}
	action, err := r.actionsOfChoices()
	if err != nil {
		return err
	}
	choices, branches, targets := *r.choices, *r.branches, *r.targets
	r.Target = targets[:0] // each is added in the place where it is
	r.Reserve(int(system.Choices), len(targets))
	for s := range lts.State(system.States) {
		if r.Kind != markov.MDP && choices[s+1] > choices[s]+1 {
			return fail.Corrupt("state %d has several choices, but the model has no player", s)
		}
		for c := choices[s]; c < choices[s+1]; c++ {
			if err := r.Open(s, markov.Fresh, action(c), 0); err != nil {
				return err
			}
			for e := branches[c]; e < branches[c+1]; e++ {
				w, err := weight(s, e)
				if err != nil {
					return fmt.Errorf("state %d: %w", s, err)
				}
				r.Add(targets[e], w)
			}
		}
	}
	return r.Arrange(int(system.States))
}

// weights returns the weight of each branch of a state.
func (r *reader) weights() (func(s lts.State, e uint32) (markov.Weight, error), error) {
	p, exit := r.probabilities, r.exitRates
	switch {
	case p == nil:
		return func(lts.State, uint32) (markov.Weight, error) { return markov.One, nil }, nil
	case r.System.Branches > 0 && (p.absent() || exit != nil && exit.absent()):
		return nil, fail.Corrupt("the archive lacks its probabilities or its exit rates")
	case exit == nil:
		return func(_ lts.State, e uint32) (markov.Weight, error) { return p.at(e), nil }, p.resolve(r.ParseWeight)
	case p.Name != "double" || exit.Name != "double":
		product := func(s lts.State, e uint32) (markov.Weight, error) {
			return r.Calculator().Multiply(p.at(e), exit.at(s)), nil
		}
		return product, cmp.Or(p.resolve(r.ParseWeight), exit.resolve(r.ParseWeight))
	}
	// The writer divided each rate by the exit rate in doubles. A product in doubles is that rate again, but for noise
	// that the rule of decimals removes. The two factors themselves are seldom short fractions.
	rates := map[[2]uint32]markov.Weight{}
	return func(s lts.State, e uint32) (w markov.Weight, err error) {
		pair := [2]uint32{p.of.At(e), exit.of.At(s)}
		w, known := rates[pair]
		if !known {
			w, err = r.ParseWeight(markov.AppendDouble(nil, math.Copysign(p.double(pair[0])*exit.double(pair[1]), min(p.double(pair[0]), exit.double(pair[1])))))
			rates[pair] = w
		}
		return w, err
	}, nil
}

// actionsOfChoices names an action by its number, where the archive has no names.
func (r *reader) actionsOfChoices() (func(choice uint32) uint32, error) {
	if r.System.ChoiceActions == 0 {
		return func(uint32) uint32 { return markov.Unnamed }, nil
	}
	ends, names := *r.nameEnds, *r.names
	if ends != nil {
		if err := checkStarts(r.nameEnds, r.System.ChoiceActions, uint64(len(names)), "names of actions"); err != nil {
			return nil, err
		}
	}
	return func(choice uint32) uint32 {
		a := uint32(0)
		if *r.actions != nil {
			a = (*r.actions)[choice]
		}
		if ends == nil {
			return r.ActionOf(strconv.AppendUint(nil, uint64(a), 10))
		}
		return r.ActionOf(names[ends[a]:ends[a+1]])
	}, nil
}

func (r *reader) buildRewards() error {
	choices, branches := *r.choices, *r.branches
	var onBranches []markov.Weight
	for _, w := range r.rewards {
		if err := w.resolve(r.Parse); err != nil {
			return fmt.Errorf("the rewards %s: %w", syntax.Quote(r.Rewards[w.structure].Name), err)
		}
		rewards := &r.Rewards[w.structure]
		for s := range lts.State(r.States()) {
			if w.appliesTo == "states" {
				r.Earn(&rewards.State, s, w.at(s))
				continue
			}
			ours, _ := r.ChoicesOf(s) // a state of a chain has one here, even if it has none in the archive
			for c := choices[s]; c < choices[s+1]; c, ours = c+1, ours+1 {
				if w.appliesTo == "choices" {
					r.Earn(&rewards.Choice, ours, w.at(c))
					continue
				}
				onBranches = onBranches[:0]
				for e := branches[c]; e < branches[c+1]; e++ {
					onBranches = append(onBranches, w.at(e))
				}
				r.EarnOnBranches(w.structure, ours, onBranches)
			}
		}
		w.of.Release()
	}
	return nil
}
