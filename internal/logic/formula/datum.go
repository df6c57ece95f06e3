package formula

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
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
func (d datum) isUndefined() bool { return !d.isExact() && d.doubts == 0 }

type entry struct{ key, part datum }

// maxDatumDepth bounds the passes over a text. What lies deeper is compared as it is spelt.
const maxDatumDepth = 64

// maxInterval bounds the sets such as 1..3 that are written out.
const maxInterval = 1 << 10

func datumOf(text string) datum { return readDatum(text, 0) }

func readDatum(text string, depth int) datum {
	switch text {
	case "":
		return datum{undefined: "a state has no value there"}
	case "TRUE", "FALSE":
		return datum{value: truth(text == "TRUE"), spelt: text}
	}
	if text[0] == '"' && text[len(text)-1] == '"' {
		s := scanner{text: text}
		if inside := s.quoted(); s.err == nil && s.rest() == "" {
			return datum{value: stringValue(inside), spelt: inside}
		}
	}
	d, compound := readCompound(text, depth)
	if !compound {
		d = datum{value: valueOf(text)}
	}
	d.spelt = text
	return d
}

// stringValue drops the quotes of a word, as the readers of .fsm and of TLC's graphs do, unless it would become a truth or a number.
func stringValue(s string) value {
	if s != "" && leadingWord(s) == s && !isDigit(s[0]) && datumOf(s).kind() == termKind {
		return value{text: s}
	}
	return value{text: Quote(s)}
}

func readCompound(text string, depth int) (d datum, ok bool) {
	if depth == maxDatumDepth {
		return d, false
	}
	read := func(texts []string) (data []datum) {
		for _, text := range texts {
			data = append(data, readDatum(text, depth+1))
		}
		return data
	}
	function := func(items []string, arrow string) (datum, bool) {
		var entries []entry
		for _, item := range items {
			sides, _ := itemsOf(item, "", arrow, "")
			if len(sides) != 2 {
				return datum{}, false
			}
			pair := read(sides)
			entries = append(entries, entry{pair[0], pair[1]})
		}
		return functionOf(entries), entries != nil
	}
	if items, ok := itemsOf(text, "<<", ",", ">>"); ok {
		parts := read(items)
		d.value = construct("[", valuesOf(parts))
		for i, part := range parts {
			d.entries = append(d.entries, entry{datumOf(strconv.Itoa(i + 1)), part})
		}
		return d, true
	}
	if items, ok := itemsOf(text, "[", ",", "]"); ok {
		if record, ok := function(items, "|->"); ok {
			return record, true
		}
		return datum{value: construct("[", valuesOf(read(items)))}, true
	}
	if items, ok := itemsOf(text, "(", "@@", ")"); ok {
		return function(items, ":>")
	}
	if items, ok := itemsOf(text, "{", ",", "}"); ok {
		return setOf(read(items)), true
	}
	if items, ok := interval(text); ok {
		return setOf(read(items)), true
	}
	name := leadingWord(text)
	if items, ok := itemsOf(text, name+"(", ",", ")"); ok && items != nil {
		return datum{value: construct(name, valuesOf(read(items)))}, true
	}
	return d, false
}

// itemsOf returns the items between two brackets, if text is no more than that and none of them is empty.
func itemsOf(text, opening, separator, closing string) (items []string, ok bool) {
	text, opens := strings.CutPrefix(text, opening)
	text, closes := strings.CutSuffix(text, closing)
	if !opens || !closes || strings.TrimSpace(text) == "" {
		return nil, opens && closes
	}
	depth, start, quoted := 0, 0, false
	for i := 0; i < len(text) && depth >= 0; i++ {
		switch c, rest := text[i], text[i:]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case depth == 0 && strings.HasPrefix(rest, separator):
			items = append(items, strings.TrimSpace(text[start:i]))
			start = i + len(separator)
			i = start - 1
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case strings.HasPrefix(rest, "<<"):
			depth, i = depth+1, i+1
		case strings.HasPrefix(rest, ">>"):
			depth, i = depth-1, i+1
		}
	}
	items = append(items, strings.TrimSpace(text[start:]))
	return items, depth == 0 && !quoted && !slices.Contains(items, "")
}

