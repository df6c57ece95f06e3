package layers

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
)

// This file is Section 6. With S_j the part of a set S in block j, and L some labels,
//
//	image(S)    = ⋁_j ∃z (∃a, l (S_j(a) ∧ L(l) ∧ ≻_j(a)(z, y, l)) ∧ D_j(z))
//	preimage(S) = ⋁_j ∃z, y, l (g_j(z, y) ∧ L(l) ∧ ≻_j(a)(z, y, l)),  where g_j(z, y) is S_k(y) for the block k at z in D_j
//
// The inner products name no block. So the memo of the table answers them for every later block of the same shape.

// A Calculus computes on the diagrams of a form, for one goroutine, within a memory budget. It loads the shapes that
// it needs, and drops them all when the budget is reached.
//
// Operations report nothing. After the first failure, or once the context is done, they give the empty set: check Err.
// A set of label codes must not change once an operation has been given it.
type Calculus struct {
	Form *Form
	// Sets has the sets of states that operations take and give. They are over the code ⟨block, index⟩, from variable 0 up.
	// It is the caller's to compact.
	Sets *obdd.Table

	library   *library // whose table also has the parts of sets while an operation lasts
	mostNodes int      // in that
	tidyAt    int
	indexes   obdd.Field // of a set, or of its part in one block
	blocks    obdd.Field // of a set

	forward, backward obdd.Product // onto ⟨position, index⟩, and onto the index of a source
	copyIn            obdd.Product
	labels            []obdd.Ref   // L, and then that of each recent set, in a slice that can be compacted
	recent            []bitset.Set // of label codes
	found             parts        // the result of the operation under way
	fresh             []obdd.Ref   // by block: the part of that which a closure has yet to follow
	sources           *sources     // nil until an operation goes backward

	ctx   context.Context
	turns int
	err   error
}

// parts is a set of states by block. Each is over the index, in the table of the library.
type parts struct {
	of   []obdd.Ref
	used []uint32 // the blocks that have been given any
}

// NewCalculus returns one for a form whose Store has Shapes. It holds about so many bytes of diagrams, or DefaultMemory for 0.
func NewCalculus(ctx context.Context, f *Form, memory int64) *Calculus {
	blockBits, indexBits := f.Blocks.widths()
	c := &Calculus{
		Form:      f,
		Sets:      obdd.New(),
		library:   newLibrary(f, f.Store.(Shapes)),
		mostNodes: int(min(cmp.Or(memory, DefaultMemory)/nodeBytes, 1<<30)),
		indexes:   obdd.Field{Width: indexBits},
		blocks:    obdd.Field{Base: obdd.Var(indexBits), Width: blockBits},
		labels:    []obdd.Ref{obdd.True},
		found:     parts{of: make([]obdd.Ref, f.Blocks.count)},
		fresh:     make([]obdd.Ref, f.Blocks.count),
		ctx:       ctx,
	}
	c.tidyAt = c.mostNodes
	c.prepare()
	return c
}

// prepare makes the products, which are void once the table has been compacted.
func (c *Calculus) prepare() {
	l := c.library
	c.forward = l.table.Product(l.table, obdd.Field{Base: l.index.Base, Width: l.index.Width + l.position.Width})
	c.backward = l.table.Product(l.table, l.member)
	c.copyIn = l.table.Product(c.Sets, c.indexes)
}

// Restart forgets any failure, and takes another context.
func (c *Calculus) Restart(ctx context.Context) { c.ctx, c.err = ctx, nil }

// Err returns the first failure: a block could not be read, or the context was done.
func (c *Calculus) Err() error {
	c.err = cmp.Or(c.err, c.ctx.Err())
	return c.err
}

// begin starts an operation along the edges with some label codes, or with any for nil.
func (c *Calculus) begin(labels bitset.Set) {
	c.copyIn = c.library.table.Product(c.Sets, c.indexes) // since the caller may have compacted Sets
	chosen := obdd.True
	if labels != nil {
		chosen = c.diagramOf(labels)
	}
	c.labels[0] = chosen
}

