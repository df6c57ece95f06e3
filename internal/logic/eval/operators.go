package eval

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// An Operator is a function that mCRL2 has built in. Its operands and result are of the given kinds.
type Operator struct {
	Operands, Result Kind
	// Overloaded says that it also works on sets or on other terms, for which the kinds do not hold.
	Overloaded bool
	apply      func(x []Value) Value
}

// Operator returns the one with this name and so many arguments, unless s takes the name for something else.
func (s *Spec) Operator(name string, arity int) (Operator, bool) {
	op, known := operators[symbol{name, arity}]
	return op, known && !s.IsConstructor(name, arity)
}

func logical(f func(x []Value) Value) Operator  { return Operator{TruthKind, TruthKind, false, f} }
func numeric(f func(x []Value) Value) Operator  { return Operator{NumberKind, NumberKind, false, f} }
func ordering(f func(x []Value) Value) Operator { return Operator{NumberKind, TruthKind, true, f} }
func algebraic(f func(a, b Value) Value) Operator {
	return Operator{NumberKind, NumberKind, true, func(x []Value) Value { return f(x[0], x[1]) }}
}

func cast(least *big.Int) Operator {
	return numeric(func(x []Value) Value { return choose(less(x[0], Number(least)), Value{}, x[0]) })
}

// onList makes an operator whose operand at a place is a list of at least so many elements.
func onList(place, least int, f func(list []string, x []Value) Value) Operator {
	return Operator{apply: func(x []Value) Value {
		list, ok := elements(x[place], '[')
		if !ok || len(list) < least || slices.ContainsFunc(x, isVague) {
			return Value{}
		}
		return f(list, x)
	}}
}

func isVague(v Value) bool { return !v.IsExact() }

var (
	identity = numeric(func(x []Value) Value { return x[0] })
	lacking  = Operator{apply: func([]Value) Value { return Value{} }}
)

var operators = map[symbol]Operator{
	{"!", 1}:  logical(func(x []Value) Value { return Not(x[0]) }),
	{"||", 2}: logical(func(x []Value) Value { return Or(x[0], x[1]) }),
	{"&&", 2}: logical(func(x []Value) Value { return and(x[0], x[1]) }),
	{"=>", 2}: logical(func(x []Value) Value { return Or(Not(x[0]), x[1]) }),

	{"==", 2}: {Result: TruthKind, apply: func(x []Value) Value { return Equal(x[0], x[1]) }},
	{"!=", 2}: {Result: TruthKind, apply: func(x []Value) Value { return Not(Equal(x[0], x[1])) }},
	{"if", 3}: {apply: func(x []Value) Value { return choose(x[0], x[1], x[2]) }},

	{"<", 2}:  ordering(func(x []Value) Value { return less(x[0], x[1]) }),
	{">", 2}:  ordering(func(x []Value) Value { return less(x[1], x[0]) }),
	{"<=", 2}: ordering(func(x []Value) Value { return Not(less(x[1], x[0])) }),
	{">=", 2}: ordering(func(x []Value) Value { return Not(less(x[0], x[1])) }),

	{"+", 2}: algebraic(Plus), {"-", 2}: algebraic(Minus), {"*", 2}: algebraic(times),

	{"div", 2}:  numeric(func(x []Value) Value { return divide((*big.Int).Div, x[0], x[1]) }),
	{"mod", 2}:  numeric(func(x []Value) Value { return divide((*big.Int).Mod, x[0], x[1]) }),
	{"succ", 1}: numeric(func(x []Value) Value { return Plus(x[0], One) }),
	{"pred", 1}: numeric(func(x []Value) Value { return Minus(x[0], One) }),
	{"min", 2}:  numeric(func(x []Value) Value { return choose(less(x[0], x[1]), x[0], x[1]) }),
	{"max", 2}:  numeric(func(x []Value) Value { return choose(less(x[0], x[1]), x[1], x[0]) }),
	{"abs", 1}:  numeric(func(x []Value) Value { return choose(less(x[0], Zero), Minus(Zero, x[0]), x[0]) }),
	{"exp", 2}:  numeric(func(x []Value) Value { return power(x[0], x[1]) }),
	{"sqrt", 1}: numeric(func(x []Value) Value { return root(x[0]) }),

	{"Pos2Nat", 1}: identity, {"Pos2Int", 1}: identity, {"Nat2Int", 1}: identity,
	{"Int2Nat", 1}: cast(Zero.Low), {"Int2Pos", 1}: cast(One.Low), {"Nat2Pos", 1}: cast(One.Low),

	{"head", 1}:  onList(0, 1, func(l []string, _ []Value) Value { return ValueOf(l[0]) }),
	{"rhead", 1}: onList(0, 1, func(l []string, _ []Value) Value { return ValueOf(l[len(l)-1]) }),
	{"tail", 1}:  onList(0, 1, func(l []string, _ []Value) Value { return spell("[", l[1:]) }),
	{"rtail", 1}: onList(0, 1, func(l []string, _ []Value) Value { return spell("[", l[:len(l)-1]) }),
	{"|>", 2}:    onList(1, 0, func(l []string, x []Value) Value { return spell("[", slices.Insert(l, 0, x[0].Text)) }),
	{"<|", 2}:    onList(0, 0, func(l []string, x []Value) Value { return spell("[", append(l, x[1].Text)) }),
	{"++", 2}:    onList(0, 0, concatenate),
	{".", 2}:     onList(0, 1, index),
	{"#", 1}:     {Result: NumberKind, apply: size},
	{"in", 2}:    {Result: TruthKind, apply: func(x []Value) Value { return contains(x[1], x[0]) }},

	{application, 2}: {apply: invoke}, {application, 3}: {apply: invoke}, {application, 4}: {apply: invoke},
	{update, 3}: {apply: updated},

	// Those of fractions and bags.
	{"/", 2}:     {Result: NumberKind, apply: lacking.apply},
	{"floor", 1}: lacking, {"ceil", 1}: lacking, {"round", 1}: lacking, {"count", 2}: lacking, {"pick", 1}: lacking,
	{"Pos2Real", 1}: lacking, {"Nat2Real", 1}: lacking, {"Int2Real", 1}: lacking, {"Set2Bag", 1}: lacking,
	{"Real2Pos", 1}: lacking, {"Real2Nat", 1}: lacking, {"Real2Int", 1}: lacking, {"Bag2Set", 1}: lacking,
}

