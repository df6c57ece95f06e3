package refine

import (
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// hashedSigner stands a hash in for each signature: the sum, over its distinct steps, of their
// hashes. That needs no sorting and no storage. Equal signatures have equal hashes, so it never
// separates bisimilar states. It may fail to separate others, so its result has to be verified.
type hashedSigner struct{ *engine }

func (h hashedSigner) sign(w *worker, states []lts.State, keys []uint64) {
	g, work := h.g, 0
	w.set.reserve(h.heavyDegree)
	for i, s := range states {
		degree := g.Degree(s)
		if degree > h.heavyDegree {
			if h.tally != nil {
				keys[i] = h.tally.sum[s] & h.hashMask
				continue
			}
			w.set.reserve(degree)
			w.heavyWork += int64(degree)
		}
		keys[i] = w.set.sum(g, s, h.block) & h.hashMask
		work += degree
	}
	w.work += int64(work)
}

func (hashedSigner) group(w *worker, records []record) { w.groupByKey(records) }

func hashStep(step lts.Step) uint64 {
	hi, lo := bits.Mul64(uint64(step)^0xa0761d6478bd642f, uint64(step)^0xe7037ed1a0b428db)
	return hi ^ lo
}

// A stepSet tells which steps of one state are repeats. A new stamp empties it.
type stepSet struct {
	slots []stepSlot
	stamp uint64
}

type stepSlot struct {
	step  lts.Step
	stamp uint64
}

// A small set uses this many slots, so that its steps seldom collide.
const leastSlots = 1 << 10

func slotsFor(degree int) int { return max(leastSlots, 2<<bitsFor(uint32(degree))) }

func (set *stepSet) reserve(degree int) {
	if n := slotsFor(degree); len(set.slots) < n {
		set.slots = make([]stepSlot, n)
	}
}

// sum returns the hash of the signature of s.
func (set *stepSet) sum(g *lts.Graph, s lts.State, block []uint32) (sum uint64) {
	set.stamp++
	first, stamp := g.Start[s], set.stamp
	targets := g.Target[first:g.Start[s+1]]
	slots := set.slots[:slotsFor(len(targets))]
	mask := uint64(len(slots) - 1)
	for i, t := range targets {
		step := lts.MakeStep(g.Label.At(first+uint32(i)), block[t])
		hash := hashStep(step)
		at := hash >> 32 & mask
		for slots[at].stamp == stamp && slots[at].step != step {
			at = (at + 1) & mask
		}
		if slots[at].stamp == stamp {
			hash = 0
		}
		slots[at] = stepSlot{step, stamp}
		sum += hash
	}
	return sum
}
