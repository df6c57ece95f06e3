// Package edgelist reads and writes tables with a row for each edge: CSV, TSV and
// blank-separated text, as spreadsheets, networkx and SNAP save them.
//
//	source,target,label
//	idle,busy,request
//
// No standard says what such a file holds, so the reader first tells its layout from the
// first rows, and then holds every row to that.
package edgelist

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// MaxRowBytes holds two names and a label of the greatest length, even if all three are quotes.
const MaxRowBytes = 6 * limit.LineBytes

// Comments that start so carry what edges cannot say. Other readers skip them.
const (
	initialNote  = "initial-state:"
	isolatedNote = "isolated-state:"
)

// Options tune Read.
type Options struct {
	Usual        Separator     // what the file's name suggests; its rows decide
	Extension    string        // of that name, in lower case
	Unnamed      bool          // nothing says that the file is an edge list, so it must plainly be one
	Dialect      string        // Undirected, Bipartite, "plain", or anything else to tell from the content
	LabelColumns []string      // by name, or by number from 1; nil to tell from the content
	MarkSides    bool          // the states of a bipartite graph get the value SideValue
	Overflow     *lts.Overflow // for the edges that do not fit in memory; may be nil
	Warn         func(message string)
}

type reader struct {
	splitter
	graph   *lts.NamedBuilder
	rows    int  // that were edges
	hasData bool // the first rows have networkx's dictionaries
	open    line // a record whose quote is not yet closed, or no text

	firstLine  int // of the first edge
	firstRow   []string
	firstEnds  [2]lts.State
	firstEdges int // that the first row gave
	rowComment int // the first line below the top that is a comment with no blank after its #, or 0
}

// A splitter finds the edge in a row. Each core has its own.
type splitter struct {
	Options
	layout
	conventions
	labeller
	row   row
	sided [2][]byte // scratch space for two names
}

// Read parses an edge list. Malformed input gives a *fault.SyntaxError for the first fault.
// An undirected edge that is listed in both directions stays repeated in an Overflow.
func Read(ctx context.Context, r io.Reader, o Options) (*lts.Graph, error) {
	var start bytes.Buffer
	rows, comments, err := sample(syntax.NewLines(ctx, io.TeeReader(r, &start), MaxRowBytes))
	if err != nil {
		return nil, err
	}
	in := &reader{splitter: splitter{Options: o}, graph: lts.NewNamedBuilder(o.Overflow)}
	if err := in.prepare(rows, comments); err != nil {
		return nil, err
	}
	if _, err := lines.Read(ctx, io.MultiReader(&start, r), MaxRowBytes, in); err != nil {
		return nil, cmp.Or(o.Overflow.Err(), err) // a full disk is no fault of the line
	}
	if in.open.text != nil {
		return nil, fail.At(in.open.number, 0, errOpenQuote)
	}
	if err := in.addIsolated(); err != nil {
		return nil, err
	}
	in.warnOfConventions(comments)
	in.warnOfIgnored()
	in.warnOfDoubts()
	g, _ := in.graph.Graph(ctx)
	if in.undirected && !in.konect { // only KONECT keeps to listing an edge in one direction
		g = lts.Own(g).Distinct(ctx)
	}
	if in.bipartite && o.MarkSides {
		markSides(g)
	}
	return g, o.Overflow.Err()
}

// prepare settles what the rows mean, from the first of them and the comments above.
func (in *reader) prepare(samples, comments []line) (err error) {
	if slices.ContainsFunc(comments, func(c line) bool { return bytes.Contains(c.text, []byte(initialNote)) }) {
		in.Unnamed = false // only an edge list has that
	}
	in.conventions = findConventions(comments, in.Options)
	if in.konect {
		in.layout = layout{
			separator: bestSeparator(samples, []Separator{Blanks, Comma, Semicolon}, Blanks),
			target:    1, names: []string{"source", "target", "weight", "time"}, width: 4, named: true,
		}
	} else {
		in.layout, err = findLayout(samples, comments, in.Options)
	}
	if err != nil {
		return err
	}
	in.undirected = in.undirected || slices.Contains(twoWayArrows, in.arrow)
	in.graph.BothWays = in.undirected
	rows, _ := splitAll(samples, in.separator)
	for _, r := range rows {
		in.hasData = in.hasData || r.data
		if in.LabelColumns != nil && !in.named {
			in.width = max(in.width, len(r.fields))
		}
	}
	if in.LabelColumns != nil {
		return in.chooseLabels(in.LabelColumns, in.hasData)
	}
	for column := range in.width {
		if in.named && !in.reads(column) {
			in.unread = append(in.unread, column)
		}
	}
	return nil
}

// sample reads ahead to the first rows, and returns them with the comments above them.
func sample(text *syntax.Lines) (rows, comments []line, err error) {
	const budget, perLine = 1 << 24, 64 // bytes, so that a file of endless comments is not held whole
	spent := 0
	for ; len(rows) < sampleRows && spent < budget && text.Next(); spent += perLine + len(text.Text) {
		l := line{text.Number, bytes.Clone(text.Text)}
		switch remark, isComment := cutComment(l.text, len(rows) == 0); {
		case isComment && len(rows) == 0:
			comments = append(comments, line{l.number, remark})
		case !isComment && len(remark) > 0:
			rows = append(rows, l)
		}
	}
	if len(rows)+len(comments) == 0 && spent < budget {
		err = fail.Syntax(1, "the file is empty")
	}
	return rows, comments, cmp.Or(text.Err(), err)
}

