package bisim

import (
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/signature"
)

// A record stands for a dirty state through a round. It starts as the state's key above its
// block, counted from the layer's first, and split makes its lower half an index into the worker's groups.
type record = uint64

// bitsFor returns how many bits the numbers below n take.
func bitsFor(n uint32) uint32 { return uint32(bits.Len32(max(n, 1) - 1)) }

// A packing says where a record's key ends and its block starts. Its shifts are masked with 63,
// which changes nothing, and spares the compiler a test for one of 64 or more.
type packing struct {
	firstBlock uint32 // of the layer
	blockBits  uint32
}

func (p packing) record(key uint64, block uint32) record {
	return key<<(p.blockBits&63) | uint64(block-p.firstBlock)
}

func (p packing) blockOf(r record) uint32 { return uint32(r&(1<<(p.blockBits&63)-1)) + p.firstBlock }

func (p packing) keyOf(r record) uint64 { return r >> (p.blockBits & 63) }

// A group is the dirty states of one block that have one signature.
type group struct {
	record record // its block, below a hash or a key of its signature
	count  uint32
	next   uint32 // the block that it is to be
}

// An eviction moves the clean states of a block out, since a group is larger and keeps the number.
type eviction struct{ from, to, keeper uint32 }

// A worker is the scratch space of one thread.
type worker struct {
	groups    []group
	table     []uint32 // open addressing; a group's index plus 1
	evictions []eviction

	states  []lts.State
	keys    []uint64
	marks   bitset.Set
	hasher  signature.Hasher
	choices []lts.Step // the hashes of those of one state
	lists   signatures

	work, heavyWork int64
	_               [64]byte // keeps the next worker off this cache line
}

// split groups the records, gives each group a block, and notes the evictions in w.
// It touches only the blocks that the records name, so splits of other blocks can run beside it.
func (e *engine) split(w *worker, s signer, records []record) {
	s.group(w, records)
	e.number(w)
	w.work += int64(len(records))
}

// number gives each group of w a block.
func (e *engine) number(w *worker) {
	fresh := e.chooseKeepers(w)
	fresh = e.blocks.Add(fresh) - fresh // the first of so many numbers, reserved in one atomic step

	// A block that needs this many signatures to stay stable is costly; see enqueue.
	const many = 64
	for i := range w.groups {
		g := &w.groups[i]
		b := e.blockOf(g.record)
		if e.keeper[b] != uint32(i)+1 {
			g.next = fresh
			e.history.note(fresh, b)
			fresh++
		} else {
			if clean := e.size[b]; clean > 0 {
				w.evictions = append(w.evictions, eviction{from: b, to: fresh, keeper: uint32(i)})
				e.size[fresh] = clean
				e.history.note(fresh, b)
				fresh++
			}
			g.next = b
		}
		e.keeper[g.next] = 0 // for a new block too, so that its page is written before it is read
		e.size[g.next] = g.count
		e.costly[g.next] = g.count > many
	}
}

// chooseKeepers leaves the number of clean states in each block's size, and as its keeper the
// group that keeps the number, plus 1, or 0 if the clean states do. It returns how many new blocks are needed.
func (e *engine) chooseKeepers(w *worker) (fresh uint32) {
	for i, g := range w.groups {
		b := e.blockOf(g.record)
		e.size[b] -= g.count
		if largest := e.keeper[b]; largest == 0 || g.count > w.groups[largest-1].count {
			e.keeper[b] = uint32(i) + 1
		}
	}
	fresh = uint32(len(w.groups))
	for i, g := range w.groups {
		switch b := e.blockOf(g.record); {
		case e.keeper[b] != uint32(i)+1: // not the largest group of its block
		case e.size[b] >= g.count: // the clean states are no fewer
			e.keeper[b] = 0
			e.costly[b] = false
		case e.size[b] == 0: // nobody is evicted, so this group's new block is not needed
			fresh--
		}
	}
	return fresh
}

// startGroups empties the groups, and sizes the table for so many records.
// It starts small enough for the cache, since most groups have many members.
func (w *worker) startGroups(records int) {
	const most = 1 << 14 // slots: 64 KiB
	w.groups = mem.Grow(w.groups[:0], min(records, most/2))
	w.sizeTable(min(4<<bitsFor(uint32(records)), most))
}

func (w *worker) sizeTable(slots int) {
	w.table = mem.Regrow(w.table[:0], slots)[:slots]
	clear(w.table)
}

// firstSlot returns where the search for r starts. The table's length is a power of two.
// The factor is 2^64 over the golden ratio, which spreads close records over the upper half of the product.
func firstSlot(r record, table []uint32) uint32 {
	return uint32(r*0x9e3779b97f4a7c15>>32) & uint32(len(table)-1)
}

// addGroup makes an empty group at a free slot of the table, and returns its index.
func (w *worker) addGroup(r record, slot uint32) uint32 {
	w.groups = append(mem.Regrow(w.groups, 1), group{record: r})
	w.table[slot] = uint32(len(w.groups))
	if 2*len(w.groups) > len(w.table) { // linear probing is fast up to half full
		w.sizeTable(4 * len(w.table))
		for i, g := range w.groups {
			slot := firstSlot(g.record, w.table)
			for w.table[slot] != 0 {
				slot = (slot + 1) & uint32(len(w.table)-1)
			}
			w.table[slot] = uint32(i) + 1
		}
	}
	return uint32(len(w.groups) - 1)
}

// groupOf returns the index of the group of r, which it makes if there is none.
func (w *worker) groupOf(r record) uint32 {
	slot := firstSlot(r, w.table)
	for ; w.table[slot] != 0; slot = (slot + 1) & uint32(len(w.table)-1) {
		if index := w.table[slot] - 1; w.groups[index].record == r {
			return index
		}
	}
	return w.addGroup(r, slot)
}

// groupByKey puts equal records in one group. If that takes more groups than most,
// it leaves the records as they were and reports false.
func (w *worker) groupByKey(records []record, most int) bool {
	w.startGroups(len(records))
	for i, r := range records {
		index := w.groupOf(r)
		if len(w.groups) > most {
			for j, index := range records[:i] {
				records[j] = w.groups[index].record
			}
			return false
		}
		w.groups[index].count++
		records[i] = record(index)
	}
	return true
}

// valueSigner splits by state values.
type valueSigner struct{ *engine }

func (v valueSigner) sign(_ *worker, states []lts.State, keys []uint64) {
	for i, s := range states {
		keys[i] = uint64(v.g.Values.Of[s])
	}
}

func (valueSigner) group(w *worker, records []record) { w.groupByKey(records, len(records)) }
