package formula

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

// This file reads state values: those of TLA+ as TLC writes them, and mCRL2's lists, sets and terms. Anything else is a text.

// maxDatumDepth bounds the passes over a text. What lies deeper is compared as it is spelt.
const maxDatumDepth = 64

// maxInterval bounds the sets such as 1..3 that are written out.
const maxInterval = 1 << 10

// A pool holds data by their spelling. The values of a variable are made of the same few parts, which so are read and stored once.
type pool map[string]*datum

func datumOf(text string) datum { return pool{}.read(text, 0) }

func (p pool) part(text string, depth int) *datum {
	d := p[text]
	if d == nil {
		read := p.read(text, depth)
		d, p[text] = &read, &read
	}
	return d
}

func (p pool) read(text string, depth int) datum {
	switch text {
	case "":
		return datum{undefined: "a state has no value there"}
	case "TRUE", "FALSE":
		return datum{value: eval.Truth(text == "TRUE"), spelt: text}
	}
	if text[0] == '"' && text[len(text)-1] == '"' {
		s := newScanner(text)
		if inside := s.Quoted(); s.Err == nil && s.Rest() == "" {
			return datum{value: stringValue(inside), spelt: inside}
		}
	}
	d, compound := p.readCompound(text, depth)
	if !compound {
		d = datum{value: eval.ValueOf(text)}
	}
	d.spelt = text
	return d
}

// stringValue drops the quotes of a word, as the readers of .fsm and of TLC's graphs do, unless it would become a truth or a number.
func stringValue(s string) value {
	if eval.IsName(s) && datumOf(s).Kind() == eval.TermKind {
		return value{Text: s}
	}
	return value{Text: Quote(s)}
}

func (p pool) readCompound(text string, depth int) (d datum, ok bool) {
	if depth == maxDatumDepth {
		return d, false
	}
	part := func(text string) *datum { return p.part(text, depth+1) }
	read := func(texts []string) []datum {
		data := make([]datum, len(texts))
		for i, text := range texts {
			data[i] = *part(text)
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
			entries = append(entries, entry{part(sides[0]), part(sides[1])})
		}
		return functionOf(entries), entries != nil
	}
	if items, ok := itemsOf(text, "<<", ",", ">>"); ok {
		d.value = eval.Construct("[", valuesOf(read(items)))
		for i, item := range items {
			d.entries = append(d.entries, entry{part(strconv.Itoa(i + 1)), part(item)})
		}
		return d, true
	}
	if items, ok := itemsOf(text, "[", ",", "]"); ok {
		if record, ok := function(items, "|->"); ok {
			return record, true
		}
		return datum{value: eval.Construct("[", valuesOf(read(items)))}, true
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
	name := scan.LeadingWord(text)
	if items, ok := itemsOf(text[len(name):], "(", ",", ")"); ok && items != nil {
		return datum{value: eval.Construct(name, valuesOf(read(items)))}, true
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
	if !eval.IsNumeral(first) || !eval.IsNumeral(last) {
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

// A table holds the state values of a system, and reads each when it is first needed.
type table struct {
	*Alphabet
	columns map[int][]*datum // by parameter, and by the index in its domain
	parts   pool
}

func newTable(al *Alphabet) *table { return &table{al, map[int][]*datum{}, pool{}} }

func (t *table) at(param int, index uint32) datum {
	domain := t.Params[param].Domain
	if t.columns[param] == nil {
		t.columns[param] = make([]*datum, len(domain))
	}
	cell := &t.columns[param][index]
	if *cell == nil {
		d := t.parts.read(domain[index], 0)
		*cell = &d
	}
	return **cell
}
