package classical

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// An Interleaver builds a relation in the order that symbolic model checkers use: from the top, a bit of
// the source and one of the target in turn, and then the label.
//
// That order cuts the adjacency matrix into square tiles. The sources of one strip of tiles are consecutive, so only
// one strip's edges are sorted at a time, and the tiles are joined at the end. Each node made is part of the result.
type Interleaver struct {
	Table *obdd.Table
	// MostNodes is where it stops work. What it has then is only part of the relation.
	MostNodes int

	label, inTile, ofTile obdd.Field
	strip                 uint32   // the high bits of the latest source
	keys                  []uint64 // by edge of the strip: its tile's column, its position in the tile, and its label
	tiles                 []tile
	cubes                 map[uint64]obdd.Ref // of single labels
}

type tile struct {
	position uint64
	edges    obdd.Ref
}

// NewInterleaver starts a relation with fields of the given widths, and with about so many edges.
func NewInterleaver(stateBits, labelBits int, edges int64) *Interleaver {
	const stripBits = 12 // 4,096 edges or so sort within the processor's cache
	degreeBits := max(0, bits.Len64(uint64(edges))-stateBits)
	side := max(0, min(stripBits-degreeBits, stateBits, 64-stateBits-labelBits)) // so a key fits in 64 bits
	b := &Interleaver{Table: obdd.New(), MostNodes: math.MaxInt, label: obdd.Field{Width: labelBits}, cubes: map[uint64]obdd.Ref{}}
	b.inTile = b.label.Above(2 * side)
	b.ofTile = b.inTile.Above(2 * (stateBits - side))
	return b
}

// Top returns the number of variables.
func (b *Interleaver) Top() obdd.Var { return b.ofTile.Top() }

// Full reports whether the table has more than MostNodes.
func (b *Interleaver) Full() bool { return b.Table.Len() > b.MostNodes }

// Add adds the steps of a source above all before.
func (b *Interleaver) Add(source uint32, steps []lts.Step) {
	side := b.inTile.Width / 2
	if source>>side != b.strip {
		b.endStrip()
		b.strip = source >> side
	}
	low := uint32(1)<<side - 1
	for _, step := range steps {
		position := uint64(step.Target()>>side)<<b.inTile.Width | weave(source&low, step.Target()&low)
		b.keys = append(b.keys, position<<b.label.Width|uint64(step.Label()))
	}
}

func (b *Interleaver) endStrip() {
	slices.Sort(b.keys)
	within := b.Table.Switch(b.inTile)
	for keys := slices.Compact(b.keys); len(keys) > 0 && !b.Full(); {
		position, n := keys[0]>>b.label.Width, 1
		for n < len(keys) && keys[n]>>b.label.Width == position {
			n++
		}
		within.Case(position&(1<<b.inTile.Width-1), b.labels(keys[:n]))
		keys = keys[n:]
		if column := position >> b.inTile.Width; len(keys) == 0 || keys[0]>>b.inTile.Top() != column {
			b.tiles = append(b.tiles, tile{weave(b.strip, uint32(column)), within.Done()})
		}
	}
	b.keys = b.keys[:0]
}

// labels returns the set of the labels of some keys.
func (b *Interleaver) labels(keys []uint64) obdd.Ref {
	mask := uint64(1)<<b.label.Width - 1
	if cube, known := b.cubes[keys[0]&mask]; known && len(keys) == 1 {
		return cube
	}
	labels := b.Table.Switch(b.label)
	for _, key := range keys {
		labels.Case(key&mask, obdd.True)
	}
	set := labels.Done()
	if len(keys) == 1 {
		b.cubes[keys[0]&mask] = set
	}
	return set
}

// Done returns the relation, unless it is then Full.
func (b *Interleaver) Done() obdd.Ref {
	b.endStrip()
	slices.SortFunc(b.tiles, func(s, t tile) int { return cmp.Compare(s.position, t.position) })
	relation := b.Table.Switch(b.ofTile)
	for _, t := range b.tiles {
		if !b.Full() {
			relation.Case(t.position, t.edges)
		}
	}
	return relation.Done()
}

// weave returns the bits of a source and a target in turn.
func weave(source, target uint32) uint64 { return spread(source)<<1 | spread(target) }

// Interleaved returns the number of internal nodes in the relation of g under that order.
func Interleaved(ctx context.Context, g *lts.Graph) (int, error) {
	labels, codes := LabelCodes(g)
	b := NewInterleaver(stateWidth(g.Declared()), obdd.Width(len(labels)), int64(g.Edges()))
	var steps []lts.Step
	for s := range lts.State(g.States()) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		steps = appendSteps(steps[:0], g, s, codes)
		b.Add(g.Number(s), steps)
	}
	return b.Table.Count(b.Done()), nil
}

// appendSteps appends the edges of s, as label codes and numbers.
func appendSteps(steps []lts.Step, g *lts.Graph, s lts.State, codes []uint32) []lts.Step {
	for e := g.Start[s]; e < g.Start[s+1]; e++ {
		steps = append(steps, lts.MakeStep(codes[g.Label.At(e)], g.Number(g.Target[e])))
	}
	return steps
}

// spread moves bit i of n to bit 2i. Each line halves the groups of bits, and moves every upper half away.
func spread(n uint32) uint64 {
	x := uint64(n)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	x = (x | x<<2) & 0x3333333333333333
	return (x | x<<1) & 0x5555555555555555
}
