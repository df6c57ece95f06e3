// Package split reads a label that stands for several, as many tools draw them on one edge.
package split

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

var (
	cellEnd = syntax.Pattern(`(?i)<br\b[^<>]*>|</td>`)
	tag     = syntax.Pattern(`(?i)</?(table|tr|td|font|b|i|u|o|s|sub|sup|br|hr|vr)(\s[^<>]*)?/?>`)
	markup  = syntax.Pattern(`(?i)</(table|td|font|b|i|u)>|<br\b[^<>]*>`) // no letter such as <s> or <eps> looks like these
)

// Parts returns the labels that one stands for: its parts between separators, with no markup, and each letter of a range.
func Parts(label, separator string) []string {
	text := label
	if markup().MatchString(text) {
		text = tag().ReplaceAllLiteralString(cellEnd().ReplaceAllLiteralString(text, separator), "")
	}
	var parts []string
	for _, part := range cut(text, separator) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, letters(part)...)
		}
	}
	if parts == nil { // the separator is itself a letter
		return []string{label}
	}
	return parts
}

// cut cuts text at each separator that is outside brackets, and outside the quotes that start a part.
func cut(text, separator string) (parts []string) {
	start, depth := 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case depth == 0 && strings.HasPrefix(text[i:], separator):
			parts = append(parts, text[start:i])
			start = i + len(separator)
			i = start - 1
		case (c == '\'' || c == '"') && strings.TrimSpace(text[start:i]) == "":
			i += 1 + strings.IndexByte(text[i+1:], c)
		case c == '(' && strings.Contains(text[i:], ")"), c == '[' && strings.Contains(text[i:], "]"):
			depth++
		case (c == ')' || c == ']') && depth > 0:
			depth--
		}
	}
	return append(parts, text[start:])
}

// A range may be in brackets, and dk.brics writes a letter that is no plain ASCII as \uXXXX.
var letterRange = syntax.Pattern(`^\[?(\\u[[:xdigit:]]{4}|[!-~])-(\\u[[:xdigit:]]{4}|[!-~])\]?$`)

// letters returns those of a range such as a-c, or else the part itself.
func letters(part string) (all []string) {
	ends := letterRange().FindStringSubmatch(part)
	if ends == nil {
		return []string{part}
	}
	code := func(end string) uint64 {
		if len(end) == 1 {
			return uint64(end[0])
		}
		n, _ := strconv.ParseUint(end[len(`\u`):], 16, 16) // the pattern has checked it
		return n
	}
	for c := code(ends[1]); c <= code(ends[2]); c++ {
		if '!' <= c && c <= '~' && c != '\\' && c != '"' {
			all = append(all, string(rune(c)))
		} else {
			all = append(all, fmt.Sprintf(`\u%04x`, c))
		}
	}
	if len(all) < 2 {
		return []string{part}
	}
	return all
}

// Suspect returns a separator with which a label would stand for something else, if it looks as if it should.
// Automata have letters, so a bar between two is no multi-action.
func Suspect(label string, inAutomaton bool) (separator string, found bool) {
	for _, separator := range []string{",", "|", "\n", `\n`} {
		if separator == "|" && !inAutomaton && !strings.Contains(label, " | ") || !strings.Contains(label, separator) {
			continue
		}
		if len(Parts(label, separator)) > 1 {
			return strings.ReplaceAll(separator, "\n", `\n`), true
		}
	}
	return ",", markup().MatchString(label) || len(letters(label)) > 1
}

// Graph returns g with an edge for each of the Parts of a label. A separator \n is also a line break.
func Graph(ctx context.Context, g *lts.Graph, separator string) *lts.Graph {
	alphabet := lts.NewAlphabet()
	becomes := make([][]lts.Label, len(g.Alphabet))
	for a, label := range g.Alphabet {
		if separator == `\n` {
			label = strings.ReplaceAll(label, "\n", separator)
		}
		for _, part := range Parts(label, separator) {
			becomes[a] = append(becomes[a], alphabet.Intern(part))
		}
	}
	h := g.Relabelled(ctx, alphabet.Texts, becomes)
	h.BareI = g.BareI
	return h
}
