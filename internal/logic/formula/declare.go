package formula

import (
	"maps"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A variable is bound by forall or exists.
type variable struct {
	name, sort string
	number     int           // its place among the formula's variables, so an inner one has a greater
	patterns   []*pattern    // those in which it stands for an argument, or for a part of one
	compared   []*expression // the constants that a condition compares with it
	meetsState bool          // a condition computes with it and a state value
}

// A definition is what the user has said of a sort.
type definition struct {
	alias    string   // another sort, or "" if it has constructors of its own
	values   []string // its constructors without arguments
	unlisted bool     // it has other values too
}

// data is what a formula declares, and an index of where it uses data.
type data struct {
	sorts   map[string]definition
	actions []signature
	// The names that are declared as constructors, and as maps, projections or recognisers.
	constructors, functions map[string]bool

	variables []*variable
	patterns  []*pattern
	numbers   []value // those that its expressions spell
	symbols   []symbol
	plain     []*Path // its actions, quoted labels and wildcards that have no variable

	free     map[string]*usage // the names in its conditions that may be state values
	text     string            // from which it is read again, to settle those
	reading  Reading
	params   []int         // the state values that they prove to be
	meetings []*expression // the operators, other than connectives, that have both state values and variables under them
}

// A signature is the declaration of an action.
type signature struct {
	name  string
	sorts []string
}

var builtInSorts = []string{"Bool", "Pos", "Nat", "Int"}

// resolve follows aliases. Declaring refuses a circle of them.
func (d *data) resolve(sort string) string {
	for d.sorts[sort].alias != "" {
		sort = d.sorts[sort].alias
	}
	return sort
}

// WithSort returns f with the values of a sort listed, in place of anything that f says of it.
// An entry may hold several values, with commas between them.
func (f Formula) WithSort(name string, entries []string) (Formula, error) {
	list := strings.Join(entries, ",")
	call, ok := normalAction("list(" + list + ")")
	head, values := split(call)
	if !ok || head != "list" || slices.Contains(values, "") {
		return Formula{}, fail.Syntax(0, "%s is no list of values for the sort %s, as d1,d2 is", syntax.Quote(list), syntax.Quote(name))
	}
	name = strings.ReplaceAll(name, " ", "")
	if f.data == nil || !slices.ContainsFunc(f.data.variables, func(v *variable) bool { return f.data.mentions(v.sort, name) }) {
		f.Warn("no variable has the sort %s, so its list is not used", syntax.Quote(name))
		return f, nil
	}
	changed := *f.data
	changed.sorts = maps.Clone(changed.sorts)
	changed.sorts[name] = definition{values: values}
	f.data = &changed
	return f, nil
}

// mentions reports whether a sort is the named one, or an alias of it.
func (d *data) mentions(sort, name string) bool {
	for ; sort != ""; sort = d.sorts[sort].alias {
		if sort == name {
			return true
		}
	}
	return false
}

// sectionWords start the parts of an .mcf file.
var sectionWords = []string{"sort", "cons", "map", "var", "eqn", "act", "form"}

// declarations reads the sections before or after the formula, and reports whether there are any.
func (p *parser) declarations(afterFormula bool) (found bool) {
	for {
		start := p.at
		var entry func()
		switch {
		case p.keyword("sort"):
			entry = p.declareSort
		case p.keyword("cons"):
			entry = p.declareConstructors
		case p.keyword("act"):
			entry = p.declareActions
		case p.keyword("map"):
			entry = p.declareMaps
		case p.keyword("var"):
			p.stopAt(start, fail.Unsupported("equations with variables are not supported: eqn can only define constants"))
			return true
		case p.keyword("eqn"):
			if afterFormula {
				p.stopAt(start, fail.Unsupported("equations after the formula are not supported: put them before form"))
			}
			entry = p.defineConstant
		default:
			return found
		}
		found = true
		for more := true; more; more = p.peekWord() != "" && !slices.Contains(sectionWords, p.peekWord()) {
			entry()
			p.expect(";")
		}
	}
}

// identifier takes the name of a sort, a constructor, an action or a variable.
func (p *parser) identifier() string {
	p.countOperator()
	word := p.peekWord()
	if word == "" || isDigit(word[0]) || word == "true" || word == "false" {
		p.expected("a name")
	}
	return p.word()
}

func (p *parser) identifiers() []string { return separated(p, ",", p.identifier) }

// sortName reads a sort such as Nat or List(D), and returns it without blanks.
func (p *parser) sortName() string {
	if p.sees("(") {
		return p.arguments()
	}
	name := p.identifier()
	if p.sees("(") {
		name += p.arguments()
	}
	return name
}

// sortProduct reads A # B, and returns its factors. A sort of functions is one factor.
func (p *parser) sortProduct() []string {
	factors := separated(p, "#", p.sortName)
	if !p.sees("->") {
		return factors
	}
	var name strings.Builder
	name.WriteString(strings.Join(factors, "#"))
	for p.take("->") {
		name.WriteString("->" + strings.Join(separated(p, "#", p.sortName), "#"))
	}
	return []string{name.String()}
}

func (p *parser) sortExpression() string { return strings.Join(p.sortProduct(), "#") }

func (p *parser) declareSort() {
	start := p.at
	names := p.identifiers()
	if len(names) > 1 || !p.take("=") {
		return // its constructors may follow under cons
	}
	name := names[0]
	var d definition
	if p.takeWord("struct") {
		d = p.structure()
	} else {
		d.alias = p.sortExpression()
	}
	_, again := p.data.sorts[name]
	switch {
	case again || slices.Contains(builtInSorts, name):
		p.failAt(start, "the sort %s is already defined", syntax.Quote(name))
	case p.data.resolve(d.alias) == name:
		p.failAt(start, "the sort %s is defined as itself", syntax.Quote(name))
	default:
		p.data.sorts[name] = d
	}
}

// structure reads a | b?is_b | c(x: Nat).
func (p *parser) structure() (d definition) {
	for more := true; more; more = p.take("|") {
		name := p.identifier()
		p.data.constructors[name] = true
		if p.sees("(") {
			_, fields := split(name + p.arguments())
			for _, field := range fields {
				if projection, _, named := strings.Cut(field, ":"); named {
					p.data.functions[projection] = true
				}
			}
			d.unlisted = true
		} else {
			d.values = append(d.values, name)
		}
		if p.take("?") {
			p.data.functions[p.identifier()] = true
		}
	}
	return d
}

func (p *parser) declareConstructors() {
	names := p.identifiers()
	p.expect(":")
	sort := p.sortExpression()
	for _, name := range names {
		p.data.constructors[name] = true
	}
	arrow := strings.LastIndex(sort, "->")
	if arrow >= 0 {
		sort, names = sort[arrow+len("->"):], nil
	}
	sort = p.data.resolve(sort)
	d := p.data.sorts[sort]
	d.values = append(d.values, names...)
	d.unlisted = d.unlisted || arrow >= 0
	p.data.sorts[sort] = d
}

func (p *parser) declareActions() {
	names := p.identifiers()
	var sorts []string
	if p.take(":") {
		sorts = p.sortProduct()
	}
	for _, name := range names {
		p.data.actions = append(p.data.actions, signature{name, sorts})
	}
}

// declareMaps keeps only the names, since a map means something only once eqn defines it.
func (p *parser) declareMaps() {
	for _, name := range p.identifiers() {
		p.data.functions[name] = true
	}
	p.expect(":")
	p.sortExpression()
}

func (p *parser) defineConstant() {
	start := p.at
	name := p.identifier()
	if !p.take("=") {
		p.stopAt(start, fail.Unsupported("equations for functions are not supported: eqn can only define constants, as in N = 3"))
	}
	meaning := p.expression()
	if !meaning.isConstant() && meaning.name != "{" {
		p.stopAt(start, fail.Unsupported("this definition of %s is not supported: its value cannot be worked out", syntax.Quote(name)))
	}
	if p.named[name] != nil || slices.ContainsFunc(p.data.symbols, func(s symbol) bool { return s.name == name }) {
		p.failAt(start, "%s must be defined once, and before it is used", syntax.Quote(name))
	}
	p.named[name] = meaning
}

// quantifier reads "x, y: D, z: E." and brings these variables into scope, until restore is called.
func (p *parser) quantifier() (variables []*variable, restore func()) {
	var hidden []*expression
	for more := true; more; more = p.take(",") {
		names := p.identifiers()
		p.expect(":")
		sort := p.sortExpression()
		for _, name := range names {
			v := &variable{name: name, sort: sort, number: len(p.data.variables)}
			p.data.variables = append(p.data.variables, v)
			variables = append(variables, v)
			hidden = append(hidden, p.named[name])
			p.named[name] = &expression{variable: v, variables: []*variable{v}, kind: kindOfSort(p.data.resolve(sort))}
		}
	}
	p.expect(".")
	p.quantified += len(variables)
	if p.quantified > MaxBindings {
		p.stopAt(p.at, tooManyBindings())
	}
	return variables, func() {
		p.quantified -= len(variables)
		for i, v := range slices.Backward(variables) {
			p.named[v.name] = hidden[i]
		}
	}
}
