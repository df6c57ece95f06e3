package dot

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A dialect is the conventions by which one tool, or one trade, draws a system.
type dialect struct {
	name      string
	recognise func(*drawing) bool
	read      func(*reading)
}

// dialects returns the table. The first row that recognises a file reads it.
func dialects() []dialect {
	return []dialect{
		{"ackbisim", isOurs, readOurs},
		{"tlc", isTLC, readTLC},
		{"cadp", isCADP, readCADP},
		{"prob", isProB, readProB},
		{"openfst", isOpenFst, readOpenFst},
		{"automaton", func(*drawing) bool { return true }, readAutomaton},
	}
}

// Dialects lists the dialects of tools.
func Dialects() []string {
	var names []string
	for _, d := range dialects() {
		names = append(names, d.name)
	}
	return names
}

func dialectOf(d *drawing, name string) dialect {
	if name == "plain" {
		return dialect{read: readPlain}
	}
	table := dialects()
	i := slices.Index(Dialects(), name)
	if i < 0 {
		i = slices.IndexFunc(table, func(row dialect) bool { return row.recognise(d) })
	}
	return table[i]
}

// readPlain makes a state of every node and a transition of every edge that Graphviz finds.
// DOT cannot say which state is initial, so the usual marks still do.
func readPlain(r *reading) {
	if isOurs(r.drawing) {
		r.decodeNames()
	}
	r.mergeEdges()
	r.startAt(r.findArrows(r.faintnessOf).entries)
	r.startAtRing()
}

// mergeAloud is mergeEdges for files whose authors may have meant every edge.
func (r *reading) mergeAloud() {
	if lost := r.mergeEdges(); lost != "" {
		r.warnf("edges with the same ends are one in a strict graph or under one key, so the one labelled %s is lost; "+
			"to keep all, remove the word strict and the keys, or give "+option.Dialect.Is("tlc"), syntax.Quote(lost))
	}
}

// isCADP knows the name that bcg_io and bcg_draw give every graph.
func isCADP(d *drawing) bool { return d.name == "BCG" }

// readCADP takes i for the internal action, and a double ring for the initial state.
func readCADP(r *reading) {
	r.mergeAloud()
	r.startAtRing()
	for _, s := range r.edgeSets() {
		if r.label(s) == "i" {
			r.relabel(s, lts.TauName)
			r.bareI = true
		}
	}
	r.warnOfProbabilities()
}

// probRoot is ProB's state before the machine is initialised.
const probRoot = "root"

// isProB knows the name of ProB's state spaces, and the shape of the root in its other views.
func isProB(d *drawing) bool {
	root := slices.Index(d.names.Words(), probRoot)
	return root >= 0 && (d.name == "visited_states" || d.attribute(nodeID(root), "shape") == "invtriangle")
}

// readProB starts at the root, whose edges set up the constants and initialise the machine.
// No ring marks anything: ProB draws one round the state where its animator stands.
func readProB(r *reading) {
	r.mergeAloud()
	r.startAt(r.states(func(n nodeID) bool { return r.nameOf(n) == probRoot }))
}

// isOpenFst knows the name that fstdraw gives every graph, and that it draws just one state in bold.
func isOpenFst(d *drawing) bool { return d.name == "FST" && len(d.boldNodes()) == 1 }

func (d *drawing) boldNodes() []nodeID {
	var bold []nodeID
	for n := range nodeID(len(d.nodes)) {
		if d.attribute(n, "style") == "bold" {
			bold = append(bold, n)
		}
	}
	return bold
}

// readOpenFst starts at the bold state. What follows a slash in a label is a weight, and no output.
func readOpenFst(r *reading) {
	r.mergeAloud()
	r.startAt(r.boldNodes())
	r.usedOfNodes = append(r.usedOfNodes, "style")
	r.findAccepting(nil)
	r.findEmptyMoves()
	r.warnOfProbabilities()
}

// findEmptyMoves makes OpenFst's empty move internal. With a table of symbols that is <eps>, and with none the number 0.
func (r *reading) findEmptyMoves() {
	empty := "0"
	for _, s := range r.edgeSets() {
		if letters, _, _ := strings.Cut(r.label(s), "/"); strings.Trim(letters, "0123456789:") != "" {
			empty = "<eps>"
		}
	}
	for _, s := range r.edgeSets() {
		switch letters, weight, _ := strings.Cut(r.label(s), "/"); {
		case letters != empty && letters != empty+":"+empty:
		case weight != "":
			r.warnf("%s is OpenFst's empty move, but is read as a letter, so as to keep its weight", syntax.Quote(r.label(s)))
		default:
			r.relabel(s, lts.TauName)
			r.warnf("%s is taken for OpenFst's empty move%s", syntax.Quote(r.label(s)), orPlain())
		}
	}
}
