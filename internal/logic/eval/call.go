package eval

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file applies the functions that a Spec declares.

// call remembers its results, since equations are often written with no thought of their cost.
func (v *Evaluator) call(f symbol, args []Value) Value {
	key := Construct(f.name, args).Text
	if result, known := v.results[key]; known {
		return result
	}
	if key == "" {
		if v.vagueDepth == maxVagueDepth {
			return Value{}
		}
		v.vagueDepth++
		defer func() { v.vagueDepth-- }()
	}
	v.calling = f.name
	result := v.rewrite(f, args)
	if key != "" && v.err == nil && len(v.results) < maxRemembered && (result.IsExact() || v.vagueDepth == 0) {
		v.results[key] = result
	}
	return result
}

// rewrite takes the equations that surely apply. They must agree, since mCRL2 may pick any of them, and not just the first.
//
// Terms have no sorts here. So where a name has several meanings, it tries each that the arguments admit, and they must agree.
func (v *Evaluator) rewrite(f symbol, args []Value) Value {
	op, builtIn := v.Operator(f.name, f.arity)
	isAccessor := f.arity == 1 && v.accessors[f.name]
	overloaded := len(v.maps[f]) > 1 || builtIn || isAccessor || v.constructors[f] != nil
	if overloaded && slices.ContainsFunc(args, isVague) {
		if builtIn && args[0].IsNumber && v.equations[f] == nil {
			return v.operate(f.name, op, args)
		}
		return Value{}
	}
	var results []Value
	if isAccessor {
		results = v.access(f.name, args[0])
	}
	admitted := func(c constructor) bool {
		for i, arg := range args {
			if !v.Admits(c.sorts[i], arg.Text) {
				return false
			}
		}
		return true
	}
	if slices.ContainsFunc(v.constructors[f], admitted) {
		results = append(results, Construct(f.name, args))
	}
	if builtIn && (op.Operands == NumberKind && args[0].IsNumber || op.Operands == AnyKind && args[0].Text[0] == '[') {
		results = append(results, v.operate(f.name, op, args))
	}
	undecided, agreed := Value{}, []Value(nil)
	for _, q := range v.equations[f] {
		m := matcher{Evaluator: v, equation: q, scope: &scope{lenient: !q.ofModel}, checksSorts: overloaded}
		applies := m.all(q.left.Args, args)
		if q.condition != nil && applies.Is(true) {
			applies = v.evaluate(q.condition, m.scope)
		}
		switch {
		case applies.Is(true) && !overloaded:
			agreed = append(agreed, v.evaluate(q.right, m.scope))
		case applies.Is(true):
			results = append(results, v.evaluate(q.right, m.scope))
		case applies.Is(false):
		case overloaded:
			results = append(results, Value{}.after(applies))
		default:
			undecided = undecided.after(applies)
		}
	}
	switch constant := (symbol{f.name, 0}); {
	case len(agreed) > 0 && slices.ContainsFunc(agreed[1:], func(r Value) bool { return Equal(r, agreed[0]).Is(false) }):
		return unknown("two equations give different values for %s, and mCRL2 may take either", describe(f.name, args))
	case len(agreed) > 0:
		return agreed[0]
	case len(results) > 0 && !slices.ContainsFunc(results[1:], func(r Value) bool { return !Equal(r, results[0]).Is(true) }):
		return results[0]
	case len(results) > 0:
		return unknown("%s has several meanings, which its arguments do not tell apart", describe(f.name, args)).after(results...)
	case f.arity > 0 && v.equations[f] == nil && v.equations[constant] != nil:
		function := v.call(constant, nil)
		function.Why = ""
		if result := invoke(slices.Insert(slices.Clone(args), 0, function)); function.call != nil {
			return result
		}
	}
	return unknown("no equation gives the value of %s", describe(f.name, args)).after(undecided)
}

// access returns what a projection or a recogniser says of a term, for each sort that the term may have.
func (v *Evaluator) access(accessor string, term Value) (results []Value) {
	name, parts := Split(term.Text)
	for _, c := range v.constructors[symbol{name, len(parts)}] {
		if i := slices.Index(c.projections, accessor); i >= 0 {
			results = append(results, ValueOf(parts[i]))
		} else if c.recogniser == accessor {
			results = append(results, Truth(true))
		} else if slices.ContainsFunc(v.sorts[c.sort], func(d constructor) bool { return d.recogniser == accessor }) {
			results = append(results, Truth(false))
		}
	}
	return results
}

// A matcher lays values over the left side of an equation. Its methods return whether they fit.
type matcher struct {
	*Evaluator
	equation
	scope       *scope
	checksSorts bool
}

func (m *matcher) all(patterns []*Expr, values []Value) Value {
	fits := Truth(len(patterns) == len(values))
	for i := 0; i < len(patterns) && !fits.Is(false); i++ {
		fits = and(fits, m.one(patterns[i], values[i]))
	}
	return fits
}

func (m *matcher) variable(e *Expr) int {
	return slices.IndexFunc(m.variables, func(x Variable) bool { return x.Name == e.Name && e.Args == nil })
}

func (m *matcher) one(pattern *Expr, x Value) Value {
	if !m.spend(1) {
		return Value{}
	}
	if i := m.variable(pattern); i >= 0 {
		if earlier, again := m.scope.lookUp(pattern.Name); again {
			return Equal(earlier, x)
		}
		m.scope = m.scope.with(pattern.Name, x)
		return Truth(!m.checksSorts || m.Admits(m.variables[i].Sort, x.Text))
	}
	isClosed := true
	pattern.Walk(func(e *Expr) { isClosed = isClosed && m.variable(e) < 0 })
	switch {
	case isClosed:
		return Equal(m.evaluate(pattern, m.scope), x)
	case !x.IsExact():
		return Value{}.after(x)
	}
	name, parts := Split(x.Text)
	switch n, arity := len(parts), len(pattern.Args); {
	case (pattern.Name == "|>" || pattern.Name == "<|") && name != "[":
		return Truth(false)
	case pattern.Name == "|>":
		return m.all(pattern.Args, []Value{ValueOf(parts[0]), spell("[", parts[1:])})
	case pattern.Name == "<|":
		return m.all(pattern.Args, []Value{spell("[", parts[:n-1]), ValueOf(parts[n-1])})
	case pattern.Name != "[" && !m.IsConstructor(pattern.Name, arity) && (m.equation.ofModel || !IsName(pattern.Name) || m.Computes(pattern.Name, arity)):
		return unknown("%s is not supported on the left of an equation", syntax.Quote(pattern.Name))
	case pattern.Name != name:
		return Truth(false)
	}
	values := make([]Value, len(parts))
	for i, part := range parts {
		values[i] = ValueOf(part)
	}
	return m.all(pattern.Args, values)
}

// IsUnrewritten reports whether a text of a label is a call of a function of the model, and so no value.
func (s *Spec) IsUnrewritten(text string) bool {
	name, args := Split(text)
	return s.OfModel() && s.maps[symbol{name, len(args)}] != nil && s.constructors[symbol{name, len(args)}] == nil
}
