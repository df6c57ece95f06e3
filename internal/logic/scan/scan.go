// Package scan reads the words and signs that formulas and declarations are made of.
package scan

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A Scanner reads the words and signs of a formula. Between calls it stands past any
// blanks and comments. It keeps its first error and then behaves as if the text had
// ended, so that callers need not check at every step.
type Scanner struct {
	Text string
	At   int
	Err  error
}

func (s *Scanner) Rest() string { return s.Text[s.At:] }

// FailAt records a syntax error at a byte offset.
func (s *Scanner) FailAt(at int, format string, args ...any) {
	s.StopAt(at, fail.Syntax(0, format, args...))
}

// StopAt records an error of any kind at a byte offset.
func (s *Scanner) StopAt(at int, err error) {
	if s.Err == nil {
		line, column := s.Place(at)
		s.Err = fail.At(line, column, err)
	}
	s.At = len(s.Text)
}

// Place returns the line and the column of a byte offset.
func (s *Scanner) Place(at int) (line, column int) {
	before := s.Text[:at]
	return 1 + strings.Count(before, "\n"), 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
}

// Expected records that something else should stand here.
func (s *Scanner) Expected(what string) {
	found := "the end of the text"
	if _, size := utf8.DecodeRuneInString(s.Rest()); size > 0 {
		found = syntax.Quote(s.Rest()[:max(size, len(s.PeekWord()))])
	}
	s.FailAt(s.At, "expected %s, found %s", what, found)
}

// Advance passes n bytes, and the blanks and comments after them.
func (s *Scanner) Advance(n int) {
	s.At += n
	for s.At < len(s.Text) {
		r, size := utf8.DecodeRuneInString(s.Rest())
		if r == '%' {
			size = len(Leading(s.Rest(), func(r rune) bool { return r != '\r' && r != '\n' }))
		} else if !unicode.IsSpace(r) {
			return
		}
		s.At += size
	}
}

func (s *Scanner) Sees(sign string) bool { return strings.HasPrefix(s.Rest(), sign) }

func (s *Scanner) Take(sign string) bool {
	if !s.Sees(sign) {
		return false
	}
	s.Advance(len(sign))
	return true
}

func (s *Scanner) Expect(sign string) {
	if !s.Take(sign) {
		s.Expected(strconv.Quote(sign))
	}
}

func InWord(r rune) bool {
	return r == '_' || r == '\'' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

// Leading returns the longest start of text whose characters all belong.
func Leading(text string, belongs func(rune) bool) string {
	return text[:len(text)-len(strings.TrimLeftFunc(text, belongs))]
}

func LeadingWord(text string) string { return Leading(text, InWord) }

func (s *Scanner) PeekWord() string { return LeadingWord(s.Rest()) }

// Word takes the next word, and returns "" if there is none.
func (s *Scanner) Word() string {
	word := s.PeekWord()
	s.Advance(len(word))
	return word
}

func (s *Scanner) TakeWord(word string) bool { return s.PeekWord() == word && s.Take(word) }

func (s *Scanner) ExpectWord(word string) {
	if !s.TakeWord(word) {
		s.Expected(strconv.Quote(word))
	}
}

// The characters that are written after a backslash, and what they stand for.
const Escapes, Escaped = `"\nrt`, "\"\\\n\r\t"

// Quoted takes the text between double quotes. A backslash that starts no escape is itself.
func (s *Scanner) Quoted() string {
	var text strings.Builder
	for rest := s.Rest()[1:]; rest != "" && rest[0] != '\n'; {
		c, size := rest[0], 1
		switch {
		case c == '"':
			s.Advance(len(s.Rest()) - len(rest) + 1)
			return text.String()
		case c != '\\' || len(rest) < 2:
		case strings.IndexByte(Escapes, rest[1]) >= 0:
			c, size = Escaped[strings.IndexByte(Escapes, rest[1])], 2
		case rest[1] == 'x' && len(rest) >= 4:
			if code, err := strconv.ParseUint(rest[2:4], 16, 8); err == nil {
				c, size = byte(code), 4
			}
		}
		text.WriteByte(c)
		rest = rest[size:]
	}
	s.FailAt(s.At, "this quote is not closed on its line")
	return ""
}
