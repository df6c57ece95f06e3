package formula

import (
	"maps"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file tells constructors, whose terms are their own values, from functions, whose values only a model knows.

// A symbol is a use of a name that is neither a variable nor an operator.
type symbol struct {
	name  string
	arity int
	at    int // in the text
}

// lackingFunctions are those that mCRL2 has built in, and that are not among the operators.
var lackingFunctions = strings.Fields(`head tail rhead rtail count pick floor ceil round
	Pos2Real Nat2Real Int2Real Real2Pos Real2Nat Real2Int Set2Bag Bag2Set`)

// isFunction reports whether a symbol is known to be no constructor.
func (d *data) isFunction(s symbol) bool {
	builtIn := s.arity > 0 && slices.Contains(lackingFunctions, s.name) && !d.constructors[s.name]
	return builtIn || d.functions[s.name]
}

func errFunction(s symbol) error {
	if s.arity == 0 {
		return fail.Unsupported("the map %s is not supported without its value: define it before form, as in eqn N = 3;", syntax.Quote(s.name))
	}
	return fail.Unsupported("the function %s is not supported: write out its definition", syntax.Quote(s.name))
}

// finishData comes once all the declarations have been read, since they may follow the formula.
func (p *parser) finishData() {
	used := slices.Concat(p.data.symbols, p.testedFor)
	if i := slices.IndexFunc(used, p.data.isFunction); i >= 0 {
		p.stopAt(used[i].at, errFunction(used[i]))
	}
	for _, path := range p.data.plain {
		if path.Op == Action {
			var sure bool
			path.computed, sure, path.refusal = p.data.compute(path.Text)
			path.declared = sure && p.data.declares(path.Text)
		} else if path.Op == Wildcard {
			path.declared = p.data.declares(path.Text)
		}
	}
}

// declares reports whether act declares each part of an action.
func (d *data) declares(action string) bool {
	return !slices.ContainsFunc(splitAt(action, '|'), func(part string) bool {
		return !slices.ContainsFunc(d.actions, func(s signature) bool { return s.name == leadingWord(part) })
	})
}

// compute returns an action that has no variables with its arguments worked out, or "" if they are values already or are
// not in mCRL2's syntax. It is sure if it knows them all for values. It fails if they need a function.
func (d *data) compute(action string) (computed string, sure bool, err error) {
	if !strings.Contains(action, "(") {
		return "", true, nil
	}
	p := newParser(action, Far)
	p.advance(0)
	parts := p.pattern(action).parts
	if i := slices.IndexFunc(p.data.symbols, d.isFunction); i >= 0 {
		return "", false, errFunction(p.data.symbols[i])
	}
	for _, sign := range []string{"|>", "<|", "++", "#"} { // which no label has, as one may a fraction
		if p.err != nil && strings.Contains(action, sign) {
			return "", false, fail.Unsupported("%s is not supported in data expressions", syntax.Quote(sign))
		}
	}
	var calls []string
	for _, part := range parts {
		args := make([]value, len(part.args))
		for i, arg := range part.args {
			args[i] = arg.constant
		}
		calls = append(calls, construct(part.name, args).text)
	}
	if p.err != nil || p.rest() != "" || slices.Contains(calls, "") {
		return "", false, nil
	}
	sure = !slices.ContainsFunc(p.data.symbols, func(s symbol) bool { return !d.constructors[s.name] })
	computed, _ = normalAction(strings.Join(calls, "|"))
	if spelt, _ := normalAction(action); computed == spelt {
		return "", sure, nil
	}
	return computed, sure, nil
}

// argumentWords returns the words that labels have after the names of their actions.
func (al *Alphabet) argumentWords() map[string]bool {
	found := map[string]bool{}
	for _, text := range al.texts {
		for _, part := range splitAt(text, '|') {
			for _, word := range words(part[len(leadingWord(part)):]) {
				found[word] = true
			}
		}
	}
	return found
}

// vetSymbols refuses a name with arguments unless a declaration or a label shows it to be a constructor.
// A name without any is far more often a constructor than a constant of the model, and is only doubted.
func (u *universe) vetSymbols() {
	if len(u.symbols) == 0 {
		return
	}
	shown := u.alphabet.argumentWords()
	learn := func(text string) {
		for _, word := range words(text) {
			shown[word] = true
		}
	}
	for _, param := range u.params {
		learn("TRUE FALSE " + strings.Join(u.alphabet.Params[param].Domain, " "))
	}
	for _, def := range u.sorts {
		learn(strings.Join(def.values, " "))
	}
	for _, p := range u.patterns {
		if param, found := u.alphabet.param(p.parts[0].name); found && p.ofState {
			learn(strings.Join(param.Domain, " "))
		}
	}
	for _, s := range u.symbols {
		switch {
		case shown[s.name] || u.constructors[s.name]:
		case s.arity > 0:
			u.stop(fail.Unsupported("%s is in no label's arguments, so it may be a function of the model, and those are not supported: "+
				"write out its definition or, if it is a constructor, declare it under cons", syntax.Quote(s.name)))
		default:
			u.Doubt("%s is in no label's arguments and is no state value, so it is taken for a constructor; "+
				"if the model defines it by equations, the verdict may be wrong%s",
				syntax.Quote(s.name), syntax.Suggest(s.name, slices.Sorted(maps.Keys(shown))))
		}
	}
}
