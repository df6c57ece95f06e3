package formula

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
)

// This file expands the conditions that read state values. A checker on diagrams tries every combination of the values
// that one test reads, so the connectives become operators of the formula, and only the atoms between them become tests.
//
// An atom may be undefined in a state. The connectives are Kleene's, and a condition holds only where it is true.
// So "is false" is not the negation of "is true": negations are pushed down, and each atom is asked for one or the other.

// A watch is an instance of a condition, kept to find out after the verdict whether it is undefined anywhere.
type watch struct {
	text    string
	defined *Node
	reason  string // why an atom was undefined, once the checker has met one that is
}

func (x *expander) stateCondition(n *Node, negated bool) piece {
	w := &watch{text: n.Name}
	holds := x.having(n.condition, true, negated, w)
	if x.mode == guess {
		w.defined = Join(Or, holds.node, x.having(n.condition, false, negated, w).node)
		x.watches = append(x.watches, w)
	}
	return holds
}

// doubtUndefined adds a doubt for each condition that is undefined in some state. An undefined atom
// does not prove that: another may guard it, and a checker may try values that no state has.
func (x *expander) doubtUndefined(r *Remarks, decide func(Formula) (bool, error)) {
	var texts []string
	suspects := map[string][]*watch{}
	for _, w := range x.watches {
		if w.reason == "" {
			continue
		}
		if suspects[w.text] == nil {
			texts = append(texts, w.text)
		}
		suspects[w.text] = append(suspects[w.text], w)
	}
	for _, text := range texts {
		if x.err != nil || len(r.Doubts) == MaxWarnings {
			return
		}
		var gaps []*Node
		for _, w := range suspects[text] {
			gaps = append(gaps, Negate(w.defined))
		}
		found, err := decide(Formula{Root: Join(Or, gaps...), Somewhere: true})
		x.stop(err)
		if found {
			r.Doubt("%s is undefined in some states, and is taken to be false there: %s", syntax.Quote(text), suspects[text][0].reason)
		}
	}
}

// having returns the states in which a condition has the wanted truth.
func (x *expander) having(e *expression, wanted, negated bool, w *watch) piece {
	switch {
	case !x.spend(1):
		return fixed(false, false)
	case !e.readsState && wanted:
		return x.condition(e, negated, false)
	case !e.readsState:
		return negation(x.condition(e, !negated, false))
	case e.name == "!":
		return x.having(e.args[0], !wanted, negated, w)
	case !e.isConnective():
		return x.atom(e, wanted, negated, w)
	}
	j := junction{all: (e.name == "&&") == wanted}
	j.add(x.having(e.args[0], wanted != (e.name == "=>"), negated, w))
	if !j.decided {
		j.add(x.having(e.args[1], wanted, negated, w))
	}
	return x.join(j)
}

func (x *expander) atom(e *expression, wanted, negated bool, w *watch) piece {
	c := compiler{expander: x, params: e.params}
	evaluate := c.compile(e)
	p := piece{reads: c.reads}
	if c.vague != 0 {
		// A vague value serves as well as an exact one if no state can tell apart the values that it stands for.
		seen := map[string]bool{}
		settled := c.each(func(values []uint32) bool {
			d := evaluate(values)
			seen[d.Text] = true
			return d.Doubts == 0
		})
		if !settled {
			holds := x.settle(value{Doubts: c.vague}, negated, &p.doubts)
			return fixed(holds || x.mode == guess && !wanted, false).with(p) // a guess of false, and not of undefined
		}
		if len(seen) == 1 && (seen["true"] || seen["false"]) {
			return fixed(seen[eval.Truth(wanted).Text], false).with(p)
		}
	}
	holds := func(values []uint32) bool {
		d := evaluate(values)
		switch {
		case w.reason != "" || d.Kind() == eval.TruthKind:
		case d.IsExact():
			w.reason = d.describe() + " is neither true nor false"
		default:
			w.reason = cmp.Or(d.undefined, "an operator has no result, as in a division by 0")
		}
		return d.Is(wanted)
	}
	if e.params == nil { // the system lacks them all, which has had its doubt
		return fixed(evaluate(nil).Is(wanted), false).with(p)
	}
	return piece{node: &Node{Op: Satisfies, Test: &StateTest{Params: e.params, Holds: memoised(holds)}}}.with(p)
}

