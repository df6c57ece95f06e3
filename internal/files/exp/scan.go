package exp

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

type kind uint8

const (
	end    kind = iota // of the text
	word               // a keyword, a gate, a number, a file's name or _
	quoted             // its text is without the quotes
	symbol
)

type token struct {
	kind   kind
	text   string
	line   int
	folder string // of the file that has it, if it came from an included one
}

func (t token) String() string {
	if t.kind == end {
		return "the end of the file"
	}
	return syntax.Quote(t.text)
}

// is reports whether t is the given keyword, in any case, or symbol.
func (t token) is(text string) bool {
	return (t.kind == word || t.kind == symbol) && strings.EqualFold(t.text, text)
}

// isLower is is for the keywords whose capitals are likely to be a gate: in and all.
func (t token) isLower(keyword string) bool { return t.kind == word && t.text == keyword }

// symbols has the longer first, where one starts as another does.
var symbols = []string{"|||", "||", "|[", "]|", "[|", "->"}

// A scanner cuts a text into tokens. After an error it keeps yielding the end.
type scanner struct {
	rest string
	line int
	err  error
}

func (s *scanner) skip(n int) {
	s.line += strings.Count(s.rest[:n], "\n")
	s.rest = s.rest[n:]
}

func (s *scanner) fail(err error) token {
	s.err, s.rest = cmp.Or(s.err, fail.At(s.line, 0, err)), ""
	return token{kind: end, line: s.line}
}

func (s *scanner) next() token {
	for {
		s.skip(len(s.rest) - len(strings.TrimLeftFunc(s.rest, unicode.IsSpace)))
		switch {
		case s.rest == "":
			return token{kind: end, line: s.line}
		case strings.HasPrefix(s.rest, "--"):
			comment, _, _ := strings.Cut(s.rest, "\n")
			s.skip(len(comment))
		case strings.HasPrefix(s.rest, "(*"):
			comment, _, closed := strings.Cut(s.rest[len("(*"):], "*)")
			if !closed {
				return s.fail(errors.New("the comment that starts here has no *)"))
			}
			s.skip(len("(*") + len(comment) + len("*)"))
		case s.rest[0] == '"':
			return s.quoted()
		default:
			return s.plain()
		}
	}
}

// unescape undoes those of C's escapes that the language has. Any other backslash stays, since patterns need it.
var unescape = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\'`, `'`, `\?`, `?`, `\a`, "\a", `\b`, "\b", `\f`, "\f", `\r`, "\r", `\t`, "\t", `\v`, "\v")

func (s *scanner) quoted() token {
	for i := 1; i < len(s.rest) && s.rest[i] != '\n'; i++ {
		if i > limit.LabelBytes+1 {
			return s.fail(fail.Limit("the text in quotes is longer than the limit of %d bytes", limit.LabelBytes))
		}
		switch {
		case s.rest[i] == '"':
			t := token{kind: quoted, text: unescape.Replace(s.rest[1:i]), line: s.line}
			s.skip(i + 1)
			return t
		case strings.HasPrefix(s.rest[i:], `\"`) || strings.HasPrefix(s.rest[i:], `\\`):
			i++
		}
	}
	return s.fail(errors.New("the quote that opens here is not closed on its line"))
}

func (s *scanner) plain() token {
	t := token{kind: word, line: s.line}
	length := len(s.rest) - len(strings.TrimLeftFunc(s.rest, isInWord))
	if length == 0 {
		t.kind = symbol
		_, length = utf8.DecodeRuneInString(s.rest)
		if i := slices.IndexFunc(symbols, func(text string) bool { return strings.HasPrefix(s.rest, text) }); i >= 0 {
			length = len(symbols[i])
		}
	}
	t.text = s.rest[:length]
	s.skip(length)
	return t
}

// isInWord admits dots and slashes, since version 1.0 of the language has no quotes round the names of files.
func isInWord(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '_' || c == '.' || c == '/'
}
