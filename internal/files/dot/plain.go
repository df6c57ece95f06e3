package dot

import (
	"bytes"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file is the parser's shortcut. Nearly all of a large file is statements such as
//
//	a -> "b" [label="c"];
//
// with few distinct lists of attributes. plainEdges takes runs of those straight from the window, with no tokens,
// and leaves to the grammar whatever is in any way unusual: a comment, an escape, a new list, the window's end.

// mostRemembered bounds a cache of texts. A file with more is likely to repeat none.
const mostRemembered = 1 << 17

// A knownList is what the text of a list has turned out to be.
type knownList struct {
	own      set
	lineEnds int

	defaults, attributes set // the last that it was put over, and the result
}

// edgeAttributes is attributes for an edge. It remembers the first list by its text.
func (p *parser) edgeAttributes() set {
	if p.kind != '[' {
		return 0
	}
	text, start, line := p.rest, p.offset(), p.restLine
	own := p.list(nil)
	length := p.offset() - start
	if length <= int64(min(len(text), statementBytes)) && len(p.lists) < mostRemembered && p.lists[string(text[:length])] == nil {
		p.lists[string(text[:length])] = &knownList{own: own, lineEnds: p.restLine - line, attributes: own}
	}
	p.expect(']', "]")
	return p.drawing.sets.over(own, p.attributes(nil))
}

// knownListAt returns the remembered list that follows an opening bracket, or nil, and the text after it.
func (p *parser) knownListAt(text []byte) (*knownList, []byte) {
	const tries = 8 // a label can have brackets of its own
	ahead, end := text[:min(len(text), statementBytes)], 0
	for range tries {
		n := bytes.IndexByte(ahead[end:], ']')
		if n < 0 {
			break
		}
		end += n + 1
		list := p.lists[string(text[:end])]
		if list != nil {
			return list, text[end:]
		}
	}
	return nil, nil
}

// plainEdges does what statement would do, for as long as that is easy, and reports whether it did anything.
// The lexer stands at an identifier.
func (p *parser) plainEdges(s *scope) (passed bool) {
	d := p.drawing
	var from nodeID
	var fromName []byte
	name, text := p.text, p.afterArrow(p.rest)
	for text != nil && !p.nearEnd() && d.edges.Fits(1) == nil {
		toName, ending := plainName(text)
		list, next, lineEnds := p.plainEnding(ending)
		if list == nil {
			break
		}
		p.line = p.restLine                              // for an error
		if !passed || string(name) != string(fromName) { // most files keep the edges of a node together
			from, fromName = p.mention(s, name), name
		}
		to := p.mention(s, toName)
		if p.err != nil {
			return true
		}
		if list.defaults != s.edge {
			list.defaults, list.attributes = s.edge, d.sets.ofEdge(s.edge, list.own)
		}
		d.edges.Add(from, lts.Label(list.attributes), to)
		p.rest, p.restLine, passed = next, p.restLine+lineEnds, true
		name, text = plainName(next)
		text = p.afterArrow(text)
	}
	if passed {
		p.advance()
	}
	return passed
}

// plainEnding reads what follows the names of an edge, if that surely ends the statement, since a name comes next.
// If not, the list is nil.
func (p *parser) plainEnding(text []byte) (list *knownList, next []byte, lineEnds int) {
	list, text = &p.noList, skipSpaces(text)
	if len(text) > 0 && text[0] == '[' {
		list, text = p.knownListAt(text[1:])
	}
	for i, c := range text {
		switch {
		case c == '\n':
			lineEnds++
		case c == ';':
			p.drawing.elaborate = true
		case classOf[c]&blank != 0:
		case classOf[c]&(letter|digit) != 0, c == '"', c == '-' && i+1 < len(text) && isDigit(text[i+1]):
			return list, text[i:], list.lineEnds + lineEnds
		default:
			return nil, nil, 0
		}
	}
	return nil, nil, 0
}

// afterArrow returns what follows the arrow that text starts with, or nil.
func (p *parser) afterArrow(text []byte) []byte {
	text = skipSpaces(text)
	if len(text) < 2 || text[0] != '-' || text[1] != p.drawing.arrowHead() {
		return nil
	}
	return skipSpaces(text[2:])
}

// plainName cuts off a word, a whole number or a string with no escape. For anything else, rest is empty.
func plainName(text []byte) (name, rest []byte) {
	if len(text) < 2 {
		return nil, nil
	}
	switch c := text[0]; {
	case c == '"':
		end := spanOf(text, 1, ordinary)
		if end < len(text) && text[end] == '"' {
			return text[1:end], text[end+1:]
		}
	case classOf[c]&letter != 0:
		end := spanOf(text, 1, letter|digit)
		if kindOfWord(text[:end]) == identifier {
			return text[:end], text[end:]
		}
	case isDigit(c), c == '-' && isDigit(text[1]):
		end := spanOf(text, 1, digit)
		if end < len(text) && classOf[text[end]]&letter == 0 {
			return text[:end], text[end:]
		}
	}
	return nil, nil
}

func skipSpaces(text []byte) []byte { return text[spanOf(text, 0, space):] }