// diagramOf returns L. It keeps a few, since a long search takes the same labels at each step, and there may be very many.
func (c *Calculus) diagramOf(labels bitset.Set) obdd.Ref {
	const mostRecent = 16 // more than the steps of most regular formulas
	for i, known := range c.recent {
		if len(known) == len(labels) && (len(known) == 0 || &known[0] == &labels[0]) {
			return c.labels[1+i]
		}
	}
	if len(c.recent) == mostRecent {
		c.recent, c.labels = c.recent[:0], c.labels[:1]
	}
	chosen := c.library.table.Switch(c.library.label)
	for code := range labels.All() {
		if int(code) < len(c.Form.Labels) {
			chosen.Case(uint64(code), obdd.True)
		}
	}
	c.recent, c.labels = append(c.recent, labels), append(c.labels, chosen.Done())
	return c.labels[len(c.recent)]
}

// open returns the shape of a block, or nil after a failure. It may compact the table, so its callers hold no Ref across it.
func (c *Calculus) open(j uint32) *pattern {
	const pollEvery = 1 << 10 // blocks
	if c.turns++; c.err != nil || c.turns%pollEvery == 0 && c.Err() != nil {
		return nil
	}
	l := c.library
	if l.nodes() > c.tidyAt {
		l.table.Compact(c.labels, c.found.of, c.fresh)
		l.forget()
		c.prepare()
		if _, c.err = l.of(j); c.err != nil {
			return nil
		}
		// What cannot be dropped may pass the budget. Then there must still be room to work, for as long as compacting takes.
		c.tidyAt = max(c.mostNodes, 2*l.nodes(), len(c.found.of)/4)
	}
	var p *pattern
	p, c.err = l.of(j)
	return p
}

// add adds some states of block j to those found.
func (c *Calculus) add(j uint32, more obdd.Ref) {
	to := &c.found
	if to.of[j] == obdd.False && more != obdd.False {
		to.used = append(to.used, j)
	}
	to.of[j] = c.library.table.Or(to.of[j], more)
}

// take returns the set of the states found, and forgets them.
func (c *Calculus) take() obdd.Ref {
	from := &c.found
	slices.Sort(from.used)
	copyOut, set := c.Sets.Product(c.library.table, c.indexes), c.Sets.Switch(c.blocks)
	for _, j := range from.used {
		set.Case(uint64(j), copyOut.Of(obdd.True, from.of[j]))
		from.of[j] = obdd.False
	}
	from.used = from.used[:0]
	if whole := set.Done(); c.err == nil {
		return whole
	}
	return obdd.False
}

// partOf returns S_j, in the table of the library.
func (c *Calculus) partOf(set obdd.Ref, j uint32) obdd.Ref {
	return c.copyIn.Of(obdd.True, c.Sets.At(set, c.blocks, uint64(j)))
}

// image passes on what some states of block j reach, block by block.
func (c *Calculus) image(j uint32, p *pattern, from obdd.Ref, reach func(block uint32, states obdd.Ref)) {
	l, t := c.library, c.library.table
	reached := c.forward.Of(t.Lift(from, l.member.Base, c.labels[0]), p.Members)
	positions := c.indexes.Above(p.width)
	if t.Var(reached) >= positions.Top() {
		c.err = errBlock(j)
		return
	}
	for z, states := range t.Cases(reached, positions) {
		block, size, ok := l.target(j, p, z)
		if !ok || !l.isBelow(states, c.indexes, size) {
			c.err = errBlock(j)
			return
		}
		reach(block, states)
	}
}

// preimage returns the states of block j that have an edge into a set, whose parts are given.
func (c *Calculus) preimage(j uint32, p *pattern, part func(block uint32) obdd.Ref) obdd.Ref {
	l, t := c.library, c.library.table
	g := t.Switch(c.indexes.Above(p.width))
	for z := range uint64(len(p.offsets)) {
		block, _, ok := l.target(j, p, z)
		if !ok {
			c.err = errBlock(j)
			return obdd.False
		}
		g.Case(z, part(block))
	}
	found := c.backward.Of(t.Lift(g.Done(), l.index.Base, c.labels[0]), p.Members)
	if !l.isBelow(found, c.indexes, c.Form.Blocks.size(j)) {
		c.err = errBlock(j)
		return obdd.False
	}
	return found
}

