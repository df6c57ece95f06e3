package dot

import (
	"bytes"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file reads what TLC, the model checker of TLA+, writes for -dump dot.

// isTLC knows the name of TLC's graph, and that of the subgraph which holds its states.
func isTLC(d *drawing) bool {
	return d.name == "DiskGraph" || d.strict && d.subgraphs["cluster_graph"]
}

func readTLC(r *reading) {
	// By strict, TLC means only that an edge is not drawn twice. Repeats change no behaviour,
	// and are not worth passes over the disk.
	if r.strict && !r.edges.Overflowed() {
		r.dropRepeatedEdges()
	}
	r.removeLegend()
	r.startAt(r.states(func(n nodeID) bool { return r.filled(n) && !r.outsideModel(n) }))
	r.findVariables()
	r.usedOfNodes = append(r.usedOfNodes, "style", "fillcolor")
	if outside := r.states(r.outsideModel); len(outside) > 0 {
		r.warnf("a constraint kept TLC from going on from %s, which may so look like a deadlock; "+
			option.Observe.Is("fillcolor")+" tells them apart", r.some(outside, "yellow state"))
	}
	r.explainTLCEdges()
}

// filled looks at a node's first statement, since TLC may state an initial state again as outside the model.
func (d *drawing) filled(n nodeID) bool {
	return strings.Contains(d.sets.text(d.nodes[n].first, "style"), "filled")
}

// outsideModel knows the states that the option "constrained" adds.
func (d *drawing) outsideModel(n nodeID) bool {
	return d.sets.text(d.nodes[n].first, "fillcolor") == "lightyellow"
}

// explainTLCEdges accounts for the dashed loops of the option "stuttering", and for the colours of
// "colorize" where "actionlabels" says the same.
func (r *reading) explainTLCEdges() {
	sets := r.edgeSets()
	stutters := func(s set) bool { return r.sets.text(s, "style") == "dashed" }
	if slices.ContainsFunc(sets, stutters) && r.LabelColumns == nil {
		r.warnf("%s", "the dashed loops are stuttering, and are read as unlabelled transitions; "+option.LabelColumn.Is("label,style")+" tells them apart")
	}
	r.usedOfEdges = append(r.usedOfEdges, "style", "fontcolor")
	colours := map[string]bool{}
	for _, s := range sets {
		if r.label(s) == "" && !stutters(s) {
			colours[r.sets.text(s, "color")] = true
		}
	}
	if len(colours) <= 1 {
		r.usedOfEdges = append(r.usedOfEdges, "color")
	}
}

// A column is the values of one variable.
type column struct {
	texts lts.Interner // the first is empty
	of    []uint32     // by node
}

// findVariables makes a value of each variable, if the labels of all states list variables.
func (r *reading) findVariables() {
	var names lts.Interner
	var columns []*column
	scan := variableScanner{lines: map[string]stateLine{}}
	for n := range r.eachState {
		label, _ := r.raw(n, "label")
		ok := scan.each(label, func(name string, text []byte) bool {
			v := int(names.Intern(name))
			if v == len(columns) && !r.affords(v+1) {
				return false
			}
			if v == len(columns) {
				columns = append(columns, &column{of: make([]uint32, len(r.nodes))})
				columns[v].texts.Intern("")
			}
			columns[v].of[n] = columns[v].texts.InternBytes(text)
			return true
		})
		if !ok {
			return
		}
	}
	// Under -difftrace a label has only what has changed, and the tooltip has the rest.
	lacks := func(n nodeID) bool {
		return slices.ContainsFunc(columns, func(c *column) bool { return c.of[n] == 0 })
	}
	for _, n := range r.states(lacks) {
		tooltip, _ := r.raw(n, "tooltip")
		scan.each(tooltip, func(name string, text []byte) bool {
			v := int(names.Intern(name))
			if v < len(columns) && columns[v].of[n] == 0 {
				columns[v].of[n] = columns[v].texts.InternBytes(text)
			}
			return true
		})
	}
	if partial := r.states(lacks); len(partial) > 0 {
		r.warnf("some variables have no value in %s; was the dump made with -difftrace?", r.some(partial, "state"))
	}
	for v, c := range columns {
		texts := unquoteStrings(c.texts.Texts)
		r.give(names.Texts[v], func(n nodeID) string { return texts[c.of[n]] })
	}
	r.usedOfNodes = append(r.usedOfNodes, "label", "tooltip")
}

// A variableScanner reads the labels of states. Their lines repeat, so it remembers what each means.
type variableScanner struct {
	lines map[string]stateLine
	text  []byte
}

// A stateLine starts the value of the named variable or, with no name, goes on with the last.
type stateLine struct{ name, text string }

// assignment matches the line that starts a variable: "/\ x = 1", or "x = 1" where there is no other.
var assignment = syntax.Pattern(`^(?:/\\ +)?([\w!]+) = `)

// tlcEscapes undoes TLC's, which are not quite Graphviz's: it does not escape an entity.
var tlcEscapes = strings.NewReplacer(`\\`, `\`, "\r", "")

// each visits the variables in a raw label until visit returns false, and reports whether it lists nothing else.
// TLC breaks a long value into lines, which become one again.
func (s *variableScanner) each(label string, visit func(name string, text []byte) bool) bool {
	name := ""
	for label != "" && label != `\N` {
		var raw string
		raw, label = cutLine(label)
		switch line := s.meaning(raw); {
		case strings.HasPrefix(raw, "#"): // a graph of liveness repeats the node's name so
		case line.name == "" && name == "":
			return false
		case line.name == "":
			s.text = append(append(s.text, ' '), line.text...)
		case name != "" && !visit(name, bytes.TrimSpace(s.text)):
			return false
		default:
			name, s.text = line.name, append(s.text[:0], line.text...)
		}
	}
	return name == "" || visit(name, bytes.TrimSpace(s.text))
}

func (s *variableScanner) meaning(raw string) stateLine {
	line, known := s.lines[raw]
	if known {
		return line
	}
	text := tlcEscapes.Replace(raw)
	if start := assignment().FindStringSubmatch(text); start != nil {
		line.name, text = start[1], text[len(start[0]):]
	}
	line.text = strings.TrimSpace(text)
	if len(s.lines) < mostRemembered {
		s.lines[raw] = line
	}
	return line
}

// cutLine splits a raw label at its first line end, which may be written \n.
func cutLine(raw string) (line, rest string) {
	for i := 0; i < len(raw); i++ {
		switch {
		case raw[i] == '\n':
			return raw[:i], raw[i+1:]
		case raw[i] != '\\':
		case strings.HasPrefix(raw[i:], `\n`):
			return raw[:i], raw[i+2:]
		case strings.HasPrefix(raw[i:], `\\`):
			i++
		}
	}
	return raw, ""
}

// word matches a string whose inside cannot be taken for a number, a set or any other compound value.
var word = syntax.Pattern(`^"(\pL[^"\\]*)"$`)

// unquoteStrings takes the quotes off strings, so that a formula can say pc="Done" as TLA+ does.
// A string keeps them if it would otherwise look like another value.
func unquoteStrings(column []string) []string {
	taken := map[string]bool{"TRUE": true, "FALSE": true}
	for _, text := range column {
		taken[text] = true
	}
	for n, text := range column {
		if word().MatchString(text) && !taken[text[1:len(text)-1]] {
			column[n] = text[1 : len(text)-1]
		}
	}
	return column
}
