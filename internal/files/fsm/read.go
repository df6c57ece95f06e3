// Package fsm reads and writes mCRL2's .fsm format, whose states have values and count from 1:
//
//	lamp(2) Bool "off" "on"    parameters, each with its domain
//	---
//	0                          states, as indexes into the domains
//	1
//	---
//	1 2 "press"                transitions
//	---
//	2                          the initial state, if it is not 1
package fsm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// MaxLineBytes is generous because a parameter's line holds its whole domain.
const MaxLineBytes = 1 << 26

const (
	divider        = "---"
	parameterForm  = `a parameter, name(count) Sort "value" ..., or ---`
	transitionForm = `a transition, source target "label"`
)

// Recognise reports whether a text starts as an .fsm file does.
func Recognise(start []byte) bool {
	lines, divided := 0, false
	for line := range bytes.Lines(start) {
		line = bytes.TrimSpace(line)
		if string(line) == divider {
			if divided || lines == 0 { // one alone may underline a title
				return true
			}
			divided = true
		} else if _, _, rest, ok := cutParameter(line); ok && hasDomain(rest) {
			return true
		}
		if len(line) > 0 {
			if lines == syntax.TitleLines {
				break
			}
			lines++
		}
	}
	return false
}

// hasDomain tells the rest of a parameter's line from that of an edge such as f(1) g(2) "a".
func hasDomain(rest []byte) bool {
	return bytes.Contains(rest, []byte(`" "`)) && !bytes.ContainsAny(rest[:1], ",;\t")
}

// Options tune Read.
type Options struct {
	Dialect      string        // LTSmin, "plain", or anything else to tell from the content
	Observe      []string      // if not nil, the parameters that are not named here may be left out
	LabelColumns []string      // the fields of a transition that make its label, counted from 1; nil for the third
	Overflow     *lts.Overflow // for the edges that do not fit in memory; may be nil
	Warn         func(message string)
}

// Read parses a system. Malformed input gives a *fault.SyntaxError for the first fault.
func Read(ctx context.Context, r io.Reader, o Options) (*lts.Graph, error) {
	p := &parser{Options: o, edges: lts.NewOverflowBuilder(o.Overflow)}
	count, err := lines.Read(ctx, r, MaxLineBytes, p)
	if err != nil {
		return nil, cmp.Or(o.Overflow.Err(), err) // a full disk is no fault of the line
	}
	if p.section < transitions {
		return nil, fail.Syntax(count, "the file ends before its transitions, which follow a second line of ---")
	}
	p.warnOfDoubts()
	g := p.graph(ctx)
	return g, o.Overflow.Err()
}

// The sections of a file.
const (
	parameters = iota
	states
	transitions
	initialState
)

func (p *parser) Line(number int, text []byte) (err error) {
	p.indented = len(text) > 0 && text[0] == ' '
	switch line := bytes.TrimSpace(text); {
	case len(line) == 0:
	case string(line) == divider && p.section == initialState:
		err = errors.New("a fourth ---; an .fsm file has at most four sections")
	case string(line) == divider:
		p.section++
	case p.section == parameters:
		err = p.parameter(line)
	case p.section == states:
		err = p.state(line)
	case p.section == transitions:
		err = p.transition(line)
	default:
		err = p.initial(line)
	}
	return fail.At(number, 0, err)
}

type parser struct {
	Options
	section    int
	indented   bool // the current line starts with a blank
	titleLines int
	names      lts.Interner
	columns    []column
	described  int      // the number of state lines
	hasValues  bool     // some column is kept, so each state needs a line
	observed   []int    // the kept columns that are wanted
	vector     []uint32 // scratch space, by column
	picked     []uint32 // and by observed column
	values     lts.ValuesBuilder
	edges      *lts.Builder
	labels     labelFields
}

// A column of the state lines belongs to one declared parameter.
type column struct {
	sort   string
	domain lts.Interner
	index  []uint32 // from the file's value to the domain's, which has no repeats; empty if the file lists no values
	kept   bool     // it is one of the graph's parameters
}

