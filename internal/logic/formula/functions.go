package formula

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

// This file deals with the names that nothing declares. They are taken for constructors, as far as labels bear that out.

// A symbol is a use of a name that is taken for a constructor.
type symbol struct {
	name  string
	arity int
	at    int // in the text
}

func adviseDeclaring() string {
	return "give the model with " + option.Spec.String() + ", or declare it in the formula's file"
}

func errUndeclared(name string) error {
	return fail.Unsupported("the function %s is not supported without its equations: %s", syntax.Quote(name), adviseDeclaring())
}

// finishData comes once all the declarations have been read, since they may follow the formula.
func (p *parser) finishData() {
	if p.settled {
		for _, e := range p.data.own.Undeclared() {
			p.data.symbols = append(p.data.symbols, symbol{e.Name, len(e.Args), e.At})
		}
	}
	for _, path := range p.data.plain {
		if path.Op == Action {
			var sure bool
			path.computed, sure, path.refusal = compute(path.Text, p.data.evaluator)
			p.data.hasText = p.data.hasText || strings.Contains(path.Text, "(")
			path.declared = sure && p.data.declares(path.Text)
		} else if path.Op == Wildcard {
			path.declared = p.data.declares(path.Text)
		}
	}
}

// declares reports whether act declares each part of an action, with as many arguments.
func (d *data) declares(action string) bool {
	return !slices.ContainsFunc(eval.SplitAt(action, '|'), func(part string) bool {
		name, args := eval.Split(part)
		return !slices.ContainsFunc(d.evaluator.Actions, func(a eval.Action) bool {
			return a.Name == name && (len(a.Sorts) == len(args) || isWildcard(part))
		})
	})
}

// compute returns an action that has no variables with its arguments worked out, or "" if they are values already or are
// not in mCRL2's syntax. It is sure if it knows them all for values. It fails if one has no known value.
func compute(action string, evaluator *eval.Evaluator) (computed string, sure bool, err error) {
	if !strings.Contains(action, "(") {
		return "", true, nil
	}
	p := newParser(context.Background(), source{text: action}, true)
	p.data.evaluator = evaluator
	p.Advance(0)
	parts := p.pattern(action).parts
	// No label has a call of a declared function, or these signs. It may have other arithmetic, as in a(x+1).
	needsValue := p.data.calls || slices.ContainsFunc([]string{"|>", "<|", "++", "#", "head(", "tail("}, func(sign string) bool { return strings.Contains(action, sign) })
	if needsValue && (errors.Is(p.Err, fault.ErrLimit) || errors.Is(p.Err, fault.ErrUnsupported)) {
		return "", false, fmt.Errorf("in the action %s: %w", syntax.Quote(action), p.Err)
	}
	if p.Err != nil || p.Rest() != "" {
		return "", false, nil
	}
	var calls []string
	u := newExpander(&universe{ctx: context.Background(), limit: MaxExpansion}, guess, cutOff{})
	for _, part := range parts {
		args := make([]value, len(part.args))
		for i, arg := range part.args {
			args[i] = u.evaluate(arg, nil)
		}
		call := eval.Construct(part.name, args)
		// A label may have a fraction, a bag or a function, which is matched as it is spelt.
		if call.Why != "" && !strings.ContainsAny(action, "/:") {
			return "", false, fail.Unsupported("the action %s is not supported: %s", syntax.Quote(action), call.Why)
		} else if !call.IsExact() {
			return "", false, nil
		}
		calls = append(calls, call.Text)
	}
	sure = !slices.ContainsFunc(p.data.symbols, func(s symbol) bool { return !evaluator.IsConstructor(s.name, s.arity) })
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
		for _, part := range eval.SplitAt(text, '|') {
			for _, word := range words(part[len(scan.LeadingWord(part)):]) {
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
	for _, values := range u.lists {
		learn(strings.Join(values, " "))
	}
	for _, p := range u.patterns {
		if param, found := u.alphabet.param(p.parts[0].name); found && p.ofState {
			learn(strings.Join(param.Domain, " "))
		}
	}
	for _, s := range u.symbols {
		switch {
		case shown[s.name] || u.vetted[s.name] || u.evaluator.IsConstructor(s.name, s.arity):
		case s.arity > 0:
			u.stop(fail.Unsupported("%s is in no label's arguments, so it may be a function, which is not supported without its equations: %s",
				syntax.Quote(s.name), adviseDeclaring()))
		default:
			u.Doubt("%s is in no label's arguments and is no state value, so it is taken for a constructor; "+
				"if the model defines it by equations, the verdict may be wrong%s",
				syntax.Quote(s.name), syntax.Suggest(s.name, slices.Sorted(maps.Keys(shown))))
		}
	}
}
