package formula

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file tells state values from constants among the free names of conditions. Only a system can settle that,
// so a formula that has such names is read twice. Read takes them all for state values, which refuses least, and notes
// how each is used. Expand reads the text again for its system, and so has a formula of its own, with its constants folded.

// A site is where an expression stands.
type site uint8

const (
	outsideConditions site = iota
	inStateCondition
	inStepCondition
)

// The names of two expressions that only conditions on states have.
const (
	selection     = "." // a value and an index, for both a[i] and a.field
	stringLiteral = `"`
)

// A usage is what the first reading learns of a free name.
type usage struct {
	name           string
	noConstructor  bool // it must be a number, a truth or a string somewhere
	besideVariable bool // it shares a condition with a variable
}

// A lexicon is what the second reading knows.
type lexicon struct {
	*table
	first    *data
	onLabels map[string]bool // the words in their arguments
	Remarks
}

// readFor returns f with each free name settled.
func (f Formula) readFor(t *table) (Formula, error) {
	if len(f.data.free) == 0 {
		return f, nil
	}
	p := newParser(f.data.text, f.data.reading)
	p.lexicon = &lexicon{table: t, first: f.data, onLabels: t.argumentWords()}
	f.Root = p.file().Root
	p.data.sorts = f.data.sorts // with those of WithSort
	f.data, f.Remarks = p.data, f.Then(p.lexicon.Remarks)
	return f, p.err
}

func (d *data) declaresName(name string) bool {
	if d.constructors[name] || d.functions[name] {
		return true
	}
	for _, def := range d.sorts { // WithSort adds values that are no constructors
		if slices.Contains(def.values, name) {
			return true
		}
	}
	return false
}

// freeName reads on from a word of a condition that is neither a variable nor defined by eqn.
func (p *parser) freeName(start int, word string) *expression {
	const mostDots = 16 // in the name of a state value; each makes a longer candidate
	names, ends := []string{word}, []int{p.at}
	for ahead := p.scanner; len(names) <= mostDots && ahead.takeField(); {
		names = append(names, names[len(names)-1]+"."+ahead.word())
		ends = append(ends, ahead.at)
	}
	selected := len(names) > 1 || p.sees("[")
	known := p.data
	if p.lexicon != nil {
		known = p.lexicon.first
	}
	if !selected && known.declaresName(word) {
		return p.apply(start, word)
	}
	e := &expression{readsState: true}
	if p.lexicon == nil {
		for _, name := range names {
			p.noteTested(name)
		}
		if p.data.free[word] == nil {
			p.data.free[word] = &usage{name: word}
		}
		e.free = p.data.free[word]
		p.namesValue = p.namesValue || selected
		p.freeHere = append(p.freeHere, e.free)
		return p.selections(start, e)
	}

	longest := len(names) - 1
	for longest > 0 && p.lexicon.paramIndex(names[longest]) < 0 {
		longest--
	}
	param := p.lexicon.paramIndex(names[longest])
	switch use := known.free[word]; {
	case !selected && p.lexicon.isConstant(use, p.site):
		e = p.apply(start, word)
		e.free = use
		return e
	case p.site == inStepCondition:
		p.stopAt(start, fail.Unsupported("the state value %s is not supported inside an action formula: test it before or after the step",
			syntax.Quote(names[longest])))
		return e
	case param < 0:
		p.lexicon.VetTest(names[len(names)-1], "", &p.lexicon.Remarks)
	default:
		e.params = []int{param}
		p.data.params = union(p.data.params, e.params)
	}
	p.at = ends[longest]
	return p.selections(start, e)
}

// testsOnlyConstants reports whether the formula is all mCRL2, as val(d != error) is. It must not ask for state values,
// since a reader makes some only on request, and such a one would take the name of a constant.
func (p *parser) testsOnlyConstants() bool {
	for _, use := range p.data.free {
		if use.noConstructor || !use.besideVariable {
			return false
		}
	}
	return !p.namesValue
}

