package edgelist

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file makes a label of the columns that the file or the user has chosen, and notes the others.

// chooseLabels takes the label from the columns that the user asks for, by name or by number from 1.
func (d *layout) chooseLabels(asked []string, hasData bool) error {
	d.labels, d.guessed = nil, ""
	for _, name := range asked {
		column := slices.IndexFunc(d.names, func(other string) bool { return keyOf(other) == keyOf(name) })
		number, err := strconv.Atoi(name)
		switch {
		case err == nil && number >= 1 && number <= d.width:
			column = number - 1
		case column >= 0:
		case hasData: // the name is a key of networkx's dictionaries
			continue
		case d.names != nil:
			return fail.Unsupported(option.LabelColumn.String()+" %s is none of the %d columns: %.200s", name, d.width, strings.Join(d.names, ", "))
		default:
			return fail.Unsupported(option.LabelColumn.String()+" %s is no number from 1 to %d, and the file has no header", name, d.width)
		}
		d.labels = append(d.labels, column)
	}
	if !d.named && (slices.Contains(d.labels, d.source) || slices.Contains(d.labels, d.target)) {
		d.source = d.nextUnlabelled(0)
		d.target = d.nextUnlabelled(d.source + 1)
	}
	return nil
}

func (d *layout) nextUnlabelled(column int) int {
	for slices.Contains(d.labels, column) {
		column++
	}
	return column
}

// A labeller holds what making the labels needs from row to row.
type labeller struct {
	parts  [][]byte
	joined []byte

	unread     []int  // the columns that are no part of an edge, and have been empty so far
	ignored    []int  // those that have not
	ignoredKey string // of networkx's data
}

// label returns the label of the current row, which lasts until the next call. It is empty if there is none.
func (s *splitter) label() []byte {
	if !s.row.data && len(s.labels) == 1 {
		return unguard(s.row.field(s.labels[0]))
	}
	s.parts = s.parts[:0]
	if s.row.data {
		keys := s.LabelColumns
		if keys == nil {
			keys = usualKeys
		}
		for _, key := range keys {
			s.parts = append(s.parts, unguard(dictionaryEntry(s.row.fields[2], key)))
		}
	} else {
		for _, column := range s.labels {
			s.parts = append(s.parts, unguard(s.row.field(column)))
		}
	}
	s.joined = syntax.AppendLabel(s.joined[:0], s.parts)
	return s.joined
}

var (
	usualKeys     = []string{"label"}
	dictionaryKey = syntax.Pattern(`(?:^\{|, )'([^']*)': `)
)

// ignoresMore reports whether the current row is the first to have something in a place that is not read.
func (s *splitter) ignoresMore() bool {
	if s.row.data {
		return s.otherKey() != ""
	}
	return len(s.unread) > 0 && slices.ContainsFunc(s.unread, s.isFilled)
}

func (s *splitter) noteIgnored() {
	switch {
	case !s.ignoresMore():
	case s.row.data:
		s.ignoredKey = s.otherKey()
	default:
		for _, column := range s.unread {
			if s.isFilled(column) {
				s.ignored = append(s.ignored, column)
			}
		}
		s.unread = slices.DeleteFunc(s.unread, s.isFilled)
	}
}

func (s *splitter) isFilled(column int) bool {
	field := s.row.field(column)
	isRowNumber := column == 0 && s.names[0] == "" && isNumber(field) // as pandas and R write them
	return len(field) > 0 && !isRowNumber
}

// otherKey returns a key of the current row's data that is not read, if none is known yet.
func (s *splitter) otherKey() string {
	dictionary := s.row.fields[2]
	if s.LabelColumns != nil || s.ignoredKey != "" || bytes.Count(dictionary, []byte("': ")) == bytes.Count(dictionary, []byte("'label': ")) {
		return ""
	}
	for _, match := range dictionaryKey().FindAllSubmatch(dictionary, -1) {
		if string(match[1]) != "label" {
			return string(match[1])
		}
	}
	return ""
}

// warnOfIgnored names what tells edges apart and is not in their labels.
func (in *reader) warnOfIgnored() {
	if in.ignoredKey != "" {
		in.Warn(fmt.Sprintf("the edges' data is ignored, but for an entry named label; %s makes that entry the label",
			option.LabelColumn.Is(syntax.Quote(in.ignoredKey))))
	}
	if len(in.ignored) == 0 {
		return
	}
	slices.Sort(in.ignored)
	var names, numbers []string
	for _, column := range in.ignored {
		names = append(names, syntax.Quote(in.names[column]))
	}
	for _, column := range slices.Concat(in.labels, in.ignored) {
		numbers = append(numbers, strconv.Itoa(column+1))
	}
	subject := "the column " + names[0] + " is"
	if len(names) > 1 {
		subject = fmt.Sprintf("the columns %.200s are", strings.Join(names, ", "))
	}
	in.Warn(fmt.Sprintf("%s ignored, so edges that differ only there are alike; %.240s keeps the difference in the labels",
		subject, option.LabelColumn.Is(strings.Join(numbers, ","))))
}
