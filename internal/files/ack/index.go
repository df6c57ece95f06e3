package ack

import (
	"encoding/binary"
	"math"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// The flags of the index. Version 1 has the first two.
const (
	bareI = 1 << iota
	permuted
	hasDiagram
	quickEdges
	predictedLabels
	deflatedIndex
)

// mostPageStates bounds a page, so that an index cannot claim more than its edge sections bear out.
const mostPageStates = 1 << 16

// index returns the index of a file with the given pages and sections.
func index(f *layers.Form, flags int, pages *layers.Pages, t *tally, sections [][]byte) []byte {
	var sizes layers.Blocks // pages have the same coding
	for page := range pages.Count() {
		first, end := pages.Span(page)
		sizes.Append(end-first, 1)
	}
	var body fields
	body.stretches(&f.Blocks)
	body.stretches(&sizes)
	body.ascending(f.Initial)
	if t != nil {
		body.tally(*t)
	}
	for _, section := range sections {
		body.number(len(section))
		if len(section) > 0 {
			body = binary.LittleEndian.AppendUint32(body, checksum(section))
		}
	}
	const short = 64 // bytes, which are mostly checksums, and not worth the half millisecond that a deflater takes to start
	if len(body) > short {
		if deflated := deflate(body); len(deflated) < len(body) { // as where blocks have many sizes
			body, flags = deflated, flags|deflatedIndex
		}
	}
	return append([]byte{byte(flags)}, body...)
}

func (f *fields) stretches(blocks *layers.Blocks) {
	var pairs []uint32
	for size, count := range blocks.Stretches() {
		pairs = append(pairs, size, count)
	}
	f.number(len(pairs) / 2)
	f.numbers(pairs)
}

// stretches reads runs of states, each of at most so many.
func (c *cursor) stretches(most int) (blocks layers.Blocks) {
	for range c.count() {
		room := limit.States - blocks.States()
		if size := c.number(min(room, most)); c.check(size > 0) {
			count := c.number(room / size)
			c.check(count > 0)
			blocks.Append(uint32(size), uint32(count))
		}
	}
	return blocks
}

func (f *file) parseIndex(index []byte) (err error) {
	c, start := &cursor{input{data: index}}, headerBytes+int64(len(index))
	if f.version == systemVersion {
		return f.parseKinds(c, start)
	}
	if f.version == 1 {
		f.flags = c.number(bareI | permuted)
		return f.parseBody(c, f.parseShape1(c), start)
	}
	f.flags = c.number(2*deflatedIndex - 1)
	c.check(f.flags&hasDiagram == 0 || f.flags&quickEdges == 0)
	c.check(f.version != shapeVersion || f.flags&(hasDiagram|quickEdges) == 0)
	if f.flags&deflatedIndex == 0 || c.failed {
		return f.parseBody(c, f.parseShape(c), start)
	}
	inflate(c.data, func(c *cursor) { err = f.parseBody(c, f.parseShape(c), start) })
	return err
}

// parseBody is given where each page starts and the last ends, and the byte at which the sections start.
func (f *file) parseBody(c *cursor, firsts []layers.Place, start int64) error {
	fm := f.form
	fm.BareI, fm.Permuted = f.flags&bareI != 0, f.flags&permuted != 0
	if !c.check(len(firsts) > 0 && int(firsts[len(firsts)-1]) == fm.States()) {
		return corrupt("its index is malformed")
	}
	fm.Pages = layers.NewPages(firsts)
	f.plan = newPlan(fm.States(), fm.Pages.Count(), f.flags)
	if f.version == shapeVersion {
		f.tally = c.tally()
		f.plan.edges = f.tally.poolSections() + f.tally.shapes
	}
	if err := f.parseSections(c, start); err != nil {
		return err
	}
	if f.version == shapeVersion { // whose blocks each take a byte of a section that is deflated a thousandfold at most
		if fm.Blocks.Count() > 1100*f.sections[sourceSection].length {
			return corrupt("its blocks have no shapes")
		}
		return nil
	}
	// Queries take memory for each state, so a page has to be long enough to hold those that it claims.
	for page := range f.plan.edges {
		length := int64(f.sections[f.plan.edgeSection(page)].length)
		if length == 0 || f.version == 1 && int64(firsts[page+1]-firsts[page]) > mostBitsPerByte*length {
			return corrupt("page %d is too short for its states", page)
		}
	}
	return nil
}

// parseShape reads the blocks and the initial states. It returns where each page starts, and the last ends.
func (f *file) parseShape(c *cursor) (firsts []layers.Place) {
	f.form.Blocks = c.stretches(limit.States)
	pages := c.stretches(mostPageStates)
	f.form.Initial = c.ascending(f.form.States())
	if !c.check(pages.Count() <= max(len(c.data), mostDiagramPages)) {
		return nil
	}
	for page := range uint32(pages.Count() + 1) {
		firsts = append(firsts, pages.First(page))
	}
	return firsts
}

// mostDiagramPages bounds the pages that take no room in the index. Pages of the usual size are fewer, in the largest graph.
const mostDiagramPages = 1 << 20

// parseShape1 is parseShape for version 1.
func (f *file) parseShape1(c *cursor) (firsts []layers.Place) {
	fm := f.form
	fm.Blocks = c.stretches(limit.States)
	if initial := c.number(fm.States()); initial > 0 {
		fm.Initial = []lts.State{lts.State(initial) - 1}
	}
	firsts, blocks := []layers.Place{0}, 0
	for range c.count() {
		if count := c.number(fm.Blocks.Count() - blocks); c.check(count > 0) {
			blocks += count
			firsts = append(firsts, fm.Blocks.First(uint32(blocks)))
		}
	}
	return firsts
}

// parseSections reads the rest of the index, and holds the length of the file to it. The first section starts at end.
func (f *file) parseSections(c *cursor, end int64) error {
	f.sections = make([]section, 0, min(f.plan.sections(), len(c.data)))
	for len(f.sections) < f.plan.sections() && !c.failed {
		s := c.section(end, f.version == 1)
		f.sections, end = append(f.sections, s), end+int64(s.length)
	}
	return f.checkLength(c, end)
}

// section reads the length of a section and, if it has bytes or always does, its checksum.
func (c *cursor) section(at int64, always bool) section {
	s := section{at: at, length: c.number(math.MaxInt32)}
	if s.length > 0 || always {
		if sum := c.bytes(4); sum != nil {
			s.checksum = binary.LittleEndian.Uint32(sum)
		}
	}
	return s
}

// checkLength is for an index that has been read, by which the last section stops at end.
func (f *file) checkLength(c *cursor, end int64) error {
	switch {
	case !c.complete():
		return corrupt("its index is malformed")
	case end > f.size:
		return fail.Corrupt("%v: it has %d of its %d bytes", truncated(), f.size, end)
	case end < f.size:
		return corrupt("it has %d bytes, and should end after %d", f.size, end)
	}
	return nil
}
