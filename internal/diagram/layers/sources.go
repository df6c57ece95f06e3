package layers

import (
	"iter"
	"slices"
)

// sources says which blocks may have an edge into a block. The paper's preimage goes through all the blocks, which
// would make a search backward quadratic. Where the pairs of blocks do not fit in memory, it has pairs of runs of them.
type sources struct {
	shift int      // a run has 2^shift blocks
	pairs []uint64 // the run of a target above that of a source; ascending
}

// findSources reads every dictionary, once.
func (c *Calculus) findSources() {
	if c.sources != nil {
		return
	}
	most := max(c.mostNodes, 1<<10) // pairs, at 8 bytes each: a small part of the budget
	s := new(sources)
	for j := range c.Form.Blocks.count {
		p := c.open(j)
		if p == nil {
			return
		}
		for _, offset := range p.offsets {
			s.pairs = append(s.pairs, uint64(c.library.wrap(j+offset)>>s.shift)<<32|uint64(j>>s.shift))
		}
		if len(s.pairs) > most {
			for s.tidy(); len(s.pairs) > most/2; s.tidy() {
				s.coarsen()
			}
		}
	}
	s.tidy()
	c.sources = s
}

func (s *sources) tidy() {
	slices.Sort(s.pairs)
	s.pairs = slices.Compact(s.pairs)
}

func (s *sources) coarsen() {
	s.shift++
	for i, pair := range s.pairs {
		s.pairs[i] = pair>>33<<32 | uint64(uint32(pair)>>1)
	}
}

// sourcesOf yields every block that has an edge into one, and perhaps others.
func (c *Calculus) sourcesOf(block uint32) iter.Seq[uint32] {
	c.findSources()
	return func(yield func(uint32) bool) {
		s := c.sources
		if s == nil { // they could not be read
			return
		}
		run := uint64(block >> s.shift)
		first, _ := slices.BinarySearch(s.pairs, run<<32)
		for _, pair := range s.pairs[first:] {
			if pair>>32 != run {
				return
			}
			start := uint64(uint32(pair)) << s.shift
			for j := start; j < min(start+1<<s.shift, uint64(c.Form.Blocks.count)); j++ {
				if !yield(uint32(j)) {
					return
				}
			}
		}
	}
}
