package edgelist

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/files/foreign"
)

// This file refuses what would pass for an edge list, and is none.

// refuse completes a refusal, unless the caller insists. It accepts nil.
func (o Options) refuse(refusal error) error {
	if refusal == nil || o.Dialect == plain {
		return nil
	}
	return fail.Unsupported("%v; if each row is an edge, give %s", refusal, option.Dialect.Is(plain))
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
	return o.refuse(foreign.ByContent(start, o.Unnamed))
}

// refuseByShape goes by weaker signs, so it is for a file with no header.
func (o Options) refuseByShape(samples []line, sep Separator) error {
	named := o.refuse(foreign.ByExtension(o.Extension))
	if named != nil || o.LabelColumns != nil {
		return named
	}
	rows, _ := splitAll(samples, sep)
	words, _ := splitAll(samples, Blanks) // a comma inside a field may have misled the choice of sep
	shaped := func(as func([]row) bool) bool { return len(rows) > 1 && as(rows) || len(words) > 1 && as(words) }
	switch {
	case shaped(countsAboveProbabilities):
		return o.refuse(foreign.Named(foreign.Tra))
	case shaped(isAdjacencyList):
		return o.refuse(foreign.Named(foreign.Adjacency))
	case o.Unnamed && !plainlyEdges(rows, sep):
		return o.refuse(errors.New("neither the name nor the content tells the format, and this is not plainly an edge list"))
	}
	return nil
}

// plainlyEdges reports whether the rows below any title are as long as one another, but for an empty label, and have none of the marks of a program.
func plainlyEdges(rows []row, sep Separator) bool {
	for len(rows) > 1 && isHeading(rows[0], rows[1:]) {
		rows = rows[1:]
	}
	isCode := func(field []byte) bool {
		return bytes.HasSuffix(field, []byte(";")) || slices.Contains([]string{"{", "}", "=", ":=", "==", "::=", ":"}, string(field))
	}
	return !slices.ContainsFunc(rows, func(r row) bool {
		lacksLabel := sep != Blanks && len(r.fields)+len(rows[0].fields) == 2+3 && len(r.fields) > 1 && len(r.fields) < 4
		return !r.data && (len(r.fields) != len(rows[0].fields) && !rows[0].data && !lacksLabel || slices.ContainsFunc(r.fields, isCode))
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
