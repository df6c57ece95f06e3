package ack

import (
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
)

// A diagram is all the edges of a form as one interleaved OBDD. From the top, its variables are a bit of the
// source's place and one of the target's in turn, and then the label. It is only read, so it needs no table.
//
// It halves the adjacency matrix by rows and by columns in turn. So the edges that leave a page and those
// that enter it are found alike, by a descent that passes over the halves that lie outside the page.
//
// Its nodes are used as they lie in the file. Compressing them would save two thirds of their bytes, and
// double the time of a short query, which would have to unpack them all.
type diagram struct {
	levels               []level // by variable, from the bottom
	root                 uint32  // the last node, or true if there is none
	placeBits, labelBits int
	states, labels       uint32
}

// A level is the nodes of one variable. Nodes are numbered from the bottom, after false and true.
type level struct {
	first uint32 // the number of its first node
	width uint32 // of a reference, in bits
	data  []byte // two references for each node, and at least eight more bytes
}

// mostWidth lets one load fetch both references of a node, wherever in a byte they start.
const mostWidth = 28

// children returns those of a node of the level. A child that is not below it comes out as none.
func (l *level) children(f uint32) (low, high uint32) {
	at := uint64(f-l.first) * uint64(2*l.width)
	word := binary.LittleEndian.Uint64(l.data[at/8:]) >> (at % 8)
	child := func(r uint32) uint32 {
		if r >= l.first {
			return none
		}
		return reference(l.first, r)
	}
	mask := uint32(1)<<(l.width&31) - 1
	return child(uint32(word) & mask), child(uint32(word>>(l.width&31)) & mask)
}

// reference turns the number of a child into what a file holds, and back. Past false and true it counts back from
// the first node of the parent's variable, and so is mostly short.
func reference(first, n uint32) uint32 {
	if n > 1 {
		return first + 1 - n
	}
	return n
}

// end returns the number after the last node of a variable.
func (d *diagram) end(v int) uint32 {
	if v+1 < len(d.levels) {
		return d.levels[v+1].first
	}
	return d.root + 1
}

// interleave returns the section that holds the diagram of a form, which has so many edges. It gives up, and returns nil, at more than so many nodes.
func interleave(ctx context.Context, f *layers.Form, edges int64, mostNodes int) (fields, error) {
	b := classical.NewInterleaver(obdd.Width(f.States()), obdd.Width(len(f.Labels)), edges)
	b.MostNodes = mostNodes
	var rows layers.Rows
	for page := range f.Pages.Count() {
		if err := f.Store.Rows(page, &rows); err != nil {
			return nil, err
		}
		first, _ := f.Pages.Span(page)
		for i := range rows.Len() {
			if b.Add(first+i, rows.Row(i)); b.Full() {
				return nil, nil
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	root := b.Done()
	if b.Full() || root == obdd.False {
		return nil, nil
	}
	var section fields
	section.diagram(b.Table, root, b.Top())
	return section, nil
}

// diagram gives the nodes of each variable, from the bottom.
func (f *fields) diagram(t *obdd.Table, root obdd.Ref, top obdd.Var) {
	levels := make([][]obdd.Ref, top)
	for _, n := range t.Nodes(root) {
		levels[t.Var(n)] = append(levels[t.Var(n)], n)
	}
	numbers, first := map[obdd.Ref]uint32{obdd.True: 1}, uint32(2)
	for _, nodes := range levels {
		references := make([]uint32, 0, 2*len(nodes))
		for i, n := range nodes {
			low, high := t.Children(n)
			references = append(references, reference(first, numbers[low]), reference(first, numbers[high]))
			numbers[n] = first + uint32(i)
		}
		f.number(len(nodes))
		if len(nodes) > 0 {
			f.packed(references)
		}
		first += uint32(len(nodes))
	}
}

// packed gives the width of some numbers, and then their bits.
func (f *fields) packed(list []uint32) {
	width := bits.Len32(slices.Max(list))
	var stream bitStream
	for _, n := range list {
		stream.write(uint64(n), width)
	}
	stream.write(0, 7)
	f.number(width)
	*f = append(*f, stream.data...)
}

// diagram reads the diagram of a form. Its references are checked as they are followed.
func (c *cursor) diagram(f *layers.Form) *diagram {
	d := &diagram{placeBits: obdd.Width(f.States()), labelBits: obdd.Width(len(f.Labels)), states: uint32(f.States()), labels: uint32(len(f.Labels))}
	c.data = slices.Grow(c.data, 8)
	first := 2
	for range 2*d.placeBits + d.labelBits {
		l := level{first: uint32(first)}
		if count := c.number(1<<mostWidth - first); count > 0 {
			l.width = uint32(c.number(mostWidth))
			c.check(l.width > 0)
			l.data = c.data[:cap(c.data)]
			c.bytes(int((int64(count)*2*int64(l.width) + 7) / 8))
			first += count
		}
		d.levels = append(d.levels, l)
	}
	d.root = uint32(first - 1)
	beyond := descent{diagram: d, first: d.states, end: math.MaxUint32, side: 1} // no page would meet an edge from there
	c.check(c.failed || beyond.run() == nil)
	return d
}

// bearsOut reports whether a diagram of so many edges may claim so many states.
func bearsOut(edges int64, states int) bool { return int64(states) <= 2*edges+2*limit.IsolatedStates }

// count returns the number of edges, or -1 if a node is malformed. A float is exact up to 2^53, and cannot overflow.
func (d *diagram) count() float64 {
	shares := make([]float64, 2, d.root+1) // by node: the share of all values of the variables for which it is true
	shares[1] = 1
	for v := range d.levels {
		for f := d.levels[v].first; f < d.end(v); f++ {
			low, high := d.levels[v].children(f)
			if max(low, high) == none {
				return -1
			}
			shares = append(shares, (shares[low]+shares[high])/2)
		}
	}
	return math.Ldexp(shares[d.root], len(d.levels))
}
