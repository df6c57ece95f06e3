package eval

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

const (
	// MaxNesting bounds the depth of an expression or a sort, and with it all recursion on one.
	MaxNesting = 10_000
	// maxParts bounds the size of an expression or of declarations, whose parts take some 100 bytes each.
	maxParts = 1 << 23
)

// An Expr is a word or a sign, applied to any number of arguments.
type Expr struct {
	Name  string
	Args  []*Expr
	Binds []Variable // of forall, exists, lambda, whr and a comprehension, whose body is Args[0]
	Text  string     // of a String
	At    int        // its byte offset
	depth int
}

// The names of the expressions that have no word or sign of their own. That of a list is "[", and of a set "{".
const (
	String        = `"`
	Selection     = "[]" // a[i]; only state values have these two
	application   = "()" // of its first argument to the others
	update        = "[->]"
	comprehension = "{|}"
	bag           = "{:}"
)

// A Variable is a name with its sort.
type Variable struct{ Name, Sort string }

// Walk visits e and all that is within it.
func (e *Expr) Walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// A Parser reads mCRL2's sorts, expressions and declarations.
type Parser struct {
	*scan.Scanner
	Spec           *Spec // takes the declarations
	nesting, parts int
}

// infixLevels has the binary operators, from the loosest.
var infixLevels = [][]string{
	{"=>"}, {"||"}, {"&&"}, {"==", "!="}, {"<=", ">=", "<", ">", "in"},
	{"|>"}, {"<|"}, {"++"}, {"+", "-"}, {"div", "mod", "/"}, {"*"},
}

// infix returns the longest operator that starts here and its level, which is -1 if there is none.
func (p *Parser) infix() (sign string, level int) {
	level = -1
	word := p.PeekWord()
	for l, signs := range infixLevels {
		for _, s := range signs {
			if len(s) > len(sign) && p.Sees(s) && (word == "" || word == s) && !p.Sees("->") {
				sign, level = s, l
			}
		}
	}
	return sign, level
}

func (p *Parser) checkDepth(depth int) {
	if p.parts++; p.parts > maxParts {
		p.StopAt(p.At, fail.Limit("the data has more parts than the limit of %d", maxParts))
	}
	if depth > MaxNesting {
		p.StopAt(p.At, fail.Limit("the data is nested deeper than the limit of %d", MaxNesting))
	}
}

func (p *Parser) descend() (ascend func()) {
	p.nesting++
	p.checkDepth(p.nesting)
	return func() { p.nesting-- }
}

func (p *Parser) node(at int, name string, args ...*Expr) *Expr {
	e := &Expr{Name: name, Args: args, At: at}
	for _, arg := range args {
		e.depth = max(e.depth, arg.depth+1)
	}
	p.checkDepth(e.depth)
	return e
}

// Expression reads one. It means nothing after an error.
func (p *Parser) Expression() *Expr {
	e := p.binary(0)
	for start := p.At; p.TakeWord("whr"); start = p.At {
		args, names := []*Expr{e}, []Variable(nil)
		for more := true; more; more = p.Take(",") {
			names = append(names, Variable{Name: p.Identifier()})
			p.Expect("=")
			ascend := p.descend()
			args = append(args, p.Expression())
			ascend()
		}
		p.ExpectWord("end")
		e = p.node(start, "whr", args...)
		e.Binds = names
	}
	return e
}

// binary reads on while the operators are no looser than a level.
func (p *Parser) binary(loosest int) *Expr {
	left := p.unary()
	for {
		start := p.At
		sign, level := p.infix()
		if level < loosest {
			return left
		}
		p.Take(sign)
		if sign != "=>" && sign != "|>" { // the only ones for which grouping to the right matters
			level++
		}
		ascend := p.descend()
		left = p.node(start, sign, left, p.binary(level))
		ascend()
	}
}

func (p *Parser) unary() *Expr {
	defer p.descend()()
	start, word := p.At, p.PeekWord()
	switch {
	case p.Take("!"):
		return p.node(start, "!", p.unary())
	case p.Take("#"):
		return p.node(start, "#", p.unary())
	case p.Take("-"):
		return p.node(start, "-", p.node(start, "0"), p.unary())
	case word == "forall" || word == "exists" || word == "lambda":
		p.Word()
		variables := p.Variables()
		p.Expect(".")
		e := p.node(start, word, p.binary(0))
		e.Binds = variables
		return e
	}
	e := p.primary()
	for {
		switch {
		case p.Take("("):
			e = p.node(start, application, append([]*Expr{e}, p.Expressions(")")...)...)
		case p.Take("["):
			if index := p.Expression(); p.Take("->") {
				e = p.node(start, update, e, index, p.Expression())
			} else {
				e = p.node(start, Selection, e, index)
			}
			p.Expect("]")
		case p.Take("."): // tighter than in mCRL2's grammar, whose other groupings are not well sorted
			e = p.node(start, ".", e, p.primary())
		default:
			return e
		}
	}
}

