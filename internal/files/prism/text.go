package prism

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/markov"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
)

// A text is a file, read a line at a time or, between two comments, in bulk.
type text struct {
	ctx     context.Context
	in      io.Reader
	pending []byte // taken from in, and not yet used
	ended   bool   // in has
	midLine bool   // the last byte that Read gave was no line break
	err     error

	line    int    // the number of the last that was used
	current []byte // that line, trimmed
	split   [][]byte

	define func(markov.Rounding) error // or nil, outside a .tra file
}

func newText(ctx context.Context, in io.Reader) *text { return &text{ctx: ctx, in: in} }

// fill adds to pending, and reports whether more may come.
func (t *text) fill() bool {
	const step = 1 << 16
	if t.ended || t.err != nil {
		return false
	}
	if len(t.pending) == cap(t.pending) {
		t.pending = slices.Grow(t.pending, max(step, len(t.pending)))
	}
	n, err := t.in.Read(t.pending[len(t.pending):cap(t.pending)])
	t.pending, t.ended = t.pending[:len(t.pending)+n], err != nil
	if err != io.EOF {
		t.err = cmp.Or(err, t.ctx.Err())
	}
	return true
}

// Read gives the text up to the next line that starts with #.
func (t *text) Read(p []byte) (n int, err error) {
	direct := len(t.pending) == 0
	switch {
	case !direct:
		n = copy(p, t.pending)
	case t.ended:
		return 0, cmp.Or(t.err, io.EOF)
	default:
		n, err = t.in.Read(p)
		t.ended = err != nil
	}
	end := 0
	for ; end < n; end++ {
		i := bytes.IndexByte(p[end:n], '#')
		if i < 0 {
			end = n
			break
		}
		if end += i; end == 0 && !t.midLine || end > 0 && p[end-1] == '\n' {
			err = cmp.Or(err, io.EOF)
			break
		}
	}
	if direct {
		t.pending = bytes.Clone(p[end:n])
	} else {
		t.pending = t.pending[end:]
	}
	if end > 0 {
		t.midLine = p[end-1] != '\n'
	}
	return end, err
}

// peek returns the next line that is neither blank nor a mere comment, or nil at the end. It uses up those that it passes.
func (t *text) peek() (line []byte, length int) {
	for searched := 0; t.err == nil; {
		end := bytes.IndexByte(t.pending[searched:], '\n')
		length = searched + end + 1
		if end < 0 {
			searched, length = len(t.pending), len(t.pending)
		}
		switch {
		case length > limit.LineBytes:
			t.err = lines.Placed(t.line, lines.TooLong(1, limit.LineBytes))
			return nil, 0
		case end < 0 && t.fill():
			continue
		case length == 0:
			return nil, 0
		}
		line = bytes.TrimSpace(t.pending[:length])
		if len(line) > 0 && (line[0] != '#' || isHeading(line) || string(line) == declaration || string(line) == endOfDeclaration) {
			return line, length
		}
		t.pending, t.line, searched = t.pending[length:], t.line+1, 0
		if definition, found := bytes.CutPrefix(line, []byte(exactly)); found && t.define != nil {
			decimal, fraction, _ := strings.Cut(string(definition), " = ")
			t.err = t.place(t.define(markov.Rounding{Decimal: decimal, Fraction: fraction}))
		}
	}
	return nil, 0
}

func (t *text) take() []byte {
	line, length := t.peek()
	if line != nil {
		t.pending, t.line, t.current = t.pending[length:], t.line+1, line
	}
	return line
}

// next returns the next line of the section, or nil at its end.
func (t *text) next() []byte {
	if t.atHeading() {
		return nil
	}
	return t.take()
}

// fields is next, split at blanks. The result lasts until the next call.
func (t *text) fields() [][]byte {
	t.split = slices.AppendSeq(t.split[:0], bytes.FieldsSeq(t.next()))
	return t.split
}

// A heading starts a section. Its name is the kind of the model, or the name of a reward structure, or empty.
type heading struct {
	part Part
	name string
}

const (
	structureHeading   = "# Reward structure"
	observationHeading = "# Observations"
)

var headingPattern = syntax.Pattern(`^(?:# Transitions(?: \((.*)\))?|# Labels|# States|# Observations|# State rewards|# Transition rewards|# Reward structure:?(?: "(.*)")?)$`)

func isHeading(line []byte) bool {
	return len(line) > 0 && line[0] == '#' && headingPattern().Match(line)
}

func (t *text) atHeading() bool {
	line, _ := t.peek()
	return isHeading(line)
}

// heading reads the one that comes next. That of a reward structure has two lines.
func (t *text) heading() (h heading) {
	line := string(t.take())
	names := headingPattern().FindStringSubmatch(line)
	h.name = names[1] + names[2]
	if strings.HasPrefix(line, structureHeading) {
		line = string(t.take())
		if line != headings[StateRewards] && line != headings[BranchRewards] {
			t.err = cmp.Or(t.err, t.errorf("expected %q or %q", headings[StateRewards], headings[BranchRewards]))
		}
	}
	if line == observationHeading {
		t.err = t.errorf("only a POMDP has observations, and those are not supported")
	}
	h.part = Part(max(0, slices.Index(headings[:], line)))
	return h
}

func (t *text) errorf(format string, args ...any) error {
	return cmp.Or[error](t.err, fail.Syntax(max(t.line, 1), format, args...))
}

// place puts an error on the current line. It accepts nil.
func (t *text) place(err error) error { return fail.At(t.line, 0, err) }

// parseCount reads digits. A number above every limit stands for any that is larger.
func parseCount(field []byte) (n int64, ok bool) {
	for _, c := range field {
		if !isDigit(c) {
			return 0, false
		}
		n = min(10*n+int64(c-'0'), limit.Counted)
	}
	return n, len(field) > 0
}

func (t *text) count(field []byte) (int64, error) {
	n, ok := parseCount(field)
	if !ok {
		return 0, t.errorf("expected a whole number, found %s", syntax.Quote(field))
	}
	return n, nil
}

func allCounts(fields [][]byte) bool {
	return !slices.ContainsFunc(fields, func(field []byte) bool {
		_, ok := parseCount(field)
		return !ok
	})
}
