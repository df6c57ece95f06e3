package formula

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/logic/scan"
)

// A scanner also reads actions.
type scanner struct{ scan.Scanner }

func newScanner(text string) scanner { return scanner{scan.Scanner{Text: text}} }

// multiAction takes an action in mCRL2's syntax, such as r(d1, true)|b. It returns the form
// that all its spellings share: without optional blanks, and with its parts sorted.
func (s *scanner) multiAction() string {
	var parts []string
	for {
		part := s.Word()
		if part == "" {
			s.Expected("an action")
		} else if s.Sees("(") {
			part += s.arguments()
		}
		parts = append(parts, part)
		if s.Sees("||") || !s.Take("|") {
			slices.Sort(parts)
			return strings.Join(parts, "|")
		}
	}
}

// arguments takes text in balanced round brackets, and keeps a blank only between two words.
func (s *scanner) arguments() string { return s.bracketed(false) }

// bracketed is arguments, and may keep strings as they are. In a label a quote is a sign like any other.
func (s *scanner) bracketed(hasStrings bool) string {
	var text strings.Builder
	start := s.At
	depth := 0
	afterWord := false
	for s.At < len(s.Text) {
		if hasStrings && s.Sees(`"`) {
			text.WriteString(Quote(s.Quoted()))
			afterWord = false
			continue
		}
		token := s.PeekWord()
		if token != "" && afterWord {
			text.WriteByte(' ')
		}
		afterWord = token != ""
		if !afterWord {
			_, size := utf8.DecodeRuneInString(s.Rest())
			token = s.Rest()[:size]
		}
		text.WriteString(token)
		s.Advance(len(token))
		switch token {
		case "(":
			depth++
		case ")":
			depth--
		}
		if depth == 0 {
			return text.String()
		}
	}
	s.FailAt(start, "this bracket is not closed")
	return ""
}
