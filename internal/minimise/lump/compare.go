package lump

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/minimise/bisim"
)

// A Difference says that two models are not bisimilar, and can go on to say why.
type Difference struct {
	*lumping // of their union
	sides    [2]*markov.Model
	initial  [2]markov.Row // in the union
	lumper   bisim.Lumper
}

// Compare returns nil if two models of one kind are bisimilar: if their initial states are in the same classes of their union, or
// their initial distributions give those the same weights. A model with none stands for the set of all its states.
func Compare(ctx context.Context, a, b *markov.Model, o Options) (*Difference, error) {
	if err := o.check(a); err != nil {
		return nil, err
	}
	u, initial, err := markov.Union(a, b)
	if err != nil {
		return nil, err
	}
	d := &Difference{sides: [2]*markov.Model{a, b}, initial: initial, lumper: o.lumper}
	for s := range lts.State(u.States()) {
		if side := d.sideOf(s); len(d.sides[side].Initial) == 0 {
			d.initial[side] = append(d.initial[side], markov.MakeBranch(s, markov.One))
		}
	}
	if d.lumping, err = lump(ctx, u, o.Weak, &d.lumper); err != nil {
		return nil, err
	}
	starts := d.starts(u.Numbers.Scale().Calculator(), func(s lts.State) uint32 { return d.Class[s] })
	if err := u.Numbers.Err(); err != nil || d.rootedAlike() && slices.Equal(starts[0], starts[1]) {
		return nil, err
	}
	return d, nil
}

func (d *Difference) rootedAlike() bool {
	return (len(d.sides[0].Initial) == 0) == (len(d.sides[1].Initial) == 0)
}

func (d *Difference) sideOf(s lts.State) int {
	if int(s) < d.sides[0].States() {
		return 0
	}
	return 1
}

// starts returns the initial states of both sides by class: a set with weights of One, or a distribution.
func (d *Difference) starts(c *markov.Calculator, class func(lts.State) uint32) (starts [2]markov.Row) {
	for side, initial := range d.initial {
		row := renamed(initial, class)
		if d.sides[side].Distribution == nil {
			slices.Sort(row)
			row = slices.Compact(row)
		}
		starts[side] = c.Merge(row)
	}
	return starts
}

func renamed(row markov.Row, rename func(lts.State) uint32) markov.Row {
	result := make(markov.Row, len(row))
	for i, b := range row {
		result[i] = markov.MakeBranch(rename(b.Target()), b.Weight())
	}
	return result
}
