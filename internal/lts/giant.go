package lts

import (
	"math"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// Where most actions are hidden, a few internal components often hold most of the states. A depth-first search
// visits those at random, and waits for memory at each. Sweeps over the states in order find them ten times as fast:
// the component of a pivot is the states that it reaches and that reach it (Fleischer, Hendrickson and Pınar,
// "On identifying strongly connected components in parallel").

// takeGiant is for a search that has gone too deep, and given up. It finishes the component of a pivot and all below it.
// If that proves small the next search may go deeper, and once the sweeps have used their budget it may go to any depth.
func (c *componentSearch) takeGiant(pivot State) {
	below, component := c.sweepForward(pivot), bitset.New(len(c.link))
	defer mem.Release(below)
	defer mem.Release(component)
	component.Add(pivot)
	for up := false; c.budget > 0 && c.sweepBack(component, below, up); up = !up {
	}
	size := component.Count()
	switch {
	case c.budget <= 0:
		c.deepest = math.MaxInt
		return
	case size < c.deepest:
		c.deepest *= 2
	}
	if size == 1 { // only a search can tell whether it has a cycle
		return
	}
	for i, word := range component {
		below[i] &^= word
	}
	c.searchAmong(below) // none leads back. Each level of this recursion sweeps all deeper ones, so the budget keeps it shallow.
	k := uint32(len(c.roots))
	for s := range component.All() {
		c.link[s] = k | finished
	}
	c.cyclic.Add(k)
	c.roots = append(c.roots, pivot)
}

// sweepForward returns the unfinished states that the pivot reaches by internal edges, unless the budget runs out.
func (c *componentSearch) sweepForward(pivot State) bitset.Set {
	g, n := c.g, len(c.link)
	reached, done, unfinished := bitset.New(n), bitset.New(n), bitset.New(n)
	defer mem.Release(reached)
	defer mem.Release(done)
	reached.Add(pivot)
	for grown := true; grown && c.budget > 0; c.budget -= len(done) {
		grown = false
		for i := range done {
			for ; reached[i] != done[i]; grown = true {
				s := State(64*i + bits.TrailingZeros64(reached[i]&^done[i]))
				done.Add(s)
				if c.link[s] != 0 {
					continue
				}
				unfinished.Add(s)
				c.budget -= 1 + g.Degree(s)
				for k, t := range g.Successors(s) {
					internal := (uint64(g.Label.At(g.Start[s]+uint32(k))) - 1) >> 63 // only Tau borrows, so this needs no branch
					reached[t/64] |= internal << (t % 64)
				}
			}
		}
	}
	return unfinished
}

// sweepBack goes once through some candidates, up or down, and adds to a set those with an internal edge into it.
func (c *componentSearch) sweepBack(set, candidates bitset.Set, up bool) (grown bool) {
	g := c.g
	c.budget -= len(set)
	for k := range set {
		i := k
		if !up {
			i = len(set) - 1 - k
		}
		for rest := candidates[i] &^ set[i]; rest != 0; {
			bit := bits.TrailingZeros64(rest)
			if !up {
				bit = bits.Len64(rest) - 1
			}
			rest &^= 1 << bit
			s := State(64*i + bit)
			c.budget -= 1 + g.Degree(s)
			for e := g.Start[s]; e < g.Start[s+1]; e++ {
				if set.Has(g.Target[e]) && g.Label.At(e) == Tau {
					set.Add(s)
					grown = true
					break
				}
			}
		}
	}
	return grown
}
