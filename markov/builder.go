package markov

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/lts"
	inner "github.com/ackbisim/ackbisim/internal/markov"
)

// A Builder collects a model, in any order. The states are the numbers up to the highest that is mentioned.
// It copies the weights that it is given, and [Builder.Model] reports the first mistake.
type Builder struct {
	b       *inner.Builder
	states  int
	initial inner.Row
	drawn   bool
	choices []uint32 // by state: how many it has been given
	earned  []earning
	err     error
}

// An earning is the reward of a choice, which has no number until all are known.
type earning struct {
	state, place uint32
	structure    int
	reward       inner.Weight
}

// NewBuilder returns an empty one.
func NewBuilder(kind Kind) *Builder {
	k, err := inner.ParseKind(cmp.Or(string(kind), "none"))
	b := &Builder{b: inner.NewBuilder(inner.Options{})}
	b.err = cmp.Or(err, b.b.Declare(k))
	return b
}

func (b *Builder) fail(err error) { b.err = cmp.Or(b.err, err) }

// mention reports whether the builder can go on.
func (b *Builder) mention(s graph.State) bool {
	if uint64(s) >= limit.States {
		b.fail(fail.Limit("state %d is past the limit of %d", s, limit.States))
	}
	b.states = max(b.states, int(min(s, limit.States-1))+1)
	return b.err == nil
}

func (b *Builder) number(x *big.Rat) inner.Weight {
	if x == nil {
		b.fail(errors.New("a weight or a reward is nil"))
		return inner.Zero
	}
	return b.b.Numbers.Intern(new(big.Rat).Set(x))
}

func (b *Builder) branch(branch Branch) inner.Branch {
	if b.mention(branch.Target) && branch.Weight != nil && branch.Weight.Sign() < 0 {
		b.fail(fmt.Errorf("the weight %s is negative", branch.Weight.RatString()))
	}
	return inner.MakeBranch(uint32(branch.Target), b.number(branch.Weight))
}

func (b *Builder) structure(name string) int {
	if name == "" {
		b.fail(errors.New("a reward structure has no name"))
	}
	structure, _ := b.b.Structure(name, 0)
	return structure
}

// AddChoice gives s a choice. In a chain, the branches and the rewards of several add up to one.
func (b *Builder) AddChoice(s graph.State, c Choice) {
	if !b.mention(s) {
		return
	}
	b.fail(b.b.Open(lts.State(s), inner.Fresh, b.b.ActionOf([]byte(c.Action)), 0))
	for _, branch := range c.Branches {
		next := b.branch(branch)
		b.b.Add(next.Target(), next.Weight())
	}
	place := uint32(0)
	if b.b.Kind == inner.MDP {
		b.choices = append(b.choices, make([]uint32, max(0, int(s)+1-len(b.choices)))...)
		place = b.choices[s]
		b.choices[s]++
	}
	for _, name := range slices.Sorted(maps.Keys(c.Rewards)) {
		b.earned = append(b.earned, earning{uint32(s), place, b.structure(name), b.number(c.Rewards[name])})
	}
}

// AddLabel makes a label hold in s. The name "init" is kept for the initial states.
func (b *Builder) AddLabel(s graph.State, name string) {
	if name == "" || name == inner.InitLabel {
		b.fail(fmt.Errorf("a label cannot be named %q", name))
	}
	if b.mention(s) {
		b.b.Mark(lts.State(s), b.b.Label(name))
	}
}

// AddReward adds to the state reward of s in some structure.
func (b *Builder) AddReward(s graph.State, structure string, reward *big.Rat) {
	if b.mention(s) {
		k := b.structure(structure)
		b.b.Earn(&b.b.Rewards[k].State, uint32(s), b.number(reward))
	}
}

// SetInitial names a set of initial states. A model with none stands for all its states.
func (b *Builder) SetInitial(states ...graph.State) {
	b.initial, b.drawn = nil, false
	for _, s := range slices.Compact(slices.Sorted(slices.Values(states))) {
		b.initial = append(b.initial, b.branch(Branch{s, big.NewRat(1, 1)}))
	}
}

// SetDistribution is SetInitial for a state that is drawn by chance. The weights must add up to 1.
func (b *Builder) SetDistribution(branches ...Branch) {
	b.initial, b.drawn = nil, true
	for _, branch := range branches {
		b.initial = append(b.initial, b.branch(branch))
	}
}

// Model returns the model, and uses the builder up. It refuses probabilities that miss 1 by more than 1e-5.
func (b *Builder) Model(ctx context.Context) (*Model, error) {
	if b.states == 0 {
		b.fail(errors.New("the model has no states"))
	}
	if b.err != nil {
		return nil, b.err
	}
	b.err = errors.New("the builder has been used up")
	if err := b.b.Arrange(b.states); err != nil {
		return nil, err
	}
	for _, e := range b.earned {
		first, _ := b.b.ChoicesOf(e.state)
		b.b.Earn(&b.b.Rewards[e.structure].Choice, first+e.place, e.reward)
	}
	if b.drawn && b.b.Calculator().Sum(b.initial) != inner.One {
		return nil, errors.New("the weights of the initial distribution do not add up to 1")
	}
	b.b.StartAt(b.b.Calculator().Merge(b.initial), b.drawn)
	m, err := b.b.Finish(ctx)
	if err != nil {
		return nil, err
	}
	return &Model{m}, nil
}
