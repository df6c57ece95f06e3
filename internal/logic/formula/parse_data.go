package formula

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// An expression stands for a value. It is a variable, a constant, a state value, or a name applied to arguments.
// That name is an operator's, or else it is taken for a constructor's. That of a list is "[", and of a set "{".
type expression struct {
	variable *variable
	constant value
	name     string
	args     []*expression

	kind  kind
	depth int

	free *usage // if it is a free name, and not yet known to be a state value
	// What it depends on, with its arguments.
	readsState bool
	params     []int // those of its state values that the system has
	variables  []*variable
}

func (e *expression) isConstant() bool { return e.constant.isExact() }

// A kind is as much of a sort as can be told without the model's declarations.
type kind uint8

const (
	anyKind kind = iota
	truthKind
	numberKind
	termKind // what a constructor makes
)

func kindOfSort(sort string) kind {
	switch sort {
	case "Bool":
		return truthKind
	case "Pos", "Nat", "Int":
		return numberKind
	}
	return anyKind
}

// infixLevels has mCRL2's operators on data, from the loosest. A sign comes before any that it starts with.
var infixLevels = [][]string{
	{"=>"}, {"||"}, {"&&"}, {"==", "!="}, {"<=", ">=", "<", ">", "in"}, {"+", "-"}, {"div", "mod"}, {"*"},
}

// lackingSigns are the rest of them, which work on lists, functions and fractions.
var lackingSigns = []string{"|>", "<|", "++", "/", ".", "#", "->", "whr", "lambda", "forall", "exists"}

// condition reads the brackets after val, and returns their text too.
func (p *parser) condition(where site) (e *expression, text string) {
	start, ahead := p.at, p.scanner
	p.usesData, p.site, p.freeHere = true, where, nil
	defer func() { p.site = outsideConditions }()
	p.expect("(")
	e = p.expression()
	p.expect(")")
	if e.kind == numberKind {
		p.stopAt(start, fail.Unsupported("val of a number is not supported: it belongs to mCRL2's quantitative formulas"))
	}
	p.demand(start, truthKind, e)
	if p.err != nil {
		return e, ""
	}
	for _, use := range p.freeHere {
		use.besideVariable = use.besideVariable || e.variables != nil
	}
	return e, "val" + ahead.bracketed(true)
}

func (p *parser) expression() *expression {
	defer p.descend()()
	return p.infix(0)
}

func (p *parser) infix(level int) *expression {
	if level == len(infixLevels) {
		return p.unary()
	}
	left := p.infix(level + 1)
	for {
		start := p.at
		p.refuseLackingSign()
		i := slices.IndexFunc(infixLevels[level], p.seesToken)
		if i < 0 {
			return left
		}
		sign := infixLevels[level][i]
		p.take(sign)
		if sign == "=>" { // the only one for which grouping to the right matters
			return p.apply(start, sign, left, p.expression())
		}
		left = p.apply(start, sign, left, p.infix(level+1))
	}
}

// seesToken is sees for a sign or a whole word.
func (p *parser) seesToken(token string) bool {
	return p.sees(token) && (leadingWord(token) == "" || p.peekWord() == token)
}

func (p *parser) refuseLackingSign() {
	if i := slices.IndexFunc(lackingSigns, p.seesToken); i >= 0 {
		p.stopAt(p.at, fail.Unsupported("%s is not supported in data expressions", syntax.Quote(lackingSigns[i])))
	}
}

func (p *parser) unary() *expression {
	defer p.descend()()
	p.countOperator()
	p.refuseLackingSign()
	start, word := p.at, p.peekWord()
	switch {
	case p.take("!"):
		return p.apply(start, "!", p.unary())
	case p.take("-"):
		return p.apply(start, "-", p.constant(valueOf("0")), p.unary())
	case p.take("("):
		e := p.expression()
		p.expect(")")
		return e
	case p.take("["):
		return p.apply(start, "[", p.expressions("]")...)
	case p.take("{"):
		return p.apply(start, "{", p.expressions("}")...)
	case p.site == inStateCondition && p.sees(`"`):
		return literal(p.quoted())
	case word == "":
		p.expected("a value")
		return &expression{}
	}
	p.word()
	switch {
	case p.take("("):
		if p.named[word] != nil {
			p.stopAt(start, fail.Unsupported("applying the variable or constant %s is not supported", syntax.Quote(word)))
		}
		return p.apply(start, word, p.expressions(")")...)
	case p.named[word] != nil:
		return p.named[word]
	case word == "true" || word == "false" || isNumeral(word):
		return p.constant(valueOf(word))
	case p.site != outsideConditions && !isDigit(word[0]):
		return p.freeName(start, word)
	}
	return p.apply(start, word)
}

func (p *parser) expressions(closing string) (list []*expression) {
	if !p.sees(closing) {
		list = separated(p, ",", p.expression)
	}
	if p.sees(":") {
		p.stopAt(p.at, fail.Unsupported("bags and comprehensions are not supported"))
	}
	p.expect(closing)
	return list
}

