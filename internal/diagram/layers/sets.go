package layers

import (
	"context"
	"iter"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
)

// This file turns places into the sets of a Calculus, and back.

func (c *Calculus) codes() obdd.Field { return obdd.Field{Width: int(c.blocks.Top())} }

// blocksOf yields the blocks in which a set has a state, in ascending order.
func (c *Calculus) blocksOf(set obdd.Ref) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for j := range c.Sets.Cases(set, c.blocks) {
			if c.err != nil || !yield(uint32(j)) {
				return
			}
		}
	}
}

// All returns the set of all states.
func (c *Calculus) All() obdd.Ref {
	t, all, first := c.Sets, obdd.False, uint64(0)
	for size, count := range c.Form.Blocks.Stretches() {
		blocks := t.Diff(t.Below(c.blocks, first+uint64(count)), t.Below(c.blocks, first))
		all = t.Or(all, t.And(blocks, t.Below(c.indexes, uint64(size))))
		first += uint64(count)
	}
	return all
}

// SetOf returns the set of some places, which strictly ascend.
func (c *Calculus) SetOf(places iter.Seq[Place]) obdd.Ref {
	set := c.Sets.Switch(c.codes())
	for place := range places {
		set.Case(c.Form.Blocks.code(place), obdd.True)
	}
	return set.Done()
}

// Places yields those of a set in ascending order.
func (c *Calculus) Places(set obdd.Ref) iter.Seq[Place] {
	return func(yield func(Place) bool) {
		for j, part := range c.Sets.Cases(set, c.blocks) {
			first := c.Form.Blocks.First(uint32(j))
			for index := range c.Sets.Cases(part, c.indexes) {
				if !yield(first + Place(index)) {
					return
				}
			}
		}
	}
}

// A Searcher follows edges from places to places. A Space is one, and so is what Calculus.Searcher returns.
type Searcher interface {
	// Follow applies a query to some places, which ascend, and yields the result in ascending order until the next call.
	Follow(q Query, from iter.Seq[Place], labels bitset.Set) iter.Seq[Place]
	Restart(ctx context.Context)
	Err() error
}

// Searcher returns c as one. It uses up all the sets of c.
func (c *Calculus) Searcher() Searcher { return byDiagrams{c} }

type byDiagrams struct{ *Calculus }

func (s byDiagrams) Follow(q Query, from iter.Seq[Place], labels bitset.Set) iter.Seq[Place] {
	s.Sets = obdd.New()
	return s.Places(s.Calculus.Follow(q, s.SetOf(from), labels))
}