// interval returns the elements of low..high, which is how TLC writes some sets.
func interval(text string) (items []string, ok bool) {
	first, last, _ := strings.Cut(text, "..")
	if !isNumeral(first) || !isNumeral(last) {
		return nil, false
	}
	low, lowErr := strconv.ParseInt(first, 10, 32)
	high, highErr := strconv.ParseInt(last, 10, 32)
	if lowErr != nil || highErr != nil || high-low >= maxInterval {
		return nil, false
	}
	for n := low; n <= high; n++ {
		items = append(items, strconv.FormatInt(n, 10))
	}
	return items, true
}

func valuesOf(data []datum) []value {
	values := make([]value, len(data))
	for i, d := range data {
		values[i] = d.value
	}
	return values
}

func setOf(elements []datum) datum {
	var texts []string
	for _, d := range elements {
		texts = append(texts, d.text)
	}
	slices.SortFunc(texts, byLength)
	text := "{" + strings.Join(slices.Compact(texts), ",") + "}"
	return datum{value: value{text: text}, spelt: text}
}

func functionOf(entries []entry) datum {
	var texts []string
	for _, e := range entries {
		texts = append(texts, e.key.text+":>"+e.part.text)
	}
	slices.Sort(texts)
	return datum{value: value{text: "(" + strings.Join(texts, "@@") + ")"}, entries: entries}
}

// contains reports whether d passes a test, or any key or part within it does.
func (d datum) contains(test func(datum) bool) bool {
	return test(d) || slices.ContainsFunc(d.entries, func(e entry) bool { return e.key.contains(test) || e.part.contains(test) })
}

// equals lets a string match whatever is spelt so, since an .fsm file does not say which of its values are strings.
func (d datum) equals(other datum) bool {
	isString := strings.HasPrefix(d.text, `"`) || strings.HasPrefix(other.text, `"`)
	return d.text == other.text || isString && d.spelt == other.spelt
}

// applyTo is apply for data. What would be an error there is undefined here, since other states may have better values.
func (e *expression) applyTo(args []datum) datum {
	exact := !slices.ContainsFunc(args, func(d datum) bool { return !d.isExact() })
	gap := slices.IndexFunc(args, datum.isUndefined)
	switch {
	case e.name == "if" && len(args) == 3 && args[0].is(true):
		return args[1]
	case e.name == "if" && len(args) == 3 && args[0].is(false):
		return args[2]
	case gap >= 0 && e.name != "if" && !e.isConnective(): // whatever a vague operand stands for
		return args[gap]
	case !exact:
	case e.name == selection:
		if i := slices.IndexFunc(args[0].entries, func(e entry) bool { return e.key.text == args[1].text }); i >= 0 {
			return args[0].entries[i].part
		}
		return datum{undefined: syntax.Quote(args[0].spelt) + " has no part " + syntax.Quote(args[1].text)}
	case e.name == "{":
		return setOf(args)
	case e.isEquation() && args[0].kind() != args[1].kind():
		return datum{undefined: args[0].describe() + " is compared with " + args[1].describe()}
	case e.isEquation():
		return datum{value: truth(args[0].equals(args[1]) == (e.name == "=="))}
	}
	v, err := e.apply(valuesOf(args))
	if err != nil {
		return datum{undefined: err.Error()}
	}
	if gap >= 0 && !v.isExact() {
		return datum{value: v, undefined: args[gap].undefined}
	}
	return datum{value: v, spelt: v.text}
}

func (d datum) describe() string {
	switch d.kind() {
	case numberKind:
		return "the number " + d.text
	case truthKind:
		return "the truth value " + d.text
	}
	return "the text " + syntax.Quote(d.spelt)
}

// A table holds the state values of a system, and reads each when it is first needed.
type table struct {
	*Alphabet
	columns map[int][]*datum // by parameter, and by the index in its domain
}

func newTable(al *Alphabet) *table { return &table{al, map[int][]*datum{}} }

func (t *table) at(param int, index uint32) datum {
	domain := t.Params[param].Domain
	if t.columns[param] == nil {
		t.columns[param] = make([]*datum, len(domain))
	}
	cell := &t.columns[param][index]
	if *cell == nil {
		d := datumOf(domain[index])
		*cell = &d
	}
	return **cell
}