// isConstant decides for a name that is not declared, and of which no part is selected.
func (l *lexicon) isConstant(use *usage, where site) bool {
	switch {
	case l.paramIndex(use.name) < 0:
		// As in n < N, a name beside a variable is more likely a constant of the model, which demand refuses with advice.
		return !use.noConstructor || use.besideVariable || where == inStepCondition
	case use.noConstructor || !l.onLabels[use.name]:
		return false
	case where == inStateCondition && use.besideVariable: // mCRL2 takes it for a constant, and stored formulas rely on that
		l.Doubt("%s is both a state value and a label's argument, and beside a variable it is taken for the argument; "+
			"declare it under cons, or test the state value as in %s=d", syntax.Quote(use.name), use.name)
		return true
	}
	return where == inStepCondition
}

// takeField takes the dot of .field. One before a number is mCRL2's index into a list.
func (s *scanner) takeField() bool {
	ahead := *s
	return ahead.take(".") && ahead.peekWord() != "" && !isDigit(ahead.rest()[0]) && s.take(".")
}

// selections reads any [index] and .field after a state value.
func (p *parser) selections(start int, e *expression) *expression {
	for {
		switch {
		case p.take("["):
			e = p.apply(start, selection, e, p.expression())
			p.expect("]")
		case p.takeField():
			e = p.apply(start, selection, e, literal(p.word()))
		default:
			return e
		}
		p.countOperator()
	}
}

func literal(s string) *expression {
	return &expression{name: stringLiteral, constant: stringValue(s), kind: termKind}
}

// union does not change a, which other expressions may share.
func union[T comparable](a, b []T) []T {
	for _, x := range b {
		if !slices.Contains(a, x) {
			a = append(slices.Clip(a), x)
		}
	}
	return a
}

// vetEquation looks at one side of == or !=, given the other. A name that proves to be no state value must be
// one that the other side can have, or else a slip of the pen would make the equation false in silence.
func (p *parser) vetEquation(side, other *expression) {
	l := p.lexicon
	switch {
	case l == nil:
		if side.free != nil && other.name == stringLiteral {
			side.free.noConstructor = true
		}
	case p.site != inStateCondition || !side.isConstant():
	case side.free != nil && other.free != nil:
		l.VetTest(side.free.name, "", &l.Remarks)
	case (side.free != nil || side.name == stringLiteral) && other.params != nil:
		l.vetOccurrence(side, other)
		p.data.constructors[side.name] = true // so that vetSymbols does not doubt it again
	}
}

func (l *lexicon) vetOccurrence(side, other *expression) {
	wanted, respelt := datumOf(side.constant.text), ""
	if wanted.kind() != termKind { // TRUE or FALSE
		return
	}
	anywhere := func(test func(datum) bool) bool {
		return slices.ContainsFunc(other.params, func(param int) bool {
			for i := range l.Params[param].Domain {
				if l.at(param, uint32(i)).contains(test) {
					return true
				}
			}
			return false
		})
	}
	resembles := func(d datum) bool {
		respelt = d.spelt
		return syntax.Respelt(wanted.spelt, d.spelt)
	}
	never := syntax.Quote(l.Params[other.params[0]].Name) + " never has the value " + syntax.Quote(wanted.spelt)
	switch {
	case other.name == "" && l.hasAsPartOnly(other.params[0], wanted):
		l.Doubt("%s, but a part of it does: name that part by an index or a field", never)
	case anywhere(wanted.equals):
	case anywhere(resembles):
		l.Doubt("%s; did you mean %s?", never, syntax.Quote(respelt))
	case side.free != nil:
		l.Doubt("the system has no state value named %s, and %s; put it in quotes if it is a text", syntax.Quote(side.name), never)
	default: // as in VetTest, that may be the point of an invariant
		l.Warn("%s", never)
	}
}

func (t *table) hasAsPartOnly(param int, wanted datum) (found bool) {
	for i := range t.Params[param].Domain {
		d := t.at(param, uint32(i))
		if d.equals(wanted) {
			return false
		}
		found = found || d.contains(wanted.equals)
	}
	return found
}
