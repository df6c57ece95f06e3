package graph

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// String returns a line with the size of g. With at most 32 edges and as many initial states, it also
// lists those, by the names of the states. The text is for people: package format writes for programs.
func (g *Graph) String() string {
	const most = 32 // lines, which fit on a screen
	var text strings.Builder
	text.WriteString(g.inner().Size().String())
	if g.Transitions() > most || len(g.inner().Initial) > most {
		return text.String()
	}
	separator := "; initial: "
	for _, s := range g.Initials() {
		text.WriteString(separator + shown(g.Name(s)))
		separator = ", "
	}
	for e := range g.Edges() {
		fmt.Fprintf(&text, "\n%s -%s-> %s", shown(g.Name(e.From)), shown(e.Label), shown(g.Name(e.To)))
	}
	return text.String()
}

// shown quotes a text that would be invisible, or would break its line.
func shown(text string) string {
	if text == "" || strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}
