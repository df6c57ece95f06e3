package formula

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

// This file gives the names in data expressions their meanings, and works out the parts that are constant.

type (
	value  = eval.Value
	kind   = eval.Kind
	doubts = eval.Doubts
)

// An expression stands for a value. It is a variable, a constant, a state value, or a name applied to arguments.
// That of a list is "[", and of a set "{".
type expression struct {
	variable *variable
	constant value
	name     string
	args     []*expression
	apply    func(args []value) (value, error)
	computes bool // its value need not show those of its arguments, as that of a constructor does

	kind  kind
	depth int

	free *usage // if it is a free name, and not yet known to be a state value
	// What it depends on, with its arguments.
	readsState bool
	params     []int // those of its state values that the system has
	variables  []*variable
}

func (e *expression) isConstant() bool { return e.constant.IsExact() }

func (e *expression) isCollection() bool { return e.name == "[" || e.name == "{" }

func (e *expression) isEquation() bool { return e.name == "==" || e.name == "!=" }

func (e *expression) isConnective() bool {
	return e.name == "!" || e.name == "&&" || e.name == "||" || e.name == "=>"
}

// condition reads the brackets after val, and returns their text too.
func (p *parser) condition(where site) (e *expression, text string) {
	start, ahead := p.At, p.scanner
	p.data.expands, p.site, p.freeHere = true, where, nil
	defer func() { p.site = outsideConditions }()
	p.Expect("(")
	e = p.expression()
	p.Expect(")")
	if e.kind == eval.NumberKind {
		p.StopAt(start, fail.Unsupported("val of a number is not supported: it belongs to mCRL2's quantitative formulas"))
	}
	p.demand(start, eval.TruthKind, e)
	if p.Err != nil {
		return e, ""
	}
	for _, use := range p.freeHere {
		use.besideVariable = use.besideVariable || e.variables != nil
	}
	return e, "val" + ahead.bracketed(true)
}

func (p *parser) expression() *expression { return p.resolve(p.terms.Expression()) }

// expressions reads on to a closing round bracket.
func (p *parser) expressions() []*expression { return p.resolveAll(p.terms.Expressions(")")) }

func (p *parser) resolveAll(list []*eval.Expr) (resolved []*expression) {
	for _, t := range list {
		resolved = append(resolved, p.resolve(t))
	}
	return resolved
}

func (p *parser) resolve(t *eval.Expr) *expression {
	p.countOperator()
	named := p.named[t.Name]
	switch {
	case p.Err != nil:
		return &expression{}
	case t.Name == eval.String && p.site == inStateCondition:
		return literal(t.Text)
	case t.Name == eval.String:
		p.FailAt(t.At, "expected a value, found a string, which only a condition on states may have")
	case t.Binds != nil:
		return p.closure(t)
	case named != nil && t.Args == nil:
		return p.mention(named)
	case named != nil:
		return p.closure(t)
	case t.Args == nil && (t.Name == "true" || t.Name == "false" || eval.IsNumeral(t.Name)):
		return p.constant(eval.ValueOf(t.Name))
	}
	if e := p.freeName(t); e != nil {
		return e
	}
	return p.apply(t.At, t.Name, p.resolveAll(t.Args)...)
}

// closure leaves an expression that binds variables to the evaluator, as a function of the variables round it.
func (p *parser) closure(t *eval.Expr) *expression {
	var names []string
	e := &expression{name: "lambda", computes: true}
	t.Walk(func(part *eval.Expr) {
		if outer := p.named[part.Name]; outer != nil && !slices.Contains(names, part.Name) {
			names, e.args = append(names, part.Name), append(e.args, p.mention(outer))
		}
	})
	evaluator := p.data.evaluator
	e.apply = func(args []value) (value, error) { return evaluator.Evaluate(t, names, args) }
	p.data.calls = true
	return p.fold(t.At, p.inherit(e), p.settled)
}

func (p *parser) constant(v value) *expression {
	if v.IsNumber {
		p.data.numbers = append(p.data.numbers, v)
	}
	return &expression{constant: v, kind: v.Kind()}
}

