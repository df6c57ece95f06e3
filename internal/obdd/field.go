package obdd

import (
	"iter"
	"math/bits"
)

// A Field is a run of at most 64 variables that spell a number, the highest bit on top.
type Field struct {
	Base  Var // holds bit 0
	Width int
}

// Width returns the number of bits that tell n things apart: ⌈log2 n⌉, and 0 for one thing or none.
func Width(n int) int { return bits.Len(uint(max(n, 1) - 1)) }

// Top returns the first variable above the field.
func (x Field) Top() Var { return x.Base + Var(x.Width) }

// Above returns the field of the given width that lies directly on x.
func (x Field) Above(width int) Field { return Field{x.Top(), width} }

// Holds reports whether v is in the field.
func (x Field) Holds(v Var) bool { return x.Base <= v && v < x.Top() }

// A Case says what a function is where a field has one value.
type Case struct {
	Value uint64
	Then  Ref // lies below the field
}

// Switch returns the function that has the given cases, and is false for other values of x.
// They must be in strictly ascending order. It makes at most len(cases) × x.Width nodes, each
// of them part of the result, and needs no truth table.
func (t *Table) Switch(x Field, cases []Case) Ref {
	var lows [64]Ref // by bit: the finished low half of the node that the current case is under
	f := False
	for i, c := range cases {
		fork := x.Width // the bit at which the next case parts from this one
		if i+1 < len(cases) {
			fork = bits.Len64(c.Value^cases[i+1].Value) - 1
		}
		f = c.Then
		for bit := range fork {
			if c.Value>>bit&1 == 0 {
				f = t.Node(x.Base+Var(bit), f, False)
			} else {
				f, lows[bit] = t.Node(x.Base+Var(bit), lows[bit], f), False
			}
		}
		lows[fork%64] = f
	}
	return f
}

// Set returns the characteristic function of the given values of x, which must be in strictly ascending order.
func (t *Table) Set(x Field, values ...uint64) Ref {
	cases := make([]Case, len(values))
	for i, v := range values {
		cases[i] = Case{v, True}
	}
	return t.Switch(x, cases)
}

// Below returns the function x < bound.
func (t *Table) Below(x Field, bound uint64) Ref {
	if bound>>x.Width != 0 {
		return True
	}
	f := False
	for bit := range x.Width {
		if bound>>bit&1 == 0 {
			f = t.Node(x.Base+Var(bit), f, False)
		} else {
			f = t.Node(x.Base+Var(bit), True, f)
		}
	}
	return f
}

// At returns f where x has the given value. No variable of f may lie above x.
func (t *Table) At(f Ref, x Field, value uint64) Ref {
	for n := &t.nodes[f]; n.v >= x.Base; n = &t.nodes[f] {
		if f = n.low; value>>uint(n.v-x.Base)&1 != 0 {
			f = n.high
		}
	}
	return f
}

// Cases undoes Switch: it yields, in ascending order, each value of x for which f is not
// false, and what f is there. No variable of f may lie above x. The table may grow meanwhile.
func (t *Table) Cases(f Ref, x Field) iter.Seq2[uint64, Ref] {
	return func(yield func(uint64, Ref) bool) {
		if f != False {
			t.cases(f, x, 0, yield)
		}
	}
}

func (t *Table) cases(f Ref, x Field, prefix uint64, yield func(uint64, Ref) bool) bool {
	for x.Width > 0 {
		x.Width--
		low, high := t.cofactors(f, x.Top())
		if high == False {
			f, prefix = low, prefix<<1
			continue
		}
		if low != False && !t.cases(low, x, prefix<<1, yield) {
			return false
		}
		f, prefix = high, prefix<<1|1
	}
	return yield(prefix, f)
}
