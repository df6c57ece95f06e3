// Package ntriples reads RDF graphs in the W3C's N-Triples format, and in N-Quads, which adds the name of a graph to a line:
//
//	<http://example.org/ann> <http://example.org/knows> _:someone .
//	_:someone <http://example.org/name> "Bo"@en .
//
// Each subject and each object is a state, and each triple an edge that its predicate labels.
package ntriples

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// The state values that Options.Observe may ask for. Each is a state's name, if the state is of that kind.
const (
	iriValue     = "iri"
	literalValue = "literal"
)

// IsValue reports whether name is one of those.
func IsValue(name string) bool { return name == iriValue || name == literalValue }

// longestLine has room for four terms of the greatest length, and some escapes.
const longestLine = 6 * limit.LineBytes

// Options tune Read.
type Options struct {
	Observe      []string      // the state values that are wanted
	LabelColumns []string      // the terms that make the label, by name or by number from 1; nil for the predicate
	Overflow     *lts.Overflow // for the edges that do not fit in memory; may be nil
	Warn         func(message string)
}

// Recognise reports whether the first line that is not a comment is a statement.
func Recognise(start []byte) bool {
	for line := range bytes.FieldsFuncSeq(start, func(c rune) bool { return c == '\n' || c == '\r' }) {
		var s statement
		err := s.parse(line)
		if err != nil || s.count > 0 {
			return err == nil
		}
	}
	return false
}

type reader struct {
	splitter
	graph *lts.NamedBuilder
}

// A splitter takes lines apart. Each core has its own.
type splitter struct {
	statement
	columns []int // of the label
	parts   [][]byte
	joined  []byte
	seen    kinds
}

// kinds are what some statements hold that calls for a warning.
type kinds struct{ literals, graphs, blankLabels bool }

// Read parses a graph, which has no initial state. A triple that is repeated is one edge, except in an Overflow.
// Malformed input gives a *fault.SyntaxError for the first fault.
func Read(ctx context.Context, r io.Reader, o Options) (*lts.Graph, error) {
	columns, err := findColumns(o.LabelColumns)
	if err != nil {
		return nil, err
	}
	in := &reader{graph: lts.NewNamedBuilder(o.Overflow), splitter: splitter{columns: columns}}
	if _, err := lines.Read(ctx, r, longestLine, in); err != nil {
		return nil, cmp.Or(o.Overflow.Err(), err) // a full disk is no fault of the line
	}
	if in.seen.literals && o.Observe == nil {
		o.Warn("literals are states with no transitions, and so all alike; " + option.Observe.Is(literalValue) + " tells them apart")
	}
	if in.seen.graphs && o.LabelColumns == nil {
		o.Warn("the names of graphs are ignored; " + option.LabelColumn.Is("predicate,graph") + " keeps them in the labels")
	}
	if in.seen.blankLabels {
		o.Warn("in labels every blank node is written _:, since its name means nothing outside the file")
	}
	g, _ := in.graph.Graph(ctx)
	g = lts.Own(g).Distinct(ctx)
	if len(o.Observe) > 0 {
		g.Values = values(g)
	}
	return g, o.Overflow.Err()
}

func findColumns(asked []string) (columns []int, err error) {
	if asked == nil {
		return []int{predicate}, nil
	}
	for _, name := range asked {
		column := max(slices.Index(termNames[:], name), slices.Index([]string{"1", "2", "3", "4"}, name))
		if column < 0 {
			return nil, fail.Unsupported(option.LabelColumn.String()+" %s is none of %s", name, strings.Join(termNames[:], ", "))
		}
		columns = append(columns, column)
	}
	return columns, nil
}

// Line takes a lone CR for the end of a line too, as the standard does. Errors count lines by their LFs.
func (in *reader) Line(number int, text []byte) error {
	for line := range bytes.SplitSeq(text, []byte("\r")) {
		if err := in.add(line); err != nil {
			return fail.At(number, 0, err)
		}
	}
	return nil
}

func (in *reader) add(line []byte) error {
	err := in.parse(line)
	if err != nil || in.count == 0 {
		return err
	}
	from, badSubject := in.graph.State(in.terms[subject])
	to, badObject := in.graph.State(in.terms[object])
	if badSubject != nil || badObject != nil {
		return cmp.Or(badSubject, badObject)
	}
	in.seen = in.seenNow()
	return in.graph.Add(from, in.label(), to)
}

func (in *reader) Shortcut() lines.Shortcut {
	s := &splitter{columns: in.columns, seen: in.seen}
	return func(text []byte, b *lts.Batch) bool {
		if i := bytes.IndexByte(text, '\r'); 0 <= i && i < len(text)-1 {
			return false
		}
		return s.parse(text) == nil && s.count > 0 && s.seenNow() == s.seen && b.AddNamed(s.terms[subject], s.label(), s.terms[object])
	}
}

func (in *reader) WantsEdges() bool { return true }

func (in *reader) AddBatch(b *lts.Batch, lo, hi int) (int, error) {
	return in.graph.AddBatch(b, lo, hi)
}

// seenNow adds what the current statement holds to what was seen.
func (s *splitter) seenNow() kinds {
	return kinds{
		literals:    s.seen.literals || s.terms[object][0] == '"',
		graphs:      s.seen.graphs || s.count > graphName,
		blankLabels: s.seen.blankLabels || slices.ContainsFunc(s.columns, func(column int) bool { return isBlankNode(s.terms[column]) }),
	}
}

// labelTerm returns a term as a label has it. The name of a blank node means nothing outside its file, so all are alike there.
func (s *splitter) labelTerm(column int) []byte {
	if isBlankNode(s.terms[column]) {
		return s.terms[column][:len(blankNode)]
	}
	return s.terms[column]
}

const blankNode = "_:"

func isBlankNode(term []byte) bool { return bytes.HasPrefix(term, []byte(blankNode)) }

// label returns that of the current statement, which lasts until the next.
func (s *splitter) label() []byte {
	if len(s.columns) == 1 {
		return s.labelTerm(s.columns[0])
	}
	s.parts = s.parts[:0]
	for _, column := range s.columns {
		s.parts = append(s.parts, s.labelTerm(column))
	}
	s.joined = syntax.AppendLabel(s.joined[:0], s.parts)
	return s.joined
}

// values gives each state its name as one of two values. A blank node has neither, since its name means nothing.
func values(g *lts.Graph) *lts.Values {
	params := []lts.Param{{Name: iriValue, Domain: []string{""}}, {Name: literalValue, Domain: []string{""}}}
	return lts.NewValues(params, g.States(), func(s lts.State, vector []uint32) {
		clear(vector)
		name, p := g.Name(s), 0
		switch name[0] {
		case '_':
			return
		case '"':
			p = 1
		}
		vector[p] = uint32(len(params[p].Domain))
		params[p].Domain = append(params[p].Domain, name)
	})
}