func (p *parser) constant(v value) *expression {
	if v.isNumber {
		p.data.numbers = append(p.data.numbers, v)
	}
	return &expression{constant: v, kind: v.kind()}
}

// apply returns a name applied to arguments, or its value if they are constants.
func (p *parser) apply(start int, name string, args ...*expression) *expression {
	if p.err != nil {
		return &expression{}
	}
	if name == "in" && len(args) == 2 {
		return p.membership(start, args[0], args[1])
	}
	e := &expression{name: name, args: args, kind: termKind}
	for _, arg := range args {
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
	if op, known := e.operator(); known {
		p.checkOperands(start, e, op)
	} else if name == selection {
		e.kind = anyKind
	} else if !e.isCollection() {
		p.data.symbols = append(p.data.symbols, symbol{name, len(args), start})
	}
	if p.err != nil || slices.ContainsFunc(args, func(arg *expression) bool { return !arg.isConstant() }) {
		return e
	}
	values := make([]value, len(args))
	for i, arg := range args {
		values[i] = arg.constant
	}
	v, err := e.apply(values)
	if err != nil {
		p.stopAt(start, err)
	}
	e.constant = v
	if v.isNumber {
		return p.constant(v)
	}
	return e
}

func (e *expression) isCollection() bool { return e.name == "[" || e.name == "{" }

func (e *expression) isEquation() bool { return e.name == "==" || e.name == "!=" }

func (e *expression) isConnective() bool { return operators[e.name].operands == truthKind }

// membership writes x in [a, b] as x == a || x == b.
func (p *parser) membership(start int, x, list *expression) *expression {
	if !list.isCollection() {
		p.stopAt(start, fail.Unsupported("in is not supported unless its list or set is written out"))
	}
	found := p.constant(truth(false))
	for _, element := range list.args {
		p.countOperator()
		found = p.apply(start, "||", found, p.apply(start, "==", x, element))
	}
	return found
}

// checkOperands gives an operator's result its kind. Its real work is to refuse the maps of a model,
// which look like constructors, where no constructor can stand.
func (p *parser) checkOperands(start int, e *expression, op operator) {
	e.kind = op.result
	operands := e.args
	if e.name == "if" {
		p.demand(start, truthKind, operands[0])
		operands = operands[1:]
	}
	wanted := op.operands
	for _, operand := range operands {
		if wanted == anyKind && operand.kind != termKind { // the operands of == and of if are of one sort
			wanted = operand.kind
		}
	}
	for i, operand := range operands {
		p.demand(start, wanted, operand)
		if e.isEquation() {
			p.vetEquation(operand, operands[1-i])
		}
		if op.operands == anyKind && operand.variable != nil && operands[1-i].isConstant() {
			operand.variable.compared = append(operand.variable.compared, operands[1-i])
		}
	}
	if e.name == "if" {
		e.kind = wanted
	}
}

func (p *parser) demand(start int, wanted kind, e *expression) {
	what := [...]string{truthKind: "true or false", numberKind: "a number"}[wanted]
	if e.free != nil && p.lexicon == nil && wanted != anyKind {
		e.free.noConstructor = true
	}
	switch {
	case wanted == anyKind || e.kind == anyKind || e.kind == wanted:
	case e.isCollection():
		p.stopAt(start, fail.Unsupported("operators on lists and sets are not supported"))
	case e.kind == termKind && len(e.args) > 0:
		p.stopAt(start, errFunction(symbol{name: e.name, arity: len(e.args)}))
	case e.kind == termKind && e.name != stringLiteral:
		p.stopAt(start, fail.Unsupported("%s must be %s, but is no state value, and the model's constants are not supported: "+
			"define it before form, as in eqn N = 3;",
			syntax.Quote(e.name), what))
	default:
		p.failAt(start, "an operand here must be %s", what)
	}
}

// mentionsData reports whether an argument of an action, as multiAction returns it, has a variable or a defined constant.
func (p *parser) mentionsData(action string) bool {
	if len(p.named) == 0 {
		return false
	}
	return slices.ContainsFunc(splitAt(action, '|'), func(part string) bool {
		arguments := part[len(leadingWord(part)):]
		return slices.ContainsFunc(words(arguments), func(word string) bool { return p.named[word] != nil })
	})
}

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !inWord(r) })
}

// pattern reads an action whose arguments are expressions.
func (p *parser) pattern(text string) *pattern {
	p.usesData = true
	var parts []*expression
	for more := true; more; more = !p.sees("||") && p.take("|") {
		part := &expression{name: p.word()}
		if p.take("(") {
			part.args = p.expressions(")")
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
	if e == nil {
		if slices.ContainsFunc(words(value), func(word string) bool { return p.named[word] != nil }) {
			p.stopAt(p.at, fail.Unsupported("computing a state value, as in %s, is not supported: bind another variable, and relate the two in val", syntax.Quote(value)))
		}
		return nil
	}
	p.usesData = true
	pat := newPattern(name+"="+value, []*expression{{name: name, args: []*expression{e}}})
	pat.ofState = true
	p.data.patterns = append(p.data.patterns, pat)
	return pat
}
