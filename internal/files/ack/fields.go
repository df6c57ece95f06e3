package ack

import (
	"encoding/binary"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// fields is the bytes of the index, or of a section of texts, as they are written.
type fields []byte

func (f *fields) number(n int) { *f = binary.AppendUvarint(*f, uint64(n)) }

func (f *fields) numbers(list []uint32) {
	for _, n := range list {
		f.number(int(n))
	}
}

// ascending gives a count, and each number by how many it skips.
func (f *fields) ascending(list []uint32) {
	f.number(len(list))
	next := uint32(0)
	for _, n := range list {
		f.number(int(n - next))
		next = n + 1
	}
}

// texts gives each text by what it shares with the one before, and the rest.
func (f *fields) texts(list []string) {
	f.number(len(list))
	before := ""
	for _, text := range list {
		shared := 0
		for shared < min(len(before), len(text), mostShared) && before[shared] == text[shared] {
			shared++
		}
		f.number(shared)
		f.number(len(text) - shared)
		*f = append(*f, text[shared:]...)
		before = text
	}
}

// mostShared keeps the memory of a list of texts in proportion to its bytes.
const mostShared = 127

func (f *fields) params(params []lts.Param) {
	f.texts((&lts.Values{Params: params}).Names())
	for _, param := range params {
		f.texts([]string{param.Sort})
		f.texts(param.Domain)
	}
}

func (f *fields) values(v *lts.Values) {
	f.params(v.Params)
	f.number(len(v.Vectors))
	for _, vector := range v.Vectors {
		f.numbers(vector)
	}
	f.numbers(v.Of)
}

// A cursor reads fields. After a fault it returns zeros.
type cursor struct{ input }

// number reads a number from 0 to most.
func (c *cursor) number(most int) int {
	if len(c.data) > 0 && int(c.data[0]) <= min(most, 0x7f) && !c.failed { // nearly every number is one byte
		n := c.data[0]
		c.data = c.data[1:]
		return int(n)
	}
	n, length := binary.Uvarint(c.data)
	if !c.check(length > 0 && most >= 0 && n <= uint64(most)) {
		return 0
	}
	c.data = c.data[length:]
	return int(n)
}

// count reads the length of a list. Each element takes a byte or more, so no claim can outgrow the data.
func (c *cursor) count() int { return c.number(len(c.data) - 1) }

// ascending reads distinct numbers below bound.
func (c *cursor) ascending(bound int) (list []uint32) {
	next := 0
	for range c.count() {
		next += c.number(bound-1-next) + 1
		list = append(list, uint32(next-1))
	}
	return list
}

func (c *cursor) bytes(n int) []byte {
	if !c.check(n <= len(c.data)) {
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

// texts reads a list of distinct texts.
func (c *cursor) texts() []string {
	var list lts.Interner
	var text []byte
	for i, n := 0, c.count(); i < n && !c.failed; i++ {
		shared := c.number(min(len(text), mostShared))
		text = append(text[:shared], c.bytes(c.count())...)
		c.check(int(list.InternBytes(text)) == i)
	}
	return list.Texts
}

func (c *cursor) params() (params []lts.Param) {
	for _, name := range c.texts() {
		if sort := c.texts(); c.check(len(sort) == 1) {
			params = append(params, lts.Param{Name: name, Sort: sort[0], Domain: c.texts()})
		}
	}
	c.check(len(params) > 0)
	return params
}

func (c *cursor) values(states int) *lts.Values {
	v := &lts.Values{Params: c.params()}
	var distinct lts.Interner
	for i, n := 0, c.count(); i < n && !c.failed; i++ {
		vector := make([]uint32, len(v.Params))
		for p, param := range v.Params {
			vector[p] = uint32(c.number(len(param.Domain) - 1))
		}
		var key fields
		key.numbers(vector)
		c.check(int(distinct.InternBytes(key)) == i)
		v.Vectors = append(v.Vectors, vector)
	}
	for len(v.Of) < states && !c.failed {
		v.Of = append(v.Of, uint32(c.number(len(v.Vectors)-1)))
	}
	return v
}
