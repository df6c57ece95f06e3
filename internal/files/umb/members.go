package umb

import (
	"archive/tar"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/big"
	"math/bits"
	"path"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// This file reads the members of the archive as they pass, each into the narrowest array that holds it.

const (
	indexName = "index.json"

	// Magic starts a tar archive whose first member is the index, as it should be.
	Magic = indexName + "\x00"

	mostMembers = 1 << 16
	// Members before the index are held as they are, since nothing says yet what they mean.
	mostEarlyBytes = 1 << 30
)

// A member is an array that the index calls for.
type member struct {
	count int64 // of its elements, or -1 for any
	width int   // of each, in bytes
	take  func(elements []byte) error
	seen  bool
}

// unpack calls begin with the index, and then fills the members that it has asked for.
func (r *reader) unpack(in io.Reader, begin func() error) error {
	archive := tar.NewReader(in)
	early := map[string][]byte{}
	earlyBytes := int64(0)
	for count := 0; ; count++ {
		h, err := archive.Next()
		if err == io.EOF {
			break
		}
		if err := cmp.Or(explain(err), r.ctx.Err()); err != nil {
			return err
		}
		name := strings.TrimPrefix(path.Clean(h.Name), "/")
		switch sparse := h.PAXRecords["GNU.sparse.major"] + h.PAXRecords["GNU.sparse.size"]; {
		case count == mostMembers:
			return fail.Limit("the archive has more members than the limit of %d", mostMembers)
		case h.Typeflag == tar.TypeDir || h.Typeflag == tar.TypeXGlobalHeader:
		case h.Typeflag != tar.TypeReg || sparse != "":
			return fail.Corrupt("the member %s is a link or a sparse file", syntax.Quote(name))
		case name == indexName && r.index != nil:
			return fail.Corrupt("the archive has %s twice", indexName)
		case name == indexName:
			if r.index, err = readIndex(archive, h.Size); err == nil {
				err = begin()
			}
		case r.index != nil:
			err = r.fill(name, archive, h.Size)
		case h.Size > mostEarlyBytes-earlyBytes:
			return fail.Limit("the members before %s have more than the limit of %d MiB; put it first", indexName, mostEarlyBytes>>20)
		default:
			earlyBytes += h.Size
			early[name], err = io.ReadAll(archive)
		}
		if err != nil {
			return explain(err)
		}
	}
	if r.index == nil {
		return fail.Corrupt("the archive has no %s, so it is no UMB file", indexName)
	}
	for _, name := range slices.Sorted(maps.Keys(early)) {
		if err := r.fill(name, bytes.NewReader(early[name]), int64(len(early[name]))); err != nil {
			return err
		}
	}
	_, err := io.Copy(io.Discard, in) // so that a decompressor checks its sums
	return err
}

func explain(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fail.Corrupt("the archive ends early; was the file cut short?")
	case errors.Is(err, tar.ErrHeader) || errors.Is(err, tar.ErrFieldTooLong):
		return fail.Corrupt("this is no tar archive, as a UMB file is, or it is damaged")
	}
	return err
}

func (r *reader) fill(name string, in io.Reader, size int64) error {
	m := r.members[name]
	switch {
	case m == nil:
		return nil
	case m.seen:
		return fail.Corrupt("the archive has %s twice", name)
	case m.count >= 0 && size != m.count*int64(m.width):
		return fail.Corrupt("%s has %d bytes, where the index calls for %d", name, size, m.count*int64(m.width))
	}
	m.seen = true
	const piece = 1 << 16 // bytes, which stay in the cache
	buffer := make([]byte, (piece/m.width+1)*m.width)
	for ; size > 0; size -= int64(len(buffer)) {
		buffer = buffer[:min(size, int64(len(buffer)))]
		if _, err := io.ReadFull(in, buffer); err != nil {
			return err
		}
		if err := cmp.Or(m.take(buffer), r.ctx.Err()); err != nil {
			return fail.In(name, err)
		}
	}
	return nil
}

