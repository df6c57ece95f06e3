package ack

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file has version 3, which holds a system as the symbolic engine does, so that it may be of any size.

// The kinds of section. A later release adds kinds, and leaves these as they are.
const (
	nodeKind = iota + 1
	stateKind
	edgeKind
	valueKind
)

// The flags of the states.
const (
	spelledBareI = 1 << iota
	allReachable
	regular
	hasDigits
)

// WriteSystem writes a system with nothing listed. States that have codes keep them, and any others go by their positions.
func WriteSystem(ctx context.Context, w io.Writer, s *symbolic.System) error {
	for _, text := range s.Alphabet {
		if err := lts.CheckLength("label", text); err != nil {
			return err
		}
	}
	var nodes, states, edges, values fields
	number := nodes.table(s)
	states.states(s, number)
	edges.pieces(s, number)
	sections := []fields{nodeKind: nodes, stateKind: states, edgeKind: edges}
	if len(s.Params) > 0 {
		values.where(s, number)
		sections = append(sections, values)
	}

	var index fields
	var body [][]byte
	index.number(len(sections) - nodeKind)
	for kind := nodeKind; kind < len(sections); kind++ {
		if len(sections[kind]) >= mostInflated {
			return fail.Limit("a section of an .ack file holds under %d bytes", mostInflated)
		}
		packed := deflate(sections[kind])
		index.numbers([]uint32{uint32(kind), uint32(len(packed))})
		index, body = binary.LittleEndian.AppendUint32(index, checksum(packed)), append(body, packed)
	}
	if err := cmp.Or(ctx.Err(), s.Err()); err != nil {
		return err
	}
	_, err := w.Write(slices.Concat(header(systemVersion, index), index, slices.Concat(body...)))
	return err
}

// A numbering gives each node its number in a file, which is its Ref for False and True.
type numbering []uint32

// table gives the nodes of each variable, from the bottom. Their order within a variable is that in which a walk from
// the roots meets them, since their Refs depend on timing.
func (f *fields) table(s *symbolic.System) numbering {
	levels := make([][]obdd.Ref, 2*s.Bits)
	number := make(numbering, s.Places())
	var visit func(obdd.Ref)
	visit = func(n obdd.Ref) {
		if n <= obdd.True || number[n] != 0 {
			return
		}
		number[n] = none
		low, high := s.Children(n)
		visit(low)
		visit(high)
		level := s.Var(n) - symbolic.Y(0)
		levels[level] = append(levels[level], n)
	}
	for _, root := range rootsOf(s) {
		visit(root)
	}

	f.number(s.Bits)
	number[obdd.True] = uint32(obdd.True)
	first := uint32(2)
	for _, nodes := range levels {
		f.number(len(nodes))
		for i, n := range nodes {
			low, high := s.Children(n)
			f.numbers([]uint32{reference(first, number[low]), reference(first, number[high])})
			number[n] = first + uint32(i)
		}
		first += uint32(len(nodes))
	}
	return number
}

func rootsOf(s *symbolic.System) []obdd.Ref {
	roots := []obdd.Ref{s.States, s.Initial}
	for a := range s.Alphabet {
		pieces := s.PiecesOf(lts.Label(a))
		for _, height := range slices.Sorted(maps.Keys(pieces)) {
			roots = append(roots, pieces[height])
		}
	}
	return append(roots, slices.Concat(s.Where...)...)
}

func (f *fields) states(s *symbolic.System, number numbering) {
	digits := s.Naming.Digits
	f.number(int(spelledBareI*is(s.BareI) | allReachable*is(s.AllReachable) | regular*is(s.Regular) | hasDigits*is(digits != nil)))
	f.numbers([]uint32{number[s.States], number[s.Initial]})
	for _, bit := range digits {
		f.number(bit)
	}
}

func (f *fields) pieces(s *symbolic.System, number numbering) {
	f.texts(s.Alphabet)
	for a := range s.Alphabet {
		pieces := s.PiecesOf(lts.Label(a))
		f.number(len(pieces))
		for _, height := range slices.Sorted(maps.Keys(pieces)) {
			f.numbers([]uint32{uint32(height), number[pieces[height]]})
		}
	}
}

func (f *fields) where(s *symbolic.System, number numbering) {
	f.params(s.Params)
	for _, set := range slices.Concat(s.Where...) {
		f.number(int(number[set]))
	}
}

