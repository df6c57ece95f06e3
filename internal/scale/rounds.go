package scale

import (
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/signature"
)

// A kind says which bisimulation is wanted.
type kind struct {
	lts.Bisimulation
	diverges lts.Label // one past the alphabet: it is on a self-loop wherever a cycle of internal edges was contracted
}

// rounds refine the blocks of a graph. Between two of them, bisimilar states share a block, and are both dirty or both clean.
type rounds struct {
	*graph        // borrowed, and with it the member and the space; release frees only what is below
	order  *order // the blocks of the states, and which of those sign in this round
	kind
	blocks int // across the team
	// sizeOrKeeper is by index, for the blocks that are at home here. It holds their sizes, except within decide.
	sizeOrKeeper []uint32

	groups, gathered groupTable // of this member's states, and of the blocks at home here
	asked            []question

	alone bitset.Set // the states known to be alone in their blocks, which need never sign again
	// late holds the dirty states that are heavy. They wait until no other is dirty, so that a state with an edge
	// to each of a chain signs once, and not in every round. All of a block are heavy or none, since the keys say so.
	late  *frontier
	heavy bitset.Set

	waste  int64  // see split
	mask   uint64 // of the bits of a hash that are used
	hasher signature.Hasher
	sheet  *sheet // for strong
	lists  lists  // for branching
	spoilt bool   // a collision may have parted bisimilar states; see signInductively
}

// refine splits the blocks until no state is dirty, and returns their number. The result may be too coarse
// if hashes collide. If it may be too fine, ok is false. Each attempt uses other hashes.
func (g *graph) refine(k kind, block []uint32, blocks, attempt int) (bound int, ok bool) {
	r := &rounds{graph: g, order: g.newOrder(block), kind: k, blocks: blocks, mask: ^uint64(0), late: g.newFrontier(g.own, up)}
	r.alone, r.heavy = g.newBits(g.own), g.newBits(g.own)
	r.lists, r.sheet = g.newLists(k.HasInertSteps()), newSheet()
	if attempt < g.tuning.weakHashes {
		r.mask = 3
	}
	defer r.release()
	r.markAll()
	for round := 0; ; round++ {
		r.begin(round)
		if r.HasInertSteps() {
			r.signInductively()
		} else {
			r.sign()
		}
		r.split()
		if more := r.mark(r.move()); !more {
			return r.blocks, !r.anyone(r.spoilt)
		}
	}
}

func (r *rounds) begin(round int) {
	r.work.Rounds++
	r.hasher.Seed = signature.Seed(mix(uint64(r.work.Rounds)))
	if round < 1<<12 || round%(1<<12) == 0 { // a chain has too many rounds to report each
		must(r.ctx.Err())
		job.Report(r.ctx, job.Progress{Task: "refining", Done: int64(r.blocks), Unit: "classes"})
	}
}

func (r *rounds) release() {
	r.order.release()
	r.groups.release(r.space)
	r.gathered.release(r.space)
	r.lists.release(r.space)
	free(r.space, r.sizeOrKeeper)
	free(r.space, r.asked)
	free(r.space, r.alone, r.heavy, r.late.words)
}

// mix folds a 128-bit product, as wyhash does, and with its constants.
func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0xa0761d6478bd642f, x^0xe7037ed1a0b428db)
	return high ^ low
}

// move gives the states that signed their new blocks, here and as ghosts. It leaves those that moved
// in r.order.ready, and returns their number across the team.
func (r *rounds) move() int64 {
	moved := int64(0)
	r.deliver(func() {
		for first, states := range r.order.done.drainWords {
			r.order.active[first/64] = 0
			moved += r.moveWord(first, states&r.ownBits(first))
			r.tick(8 * bits.OnesCount64(states))
		}
	}, func(_ int, words []uint64) {
		for _, word := range words {
			ghost, block := unpair(word)
			r.order.block[ghost] = block
			r.order.ready.add(ghost)
		}
	})
	r.groups.reset()
	return r.total(moved)
}

// moveWord moves some own states, which are bits counted from first. It returns how many changed block.
func (r *rounds) moveWord(first lts.State, states uint64) int64 {
	var moved uint64
	for ; states != 0; states &= states - 1 {
		i := bits.TrailingZeros64(states) & 63 // the mask spares each shift by i a test
		s := first + lts.State(i)
		verdict := r.groups.entries[r.order.note[s]].countOrVerdict
		block := verdict &^ single
		r.alone[first/64] |= uint64(verdict/single) << i
		moved |= -uint64(block^r.order.block[s]) >> 63 << i // with no branch, since none could be predicted
		r.order.block[s], r.order.note[s] = block, 0
	}
	r.order.ready.addWord(first, moved)
	for rest := moved; r.size > 1 && rest != 0; rest &= rest - 1 {
		s := first + lts.State(bits.TrailingZeros64(rest))
		r.publish(s, r.order.block[s])
	}
	return int64(bits.OnesCount64(moved))
}

// mark finds the states that must sign again, and reports whether there are any.
func (r *rounds) mark(moved int64) bool {
	// Once a quarter of the states have moved, nearly all are dirty, and finding out which is not worth a pass.
	if moved > int64(r.states/4) || r.total(r.waste) > int64(r.states) {
		r.order.ready.clear()
		r.markAll()
		return true
	}
	r.order.whole = false
	for t := range r.order.ready.drain {
		for _, step := range r.into.at(t) {
			switch s := step.Target(); {
			case r.alone.Has(s), r.HasInertSteps() && r.order.isInert(step, t):
			case r.heavy.Has(s):
				r.late.add(s)
			default:
				r.order.dirty.add(s)
			}
		}
	}
	if r.anyone(!r.order.dirty.empty()) {
		return true
	}
	for s := range r.late.drain {
		r.order.dirty.add(s)
	}
	return r.anyone(!r.order.dirty.empty())
}

func (r *rounds) markAll() {
	r.order.whole, r.waste = true, 0
	r.late.clear()
	for first := lts.State(0); int(first) < r.own; first += 64 {
		r.order.dirty.addWord(first, r.ownBits(first)&^r.alone[first/64])
	}
}
