package eval

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

// This file reads declarations into a Spec.

// sectionWords start the parts of a model or of a formula's file.
var (
	processWords = []string{"glob", "proc", "init"}
	sectionWords = append([]string{"sort", "cons", "map", "var", "eqn", "act", "form"}, processWords...)
)

// ReadModel returns the declarations of an mCRL2 model. It passes over the processes, and does not check them.
func ReadModel(text string) (*Spec, error) {
	p := Parser{Scanner: &scan.Scanner{Text: strings.TrimPrefix(text, "\uFEFF")}, Spec: NewSpec()}
	p.Spec.ofModel = true
	for p.Advance(0); p.Rest() != ""; {
		if slices.ContainsFunc(processWords, p.TakeWord) {
			for p.Rest() != "" && !slices.Contains(sectionWords, p.PeekWord()) {
				p.Advance(max(1, len(p.PeekWord())))
			}
		} else if !p.Section() {
			p.Expected("sort, cons, map, var, eqn, act, glob, proc or init")
		}
	}
	for name, sorts := range p.Spec.maps {
		// With no equations it is as good as a constructor, unless its sort has values of its own, one of which it must be.
		result := p.Spec.Resolve(sorts[0][strings.LastIndex(sorts[0], ">")+1:])
		if p.Spec.equations[name] == nil && KindOf(result) == AnyKind && p.Spec.constructorsOf(result) == nil {
			delete(p.Spec.maps, name)
		}
	}
	return p.Spec, p.Err
}

// Section reads one of declarations, and reports whether one starts here.
func (p *Parser) Section() bool {
	var variables []Variable
	equation := func() { p.declareEquation(variables) }
	switch {
	case p.TakeWord("sort"):
		p.entries(p.declareSort)
	case p.TakeWord("cons"):
		p.entries(p.declareConstructors)
	case p.TakeWord("map"):
		p.entries(p.declareMaps)
	case p.TakeWord("act"):
		p.entries(p.declareActions)
	case p.TakeWord("var"):
		for more := true; more; more = p.TakeWord("var") {
			p.entries(func() { variables = append(variables, p.Variables()...) })
		}
		p.ExpectWord("eqn")
		p.entries(equation)
	case p.TakeWord("eqn"):
		p.entries(equation)
	default:
		return false
	}
	return true
}

func (p *Parser) entries(entry func()) {
	for more := true; more; more = p.seesEntry() {
		entry()
		p.Expect(";")
	}
}

// seesEntry reports whether a section goes on. An equation may start with a sign, but not with that of a modality.
func (p *Parser) seesEntry() bool {
	return p.Rest() != "" && !p.Sees("<") && !slices.Contains(sectionWords, p.PeekWord())
}

func (p *Parser) declareSort() {
	start := p.At
	names := separated(p, ",", p.Identifier)
	if len(names) > 1 || !p.Take("=") {
		return // its constructors may follow under cons
	}
	s, name := p.Spec, names[0]
	switch meaning := p.Sort(); {
	case s.aliases[name] != "" && s.aliases[name] != meaning || KindOf(name) != AnyKind:
		p.FailAt(start, "the sort %s is already defined", syntax.Quote(name))
	case s.Resolve(meaning) == name:
		p.FailAt(start, "the sort %s is defined as itself", syntax.Quote(name))
	default:
		s.aliases[name] = meaning
	}
}

// structure reads a | b?is_b | c(x: Nat), and returns a name for that sort. Two that are spelt alike are one sort.
func (p *Parser) structure() (sort string) {
	var list []constructor
	var spelt []string
	for more := true; more; more = p.Take("|") {
		c := constructor{name: p.Identifier(), inStruct: true}
		if p.Take("(") {
			c.sorts = separated(p, ",", func() string {
				projection := ""
				if ahead := *p.Scanner; ahead.Word() != "" && ahead.Sees(":") {
					projection = p.Identifier()
					p.Expect(":")
				}
				c.projections = append(c.projections, projection)
				return p.Sort()
			})
			p.Expect(")")
		}
		if p.Take("?") {
			c.recogniser = p.Identifier()
		}
		list, spelt = append(list, c), append(spelt, spell(c.name, c.sorts).Text)
	}
	sort = "struct " + strings.Join(spelt, "|")
	if len(sort) > maxValueBytes*64 { // structs inside one another repeat their names
		p.StopAt(p.At, fail.Limit("a struct is longer than the limit of %d bytes", maxValueBytes*64))
	}
	for rank, c := range list {
		c.sort, c.rank = sort, rank
		p.Spec.addConstructor(c)
	}
	return sort
}

// functions reads f, g: A # B -> C. A constant has no domain.
func (p *Parser) functions() (names, domain []string, result string) {
	names = separated(p, ",", p.Identifier)
	p.Expect(":")
	if domain, result = p.signature(); result == "" {
		return names, nil, arrow(domain, "")
	}
	return names, domain, result
}

func (p *Parser) declareConstructors() {
	names, domain, result := p.functions()
	for _, name := range names {
		p.Spec.addConstructor(constructor{name: name, sort: result, sorts: domain})
	}
}

func (p *Parser) declareMaps() {
	names, domain, result := p.functions()
	for _, name := range names {
		key, sort := symbol{name, len(domain)}, arrow(domain, result)
		if !slices.Contains(p.Spec.maps[key], sort) {
			p.Spec.maps[key] = append(p.Spec.maps[key], sort)
		}
	}
}

func (p *Parser) declareActions() {
	names := separated(p, ",", p.Identifier)
	var sorts []string
	if p.Take(":") {
		var result string
		if sorts, result = p.signature(); result != "" {
			sorts = []string{arrow(sorts, result)}
		}
	}
	for _, name := range names {
		p.Spec.Actions = append(p.Spec.Actions, Action{name, sorts})
	}
}

func (p *Parser) declareEquation(variables []Variable) {
	q := equation{variables: variables, left: p.Expression(), ofModel: p.Spec.ofModel}
	if p.Take("->") {
		q.condition, q.left = q.left, p.Expression()
	}
	p.Expect("=")
	q.right = p.Expression()
	key := symbol{q.left.Name, len(q.left.Args)}
	others := p.Spec.equations[key]
	if !q.ofModel && key.arity == 0 && q.condition == nil && len(others) > 0 && len(p.Spec.maps[key]) < 2 {
		p.FailAt(q.left.At, "%s must be defined once", syntax.Quote(key.name))
	}
	p.Spec.equations[key] = append(others, q)
}
