package markov

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"sync"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file has the last stage of a Builder.

// Finish returns the model, and uses the builder up.
func (b *Builder) Finish(ctx context.Context) (*Model, error) {
	defer mem.Release(b.line)
	if err := b.applyOptions(); err != nil {
		return nil, err
	}
	found := b.survey(ctx)
	if err := cmp.Or(b.Numbers.Err(), ctx.Err(), b.judge(found)); err != nil {
		return nil, err
	}
	m := new(b.Model)
	if found.unmerged {
		m = b.Image(ctx, lts.Identity(b.States()), nil, func(v *View, s lts.State) { v.Load(s, nil) })
		m.Names, m.FromOne = b.Names, b.FromOne
		b.Release()
	}
	if report := b.report(); b.strange.count > 0 {
		b.Options.Doubt(report)
	} else if report != "" {
		b.Options.Warn(report)
	}
	if b.averaged {
		b.Options.Warn("where the branches of a choice have different rewards, each gets their mean, which keeps expected values only")
	}
	return m, b.Numbers.Err()
}

func (b *Builder) applyOptions() (err error) {
	o := b.Options
	for k := range b.Labels {
		b.Labels[k].States = lts.Initials(b.Labels[k].States)
	}
	if k, found := b.labels.Find([]byte(InitLabel)); found {
		b.Initial = b.Labels[k].States
		b.Labels = slices.Delete(b.Labels, int(k), int(k)+1)
	}
	if o.Initial != nil {
		b.Distribution = nil
		b.Initial, err = lts.Naming{States: b.States(), Names: b.Names, FromOne: b.FromOne}.Initial(o.Initial)
	}
	if slices.Contains(o.Observe, InitLabel) {
		b.Labels = append(b.Labels, Label{InitLabel, b.Initial})
	}
	if err == nil && o.Observe != nil {
		err = b.observe(o.Observe)
	}
	if o.Observe == nil && !o.Whole {
		b.Variables = nil
	}
	for _, name := range o.Rewards {
		if err == nil && !b.structures.Has(name) {
			err = fmt.Errorf("%v: no reward structure is named %s: %s", option.Rewards, syntax.Quote(name), choiceOf(b.structures.Texts))
		}
	}
	for k := range b.Rewards {
		r := &b.Rewards[k]
		r.State, r.Choice = padded(r.State, b.States()), padded(r.Choice, b.Choices())
	}
	switch named := len(b.actions.Texts) > 1; {
	case named && !b.chain && !o.NoActions:
		b.Actions = b.actions.Texts
	case named && b.chain && o.Whole && !o.NoActions:
		o.Warn("the names of a chain's actions are ignored")
	}
	return err
}

func padded(rewards []Weight, length int) []Weight {
	if rewards == nil {
		return nil
	}
	return append(rewards, make([]Weight, length-len(rewards))...)
}

// findings are what a look at every row shows.
type findings struct {
	unmerged bool     // some row is not as Model describes
	empty    int      // rows of a chain
	near     offences // rows that miss 1 by no more than the tolerance
	far      offences
}

// offences counts some rows, and knows the first.
type offences struct {
	count  int
	choice uint32
	sum    Weight
}

func (o *offences) add(other offences) {
	if other.count > 0 && (o.count == 0 || other.choice < o.choice) {
		o.choice, o.sum = other.choice, other.sum
	}
	o.count += other.count
}

// The probabilities of a row may miss 1 by one part in so many, as in PRISM.
const tolerance = 100_000

func (b *Builder) survey(ctx context.Context) (all findings) {
	const grain = 1 << 12 // choices; enough to repay the handing out
	var mu sync.Mutex
	views := b.Views(ctx)
	par.For(ctx, b.Choices(), grain, func(w, lo, hi int) {
		mu.Lock()
		sums := b.Kind != CTMC && (b.Kind != Unknown || all.far.count == 0) // one such row settles the guess
		mu.Unlock()
		found := b.surveyRows(views[w].Calculator, uint32(lo), uint32(hi), sums)
		mu.Lock()
		defer mu.Unlock()
		all.unmerged = all.unmerged || found.unmerged
		all.empty += found.empty
		all.near.add(found.near)
		all.far.add(found.far)
	})
	return all
}

