package flat

import (
	"math"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file grows the arrays of a product, and keeps them within its room.
//
// A new array counts in full while it is made, beside the old one, since Go may touch all of it to clear it.
// Afterwards it counts only as far as it is used. It is four times as long as the old one, so that only a third of the
// data is ever copied, or else it takes all the room that is left. So in a larger room it never has to grow sooner.

// Bytes returns how much memory p holds.
func (p *Product) Bytes() int64 {
	t := p.latest.Load()
	if t == nil {
		return 0
	}
	g := &p.graph
	_, width := g.Label.Bytes()
	bytes := p.scratch + t.bytes() + used(len(g.Start), 4) + used(g.Edges(), 4) + used(g.Edges(), width)
	for _, old := range p.retired {
		bytes += old.bytes()
	}
	return bytes
}

func (t *table) bytes() int64 { return 8*int64(len(t.slots)) + used(len(t.states), 8) }

// used returns the bytes that the first n elements of an array occupy. They may end in a huge page.
func used(n, size int) int64 {
	const hugePage = 2 << 20
	bytes := int64(n) * int64(size)
	return bytes + min(3*bytes, hugePage)
}

// free returns the room that is left. If that is less than need, it first spills the rows, where it may.
func (p *Product) free(need int64) int64 {
	if p.room-p.Bytes() < need {
		p.spill()
	}
	return p.room - p.Bytes()
}

// afford reports whether so many more bytes fit. If not, it stops the search.
func (p *Product) afford(bytes int64) bool {
	if p.free(bytes) >= bytes {
		return true
	}
	const text = "the product is too large to list: it has more than %s and %s, " +
		"and it would need more than the %d MiB of memory that there are"
	states := syntax.Count(int(p.latest.Load().count), "state")
	p.stop(fail.Limit(text, states, syntax.Count(p.Edges(), "transition"), max(p.room, 0)>>20))
	return false
}

// capacity returns that of the next array, for one with n elements of some size that needs more. They must fit.
func (p *Product) capacity(n, more, size int) int {
	wanted := int64(n) + max(int64(more), 3*int64(n))
	return max(n+more, int(min(wanted, (p.room-p.Bytes())/int64(size), math.MaxInt/int64(size))))
}

// growTable makes room for so many more states, in the numbering turn.
func (p *Product) growTable(more int) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	t := &p.table
	if slots := t.slotsFor(more); slots > int64(len(t.slots)) {
		if !p.afford(8 * slots) {
			return false
		}
		p.retired = append(p.retired, table{slots: t.slots})
		t.rehash(slots)
		p.latest.Store(new(*t))
	}
	if !t.hasRoom(more) {
		if !p.afford(8 * (int64(t.count) + int64(more)) * int64(t.words)) {
			return false
		}
		old := t.states
		t.states = mem.Copy(old, p.capacity(len(old), more*t.words, 8))
		p.retired = append(p.retired, table{states: old})
		p.latest.Store(new(*t))
	}
	return true
}

// growRows makes room for so many more rows and edges, unless it spills them all. The caller holds p.mu.
func (p *Product) growRows(rows, edges int) bool {
	g := &p.graph
	if edges > cap(g.Target)-g.Edges() {
		_, width := g.Label.Bytes()
		if fits := p.afford(int64(g.Edges()+edges) * int64(4+width)); !fits || p.spilled {
			return fits
		}
		old := lts.Own(&lts.Graph{Target: g.Target, Label: g.Label})
		capacity := p.capacity(g.Edges(), edges, 4+width)
		g.Target = mem.Copy(g.Target, capacity)
		g.Label = g.Label.Resized(g.Edges(), capacity, len(g.Alphabet))
		labels, _ := g.Label.Bytes()
		mem.Release(labels[g.Edges()*width:])
		old.Release()
	}
	if rows > cap(g.Start)-len(g.Start) {
		if fits := p.afford(4 * int64(len(g.Start)+rows)); !fits || p.spilled {
			return fits
		}
		old := g.Start
		g.Start = mem.Copy(old, p.capacity(len(old), rows, 4))
		mem.Release(old)
	}
	return true
}

// growScratch doubles the steps that a worker can hold, and keeps its successors.
func (p *Product) growScratch(w *worker) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	const leastSteps = 64
	words, before := p.stepper.words, cap(w.labels)
	steps := max(2*before, leastSteps)
	if steps > maxPieceWords/words {
		const text = "the product is too large to list: %d of its states have more than %d steps"
		p.stop(fail.Limit(text, len(w.ends)+1, before))
		return false
	}
	// A step takes 24 bytes and its target. As much again is set aside for adding it to the table and the rows.
	stepBytes := 2 * int64(24+8*words)
	if !p.afford(int64(steps) * stepBytes) {
		return false
	}
	p.scratch += int64(steps-before) * stepBytes
	grown := successors{mem.Copy(w.labels, steps), mem.Copy(w.targets, steps*words)}
	w.release()
	w.successors = grown
	w.hashes, w.steps, w.missed = mem.Make[uint64](steps), mem.Make[lts.Step](steps), mem.Make[uint32](steps)
	return true
}

func (w *worker) release() {
	mem.Release(w.labels)
	mem.Release(w.targets)
	mem.Release(w.hashes)
	mem.Release(w.steps)
	mem.Release(w.missed)
}

// Release uses p up. It may be called again.
func (p *Product) Release() {
	lts.Own(&p.graph).Release()
	p.table.release()
	for k := range p.workers {
		p.workers[k].release()
	}
	p.table, p.workers = table{count: p.table.count}, nil
	p.latest.Store(nil)
}
