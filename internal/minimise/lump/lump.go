// Package lump minimises, names and compares Markov models, exactly.
//
// Package bisim proposes a partition by hashes, which can only err by leaving states together. This package builds the
// quotient in exact arithmetic, and checks that every state has the rows of its class. So no hash decides.
//
// Write W(s,C) for the weight from a state s into a class C. Two states of one class have the same observations, and:
//
//	strong      the same W(s,C) for every C; in an MDP, the same set of such rows, each with its action and rewards
//	weak, CTMC  the same W(s,C) for every C but their own
//	weak, DTMC  the same W(s,C) for every C but their own, after scaling those to add up to 1, unless all are 0;
//	            and either both can reach another class or neither can
package lump

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/minimise/bisim"
)

// Options say how to reduce.
type Options struct {
	Weak            bool
	KeepUnreachable bool
	Canonical       bool

	lumper bisim.Lumper // set in tests
}

func (o Options) check(m *markov.Model) error {
	if o.Weak && m.Kind == markov.MDP {
		return fail.Unsupported("weak bisimulation is defined for chains, and this is an MDP: use strong")
	}
	return nil
}

// A Quotient is a reduced model, and the way into it from the input.
type Quotient struct {
	*markov.Model
	Class []uint32 // by input state, or None if its class has been dropped
}

// Reduce returns the quotient of m. Its initial states come first.
func Reduce(ctx context.Context, m *markov.Model, o Options) (*Quotient, error) {
	if err := o.check(m); err != nil {
		return nil, err
	}
	l, err := lump(ctx, m, o.Weak, &o.lumper)
	if err != nil {
		return nil, err
	}
	q := &Quotient{l.quotient, l.Class}
	mem.Release(l.First)
	if !o.KeepUnreachable {
		q.prune(ctx)
	}
	if o.Canonical {
		err = q.makeCanonical(ctx)
	}
	return q, cmp.Or(err, ctx.Err())
}

// A lumping is a partition of a model, and its quotient. The First of a class can leave it in one step, if any member can.
type lumping struct {
	m    *markov.Model
	weak bool
	lts.Partition
	quotient *markov.Model
}

func lump(ctx context.Context, m *markov.Model, weak bool, lumper *bisim.Lumper) (*lumping, error) {
	propose, refined := lumper.Strong, m
	if weak {
		refined = generator(ctx, m)
		defer refined.Release()
	}
	if weak && m.Kind == markov.DTMC {
		propose = lumper.Weak
	}
	observations := m.Observations()
	defer mem.Release(observations)
	for {
		p, err := propose(ctx, refined, observations)
		if err != nil {
			return nil, err
		}
		l := &lumping{m: m, weak: weak, Partition: p}
		if l.hasSilentStates() {
			l.chooseExits()
		}
		l.quotient = m.Image(ctx, l.First, l.Class, l.load)
		right := l.verify(ctx) && (!l.hasSilentStates() || l.verifyEscapes(ctx))
		if err := cmp.Or(m.Numbers.Err(), ctx.Err()); err != nil || right {
			return l, err
		}
		l.quotient.Release()
	}
}

// generator returns a chain with one more loop on each state, that takes back all its weight: the generator matrix.
// Its rows add up to 0, so its strong bisimulation is the weak one of a CTMC. It is fit only to be refined.
func generator(ctx context.Context, m *markov.Model) *markov.Model {
	return m.Image(ctx, lts.Identity(m.States()), nil, func(v *markov.View, s lts.State) {
		v.Load(s, nil)
		if row := &v.Choices[0].Row; !m.CountsSteps(s) {
			*row = append(*row, markov.MakeBranch(s, v.Subtract(markov.Zero, v.Sum(*row))))
		}
	})
}

// hasSilentStates reports whether a state that cannot leave its class in one step may share it with one that can.
func (l *lumping) hasSilentStates() bool { return l.weak && l.m.Kind == markov.DTMC }

// leaves reports whether s has a branch out of its class.
func (l *lumping) leaves(s lts.State) bool {
	return slices.ContainsFunc(l.m.Successors(s), func(t lts.State) bool { return l.Class[t] != l.Class[s] })
}

func (l *lumping) chooseExits() {
	chosen := make([]bool, l.Classes())
	for s, class := range l.Class {
		if !chosen[class] && l.leaves(lts.State(s)) {
			l.First[class], chosen[class] = lts.State(s), true
		}
	}
}