func (p *Parser) primary() *Expr {
	start := p.At
	switch {
	case p.Take("("):
		e := p.Expression()
		p.Expect(")")
		return e
	case p.Take("["):
		return p.node(start, "[", p.Expressions("]")...)
	case p.Take("{"):
		return p.braces(start)
	case p.Sees(`"`):
		return &Expr{Name: String, Text: p.Quoted(), At: start}
	case p.PeekWord() == "":
		p.Expected("a value")
	}
	name := p.Word()
	if p.Take("(") {
		return p.node(start, name, p.Expressions(")")...)
	}
	return p.node(start, name)
}

// braces reads on in a set, a bag or a comprehension.
func (p *Parser) braces(start int) *Expr {
	if p.seesComprehension() {
		variables := p.Variables()
		p.Expect("|")
		e := p.node(start, comprehension, p.Expression())
		p.Expect("}")
		e.Binds = variables
		return e
	}
	name := "{"
	if p.Take(":") {
		name = bag
	}
	var members []*Expr
	for more := !p.Sees("}"); more; more = p.Take(",") {
		if members = append(members, p.Expression()); p.Take(":") {
			name, members = bag, append(members, p.Expression())
		}
	}
	p.Expect("}")
	return p.node(start, name, members...)
}

// seesComprehension tells x: D | from the start of a bag, x: 1.
func (p *Parser) seesComprehension() bool {
	ahead := *p.Scanner
	if ahead.Word() == "" || !ahead.Take(":") {
		return false
	}
	for ahead.Word() != "" || slices.ContainsFunc([]string{"(", ")", "#", "->"}, ahead.Take) {
	}
	return ahead.Sees("|") && !ahead.Sees("||") && !ahead.Sees("|>")
}

// Expressions reads any number with commas between them, and the bracket after them.
func (p *Parser) Expressions(closing string) (list []*Expr) {
	for more := !p.Sees(closing); more; more = p.Take(",") {
		list = append(list, p.Expression())
	}
	p.Expect(closing)
	return list
}

// Identifier takes the name of a sort, a function, an action or a variable.
func (p *Parser) Identifier() string {
	p.checkDepth(0)
	if !IsName(p.PeekWord()) {
		p.Expected("a name")
	}
	return p.Word()
}

// IsName reports whether text is a word that is no number and no truth value.
func IsName(text string) bool {
	return text != "" && scan.LeadingWord(text) == text && (text[0] < '0' || text[0] > '9') && text != "true" && text != "false"
}

func separated(p *Parser, sign string, item func() string) []string {
	items := []string{item()}
	for p.Take(sign) {
		items = append(items, item())
	}
	return items
}

// Variables reads x, y: D, z: E.
func (p *Parser) Variables() (variables []Variable) {
	for more := true; more; more = p.Take(",") {
		names := separated(p, ",", p.Identifier)
		p.Expect(":")
		sort := p.Sort()
		for _, name := range names {
			variables = append(variables, Variable{name, sort})
		}
	}
	return variables
}

// Sort reads one, and returns it without blanks.
func (p *Parser) Sort() string { return arrow(p.signature()) }

func arrow(domain []string, result string) string {
	if result == "" {
		return strings.Join(domain, "#")
	}
	return strings.Join(domain, "#") + "->" + result
}

// signature reads A # B -> C. Without an arrow, the result is empty.
func (p *Parser) signature() (domain []string, result string) {
	defer p.descend()()
	domain = separated(p, "#", p.factor)
	if p.Take("->") {
		result = p.Sort()
	}
	return domain, result
}

func (p *Parser) factor() string {
	switch {
	case p.Take("("):
		sort := p.Sort()
		p.Expect(")")
		if strings.ContainsAny(sort, "#>") {
			return "(" + sort + ")"
		}
		return sort
	case p.TakeWord("struct"):
		return p.structure()
	}
	name := p.Identifier()
	if p.Take("(") {
		name += "(" + p.Sort() + ")"
		p.Expect(")")
	}
	return name
}
