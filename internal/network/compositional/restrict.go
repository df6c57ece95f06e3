package compositional

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// A watcher stands for a neighbour while a group is listed: it is the smallest deterministic automaton
// for the sequences of moves that the neighbour can make with the group. The group is listed beside its watchers,
// which are then left out again. So it keeps all that it can do in the whole, and loses some of what it cannot.
//
// These are the interfaces of Graf and Steffen, "Compositional Minimization of Finite State Systems" (1990), taken
// from the neighbours as in Lang, "Refined Interfaces for Compositional Verification" (2006).

// A larger watcher is likely to multiply the states more than it prunes them.
const maxWatcher = 256

// watched returns the inner network of a cut, with the watchers of its neighbours as further parts.
func (c *Reduction) watched(ctx context.Context, k *cut, budget int) *network.Network {
	var neighbours []int
	for _, moves := range k.outside {
		for _, m := range moves {
			neighbours = append(neighbours, m.Part)
		}
	}
	slices.Sort(neighbours)
	n := &network.Network{Parts: slices.Clone(k.inner.Parts), Alphabet: k.inner.Alphabet}
	place := map[int]int{} // of a neighbour's watcher
	for _, i := range slices.Compact(neighbours) {
		if c.parts[i].Edges() > budget {
			continue
		}
		if w := c.watcher(ctx, i, k.group); w != nil {
			place[i] = len(n.Parts)
			n.Parts = append(n.Parts, network.Part{Graph: w})
		}
	}
	for j, r := range k.inner.Rules {
		r.Moves = slices.Clone(r.Moves)
		for _, m := range k.outside[j] {
			if at, watches := place[m.Part]; watches {
				r.Moves = append(r.Moves, network.Move{Part: at, Label: m.Label})
			}
		}
		n.Rules = append(n.Rules, r)
	}
	return n
}

// watcher returns that of a neighbour, or nil if it would forbid nothing or be too large.
func (c *Reduction) watcher(ctx context.Context, neighbour int, group []int) *lts.Graph {
	p := c.parts[neighbour]
	becomes := make([][]lts.Label, len(p.Alphabet))
	becomes[lts.Tau] = []lts.Label{lts.Tau}
	for _, r := range c.rulesOf([]int{neighbour}) {
		a := r.labelOf(neighbour)
		seen := lts.Tau
		if slices.ContainsFunc(r.Moves, func(m network.Move) bool { return slices.Contains(group, m.Part) }) {
			seen = a
		}
		if !slices.Contains(becomes[a], seen) {
			becomes[a] = append(becomes[a], seen)
		}
	}
	g := p.Graph.Relabelled(ctx, p.Alphabet, becomes)
	g.Values = nil
	job.Spend(ctx, int64(foldCost+g.Edges())*minimiseCost)
	// With no memory to spare, the subset construction stops at its least limit, which is the same on every machine.
	cramped := job.WithMemory(job.WithListener(ctx, nil), 1)
	q, err := relation.Reduce(cramped, lts.Own(g), relation.Options{Relation: relation.WeakTrace})
	if err != nil || q.States() == 1 || q.States() > maxWatcher {
		return nil // if the context has ended, the fold will say so
	}
	return q.Graph
}