// cutParameter splits name(count) from the rest of a line.
func cutParameter(line []byte) (name []byte, count uint64, rest []byte, ok bool) {
	name, rest, _ = bytes.Cut(line, []byte("("))
	digits, rest, closed := bytes.Cut(rest, []byte(")"))
	count, err := strconv.ParseUint(string(digits), 10, 64)
	name = bytes.TrimSpace(name)
	return name, count, rest, closed && err == nil && len(name) > 0 && !bytes.ContainsAny(name, " \t\"")
}

func (p *parser) parameter(line []byte) error {
	name, count, rest, ok := cutParameter(line)
	if !ok {
		p.titleLines++
		if len(p.columns) == 0 && p.titleLines < syntax.TitleLines && !bytes.Contains(line, []byte(`"`)) {
			return nil
		}
		return fmt.Errorf("expected %s, found %s", parameterForm, syntax.Quote(line))
	}
	if int(p.names.InternBytes(name)) < len(p.columns) {
		return fmt.Errorf("a second parameter is named %s", syntax.Quote(name))
	}
	pieces := bytes.Split(rest, []byte(`"`)) // the sort, and then values and blanks in turn
	c := column{sort: string(bytes.TrimSpace(pieces[0]))}
	gaps := 0 // LTSmin puts an empty value at each index that it does not use, and does not count it
	for i := 1; i < len(pieces); i += 2 {
		if i+1 == len(pieces) || len(bytes.TrimSpace(pieces[i+1])) > 0 {
			return fmt.Errorf("the values of %s must each be in quotes, with only blanks between them", syntax.Quote(name))
		}
		c.index = append(c.index, c.domain.InternBytes(pieces[i]))
		if len(pieces[i]) == 0 {
			gaps++
		}
	}
	if count > uint64(len(c.index)) || count < uint64(len(c.index)-gaps) {
		return fmt.Errorf("the parameter %s declares %d values and lists %d", syntax.Quote(name), count, len(c.index))
	}
	c.kept = slices.ContainsFunc(c.domain.Texts, func(value string) bool { return value != "" }) // which is no value
	p.columns = append(p.columns, c)
	return nil
}

func (p *parser) state(line []byte) error {
	p.described++
	if p.described > limit.States {
		return fail.Limit("there are more states than the limit of %d", limit.States)
	}
	if p.described == 1 {
		p.keepIntegers()
		p.chooseColumns()
	}
	if !p.plainState(line) {
		if err := p.anyState(line); err != nil {
			return err
		}
	}
	if len(p.observed) > 0 {
		for i, column := range p.observed {
			p.picked[i] = p.vector[column]
		}
		p.values.Add(p.picked)
	}
	return nil
}

// chooseColumns spares the memory of the values that nobody wants, which often takes more than the transitions.
// If a name is unknown all stay, for the message that lists them.
func (p *parser) chooseColumns() {
	var kept []string
	for i, c := range p.columns {
		if c.kept {
			kept, p.observed = append(kept, p.names.Texts[i]), append(p.observed, i)
		}
	}
	p.hasValues = kept != nil
	if p.Observe != nil && !slices.ContainsFunc(p.Observe, func(name string) bool { return !slices.Contains(kept, name) }) {
		p.observed = slices.DeleteFunc(p.observed, func(i int) bool { return !slices.Contains(p.Observe, p.names.Texts[i]) })
	}
	p.vector, p.picked = make([]uint32, len(p.columns)), make([]uint32, len(p.observed))
}

