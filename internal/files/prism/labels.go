package prism

import (
	"bytes"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file reads what holds in each state: labels, and the values of variables.

// Storm and MRMC declare their labels between these.
const (
	declaration      = "#DECLARATION"
	endOfDeclaration = "#END"
)

var declared = syntax.Pattern(`^(\d+)="([^"]+)"\s*`)

// readLabels takes PRISM's form, in which a state lists the numbers of its labels, and Storm's, in which it lists their names.
func (r *reader) readLabels(t *text) error {
	index := map[string]int{} // by what a state lists
	line := t.next()
	switch {
	case line == nil:
		return t.errorf("the file ends before its labels are declared")
	case string(line) == declaration:
		for line = t.next(); string(line) != endOfDeclaration; line = t.next() {
			if line == nil {
				return t.errorf("%s has no %s", declaration, endOfDeclaration)
			}
			for name := range strings.FieldsSeq(string(line)) {
				index[name] = r.Label(name)
			}
		}
	default:
		for len(line) > 0 {
			parts := declared().FindSubmatch(line)
			if parts == nil {
				return t.errorf(`expected labels as in 0="init" 1="goal", or %s; found %s`, declaration, syntax.Quote(line))
			}
			if _, twice := index[string(parts[1])]; twice || r.Label(string(parts[2])) < len(index) {
				return t.errorf("the label %s repeats a number or a name", bytes.TrimSpace(parts[0]))
			}
			index[string(parts[1])], line = r.Label(string(parts[2])), line[len(parts[0]):]
		}
	}
	for line := t.next(); line != nil; line = t.next() {
		end := syntax.IndexBlankOr(line, ':')
		s, err := r.state(t, line[:end])
		if err != nil {
			return err
		}
		for field := range bytes.FieldsSeq(bytes.TrimPrefix(bytes.TrimSpace(line[end:]), []byte(":"))) {
			label, known := index[string(field)]
			if !known {
				return t.errorf("the label %s is not declared", syntax.Quote(field))
			}
			r.Mark(s, label)
		}
	}
	return nil
}

// readStates takes "(x,done)" above lines such as "2:(2,true)", one for each state in turn.
func (r *reader) readStates(t *text) error {
	if !r.WantsVariables() {
		for t.next() != nil {
		}
		return nil
	}
	names, err := tuple(t, t.next())
	if err != nil {
		return err
	}
	params := make([]lts.Param, len(names))
	for p, name := range names {
		params[p].Name = string(name)
		if len(name) == 0 || slices.ContainsFunc(params[:p], func(other lts.Param) bool { return other.Name == params[p].Name }) {
			return t.errorf("the variable %s has no name of its own", syntax.Quote(name))
		}
	}
	var values lts.ValuesBuilder
	domains, vector := make([]lts.Interner, len(params)), make([]uint32, len(params))
	count := 0
	for line := t.next(); line != nil; line, count = t.next(), count+1 {
		number, rest, _ := bytes.Cut(line, []byte(":"))
		s, err := r.state(t, bytes.TrimSpace(number))
		if err != nil {
			return err
		}
		fields, err := tuple(t, rest)
		switch {
		case err != nil:
			return err
		case int(s) != count:
			return t.errorf("expected state %s, found %s", r.Name(lts.State(count)), number)
		case len(fields) != len(params):
			return t.errorf("the state has %s, for %s", syntax.Count(len(fields), "value"), syntax.Count(len(params), "variable"))
		}
		for p, field := range fields {
			vector[p] = domains[p].InternBytes(field)
		}
		values.Add(vector)
	}
	if count != r.States() {
		return t.errorf("the file has %s, and the model has %d; does it belong to another model?", syntax.Count(count, "state"), r.States())
	}
	for p := range params {
		params[p].Domain = domains[p].Texts
	}
	r.Variables = values.Values(params)
	return nil
}

// mostVariables keeps the search for a repeated name short.
const mostVariables = 1 << 12

func tuple(t *text, line []byte) ([][]byte, error) {
	inside, opened := bytes.CutPrefix(bytes.TrimSpace(line), []byte("("))
	inside, closed := bytes.CutSuffix(inside, []byte(")"))
	if !opened || !closed {
		return nil, t.errorf("expected a list in brackets, found %s", syntax.Quote(line))
	}
	t.split = t.split[:0]
	for field := range bytes.SplitSeq(inside, []byte(",")) {
		t.split = append(t.split, bytes.TrimSpace(field))
	}
	if len(t.split) > mostVariables {
		return nil, t.place(fail.Limit("there are %d variables; the limit is %d", len(t.split), mostVariables))
	}
	return t.split, nil
}
