package ntriples

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// The places of the terms in a statement.
const (
	subject = iota
	predicate
	object
	graphName
)

var termNames = [...]string{"subject", "predicate", "object", "graph"}

// A statement holds the terms of one line, each in a spelling that is the same however the file wrote it:
//
//	http://example.org/a   an IRI, with no escapes. It keeps its brackets if it has no scheme.
//	_:b                    a blank node
//	"c"@en, "7"^^<d:e>     a literal, with escapes only for a quote, a backslash and the ends of lines
//
// A term that is spelled so already, as nearly all are, is not copied. The terms last until the next parse.
type statement struct {
	terms     [len(termNames)][]byte
	count     int    // 0 for a line with no statement
	rewritten []byte // backs the terms that were not
}

func (s *statement) parse(line []byte) error {
	s.count, s.rewritten, s.terms[graphName] = 0, s.rewritten[:0], nil
	if s.parsePlain(line) {
		return nil
	}
	rest := skipBlanks(line)
	if len(rest) == 0 || rest[0] == '#' {
		return nil
	}
	for s.count <= object || s.count == graphName && len(rest) > 0 && (rest[0] == '<' || rest[0] == '_') {
		term, after, err := s.cutTerm(rest)
		if err != nil {
			return err
		}
		s.terms[s.count], rest = term, skipBlanks(after)
		s.count++
	}
	after, ended := bytes.CutPrefix(rest, []byte("."))
	after = skipBlanks(after)
	if !ended || len(after) > 0 && after[0] != '#' {
		return errExpected("a full stop at the end of the line", rest)
	}
	return nil
}

// parsePlain does what parse does, with fewer searches, for the usual line: three IRIs with schemes and no escape.
func (s *statement) parsePlain(line []byte) bool {
	rest := line
	for i := range graphName {
		end := bytes.IndexByte(rest, '>')
		if end < 2 || end+2 >= len(rest) || rest[0] != '<' || !isBlank(rest[end+1]) || !hasScheme(rest[1:end]) {
			return false
		}
		s.terms[i], rest = rest[1:end], rest[end+2:]
	}
	if rest[0] != '.' || len(skipBlanks(rest[1:])) > 0 || bytes.IndexByte(line, '\\') >= 0 || bytes.Count(line, []byte("<")) != graphName {
		return false
	}
	s.count = graphName
	return true
}

func hasScheme(iri []byte) bool {
	const http = len("http")
	return len(iri) > 0 && isLetter(iri[0]) && (len(iri) > http && iri[http] == ':' || bytes.IndexByte(iri, ':') >= 0)
}

func errExpected(what string, found []byte) error {
	if len(found) == 0 {
		return fmt.Errorf("expected %s, and the line ends; was the file cut short?", what)
	}
	return fmt.Errorf("expected %s, found %s; Turtle and quoted triples are not read", what, syntax.Quote(found))
}

func skipBlanks(text []byte) []byte {
	for len(text) > 0 && isBlank(text[0]) {
		text = text[1:]
	}
	return text
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }

func (s *statement) cutTerm(text []byte) (term, rest []byte, err error) {
	switch {
	case len(text) < 2:
	case text[0] == '<' && text[1] != '<':
		return s.cutIRI(text)
	case text[0] == '_' && text[1] == ':' && s.count != predicate:
		// A name may hold a full stop, but not end in one.
		end := 2
		for end < len(text) && !isBlank(text[end]) && text[end] != '<' && text[end] != '#' {
			end++
		}
		term = bytes.TrimRight(text[:end], ".")
		if len(term) > 2 && !bytes.ContainsAny(term, `,;"`) {
			return term, text[len(term):], nil
		}
	case text[0] == '"' && s.count == object:
		return s.cutLiteral(text)
	}
	return nil, nil, errExpected("the "+termNames[s.count], text)
}

