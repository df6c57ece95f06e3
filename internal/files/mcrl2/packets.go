package mcrl2

import (
	"math"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// The kinds of packet, and what follows the two bits of each.
const (
	symbolPacket = iota // the length of a name, its bytes, and an arity
	termPacket          // the index of a symbol, and that of a term for each argument
	itemPacket          // the same
	numberPacket        // a number

	kindBits = 2
)

const (
	// mostArguments is more than a label within limit.LabelBytes can show.
	mostArguments = limit.LabelBytes
	// mostSymbols is far past any specification, which has a symbol for each name. Their table then takes 512 MiB.
	mostSymbols = 1 << 24
	// mostCells bounds both the terms and the cells of a store, so that an int can index them on every platform.
	mostCells = math.MaxInt32
)

// An index is the file's number for a term.
type index uint32

// indexBits returns the width of an index into a table of some size.
func indexBits(size int) uint { return uint(bits.Len(uint(size))) }

// An item is a number or, outside the table, a term.
type item struct {
	role      role
	number    uint64
	symbol    uint32
	arguments []index // which last until the next item is read
}

// A decoder turns packets into items. After an error it yields the end mark.
type decoder struct {
	bitReader
	*store
	item      item   // the latest
	table     []term // by index
	keepNodes bool   // or else vectors, which are most of the terms in a large file, become none
}

// next reads up to the next item, and returns its role.
func (d *decoder) next() role {
	for d.err == nil {
		switch kind := d.take(kindBits); kind {
		case symbolPacket:
			d.readSymbol()
		case numberPacket:
			d.item.role, d.item.number = numberRole, d.number()
			return numberRole
		default:
			d.readTerm()
			if d.err == nil && (d.item.role == endRole || kind == itemPacket && d.item.role != integerRole) {
				return d.item.role
			}
			d.enter()
		}
	}
	return endRole
}

func (d *decoder) readSymbol() {
	length := d.number()
	if length > limit.LabelBytes {
		d.fail(fail.Limit, "a name has %d bytes; the limit is %d", length, limit.LabelBytes)
		return
	}
	name := make([]byte, length)
	for i := range name {
		name[i] = byte(d.take(8))
	}
	switch arity := d.number(); {
	case arity > mostArguments:
		d.fail(fail.Limit, "a symbol has %d arguments; the limit is %d", arity, mostArguments)
	case len(d.symbols) == mostSymbols:
		d.fail(fail.Limit, "there are more symbols than the limit of %d", mostSymbols)
	default:
		f := symbol{name: string(name), arity: int(arity)}
		f.role = roles[f]
		d.symbols = append(d.symbols, f)
	}
}

// readTerm leaves one in the item.
func (d *decoder) readTerm() {
	d.item.symbol = d.indexInto(len(d.symbols), "symbol")
	f := &d.symbols[d.item.symbol]
	d.item.role, d.item.arguments = f.role, d.item.arguments[:0]
	if f.role == integerRole {
		d.item.number = d.number()
	}
	for range f.arity {
		d.item.arguments = append(d.item.arguments, index(d.indexInto(len(d.table), "term")))
	}
}

func (d *decoder) indexInto(size int, what string) uint32 {
	i := d.take(indexBits(size))
	if i >= uint64(size) {
		d.fail(fail.Corrupt, "%s %d is used, and only %d are defined", what, i, size)
		return 0
	}
	return uint32(i)
}

// enter adds the item to the table.
func (d *decoder) enter() {
	t := none
	if d.item.role != nodeRole || d.keepNodes {
		t = d.keep()
	}
	if len(d.table) == mostCells {
		d.fail(fail.Limit, "there are more terms than the limit of %d", mostCells)
		return
	}
	d.table = append(mem.Regrow(d.table, 1), t)
}

// keep adds the item to the store.
func (d *decoder) keep() term {
	t, most := len(d.cells), 3+len(d.item.arguments)
	if t > mostCells-most {
		d.fail(fail.Limit, "the terms have more symbols and arguments than the limit of %d", mostCells)
	}
	if d.err != nil {
		return none
	}
	d.cells = append(mem.Regrow(d.cells, most), term(d.item.symbol))
	if d.item.role == integerRole {
		d.cells = append(d.cells, term(d.item.number>>32), term(d.item.number))
	}
	for _, i := range d.item.arguments {
		d.cells = append(d.cells, d.table[i])
	}
	return term(t)
}

// nextNumber reads an item that must be one.
func (d *decoder) nextNumber(what string) uint64 {
	if d.next() != numberRole {
		d.fail(fail.Corrupt, "expected %s", what)
		return 0
	}
	return d.item.number
}

// nextTerm reads an item that must be one, and keeps it.
func (d *decoder) nextTerm(what string) term {
	if role := d.next(); role == numberRole || role == endRole {
		d.fail(fail.Corrupt, "expected %s", what)
	}
	return d.keep()
}
