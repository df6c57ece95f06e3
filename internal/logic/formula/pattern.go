package formula

import (
	"cmp"
	"slices"

	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A pattern is an action with variables among its arguments, such as r(d, f(n), n + 1)|s(d).
// Matching it with a label gives a text to each variable that stands under constructors alone,
// and to each computed argument. Here these are d and n, and n + 1.
type pattern struct {
	text      string
	parts     []*expression
	variables []*variable // outermost first, which is the order in which they get their values
	computed  []*expression
	ofState   bool // it is name=value, and not an action
}

func newPattern(text string, parts []*expression) *pattern {
	p := &pattern{text: text, parts: parts}
	for _, part := range parts {
		p.findHoles(part.args)
	}
	slices.SortFunc(p.variables, func(a, b *variable) int { return cmp.Compare(a.number, b.number) })
	p.variables = slices.Compact(p.variables)
	for _, v := range p.variables {
		v.patterns = append(v.patterns, p)
	}
	return p
}

func (p *pattern) findHoles(args []*expression) {
	for _, e := range args {
		switch {
		case e.variable != nil && !e.variable.isParameter:
			p.variables = append(p.variables, e.variable)
		case e.isConstant():
		case e.computes || e.variable != nil:
			p.computed = append(p.computed, e)
		default:
			p.findHoles(e.args)
		}
	}
}

// A call is one part of a label, taken apart.
type call struct {
	name string
	args []string
}

// An action is a label that is written in mCRL2's syntax.
type action struct {
	label lts.Label
	calls []call
}

// actionsByName lists the labels under the name of each of their parts.
func (al *Alphabet) actionsByName() map[string][]action {
	byName := map[string][]action{}
	for a, text := range al.texts {
		normal, ok := normalAction(text)
		if !ok {
			continue
		}
		act := action{label: lts.Label(a)}
		for _, part := range eval.SplitAt(normal, '|') {
			name, args := eval.Split(eval.Canonical(part))
			act.calls = append(act.calls, call{name, args})
		}
		for _, c := range act.calls {
			listed := byName[c.name]
			if len(listed) == 0 || listed[len(listed)-1].label != act.label {
				byName[c.name] = append(listed, act)
			}
		}
	}
	return byName
}

// candidates returns the labels that have a part with a name. For a pattern of a state value, its values stand in for them.
func (u *universe) candidates(p *pattern, name string) []action {
	if !p.ofState {
		return u.actions[name]
	}
	param, _ := u.alphabet.param(name)
	values := make([]action, len(param.Domain))
	for i, text := range param.Domain {
		if normal, ok := normalAction("value(" + text + ")"); ok {
			text = eval.Canonical(normal[len("value(") : len(normal)-len(")")])
		}
		values[i] = action{lts.Label(i), []call{{name, []string{text}}}}
	}
	return values
}

// A filling is the text that a label has in the place of a variable or a computed argument.
type filling struct {
	hole *expression
	text string
}

// fit lays a call over an expression, and appends what falls on its holes, even if the rest differs.
func fit(e *expression, c call, fillings []filling) (_ []filling, fits bool) {
	if e.name != c.name || len(e.args) != len(c.args) {
		return fillings, false
	}
	fits = true
	for i, arg := range e.args {
		text, same := c.args[i], true
		switch {
		case text == "": // as in a() or a(1,), which have no value there
			same = false
		case arg.isConstant():
			same = arg.constant.Text == text
		case arg.variable != nil || arg.computes:
			fillings = append(fillings, filling{arg, text})
		default:
			name, args := eval.Split(text)
			fillings, same = fit(arg, call{name, args}, fillings)
		}
		fits = fits && same
	}
	return fillings, fits
}

// A trie holds the labels that a pattern matches, by the values of its variables in order.
// So when the outer variables have values, one step finds those that are worth trying for the next.
type trie struct {
	next    map[string]*trie
	matches []match // once every variable has a value
}

// A match is a label, provided that the computed arguments have these values.
type match struct {
	label    lts.Label
	computed []string
}

// index returns the trie of a pattern, which is empty if it matches no label.
func (u *universe) index(p *pattern) *trie {
	root := &trie{}
	for _, act := range u.candidates(p, p.parts[0].name) {
		if len(act.calls) != len(p.parts) {
			continue
		}
		u.pairUp(p.parts, slices.Clone(act.calls), nil, func(fillings []filling) { root.add(p, act.label, fillings) })
	}
	return root
}

// pairUp finds each way to lay the calls over the parts, since the order within a multi-action means nothing.
func (u *universe) pairUp(parts []*expression, calls []call, fillings []filling, found func([]filling)) {
	if len(parts) == 0 {
		found(fillings)
	}
	for i := 0; i < len(calls) && u.spend(1); i++ {
		if more, fits := fit(parts[0], calls[i], fillings); fits {
			calls[0], calls[i] = calls[i], calls[0]
			u.pairUp(parts[1:], calls[1:], more, found)
			calls[0], calls[i] = calls[i], calls[0]
		}
	}
}

// add files a label, unless it gives one variable two values.
func (t *trie) add(p *pattern, a lts.Label, fillings []filling) {
	m := match{label: a}
	key := make([]string, len(p.variables))
	for _, f := range fillings {
		i := slices.Index(p.variables, f.hole.variable)
		switch {
		case i < 0:
			m.computed = append(m.computed, f.text)
		case key[i] != "" && key[i] != f.text:
			return
		default:
			key[i] = f.text
		}
	}
	for _, text := range key {
		if t.next == nil {
			t.next = map[string]*trie{}
		}
		if t.next[text] == nil {
			t.next[text] = &trie{}
		}
		t = t.next[text]
	}
	t.matches = append(t.matches, m)
}
