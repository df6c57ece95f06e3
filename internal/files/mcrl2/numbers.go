package mcrl2

import (
	"encoding/binary"
	"math/big"
	"slices"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/limit"
)

// This file has numbers as terms. The outermost constructor of one adds its lowest digit, which is a machine word or a bit.
const (
	topWord    = "@most_significant_digit"    // (word), of Pos
	topWordNat = "@most_significant_digitNat" // (word)
	nextWord   = "@concat_digit"              // (higher, word), of either
	topBit     = "@c1"
	nextBit    = "@cDub" // (Boolean, higher)
)

// numeral prints t and reports true, if it is a natural number of more than one digit.
func (p *printer) numeral(t term) bool {
	var digits []byte // the lowest first
	bits := 0
	addWord := func(word term) bool {
		n, ok := p.integer(word)
		digits, bits = binary.LittleEndian.AppendUint64(digits, n), 8*len(digits)+64
		return ok
	}
	addBit := func(name string) bool {
		if bits%8 == 0 {
			digits = append(digits, 0)
		}
		if name == "true" {
			digits[bits/8] |= 1 << (bits % 8)
		}
		bits++
		return name == "true" || name == "false"
	}
	// A byte makes more than two decimal digits.
	for len(digits) <= limit.LabelBytes/2 {
		switch name, args := p.call(t); {
		case name == nextWord && len(args) == 2 && addWord(args[1]):
			t = args[0]
		case name == nextBit && len(args) == 2 && addBit(p.constant(args[0])):
			t = args[1]
		case (name == topWord || name == topWordNat) && len(args) == 1 && addWord(args[0]), name == topBit && addBit("true"):
			slices.Reverse(digits)
			p.put(new(big.Int).SetBytes(digits).String())
			return true
		default:
			return false
		}
	}
	p.fault = tooLong
	return true
}

func (p *printer) isOne(t term) bool {
	name, args := p.call(t)
	if name == topWord && len(args) == 1 {
		n, _ := p.integer(args[0])
		return n == 1 || p.constant(args[0]) == "@one_word"
	}
	return name == topBit
}

func (p *printer) word(n uint64) { p.put(strconv.FormatUint(n, 10)) }

func (w *writer) sort(name string) index { return w.term(sortSymbol, w.term(name)) }

// function returns the symbol of a function to a sort from some others, or of a constant.
func (w *writer) function(name, to string, from ...string) index {
	sort := w.sort(to)
	if len(from) > 0 {
		var domain []index
		for _, name := range from {
			domain = append(domain, w.sort(name))
		}
		sort = w.term(arrowSymbol, w.list(domain...), sort)
	}
	return w.term(functionSymbol, w.term(name), sort)
}

// fraction returns the function and the arguments that make a positive Real.
func (w *writer) fraction(x *big.Rat) []index {
	var numerator index
	if w.inWords {
		numerator = w.inBaseWord(x.Num(), topWordNat, "Nat")
	} else {
		numerator = w.term(applicationSymbol, w.function("@cNat", "Nat", "Pos"), w.positive(x.Num()))
	}
	numerator = w.term(applicationSymbol, w.function("@cInt", "Int", "Nat"), numerator)
	return []index{w.function("@cReal", "Real", "Int", "Pos"), numerator, w.positive(x.Denom())}
}

func (w *writer) positive(n *big.Int) index {
	if w.inWords {
		return w.inBaseWord(n, topWord, "Pos")
	}
	t := w.function(topBit, "Pos")
	for i := n.BitLen() - 2; i >= 0; i-- {
		bit := w.function(strconv.FormatBool(n.Bit(i) == 1), "Bool")
		t = w.term(applicationSymbol, w.function(nextBit, "Pos", "Bool", "Pos"), bit, t)
	}
	return t
}

func (w *writer) inBaseWord(n *big.Int, top, sort string) index {
	digits := n.FillBytes(make([]byte, (n.BitLen()+63)/64*wordBytes))
	t := w.term(applicationSymbol, w.function(top, sort, wordSort), w.integer(binary.BigEndian.Uint64(digits)))
	for word := range slices.Chunk(digits[wordBytes:], wordBytes) {
		t = w.term(applicationSymbol, w.function(nextWord, sort, sort, wordSort), t, w.integer(binary.BigEndian.Uint64(word)))
	}
	return t
}
