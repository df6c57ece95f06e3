package mcrl2

import (
	"fmt"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file prints sorts, expressions and actions. Hashes depend on the texts of labels, so it follows ltsconvert in each blank and bracket.

const (
	// deepest bounds the printer's recursion, at under 1 KiB of stack a level. The elements of a list or a set are all at one level.
	deepest = 1 << 16
	// mostSteps bounds the time for a text, since shared terms can stand for a huge tree that prints as little. A value takes a few steps a byte.
	mostSteps = 32 * limit.LabelBytes
)

// A fault is an error that has no place yet.
type fault struct {
	kind  func(string, ...any) error
	cause string
}

var (
	tooLong  = &fault{fail.Limit, fmt.Sprintf("the text of a term has more bytes than the limit of %d", limit.LabelBytes)}
	tooDeep  = &fault{fail.Limit, fmt.Sprintf("a term is nested deeper than the limit of %d", deepest)}
	tooLarge = &fault{fail.Limit, fmt.Sprintf("a term takes more steps to print than the limit of %d", mostSteps)}
)

// A printer makes one text. After a fault it does no more work.
type printer struct {
	*store
	beforeWords  bool // the file is of a release with no machine numbers, in which @cInt is a cast
	text         []byte
	depth, steps int
	fault        *fault
}

func (p *printer) put(texts ...string) {
	for _, text := range texts {
		if p.fault == nil && len(p.text)+len(text) > limit.LabelBytes {
			p.fault = tooLong
		}
		if p.fault == nil {
			p.text = append(p.text, text...)
		}
	}
}

// spend counts steps, and reports whether to go on.
func (p *printer) spend(steps int) bool {
	if p.steps += steps; p.fault == nil && p.steps > mostSteps {
		p.fault = tooLarge
	}
	return p.fault == nil
}

// descend starts a level of the recursion, and reports whether to go on. Either way the caller ends it with ascend.
func (p *printer) descend() bool {
	if p.depth++; p.fault == nil && p.depth > deepest {
		p.fault = tooDeep
	}
	return p.spend(1)
}

func (p *printer) ascend() { p.depth-- }

func (p *printer) expected(what string, found term) {
	if p.fault == nil {
		p.fault = &fault{fail.Corrupt, fmt.Sprintf("expected %s, found the symbol %s", what, syntax.Quote(p.name(found)))}
	}
}

// parts returns the arguments of a term that must have some symbol. They are none if it has another.
func (p *printer) parts(t term, name string, arity int) []term {
	if args := p.match(t, name, arity); args != nil {
		return args
	}
	p.expected(name, t)
	return make([]term, arity)
}

// elements returns those of a term that must be a list.
func (p *printer) elements(t term) []term {
	if p.fault != nil {
		return nil
	}
	elements, ok := p.list(t)
	if p.spend(len(elements)); !ok {
		p.expected("a list", t)
	}
	return elements
}

// each prints some terms between brackets, or nothing if there are none.
func (p *printer) each(open, separator, close string, terms []term, print func(term)) {
	for _, t := range terms {
		p.put(open)
		print(t)
		open = separator
	}
	if len(terms) > 0 {
		p.put(close)
	}
}

func (p *printer) bracket(needed bool, t term, print func(term)) {
	if needed {
		p.each("(", "", ")", []term{t}, print)
	} else {
		print(t)
	}
}

func (p *printer) action(t term) {
	action := p.parts(t, "Action", 2)
	p.put(p.name(p.parts(action[0], "ActId", 2)[0]))
	p.each("(", ", ", ")", p.elements(action[1]), p.expression)
}

func (p *printer) sort(t term) {
	defer p.ascend()
	if !p.descend() {
		return
	}
	switch args := p.arguments(t); {
	case p.match(t, arrowSymbol, 2) != nil:
		p.each("", " # ", " -> ", p.elements(args[0]), func(t term) { p.bracket(p.name(t) == arrowSymbol, t, p.sort) })
		p.sort(args[1])
	case p.match(t, "SortCons", 2) != nil: // of SortList, SortFSet and the like
		p.put(strings.TrimPrefix(p.name(args[0]), "Sort"))
		p.bracket(true, args[1], p.sort)
	case p.match(t, "SortStruct", 1) != nil:
		p.each("struct ", " | ", "", p.elements(args[0]), p.constructor)
	default:
		p.put(p.name(p.parts(t, sortSymbol, 1)[0]))
	}
}

// constructor prints one of a struct, with the projections and the recogniser that have names.
func (p *printer) constructor(t term) {
	c := p.parts(t, "StructCons", 3)
	p.put(p.name(c[0]))
	p.each("(", ", ", ")", p.elements(c[1]), func(t term) {
		projection := p.parts(t, "StructProj", 2)
		if name := p.name(projection[0]); name != "" {
			p.put(name, ": ")
		}
		p.sort(projection[1])
	})
	if name := p.name(c[2]); name != "" {
		p.put("?", name)
	}
}

func (p *printer) expression(t term) {
	defer p.ascend()
	if !p.descend() {
		return
	}
	args := p.arguments(t)
	if n, ok := p.integer(t); ok {
		p.word(n)
	} else if name, _, ok := p.variable(t); ok {
		p.put(name)
	} else if p.name(t) == applicationSymbol && len(args) > 1 {
		p.application(t)
	} else if p.match(t, "Binder", 3) != nil {
		p.binder(p.name(args[0]), args[1], args[2])
	} else if p.match(t, "Whr", 2) != nil {
		p.expression(args[0])
		p.each(" whr ", ", ", " end", p.elements(args[1]), func(t term) { p.fill("%1 = %2", p.parts(t, "DataVarIdInit", 2)) })
	} else if p.match(t, functionSymbol, 2) == nil {
		p.expected("a data expression", t)
	} else if form, ok := forms[shape{p.name(args[0]), 0}]; ok {
		p.put(form)
	} else {
		p.put(p.name(args[0]))
	}
}

// binds reports whether a kind of binder is written as a keyword, whose reach has no end but a bracket.
func binds(kind string) bool { return kind == "Lambda" || kind == "Forall" || kind == "Exists" }

func (p *printer) binder(kind string, variables, body term) {
	opening, form := "{ ", " | %1 }"
	if binds(kind) {
		opening, form = strings.ToLower(kind)+" ", ". %1"
	}
	p.put(opening)
	p.variables(variables)
	p.fill(form, []term{body})
}

// variables declares those of a list. Neighbours share their sort.
func (p *printer) variables(list term) {
	variables := p.elements(list)
	for i, v := range variables {
		name, sort, ok := p.variable(v)
		if !ok {
			p.expected("a variable", v)
		}
		p.put(name)
		separator := ""
		if i+1 < len(variables) {
			if _, next, _ := p.variable(variables[i+1]); next == sort {
				p.put(",")
				continue
			}
			separator = ", "
		}
		p.put(": ")
		p.sort(sort)
		p.put(separator)
	}
}
