package formula

import (
	"context"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

const (
	// MaxBytes bounds the text of a formula.
	MaxBytes = 1 << 28

	// MaxOperators bounds its parts, which take some 300 bytes each while they are checked.
	MaxOperators = 1 << 23

	// MaxNesting bounds brackets, fixpoints and postfix operators inside one another, and
	// with them all recursion. Runs of prefixes, of operands and of lets do not nest.
	MaxNesting = eval.MaxNesting
)

// Parse is Read in the Far reading.
func Parse(text string) (Formula, error) { return Read(text, Far) }

// Read reads a formula and makes sure that its fixpoints exist. It warns wherever the other reading differs.
// An error is a syntax error, a limit, or a refusal of what mCRL2 has beyond this language.
func Read(text string, reading Reading) (Formula, error) {
	if len(text) > MaxBytes {
		return Formula{}, fail.Limit("the formula is longer than the limit of %d bytes", MaxBytes)
	}
	p, f := parse(text, reading)
	remark := forkReadFar
	if reading == MCRL2 {
		remark = forkReadAsMCRL2
	}
	// A text that mCRL2 would refuse has one meaning at most, and files rely on it.
	if p.Err != nil && reading == MCRL2 && len(p.forks) > 0 {
		far, rescued := parse(text, Far)
		if far.Err == nil {
			p, f, remark = far, rescued, forkRescued
		}
	}
	if p.Err != nil {
		return Formula{}, p.Err
	}
	f.Warnings = p.describeForks(remark)
	return f, nil
}

// newParser starts a first reading, or with settled a second, for which the source has all the declarations.
func newParser(ctx context.Context, s source, settled bool) *parser {
	p := &parser{
		scanner: newScanner(s.text),
		reading: s.reading,
		settled: settled,
		scope:   map[string]*Node{},
		places:  map[*Node]int{},
		actions: map[spelling]*Path{},
		data:    &data{source: s, vetted: map[string]bool{}, free: map[string]*usage{}},
		named:   map[string]*expression{},
	}
	p.terms = eval.Parser{Scanner: &p.Scanner, Spec: eval.NewSpec()}
	if s.own == nil {
		p.data.own = p.terms.Spec
	}
	p.data.evaluator = eval.New(ctx, p.data.own.Over(s.model))
	p.states = grammar[*Node]{parser: p, operand: p.prefixed, not: Negate, join: joinStates}
	return p
}

func parse(text string, reading Reading) (*parser, Formula) {
	p := newParser(context.Background(), source{text: strings.TrimPrefix(text, "\uFEFF"), reading: reading}, false)
	f := p.file()
	if p.Err == nil && len(p.places) > 0 {
		p.checkFixpoints(Flatten(f.Root))
	}
	return p, f
}

// A parser descends the grammar of docs/formulas.md.
type parser struct {
	tested []string // see Formula
	scanner
	reading            Reading
	forks              []fork
	states             grammar[*Node]
	nesting, operators int

	scope   map[string]*Node   // what each name stands for: a let's formula, or a Variable
	places  map[*Node]int      // the offsets of fixpoints and of the uses of their variables
	actions map[spelling]*Path // shared, so that each is matched against the labels once

	data      *data
	terms     eval.Parser
	settled   bool                   // all the declarations are known: see names.go
	named     map[string]*expression // the variables that are in scope
	mentioned []*variable            // within the innermost fixpoint so far
	inScope   []*variable            // those of named, and those that they hide

	namesValue bool // the formula has name=value, or a part of a state value
	site       site
	freeHere   []*usage // the free names of the present condition
	lexicon    *lexicon // nil in the first reading
}

func (p *parser) file() (f Formula) {
	p.Advance(0)
	declares := p.declarations()
	framed := p.keyword("form")
	if declares && !framed {
		p.Expected(`"form" and a formula`)
	}
	f.Somewhere = p.keyword("somewhere")
	f.Root = p.formula()
	if framed {
		p.expectAfterFormula(";")
		p.declarations()
	}
	p.refuseQuantities()
	if p.Rest() != "" {
		p.Expected("an operator or the end of the formula")
	}
	p.finishData()
	if !p.testsOnlyConstants() {
		f.Tested = p.tested
	}
	f.data = p.data
	return f
}

// keyword takes the word, unless it is the name in name=value.
func (p *parser) keyword(word string) bool {
	return p.PeekWord() == word && !p.seesTest() && p.Take(word)
}

func (p *parser) checkNesting(depth int) {
	if depth > MaxNesting {
		p.StopAt(p.At, fail.Limit("the formula is nested deeper than the limit of %d: name its parts with let", MaxNesting))
	}
}

// descend enters a bracket or the like, and returns the function that leaves it.
func (p *parser) descend() (ascend func()) {
	p.nesting++
	p.checkNesting(p.nesting)
	return func() { p.nesting-- }
}

func (p *parser) countOperator() {
	p.operators++
	if p.operators > MaxOperators {
		p.StopAt(p.At, fail.Limit("the formula has more operators than the limit of %d", MaxOperators))
	}
}

// bind gives a name a meaning, and returns the function that gives it back its former one.
func (p *parser) bind(name string, meaning *Node) (restore func()) {
	former := p.scope[name]
	p.scope[name] = meaning
	return func() { p.scope[name] = former }
}

func (p *parser) newName() string {
	switch p.PeekWord() {
	case "", "true", "false", "mu", "nu", "let", "in":
		p.Expected("a name")
	}
	return p.Word()
}

// formula reads any lets, and the implications after them.
func (p *parser) formula() *Node {
	var bound []func()
	for p.keyword("let") {
		name := p.newName()
		p.Expect("=")
		meaning := p.nested()
		p.ExpectWord("in")
		bound = append(bound, p.bind(name, meaning))
	}
	f := p.states.whole()
	for _, restore := range slices.Backward(bound) {
		restore()
	}
	return f
}

func joinStates(all bool, parts []*Node) *Node {
	if all {
		return Join(And, parts...)
	}
	return Join(Or, parts...)
}

func (p *parser) nested() *Node {
	defer p.descend()()
	return p.formula()
}

func separated(p *parser, sign string, item func() *Path) []*Path {
	items := []*Path{item()}
	for p.Take(sign) {
		items = append(items, item())
	}
	return items
}

// prefixed reads an operand with the negations, modalities and CTL operators before it.
func (p *parser) prefixed(after level) *Node {
	var prefixes []func(*Node) *Node
	for apply := p.prefix(); apply != nil; apply = p.prefix() {
		prefixes = append(prefixes, apply)
		after = prefix
	}
	f := p.operand(after)
	if p.Err != nil {
		return f
	}
	for _, apply := range slices.Backward(prefixes) {
		f = apply(f)
	}
	return f
}

func (p *parser) prefix() func(*Node) *Node {
	p.countOperator()
	switch {
	case p.Take("!"):
		return Negate
	case p.Take("<"):
		return p.modality(Diamond, ">")
	case p.Take("["):
		return p.modality(Box, "]")
	}
	word := p.PeekWord()
	if operator := temporal[word]; operator != nil && p.scope[word] == nil && p.keyword(word) {
		return operator
	}
	return nil
}

func (p *parser) modality(op Op, closing string) func(*Node) *Node {
	path, _ := p.choice()
	p.refuseTime()
	p.Expect(closing)
	return func(f *Node) *Node { return Modal(op, path, f) }
}

func (p *parser) operand(after level) *Node {
	start, word := p.At, p.PeekWord()
	switch {
	case p.Take("("):
		f := p.nested()
		p.expectAfterFormula(")")
		return f
	case p.Sees(`"`) || p.seesTest():
		return p.test()
	case p.scope[word] != nil:
		return p.use()
	case word == "let":
		return p.nested()
	case p.TakeWord("true"):
		return &Node{Op: True}
	case p.TakeWord("false"):
		return &Node{Op: False}
	case p.TakeWord("deadlock"):
		return deadlock()
	case p.TakeWord("initial"):
		return &Node{Op: Initial}
	case p.TakeWord("mu"):
		return p.fixpoint(Mu, start, after)
	case p.TakeWord("nu"):
		return p.fixpoint(Nu, start, after)
	case p.TakeWord("forall"):
		return p.quantifiedState(Forall, start, after)
	case p.TakeWord("exists"):
		return p.quantifiedState(Exists, start, after)
	case p.TakeWord("val"):
		e, text := p.condition(inStateCondition)
		return &Node{Op: Condition, Name: text, condition: e}
	case p.TakeWord("E"):
		return existsUntil(p.until())
	case p.TakeWord("A"):
		return alwaysUntil(p.until())
	case word == "somewhere":
		p.FailAt(start, "somewhere can only start a formula")
	case word == "":
		p.Expected("a formula")
	case word == "sup" || word == "inf" || word == "sum":
		p.StopAt(start, fail.Unsupported("%s is not supported: it belongs to mCRL2's quantitative formulas", word))
	case p.isData(word):
		p.FailAt(start, "%s is data: write a condition as val(...)", syntax.Quote(word))
	default:
		p.refuseTime()
		p.FailAt(start, "no mu, nu or let binds %s: write an action as <a>true, and a state value as name=value", syntax.Quote(word))
	}
	return &Node{Op: False}
}

// refuseTime names the cause if what comes next belongs to mCRL2's time.
func (p *parser) refuseTime() {
	if word := p.PeekWord(); word == "delay" || word == "yaled" || p.Sees("@") {
		p.StopAt(p.At, fail.Unsupported("timed formulas are not supported"))
	}
}

// refuseQuantities does the same for arithmetic after a state formula.
func (p *parser) refuseQuantities() {
	if p.Sees("+") || p.Sees("*") {
		p.StopAt(p.At, fail.Unsupported("arithmetic on formulas is not supported: it belongs to mCRL2's quantitative formulas"))
	}
}

func (p *parser) expectAfterFormula(sign string) {
	p.refuseQuantities()
	p.Expect(sign)
}

func (p *parser) quantifiedState(op Op, start int, after level) *Node {
	variables, restore := p.quantifier()
	defer restore()
	f := p.states.body(start, after)
	for _, v := range slices.Backward(variables) {
		f = &Node{Op: op, Args: []*Node{f}, variable: v}
	}
	return f
}

// use reads a name that is in scope.
func (p *parser) use() *Node {
	start := p.At
	meaning := p.scope[p.Word()]
	if meaning.Op == Variable {
		meaning = &Node{Op: Variable, Binder: meaning.Binder}
		p.places[meaning] = start
		p.actuals(meaning, start)
	} else {
		p.mentioned = union(p.mentioned, p.inScope) // a let may read any
	}
	return meaning
}

func (p *parser) fixpoint(op Op, start int, after level) *Node {
	name := p.newName()
	f := Fixpoint(op, func(x *Node) *Node {
		x.Binder.Name = name
		defer p.parameters(x.Binder)()
		p.Expect(".")
		defer p.bind(name, x)()
		before, first := p.mentioned, len(p.data.variables)-len(x.Binder.parameters)
		p.mentioned = nil
		body := p.states.body(start, after)
		x.Binder.mentions = slices.DeleteFunc(p.mentioned, func(v *variable) bool { return v.number >= first })
		p.mentioned = union(before, x.Binder.mentions)
		return body
	})
	p.places[f] = start
	return f
}

// until reads [f U g] or (f U g).
func (p *parser) until() (f, g *Node) {
	closing := "]"
	if p.Take("(") {
		closing = ")"
	} else if !p.Take("[") {
		p.Expected("[f U g]")
	}
	f = p.nested()
	p.ExpectWord("U")
	g = p.nested()
	p.Expect(closing)
	return f, g
}

// seesTest reports whether name=value or name!=value starts here.
func (p *parser) seesTest() bool {
	ahead := p.scanner
	return ahead.Word() != "" && (ahead.Sees("!=") || ahead.Sees("=") && !ahead.Sees("=>"))
}

const maxTested = 1000 // names, which are searched in a list

func (p *parser) noteTested(name string) {
	if len(p.tested) < maxTested && !slices.Contains(p.tested, name) {
		p.tested = append(p.tested, name)
	}
}

func (p *parser) test() *Node {
	f := &Node{Op: Equals}
	if p.Sees(`"`) {
		f.Name = p.Quoted()
	} else {
		start := p.At
		f.Name = p.Word()
		if p.isData(f.Name) {
			p.FailAt(start, "%s is a variable or a constant here: compare it as in val(%s == 1), or put it in quotes to mean the state value",
				syntax.Quote(f.Name), f.Name)
		}
	}
	p.noteTested(f.Name)
	p.namesValue = true
	negated := p.Take("!=")
	if !negated && !p.Take("==") {
		p.Expect("=")
	}
	if p.Sees(`"`) {
		f.Value = p.Quoted()
	} else if value := leadingValue(p.Rest()); value != "" {
		f.Value = value
		p.Advance(len(value))
		f.pattern, p.data.hasText = p.valuePattern(f.Name, value), p.data.hasText || eval.IsName(value)
	} else {
		p.Expected("a value, in quotes unless it is a word or a number")
	}
	if negated {
		return Negate(f)
	}
	return f
}

// leadingValue returns the word or the number, such as -1.5, with which text starts.
func leadingValue(text string) string {
	return scan.Leading(text, func(r rune) bool { return scan.InWord(r) || r == '-' || r == '.' })
}
