package eval

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"
)

// A Value is exact if it has a text. Otherwise it is vague, and stands for many values at once:
// a range of numbers, those of a sort that are on no label, or any at all. An operator gives an
// exact result only if it is the same for all of them.
type Value struct {
	Text      string // without optional blanks, and with its sets in the order of Canonical
	IsNumber  bool
	Low, High *big.Int        // of a number, and nil where it has no bound
	Outside   map[string]bool // texts that it does not have
	Doubts    Doubts          // of a vague value: the variables that make it so
	Why       string          // the reason that it is not exact though its operands were, or ""

	call func([]Value) Value // of a function, or of a set that is known only by its condition
}

// Doubts is a set of causes, which the caller numbers. A vague result has those of its operands.
type Doubts uint64

// A Kind is as much of a sort as can be told without declarations.
type Kind uint8

// The kinds.
const (
	AnyKind Kind = iota
	TruthKind
	NumberKind
	TermKind // what a constructor makes
)

// KindOf returns the kind of a sort that is no alias.
func KindOf(sort string) Kind {
	switch sort {
	case "Bool":
		return TruthKind
	case "Pos", "Nat", "Int":
		return NumberKind
	}
	return AnyKind
}

func unknown(format string, args ...any) Value { return Value{Why: fmt.Sprintf(format, args...)} }

// after gives a vague result the causes of its operands.
func (v Value) after(operands ...Value) Value {
	if !v.IsExact() {
		for _, x := range operands {
			v.Doubts, v.Why = v.Doubts|x.Doubts, cmp.Or(x.Why, v.Why)
		}
	}
	return v
}

func and(a, b Value) Value { return Not(Or(Not(a), Not(b))) }

// maxValueBytes bounds a computed value, since constants that are defined by one another can double at each step.
const maxValueBytes = 1 << 16

func (v Value) IsExact() bool { return v.Text != "" }

func (v Value) Is(t bool) bool { return v.Text == Truth(t).Text }

func (v Value) Kind() Kind {
	switch {
	case v.IsNumber:
		return NumberKind
	case v.Is(true) || v.Is(false):
		return TruthKind
	case v.IsExact():
		return TermKind
	}
	return AnyKind
}

// IsNumeral reports whether text is a whole number as mCRL2 writes it. Each has one spelling, so texts can be compared.
func IsNumeral(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return text == "0" || digits != "" && digits[0] != '0' && strings.Trim(digits, "0123456789") == ""
}

func ValueOf(text string) Value {
	if !IsNumeral(text) || len(text) > maxValueBytes {
		return Value{Text: text}
	}
	n, _ := new(big.Int).SetString(text, 10)
	return Value{Text: text, IsNumber: true, Low: n, High: n}
}

func Truth(t bool) Value {
	if t {
		return Value{Text: "true"}
	}
	return Value{Text: "false"}
}

// Between returns the numbers from low to high.
func Between(low, high *big.Int) Value {
	v := Value{IsNumber: true, Low: low, High: high}
	if low != nil && high != nil && low.Cmp(high) == 0 {
		v.Text = low.String()
	}
	return v
}

func Number(n *big.Int) Value { return Between(n, n) }

var Zero, One = Number(big.NewInt(0)), Number(big.NewInt(1))

// ByLength orders texts, and so natural numbers by size.
func ByLength(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

func Not(a Value) Value {
	if !a.IsExact() {
		return Value{}.after(a)
	}
	return Truth(a.Is(false))
}

func Or(a, b Value) Value {
	switch {
	case a.Is(true) || b.Is(false):
		return a
	case b.Is(true) || a.Is(false):
		return b
	}
	return Value{}.after(a, b)
}

func choose(condition, then, otherwise Value) Value {
	switch {
	case condition.Is(true):
		return then
	case condition.Is(false):
		return otherwise
	}
	return Value{}
}

func Equal(a, b Value) Value {
	switch {
	case a.IsExact() && b.IsExact() && a.Text != b.Text && (HasCondition(a.Text) || HasCondition(b.Text)):
		return unknown("a set that is given by a condition cannot be compared")
	case a.IsExact() && b.IsExact():
		return Truth(a.Text == b.Text)
	case less(a, b).Is(true) || less(b, a).Is(true):
		return Truth(false)
	case a.Outside[b.Text] || b.Outside[a.Text]:
		return Truth(false)
	}
	return Value{}.after(a, b)
}

func less(a, b Value) Value {
	switch {
	case a.High != nil && b.Low != nil && a.High.Cmp(b.Low) < 0:
		return Truth(true)
	case a.Low != nil && b.High != nil && a.Low.Cmp(b.High) >= 0:
		return Truth(false)
	}
	return Value{}
}

// An arithmetic is a method of big.Int, such as Add.
type arithmetic func(result, a, b *big.Int) *big.Int

// on works on bounds. If one is missing, so is the result's.
func (f arithmetic) on(a, b *big.Int) *big.Int {
	if a == nil || b == nil {
		return nil
	}
	return f(new(big.Int), a, b)
}

func Plus(a, b Value) Value {
	add := arithmetic((*big.Int).Add)
	return Between(add.on(a.Low, b.Low), add.on(a.High, b.High))
}

func Minus(a, b Value) Value {
	subtract := arithmetic((*big.Int).Sub)
	return Between(subtract.on(a.Low, b.High), subtract.on(a.High, b.Low))
}

func times(a, b Value) Value {
	multiply := arithmetic((*big.Int).Mul)
	growing := less(a, Zero).Is(false) && less(b, Zero).Is(false) // then the bounds multiply
	if growing || a.IsExact() && b.IsExact() {
		return Between(multiply.on(a.Low, b.Low), multiply.on(a.High, b.High))
	}
	return Value{}
}

// divide is div or mod, which mCRL2 defines for a positive divisor alone. Both round down, as big.Int does.
func divide(f arithmetic, a, b Value) Value {
	if !a.IsExact() || !b.IsExact() || b.Low.Sign() <= 0 {
		return Value{}
	}
	return Number(f.on(a.Low, b.Low))
}

// power is exp, which mCRL2 defines for a natural exponent. A result that is too long to be a value is left vague.
func power(base, exponent Value) Value {
	const mostBits = 3 * maxValueBytes // a digit holds a little over three
	if !base.IsExact() || !exponent.IsExact() || exponent.Low.Sign() < 0 || exponent.Low.BitLen() > 31 ||
		exponent.Low.Int64()*int64(base.Low.BitLen()) > mostBits {
		return Value{}
	}
	return Number(new(big.Int).Exp(base.Low, exponent.Low, nil))
}

// root is sqrt, which rounds down.
func root(a Value) Value {
	if !less(a, Zero).Is(false) {
		return Value{}
	}
	if a.High == nil {
		return Between(new(big.Int).Sqrt(a.Low), nil)
	}
	return Between(new(big.Int).Sqrt(a.Low), new(big.Int).Sqrt(a.High))
}