// anyState reads a state line into the vector.
func (p *parser) anyState(line []byte) error {
	given := 0
	for field := range bytes.FieldsSeq(line) {
		given++
		if len(p.columns) == 0 && !isInteger(field) {
			return fmt.Errorf("expected a state, as indexes of values, or ---, found %s", syntax.Quote(line))
		}
		if given > len(p.columns) {
			continue // only count them, for the message
		}
		c := &p.columns[given-1]
		value, ok := c.value(field)
		if !ok {
			return fmt.Errorf("%s is not the index of one of the %d values of %s, counted from 0",
				syntax.Quote(field), len(c.index), syntax.Quote(p.names.Texts[given-1]))
		}
		p.vector[given-1] = value
	}
	if given != len(p.columns) && len(p.columns) > 0 {
		return fmt.Errorf("the state has %d values, and there are %d parameters", given, len(p.columns))
	}
	return nil
}

// value returns the place in the domain of what a state line says. With no list of values, the number is the value.
func (c *column) value(field []byte) (place uint32, ok bool) {
	if len(c.index) == 0 {
		return c.domain.InternBytes(field), isInteger(field)
	}
	i, err := strconv.ParseUint(string(field), 10, 32)
	if err != nil || i >= uint64(len(c.index)) {
		return 0, false
	}
	return c.index[i], true
}

func (p *parser) transition(line []byte) error {
	source, rest := cutWord(line)
	target, rest := cutWord(rest)
	if bytes.HasPrefix(target, []byte("[")) {
		target, _, _ = bytes.Cut(line[len(source):], []byte(` "`))
		_, err := p.number(bytes.TrimSpace(target), "target state")
		return err
	}
	label, err := p.labels.label(rest, p.Options)
	if err == errNoLabel || len(target) == 0 {
		return fmt.Errorf("expected %s, found %s", transitionForm, syntax.Quote(line))
	}
	from, badSource := p.number(source, "source state")
	to, badTarget := p.number(target, "target state")
	if err := cmp.Or(badSource, badTarget, err); err != nil {
		return err
	}
	return p.edges.AddText(from, label, to)
}

// cutWord splits trimmed text before its first blank or quote, and trims the rest.
func cutWord(text []byte) (word, rest []byte) {
	end := 0
	for end < len(text) && text[end] != ' ' && text[end] != '\t' && text[end] != '"' {
		end++
	}
	return text[:end], bytes.TrimSpace(text[end:])
}

func (p *parser) initial(line []byte) (err error) {
	if p.edges.Initial != nil {
		return errors.New("a second initial state")
	}
	initial, err := p.number(line, "initial state")
	p.edges.Initial = []lts.State{initial}
	return err
}

func (p *parser) number(text []byte, what string) (lts.State, error) {
	n, err := strconv.ParseUint(string(text), 10, 64)
	switch {
	case bytes.HasPrefix(text, []byte("[")):
		return 0, fail.Unsupported("the %s %s is a probability distribution; those are not supported in .fsm, so have ltsconvert write the system as .aut", what, syntax.Quote(text))
	case n > limit.States:
		return 0, fail.Limit("the %s %.30s is past the limit of %d states", what, text, limit.States)
	case err != nil:
		return 0, fmt.Errorf("the %s %s is not a number", what, syntax.Quote(text))
	case n == 0:
		return 0, fmt.Errorf("the %s is 0, but an .fsm file counts states from 1", what)
	case p.hasValues && n > uint64(p.described):
		return 0, fmt.Errorf("the %s %d has no values: the file lists %d states", what, n, p.described)
	}
	return lts.State(n - 1), nil
}

func (p *parser) graph(ctx context.Context) (g *lts.Graph) {
	if p.edges.Initial == nil {
		p.edges.Initial = []lts.State{0}
	}
	p.edges.Grow(p.described)
	if !p.hasValues { // as ltsconvert --no-state leaves a file
		g = p.edges.NumberedGraph(ctx)
	} else {
		g = p.edges.Graph(ctx)
	}
	if len(p.observed) > 0 {
		g.Values = p.values.Values(p.params())
	}
	g.FromOne = true
	return g
}

func (p *parser) params() (params []lts.Param) {
	for _, i := range p.observed {
		c := &p.columns[i]
		params = append(params, lts.Param{Name: p.names.Texts[i], Sort: c.sort, Domain: c.domain.Texts})
	}
	return params
}
