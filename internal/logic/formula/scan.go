package formula

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A scanner reads the words and signs of a formula. Between calls it stands past any
// blanks and comments. It keeps its first error and then behaves as if the text had
// ended, so that callers need not check at every step.
type scanner struct {
	text string
	at   int
	err  error
}

func (s *scanner) rest() string { return s.text[s.at:] }

// failAt records a syntax error at a byte offset.
func (s *scanner) failAt(at int, format string, args ...any) {
	s.stopAt(at, fail.Syntax(0, format, args...))
}

// stopAt records an error of any kind at a byte offset.
func (s *scanner) stopAt(at int, err error) {
	if s.err == nil {
		line, column := s.place(at)
		s.err = fail.At(line, column, err)
	}
	s.at = len(s.text)
}

// place returns the line and the column of a byte offset.
func (s *scanner) place(at int) (line, column int) {
	before := s.text[:at]
	return 1 + strings.Count(before, "\n"), 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
}

// expected records that something else should stand here.
func (s *scanner) expected(what string) {
	found := "the end of the formula"
	if _, size := utf8.DecodeRuneInString(s.rest()); size > 0 {
		found = syntax.Quote(s.rest()[:max(size, len(s.peekWord()))])
	}
	s.failAt(s.at, "expected %s, found %s", what, found)
}

// advance passes n bytes, and the blanks and comments after them.
func (s *scanner) advance(n int) {
	s.at += n
	for s.at < len(s.text) {
		r, size := utf8.DecodeRuneInString(s.rest())
		if r == '%' {
			size = len(leading(s.rest(), func(r rune) bool { return r != '\r' && r != '\n' }))
		} else if !unicode.IsSpace(r) {
			return
		}
		s.at += size
	}
}

func (s *scanner) sees(sign string) bool { return strings.HasPrefix(s.rest(), sign) }

func (s *scanner) take(sign string) bool {
	if !s.sees(sign) {
		return false
	}
	s.advance(len(sign))
	return true
}

func (s *scanner) expect(sign string) {
	if !s.take(sign) {
		s.expected(strconv.Quote(sign))
	}
}

func inWord(r rune) bool {
	return r == '_' || r == '\'' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// leading returns the longest start of text whose characters all belong.
func leading(text string, belongs func(rune) bool) string {
	return text[:len(text)-len(strings.TrimLeftFunc(text, belongs))]
}

func leadingWord(text string) string { return leading(text, inWord) }

func (s *scanner) peekWord() string { return leadingWord(s.rest()) }

// word takes the next word, and returns "" if there is none.
func (s *scanner) word() string {
	word := s.peekWord()
	s.advance(len(word))
	return word
}

func (s *scanner) takeWord(word string) bool { return s.peekWord() == word && s.take(word) }

func (s *scanner) expectWord(word string) {
	if !s.takeWord(word) {
		s.expected(strconv.Quote(word))
	}
}

// The characters that are written after a backslash, and what they stand for.
const escapes, escaped = `"\nrt`, "\"\\\n\r\t"

// quoted takes the text between double quotes. A backslash that starts no escape is itself.
func (s *scanner) quoted() string {
	var text strings.Builder
	for rest := s.rest()[1:]; rest != "" && rest[0] != '\n'; {
		c, size := rest[0], 1
		switch {
		case c == '"':
			s.advance(len(s.rest()) - len(rest) + 1)
			return text.String()
		case c != '\\' || len(rest) < 2:
		case strings.IndexByte(escapes, rest[1]) >= 0:
			c, size = escaped[strings.IndexByte(escapes, rest[1])], 2
		case rest[1] == 'x' && len(rest) >= 4:
			if code, err := strconv.ParseUint(rest[2:4], 16, 8); err == nil {
				c, size = byte(code), 4
			}
		}
		text.WriteByte(c)
		rest = rest[size:]
	}
	s.failAt(s.at, "this quote is not closed on its line")
	return ""
}

// multiAction takes an action in mCRL2's syntax, such as r(d1, true)|b. It returns the form
// that all its spellings share: without optional blanks, and with its parts sorted.
func (s *scanner) multiAction() string {
	var parts []string
	for {
		part := s.word()
		if part == "" {
			s.expected("an action")
		} else if s.sees("(") {
			part += s.arguments()
		}
		parts = append(parts, part)
		if s.sees("||") || !s.take("|") {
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
	start := s.at
	depth := 0
	afterWord := false
	for s.at < len(s.text) {
		if hasStrings && s.sees(`"`) {
			text.WriteString(Quote(s.quoted()))
			afterWord = false
			continue
		}
		token := s.peekWord()
		if token != "" && afterWord {
			text.WriteByte(' ')
		}
		afterWord = token != ""
		if !afterWord {
			_, size := utf8.DecodeRuneInString(s.rest())
			token = s.rest()[:size]
		}
		text.WriteString(token)
		s.advance(len(token))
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
	s.failAt(start, "this bracket is not closed")
	return ""
}