func concatenate(front []string, x []Value) Value {
	if back, ok := elements(x[1], '['); ok {
		return spell("[", append(front, back...))
	}
	return Value{}
}

func index(list []string, x []Value) Value {
	if i, err := strconv.Atoi(x[1].Text); err == nil && 0 <= i && i < len(list) {
		return ValueOf(list[i])
	}
	return Value{}
}

// Members returns the elements of a list or a set that is written out.
func Members(v Value) ([]string, bool) {
	if list, ok := elements(v, '['); ok {
		return list, true
	}
	return elements(v, '{')
}

func size(x []Value) Value {
	if list, ok := Members(x[0]); ok {
		return Number(big.NewInt(int64(len(list))))
	}
	return Value{}
}

func contains(collection, x Value) Value {
	if collection.call != nil {
		return collection.call([]Value{x})
	}
	list, ok := Members(collection)
	if !ok {
		return Value{}
	}
	found := Truth(false)
	for _, text := range list {
		found = Or(found, Equal(x, ValueOf(text)))
	}
	return found
}

func invoke(x []Value) Value {
	if x[0].call == nil {
		return Value{}
	}
	return x[0].call(x[1:])
}

func updated(x []Value) Value {
	f, key, value := x[0], x[1], x[2]
	return Value{call: func(args []Value) Value { return choose(Equal(args[0], key), value, invoke([]Value{f, args[0]})) }}
}

func isSet(v Value) bool { return v.call != nil || v.IsExact() && v.Text[0] == '{' }

// onSets is an operator on sets, by what it says of a value that is or is not in each. One that compares is about all values.
func onSets(name string, x []Value) Value {
	if name == "!" {
		set := x[0]
		return Value{call: func(args []Value) Value { return Not(contains(set, args[0])) }}
	}
	a, b := x[0], x[1]
	if name == ">" || name == ">=" {
		a, b = b, a
	}
	has := func(args []Value) Value {
		switch inA, inB := contains(a, args[0]), contains(b, args[0]); name {
		case "+":
			return Or(inA, inB)
		case "*":
			return and(inA, inB)
		default:
			return and(inA, Not(inB))
		}
	}
	result := Value{call: has}
	candidates, finite := elements(a, '{')
	if more, ok := elements(b, '{'); name == "+" {
		candidates, finite = append(candidates, more...), finite && ok
	} else if name == "*" && !finite {
		candidates, finite = more, ok
	}
	if finite {
		result = filter(candidates, has)
	}
	switch empty := (Value{Text: "{}"}); name {
	case "<=", ">=":
		return Equal(result, empty)
	case "<", ">":
		return and(Equal(result, empty), Not(Equal(a, b)))
	}
	return result
}

// filter returns the set of the candidates that pass a test. It is written out if each outcome is known.
func filter(candidates []string, test func([]Value) Value) Value {
	var kept []string
	for _, text := range candidates {
		switch passes := test([]Value{ValueOf(text)}); {
		case passes.Is(true):
			kept = append(kept, text)
		case !passes.Is(false):
			return Value{call: test}.after(passes)
		}
	}
	return spell("{", kept)
}

// compare orders two exact values of one sort as mCRL2 does: lists and the terms of a struct lexicographically.
func (s *Spec) compare(a, b string) (order int, ok bool) {
	x, y := ValueOf(a), ValueOf(b)
	f, xs := Split(a)
	g, ys := Split(b)
	switch {
	case a == b:
		return 0, true
	case x.IsNumber && y.IsNumber:
		return x.Low.Cmp(y.Low), true
	case x.Kind() == TruthKind && y.Kind() == TruthKind:
		return cmp.Compare(a, b), true
	case a[0] == '[' && b[0] == '[':
	default:
		ranks := map[int]bool{} // by each sort that has both
		for _, c := range s.constructors[symbol{f, len(xs)}] {
			for _, d := range s.constructors[symbol{g, len(ys)}] {
				if c.sort == d.sort && c.inStruct {
					order = cmp.Compare(c.rank, d.rank)
					ranks[order] = true
				}
			}
		}
		if len(ranks) != 1 || order != 0 {
			return order, len(ranks) == 1
		}
	}
	for i := range min(len(xs), len(ys)) {
		if xs[i] == "" || ys[i] == "" {
			return 0, false
		}
		if order, ok = s.compare(xs[i], ys[i]); order != 0 || !ok {
			return order, ok
		}
	}
	return cmp.Compare(len(xs), len(ys)), true
}

// describe spells a call for a message.
func describe(name string, args []Value) string {
	if !IsName(name) && len(args) == 2 {
		return syntax.Quote(args[0].Text + " " + name + " " + args[1].Text)
	}
	return syntax.Quote(cmp.Or(Construct(name, args).Text, name))
}
