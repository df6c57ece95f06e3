package lts

import (
	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// Components returns the strongly connected components of the internal edges, and the set of those
// that have a cycle. Unlike other partitions it is numbered so that no internal edge leads to a
// higher class, and First holds the root of each: the member that the search entered it by.
// With joinChains, a state on no cycle whose only edge is internal joins its target's component.
//
// It is Tarjan's depth-first search, in the form that Pearce gave it ("A space-efficient algorithm for
// finding strongly connected components"), which keeps one number for each state. The time of a state
// is when it was first seen. Its link is the earliest time that it is known to reach among the states
// whose component is not finished. A state that is left with its own time as its link is a root, and
// its component is itself and the pending states seen since. It takes O(n + m) time, and no recursion.
func (g *Graph) Components(joinChains bool) (p Partition, cyclic bitset.Set) {
	n := g.States()
	c := componentSearch{g: g, joinChains: joinChains, cyclic: bitset.New(n)}
	c.link, c.roots = mem.Zeros[uint32](n), mem.Make[State](n)[:0]
	// Most edges lead to higher states, so from the top down the searches stay short and local.
	for s := n - 1; s >= 0; s-- {
		if c.link[s] == 0 {
			c.search(State(s))
		}
	}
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
}

// finished is above every time, by limit.States, so a finished state never lowers a link.
const finished = 1 << 31

// A frame is a state on the path of the search, its next edge, and the least of link over the targets so far.
type frame struct{ state, edge, least uint32 }

func (c *componentSearch) search(s State) {
	start, link := c.g.Start, c.link
	c.time++
	link[s] = c.time
	edge, least := start[s], uint32(None)
	for {
		end := start[s+1]
		edge, least = nextUnseen(c.g.Target[:end], &c.g.Label, link, edge, least)
		if edge < end {
			if len(c.path) == cap(c.path) {
				c.path = mem.Grow(c.path, 1)
			}
			c.path = append(c.path, frame{s, edge + 1, least})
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
