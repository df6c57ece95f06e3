package scale

import "math/bits"

// A groupTable finds the groups of one round.
type groupTable struct {
	entries []group
	slots   []uint32 // an index into entries plus 1, or 0; by open addressing
}

// A group is the dirty states of a block that have one key. A key has only 32 bits, since
// there may be as many groups as states, and a collision costs time and not truth.
type group struct {
	block, key     uint32
	countOrVerdict uint32 // the number of its states, until split replaces that by its verdict
}

// A verdict is the block that a group goes to, with this bit if it is one state. No block is so high.
const single = 1 << 31

// add counts some states into a group, and returns its index.
func (t *groupTable) add(sp *space, block, key, count uint32) uint32 {
	if 4*len(t.entries) >= 3*len(t.slots) {
		t.grow(sp)
	}
	slot := t.find(block, key)
	if *slot == 0 {
		t.entries = push(sp, t.entries, group{block: block, key: key})
		*slot = uint32(len(t.entries))
	}
	t.entries[*slot-1].countOrVerdict += count
	return *slot - 1
}

func (t *groupTable) find(block, key uint32) *uint32 {
	i, _ := bits.Mul64(mix(pair(block, key)), uint64(len(t.slots)))
	for t.slots[i] != 0 {
		if e := &t.entries[t.slots[i]-1]; e.block == block && e.key == key {
			break
		}
		i++
		if i == uint64(len(t.slots)) {
			i = 0
		}
	}
	return &t.slots[i]
}

func (t *groupTable) grow(sp *space) {
	const least = 16
	n := max(least, 2*len(t.slots))
	t.slots = reserve(sp, t.slots, n)[:n]
	clear(t.slots)
	for i, e := range t.entries {
		*t.find(e.block, e.key) = uint32(i + 1)
	}
}

// reset empties the table, and sizes it for a round like the last. So it costs no more than that round did.
func (t *groupTable) reset() {
	const least = 16
	t.slots = t.slots[:min(cap(t.slots), max(least, 2*len(t.entries)))]
	clear(t.slots)
	t.entries = t.entries[:0]
}

func (t *groupTable) release(sp *space) {
	free(sp, t.entries)
	free(sp, t.slots)
}

// A question is a member's group, which waits at the home of its block for a verdict.
type question struct {
	rank             int32
	theirs, gathered uint32 // its index in that member's table, and among those gathered here
}

// split gives each group its verdict.
func (r *rounds) split() {
	if r.size == 1 {
		r.decide(r.groups.entries)
		return
	}
	r.deliver(func() {
		for i, e := range r.groups.entries {
			home, _ := r.home(e.block)
			r.send(home, pair(e.block, e.key), pair(uint32(i), e.countOrVerdict))
			r.tick(0)
		}
	}, func(from int, words []uint64) {
		for i := 0; i < len(words); i += 2 {
			block, key := unpair(words[i])
			theirs, count := unpair(words[i+1])
			r.asked = push(r.space, r.asked, question{int32(from), theirs, r.gathered.add(r.space, block, key, count)})
		}
	})
	r.decide(r.gathered.entries)
	r.deliver(func() {
		for _, q := range r.asked {
			r.send(int(q.rank), pair(q.theirs, r.gathered.entries[q.gathered].countOrVerdict))
			r.tick(0)
		}
	}, func(_ int, words []uint64) {
		for _, word := range words {
			i, verdict := unpair(word)
			r.groups.entries[i].countOrVerdict = verdict
		}
	})
	r.asked = r.asked[:0]
	r.gathered.reset()
}

// decide is given all the groups of the blocks at home here, and turns their counts into verdicts.
//
// The clean states of a block keep its number, or if there are none its largest group does. Hopcroft's rule would
// move a few clean states rather than many dirty ones, but nobody has a list of them. The states that move for
// that reason are counted as waste. Once it would pay for a whole round, in which none is clean, there is one.
func (r *rounds) decide(groups []group) {
	r.coverBlocks()
	before, total := r.sum(r.chooseKeepers(groups))
	next := uint32(r.blocks) + uint32(before)
	r.blocks += int(total)
	r.coverBlocks()
	r.deliver(func() {
		for i, e := range groups {
			block, count := e.block, e.countOrVerdict
			if *r.entryOf(block) != keeper|uint32(i) {
				block = next
				next++
			}
			if home, _ := r.home(block); home == r.rank {
				*r.entryOf(block) = count
			} else {
				r.send(home, pair(block, count))
			}
			groups[i].countOrVerdict = block
			if count == 1 {
				groups[i].countOrVerdict |= single
			}
			r.tick(0)
		}
	}, func(_ int, words []uint64) {
		for _, word := range words {
			block, count := unpair(word)
			*r.entryOf(block) = count
		}
	})
}

// With this bit, an entry of r.sizeOrKeeper is the index of the group that keeps the block's number.
const keeper = 1 << 31

// chooseKeepers leaves in the entry of each block the count of its clean states or, if there are none, its keeper.
// It returns how many groups need a new block.
func (r *rounds) chooseKeepers(groups []group) (fresh int64) {
	for _, e := range groups {
		clean := r.entryOf(e.block)
		*clean -= e.countOrVerdict
		if r.order.whole {
			*clean = 0
		}
	}
	fresh = int64(len(groups))
	for i, e := range groups {
		switch entry, count := r.entryOf(e.block), e.countOrVerdict; {
		case *entry == 0:
			*entry = keeper | uint32(i)
			fresh--
		case *entry < keeper && count > 2**entry:
			r.waste += int64(count)
		case *entry >= keeper && count > groups[*entry-keeper].countOrVerdict:
			*entry = keeper | uint32(i)
		}
	}
	return fresh
}

// entryOf is for a block that is at home here.
func (r *rounds) entryOf(block uint32) *uint32 {
	_, index := r.home(block)
	return &r.sizeOrKeeper[index]
}

// coverBlocks makes r.sizeOrKeeper as long as it must be.
func (r *rounds) coverBlocks() {
	_, last := r.home(uint32(r.blocks))
	r.sizeOrKeeper = reserve(r.space, r.sizeOrKeeper, int(last)+1)[:last+1]
}
