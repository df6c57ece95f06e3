package fsm

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file has what LTSmin's writer adds to the format: integer parameters, and any number of labels on a transition.

// The dialects that Read tells apart.
const (
	LTSmin = "ltsmin"
	plain  = "plain"
)

// keepIntegers settles, at the first state line, what a parameter that lists no values means. mCRL2
// ignores it. LTSmin declares an integer so, and gives itself away by indenting its state lines.
func (p *parser) keepIntegers() {
	for i := range p.columns {
		c := &p.columns[i]
		if len(c.index) == 0 {
			c.kept = p.Dialect == LTSmin || p.Dialect != plain && (p.indented || c.sort == "int")
		}
	}
}

func isInteger(text []byte) bool {
	digits := bytes.TrimPrefix(text, []byte("-"))
	return len(digits) > 0 && !bytes.ContainsFunc(digits, func(c rune) bool { return c < '0' || c > '9' })
}

// labelFields are what follows the target of a transition.
type labelFields struct {
	chosen  bool  // the first transition has been read
	count   int   // on the first transition, and so on all
	columns []int // of those that make the label
	fields  [][]byte
	picked  [][]byte
	joined  []byte
}

// firstLabel is the column of the first label, after the source and the target.
const firstLabel = 3

var errNoLabel = errors.New("no label")

// label returns the label of a transition, from the text after its target. It lasts until the next call.
func (l *labelFields) label(text []byte, o Options) ([]byte, error) {
	several := o.Dialect != plain && (!l.chosen || l.count != 1 || !isQuoted(text)) && l.split(text)
	if !several { // one label, from the first quote to the last
		if !isQuoted(text) {
			return nil, errNoLabel
		}
		l.fields = append(l.fields[:0], text[1:len(text)-1])
	}
	if !l.chosen {
		if err := l.choose(o.LabelColumns); err != nil {
			return nil, err
		}
	}
	switch {
	case len(l.fields) != l.count && len(l.fields) == 0:
		return nil, errNoLabel
	case len(l.fields) != l.count:
		return nil, fmt.Errorf("the transition has %s, and the first has %d", syntax.Count(len(l.fields), "label"), l.count)
	case len(l.columns) == 0:
		return []byte(lts.StepName), nil
	}
	l.picked = l.picked[:0]
	for _, column := range l.columns {
		l.picked = append(l.picked, l.fields[column-firstLabel])
	}
	l.joined = syntax.AppendLabel(l.joined[:0], l.picked)
	return l.joined, nil
}

func isQuoted(text []byte) bool { return len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' }

// split reports whether text is a list of integers and quoted texts, with blanks between them.
func (l *labelFields) split(text []byte) bool {
	l.fields = l.fields[:0]
	for len(text) > 0 {
		field, rest, _ := bytes.Cut(text, []byte(" "))
		ok := isInteger(field)
		if text[0] == '"' {
			field, rest, ok = bytes.Cut(text[1:], []byte(`"`))
			ok = ok && (len(rest) == 0 || rest[0] == ' ')
		}
		if !ok {
			return false
		}
		l.fields, text = append(l.fields, field), bytes.TrimSpace(rest)
	}
	return true
}

// choose settles the columns of the label, given the fields of the first transition.
func (l *labelFields) choose(asked []string) error {
	l.chosen, l.count = true, len(l.fields)
	if asked == nil && l.count > 0 {
		l.columns = []int{firstLabel}
	}
	for _, name := range asked {
		column, err := strconv.Atoi(name)
		if err != nil || column < firstLabel || column >= firstLabel+l.count {
			return fail.Unsupported(option.LabelColumn.String()+" %s is not the number of a label: the transition has %d, from column %d on", name, l.count, firstLabel)
		}
		l.columns = append(l.columns, column)
	}
	return nil
}

// warnOfDoubts says what was guessed or left out.
func (p *parser) warnOfDoubts() {
	if p.labels.count > 1 && p.LabelColumns == nil {
		all := strconv.Itoa(firstLabel)
		for i := 1; i < p.labels.count; i++ {
			all += "," + strconv.Itoa(firstLabel+i)
		}
		p.Warn(fmt.Sprintf("each transition has %d labels, and only the first is read; %s keeps them all",
			p.labels.count, option.LabelColumn.Is(all)))
	}
	if p.described == 0 || p.Dialect == LTSmin || p.Dialect == plain {
		return
	}
	if len(p.columns) == 0 {
		p.Warn("the numbers on the state lines are ignored, since no parameter is declared for them")
	}
	var kept, ignored []string
	for i, c := range p.columns {
		switch {
		case len(c.index) > 0:
		case c.kept:
			kept = append(kept, p.names.Texts[i])
		default:
			ignored = append(ignored, p.names.Texts[i])
		}
	}
	if kept != nil {
		p.Warn(fmt.Sprintf("parameters that list no values (%.60s) are read as integers, as LTSmin means them; "+
			option.Dialect.Is("plain")+" ignores them, as mCRL2 does", strings.Join(kept, ", ")))
	}
	if ignored != nil {
		p.Warn(fmt.Sprintf("parameters that list no values (%.60s) are ignored, as in mCRL2; "+
			option.Dialect.Is("%s")+" keeps their numbers", strings.Join(ignored, ", "), LTSmin))
	}
}
