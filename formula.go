package ackbisim

import (
	"io"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
)

// A Formula is a property of states, in the language of docs/formulas.md. It never changes.
// Only [ParseFormula] and [ReadFormula] make one.
type Formula struct{ parsed formula.Formula }

// ParseFormula parses text, in which mu, nu, forall and exists reach as far right as they can.
// Where mCRL2 would read it otherwise, each [Verdict] has a warning. The error for a malformed formula is a *fault.SyntaxError.
func ParseFormula(text string) (*Formula, error) {
	parsed, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	return &Formula{parsed}, nil
}

// ReadFormula parses the text of a file, which may be compressed or in UTF-16. The name is for messages, but if it
// ends in .mcf, then mu, nu, forall and exists end where they do in mCRL2.
func ReadFormula(r io.Reader, name string) (*Formula, error) {
	text, err := readText(r, name)
	if err != nil {
		return nil, err
	}
	reading := formula.Far
	if codec.Extension(name) == ".mcf" {
		reading = formula.MCRL2
	}
	parsed, err := formula.Read(text, reading)
	if err != nil {
		return nil, fail.In(name, err)
	}
	if name != "" {
		for i, warning := range parsed.Warnings {
			parsed.Warnings[i] = name + ": " + warning
		}
	}
	return &Formula{parsed.From(name)}, nil
}

// readText stops just past the limit on a formula.
func readText(r io.Reader, name string) (string, error) {
	source, err := codec.OpenText(r, name)
	if err != nil {
		return "", err
	}
	defer source.Close()
	var text strings.Builder
	if _, err := io.Copy(&text, io.LimitReader(source.Reader, formula.MaxBytes+1)); err != nil {
		return "", source.Blame(err)
	}
	return text.String(), nil
}

// WithSpec returns a formula that knows the sorts, constants, functions and actions of an mCRL2 model, whose text r has.
// The name is for messages. What f declares itself holds over the model, and the model over the header of an .lts file.
func (f *Formula) WithSpec(r io.Reader, name string) (*Formula, error) {
	text, err := readText(r, name)
	if err != nil {
		return nil, err
	}
	if len(text) > formula.MaxBytes {
		return nil, fail.In(name, fail.Limit("the model is longer than the limit of %d bytes", formula.MaxBytes))
	}
	spec, err := eval.ReadModel(text)
	if err != nil {
		return nil, fail.In(name, err)
	}
	return &Formula{f.parsed.WithSpec(spec)}, nil
}

// WithSort returns a formula in which the variables of a sort range over just these values, whatever f
// declares and whatever labels a system has. A value is written as in a label, such as "d1" or "frame(d1, 0)".
func (f *Formula) WithSort(name string, values ...string) (*Formula, error) {
	parsed, err := f.parsed.WithSort(name, values)
	if err != nil {
		return nil, err
	}
	return &Formula{parsed}, nil
}
