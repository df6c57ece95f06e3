package aut

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file defines what lines mean. The scanner is a faster way to the same answers.

const (
	headerForm = "a header, des (initial, transitions, states)"
	edgeForm   = "a transition, (from, label, to)"
)

type header struct {
	initial             uint32
	transitions, states uint64
	line                int
}

// checkCount compares the header with the number of edges that follow it.
func (h header) checkCount(count uint64) error {
	if count == h.transitions {
		return nil
	}
	hint := ""
	if count < h.transitions {
		hint = "; was it cut short?"
	}
	return fail.Syntax(h.line, "the header declares %d transitions, but the file has %d%s", h.transitions, count, hint)
}

// settle checks the number of edges that a file had, and returns its number of states.
func (h header) settle(count uint64, toError bool) (states int, err error) {
	switch err := h.checkCount(count); {
	case err != nil || !toError:
		return int(h.states), err
	case h.states == limit.States:
		return 0, fail.Limit("with the state %s there are more states than the limit of %d", errorState, limit.States)
	}
	return int(h.states) + 1, nil
}

func trim(text []byte) []byte {
	blank := func(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\v' || c == '\f' }
	for len(text) > 0 && blank(text[0]) {
		text = text[1:]
	}
	for len(text) > 0 && blank(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// endBytes end a file where they start a line: mCRL2's Ctrl-D, and the Ctrl-Z of DOS.
const endBytes = "\x04\x1a"

func endsFile(line []byte) bool { return len(line) > 0 && strings.IndexByte(endBytes, line[0]) >= 0 }

func isPadding(text []byte) bool { return len(bytes.Trim(text, endBytes+" \t\r\n\x00")) == 0 }

const keyword = "des"

// Recognise reports whether a text starts as an .aut file does, or as one that has lost its header.
func Recognise(start []byte) bool {
	lines := 0
	for line := range bytes.Lines(start) {
		switch line := bytes.TrimSpace(line); {
		case len(line) == 0:
			continue
		case startsHeader(line) || lines == 0 && isEdge(line):
			return true
		}
		lines++
		if lines == syntax.TitleLines {
			break
		}
	}
	return false
}

// startsHeader tells a trimmed line that is meant as the header from a title such as "Design 2".
func startsHeader(text []byte) bool {
	if len(text) < len(keyword) || !bytes.EqualFold(text[:len(keyword)], []byte(keyword)) {
		return false
	}
	rest := trim(text[len(keyword):])
	return len(rest) == 0 || rest[0] == '('
}

func isEdge(text []byte) bool {
	_, _, separator, err := parseEdge(text, limit.States)
	return err == nil && bytes.IndexByte(separator, '(') <= bytes.IndexByte(separator, ')') // unlike (0,1) (0,2)
}

// parseHeader parses a line for which startsHeader holds. Its caller places the errors.
func parseHeader(text []byte, line int) (header, error) {
	inside, bracketed := unbracket(trim(text[len(keyword):]))
	if len(text) == len(keyword) || bytes.Contains(inside, []byte("?")) {
		return header{}, fmt.Errorf("the header %s is unfinished: the tool that wrote this file was interrupted", syntax.Quote(text))
	}
	fields := bytes.Split(inside, []byte(","))
	if !bracketed || len(fields) != 3 {
		return header{}, fmt.Errorf("expected %s, found %s", headerForm, syntax.Quote(text))
	}
	var numbers [3]uint64
	for i, what := range []string{"initial state", "number of transitions", "number of states"} {
		n, err := parseNumber(fields[i], what)
		if err != nil {
			return header{}, err
		}
		numbers[i] = n
	}
	initial, transitions, states := numbers[0], numbers[1], numbers[2]
	switch {
	case states == 0:
		return header{}, errors.New("the header declares no states; a system has at least one")
	case states > limit.States:
		return header{}, fail.Limit("the header declares %s states; the limit is %d", trim(fields[2]), limit.States)
	case transitions > limit.ListedTransitions:
		return header{}, fail.Limit("the header declares %s transitions; the limit is %d", trim(fields[1]), uint64(limit.ListedTransitions))
	case initial >= states:
		return header{}, errRange("initial state", fields[0], states)
	}
	return header{uint32(initial), transitions, states, line}, nil
}

func unbracket(text []byte) (inside []byte, ok bool) {
	inside, opened := bytes.CutPrefix(text, []byte("("))
	inside, closed := bytes.CutSuffix(inside, []byte(")"))
	return inside, opened && closed
}

// errorState is the target by which LTSA means its state ERROR. It becomes one more than the header declares.
const errorState = "-1"

// parseEdge parses a trimmed line. The separator runs from the first comma to the last.
func parseEdge(text []byte, states uint32) (from, to uint32, separator []byte, err error) {
	inside, bracketed := unbracket(text)
	first, last := bytes.IndexByte(inside, ','), bytes.LastIndexByte(inside, ',')
	if !bracketed && text[0] == '(' && !bytes.Contains(text, []byte(")")) {
		return 0, 0, nil, fmt.Errorf("expected %s, found %s; was the file cut short?", edgeForm, syntax.Quote(text))
	}
	if !bracketed || first == last {
		return 0, 0, nil, fmt.Errorf("expected %s, found %s", edgeForm, syntax.Quote(text))
	}
	from, err = parseState(inside[:first], "source state", states)
	switch target := trim(inside[last+1:]); {
	case err != nil:
	case string(target) == errorState:
		to = states
	default:
		to, err = parseState(target, "target state", states)
	}
	return from, to, inside[first : last+1], err
}

func parseState(text []byte, what string, states uint32) (uint32, error) {
	n, err := parseNumber(text, what)
	if err == nil && n >= uint64(states) {
		err = errRange(what, text, uint64(states))
	}
	return uint32(n), err
}

func errRange(what string, text []byte, states uint64) error {
	return fmt.Errorf("%s %.30s is out of range: the header declares %d states, 0 to %d", what, trim(text), states, states-1)
}

// parseNumber reads a decimal number. One above every limit stands for any that is larger.
func parseNumber(text []byte, what string) (uint64, error) {
	text = trim(text)
	if len(text) == 0 {
		return 0, fmt.Errorf("the %s is missing", what)
	}
	var n uint64
	for _, c := range text {
		switch {
		case '0' <= c && c <= '9':
			n = min(n*10+uint64(c-'0'), 1<<40)
		case bytes.Contains(text, []byte("/")) && len(bytes.Fields(text)) >= 3:
			return 0, fail.Unsupported("the %s %s%s; to read it as one from here, give %s", what, syntax.Quote(text), IsDistribution, option.Kind.Is("mdp"))
		default:
			return 0, fmt.Errorf("the %s %s is not a number", what, syntax.Quote(text))
		}
	}
	return n, nil
}

// A label is the text of an action, with what its spelling said.
type label struct {
	text  string
	bareI bool // CADP's internal action
}

// The scanner meets this error on every line with a number of ten digits, so it must cost no allocation.
var errNoLabel = errors.New("the label is missing")

// parseLabel parses what stands between two state numbers: a comma, a label and a comma.
func parseLabel(separator []byte) (label, error) {
	text, opened := bytes.CutPrefix(trim(separator), []byte(","))
	text, closed := bytes.CutSuffix(text, []byte(","))
	text = trim(text)
	quoted := bytes.HasPrefix(text, []byte(`"`))
	switch {
	case !opened || !closed || len(text) == 0:
		return label{}, errNoLabel
	case quoted && (len(text) < 2 || text[len(text)-1] != '"'):
		return label{}, fmt.Errorf("the label %s opens a quote and does not end with one", syntax.Quote(text))
	case quoted:
		text = text[1 : len(text)-1]
	}
	if len(text) > limit.LabelBytes {
		return label{}, fail.Limit("the label has %d bytes; the limit is %d", len(text), limit.LabelBytes)
	}
	return label{text: string(text), bareI: !quoted && string(text) == "i"}, nil
}
