package bisim

import "github.com/ackbisim/ackbisim/internal/lts"

// A huge block may shatter into nearly as many parts as it has states. A table of those would take
// more memory than the graph, and one core. So a signer that meets too many groups gives up, and
// cuts the block by a few bits of some hash that bisimilar states share. The round is then
// unfinished, and another shares the pieces out among the shards.

const coarseBits = 10 // they make as many pieces as there can be shards

// groupLimit returns how many groups the records of one split may have.
func (e *engine) groupLimit(records []record) int {
	if e.listed || e.synchronous { // the round that finishes a cut would see one step further
		return len(records)
	}
	const partsPerBlock = 64 // many groups are no sign of shattering where they come from many blocks
	blocksPerShard := uint64(1)<<e.blockBits/uint64(e.wide.shards) + 1
	return int(min(uint64(len(records)), max(e.mostGroups, partsPerBlock*blocksPerShard)))
}

// groupCoarsely groups records by the low bits of their keys.
func (e *engine) groupCoarsely(w *worker, records []record) {
	for i := range records {
		records[i] &= 1<<(e.blockBits+coarseBits) - 1
	}
	w.groupByKey(records, len(records))
	e.unfinished.Store(true)
}

// sketch replaces records that hold a state in their upper half by ones with a hash of its full branching
// signature. Each step sets one bit of a word, and an inert step brings the bits of its target.
func (x exactSigner) sketch(records []record) {
	g, words := x.g, x.groupOf
	for i, r := range records {
		s, word := lts.State(r>>32), uint32(0)
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			t := g.Target[e]
			if step := lts.MakeStep(g.Label.At(e), x.block[t]); step == lts.MakeStep(lts.Tau, x.block[s]) && x.dirty.Has(t) {
				word |= words[t]
			} else {
				word |= 1 << (hashStep(step) % 32)
			}
		}
		words[s] = word
		records[i] = x.record(hashStep(lts.Step(word)), x.block[s])
	}
}