// quotedComment is a comment that has been through a spreadsheet, as a cell with no other beside it.
var quotedComment = syntax.Pattern(`^"[#%] [^"]*"(?:[\s,;]+"")*[\s,;]*$`)

// percentComment leaves out what may be an edge from a state such as %x.
var percentComment = syntax.Pattern(`(?i)^%+(\s|$|\d+\s+\d+\s+\d+\s*$)`)

// cutComment returns what follows the # of a comment, or else the line, with no blanks in front.
// At the top of a file a comment may also start with "% ", as in the KONECT collection.
func cutComment(text []byte, top bool) (rest []byte, isComment bool) {
	text = Blanks.skipPadding(text)
	if top && len(text) > 0 && text[0] == '"' && quotedComment().Match(text) {
		text = text[1 : 1+bytes.IndexByte(text[1:], '"')]
	}
	switch {
	case len(text) > 0 && text[0] == '#':
		return Blanks.skipPadding(text[1:]), true
	case top && len(text) > 0 && text[0] == '%' && (percentComment().Match(text) || konectKind().Match(text[1:])):
		return Blanks.skipPadding(bytes.TrimLeft(text, "%")), true
	}
	return text, false
}

func (in *reader) Line(number int, text []byte) error {
	if in.open.text != nil {
		return fail.At(in.open.number, 0, in.continueRecord(text))
	}
	return fail.At(number, 0, in.parse(line{number, text}))
}

func (in *reader) parse(l line) error {
	if remark, isComment := cutComment(l.text, in.firstLine == 0 || in.konect); isComment {
		if in.rowComment == 0 && l.number > in.top && len(remark) > 0 && len(remark)+1 == len(Blanks.skipPadding(l.text)) {
			in.rowComment = l.number
		}
		return in.note(remark)
	}
	if l.number <= in.top {
		return nil
	}
	err := in.row.split(l.text, in.separator)
	if err == errOpenQuote {
		in.open = line{l.number, bytes.Clone(l.text)}
		return nil
	}
	if err != nil {
		return err
	}
	return in.addRow(l)
}

// continueRecord adds a line to the open record, and parses that if the line closes its quote.
func (in *reader) continueRecord(text []byte) error {
	in.open.text = append(append(in.open.text, '\n'), text...)
	if bytes.Count(text, []byte(`"`))%2 == 0 {
		if len(in.open.text) > MaxRowBytes {
			return errOpenQuote
		}
		return nil
	}
	record := in.open
	in.open.text = nil
	if err := in.row.split(record.text, in.separator); err != nil {
		return err
	}
	return in.addRow(record)
}

// addRow adds the edge of the row that was split from l.
func (in *reader) addRow(l line) error {
	if len(in.row.fields) == 0 {
		return nil
	}
	source, target, err := in.ends(l.text)
	if err != nil {
		return err
	}
	from, badSource := in.graph.State(source)
	to, badTarget := in.graph.State(target)
	if badSource != nil || badTarget != nil {
		return cmp.Or(badSource, badTarget)
	}
	in.rows++
	in.noteIgnored()
	err = in.graph.Add(from, in.label(), to)
	if in.firstLine == 0 {
		in.firstLine, in.firstRow = l.number, in.row.texts()
		in.firstEnds, in.firstEdges = [2]lts.State{from, to}, in.graph.Edges()
	}
	return err
}

// ends checks the row that was split from text, and returns the names of its states.
func (s *splitter) ends(text []byte) (source, target []byte, err error) {
	r := &s.row
	source, target = r.field(s.source), r.field(s.target)
	switch {
	case len(source) == 0 || len(target) == 0:
		return nil, nil, fmt.Errorf("expected a source and a target separated by %v, found %s", s.separator, syntax.Quote(trimEnd(text)))
	case s.arrow != "" && string(r.field(1)) != s.arrow:
		return nil, nil, fmt.Errorf("expected source %s target, as in the rows above, found %s", s.arrow, syntax.Quote(trimEnd(text)))
	case r.data:
	case len(r.fields) > s.width && s.named:
		return nil, nil, fmt.Errorf("the row has %d fields and the header %d; put a text in quotes if it has %v", len(r.fields), s.width, s.separator)
	case len(r.fields) > s.width:
		return nil, nil, fmt.Errorf("the row has %d fields; put a text in quotes if it has %v, "+
			"or give "+option.LabelColumn.String()+" or a header that names the columns source, target and label; an adjacency list or a matrix is not read", len(r.fields), s.separator)
	}
	return s.nameOf(source, 0), s.nameOf(target, 1), nil
}

// note acts on a comment that names an initial state or an isolated one.
func (in *reader) note(remark []byte) error {
	name, initial := bytes.CutPrefix(remark, []byte(initialNote))
	name, isolated := bytes.CutPrefix(name, []byte(isolatedNote))
	if !initial && !isolated {
		return nil
	}
	if err := in.row.split(Blanks.skipPadding(name), in.separator); err != nil {
		return err
	}
	if len(in.row.fields) != 1 {
		return fmt.Errorf("expected the name of one state, found %s", syntax.Quote(name))
	}
	s, err := in.graph.State(unguard(in.row.fields[0]))
	if initial {
		in.graph.Initial = append(in.graph.Initial, s)
	}
	return err
}
