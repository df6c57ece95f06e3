package dot

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Options tune Read.
type Options struct {
	Dialect      string        // "plain" or one of Dialects; with any other, the content tells
	Wanted       []string      // node attributes to make values of too, if Observe is nil and some node has them
	Observe      []string      // the state values: those of the dialect, or node attributes; nil for those of the dialect
	LabelColumns []string      // the edge attributes that make a label; nil for the usual ones
	Weighted     bool          // it is a Markov model, so the label of each node is its output
	Overflow     *lts.Overflow // for the edges that do not fit in memory; may be nil
	Warn         func(message string)
}

// Read parses a graph. Malformed input gives a *fault.SyntaxError for the first fault.
func Read(ctx context.Context, in io.Reader, o Options) (*lts.Graph, error) {
	d, err := parse(ctx, in, o.Overflow)
	if err != nil {
		return nil, err
	}
	r := &reading{drawing: d, Options: o, gone: make([]bool, len(d.nodes))}
	r.startAt(r.states(d.namesAsInitial))
	dialectOf(d, o.Dialect).read(r)
	if err := cmp.Or(o.Overflow.Err(), d.sets.err); err != nil {
		return nil, err
	}
	if err := r.chooseValues(); err != nil {
		return nil, err
	}
	if err := r.chooseLabels(); err != nil {
		return nil, cmp.Or(o.Overflow.Err(), err)
	}
	r.warnOfIgnored()
	return r.graph(ctx)
}

// A reading is the system that a dialect makes of a drawing. It starts as the drawing's letter.
type reading struct {
	*drawing
	Options

	decodedNames []string // by node, or nil if each state has the name of its node
	gone         []bool   // by node: it is no state, and its edges are no transitions
	initial      []nodeID
	values       []value
	relabelled   map[set][]string // where an edge stands for others than the one with its label
	bareI        bool

	// The attributes whose meaning the reading has kept, so that no warning need name them.
	usedOfNodes, usedOfEdges []string
	doubleShapesUsed         bool // the difference between a circle and a double one is kept
}

// A value is a state value.
type value struct {
	name string
	of   func(nodeID) string
	sort string // givenSort, or empty for an attribute that only the caller asked for
}

// givenSort is the type of the values that a dialect gives. By it, Write knows to declare them.
const givenSort = "Text"

func (r *reading) warnf(format string, args ...any) {
	if r.Warn != nil {
		r.Warn(fmt.Sprintf(format, args...))
	}
}

// eachState yields the nodes that are states.
func (r *reading) eachState(yield func(nodeID) bool) {
	for n, gone := range r.gone {
		if !gone && !yield(nodeID(n)) {
			return
		}
	}
}

// states returns those of which something holds.
func (r *reading) states(holds func(nodeID) bool) []nodeID {
	var found []nodeID
	for n := range r.eachState {
		if holds(n) {
			found = append(mem.Regrow(found, 1), n)
		}
	}
	return found
}

// statesWith returns those whose attributes pass a test, which is made once for each set.
func (r *reading) statesWith(passes func(set) bool) []nodeID {
	passed := make([]bool, len(r.sets.lists))
	for _, s := range r.stateSets() {
		passed[s] = passes(s)
	}
	return r.states(func(n nodeID) bool { return passed[r.nodes[n].attributes] })
}

// stateSets returns the sets that some state has.
func (r *reading) stateSets() []set {
	return r.sets.distinct(len(r.nodes), func(n int) (set, bool) { return r.nodes[n].attributes, !r.gone[n] })
}

// remove takes nodes out, with their edges.
func (r *reading) remove(nodes []nodeID) {
	if len(nodes) == 0 {
		return
	}
	for _, n := range nodes {
		r.gone[n] = true
	}
	r.dropEdges(func(e edge) bool { return r.gone[e.From] || r.gone[e.To] })
}

// relabel gives the edges with some attributes other labels: one transition for each.
func (r *reading) relabel(s set, labels ...string) {
	if r.relabelled == nil {
		r.relabelled = map[set][]string{}
	}
	r.relabelled[s] = labels
}

func (r *reading) labelsOf(s set) []string {
	if labels, changed := r.relabelled[s]; changed {
		return labels
	}
	return []string{r.label(s)}
}

// give adds a value of the dialect.
func (r *reading) give(name string, of func(nodeID) string) {
	r.values = append(r.values, value{name, of, givenSort})
}

func (r *reading) findValue(name string) int {
	return slices.IndexFunc(r.values, func(v value) bool { return v.name == name })
}

// attributeValue makes a value of a node attribute.
func (r *reading) attributeValue(name string) value {
	r.usedOfNodes = append(r.usedOfNodes, name)
	return value{name: name, of: func(n nodeID) string { return r.attribute(n, name) }}
}

// nodeAttributes returns the names of the attributes that some node has.
func (r *reading) nodeAttributes() []string {
	return r.sets.names(r.sets.distinct(len(r.nodes), func(n int) (set, bool) { return r.nodes[n].attributes, true }))
}

// chooseValues keeps those that Observe names: the dialect's, or else node attributes.
func (r *reading) chooseValues() error {
	if r.Observe == nil && !r.affords(len(r.values)) {
		return fail.Limit("the graph attribute observe gives the nodes more values than the limit of one for each byte of the file")
	}
	if r.Observe == nil && r.Wanted == nil {
		return nil
	}
	present := r.nodeAttributes()
	if r.Observe == nil {
		for _, name := range r.Wanted {
			if r.findValue(name) < 0 && slices.Contains(present, name) {
				r.values, r.usedOfNodes = append(r.values, r.attributeValue(name)), append(r.usedOfNodes, name)
			}
		}
		return nil
	}
	var chosen []value
	for i, name := range r.Observe {
		switch v := r.findValue(name); {
		case slices.Contains(r.Observe[:i], name):
		case v >= 0:
			chosen = append(chosen, r.values[v])
		case slices.Contains(present, name), name == acceptingName: // an automaton may accept nothing
			chosen = append(chosen, r.attributeValue(name))
		default:
			for _, v := range r.values {
				present = append(present, v.name)
			}
			slices.Sort(present)
			return fmt.Errorf("no node has the attribute %q: nodes have %q", name, slices.Compact(present))
		}
	}
	r.values = chosen
	return nil
}

// chooseLabels makes each label of the attributes that LabelColumns names, as in send(MUST).
func (r *reading) chooseLabels() error {
	if r.LabelColumns == nil {
		return nil
	}
	sets := r.edgeSets()
	present := r.sets.names(sets)
	for _, name := range r.LabelColumns {
		if name != "label" && !slices.Contains(present, name) {
			return fmt.Errorf("no edge has the attribute %q: edges have %q", name, present)
		}
	}
	for _, s := range sets {
		var labels []string
		for _, usual := range r.labelsOf(s) {
			labels = append(labels, r.joinAttributes(s, usual))
		}
		r.relabel(s, labels...)
	}
	return nil
}

func (r *reading) joinAttributes(s set, usual string) string {
	var fields [][]byte
	for _, name := range r.LabelColumns {
		text := r.sets.text(s, name)
		if name == "label" {
			text = usual
		}
		fields = append(fields, []byte(text))
	}
	return string(syntax.AppendLabel(nil, fields))
}
