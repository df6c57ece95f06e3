package lts

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// A Partition puts each state of a graph in a class. The classes of the initial states come first, and
// the others follow in the order of their lowest members. Its numbers thus depend only on
// which states are together, and not on how an algorithm found that out.
type Partition struct {
	Class []uint32 // by state
	First []State  // by class: a member, an initial state or else the lowest
}

// Classes returns the number of classes.
func (p Partition) Classes() int { return len(p.First) }

// Partition renumbers block, which gives each state a number below bound, in place.
func (g *Graph) Partition(block []uint32, bound int) Partition {
	successor := mem.Zeros[uint32](bound) // of a block's class number, so that 0 is "not seen"
	defer mem.Release(successor)
	first := mem.Make[State](min(bound, len(block)))[:0]
	for _, s := range g.Initial {
		if successor[block[s]] == 0 {
			first = append(first, s)
			successor[block[s]] = uint32(len(first))
		}
	}
	for s, b := range block {
		if successor[b] == 0 {
			first = append(first, State(s))
			successor[b] = uint32(len(first))
		}
		block[s] = successor[b] - 1
	}
	return Partition{Class: block, First: first}
}

// Members lists the states of each class in ascending order: those of c are
// members[start[c]:start[c+1]].
func (p Partition) Members(ctx context.Context) (start []uint32, members []State) {
	return GroupByKey(ctx, p.Class, p.Classes())
}

// GroupByKey sorts the indices of some keys below bound, in linear time. Those of key k are
// indices[start[k]:start[k+1]], in ascending order.
func GroupByKey(ctx context.Context, keys []uint32, bound int) (start, indices []uint32) {
	c := countingSort{items: len(keys), keys: bound}
	c.count(ctx, func(counts []uint32, lo, hi int) { countKeys(counts, keys[lo:hi]) })
	indices = mem.Make[uint32](len(keys))
	start = c.place(func(next []uint32, lo, hi int) {
		for i, key := range keys[lo:hi] {
			indices[next[key]] = uint32(lo + i)
			next[key]++
		}
	})
	return start, indices
}

// Image returns the graph whose state i has the edges and values of from[i], with each
// target t, and the initial state, replaced by rename[t]. It has no names. With a
// Partition's First and Class it is the quotient by a strong bisimulation.
func (g *Graph) Image(ctx context.Context, from []State, rename []uint32) *Graph {
	edges := 0
	for _, s := range from {
		edges += g.Degree(s)
	}
	image := FromRows(ctx, len(from), edges, g.Alphabet, func(steps []Step, i State) []Step {
		return g.AppendSteps(steps, from[i], rename)
	})
	return image.Inherit(g, from, rename)
}

// Collapse returns the quotient by any partition that respects state values: a class has
// the edges of all its members.
func (g *Graph) Collapse(ctx context.Context, p Partition) *Graph {
	start, members := p.Members(ctx)
	defer mem.Release(members)
	quotient := FromRows(ctx, p.Classes(), g.Edges(), g.Alphabet, func(steps []Step, c State) []Step {
		return g.AppendUnion(steps, members, start[c], start[c+1], p.Class, MakeStep(None, None))
	})
	return quotient.Inherit(g, p.First, p.Class)
}

// AppendUnion is AppendSteps for states[lo:hi], which may be scattered, less the step drop. It drops repeats as it goes,
// so that its memory follows the distinct steps and not the edges. The states from hi on are expected next.
func (g *Graph) AppendUnion(steps []Step, states []State, lo, hi uint32, rename []uint32, drop Step) []Step {
	const slack = 1024 // sorting only once the steps have doubled, and grown by this, is amortised O(log) for each
	first, distinct := len(steps), 0
	for i := int(lo); i < int(hi); i++ {
		if i%WarmBatch == 0 {
			g.Warm(states[i:min(i+WarmBatch, len(states))], rename)
		}
		kept := len(steps)
		steps = g.AppendSteps(steps, states[i], rename)
		for _, step := range steps[kept:] {
			steps[kept] = step
			if step != drop {
				kept++
			}
		}
		steps = steps[:kept]
		if len(steps)-first > 2*distinct+slack {
			distinct = len(SortSteps(steps[first:]))
			steps = steps[:first+distinct]
		}
	}
	return steps
}

// Inherit gives a new graph the values, initial state and spelling that Image would, and returns it.
func (g *Graph) Inherit(original *Graph, from []State, rename []uint32) *Graph {
	g.BareI, g.Values = original.BareI, original.Values.Pick(from)
	g.Initial = Initials(pick(rename, original.Initial))
	return g
}

// Identity returns the numbers from 0 to n-1: the renaming that changes nothing.
func Identity(n int) []uint32 {
	numbers := make([]uint32, n)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	return numbers
}
