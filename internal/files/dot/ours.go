package dot

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file reads what Write writes, in this release or any earlier one.

// observeDeclared makes values of the node attributes that the graph attribute observe lists.
func (r *reading) observeDeclared() {
	list := r.settings["observe"]
	if !r.declaresValues() {
		return
	}
	var names lts.Interner
	for _, name := range splitList(decode(string(list.text), list.form)) {
		names.Intern(name)
	}
	for _, name := range names.Texts {
		r.give(name, r.attributeValue(name).of)
	}
}

func (d *drawing) declaresValues() bool {
	_, found := d.settings["observe"]
	return found
}

// isOurs reports whether Write, in this release or an earlier one, could have written a file.
// Names, labels and values may then hold anything, and must not be taken for another tool's conventions.
func isOurs(d *drawing) bool {
	switch {
	case d.elaborate || slices.ContainsFunc(d.nodes, func(n node) bool { return !n.stated }):
		return false
	case slices.ContainsFunc(d.edgeSets(), func(s set) bool { return !isOurEdge(d, s) }):
		return false
	}
	for n := range nodeID(len(d.nodes)) {
		if !isOurNode(d, n) {
			return false
		}
	}
	return true
}

func isOurEdge(d *drawing, s set) bool {
	label, form := d.sets.raw(s, "label")
	style, _ := d.sets.raw(s, "style")
	switch len(d.sets.lists[s]) {
	case 0:
		return true
	case 1:
		return form == quoted
	case 2:
		return form == quoted && label == lts.TauName && style == "dashed"
	}
	return false
}

// isOurNode knows that values are quoted and come with a label, that a ring is on an
// initial state, and that only automata have shapes.
func isOurNode(d *drawing, n nodeID) bool {
	s := d.nodes[n].attributes
	labelled, coloured := d.sets.has(s, "label"), d.sets.has(s, "tooltip")
	for _, a := range d.sets.lists[s] {
		name := d.sets.texts.Texts[a.name]
		switch {
		case a.form == quoted && labelled:
		case coloured && slices.Contains(classAttributes, name):
		case name == "peripheries" && d.namesAsInitial(n):
		case name == "shape" && d.declaresValues():
		default:
			return false
		}
	}
	return true
}

// classAttributes are those by which Write colours a class.
var classAttributes = []string{"style", "fillcolor", "color", "fontcolor", "tooltip"}

func readOurs(r *reading) {
	r.mergeEdges()
	r.decodeNames()
	r.observeDeclared()
	if r.declaresValues() {
		r.removeOurArrows()
	} else {
		r.removeLoneArrow()
	}
	r.startAtRing()
	r.useOurMarks()
}

// useOurMarks accounts for what Write adds for the eye.
func (r *reading) useOurMarks() {
	r.usedOfNodes = append(r.usedOfNodes, "peripheries")
	if slices.Contains(r.nodeAttributes(), "tooltip") {
		r.usedOfNodes = append(r.usedOfNodes, classAttributes...)
	}
	r.doubleShapesUsed = r.findValue(acceptingName) >= 0
	r.useCaptions()
}

// removeOurArrows knows their source by its shape, which has no quotes and so is no value.
func (r *reading) removeOurArrows() {
	r.removeArrows(r.findArrows(func(n nodeID) faintness {
		shape, form := r.sets.raw(r.nodes[n].attributes, "shape")
		if form == bare && shape == "none" {
			return unseen
		}
		return outlined
	}))
}

// removeLoneArrow is for a file that declares no values, which must read as it always has. If it
// names no initial state, the only edge of the only node that its values hide is a start arrow, if it has no label.
func (r *reading) removeLoneArrow() {
	shows := func(n nodeID, name string) string {
		if slices.Contains(r.Observe, name) {
			return "observed"
		}
		return strings.ToLower(r.attribute(n, name))
	}
	if len(r.initial) > 0 {
		return
	}
	hidden := r.states(func(n nodeID) bool {
		shape := shows(n, "shape")
		frameless := slices.Contains(framelessShapes, shape) && strings.TrimSpace(shows(n, "label")) == ""
		return frameless || shape == "point" || strings.Contains(shows(n, "style"), "invis")
	})
	if len(hidden) != 1 {
		return
	}
	var edges []edge
	for e := range r.edges.All {
		if e.From == hidden[0] || e.To == hidden[0] {
			edges = append(edges, e)
		}
		if len(edges) > 1 {
			return
		}
	}
	if len(edges) == 1 && edges[0].To != hidden[0] && edges[0].Label == 0 {
		r.startAt([]nodeID{edges[0].To})
		r.remove(hidden)
	}
}

// decodeNames undoes the Quote of each name, unless two would then be one.
func (r *reading) decodeNames() {
	if !slices.ContainsFunc(r.names.Words(), func(name string) bool { return strings.ContainsAny(name, `\&`) }) {
		return
	}
	var decoded lts.Interner
	for _, name := range r.names.Names() {
		decoded.Intern(decode(name, quoted))
	}
	if len(decoded.Texts) == len(r.nodes) {
		r.decodedNames = decoded.Texts
	}
}

// useCaptions accounts for the labels of nodes if all are what Caption makes, which repeats other attributes.
func (r *reading) useCaptions() {
	others := r.states(func(n nodeID) bool {
		caption := r.attribute(n, "label")
		if caption == "" {
			return false
		}
		name := r.nameOf(n)
		if r.decodedNames != nil {
			name = r.decodedNames[n]
		}
		name = Legible(name)
		return caption != name && !strings.HasPrefix(caption, name+`\n`)
	})
	if len(others) == 0 {
		r.usedOfNodes = append(r.usedOfNodes, "label")
	}
}
