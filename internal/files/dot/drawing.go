package dot

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A drawing is what a file says, before any dialect gives it a meaning.
type drawing struct {
	header
	sets      *setTable
	names     nameTable
	nodes     []node
	edges     *lts.Builder     // one for each time that the file states it
	usedSets  []set            // what edgeSets returns, or nil if it must look again
	settings  map[string]token // the graph's attributes, by their names in lower case
	port      string           // the first that is more than a point of the compass
	subgraphs map[string]bool  // their names
	faintness map[look]faintness

	// A label is often all that tells the attributes of nodes apart. So each node keeps its first one
	// here, at labels[labelEnds[k-1]:labelEnds[k]], and shares a set that only says so.
	labels    []byte
	labelEnds []int

	// elaborate is set by any layout that Write would not use. Its digraph has no name, is indented
	// by a tab, states the states ahead of all edges, and needs no semicolon, default or subgraph.
	elaborate bool
}

type nodeID = uint32

type node struct {
	attributes   set
	first        set    // those of the first statement that gave it any
	label        uint32 // its k in labelEnds, or 0
	stated       bool   // it has a statement of its own
	namedInitial bool   // by a graph attribute
	inLegend     bool   // it was first mentioned in a subgraph that is called a legend
}

func newDrawing(h header, overflow *lts.Overflow) *drawing {
	return &drawing{
		header: h, sets: newSetTable(), names: nameTable{NamedBuilder: lts.NewNamedBuilder(nil)}, labelEnds: []int{0},
		settings: map[string]token{}, subgraphs: map[string]bool{}, faintness: map[look]faintness{},
		edges: lts.NewOverflowBuilder(overflow),
	}
}

// keepsLabel reports whether an attribute's value is the label that a node keeps: its first, or a tooltip that repeats it, as TLC's do.
func (d *drawing) keepsLabel(n *node, name, value []byte) bool {
	if n.label != 0 {
		return string(name) == "tooltip" && string(value) == d.labelOf(n)
	}
	if string(name) != "label" || len(value) == 0 {
		return false
	}
	n.label = uint32(len(d.labelEnds))
	d.labels = append(mem.Regrow(d.labels, len(value)), value...)
	d.labelEnds = append(mem.Regrow(d.labelEnds, 1), len(d.labels))
	return true
}

// labelOf makes no copy, so its text is valid only until another label is kept.
func (d *drawing) labelOf(n *node) string {
	label := d.labels[d.labelEnds[n.label-1]:d.labelEnds[n.label]]
	return unsafe.String(unsafe.SliceData(label), len(label))
}

var compassPoints = []string{"n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_"}

func (d *drawing) notePort(port []byte) {
	if d.port == "" && !slices.Contains(compassPoints, string(port)) {
		d.port = string(port)
	}
}

// affords reports whether each node can have so many values.
func (d *drawing) affords(values int) bool { return int64(values)*int64(len(d.nodes)) <= d.sets.budget }

func (d *drawing) nameOf(n nodeID) string { return d.names.Names()[n] }

// raw returns the value of a node's attribute as the lexer gave it.
func (d *drawing) raw(n nodeID, name string) (string, form) {
	a, _ := d.sets.find(d.nodes[n].attributes, name)
	return d.valueOf(n, a)
}

func (d *drawing) valueOf(n nodeID, a attribute) (string, form) {
	if a.kept {
		return d.labelOf(&d.nodes[n]), a.form
	}
	return d.sets.texts.Texts[a.value], a.form
}

// attribute is raw, decoded.
func (d *drawing) attribute(n nodeID, name string) string { return decode(d.raw(n, name)) }

// label returns the text that Graphviz shows beside an edge.
func (d *drawing) label(s set) string {
	return cmp.Or(d.sets.text(s, "label"), d.sets.text(s, "xlabel"))
}
