package formula

import (
	"cmp"
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
)

// This file tells state values from constants among the free names of conditions. Only a system can settle that, and
// it may bring declarations too. So a formula with data is read twice. Read takes all free names for state values and any other
// for a function, which refuses least, and notes how each is used. Expand reads the text again for its system, and so has
// a formula of its own, with its constants folded.

// A site is where an expression stands.
type site uint8

const (
	outsideConditions site = iota
	inStateCondition
	inStepCondition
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

// readFor returns f with each name settled.
func (f Formula) readFor(ctx context.Context, t *table) (Formula, error) {
	p := newParser(ctx, f.data.source, true)
	p.lexicon = &lexicon{table: t, first: f.data}
	if len(f.data.free) > 0 {
		p.lexicon.onLabels = t.argumentWords()
	}
	f.Root = p.file().Root
	f.data, f.Remarks = p.data, f.Then(p.lexicon.Remarks)
	return f, fail.In(f.data.file, p.Err)
}

func (d *data) declaresName(name string) bool {
	for _, values := range d.lists { // which need be no constructors
		if slices.Contains(values, name) {
			return true
		}
	}
	return d.evaluator.IsConstructor(name, 0) || d.evaluator.IsFunction(name, 0)
}

func isBareName(t *eval.Expr) bool { return t.Args == nil && eval.IsName(t.Name) }

// freeName resolves a word of a condition that is no variable, with any [index] and .field after it.
// It returns nil for anything else. A dot before a number, or after a declared name, is mCRL2's index into a list.
func (p *parser) freeName(t *eval.Expr) *expression {
	var selections []*eval.Expr // the last first
	for t.Name == eval.Selection || t.Name == "." && isBareName(t.Args[1]) {
		selections, t = append(selections, t), t.Args[0]
	}
	slices.Reverse(selections)
	start, word, selected := t.At, t.Name, selections != nil
	if p.site == outsideConditions || !isBareName(t) || p.named[word] != nil {
		return nil
	}
	const mostDots = 16 // in the name of a state value; each makes a longer candidate
	names := []string{word}
	for i := 0; i < min(len(selections), mostDots) && selections[i].Name == "."; i++ {
		names = append(names, names[i]+"."+selections[i].Args[1].Name)
	}
	isValue := func(name string) bool { return p.lexicon == nil || p.lexicon.paramIndex(name) >= 0 }
	if p.data.declaresName(word) && !(selected && slices.ContainsFunc(names, isValue)) {
		return nil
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
		return p.selections(e, selections)
	}

	longest := len(names) - 1
	for longest > 0 && p.lexicon.paramIndex(names[longest]) < 0 {
		longest--
	}
	param := p.lexicon.paramIndex(names[longest])
	switch use := cmp.Or(p.lexicon.first.free[word], &usage{name: word}); {
	case !selected && p.lexicon.isConstant(use, p.site):
		e = p.apply(start, word)
		e.free = use
		return e
	case p.site == inStepCondition:
		p.StopAt(start, fail.Unsupported("the state value %s is not supported inside an action formula: test it before or after the step",
			syntax.Quote(names[longest])))
		return e
	case param < 0:
		p.lexicon.VetTest(names[len(names)-1], "", &p.lexicon.Remarks)
	default:
		e.params = []int{param}
		p.data.params = union(p.data.params, e.params)
	}
	return p.selections(e, selections[longest:])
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

func (p *parser) selections(e *expression, selections []*eval.Expr) *expression {
	for _, t := range selections {
		if t.Name == "." {
			e = p.apply(t.At, eval.Selection, e, literal(t.Args[1].Name))
		} else {
			e = p.apply(t.At, eval.Selection, e, p.resolve(t.Args[1]))
		}
		p.countOperator()
	}
	return e
}

func literal(s string) *expression {
	return &expression{name: eval.String, constant: stringValue(s), kind: eval.TermKind}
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
		if side.free != nil && other.name == eval.String {
			side.free.noConstructor = true
		}
	case p.site != inStateCondition || !side.isConstant():
	case side.free != nil && other.free != nil:
		l.VetTest(side.free.name, "", &l.Remarks)
	case (side.free != nil || side.name == eval.String) && other.params != nil:
		l.vetOccurrence(side, other)
		p.data.vetted[side.name] = true // so that vetSymbols does not doubt it again
	}
}

func (l *lexicon) vetOccurrence(side, other *expression) {
	wanted, respelt := datumOf(side.constant.Text), ""
	if wanted.Kind() != eval.TermKind { // TRUE or FALSE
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