func (b *Builder) surveyRows(c *Calculator, lo, hi uint32, sums bool) (found findings) {
	var row Row
	isNear := map[Weight]bool{}
	for choice := lo; choice < hi; choice++ {
		row = b.AppendRow(row[:0], choice, nil)
		for i, branch := range row {
			found.unmerged = found.unmerged || branch.Weight() == Zero || i > 0 && row[i-1].Target() >= branch.Target()
		}
		if len(row) == 0 && b.chain {
			found.empty++
			continue
		}
		if !sums {
			continue
		}
		sum := c.Sum(row)
		if sum == One {
			continue
		}
		near, known := isNear[sum]
		if !known {
			miss := new(big.Rat).Sub(c.At(sum), c.At(One))
			near = miss.Abs(miss).Cmp(big.NewRat(1, tolerance)) <= 0
			isNear[sum] = near
		}
		if near {
			found.near.add(offences{1, choice, sum})
		} else {
			found.far.add(offences{1, choice, sum})
		}
	}
	return found
}

// judge settles the kind of a chain, and refuses probabilities that are none.
func (b *Builder) judge(found findings) error {
	if b.Kind == Unknown {
		b.Kind = DTMC
		because := "every row adds up to 1"
		if found.far.count > 0 {
			b.Kind, because = CTMC, b.describeSum(found.far)
		}
		b.Options.Doubt(fmt.Sprintf("nothing says whether this is a DTMC or a CTMC; it is taken for a %s, since %s; %v says which",
			b.Kind.Title(), because, option.Kind))
	}
	switch {
	case b.Kind == CTMC:
		return nil
	case found.far.count > 0:
		return fail.Syntax(int(b.line[found.far.choice]), "%s, which misses 1 by more than 1e-5", b.describeSum(found.far))
	case found.near.count > 0:
		b.Options.Warn(fmt.Sprintf("%s; the rows that miss 1 by so little, %d in all, are not rescaled", b.describeSum(found.near), found.near.count))
	}
	if found.empty > 0 {
		b.Options.Warn(fmt.Sprintf("the states with no transition, %d in all, are kept so; PRISM and Storm would give each a loop", found.empty))
	}
	return nil
}

func (b *Builder) describeSum(o offences) string {
	whose := "state " + b.Name(o.choice)
	if !b.chain {
		s, _ := slices.BinarySearch(b.First, o.choice+1)
		whose = "a choice of state " + b.Name(lts.State(s-1))
		if name := b.actions.Texts[b.Action.At(o.choice)]; name != "" {
			whose = fmt.Sprintf("the choice %s of state %s", syntax.Quote(name), b.Name(lts.State(s-1)))
		}
	}
	const digits = 17 // enough to show the least miss of a double
	sum := new(big.Float).SetPrec(128).SetRat(b.Numbers.At(o.sum))
	return fmt.Sprintf("the weights of %s add up to %s", whose, sum.Text('g', digits))
}

// Refuse returns the error for a type of model that is none of the three, by PRISM's or Storm's word for it.
func Refuse(name string) error {
	what := "the type of model " + syntax.Quote(name)
	switch upper := strings.ToUpper(name); {
	case upper == "MA" || upper == "MARKOV AUTOMATON":
		what = "a Markov automaton, which mixes rates and actions,"
	case upper == "CTMDP":
		what = "a CTMDP, which mixes rates and actions,"
	case strings.HasSuffix(upper, "POMDP"):
		what = "a POMDP, whose states are only partly observable,"
	case upper == "IDTMC" || upper == "IMDP":
		what = "a model with intervals"
	case upper == "SMG" || upper == "STPG" || upper == "CSG":
		what = "a game of several players"
	}
	return fail.Unsupported("%s is not supported: a Markov model is a DTMC, a CTMC or an MDP", what)
}
