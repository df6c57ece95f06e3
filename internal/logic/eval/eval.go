// Package eval has mCRL2's data: its sorts, its declarations, and the values of its closed terms.
//
// A value is the text that a label would have for it. Equations are tried on values alone, innermost first, so nothing
// here rewrites an open term. An operand may instead be vague, such as a range of numbers, and a result is exact only
// if it is the same for every value that the operand stands for. A term that no rule decides has a vague value too,
// with the reason. So an exact result always follows from the equations.
package eval

import (
	"context"
	"math/big"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

const (
	// maxSteps bounds all the work of an Evaluator on equations, at some seconds.
	maxSteps = 1 << 25
	// maxDepth bounds its recursion, at a few KiB of stack a level.
	maxDepth = 1 << 15
	// maxVagueDepth bounds the calls with vague arguments inside one another, which need not get smaller.
	maxVagueDepth = 12
	// maxRemembered bounds the calls whose results are kept, at some 200 bytes each.
	maxRemembered = 1 << 18
)

// An Evaluator finds values under one Spec. It is for one goroutine.
type Evaluator struct {
	*Spec
	ctx                      context.Context
	results                  map[string]Value // of calls, by their text
	steps, depth, vagueDepth int
	calling                  string // the latest function, for messages
	err                      error
}

// New returns an Evaluator.
func New(ctx context.Context, s *Spec) *Evaluator {
	return &Evaluator{Spec: s, ctx: ctx, results: map[string]Value{}}
}

// A scope gives variables their values, the innermost first.
type scope struct {
	name    string
	value   Value
	outer   *scope
	lenient bool // a name that is not declared is taken for a constructor
}

func (s *scope) with(name string, v Value) *scope { return &scope{name, v, s, s.lenient} }

func (s *scope) lookUp(name string) (Value, bool) {
	for ; s != nil; s = s.outer {
		if s.name == name {
			return s.value, true
		}
	}
	return Value{}, false
}

// Apply returns the value of a name with arguments. One that is neither declared nor built in is taken for a constructor.
func (v *Evaluator) Apply(name string, args []Value) (Value, error) {
	v.err = nil
	result := v.apply(name, args, true)
	return result, v.err
}

// Evaluate returns the value of an expression, given those of its free variables.
func (v *Evaluator) Evaluate(e *Expr, names []string, values []Value) (Value, error) {
	v.err = nil
	in := &scope{}
	for i, name := range names {
		in = in.with(name, values[i])
	}
	result := v.evaluate(e, in).after(values...)
	return result, v.err
}

func (v *Evaluator) stop(err error) Value {
	if v.err == nil {
		v.err = err
	}
	return Value{}
}

// spend counts work, and reports whether to go on.
func (v *Evaluator) spend(steps int) bool {
	const pollEvery = 1 << 12 // about a millisecond
	before := v.steps
	switch v.steps += steps; {
	case v.err != nil:
	case v.steps > maxSteps:
		v.stop(fail.Limit("working out %s takes more than the limit of %d steps", v.calling, maxSteps))
	case v.depth > maxDepth:
		v.stop(fail.Limit("working out %s goes deeper than the limit of %d: its equations may never end", v.calling, maxDepth))
	case before/pollEvery != v.steps/pollEvery:
		v.stop(v.ctx.Err())
	}
	return v.err == nil
}

func (v *Evaluator) evaluate(e *Expr, in *scope) Value {
	v.depth++
	defer func() { v.depth-- }()
	if !v.spend(1) {
		return Value{}
	}
	if e.Binds != nil {
		return v.binder(e, in)
	}
	args := make([]Value, len(e.Args))
	for i, arg := range e.Args {
		args[i] = v.evaluate(arg, in)
		const bytesPerStep = 32 // an operator may pass over its operands
		v.steps += len(args[i].Text) / bytesPerStep
		// The first operand may guard a recursion in the others.
		switch first := args[0]; {
		case e.Name == "if" && len(args) == 3 && first.Is(true):
			return v.evaluate(e.Args[1], in)
		case e.Name == "if" && len(args) == 3 && first.Is(false):
			return v.evaluate(e.Args[2], in)
		case e.Name == "if" && len(args) == 3:
			return Value{}.after(first)
		case e.Name == "&&" && first.Is(false), e.Name == "||" && first.Is(true):
			return first
		case e.Name == "=>" && first.Is(false):
			return Truth(true)
		}
	}
	if bound, isVariable := in.lookUp(e.Name); isVariable && len(args) == 0 {
		return bound
	} else if isVariable {
		return invoke(slices.Insert(args, 0, bound)).after(args...).after(bound)
	}
	if IsNumeral(e.Name) || e.Name == "true" || e.Name == "false" {
		return ValueOf(e.Name)
	}
	return v.apply(e.Name, args, in.lenient)
}

func (v *Evaluator) apply(name string, args []Value, lenient bool) (result Value) {
	key := symbol{name, len(args)}
	op, builtIn := v.Operator(name, len(args))
	// Equations for a function that is built in only restate it, unless it is declared for another sort too.
	switch declared := v.IsFunction(name, len(args)); {
	case builtIn && v.maps[key] == nil && !(len(args) == 1 && v.accessors[name]):
		result = v.operate(name, op, args)
	case declared:
		result = v.call(key, args)
	case name == "[" || name == "{" || v.constructors[key] != nil || lenient && IsName(name):
		result = Construct(name, args)
	case name == bag:
		result = unknown("bags are not supported")
	default:
		result = unknown("nothing defines %s", syntax.Quote(name))
	}
	if len(result.Text) > maxValueBytes {
		return v.stop(fail.Limit("a computed value is longer than the limit of %d bytes", maxValueBytes))
	}
	return result.after(args...)
}

func (v *Evaluator) operate(name string, op Operator, args []Value) Value {
	wrong := slices.IndexFunc(args, func(arg Value) bool { return op.Operands != AnyKind && arg.IsExact() && arg.Kind() != op.Operands })
	exact := !slices.ContainsFunc(args, isVague)
	switch {
	case (op.Overloaded || name == "!") && slices.ContainsFunc(args, isSet):
		return onSets(name, args)
	case (name == "==" || name == "!=" || name == "in") && v.redefinesEquality(args):
		return unknown("equations for == are not supported")
	case wrong < 0:
		result := op.apply(args)
		if exact && !result.IsExact() && result.Why == "" && result.call == nil && op.Operands == AnyKind {
			return unknown("%s has no value that is supported", describe(name, args))
		}
		return result
	case op.Overloaded && op.Result == TruthKind && !exact && !args[0].IsNumber && !args[1].IsNumber:
		return Value{}
	case op.Overloaded && op.Result == TruthKind && exact:
		if order, ok := v.compare(args[0].Text, args[1].Text); ok {
			return op.apply([]Value{Number(big.NewInt(int64(order))), Zero})
		}
	}
	return v.stop(fail.Unsupported("%s is not supported on the value %s", name, syntax.Quote(args[wrong].Text)))
}

// redefinesEquality reports whether equations for == may make different texts equal. Only a sort that is no struct can have such.
func (v *Evaluator) redefinesEquality(args []Value) bool {
	if v.equations[symbol{"==", 2}] == nil || args[0].Text == args[1].Text {
		return false
	}
	for key, list := range v.constructors {
		if !list[0].inStruct && strings.Contains(args[0].Text, key.name) {
			return true
		}
	}
	return false
}

// binder evaluates an expression that has variables of its own.
func (v *Evaluator) binder(e *Expr, in *scope) Value {
	body := func(args []Value) Value {
		if len(args) != len(e.Binds) {
			return unknown("a lambda is given the wrong number of arguments")
		}
		inner := in
		for i, x := range e.Binds {
			inner = inner.with(x.Name, args[i])
		}
		return v.evaluate(e.Args[0], inner)
	}
	switch e.Name {
	case "lambda":
		return Value{call: body, Why: "a function cannot be compared or kept as a value"}
	case "whr":
		var values []Value
		for _, arg := range e.Args[1:] {
			values = append(values, v.evaluate(arg, in))
		}
		return body(values)
	case comprehension:
		if candidates, ok := v.candidates(e.Binds[0].Sort, func(x Value) Value { return body([]Value{x}) }); ok {
			return filter(candidates, body)
		}
		return Value{call: body, Why: "a set of " + v.Name(e.Binds[0].Sort) + " cannot be written out"}
	case "forall":
		return Not(v.exists(e.Binds, nil, func(args []Value) Value { return Not(body(args)) }))
	}
	return v.exists(e.Binds, nil, body)
}

// exists is given the values of the first of its variables.
func (v *Evaluator) exists(variables []Variable, given []Value, body func([]Value) Value) Value {
	if len(given) == len(variables) {
		return body(given)
	}
	v.depth++
	defer func() { v.depth-- }()
	if !v.spend(1 + len(given)) {
		return Value{}
	}
	sort := variables[len(given)].Sort
	rest := func(x Value) Value { return v.exists(variables, append(slices.Clip(given), x), body) }
	candidates, all := v.candidates(sort, rest)
	found := Truth(false)
	if !all {
		found = unknown("a quantifier in a data expression has too many values of %s to try", v.Name(sort))
	}
	for i := 0; i < len(candidates) && !found.Is(true); i++ {
		found = Or(found, rest(ValueOf(candidates[i])))
	}
	return found
}

// candidates returns some values of a sort, and reports whether a test is surely false of all the others.
func (v *Evaluator) candidates(sort string, test func(Value) Value) (texts []string, all bool) {
	if sort = v.Resolve(sort); KindOf(sort) != NumberKind {
		texts = v.Values(sort)
		v.steps += len(texts)
		return texts, texts != nil || test(Value{}).Is(false)
	}
	bound := int64(1)
	for ; bound < maxListed && !all; bound *= 2 {
		all = test(Between(big.NewInt(bound), nil)).Is(false) && (sort != "Int" || test(Between(nil, big.NewInt(-bound))).Is(false))
	}
	for n := map[string]int64{"Pos": 1, "Nat": 0, "Int": -bound / 2}[sort]; n < bound/2; n++ {
		texts = append(texts, big.NewInt(n).String())
	}
	return texts, all
}