// apply returns a name applied to arguments, or its value if they are constants.
func (p *parser) apply(start int, name string, args ...*expression) *expression {
	if p.Err != nil {
		return &expression{}
	}
	if name == "in" && len(args) == 2 {
		if found := p.membership(start, args[0], args[1]); found != nil {
			return found
		}
	}
	evaluator := p.data.evaluator
	e := p.inherit(&expression{name: name, args: args, computes: true})
	e.apply = func(args []value) (value, error) { return evaluator.Apply(name, args) }
	op, builtIn := evaluator.Operator(name, len(args))
	known := p.settled // the first reading cannot tell what a name means
	switch {
	case eval.IsName(name) && name != "if" && evaluator.IsFunction(name, len(args)):
		if p.data.calls = true; p.settled && evaluator.Lacks(name, len(args)) {
			p.StopAt(start, errUndeclared(name))
		}
	case builtIn:
		p.checkOperands(start, e, op)
		known = true
	case e.isCollection():
		e.kind, e.computes, known = eval.TermKind, name == "{", true
	case name == eval.Selection && !e.readsState:
		p.FailAt(start, "only a state value has an index in brackets: write that of a list as in l.0")
	case scan.LeadingWord(name) != "" && p.settled:
		e.kind, e.computes = eval.TermKind, false
		p.data.symbols = append(p.data.symbols, symbol{name, len(args), start})
	}
	return p.fold(start, e, known)
}

// inherit gives an expression the depth and the dependencies of its arguments.
func (p *parser) inherit(e *expression) *expression {
	for _, arg := range e.args {
		e.depth = max(e.depth, arg.depth+1)
		e.readsState = e.readsState || arg.readsState
		e.params, e.variables = union(e.params, arg.params), union(e.variables, arg.variables)
	}
	if e.readsState && e.variables != nil && !e.isConnective() {
		p.data.meetings = append(p.data.meetings, e)
		for _, v := range e.variables {
			v.meetsState = true
		}
	}
	p.checkNesting(e.depth)
	return e
}

// fold works an expression out, if its meaning is known and its arguments are constants.
func (p *parser) fold(start int, e *expression, known bool) *expression {
	if !known || p.Err != nil || slices.ContainsFunc(e.args, func(arg *expression) bool { return !arg.isConstant() }) {
		return e
	}
	values := make([]value, len(e.args))
	for i, arg := range e.args {
		values[i] = arg.constant
	}
	v, err := e.apply(values)
	if err != nil {
		p.StopAt(start, err)
	}
	if e.constant = v; v.IsNumber && v.IsExact() {
		return p.constant(v)
	}
	return e
}

// membership writes x in [a, b] as x == a || x == b, which shows a quantifier the values to try.
// It returns nil unless the elements are known.
func (p *parser) membership(start int, x, collection *expression) *expression {
	elements := collection.args
	if !collection.isCollection() {
		texts, known := eval.Members(collection.constant)
		if !known || len(texts) > MaxNesting/2 { // each makes the result one deeper
			return nil
		}
		elements = nil
		for _, text := range texts {
			elements = append(elements, p.constant(eval.ValueOf(text)))
		}
	}
	found := p.constant(eval.Truth(false))
	for _, element := range elements {
		p.countOperator()
		found = p.apply(start, "||", found, p.apply(start, "==", x, element))
	}
	return found
}

// isGuessed reports whether an expression is taken for a constructor's term only because nothing declares its name.
func (p *parser) isGuessed(e *expression) bool {
	return e.kind == eval.TermKind && eval.IsName(e.name) && !p.data.evaluator.IsConstructor(e.name, len(e.args))
}

