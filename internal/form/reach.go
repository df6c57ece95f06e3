package form

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/obdd"
)

// A closure is a fixpoint of steps in progress. Breadth-first steps would read every page again and
// again. Instead it sweeps over the pages, and stays on each until it yields nothing new. The order
// does not change a least fixpoint.
//
// It keeps the set in parts, in a scratch table of its own that it compacts as it goes. Besides
// that table it takes 8 to 12 bytes for a block, and the caller's sets stay as they are.
type closure struct {
	*Space
	t       *scratch
	labels  *Labels
	reached []part     // by block
	allowed []obdd.Ref // one OBDD over codes: the states that may be added
	waiting []bool     // by page: whether a visit may add something
}

func (s *Space) newClosure(start Set, labels *Labels, within Set) *closure {
	t := s.newScratch()
	c := &closure{
		Space: s, t: t, labels: labels, allowed: []obdd.Ref{t.Copy(s.sets.Table, within)},
		reached: make([]part, s.Form.Blocks.Count()), waiting: make([]bool, s.Form.PageCount()),
	}
	for block, from := range t.Cases(t.Copy(s.sets.Table, start), s.blockBits) {
		c.reached[block] = from
	}
	return c
}

// add puts the allowed states of a part in block j, and returns those that are new.
func (c *closure) add(j uint32, found part) part {
	fresh := c.t.Diff(found, c.reached[j])
	if fresh != Empty {
		fresh = c.t.And(fresh, c.t.At(c.allowed[0], c.blockBits, uint64(j)))
		c.reached[j] = c.t.Or(c.reached[j], fresh)
	}
	return fresh
}

// sweep visits the waiting pages in turn, each time by the given step further, until none waits.
func (c *closure) sweep(step int, visit func(*page)) Set {
	pages := len(c.waiting)
	for number, idle := max(step, 0)*(pages-1), 0; idle < pages; idle++ {
		if number = (number + step + pages) % pages; c.waiting[number] {
			p := c.page(number)
			if p == nil {
				return Empty
			}
			visit(p)
			c.waiting[number], idle = false, 0
		}
	}
	result := c.t.Switch(c.blockBits)
	for j, reached := range c.reached {
		result.Case(uint64(j), reached)
	}
	return c.sets.Copy(c.t.Table, result.Done())
}

// tidy compacts the scratch table if that is due, and reports whether to go on.
func (c *closure) tidy(pending []part) bool {
	if c.t.crowded() {
		c.t.compact(c.reached, c.allowed, pending)
	}
	return c.Err() == nil
}

// Anywhere is the bound of a Reach or a Coreach that has none. It is not a set of states.
const Anywhere Set = obdd.True

// Reach returns start, and the states that it leads to by edges with the given labels and through states of within.
func (s *Space) Reach(start Set, labels *Labels, within Set) Set {
	c := s.newClosure(start, labels, within)
	pending := slices.Clone(c.reached)         // by block: the states whose image is not yet taken
	queues := make([][]uint32, len(c.waiting)) // by page: the blocks that have such states
	enqueue := func(j uint32) {
		page := s.Form.pageOf(j)
		queues[page], c.waiting[page] = append(queues[page], j), true
	}
	for j, from := range pending {
		if from != Empty {
			enqueue(uint32(j))
		}
	}
	reach := func(j uint32, found part) {
		if fresh := c.add(j, found); fresh != Empty {
			if pending[j] == Empty {
				enqueue(j)
			}
			pending[j] = c.t.Or(pending[j], fresh)
		}
	}
	return c.sweep(+1, func(p *page) {
		queue := &queues[p.number]
		for len(*queue) > 0 && c.tidy(pending) {
			j := (*queue)[0]
			from := pending[j]
			*queue, pending[j] = (*queue)[1:], Empty
			c.t.image(p, j, from, c.t.labelSet(labels), reach)
		}
		*queue = nil
	})
}

// Coreach returns goal, and the states that lead to it by edges with the given labels and through states of within.
func (s *Space) Coreach(goal Set, labels *Labels, within Set) Set {
	c := s.newClosure(goal, labels, within)
	// A page has to follow the links into the blocks that grew since it was last visited.
	// The clock counts the visits in which something grew, so it cannot pass the number of states.
	grewAt, visitedAt, clock := make([]uint32, len(c.reached)), make([]uint32, len(c.waiting)), uint32(1)
	announce := func(page int) {
		for _, source := range s.sourcePages(page) {
			c.waiting[source] = true
		}
	}
	for page := range c.waiting {
		for j := s.Form.Pages[page]; j < s.Form.Pages[page+1]; j++ {
			if c.reached[j] != Empty {
				grewAt[j] = clock
			}
		}
		if slices.Contains(grewAt[s.Form.Pages[page]:s.Form.Pages[page+1]], clock) {
			announce(page)
		}
	}
	var due []link
	var grown []uint32
	return c.sweep(-1, func(p *page) {
		links, grew := s.shelf.links(p), false
		for _, l := range links {
			if grewAt[l.target] > visitedAt[p.number] {
				due = append(due, l)
			}
		}
		for ; len(due) > 0; due = appendLinks(due[:0], links, grown) {
			grown = grown[:0]
			for source, rest := bySource(due); len(source) > 0 && c.tidy(nil); source, rest = nextSource(rest) {
				j := source[0].source
				if c.reached[j] != obdd.True && c.add(j, c.t.preimage(p, source, c.reached, c.t.labelSet(labels))) != Empty {
					grown, grewAt[j], grew = append(grown, j), clock+1, true
				}
			}
		}
		if grew {
			clock++
			announce(p.number)
		}
		visitedAt[p.number] = clock
	})
}