// load leaves in v the choices that the class of s has in the quotient, to judge by s.
func (l *lumping) load(v *markov.View, s lts.State) {
	v.Load(s, l.Class)
	v.Distinct()
	if !l.weak || l.m.CountsSteps(s) {
		return
	}
	own := l.Class[s]
	row := slices.DeleteFunc(v.Choices[0].Row, func(b markov.Branch) bool { return b.Target() == own })
	if l.m.Kind == markov.DTMC {
		total := v.Sum(row)
		for i, b := range row {
			row[i] = markov.MakeBranch(b.Target(), v.Divide(b.Weight(), total))
		}
		if len(row) == 0 {
			row = append(row, markov.MakeBranch(own, markov.One))
		}
	}
	v.Choices[0].Row = row
}

// verify reports whether every state has the choices of its class. Observations need no check, since they are never hashed.
func (l *lumping) verify(ctx context.Context) bool {
	if l.Classes() == l.m.States() {
		return true
	}
	const grain = 1 << 12 // states; enough to repay the handing out
	var wrong atomic.Bool
	views := l.m.Views(ctx)
	par.For(ctx, l.m.States(), grain, func(w, lo, hi int) {
		v := views[w] // a copy, since those of two workers share a cache line
		for s := lts.State(lo); s < lts.State(hi); s++ {
			if l.First[l.Class[s]] == s || l.hasSilentStates() && !l.m.CountsSteps(s) && !l.leaves(s) {
				continue
			}
			l.load(&v, s)
			if !l.hasChoices(l.Class[s], v.Choices) {
				wrong.Store(true)
			}
		}
		views[w] = v
	})
	return !wrong.Load()
}

// sameTag reports whether two choices have the same action and rewards. The second model is the first, or an image of it.
func sameTag(m *markov.Model, c uint32, image *markov.Model, d uint32) bool {
	for i := range m.Rewards {
		if markov.At(m.Rewards[i].Choice, c) != markov.At(image.Rewards[i].Choice, d) {
			return false
		}
	}
	return m.Actions == nil || m.Action.At(c) == image.Action.At(d)
}

func (l *lumping) hasChoices(class lts.State, choices []markov.Choice) bool {
	q := l.quotient
	d, end := q.ChoicesOf(class)
	if int(end-d) != len(choices) {
		return false
	}
	for _, c := range choices {
		if !sameTag(l.m, c.Origin, q, d) || len(c.Row) != int(q.Start[d+1]-q.Start[d]) {
			return false
		}
		for i, b := range c.Row {
			if e := q.Start[d] + uint32(i); b != markov.MakeBranch(q.Target[e], q.Weight.At(e)) {
				return false
			}
		}
		d++
	}
	return true
}

// verifyEscapes reports whether all members of a class can reach the outside, if one can.
func (l *lumping) verifyEscapes(ctx context.Context) bool {
	reverse := l.m.Shape().Reverse(ctx)
	defer reverse.Release()
	escapes := make([]bool, l.m.States())
	var found []lts.State
	for s := range lts.State(l.m.States()) {
		if l.leaves(s) {
			escapes[s], found = true, append(found, s)
		}
	}
	for i := 0; i < len(found); i++ {
		for _, s := range reverse.Predecessors(found[i]) {
			if !escapes[s] { // so it is in the same class
				escapes[s], found = true, append(found, s)
			}
		}
	}
	for s, class := range l.Class {
		if escapes[s] != escapes[l.First[class]] {
			return false
		}
	}
	return true
}

// prune drops the classes that no initial one reaches, if there is one.
func (q *Quotient) prune(ctx context.Context) {
	if len(q.Initial) == 0 {
		return
	}
	if reached := q.Reachable(); len(reached) < q.States() {
		slices.Sort(reached)
		q.renumber(ctx, reached)
	}
}

// renumber keeps some classes, in some order.
func (q *Quotient) renumber(ctx context.Context, kept []lts.State) {
	rename := mem.Filled[uint32](q.States(), lts.None)
	for i, class := range kept {
		rename[class] = uint32(i)
	}
	old := q.Model
	defer old.Release()
	q.Model = old.Renumbered(ctx, kept, rename)
	for s, class := range q.Class {
		if class != lts.None {
			q.Class[s] = rename[class]
		}
	}
}
