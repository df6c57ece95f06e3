package edgelist

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// warnOfDoubts says where the rows that were read may not mean what their author meant.
func (in *reader) warnOfDoubts() {
	warn := in.Warn
	if in.isCounts() {
		warn(fmt.Sprintf("line %d is read as an edge, though it may count the rows below it; if it does, start it with #", in.firstLine))
	}
	if !in.named && in.LabelColumns == nil && in.Dialect != plain {
		in.warnOfColumns()
	}
	if !in.named && in.rows > 2 && in.firstStandsAlone() {
		warn(fmt.Sprintf("line %d is read as an edge, though no other row has its states; "+
			"if it is a header, name the columns source and target", in.firstLine))
	}
	if in.rowComment > 0 && slices.ContainsFunc(in.graph.Words(), func(name string) bool { return strings.HasPrefix(name, "#") }) {
		warn(fmt.Sprintf("line %d is skipped as a comment, though some states' names start with #; put such a name in quotes", in.rowComment))
	}
	if in.arrow != "" && slices.ContainsFunc(in.graph.Words(), func(name string) bool { return strings.HasSuffix(name, ";") }) {
		warn("a semicolon at the end of a row is read as a part of the target's name; if this is DOT, put the rows inside digraph { }")
	}
	if name := withAndWithoutPoint(in.graph.Words()); name != "" {
		warn(fmt.Sprintf("%s and %s.0 are two states, since names are compared as text; write whole numbers with no point", name, name))
	}
}

// firstStandsAlone reports whether the first row may be a header: two words that no other row has.
func (in *reader) firstStandsAlone() bool {
	from, to := in.firstEnds[0], in.firstEnds[1]
	return from != to && !isNumber(in.firstRow[0]) && !in.graph.Touches(from, to, in.firstEdges)
}

// isCounts reports whether the first row may be "nodes edges", with which many programs start a file.
func (in *reader) isCounts() bool {
	if in.named || in.konect || in.edges > 0 || in.Dialect == plain || in.rows < 3 {
		return false
	}
	nodes, err := strconv.Atoi(in.firstRow[0])
	// The row itself may have added two states.
	return err == nil && nodes >= in.graph.States()-2 && in.firstRow[len(in.firstRow)-1] == strconv.Itoa(in.rows-1)
}

// warnOfColumns is for a file with no header, whose third column may be anything.
func (in *reader) warnOfColumns() {
	middle := "if it holds the targets, give " + option.LabelColumn.Is("2") + " or a header"
	labels, quantities, states := 0, 0, 0
	for _, label := range in.graph.Labels() {
		if label == lts.TauName || label == lts.StepName {
			continue
		}
		labels++
		if isQuantity(label) {
			quantities++
		}
		if in.graph.Has(label) {
			states++
		}
	}
	switch {
	case in.guessed != "":
		in.Warn(in.guessed)
	case labels == 0 || in.hasData:
	case quantities == labels:
		in.Warn("the third column holds numbers, and is read as labels, as " + option.LabelColumn.Is("3") + " would; " +
			"if they are weights or times, give " + option.LabelColumn.Is("''") + "; " + middle)
	case 2*states >= labels:
		// Too weak a sign to act on: an edge's label may well be the name of another state.
		in.Warn("the third column is read as labels, though it names states, as in an adjacency list; " + middle)
	case !in.graph.Chains():
		in.Warn("the columns are taken for source, target and label, though no target is then a source; " +
			"if they are source, label and target, give " + option.LabelColumn.Is("2") + " or a header")
	}
}

// withAndWithoutPoint finds the mark of a table program that made one column's numbers floats.
// It returns the first name that also occurs with ".0" after it, or "".
func withAndWithoutPoint(names []string) string {
	pointed := map[string]bool{}
	for _, name := range names {
		if whole, cut := strings.CutSuffix(name, ".0"); cut && isNumber(whole) {
			pointed[whole] = true
		}
	}
	if i := slices.IndexFunc(names, func(name string) bool { return pointed[name] }); i >= 0 {
		return names[i]
	}
	return ""
}
