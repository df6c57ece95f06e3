package bisim

import (
	"math/bits"
	"sync/atomic"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A wide round cuts the states into pieces, and deals the blocks out to shards. Signing reads
// the graph piece by piece, in order, and files each record under its shard. Each shard is then
// split by one worker, with a table that fits its cache. The results are read back in the
// order of filing, so a record need not name its state, and no two workers write to one cache line.
type wideRound struct {
	// By shard and then state, from fileRecords to moveStates. They share their memory with listedRound.rings.
	records []record

	pieceWords int      // of a bitmap, in one piece
	shards     uint32   // a power of two; block b is in shard b%shards
	places     []uint32 // by piece and then shard: where its records start
	cursors    []uint32 // places, advanced as records are filed or read back

	dirtyCount int
	lastGroups int       // how many the last round had
	pooled     bool      // this round has no shards; see pooled.go
	signedBy   []*worker // if so: by piece

	moved bitset.Set // by the last round, until the marking has seen them
}

// After the split, a record of a wide round is its state's new block, and this flag if it is alone there.
const alone record = 1 << 32

// States are taken from a bitmap in batches of this many words, so that they and their keys take at most 24 KiB.
const batchWords = 32

func (e *engine) wideRound(s signer) {
	e.list.ringed = false // the rings share their memory with the records
	e.queue = e.queue[:0]
	r := &e.wide
	const piecesPerWorker = 16 // to even out the load
	r.pieceWords, r.dirtyCount = len(e.dirty)/(piecesPerWorker*len(e.workers))+1, e.dirty.Count()
	_, hashed := s.(hashing)
	r.pooled = hashed && !e.synchronous && e.splitPooled(s)
	if !r.pooled {
		e.planShards()
		e.fileRecords(s)
		e.splitShards(s)
	}
	e.moveStates()
}

// eachBatch calls visit, on all cores, with a piece and a range of its words.
func (e *engine) eachBatch(visit func(w *worker, piece, lo, hi int)) {
	e.team.For(len(e.dirty), e.wide.pieceWords, func(worker, lo, hi int) {
		for piece := lo / e.wide.pieceWords; lo < hi; lo += batchWords {
			visit(e.workers[worker], piece, lo, min(lo+batchWords, hi))
		}
	})
}

// signBatch leaves the dirty states of some words in w.states, and their keys in w.keys.
func (e *engine) signBatch(w *worker, s signer, lo, hi int) {
	w.states = e.dirty.AppendWords(w.states[:0], lo, hi)
	w.keys = mem.Resize(w.keys, len(w.states))
	s.sign(w, w.states, w.keys)
}

func (r *wideRound) cursorsOf(piece int) []uint32 { return r.cursors[piece*int(r.shards):][:r.shards] }

// planShards counts the dirty states by piece and shard, and lays out their records.
func (e *engine) planShards() {
	// A shard's records take 512 KiB. Several shards for each worker even out the load,
	// and the bound on shards keeps a piece's cursors within 4 KiB.
	const recordsPerShard, leastShards, mostShards = 1 << 16, 16, 1 << 10
	r := &e.wide
	r.shards = min(max(uint32(1)<<bitsFor(uint32(r.dirtyCount/recordsPerShard)), leastShards), mostShards)
	cells := (len(e.dirty) + r.pieceWords - 1) / r.pieceWords * int(r.shards)
	r.cursors = append(r.cursors[:0], make([]uint32, cells)...)
	e.eachBatch(func(_ *worker, piece, lo, hi int) {
		counts, block := r.cursorsOf(piece), e.block[lo*64:]
		for i, word := range e.dirty[lo:hi] {
			for ; word != 0; word &= word - 1 {
				counts[block[i*64+bits.TrailingZeros64(word)]&uint32(len(counts)-1)]++
			}
		}
	})
	total := uint32(0)
	for shard := range int(r.shards) {
		for cell := shard; cell < cells; cell += int(r.shards) {
			r.cursors[cell], total = total, total+r.cursors[cell]
		}
	}
	r.places = append(r.places[:0], r.cursors...)
}

func (e *engine) fileRecords(s signer) {
	e.eachBatch(func(w *worker, piece, lo, hi int) {
		e.signBatch(w, s, lo, hi)
		file(e.wide.records, e.wide.cursorsOf(piece), w.states, w.keys, e.block, e.packing)
	})
}

// file puts the record of each state at its shard's cursor. It takes the arrays singly, so that they stay in registers.
func file(records []record, cursors []uint32, states []lts.State, keys []uint64, block []uint32, p packing) {
	keys = keys[:len(states)]
	for i, s := range states {
		b := block[s]
		cursor := &cursors[b&uint32(len(cursors)-1)]
		at := *cursor
		*cursor = at + 1
		records[at] = p.record(keys[i], b)
	}
}

func (e *engine) splitShards(s signer) {
	r := &e.wide
	var groups atomic.Int64
	e.team.For(int(r.shards), 1, func(worker, shard, _ int) {
		// A shard runs from the place of the first piece to where filing has left the cursor of the last.
		w, records := e.workers[worker], r.records[r.places[shard]:r.cursors[len(r.cursors)-int(r.shards)+shard]]
		e.split(w, s, records)
		groups.Add(int64(len(w.groups)))
		for i, index := range records {
			g := &w.groups[uint32(index)]
			result := record(g.next)
			if g.count == 1 {
				result |= alone
			}
			records[i] = result
		}
	})
	r.lastGroups = int(groups.Load())
	r.cursors, r.places = r.places, r.cursors // rewinds the cursors
}

// moveStates puts each state in its new block, and leaves none dirty.
func (e *engine) moveStates() {
	r := &e.wide
	if r.moved == nil {
		r.moved = bitset.New(e.g.States())
	}
	evicting := false
	for _, w := range e.workers {
		for _, v := range w.evictions {
			e.evictedTo[v.from] = v.to
			evicting = true
		}
	}
	var moved, closed atomic.Int64
	e.eachBatch(func(w *worker, piece, lo, hi int) {
		movedHere, closedHere, indices := 0, 0, r.indices(lo)
		for i := lo; i < hi; i++ {
			var movedBits, aloneBits uint64
			switch {
			case e.dirty[i] == 0:
			case r.pooled:
				movedBits, aloneBits = e.movePooled(i, r.signedBy[piece].groups, indices)
				indices = indices[bits.OnesCount64(e.dirty[i]):]
			default:
				movedBits, aloneBits = e.moveFiled(i, r.cursorsOf(piece))
			}
			if evicting {
				movedBits |= e.moveClean(i)
			}
			r.moved[i] = movedBits
			e.layer.open[i] &^= aloneBits
			e.dirty[i] = 0
			movedHere += bits.OnesCount64(movedBits)
			closedHere += bits.OnesCount64(aloneBits)
		}
		moved.Add(int64(movedHere))
		closed.Add(int64(closedHere))
	})
	e.movedCount = int(moved.Load())
	e.layer.openCount -= int(closed.Load())
	for _, w := range e.workers {
		for _, v := range w.evictions {
			e.evictedTo[v.from] = 0
		}
		w.evictions = w.evictions[:0]
	}
}

// moveFiled reads back the records of the dirty states in one word of the bitmaps. It returns the bits
// of those that moved and of those now alone, gathered without a branch, since neither can be predicted.
func (e *engine) moveFiled(word int, cursors []uint32) (moved, single uint64) {
	block, records := e.block[word*64:], e.wide.records
	for rest := e.dirty[word]; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) & 63 // the mask spares each shift by i a test
		old := block[i]
		cursor := &cursors[old&uint32(len(cursors)-1)]
		at := *cursor
		*cursor = at + 1
		result := records[at]
		block[i] = uint32(result)
		moved |= nonZero(uint32(result)^old) << i
		single |= result / alone << i
	}
	return moved, single
}

// moveClean carries out the evictions in one word. No new block is numbered 0.
func (e *engine) moveClean(word int) (moved uint64) {
	block, evictedTo := e.block[word*64:], e.evictedTo
	if len(block) >= 64 && !anyEvicted((*[64]uint32)(block), evictedTo) {
		return 0
	}
	for rest := e.layer.open[word] &^ e.dirty[word]; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) & 63
		if to := evictedTo[block[i]]; to != 0 {
			block[i] = to
			moved |= 1 << i
		}
	}
	return moved
}

// anyEvicted is a quick first look, since few words have such a state.
func anyEvicted(block *[64]uint32, evictedTo []uint32) bool {
	var to uint32
	for i := 0; i < 64; i += 4 {
		to |= evictedTo[block[i]] | evictedTo[block[i+1]] | evictedTo[block[i+2]] | evictedTo[block[i+3]]
	}
	return to != 0
}

// nonZero returns 1 if x is not 0, without a branch: only then is its negation's top bit set.
func nonZero(x uint32) uint64 { return -uint64(x) >> 63 }