// Follow applies a query to a set, along the edges with some label codes, or with any for nil.
func (c *Calculus) Follow(q Query, set obdd.Ref, labels bitset.Set) obdd.Ref {
	c.begin(labels)
	switch q {
	case Image:
		for j := range c.blocksOf(set) {
			if p := c.open(j); p != nil {
				c.image(j, p, c.partOf(set, j), c.add)
			}
		}
	case Preimage:
		var candidates []uint32
		for target := range c.blocksOf(set) {
			candidates = slices.AppendSeq(candidates, c.sourcesOf(target))
			if len(candidates) > 2*len(c.found.of) {
				candidates = slices.Compact(slices.Sorted(slices.Values(candidates)))
			}
		}
		slices.Sort(candidates)
		c.enter(slices.Values(slices.Compact(candidates)), set)
	default:
		c.close(q.Direction(), set)
	}
	return c.take()
}

// Entering returns the states of from that have an edge into to. It reads only the blocks of from.
func (c *Calculus) Entering(from obdd.Ref, labels bitset.Set, to obdd.Ref) obdd.Ref {
	c.begin(labels)
	c.enter(c.blocksOf(from), to)
	return c.Sets.And(from, c.take())
}

// enter finds the states of some blocks that have an edge into a set.
func (c *Calculus) enter(blocks iter.Seq[uint32], set obdd.Ref) {
	for j := range blocks {
		if p := c.open(j); p != nil {
			c.add(j, c.preimage(j, p, func(block uint32) obdd.Ref { return c.partOf(set, block) }))
		}
	}
}

// close finds all that any number of steps reach. The order of the blocks does not change a least fixpoint,
// so it moves as Space.Closure does: on through those that wait, until there is none ahead, and then back.
func (c *Calculus) close(d Direction, set obdd.Ref) {
	t := c.library.table
	waiting := bitset.NewLevels(len(c.found.of), mem.Make)
	reach := func(block uint32, states obdd.Ref) {
		if states = t.Diff(states, c.found.of[block]); states == obdd.False {
			return
		}
		c.add(block, states)
		if d == Forward {
			c.fresh[block] = t.Or(c.fresh[block], states)
			waiting.Add(block)
			return
		}
		for source := range c.sourcesOf(block) {
			waiting.Add(source)
		}
	}
	if d == Backward && set != obdd.False {
		c.findSources() // now, since it opens every block
	}
	for j := range c.blocksOf(set) {
		reach(j, c.partOf(set, j))
	}
	for j := range lift(&waiting, d == Forward, uint32(len(c.found.of))) {
		p := c.open(j)
		switch {
		case p == nil:
			clear(c.fresh)
			return
		case d == Forward:
			fresh := c.fresh[j]
			c.fresh[j] = obdd.False
			c.image(j, p, fresh, reach)
		default:
			reach(j, c.preimage(j, p, func(block uint32) obdd.Ref { return c.found.of[block] }))
		}
	}
}

// Label returns the lowest of some label codes on an edge between two places, which must have one.
func (c *Calculus) Label(from, to Place, labels bitset.Set) (code uint32) {
	c.begin(labels)
	j, member := c.Form.Blocks.Locate(from)
	block, index := c.Form.Blocks.Locate(to)
	p := c.open(j)
	if p == nil {
		return 0
	}
	l, t := c.library, c.library.table
	z, _ := slices.BinarySearch(p.offsets, l.wrap(block-j))
	edge := t.At(t.At(p.Members, l.member, uint64(member)), obdd.Field{Base: l.index.Base, Width: l.index.Width + l.position.Width}, uint64(z)<<l.index.Width|uint64(index))
	return uint32(t.First(t.And(edge, c.labels[0]), l.label))
}
