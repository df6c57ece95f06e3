package eval

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

// This file builds values as labels spell them, and takes them apart.

// SplitAt cuts text at each separator that is outside all brackets.
func SplitAt(text string, separator byte) (pieces []string) {
	depth, start := 0, 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == separator && depth == 0:
			pieces = append(pieces, text[start:i])
			start = i + 1
		}
	}
	return append(pieces, text[start:])
}

// Split takes apart f(a,b) or [a,b]. Any other text is a name with no arguments.
func Split(text string) (name string, args []string) {
	name = scan.LeadingWord(text)
	switch rest := text[len(name):]; {
	case name == "" && text != "[]" && encloses(rest, '[', ']'):
		return "[", SplitAt(rest[1:len(rest)-1], ',')
	case name != "" && encloses(rest, '(', ')'):
		return name, SplitAt(rest[1:len(rest)-1], ',')
	}
	return text, nil
}

// encloses reports whether text starts with a bracket that closes at its end.
func encloses(text string, opening, closing byte) bool {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case opening:
			depth++
		case closing:
			depth--
		}
		if depth <= 0 {
			return i > 0 && i == len(text)-1
		}
	}
	return false
}

// Construct spells a term, a list "[" or a set "{".
func Construct(name string, args []Value) Value {
	texts := make([]string, len(args))
	for i, arg := range args {
		if texts[i] = arg.Text; !arg.IsExact() {
			return Value{}.after(args...)
		}
	}
	return spell(name, texts)
}

func spell(name string, texts []string) Value {
	switch {
	case name == "[":
		return Value{Text: "[" + strings.Join(texts, ",") + "]"}
	case name == "{":
		texts = slices.Compact(slices.SortedFunc(slices.Values(texts), ByLength))
		return Value{Text: "{" + strings.Join(texts, ",") + "}"}
	case len(texts) == 0:
		return Value{Text: name}
	}
	return Value{Text: name + "(" + strings.Join(texts, ",") + ")"}
}

// elements returns those of a list or a set that is written out, by its opening bracket.
func elements(v Value, opening byte) (texts []string, ok bool) {
	closing := opening + 2                                                         // in ASCII, for both [ and {
	if !encloses(v.Text, opening, closing) || strings.ContainsAny(v.Text, `":|`) { // a string, a bag or a condition
		return nil, false
	}
	if len(v.Text) == len("[]") {
		return nil, true
	}
	return SplitAt(v.Text[1:len(v.Text)-1], ','), true
}

// HasCondition reports whether a text has a comprehension or the complement of a set, which have many spellings.
func HasCondition(text string) bool {
	return strings.Contains(text, "!{") || strings.Contains(text, "{") && strings.Contains(text, "|")
}

// Canonical puts the elements of the sets within a text in one order, so that equal values have equal texts.
// mCRL2's own order depends on where its terms lie in memory.
func Canonical(text string) string { return canonical(text, 0) }

func canonical(text string, depth int) string {
	const deepest = 256 // each level is a pass over the text
	if !strings.Contains(text, "{") || depth == deepest {
		return text
	}
	name, parts := Split(text)
	if members, isSet := elements(Value{Text: text}, '{'); isSet {
		name, parts = "{", members
	}
	for i, part := range parts {
		parts[i] = canonical(part, depth+1)
	}
	return spell(name, parts).Text
}
