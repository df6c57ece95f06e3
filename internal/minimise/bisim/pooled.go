package bisim

import (
	"math"
	"math/bits"
	"sync/atomic"
	"unsafe"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Most wide rounds have far fewer groups than states. Then there is no need for shards: each worker
// groups the states that it signs, there and then, and the workers' groups are pooled.
// That takes two passes over the states where shards take five, and half the memory.

// splitPooled is the first half of a wide round. If there are too many groups it reports false, and has changed nothing.
func (e *engine) splitPooled(s signer) bool {
	// Each worker may meet every group, and one core pools them while the others wait. So their cost grows with the square.
	affordable := uint64(e.wide.dirtyCount / (2 * len(e.workers) * len(e.workers)))
	// A round that makes more than this is shattering its blocks, and is best given up early.
	blocks := uint64(e.blocks.Load() - e.firstBlock)
	likely := e.mostGroups + 2*blocks
	const inCache = 1 << 17 // groups: with their table, 4 MiB
	most := min(affordable, likely, inCache)
	switch {
	case uint64(e.wide.lastGroups) > most:
		return false
	case e.groupApart(s, int(most), math.MaxUint64):
		e.pool()
		return true
	case most == likely && blocks<<coarseBits <= most: // see shatter.go
		e.groupApart(s, int(most), 1<<coarseBits-1)
		e.unfinished.Store(true)
		e.pool()
		e.wide.lastGroups = math.MaxInt32 // the round that finishes the cut is one for shards
		return true
	}
	return false
}

// indices returns where the dirty states from some word of the bitmap on have the indices of their groups.
func (r *wideRound) indices(word int) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(r.records))), len(r.records))[64*word:]
}

// groupApart has each worker sign some pieces, and group their states in its own table by some bits of their keys.
func (e *engine) groupApart(s signer, most int, keyMask uint64) bool {
	r := &e.wide
	r.signedBy = mem.Resize(r.signedBy, len(e.dirty)/r.pieceWords+1)
	for _, w := range e.workers {
		w.startGroups(r.lastGroups)
	}
	var tooMany atomic.Bool
	e.eachBatch(func(w *worker, piece, lo, hi int) {
		if tooMany.Load() {
			return
		}
		r.signedBy[piece] = w
		e.signBatch(w, s, lo, hi)
		pack(w.keys, keyMask, w.states, e.block, e.packing)
		w.count(w.keys, r.indices(lo))
		w.work += int64(len(w.states))
		if len(w.groups) > most {
			tooMany.Store(true)
		}
	})
	return !tooMany.Load()
}

// pack turns the keys of some states into their records. It takes the arrays singly, so that they stay in registers.
func pack(keys []uint64, keyMask uint64, states []lts.State, block []uint32, p packing) {
	keys = keys[:len(states)]
	for i, s := range states {
		keys[i] = p.record(keys[i]&keyMask, block[s])
	}
}

// count puts each record in a group, and stores its index. Most are found in the first slot, with no call.
func (w *worker) count(records []record, indices []uint32) {
	indices = indices[:len(records)]
	table, groups := w.table, w.groups
	for i, r := range records {
		index := table[firstSlot(r, table)] - 1
		if uint(index) >= uint(len(groups)) || groups[index].record != r {
			index = w.groupOf(r)
			table, groups = w.table, w.groups
		}
		groups[index].count++
		indices[i] = index
	}
}

// pool gives the groups of all workers their blocks, through those of the first.
func (e *engine) pool() {
	first := e.workers[0]
	for _, w := range e.workers[1:] {
		for i, g := range w.groups {
			index := first.groupOf(g.record)
			first.groups[index].count += g.count
			w.groups[i].next = index
		}
	}
	e.number(first)
	e.wide.lastGroups = len(first.groups)
	for _, w := range e.workers[1:] {
		for i, g := range w.groups {
			w.groups[i] = first.groups[g.next]
		}
	}
}

// movePooled is moveFiled for a round that was pooled.
func (e *engine) movePooled(word int, groups []group, indices []uint32) (moved, single uint64) {
	block := e.block[word*64:]
	for k, rest := 0, e.dirty[word]; rest != 0; k, rest = k+1, rest&(rest-1) {
		i := bits.TrailingZeros64(rest)
		g, bit := &groups[indices[k]], rest&-rest
		moved |= bit & -nonZero(g.next^block[i])
		single |= bit & (nonZero(g.count-1) - 1)
		block[i] = g.next
	}
	return moved, single
}