func (s *statement) cutIRI(text []byte) (term, rest []byte, err error) {
	end := bytes.IndexByte(text, '>')
	if end < 0 || bytes.IndexByte(text[1:end], '<') >= 0 {
		return nil, nil, fmt.Errorf("the IRI %s has no closing >", syntax.Quote(text))
	}
	term, rest = text[:end+1], text[end+1:]
	if bytes.IndexByte(term, '\\') >= 0 {
		start := len(s.rewritten)
		s.rewritten, err = appendUnescaped(s.rewritten, term, false)
		term = s.rewritten[start:]
	}
	// With a scheme, it cannot be taken for a blank node, a literal, a number or tau.
	if err == nil && hasScheme(term[1:len(term)-1]) {
		term = term[1 : len(term)-1]
	}
	return term, rest, err
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// plainType is the datatype of a literal that names none.
const plainType = "http://www.w3.org/2001/XMLSchema#string"

func (s *statement) cutLiteral(text []byte) (term, rest []byte, err error) {
	end := closingQuote(text)
	if end < 0 {
		return nil, nil, fmt.Errorf("the literal %s has no closing quote", syntax.Quote(text))
	}
	content, rest := text[1:end], skipBlanks(text[end+1:])
	var language, datatype []byte
	switch {
	case bytes.HasPrefix(rest, []byte("@")):
		n := 1
		for n < len(rest) && (isLetter(rest[n]) || n > 1 && (rest[n] == '-' || '0' <= rest[n] && rest[n] <= '9')) {
			n++
		}
		if n == 1 {
			return nil, nil, errExpected("a language after @", rest)
		}
		language, rest = rest[:n], rest[n:]
	case bytes.HasPrefix(rest, []byte("^^")):
		rest = skipBlanks(rest[2:])
		if !bytes.HasPrefix(rest, []byte("<")) {
			return nil, nil, errExpected("an IRI after ^^", rest)
		}
		datatype, rest, err = s.cutIRI(rest)
		if err != nil {
			return nil, nil, err
		}
	}

	start := len(s.rewritten)
	out, err := appendUnescaped(append(s.rewritten, '"'), content, true)
	out = append(out, '"')
	for _, c := range language {
		if isLetter(c) {
			c |= 0x20 // its letter case does not count
		}
		out = append(out, c)
	}
	if datatype != nil && string(datatype) != plainType {
		out = append(append(append(out, "^^<"...), datatype...), '>')
	}
	s.rewritten = out
	return out[start:], rest, err
}

// closingQuote returns the index of the quote that ends the literal at the start of text, or -1.
func closingQuote(text []byte) int {
	for end := 0; ; {
		next := bytes.IndexByte(text[end+1:], '"')
		if next < 0 {
			return -1
		}
		end += next + 1
		backslashes := 0
		for text[end-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return end
		}
	}
}

// appendUnescaped appends text with its escapes decoded, but for those that a literal cannot do without.
func appendUnescaped(out, text []byte, literal bool) ([]byte, error) {
	const needed, neededAs = "\"\\\n\r", `"\nr`
	for {
		before, after, found := bytes.Cut(text, []byte(`\`))
		out = append(out, before...)
		if !found {
			return out, nil
		}
		c, length := decodeEscape(after)
		if length == 0 || length == 1 && !literal {
			return out, fmt.Errorf("%s starts with no valid escape", syntax.Quote(text[len(before):]))
		}
		i := strings.IndexRune(needed, c)
		if literal && i >= 0 {
			out = append(out, '\\', neededAs[i])
		} else {
			out = utf8.AppendRune(out, c)
		}
		text = after[length:]
	}
}

// decodeEscape reads what follows a backslash. The length is 0 if that is no escape.
func decodeEscape(text []byte) (c rune, length int) {
	const letters, meanings = `tbnrf"'\`, "\t\b\n\r\f\"'\\"
	if len(text) == 0 {
		return 0, 0
	}
	i := strings.IndexByte(letters, text[0])
	if i >= 0 {
		return rune(meanings[i]), 1
	}
	c, length = decodeNumber(text)
	if utf16.IsSurrogate(c) && len(text) > length && text[length] == '\\' { // Java writes a character above U+FFFF in two halves
		low, more := decodeNumber(text[length+1:])
		if whole := utf16.DecodeRune(c, low); whole != utf8.RuneError {
			c, length = whole, length+1+more
		}
	}
	if !utf8.ValidRune(c) {
		return 0, 0
	}
	return c, length
}

// decodeNumber reads u and four hexadecimal digits, or U and eight. The length is 0 if text starts with neither.
func decodeNumber(text []byte) (c rune, length int) {
	switch {
	case len(text) >= 5 && text[0] == 'u':
		length = 5
	case len(text) >= 9 && text[0] == 'U':
		length = 9
	default:
		return 0, 0
	}
	n, err := strconv.ParseUint(string(text[1:length]), 16, 31)
	if err != nil {
		return 0, 0
	}
	return rune(n), length
}
