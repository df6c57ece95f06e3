package dot

import (
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// DOT has no initial state, so this file knows the ways in which people and tools mark one.

// findNamedInitial reads the graph attributes initial, which is a name, and initials, which is a list.
func (d *drawing) findNamedInitial() error {
	for _, setting := range []string{"initial", "initials"} {
		t, found := d.settings[setting]
		if !found {
			continue
		}
		names := []string{string(t.text)}
		if setting == "initials" {
			names = splitList(names[0])
		}
		for _, name := range names {
			n, err := d.names.State([]byte(name))
			if err != nil || int(n) >= len(d.nodes) {
				return fail.Syntax(t.line, "the initial state %s is not a node", syntax.Quote(name))
			}
			d.nodes[n].namedInitial = true
		}
	}
	return nil
}

func (d *drawing) namesAsInitial(n nodeID) bool { return d.nodes[n].namedInitial }

// startAt sets the initial states, unless a surer mark has done so.
func (r *reading) startAt(nodes []nodeID) {
	if len(r.initial) == 0 {
		r.initial = nodes
	}
}

// ringed reports whether a node's outline is doubled by peripheries.
func (d *drawing) ringed(s set) bool { return d.sets.text(s, "peripheries") == "2" }

// startAtRing takes the only ringed node for initial, as mCRL2 and CADP mean it, if nothing else is.
// It reports whether it did.
func (r *reading) startAtRing() bool {
	if len(r.initial) > 0 || slices.Contains(r.Observe, "peripheries") || r.findValue("peripheries") >= 0 {
		return false
	}
	ringed := r.statesWith(r.ringed)
	if len(ringed) != 1 {
		return false
	}
	r.initial = ringed
	r.usedOfNodes = append(r.usedOfNodes, "peripheries")
	return true
}

// A faintness says how little of a node is drawn.
type faintness uint8

const (
	outlined  faintness = iota
	textOnly            // its label, with no outline
	speck               // blank, and tiny, black or nameless
	pointOnly           // a dot
	unseen
)

// startName, with a number, is what AALpy, AutomataLib and the Automata Wiki call the source of a start arrow.
const startName = "__start"

var calledStart = syntax.Pattern(startName + `\d*$`)

var (
	clearColours    = []string{"white", "#ffffff", "transparent", "none", "invis"}
	framelessShapes = []string{"none", "plaintext", "plain"}
)

func (d *drawing) faintnessOf(n nodeID) faintness {
	name := "0" // one number is as good as another, and need not be spelt
	if words := d.names.Words(); words != nil {
		name = words[n]
	}
	if strings.Contains(name, startName) && calledStart().MatchString(name) {
		return unseen
	}
	l := look{attributes: d.nodes[n].attributes, nameless: strings.TrimSpace(name) == ""}
	l.blank = l.nameless
	if label, found := d.sets.find(l.attributes, "label"); found {
		text := decode(d.valueOf(n, label))
		l.blank = strings.TrimSpace(text) == "" || text == `\N` && l.nameless
	}
	f, known := d.faintness[l]
	if !known {
		f = d.faintnessOfLook(l)
		d.faintness[l] = f
	}
	return f
}

// A look is all that the faintness of a node depends on. Most nodes share theirs.
type look struct {
	attributes      set
	blank, nameless bool
}

func (d *drawing) faintnessOfLook(l look) faintness {
	text := func(attribute string) string { return d.sets.text(l.attributes, attribute) }
	is := func(attribute string, values ...string) bool {
		return slices.Contains(values, strings.ToLower(text(attribute)))
	}
	style := text("style")
	_, form := d.sets.raw(l.attributes, "label")
	noOutline := is("shape", framelessShapes...) || is("peripheries", "0") || is("penwidth", "0", "0.0") || is("color", clearColours...)
	noFilling := !strings.Contains(style, "filled") || is("fillcolor", clearColours...) || is("fillcolor", "") && is("color", clearColours...)
	frameless := noOutline && noFilling && (l.blank || form != markup) // an HTML table draws a frame of its own
	width, err := strconv.ParseFloat(text("width"), 64)
	tiny := err == nil && width <= 0.2 // in inches; mCRL2's states, which are blank too, have 0.25
	black := strings.Contains(style, "filled") && (is("fillcolor", "black") || is("fillcolor", "") && is("color", "black"))
	switch {
	case strings.Contains(style, "invis"), frameless && l.blank:
		return unseen
	case is("shape", "point"):
		return pointOnly
	case l.blank && (l.nameless || tiny || black):
		return speck
	case frameless:
		return textOnly
	}
	return outlined
}

// invisible reports whether edges only serve the layout: they are not drawn, and have no label.
func (d *drawing) invisible(s set) bool {
	return strings.Contains(d.sets.text(s, "style"), "invis") && d.label(s) == ""
}

// arrows are the edges that come from nowhere or lead nowhere, as drawings of automata have them.
type arrows struct {
	sources, entries []nodeID // the ends of start arrows
	sinks, exits     []nodeID // the ends of arrows out of accepting states
	idle             []nodeID // unseen, and on no visible edge
	doubt            *edge    // a start arrow that might be a transition: it has a label, or its source shows one
}

// findArrows looks for faint nodes whose edges all go one way, and join them to nodes that are less faint.
// So a graph that is drawn all in points, or all in bare text, has none.
func (r *reading) findArrows(faintnessOf func(nodeID) faintness) arrows {
	faint := make([]faintness, len(r.nodes))
	for n := range r.eachState {
		if !r.namesAsInitial(n) {
			faint[n] = faintnessOf(n)
		}
	}
	if !r.directed || len(faint) == 0 || slices.Min(faint) == slices.Max(faint) {
		return arrows{}
	}
	plainest := slices.Min(faint) // such a node is no end of an arrow
	counts := func(n nodeID, e edge) bool {
		return !r.invisible(set(e.Label)) || calledStart().MatchString(r.nameOf(n))
	}
	at := make([]incidence, len(r.nodes))
	note := func(n nodeID, e edge) {
		a, label := &at[n], r.label(set(e.Label))
		if !a.some {
			*a = incidence{some: true, first: set(e.Label), leave: true, arrive: true, alike: true}
		}
		a.leave = a.leave && faint[e.To] < faint[n]
		a.arrive = a.arrive && faint[e.From] < faint[n] && label == ""
		a.alike = a.alike && label == r.label(a.first)
	}
	for e := range r.edges.All {
		if faint[e.From] > plainest && counts(e.From, e) {
			note(e.From, e)
		}
		if faint[e.To] > plainest && counts(e.To, e) {
			note(e.To, e)
		}
	}
	isSource := func(n nodeID) bool { return at[n].leave && (faint[n] > textOnly || at[n].alike) }
	isSink := func(n nodeID) bool { return at[n].arrive && faint[n] > textOnly }
	found := arrows{
		sources: r.states(isSource),
		idle:    r.states(func(n nodeID) bool { return faint[n] == unseen && !at[n].some }),
	}
	if len(found.sources) == 0 { // with no way in, a way out means nothing
		return found
	}
	entered, left := bitset.New(len(r.nodes)), bitset.New(len(r.nodes))
	for e := range r.edges.All {
		if faint[e.From] > plainest && isSource(e.From) && counts(e.From, e) {
			entered.Add(e.To)
			doubtful := faint[e.From] == textOnly || r.label(set(e.Label)) != ""
			if doubtful && (found.doubt == nil || e.From < found.doubt.From) {
				found.doubt = new(e)
			}
		}
		if faint[e.To] > plainest && isSink(e.To) && counts(e.To, e) {
			left.Add(e.From)
		}
	}
	found.entries, found.sinks, found.exits = r.states(entered.Has), r.states(isSink), r.states(left.Has)
	return found
}

// An incidence says what holds of all the edges at a faint node. If there are none, nothing does.
type incidence struct {
	first  set // of the first edge
	some   bool
	leave  bool // they lead to nodes that are less faint
	arrive bool // they come from such nodes, and have no label
	alike  bool // they have one label
}

// warnOfMissedStart is for a start arrow from a node that is drawn like any state. Its edge alone has no label.
func (r *reading) warnOfMissedStart() {
	sets := r.edgeSets()
	unlabelled := slices.DeleteFunc(slices.Clone(sets), func(s set) bool { return r.label(s) != "" })
	if len(r.initial) > 0 || len(unlabelled) != 1 || len(sets) == 1 {
		return
	}
	first, _ := r.edges.Find(func(e edge) bool { return set(e.Label) == unlabelled[0] })
	from := first.From
	differs := func(e edge) bool { return e.To == from || (e.From == from) != (set(e.Label) == unlabelled[0]) }
	if r.directed && !r.hasEdge(differs) {
		r.warnf("%s is read as a state; if its edge is a start arrow, give it shape=point", syntax.Quote(r.nameOf(from)))
	}
}
