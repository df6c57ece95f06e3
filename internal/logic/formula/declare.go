package formula

import (
	"maps"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
)

// A variable is bound by forall or exists, or is a parameter of a fixpoint.
type variable struct {
	name, sort  string
	number      int           // its place among the formula's variables, so an inner one has a greater
	patterns    []*pattern    // those in which it stands for an argument, or for a part of one
	compared    []*expression // the constants that a condition compares with it
	meetsState  bool          // a condition computes with it and a state value
	isParameter bool
}

// A source is all that a formula is read from.
type source struct {
	text       string
	reading    Reading
	file       string              // for messages, or ""
	own, model *eval.Spec          // the declarations in the text, and those from elsewhere or nil
	lists      map[string][]string // the values of sorts, from WithSort
}

// data is the source of a formula, and an index of where it uses data.
type data struct {
	source
	evaluator *eval.Evaluator

	expands     bool // it has a variable, a condition or a pattern
	declaresAny bool // its text has declarations
	calls       bool // it has functions or parameters, which may hold numbers that it does not spell
	hasText     bool // it has an argument of an action, or a state value's text, that declarations may give a meaning

	variables []*variable
	patterns  []*pattern
	numbers   []value // those that its expressions spell
	symbols   []symbol
	vetted    map[string]bool // the names among those that have had their remark
	plain     []*Path         // its actions, quoted labels and wildcards that have no variable

	free     map[string]*usage // the names in its conditions that may be state values
	params   []int             // the state values that they prove to be
	meetings []*expression     // the operators, other than connectives, that have both state values and variables under them
}

func (f Formula) withSource(change func(*source)) Formula {
	if f.data != nil {
		changed := *f.data
		change(&changed.source)
		f.data = &changed
	}
	return f
}

// From returns f with the name of its file, for the errors that only Expand can find.
func (f Formula) From(file string) Formula { return f.withSource(func(s *source) { s.file = file }) }

// TakesSpec reports whether a model's declarations can bear on f.
func (f Formula) TakesSpec() bool { return f.data != nil && (f.data.expands || f.data.hasText) }

// WithSpec returns f with the declarations of a model. Where it has one for the same name already, that holds.
func (f Formula) WithSpec(model *eval.Spec) Formula {
	return f.withSource(func(s *source) { s.model = s.model.Over(model) })
}

// WithSort returns f with the values of a sort listed, in place of anything that is declared of it.
// An entry may hold several values, with commas between them.
func (f Formula) WithSort(name string, entries []string) (Formula, error) {
	list := strings.Join(entries, ",")
	call, ok := normalAction("list(" + list + ")")
	head, values := eval.Split(eval.Canonical(call))
	if !ok || head != "list" || slices.Contains(values, "") {
		return Formula{}, fail.Syntax(0, "%s is no list of values for the sort %s, as d1,d2 is", syntax.Quote(list), syntax.Quote(name))
	}
	name = strings.ReplaceAll(name, " ", "")
	if f.data == nil || !slices.ContainsFunc(f.data.variables, func(v *variable) bool {
		return !v.isParameter && slices.Contains(f.data.own.Over(f.data.model).Aliases(v.sort), name)
	}) {
		f.Warn("no variable has the sort %s, so its list is not used", syntax.Quote(name))
		return f, nil
	}
	return f.withSource(func(s *source) {
		lists := map[string][]string{}
		maps.Copy(lists, s.lists)
		lists[name], s.lists = values, lists
	}), nil
}

// sortOf returns the name under which a sort has its values: the first of its aliases that is listed, or else the last.
func (d *data) sortOf(sort string) string {
	for _, alias := range d.evaluator.Aliases(sort) {
		if d.lists[alias] != nil {
			return alias
		}
	}
	return d.evaluator.Name(sort)
}

// declarations reads the sections before or after the formula, and reports whether there are any.
func (p *parser) declarations() (found bool) {
	for !p.seesTest() && p.terms.Section() {
		found, p.data.declaresAny = true, true
	}
	return found
}

// quantifier reads "x, y: D, z: E." and brings these variables into scope, until restore is called.
func (p *parser) quantifier() (variables []*variable, restore func()) {
	declared := p.terms.Variables()
	p.Expect(".")
	return p.bindData(declared)
}

func (p *parser) bindData(declared []eval.Variable) (variables []*variable, restore func()) {
	var hidden []*expression
	for _, d := range declared {
		v := &variable{name: d.Name, sort: d.Sort, number: len(p.data.variables)}
		p.data.variables, p.data.expands = append(p.data.variables, v), true
		variables, hidden = append(variables, v), append(hidden, p.named[v.name])
		p.named[v.name] = &expression{variable: v, variables: []*variable{v}, kind: eval.KindOf(p.data.evaluator.Resolve(v.sort))}
	}
	p.inScope = append(p.inScope, variables...)
	if len(p.inScope) > MaxBindings {
		p.StopAt(p.At, tooManyBindings())
	}
	return variables, func() {
		p.inScope = p.inScope[:len(p.inScope)-len(variables)]
		for i, v := range slices.Backward(variables) {
			p.named[v.name] = hidden[i]
			p.mentioned = slices.DeleteFunc(slices.Clone(p.mentioned), func(w *variable) bool { return w == v })
		}
	}
}

// mention notes a use of a variable, and returns it.
func (p *parser) mention(e *expression) *expression {
	p.mentioned = union(p.mentioned, e.variables)
	return e
}

// parameters reads any (n: Nat = 0, b: Bool = true) of a fixpoint, and brings them into scope until restore is called.
func (p *parser) parameters(fixpoint *Node) (restore func()) {
	var declared []eval.Variable
	if ahead := p.scanner; p.Take("(") {
		for more := true; more; more = len(declared) <= MaxBindings && p.Take(",") {
			start, name := p.At, p.terms.Identifier()
			if slices.ContainsFunc(declared, func(d eval.Variable) bool { return d.Name == name }) {
				p.FailAt(start, "there are two parameters named %s", syntax.Quote(name))
			}
			p.Expect(":")
			declared = append(declared, eval.Variable{Name: name, Sort: p.terms.Sort()})
			p.Expect("=")
			fixpoint.arguments = append(fixpoint.arguments, p.expression())
		}
		p.Expect(")")
		fixpoint.Value, p.data.calls = ahead.arguments(), true
	}
	fixpoint.parameters, restore = p.bindData(declared)
	for _, v := range fixpoint.parameters {
		v.isParameter = true
	}
	return restore
}

// actuals reads the values that a use of a fixpoint's variable gives to its parameters.
func (p *parser) actuals(use *Node, start int) {
	if ahead := p.scanner; p.Take("(") {
		use.arguments, use.Value = p.expressions(), ahead.arguments()
	}
	if wanted := len(use.Binder.parameters); len(use.arguments) != wanted {
		p.FailAt(start, "%s takes %s, and is given %d", use.Binder.Name, syntax.Count(wanted, "argument"), len(use.arguments))
	}
}
