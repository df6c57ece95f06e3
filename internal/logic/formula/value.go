package formula

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A value is exact if it has a text. Otherwise it is vague, and stands for many values at once:
// a range of numbers, those of a sort that are on no label, or any at all. An operator gives an
// exact result only if it is the same for all of them.
type value struct {
	text      string // without optional blanks
	isNumber  bool
	low, high *big.Int // of a number, and nil where it has no bound
	outside   *domain  // if not nil, it is none of this domain's values
	doubts    doubts   // of a vague value: the variables that make it so
}

// maxValueBytes bounds a computed value, since constants that are defined by one another can double at each step.
const maxValueBytes = 1 << 16

func (v value) isExact() bool { return v.text != "" }

func (v value) is(t bool) bool { return v.text == truth(t).text }

func (v value) kind() kind {
	switch {
	case v.isNumber:
		return numberKind
	case v.is(true) || v.is(false):
		return truthKind
	case v.isExact():
		return termKind
	}
	return anyKind
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// isNumeral reports whether text is a whole number as mCRL2 writes it. Each has one spelling, so texts can be compared.
func isNumeral(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return text == "0" || digits != "" && digits[0] != '0' && strings.Trim(digits, "0123456789") == ""
}

func valueOf(text string) value {
	if !isNumeral(text) || len(text) > maxValueBytes {
		return value{text: text}
	}
	n, _ := new(big.Int).SetString(text, 10)
	return value{text: text, isNumber: true, low: n, high: n}
}

func truth(t bool) value {
	if t {
		return value{text: "true"}
	}
	return value{text: "false"}
}

// between returns the numbers from low to high.
func between(low, high *big.Int) value {
	v := value{isNumber: true, low: low, high: high}
	if low != nil && high != nil && low.Cmp(high) == 0 {
		v.text = low.String()
	}
	return v
}

func number(n *big.Int) value { return between(n, n) }

var zero, one = number(big.NewInt(0)), number(big.NewInt(1))

// byLength orders texts, and so natural numbers by size.
func byLength(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// An operator is a function that mCRL2 has built in. Its operands and result are of the given kinds.
type operator struct {
	arity            int
	operands, result kind
	apply            func(x []value) value
}

var operators = map[string]operator{
	"!":  {1, truthKind, truthKind, func(x []value) value { return not(x[0]) }},
	"||": {2, truthKind, truthKind, func(x []value) value { return or(x[0], x[1]) }},
	"&&": {2, truthKind, truthKind, func(x []value) value { return not(or(not(x[0]), not(x[1]))) }},
	"=>": {2, truthKind, truthKind, func(x []value) value { return or(not(x[0]), x[1]) }},

	"==": {2, anyKind, truthKind, func(x []value) value { return equal(x[0], x[1]) }},
	"!=": {2, anyKind, truthKind, func(x []value) value { return not(equal(x[0], x[1])) }},
	"if": {3, anyKind, anyKind, func(x []value) value { return choose(x[0], x[1], x[2]) }},

	"<":  {2, numberKind, truthKind, func(x []value) value { return less(x[0], x[1]) }},
	">":  {2, numberKind, truthKind, func(x []value) value { return less(x[1], x[0]) }},
	"<=": {2, numberKind, truthKind, func(x []value) value { return not(less(x[1], x[0])) }},
	">=": {2, numberKind, truthKind, func(x []value) value { return not(less(x[0], x[1])) }},

	"+":    {2, numberKind, numberKind, func(x []value) value { return plus(x[0], x[1]) }},
	"-":    {2, numberKind, numberKind, func(x []value) value { return minus(x[0], x[1]) }},
	"*":    {2, numberKind, numberKind, func(x []value) value { return times(x[0], x[1]) }},
	"div":  {2, numberKind, numberKind, func(x []value) value { return divide((*big.Int).Div, x[0], x[1]) }},
	"mod":  {2, numberKind, numberKind, func(x []value) value { return divide((*big.Int).Mod, x[0], x[1]) }},
	"succ": {1, numberKind, numberKind, func(x []value) value { return plus(x[0], one) }},
	"pred": {1, numberKind, numberKind, func(x []value) value { return minus(x[0], one) }},
	"min":  {2, numberKind, numberKind, func(x []value) value { return choose(less(x[0], x[1]), x[0], x[1]) }},
	"max":  {2, numberKind, numberKind, func(x []value) value { return choose(less(x[0], x[1]), x[1], x[0]) }},
	"abs":  {1, numberKind, numberKind, func(x []value) value { return choose(less(x[0], zero), minus(zero, x[0]), x[0]) }},

	"exp":  {2, numberKind, numberKind, func(x []value) value { return power(x[0], x[1]) }},
	"sqrt": {1, numberKind, numberKind, func(x []value) value { return root(x[0]) }},

	"Pos2Nat": {1, numberKind, numberKind, func(x []value) value { return x[0] }},
	"Pos2Int": {1, numberKind, numberKind, func(x []value) value { return x[0] }},
	"Nat2Int": {1, numberKind, numberKind, func(x []value) value { return x[0] }},
	"Int2Nat": {1, numberKind, numberKind, func(x []value) value { return choose(less(x[0], zero), value{}, x[0]) }},
	"Int2Pos": {1, numberKind, numberKind, func(x []value) value { return choose(less(x[0], one), value{}, x[0]) }},
	"Nat2Pos": {1, numberKind, numberKind, func(x []value) value { return choose(less(x[0], one), value{}, x[0]) }},
}

func (e *expression) operator() (operator, bool) {
	op, known := operators[e.name]
	return op, known && op.arity == len(e.args)
}

// apply returns the value of an expression, given those of its arguments.
func (e *expression) apply(args []value) (v value, err error) {
	if op, known := e.operator(); known {
		for _, arg := range args {
			if op.operands != anyKind && arg.isExact() && arg.kind() != op.operands {
				return value{}, fail.Unsupported("%s is not supported on the value %s", e.name, syntax.Quote(arg.text))
			}
		}
		v = op.apply(args)
	} else {
		v = construct(e.name, args)
	}
	if len(v.text) > maxValueBytes {
		return value{}, fail.Limit("a computed value is longer than the limit of %d bytes", maxValueBytes)
	}
	if !v.isExact() {
		for _, arg := range args {
			v.doubts |= arg.doubts
		}
	}
	return v, nil
}

func notACondition(v value) error {
	return fail.Unsupported("val is not supported on the value %s", syntax.Quote(v.text))
}

// construct spells a term as a label would.
func construct(name string, args []value) value {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = arg.text
	}
	switch {
	case slices.Contains(texts, ""):
		return value{}
	case name == "[":
		return value{text: "[" + strings.Join(texts, ",") + "]"}
	case name == "{" && len(args) > 1:
		return value{} // a label has its elements in an order that we cannot know
	case name == "{":
		return value{text: "{" + strings.Join(texts, ",") + "}"}
	case len(args) == 0:
		return value{text: name}
	}
	return value{text: name + "(" + strings.Join(texts, ",") + ")"}
}

func not(a value) value {
	if !a.isExact() {
		return value{}
	}
	return truth(a.is(false))
}

func or(a, b value) value {
	switch {
	case a.is(true) || b.is(false):
		return a
	case b.is(true) || a.is(false):
		return b
	}
	return value{}
}

func choose(condition, then, otherwise value) value {
	switch {
	case condition.is(true):
		return then
	case condition.is(false):
		return otherwise
	}
	return value{}
}

func equal(a, b value) value {
	switch {
	case a.isExact() && b.isExact():
		return truth(a.text == b.text)
	case less(a, b).is(true) || less(b, a).is(true):
		return truth(false)
	case a.outside != nil && a.outside.has[b.text] || b.outside != nil && b.outside.has[a.text]:
		return truth(false)
	}
	return value{}
}

func less(a, b value) value {
	switch {
	case a.high != nil && b.low != nil && a.high.Cmp(b.low) < 0:
		return truth(true)
	case a.low != nil && b.high != nil && a.low.Cmp(b.high) >= 0:
		return truth(false)
	}
	return value{}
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

func plus(a, b value) value {
	add := arithmetic((*big.Int).Add)
	return between(add.on(a.low, b.low), add.on(a.high, b.high))
}

func minus(a, b value) value {
	subtract := arithmetic((*big.Int).Sub)
	return between(subtract.on(a.low, b.high), subtract.on(a.high, b.low))
}

func times(a, b value) value {
	multiply := arithmetic((*big.Int).Mul)
	growing := less(a, zero).is(false) && less(b, zero).is(false) // then the bounds multiply
	if growing || a.isExact() && b.isExact() {
		return between(multiply.on(a.low, b.low), multiply.on(a.high, b.high))
	}
	return value{}
}

// divide is div or mod, which mCRL2 defines for a positive divisor alone. Both round down, as big.Int does.
func divide(f arithmetic, a, b value) value {
	if !a.isExact() || !b.isExact() || b.low.Sign() <= 0 {
		return value{}
	}
	return number(f.on(a.low, b.low))
}

// power is exp, which mCRL2 defines for a natural exponent. A result that is too long to be a value is left vague.
func power(base, exponent value) value {
	const mostBits = 3 * maxValueBytes // a digit holds a little over three
	if !base.isExact() || !exponent.isExact() || exponent.low.Sign() < 0 || exponent.low.BitLen() > 31 ||
		exponent.low.Int64()*int64(base.low.BitLen()) > mostBits {
		return value{}
	}
	return number(new(big.Int).Exp(base.low, exponent.low, nil))
}

// root is sqrt, which rounds down.
func root(a value) value {
	if !less(a, zero).is(false) {
		return value{}
	}
	if a.high == nil {
		return between(new(big.Int).Sqrt(a.low), nil)
	}
	return between(new(big.Int).Sqrt(a.low), new(big.Int).Sqrt(a.high))
}
