package flat

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Project uses up a product that is whole, and returns what its first parts do in it: their
// states, and the steps between those. The other parts must have no values and no steps of their own.
func (p *Product) Project(ctx context.Context, parts int) lts.Held {
	kept := make([]uint64, p.stepper.words)
	for _, f := range p.stepper.fields[:parts] {
		kept[f.word] |= f.mask << f.shift
	}
	p.dropSlots()
	seen := newTable(len(kept))
	seen.states = mem.Make[uint64](len(p.table.states))[:0]
	seen.rehash(seen.slotsFor(p.States()))
	defer seen.release()
	class := mem.Make[uint32](p.States())
	defer mem.Release(class)
	state := make([]uint64, len(kept))
	for s := range class {
		for k, word := range p.table.state(lts.State(s)) {
			state[k] = word & kept[k]
		}
		class[s] = seen.add(state, hashOf(state))
	}
	g := p.Take()
	defer g.Release()
	return lts.Own(g.Collapse(ctx, g.Partition(class, int(seen.count))))
}
