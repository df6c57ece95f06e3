package lts

import (
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// Components returns the strongly connected components of the internal edges, and the set of those
// that have a cycle. Unlike other partitions it is numbered so that no internal edge leads to a
// higher class, and First holds any member of each.
// With joinChains, a state on no cycle whose only edge is internal joins its target's component.
//
// It is Tarjan's depth-first search, in the form that Pearce gave it ("A space-efficient algorithm for
// finding strongly connected components"), which keeps one number for each state. The time of a state
// is when it was first seen. Its link is the earliest time that it is known to reach among the states
// whose component is not finished. A state that is left with its own time as its link is a root, and
// its component is itself and the pending states seen since. A search that goes deep hands over to
// sweeps (giant.go). It all takes O(n + m) time.
func (g *Graph) Components(joinChains bool) (p Partition, cyclic bitset.Set) {
	// A search that gives up has wasted a 256th of the states. A visit costs as much as some ten passes of a sweep.
	const deepShare, leastDeep, passes = 256, 1 << 11, 10
	return g.components(joinChains, max(g.States()/deepShare, leastDeep), passes)
}

func (g *Graph) components(joinChains bool, deepest, passes int) (p Partition, cyclic bitset.Set) {
	n := g.States()
	c := componentSearch{g: g, joinChains: joinChains, cyclic: bitset.New(n), deepest: deepest, budget: passes * (n + g.Edges())}
	c.link, c.roots = mem.Zeros[uint32](n), mem.Make[State](n)[:0]
	all := bitset.New(n)
	all.Fill(n)
	c.searchAmong(all)
	mem.Release(all)
	for s := range c.link {
		c.link[s] &^= finished
	}
	mem.Release(c.path)
	mem.Release(c.pending)
	return Partition{Class: c.link, First: c.roots}, c.cyclic
}

type componentSearch struct {
	g          *Graph
	joinChains bool

	link    []uint32 // by state: 0 if unseen, its time while on the path, its link while pending, and then its component with the flag finished
	roots   []State  // by component
	cyclic  bitset.Set
	path    []frame
	pending []State // left by the search, and waiting for their root
	time    uint32

	deepest int // the longest path that a search may have
	budget  int // the states and edges that sweeps may still visit
}

// finished is above every time, by limit.States, so a finished state never lowers a link.
const finished = 1 << 31

// A frame is a state on the path of the search, its next edge, and the least of link over the targets so far.
type frame struct{ state, edge, least uint32 }

// searchAmong finishes some states. Most edges lead to higher ones, so from the top down the searches stay short and local.
func (c *componentSearch) searchAmong(states bitset.Set) {
	for i := len(states) - 1; i >= 0; i-- {
		for rest := states[i]; rest != 0; {
			bit := bits.Len64(rest) - 1
			rest &^= 1 << bit
			for s := State(64*i + bit); c.link[s] == 0; {
				if c.search(s); len(c.path) > 0 {
					c.takeGiant(c.abandon())
				}
			}
		}
	}
}

// abandon makes the states of an unfinished search unseen again. It returns the one halfway down its path.
func (c *componentSearch) abandon() State {
	middle := c.path[len(c.path)/2].state
	for _, f := range c.path {
		c.link[f.state] = 0
	}
	for _, s := range c.pending {
		c.link[s] = 0
	}
	c.budget -= len(c.path) + len(c.pending)
	c.path, c.pending = c.path[:0], c.pending[:0]
	return middle
}

// search finishes s and all that it reaches. If it goes too deep it stops, and leaves its path.
func (c *componentSearch) search(s State) {
	start, link := c.g.Start, c.link
	c.time = 1 // every earlier state is finished
	link[s] = c.time
	edge, least := start[s], uint32(None)
	for {
		end := start[s+1]
		edge, least = nextUnseen(c.g.Target[:end], &c.g.Label, link, edge, least)
		if edge < end {
			c.path = append(mem.Grow(c.path, 1), frame{s, edge + 1, least})
			if len(c.path) > c.deepest {
				return
			}
			s = c.g.Target[edge]
			c.time++
			link[s] = c.time
			edge, least = start[s], None
			continue
		}
		switch time := link[s]; {
		case least < time:
			link[s] = least
			c.pending = append(mem.Grow(c.pending, 1), s)
		case least == time:
			c.finishCycle(s, time)
		case c.joinChains && least != None && end-start[s] == 1:
			link[s] = least // that of its one target, which is finished
		default:
			link[s] = uint32(len(c.roots)) | finished
			c.roots = append(c.roots, s)
		}
		if len(c.path) == 0 {
			return
		}
		top := c.path[len(c.path)-1]
		c.path = c.path[:len(c.path)-1]
		s, edge, least = top.state, top.edge, min(top.least, link[s])
	}
}

// nextUnseen lowers least along the internal edges from the given one on, and stops at the first that leads to an unseen state.
func nextUnseen(targets []State, labels *Narrow, link []uint32, edge, least uint32) (uint32, uint32) {
	for ; uint(edge) < uint(len(targets)); edge++ {
		// A visible edge counts as None. Which are visible cannot be predicted, so there is no branch.
		next := link[targets[edge]] | uint32(-uint64(labels.At(edge))>>32)
		if next == 0 {
			break
		}
		least = min(least, next)
	}
	return edge, least
}

// finishCycle closes the component of a root that an edge leads back to.
func (c *componentSearch) finishCycle(s State, time uint32) {
	k, top := uint32(len(c.roots)), len(c.pending)
	for ; top > 0 && c.link[c.pending[top-1]] >= time; top-- {
		c.link[c.pending[top-1]] = k | finished
	}
	c.pending = c.pending[:top]
	c.cyclic.Add(k)
	c.link[s] = k | finished
	c.roots = append(c.roots, s)
}