// integers asks for a member of count numbers below a bound. If it is absent, the list stays nil.
func (r *reader) integers(name string, count uint64, width int, bound uint64) *[]uint32 {
	list := new([]uint32)
	r.members[name] = &member{count: int64(count), width: width, take: func(elements []byte) error {
		const believed = 1 << 24 // of the count, until the data bears it out
		*list = mem.Regrow(*list, max(len(elements)/width, int(min(count, believed))-len(*list)))
		for element := range slices.Chunk(elements, width) {
			n := uint64(binary.LittleEndian.Uint32(element))
			if width == 8 {
				n = binary.LittleEndian.Uint64(element)
			}
			if n >= bound {
				return fail.Corrupt("the entry %d is out of range: it must be below %d", n, bound)
			}
			*list = append(*list, uint32(n))
		}
		return nil
	}}
	return list
}

// states asks for a member with a bit for each state, and marks those that are set with a label.
func (r *reader) states(name string, label int) {
	states, first := r.System.States, uint64(0)
	r.members[name] = &member{count: int64(states+63) / 64, width: 8, take: func(elements []byte) error {
		for element := range slices.Chunk(elements, 8) {
			for word := binary.LittleEndian.Uint64(element); word != 0; word &= word - 1 {
				s := first + uint64(bits.TrailingZeros64(word))
				if s >= states {
					return fail.Corrupt("the bit of state %d is set, but there are %d states", s, states)
				}
				r.Mark(lts.State(s), label)
			}
			first += 64
		}
		return nil
	}}
}

// raw asks for a member as it is.
func (r *reader) raw(name string) *[]byte {
	all := new([]byte)
	r.members[name] = &member{count: -1, width: 1, take: func(elements []byte) error {
		*all = append(*all, elements...)
		return nil
	}}
	return all
}

// A column is a member of numbers, with each distinct one held once. If it is absent, all are 0.
type column struct {
	dataType
	distinct lts.Interner    // their bytes
	of       lts.Narrow      // by entity, an index into distinct
	weights  []markov.Weight // by that index, once it is resolved
}

func (r *reader) column(name string, count uint64, t dataType) (*column, error) {
	width, err := t.bytes()
	c, filled := &column{dataType: t}, uint32(0)
	var indices []uint32
	r.members[name] = &member{count: int64(count), width: width, take: func(elements []byte) error {
		indices = indices[:0]
		for i := 0; i < len(elements); i += width {
			if element := elements[i : i+width]; i > 0 && bytes.Equal(element, elements[i-width:i]) {
				indices = append(indices, indices[len(indices)-1])
			} else {
				indices = append(indices, c.distinct.InternBytes(element))
			}
		}
		c.of.Put(filled, indices...)
		filled += uint32(len(indices))
		return nil
	}}
	return c, err
}

func (c *column) absent() bool { return len(c.distinct.Texts) == 0 }

func (c *column) double(index uint32) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64([]byte(c.distinct.Texts[index])))
}

// text returns a distinct number as a reader of text would meet it.
func (c *column) text(index uint32) []byte {
	element := []byte(c.distinct.Texts[index])
	switch c.Name {
	case "double":
		return markov.AppendDouble(nil, c.double(index))
	case "rational":
		half := len(element) / 2
		return fmt.Appendf(nil, "%v/%v", integer(element[:half], true), integer(element[half:], false))
	}
	return fmt.Appendf(nil, "%v/1", integer(element, c.Name == "int"))
}

// integer reads bytes with the lowest first, in two's complement if they are signed. It changes them.
func integer(element []byte, signed bool) *big.Int {
	slices.Reverse(element)
	n := new(big.Int).SetBytes(element)
	if signed && element[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(element))))
	}
	return n
}

func (c *column) resolve(parse func([]byte) (markov.Weight, error)) error {
	for index := range c.distinct.Texts {
		w, err := parse(c.text(uint32(index)))
		if err != nil {
			return err
		}
		c.weights = append(c.weights, w)
	}
	return nil
}

func (c *column) at(i uint32) markov.Weight {
	if c.absent() {
		return markov.Zero
	}
	return c.weights[c.of.At(i)]
}
