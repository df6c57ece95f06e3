package layers

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// The stored form departs from Section 5 in its dictionaries, in three ways that each measure smaller.
//
//   - D_j lists the blocks that B_j reaches, and not the states. A successor is a position in D_j and an index.
//   - It names a block by its offset from j, so that blocks with the same surroundings share one dictionary.
//   - Its OBDD has the position on top, so that a lookup is one path, and each offset is stored once.
//
// With a single block nothing is left of the dictionary, and the form is the classical one, as Remark 7 has it.

// variables are the fields of the diagrams, from the bottom up.
type variables struct {
	offset   obdd.Field // from a block to one that it reaches, modulo 2^Width
	label    obdd.Field
	index    obdd.Field // of a successor in its block
	position obdd.Field // in D_j; a block uses only the lowest that it needs
	member   obdd.Field // the index of a source
	block    obdd.Field // of a source
}

func newVariables(blocks *Blocks, labels int) (v variables) {
	blockBits, indexBits := blocks.widths()
	v.offset = obdd.Field{Width: blockBits}
	v.label = v.offset.Above(obdd.Width(labels))
	v.index = v.label.Above(indexBits)
	v.position = v.index.Above(blockBits)
	v.member = v.position.Above(indexBits)
	v.block = v.member.Above(blockBits)
	return v
}

// wrap reduces a sum or a difference of block numbers to the width of an offset.
func (v *variables) wrap(n uint32) uint32 { return n & (1<<v.offset.Width - 1) }

// A Shape is the OBDDs of a block. Blocks with the same edges among the same surroundings have the same one.
type Shape struct {
	// Members is the block's part of the state-to-set map. It leads from the index of a state
	// to its successor OBDD, which is over position, index and label.
	Members obdd.Ref
	// Dictionary leads from a position to an offset.
	Dictionary obdd.Ref
}

// file enters the diagrams in the two maps that lead from a block to them.
func (d Shape) file(block uint64, members, dictionaries *obdd.Switch) {
	members.Case(block, d.Members)
	dictionaries.Case(block, d.Dictionary)
}

// A builder makes the diagrams of blocks in one shared table.
type builder struct {
	variables
	table  *obdd.Table
	blocks *Blocks

	labelCubes, offsetCubes cubes
	moves                   []move
	offsets                 []uint32
	turned                  []lts.Step
}

// A move is an edge as its block sees it.
type move struct{ offset, index, label uint32 }

func newBuilder(table *obdd.Table, blocks *Blocks, labels int) *builder {
	return &builder{variables: newVariables(blocks, labels), table: table, blocks: blocks}
}

// reset empties the table.
func (b *builder) reset() {
	b.table.Reset()
	b.labelCubes, b.offsetCubes = cubes{}, cubes{}
}

// build returns the diagrams of block j, given rows that start at a place no later than its first.
// It takes time in proportion to the block's edges times the width of a successor OBDD.
func (b *builder) build(j uint32, rows *Rows, rowsStart Place) Shape {
	first := b.blocks.First(j)
	starts := rows.Start[first-rowsStart : b.blocks.First(j+1)-rowsStart+1]
	b.findMoves(j, first, rows.Steps, starts)

	positions := b.index.Above(obdd.Width(len(b.offsets)))
	dictionary := b.table.Switch(positions)
	for position, offset := range b.offsets {
		dictionary.Case(uint64(position), b.offsetCubes.of(b.table, b.offset, offset))
	}

	members := b.table.Switch(b.member)
	successors := b.table.Switch(obdd.Field{Base: b.index.Base, Width: b.index.Width + positions.Width})
	for i := range len(starts) - 1 {
		moves := b.moves[starts[i]-starts[0] : starts[i+1]-starts[0]]
		for len(moves) > 0 {
			position, _ := slices.BinarySearch(b.offsets, moves[0].offset)
			target := uint64(position)<<b.index.Width | uint64(moves[0].index)
			var labels obdd.Ref
			labels, moves = b.takeLabels(moves)
			successors.Case(target, labels)
		}
		members.Case(uint64(i), successors.Done())
	}
	return Shape{members.Done(), dictionary.Done()}
}

// findMoves lists the moves of a block, each state's by offset, index and label, and then D_j.
func (b *builder) findMoves(j uint32, first Place, steps []lts.Step, starts []uint32) {
	b.moves, b.offsets = b.moves[:0], b.offsets[:0]
	for i := range len(starts) - 1 {
		// Counted from the block's first place, and wrapping round, places sort as offsets do.
		b.turned = b.turned[:0]
		for _, step := range steps[starts[i]:starts[i+1]] {
			// A turned step has the target where the label was, so that it sorts by target first.
			b.turned = append(b.turned, lts.MakeStep(step.Target()-first, step.Label()))
		}
		for _, turned := range lts.SortSteps(b.turned) {
			block, index := b.blocks.Locate(turned.Label() + first)
			m := move{b.wrap(block - j), index, turned.Target()}
			b.moves = append(b.moves, m)
			if n := len(b.offsets); n == 0 || b.offsets[n-1] != m.offset {
				b.offsets = append(b.offsets, m.offset)
			}
		}
	}
	slices.Sort(b.offsets)
	b.offsets = slices.Compact(b.offsets)
}

// takeLabels returns the set of labels on the moves to the first one's target, and the other moves.
func (b *builder) takeLabels(moves []move) (obdd.Ref, []move) {
	n := 1
	for n < len(moves) && moves[n].offset == moves[0].offset && moves[n].index == moves[0].index {
		n++
	}
	if n == 1 {
		return b.labelCubes.of(b.table, b.label, moves[0].label), moves[1:]
	}
	labels := b.table.Switch(b.label)
	for _, m := range moves[:n] {
		labels.Case(uint64(m.label), obdd.True)
	}
	return labels.Done(), moves[n:]
}

// cubes remembers the OBDDs of recent single values of one field, which saves a lookup for each of its bits.
type cubes [1 << 11]struct { // 16 KiB, to stay in the processor's cache
	value uint32
	cube  obdd.Ref
}

func (c *cubes) of(t *obdd.Table, x obdd.Field, value uint32) obdd.Ref {
	known := &c[value%uint32(len(c))]
	if known.cube == obdd.False || known.value != value {
		known.value, known.cube = value, t.Set(x, uint64(value))
	}
	return known.cube
}
