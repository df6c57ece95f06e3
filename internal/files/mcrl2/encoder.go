package mcrl2

import (
	"encoding/binary"
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// An encoder writes packets. It defines each symbol and each term once, just before its first use.
type encoder struct {
	bitWriter
	from    *store
	symbols map[symbol]uint32 // with no roles; the end mark is not among them
	terms   lts.Interner      // of symbols with their arguments or their numbers, so that it gives out indices
	copies  map[term]index
	key     []byte
}

func (e *encoder) symbol(name string, arity int) uint32 {
	f := symbol{name: name, arity: arity}
	if e.symbols[f] == 0 {
		e.put(symbolPacket, kindBits)
		e.number(uint64(len(name)))
		for _, c := range []byte(name) {
			e.put(uint64(c), 8)
		}
		e.number(uint64(arity))
		e.symbols[f] = uint32(len(e.symbols) + 1)
	}
	return e.symbols[f]
}

// packet writes a term or an item, whose arguments are among so many terms.
func (e *encoder) packet(kind uint64, f uint32, terms int, arguments ...index) {
	width := indexBits(len(e.symbols) + 1)
	e.put(kind<<width|uint64(f), kindBits+width)
	for _, i := range arguments {
		e.put(uint64(i), indexBits(terms))
	}
}

// define returns the index of a term, and reports whether it has had to write its packet.
func (e *encoder) define(name string, number uint64, arguments []index) (i index, isNew bool) {
	f, size := e.symbol(name, len(arguments)), len(e.terms.Texts)
	e.key = binary.AppendUvarint(binary.AppendUvarint(e.key[:0], uint64(f)), number)
	for _, i := range arguments {
		e.key = binary.AppendUvarint(e.key, uint64(i))
	}
	if i = index(e.terms.InternBytes(e.key)); int(i) == size {
		e.packet(termPacket, f, size, arguments...)
	}
	return i, int(i) == size
}

func (e *encoder) term(name string, arguments ...index) index {
	i, _ := e.define(name, 0, arguments)
	return i
}

func (e *encoder) integer(n uint64) index {
	i, isNew := e.define(integerSymbol, n, nil)
	if isNew {
		e.number(n)
	}
	return i
}

func (e *encoder) list(elements ...index) index {
	list := e.term(nilSymbol)
	for _, i := range slices.Backward(elements) {
		list = e.term(consSymbol, i, list)
	}
	return list
}

// copy returns the index of a term of the input. It does not recurse, since a list is as deep as it is long.
func (e *encoder) copy(t term) index {
	copied := func(t term) bool {
		_, found := e.copies[t]
		return found
	}
	if !copied(t) {
		for _, part := range e.from.within(t, copied) {
			if n, ok := e.from.integer(part); ok {
				e.copies[part] = e.integer(n)
			} else {
				e.copies[part] = e.term(e.from.name(part), e.copyAll(e.from.arguments(part))...)
			}
		}
	}
	return e.copies[t]
}

func (e *encoder) copyAll(terms []term) []index {
	indices := make([]index, len(terms))
	for i, t := range terms {
		indices[i] = e.copy(t)
	}
	return indices
}

// yield writes an item whose symbol is known.
func (e *encoder) yield(f uint32, arguments ...index) {
	e.packet(itemPacket, f, len(e.terms.Texts), arguments...)
}

func (e *encoder) item(name string, arguments ...index) {
	e.yield(e.symbol(name, len(arguments)), arguments...)
}

func (e *encoder) numberItem(n uint64) {
	e.put(numberPacket, kindBits)
	e.number(n)
}

func (e *encoder) listItem(elements []index) {
	if len(elements) == 0 {
		e.item(nilSymbol)
	} else {
		e.item(consSymbol, elements[0], e.list(elements[1:]...))
	}
}

// end writes the end mark, and all that waits.
func (e *encoder) end() error {
	e.packet(termPacket, 0, 0)
	return e.close()
}
