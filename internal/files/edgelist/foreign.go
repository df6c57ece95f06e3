package edgelist

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// Nearly any text splits into rows of two or three fields. This file refuses the formats
// that would pass for an edge list, and give another graph than their author meant.

type foreignFormat struct {
	name       string
	extensions []string
	start      func() *regexp.Regexp // matches the first rows, or nil
	shaped     func([]row) bool      // says so of the first rows, or is nil
	advice     string
}

const saveAsEdges = "save the graph as DOT or as an edge list"

var foreignFormats = []foreignFormat{
	{
		name: "GML", extensions: []string{".gml"}, advice: saveAsEdges,
		start: syntax.Pattern(`(?i)\A(\s*(creator|version|comment)\s.*\n)*\s*graph\s*\[\s*(\n|[a-z]+\s+\S)`),
	},
	{
		name: "Pajek's format", extensions: []string{".paj", ".pajek"}, advice: saveAsEdges,
		start: syntax.Pattern(`(?im)^\s*\*(vertices\s+\d|(arcs|edges)(list)?\s*$)|\A\s*\*network\b`),
	},
	{
		name: "PRISM's .tra format", extensions: []string{".tra"}, shaped: countsAboveProbabilities,
		advice: "probabilistic systems are not supported, and a first row of counts is no edge",
		start:  syntax.Pattern(`\A(STATES \d+\s+TRANSITIONS \d+|(?i:dtmc|ctmc|mdp)\s*\n\s*\d)`),
	},
	{
		name: "an adjacency list", extensions: []string{".adjlist", ".multiline_adjlist"}, shaped: isAdjacencyList,
		advice: "write a row for each edge, as networkx's write_edgelist does",
	},
	{
		name: "an adjacency list", advice: "write a row for each edge, as networkx's write_edgelist does",
		start: syntax.Pattern(`\A(\S+ 0\s*\n)*\S+ [1-9]\d*\s*\n\S+ \{('.*)?\}\s*\n`), // networkx's form with a line for each neighbour
	},
	{
		name: "Turtle", extensions: []string{".ttl", ".n3", ".trig"}, advice: "convert it to N-Triples",
		start: syntax.Pattern(`(?i)\A\s*(@?prefix\s+\S*:\s*<|@?base\s+<)`),
	},
	{
		name: "DIMACS's format", extensions: []string{".dimacs"}, advice: saveAsEdges,
		start: syntax.Pattern(`\A(c\b.*\n)*p\s+[a-z]+\s+\d+\s+\d+\s`),
	},
	{
		name: "Matrix Market's format", extensions: []string{".mtx"}, advice: saveAsEdges,
		start: syntax.Pattern(`(?i)\A\s*%+MatrixMarket`),
	},
	{name: "the Trivial Graph Format", extensions: []string{".tgf"}, advice: saveAsEdges},
	{name: "METIS's format", extensions: []string{".metis"}, advice: saveAsEdges},
}

func (o Options) refuse(matches func(foreignFormat) bool) error {
	i := slices.IndexFunc(foreignFormats, matches)
	if i < 0 || o.Dialect == plain {
		return nil
	}
	return fail.Unsupported("this looks like %s, which is not read: %s; if each row is an edge, give "+option.Dialect.Is("plain"),
		foreignFormats[i].name, foreignFormats[i].advice)
}

// refuseByContent goes by what a format always starts with. Rows below a header of ours are only names.
func (o Options) refuseByContent(rows, comments []line) error {
	var start []byte
	if len(comments) > 0 && bytes.HasPrefix(comments[0].text, []byte("MatrixMarket")) { // Network Repository's, with a blank after the %
		rows = []line{{text: append([]byte("%"), comments[0].text...)}}
	}
	for _, r := range rows {
		start = append(append(start, r.text[:min(len(r.text), 1<<10)]...), '\n')
	}
	if bytes.HasPrefix(start, []byte("source")) {
		return nil
	}
	return o.refuse(func(f foreignFormat) bool { return f.start != nil && f.start().Match(start) })
}

// refuseByShape goes by weaker signs, so it is for a file with no header.
func (o Options) refuseByShape(samples []line, sep Separator) error {
	named := o.refuse(func(f foreignFormat) bool { return slices.Contains(f.extensions, o.Extension) })
	if named != nil || o.LabelColumns != nil {
		return named
	}
	rows, _ := splitAll(samples, sep)
	words, _ := splitAll(samples, Blanks) // a comma inside a field may have misled the choice of sep
	return o.refuse(func(f foreignFormat) bool {
		return f.shaped != nil && (len(rows) > 1 && f.shaped(rows) || len(words) > 1 && f.shaped(words))
	})
}

// countsAboveProbabilities recognises "states [choices] transitions" above "source [choice] target probability [action]".
func countsAboveProbabilities(rows []row) bool {
	counts := rows[0].fields
	states, err := strconv.Atoi(string(counts[0]))
	if err != nil || len(counts) < 2 || len(counts) > 3 || slices.ContainsFunc(counts, func(f []byte) bool { return !isNumber(f) }) {
		return false
	}
	transitions, _ := strconv.Atoi(string(counts[len(counts)-1]))
	return transitions >= len(rows)-1 && !slices.ContainsFunc(rows[1:], func(r row) bool {
		source, err := strconv.Atoi(string(r.field(0)))
		inRows, _, found := bytes.Cut(r.field(1), []byte(":"))                                      // a row for each state has probability:target
		lowest, _, _ := bytes.Cut(bytes.TrimPrefix(r.field(len(counts)), []byte("[")), []byte(",")) // it may be an interval
		return err != nil || source >= states || !isQuantity(lowest) && !(found && isQuantity(inRows))
	})
}

// isQuantity accepts a number such as 3, 0.5, 1e-9 or 1/3.
func isQuantity[T string | []byte](text T) bool {
	return strings.ContainsAny(string(text), "0123456789") && strings.Trim(string(text), "0123456789.+-/eE") == "" && text[0] != 'e' && text[0] != 'E'
}

// isAdjacencyList recognises a row for each node: no two start alike, and either all start with "node:",
// or they differ in length, and what would be a label names a node.
func isAdjacencyList(rows []row) bool {
	heads, nodes := map[string]bool{}, map[string]bool{}
	for _, r := range rows {
		heads[string(r.field(0))] = true
		nodes[string(r.field(0))], nodes[string(r.field(1))] = true, true
	}
	if len(heads) < len(rows) {
		return false
	}
	colons, ragged, long := true, false, false
	for _, r := range rows {
		colons = colons && (bytes.HasSuffix(r.field(0), []byte(":")) || string(r.field(1)) == ":")
		ragged = ragged || len(r.fields) != len(rows[0].fields)
		long = long || len(r.fields) > 2
	}
	namesNoNode := func(field []byte) bool { return !nodes[string(field)] && !(isNumber(field) && numeric(rows, 0)) }
	return colons || ragged && long && !slices.ContainsFunc(rows, func(r row) bool {
		return slices.ContainsFunc(r.fields, namesNoNode)
	})
}
