package aut

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/weighted"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// This file reads Markov models. In mCRL2's a target, or the initial state, may be a distribution "s0 p0 s1 p1 ... sn",
// whose last state gets what is left of 1. CADP's have their weights in their labels.

// IsDistribution ends the refusal by which a reader of graphs says that it has met a model.
const IsDistribution = " is a probability distribution, so this is a Markov model"

// MetDistribution reports whether an error of Read says that the file is one for ReadModel.
func MetDistribution(err error) bool {
	refusal, ok := errors.AsType[*fault.UnsupportedError](err)
	return ok && strings.Contains(refusal.Cause, IsDistribution)
}

var distribution = syntax.Pattern(`(?mi)(,|^\s*des\s*\()\s*\d+[ \t]+\d+/\d+[ \t]+\d[\d/ \t]*(,\s*\d+\s*,\s*\d+\s*)?\)\s*$`)

// ShowsDistribution reports whether the start of a file has one.
func ShowsDistribution(start []byte) bool {
	for line := range bytes.Lines(start) {
		// A label may hold anything, and the pattern is slow, so it sees only the lines with a slash after their last quote.
		if line = line[bytes.LastIndexByte(line, '"')+1:]; bytes.IndexByte(line, '/') >= 0 && distribution().Match(line) {
			return true
		}
	}
	return false
}

// longestRow is the length of a line with a distribution over some million states.
const longestRow = 1 << 26

type modelReader struct {
	*markov.Builder
	header
	labels map[string]weighted.Label // by separator
	cadp   bool
	row    markov.Row
	count  uint64 // of transitions so far
}

// ReadModel parses a model, which is an MDP unless the options say otherwise. With cadp, a quoted "i" is internal too.
func ReadModel(ctx context.Context, in io.Reader, o markov.Options, cadp bool) (*markov.Model, error) {
	r := &modelReader{Builder: markov.NewBuilder(o), labels: map[string]weighted.Label{}, cadp: cadp}
	if err := r.Declare(cmp.Or(o.Kind, markov.MDP)); err != nil {
		return nil, err
	}
	r.Origin = markov.FromMCRL2
	text := syntax.NewLines(ctx, in, longestRow)
	for text.Next() && !endsFile(text.Text) {
		var err error
		switch line := trim(text.Text); {
		case len(line) == 0:
		case r.line > 0:
			err = r.readChoice(line, text.Number)
		case startsHeader(line):
			err = r.readHeader(line, text.Number)
		case text.Number >= syntax.TitleLines || line[0] == '(':
			err = fmt.Errorf("expected %s, found %s", headerForm, syntax.Quote(line))
		}
		if err != nil {
			return nil, fail.At(text.Number, 0, err)
		}
	}
	if text.Err() == nil && r.line == 0 {
		return nil, fail.Syntax(1, "expected %s", headerForm)
	}
	if err := cmp.Or(text.Err(), r.checkCount(r.count)); err != nil {
		return nil, err
	}
	if err := r.Arrange(int(r.states)); err != nil {
		return nil, err
	}
	return r.Finish(ctx)
}

func (r *modelReader) readHeader(text []byte, line int) (err error) {
	opening, comma := bytes.IndexByte(text, '('), bytes.IndexByte(text, ',')
	if opening < 0 || comma < opening {
		_, err = parseHeader(text, line)
		return cmp.Or(err, fmt.Errorf("expected %s", headerForm))
	}
	if r.header, err = parseHeader(append([]byte("des (0"), text[comma:]...), line); err != nil {
		return err
	}
	if err := r.readDistribution(text[opening+1:comma], "initial state"); err != nil {
		return err
	}
	r.StartAt(r.Calculator().Merge(r.row), true)
	return nil
}

func (r *modelReader) readChoice(text []byte, line int) error {
	inside, bracketed := unbracket(text)
	first, last := bytes.IndexByte(inside, ','), bytes.LastIndexByte(inside, ',')
	if !bracketed || first == last {
		return fmt.Errorf("expected %s, found %s", edgeForm, syntax.Quote(text))
	}
	source, err := parseState(inside[:first], "source state", uint32(r.states))
	if err != nil {
		return err
	}
	l, err := r.label(inside[first : last+1])
	if err != nil {
		return err
	}
	if err := r.readDistribution(inside[last+1:], "target state"); err != nil {
		return err
	}
	if l.Weighted && len(r.row) > 1 {
		return errors.New("the label has a weight, and the target is a distribution too")
	}
	r.count++
	err = r.Open(source, l.Key(), l.Action, line)
	for _, b := range r.row {
		if l.Weighted {
			b = markov.MakeBranch(b.Target(), l.Weight)
		}
		r.Add(b.Target(), b.Weight())
	}
	return err
}

func (r *modelReader) label(separator []byte) (weighted.Label, error) {
	l, known := r.labels[string(separator)]
	if known {
		return l, nil
	}
	parsed, err := parseLabel(separator)
	if err != nil {
		return l, err
	}
	if parsed.bareI || r.cadp {
		parsed.text = lts.InternalIfI(parsed.text)
	}
	l, err = weighted.Parse(r.Builder, parsed.text, false)
	r.labels[string(separator)] = l
	return l, err
}

// readDistribution leaves one in r.row. A lone state is one too.
func (r *modelReader) readDistribution(text []byte, what string) error {
	r.row = r.row[:0]
	var s lts.State
	var err error
	hasState := false
	for field := range bytes.FieldsSeq(text) {
		if hasState = !hasState; hasState {
			s, err = parseState(field, what, uint32(r.states))
		} else {
			var w markov.Weight
			w, err = r.ParseWeight(field)
			r.row = append(r.row, markov.MakeBranch(s, w))
		}
		if err != nil {
			return err
		}
	}
	if !hasState {
		return fmt.Errorf("the %s %s does not end in a state", what, syntax.Quote(trim(text)))
	}
	rest := markov.One
	if len(r.row) > 0 {
		c := r.Calculator()
		if rest = c.Subtract(markov.One, c.Sum(r.row)); c.At(rest).Sign() < 0 {
			return fmt.Errorf("the probabilities in %s add up to more than 1", syntax.Quote(trim(text)))
		}
	}
	r.row = append(r.row, markov.MakeBranch(s, rest))
	return r.Numbers.Err()
}