func memoised(holds func([]uint32) bool) func([]uint32) bool {
	const most = 1 << 16 // some 3 MB; where there are more combinations, few of them recur
	var key []byte
	known := map[string]bool{}
	return func(values []uint32) bool {
		key = key[:0]
		for _, v := range values {
			key = binary.LittleEndian.AppendUint32(key, v)
		}
		result, found := known[string(key)]
		if !found {
			if len(known) == most {
				clear(known)
			}
			result = holds(values)
			known[string(key)] = result
		}
		return result
	}
}

// A compiler turns an expression into a function of some state values, with its variables as they stand now.
type compiler struct {
	*expander
	params []int
	reads  slots
	vague  doubts // the variables that have no exact value
}

func (c *compiler) compile(e *expression) func(values []uint32) datum {
	switch {
	case !c.spend(1) || !e.readsState && e.name != "{": // a datum can be a set, and a value cannot
		d := datum{value: c.evaluate(e, &c.reads)}
		if d.IsExact() {
			d = datumOf(d.Text)
		}
		c.vague |= d.Doubts
		return func([]uint32) datum { return d }
	case e.name == "" && e.params == nil:
		return func([]uint32) datum { return datum{undefined: "the system lacks a state value"} }
	case e.name == "":
		place := slices.Index(c.params, e.params[0])
		return func(values []uint32) datum { return c.table.at(e.params[0], values[place]) }
	}
	operands := make([]func([]uint32) datum, len(e.args))
	for i, arg := range e.args {
		operands[i] = c.compile(arg)
	}
	args := make([]datum, len(operands))
	return func(values []uint32) datum {
		for i, operand := range operands {
			args[i] = operand(values)
		}
		return e.applyTo(args)
	}
}

// each visits the combinations of the parameters' values while visit returns true. It reports whether it saw them all.
func (c *compiler) each(visit func(values []uint32) bool) bool {
	const most = 1 << 16 // a hundredth of MaxExpansion
	count := 1
	for _, param := range c.params {
		size := len(c.table.Params[param].Domain)
		if size > 0 && count > most/size {
			return false
		}
		count *= size
	}
	values := make([]uint32, len(c.params))
	for n := range count {
		for i, param := range c.params {
			size := len(c.table.Params[param].Domain)
			values[i], n = uint32(n%size), n/size
		}
		if !c.spend(1) || !visit(values) {
			return false
		}
	}
	return true
}

// gatherFromStates takes the values that states have where an operator joins them with a variable, as gatherFromPattern does for labels.
func (u *universe) gatherFromStates(e *expression) {
	for i, arg := range e.args {
		if !arg.readsState || arg.variables != nil {
			continue
		}
		var beside *domain
		if (e.isEquation() || e.name == eval.Selection && i == 0) && e.args[1-i].variable != nil {
			beside = u.domainOf(e.args[1-i].variable)
		}
		c := compiler{expander: newExpander(u, guess, cutOff{}), params: arg.params}
		evaluate := c.compile(arg)
		c.each(func(values []uint32) bool {
			d := evaluate(values)
			d.contains(func(part datum) bool {
				if part.IsNumber && part.IsExact() {
					u.landmarks = append(u.landmarks, part.value)
				}
				return false
			})
			switch {
			case beside == nil:
			case e.name == eval.Selection:
				for _, entry := range d.entries {
					beside.offer(entry.key.Text)
				}
			case d.IsExact():
				beside.offer(d.Text)
			}
			return true
		})
	}
}
