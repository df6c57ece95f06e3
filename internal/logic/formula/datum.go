package formula

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
)

// A datum is a state value taken apart, or what a condition computes from some. Its text is canonical: a tuple is spelt as
// a list and a record as a function, sets and functions are sorted, and a string that is a word has no quotes.
// So two data are equal if their texts are, and equal to what a formula spells in mCRL2's syntax.
type datum struct {
	value
	spelt     string  // as the system has it, or the inside of a string
	entries   []entry // of a tuple, a function or a record
	undefined string  // why it is not exact, if that is known
}

// isUndefined tells a datum with no value from a vague one, which some variable makes so.
func (d datum) isUndefined() bool { return !d.IsExact() && d.Doubts == 0 }

type entry struct{ key, part *datum }

func valuesOf(data []datum) []value {
	values := make([]value, len(data))
	for i, d := range data {
		values[i] = d.value
	}
	return values
}

func setOf(elements []datum) datum {
	set := eval.Construct("{", valuesOf(elements))
	return datum{value: set, spelt: set.Text}
}

func functionOf(entries []entry) datum {
	var texts []string
	for _, e := range entries {
		texts = append(texts, e.key.Text+":>"+e.part.Text)
	}
	slices.Sort(texts)
	return datum{value: value{Text: "(" + strings.Join(texts, "@@") + ")"}, entries: entries}
}

// contains reports whether d passes a test, or any key or part within it does.
func (d datum) contains(test func(datum) bool) bool {
	return test(d) || slices.ContainsFunc(d.entries, func(e entry) bool { return e.key.contains(test) || e.part.contains(test) })
}

// equals lets a string match whatever is spelt so, since an .fsm file does not say which of its values are strings.
func (d datum) equals(other datum) bool {
	isString := strings.HasPrefix(d.Text, `"`) || strings.HasPrefix(other.Text, `"`)
	return d.Text == other.Text || isString && d.spelt == other.spelt
}

// applyTo is apply for data. What would be an error there is undefined here, since other states may have better values.
func (e *expression) applyTo(args []datum) datum {
	exact := !slices.ContainsFunc(args, func(d datum) bool { return !d.IsExact() })
	gap := slices.IndexFunc(args, datum.isUndefined)
	switch {
	case e.name == "if" && len(args) == 3 && args[0].Is(true):
		return args[1]
	case e.name == "if" && len(args) == 3 && args[0].Is(false):
		return args[2]
	case gap >= 0 && e.name != "if" && !e.isConnective(): // whatever a vague operand stands for
		return args[gap]
	case !exact:
	case e.name == eval.Selection:
		if i := slices.IndexFunc(args[0].entries, func(e entry) bool { return e.key.Text == args[1].Text }); i >= 0 {
			return *args[0].entries[i].part
		}
		return datum{undefined: syntax.Quote(args[0].spelt) + " has no part " + syntax.Quote(args[1].Text)}
	case slices.Contains([]string{"<", "<=", ">", ">="}, e.name) && !(args[0].IsNumber && args[1].IsNumber):
		return datum{undefined: args[0].describe() + " is ordered against " + args[1].describe()} // a text is of no declared sort
	case e.name == "{":
		return setOf(args)
	case e.isEquation() && args[0].Kind() != args[1].Kind():
		return datum{undefined: args[0].describe() + " is compared with " + args[1].describe()}
	case e.isEquation():
		return datum{value: eval.Truth(args[0].equals(args[1]) == (e.name == "=="))}
	}
	v, err := e.apply(valuesOf(args))
	if err != nil {
		return datum{undefined: err.Error()}
	}
	if gap >= 0 && !v.IsExact() {
		return datum{value: v, undefined: args[gap].undefined}
	}
	return datum{value: v, spelt: v.Text, undefined: v.Why}
}

func (d datum) describe() string {
	switch d.Kind() {
	case eval.NumberKind:
		return "the number " + d.Text
	case eval.TruthKind:
		return "the truth value " + d.Text
	}
	return "the text " + syntax.Quote(d.spelt)
}