// A systemReader builds the system of a file of version 3.
type systemReader struct {
	ctx   context.Context
	s     *symbolic.System
	nodes []obdd.Ref // by number
	isSet []bool     // by number: it has no variable of a target
}

func (f *file) readSystem(ctx context.Context) (s *symbolic.System, err error) {
	r := &systemReader{ctx: ctx}
	defer func() {
		if err != nil && r.s != nil {
			r.s.Release()
		}
	}()
	parts := []struct {
		what  string
		parse func(*cursor)
	}{{"nodes", r.table}, {"states", r.states}, {"edges", r.pieces}, {"state values", r.where}}
	for number := range f.sections {
		err := f.readDeflated(number, parts[number].what, parts[number].parse)
		if r.s != nil {
			err = cmp.Or(r.s.Err(), err)
		}
		if err != nil {
			return nil, err
		}
	}
	r.s.Keep(0)
	if !r.s.Sound() {
		return nil, cmp.Or(r.s.Err(), corrupt("an edge or an initial state is not among its states, or a state has not one value"))
	}
	return r.s, r.s.Err()
}

// parseKinds is parseIndex for version 3.
func (f *file) parseKinds(c *cursor, end int64) error {
	for i := range c.count() {
		kind := c.number(math.MaxInt32)
		if kind > valueKind {
			return fail.Unsupported("the .ack file has a section of kind %d: it takes a newer ackbisim", kind)
		}
		s := c.section(end, true)
		c.check(kind == nodeKind+i && s.length > 0)
		f.sections, end = append(f.sections, s), end+int64(s.length)
	}
	c.check(len(f.sections) >= edgeKind)
	return f.checkLength(c, end)
}

func (r *systemReader) table(c *cursor) {
	r.s, _ = symbolic.New(r.ctx, c.number(symbolic.MaxBits)) // which fails only past that
	r.nodes, r.isSet = []obdd.Ref{obdd.False, obdd.True}, []bool{true, true}
	for level := range 2 * r.s.Bits {
		first := len(r.nodes)
		count := c.number(len(c.data) / 2)
		for i := 0; i < count && !c.failed; i++ {
			low := reference(uint32(first), uint32(c.number(first-1)))
			high := reference(uint32(first), uint32(c.number(first-1)))
			c.check(r.nodes[low] != r.nodes[high])
			r.nodes = append(r.nodes, r.s.Hold(r.s.Node(symbolic.Y(0)+obdd.Var(level), r.nodes[low], r.nodes[high])))
			r.isSet = append(r.isSet, level%2 == 1 && r.isSet[low] && r.isSet[high])
		}
	}
}

// set reads a set of states, and pins it.
func (r *systemReader) set(c *cursor) symbolic.Set {
	number := c.number(len(r.nodes) - 1)
	c.check(r.isSet[number])
	return r.s.Pin(r.nodes[number])
}

func (r *systemReader) states(c *cursor) {
	s, flags := r.s, c.number(2*hasDigits-1)
	s.BareI, s.AllReachable, s.Regular = flags&spelledBareI != 0, flags&allReachable != 0, flags&regular != 0
	s.States = r.set(c)
	s.Initial = r.set(c)
	if flags&hasDigits == 0 {
		s.Naming.Numbered = s.States
		return
	}
	s.Naming.Digits = make([]int, s.Bits)
	used := make([]bool, s.Bits)
	for k := range s.Bits {
		bit := c.number(s.Bits - 1)
		c.check(!used[bit])
		s.Naming.Digits[k], used[bit] = bit, true
	}
}

func (r *systemReader) pieces(c *cursor) {
	labels := c.texts()
	c.check(len(labels) > 0 && labels[0] == lts.TauName)
	for _, text := range labels {
		c.check(len(text) <= limit.LabelBytes)
		pieces, below := map[int]obdd.Ref{}, -1
		for range c.count() {
			height, edges := c.number(r.s.Bits), r.nodes[c.number(len(r.nodes)-1)]
			c.check(height > below && r.s.Var(edges) < symbolic.Y(height))
			pieces[height], below = edges, height
		}
		r.s.AddLabel(text, pieces)
	}
}

func (r *systemReader) where(c *cursor) {
	r.s.Params = c.params()
	for _, param := range r.s.Params {
		sets := make([]symbolic.Set, len(param.Domain))
		for value := range sets {
			sets[value] = r.set(c)
		}
		r.s.Where = append(r.s.Where, sets)
	}
}