// checkOperands gives an operator's result its kind. Its real work is to refuse the maps of a model that is not given,
// which look like constructors, where no constructor can stand.
func (p *parser) checkOperands(start int, e *expression, op eval.Operator) {
	e.kind = op.Result
	operands, wanted := e.args, op.Operands
	some := func(test func(*expression) bool) bool { return slices.ContainsFunc(operands, test) }
	if op.Overloaded && !some(func(x *expression) bool { return x.kind == eval.NumberKind }) &&
		(some((*expression).isCollection) || !e.readsState && !some(p.isGuessed)) {
		if e.kind == eval.NumberKind {
			e.kind = eval.AnyKind
		}
		return
	}
	if e.name == "if" {
		p.demand(start, eval.TruthKind, operands[0])
		operands = operands[1:]
	}
	alike := e.name == "if" || e.isEquation() // their operands are of one sort
	for _, operand := range operands {
		if alike && wanted == eval.AnyKind && operand.kind != eval.TermKind {
			wanted = operand.kind
		}
	}
	for i, operand := range operands {
		p.demand(start, wanted, operand)
		if e.isEquation() {
			p.vetEquation(operand, operands[1-i])
		}
		if alike && operand.variable != nil && operands[1-i].isConstant() {
			operand.variable.compared = append(operand.variable.compared, operands[1-i])
		}
	}
	if e.name == "if" {
		e.kind = wanted
	}
	// These take a list or a set, which a constructor does not make.
	if at := map[string]int{"in": 2, "|>": 2, "#": 1, ".": 1, "head": 1, "tail": 1}[e.name]; at > 0 && p.isGuessed(e.args[at-1]) {
		p.StopAt(start, errUndeclared(e.args[at-1].name))
	}
}

func (p *parser) demand(start int, wanted kind, e *expression) {
	what := [...]string{eval.TruthKind: "true or false", eval.NumberKind: "a number"}[wanted]
	if e.free != nil && p.lexicon == nil && wanted != eval.AnyKind {
		e.free.noConstructor = true
	}
	switch {
	case wanted == eval.AnyKind || e.kind == eval.AnyKind || e.kind == wanted:
	case e.isCollection() && !p.settled: // the other operand may prove to be one too
	case p.isGuessed(e) && len(e.args) > 0:
		p.StopAt(start, errUndeclared(e.name))
	case p.isGuessed(e):
		p.StopAt(start, fail.Unsupported("%s must be %s, but is no state value, and is not supported without its definition: %s",
			syntax.Quote(e.name), what, adviseDeclaring()))
	default:
		p.FailAt(start, "an operand here must be %s", what)
	}
}

// mentionsData reports whether an argument of an action, as multiAction returns it, has a variable or a constant of the formula's file.
func (p *parser) mentionsData(action string) bool {
	return strings.Contains(action, "(") && slices.ContainsFunc(eval.SplitAt(action, '|'), func(part string) bool {
		return slices.ContainsFunc(words(part[len(scan.LeadingWord(part)):]), p.isData)
	})
}

func (p *parser) isData(word string) bool {
	return p.named[word] != nil || p.data.own.IsFunction(word, 0) && !p.data.own.Lacks(word, 0)
}

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !scan.InWord(r) })
}

// pattern reads an action whose arguments are expressions.
func (p *parser) pattern(text string) *pattern {
	p.data.expands = true
	var parts []*expression
	for more := true; more; more = !p.Sees("||") && p.Take("|") {
		part := &expression{name: p.Word()}
		if p.Take("(") {
			part.args = p.expressions()
		}
		parts = append(parts, part)
	}
	pat := newPattern(text, parts)
	p.data.patterns = append(p.data.patterns, pat)
	return pat
}

// valuePattern returns the pattern of name=value, or nil if the value is only text. It is matched as if each value
// that the system has for that name were a label name(value).
func (p *parser) valuePattern(name, value string) *pattern {
	e := p.named[value]
	switch {
	case e != nil:
		p.mention(e)
	case p.data.evaluator.IsFunction(value, 0):
		e = p.apply(p.At, value)
	case slices.ContainsFunc(words(value), p.isData):
		p.StopAt(p.At, fail.Unsupported("computing a state value, as in %s, is not supported: bind another variable, and relate the two in val", syntax.Quote(value)))
		return nil
	default:
		return nil
	}
	p.data.expands = true
	pat := newPattern(name+"="+value, []*expression{{name: name, args: []*expression{e}}})
	pat.ofState = true
	p.data.patterns = append(p.data.patterns, pat)
	return pat
}
