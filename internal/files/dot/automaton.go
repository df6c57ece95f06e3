package dot

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file reads automata as AALpy, AutomataLib and people draw them. It takes every file that no other dialect does.

// The state values of an automaton. A state that does not accept has no value, so that it is like a state of any other system.
const (
	acceptingName  = lts.AcceptingName
	acceptingValue = lts.AcceptingValue
	OutputName     = "output"
)

// orPlain ends the warning of a guess.
func orPlain() string { return "; " + option.Dialect.Is("plain") + " reads the file by its letter" }

func readAutomaton(r *reading) {
	r.mergeAloud()
	r.observeDeclared()
	if legend := r.removeLegend(); len(legend) > 0 {
		r.warnf("the legend is left out: %s"+orPlain(), r.some(legend, "node"))
	}
	arrows := r.findArrows(r.faintnessOf)
	pointed := len(arrows.sources) > 0
	r.removeArrows(arrows)
	if r.startAtRing() {
		r.warnOfRing()
	}
	if r.declaresValues() {
		r.useOurMarks()
	} else {
		r.findAccepting(arrows.exits)
		r.findOutputs(pointed)
	}
	r.warnOfProbabilities()
	if pointed {
		r.splitWikiLabels()
	}
	if pointed || r.findValue(acceptingName) >= 0 {
		r.warnOfLists()
	}
	r.trimLabels(pointed)
	r.warnOfMissedStart()
	r.warnOfStructure()
}

// some describes nodes in a warning.
func (r *reading) some(nodes []nodeID, noun string) string {
	if len(nodes) == 1 {
		return "the " + noun + " " + syntax.Quote(r.nameOf(nodes[0]))
	}
	return syntax.Count(len(nodes), noun) + " such as " + syntax.Quote(r.nameOf(nodes[0]))
}

// removeLegend removes the nodes of a legend, and returns them. A legend stands beside the system, and no visible edge joins the two.
func (r *reading) removeLegend() []nodeID {
	legend := r.states(func(n nodeID) bool { return r.nodes[n].inLegend })
	joins := func(e edge) bool {
		return r.nodes[e.From].inLegend != r.nodes[e.To].inLegend && !r.invisible(set(e.Label))
	}
	if len(legend) == 0 || len(legend) == len(r.nodes) || slices.ContainsFunc(legend, r.namesAsInitial) || r.hasEdge(joins) {
		return nil
	}
	r.remove(legend)
	return legend
}

// removeArrows takes the initial states from the start arrows, and removes all that is only drawn for the eye.
func (r *reading) removeArrows(found arrows) {
	r.startAt(found.entries)
	if e := found.doubt; e != nil {
		label := ""
		if text := r.label(set(e.Label)); text != "" {
			label = ", and its label " + syntax.Quote(text) + " is ignored"
		}
		r.warnf("the edge from %s is taken for a start arrow%s"+orPlain(), syntax.Quote(r.nameOf(e.From)), label)
	}
	if len(found.sinks) > 0 {
		r.warnf("an arrow into %s is taken to mark an accepting state"+orPlain(), r.some(found.sinks, "faint node"))
	}
	if len(found.idle) > 0 {
		r.warnf("%s can only serve the layout, and is left out"+orPlain(), r.some(found.idle, "invisible node"))
	}
	r.remove(slices.Concat(found.sources, found.sinks, found.idle))
	invisible := slices.DeleteFunc(r.edgeSets(), func(s set) bool { return !r.invisible(s) })
	if len(invisible) > 0 {
		r.warnf("%s", "invisible edges with no label can only serve the layout, and are left out"+orPlain())
		slices.Sort(invisible)
		r.dropEdges(func(e edge) bool {
			_, found := slices.BinarySearch(invisible, set(e.Label))
			return found
		})
	}
}

// warnOfRing is for a file whose initial state is marked by a ring.
func (r *reading) warnOfRing() {
	if n := r.initial[0]; n != 0 || r.attribute(n, "width") != "0.25" { // mCRL2, which surely means that, draws it first and so wide
		r.warnf("%s is taken for initial, since it alone has peripheries=2; if it is accepting, add a start arrow, "+
			"or give "+option.Observe.Is("peripheries")+" and "+option.Initial.String(), syntax.Quote(r.nameOf(n)))
	}
	if slices.ContainsFunc(r.edgeSets(), func(s set) bool { return r.label(s) == "i" }) {
		r.warnf(`the label "i" is visible; if it is CADP's internal action, give %s`, option.Dialect.Is("cadp"))
	}
}

// isDoubleShape knows the shapes of accepting states.
func isDoubleShape(shape string) bool {
	return strings.EqualFold(shape, "doublecircle") || strings.EqualFold(shape, "doubleoctagon")
}

// findAccepting gives a value to the states with a double outline or an arrow out.
func (r *reading) findAccepting(exits []nodeID) {
	if slices.Contains(r.nodeAttributes(), acceptingName) {
		return // the name is taken, and warnOfIgnored will tell of both
	}
	ringed := r.statesWith(r.ringed)
	switch {
	case len(ringed) == 0 || slices.Contains(r.usedOfNodes, "peripheries"):
		ringed = nil
	case slices.Equal(ringed, r.states(r.namesAsInitial)):
		ringed = nil
		r.warnf("peripheries=2 is taken to mark the initial state again; if that state is accepting, give it shape=doublecircle")
	case len(r.initial) == 0 && r.Observe == nil:
		r.warnf("%s", "the nodes with peripheries=2 are taken for accepting, and none is taken as initial; "+option.Initial.String()+" names one")
	}
	doubled := r.statesWith(func(s set) bool { return isDoubleShape(r.sets.text(s, "shape")) })
	accepts := make([]bool, len(r.nodes))
	for _, n := range slices.Concat(ringed, doubled, exits) {
		accepts[n] = true
	}
	if slices.Contains(accepts, true) {
		r.give(acceptingName, func(n nodeID) string {
			if accepts[n] {
				return acceptingValue
			}
			return ""
		})
	}
	r.doubleShapesUsed = true
	hasOtherRings := func(s set) bool { return !slices.Contains([]string{"", "1", "2"}, r.sets.text(s, "peripheries")) }
	if !slices.ContainsFunc(r.stateSets(), hasOtherRings) {
		r.usedOfNodes = append(r.usedOfNodes, "peripheries")
	}
}

// findOutputs gives a value to the states of a Moore machine. A graph of any other kind can have
// labels like a machine's, so only one with a start arrow gets the benefit of a doubt.
func (r *reading) findOutputs(pointed bool) {
	if slices.Contains(r.nodeAttributes(), OutputName) {
		return
	}
	if r.Weighted {
		r.give(OutputName, func(n nodeID) string { return strings.TrimSpace(r.attribute(n, "label")) })
		r.usedOfNodes = append(r.usedOfNodes, "label")
		return
	}
	outputs, sure := r.outputsAfterNames()
	if outputs == nil && !r.labelsSayMore() {
		r.usedOfNodes = append(r.usedOfNodes, "label")
		return
	}
	if outputs == nil && pointed {
		outputs = r.outputsAlone()
	}
	if outputs == nil || !sure && !pointed {
		return
	}
	if !sure && r.Observe == nil {
		n := slices.IndexFunc(outputs, func(output string) bool { return output != "" })
		r.warnf("the labels of nodes are taken to hold outputs, as in output=%s; give "+option.Observe.Is("''")+" or "+option.Observe.Is("accepting")+" to ignore them", syntax.Quote(outputs[n]))
	}
	r.give(OutputName, func(n nodeID) string { return outputs[n] })
	r.usedOfNodes = append(r.usedOfNodes, "label")
}

// outputsAfterNames reads labels such as "s0|on", "{ s0 | on }" and "0 / on". It returns nil unless
// every state has one. It is sure of them if each starts with the name of its node.
func (r *reading) outputsAfterNames() (outputs []string, sure bool) {
	sure = true
	names := map[string]bool{}
	for n := range r.eachState {
		label := strings.TrimSpace(r.attribute(n, "label"))
		if strings.HasPrefix(label, "{") && strings.HasSuffix(label, "}") {
			label = label[1 : len(label)-1]
		}
		separator := "/"
		if strings.HasSuffix(r.attribute(n, "shape"), "record") || !strings.Contains(label, separator) {
			separator = "|"
		}
		name, output, found := strings.Cut(label, separator)
		name = strings.TrimSpace(name)
		if !found || names[name] || strings.Contains(name, "<") { // that would be a tag or a port
			return nil, false
		}
		names[name] = true
		if outputs == nil {
			outputs = make([]string, len(r.nodes))
		}
		outputs[n] = strings.TrimSpace(output)
		sure = sure && isNameOf(name, r.nameOf(n))
	}
	if !slices.ContainsFunc(outputs, func(output string) bool { return output != "" }) {
		return nil, false
	}
	return outputs, sure
}

// outputsAlone reads labels that cannot be names, since two states have the same. AALpy's Markov models have such.
func (r *reading) outputsAlone() []string {
	outputs := make([]string, len(r.nodes))
	met := map[string]bool{}
	repeated := false
	for n := range r.eachState {
		label := strings.TrimSpace(r.attribute(n, "label"))
		if label != "" && label != `\N` {
			outputs[n] = label
			repeated = repeated || met[label]
			met[label] = true
		}
	}
	if !repeated {
		return nil
	}
	return outputs
}

// isNameOf reports whether a label only names its node: it is the same, or has the same number, as 3 and q3 have for s3.
func isNameOf(label, node string) bool {
	stem := len(node)
	for stem > 0 && isDigit(node[stem-1]) {
		stem--
	}
	prefix, numbered := strings.CutSuffix(label, node[stem:])
	return label == node || numbered && stem < len(node) && strings.TrimLeft(prefix, "sSqQn_") == ""
}

// wikiLabel is how the Automata Wiki writes several inputs with one output: <a | b<br />out>.
var wikiLabel = syntax.Pattern(`^([^<>]+)<(?i:br) ?/>([^<>]*)$`)

// splitWikiLabels makes a transition "input/output" for each input, if every edge has such a label.
func (r *reading) splitWikiLabels() {
	sets := r.edgeSets()
	differs := func(s set) bool {
		raw, form := r.sets.raw(s, "label")
		return form != markup || !wikiLabel().MatchString(raw)
	}
	if len(sets) == 0 || slices.ContainsFunc(sets, differs) {
		return
	}
	for _, s := range sets {
		raw, _ := r.sets.raw(s, "label")
		parts := wikiLabel().FindStringSubmatch(raw)
		var labels []string
		for input := range strings.SplitSeq(parts[1], "|") {
			labels = append(labels, trimSlashes(decode(input+"/"+parts[2], markup)))
		}
		r.relabel(s, labels...)
	}
	r.warnf("%s", "labels of the form <a | b<br/>out> are taken for the transitions a/out and b/out"+orPlain())
}

// trimLabels makes AutomataLib's "in / out" the same as AALpy's "in/out". In what is surely
// an automaton, it also takes off the blanks by which people keep a label clear of its arrow.
func (r *reading) trimLabels(pointed bool) {
	warned := false
	for _, s := range r.edgeSets() {
		label := r.label(s)
		trimmed := trimSlashes(label)
		if pointed {
			trimmed = cmp.Or(strings.TrimSpace(trimmed), trimmed)
		}
		if r.relabelled[s] != nil || trimmed == label {
			continue
		}
		r.relabel(s, trimmed)
		if !warned {
			r.warnf("blanks round an input or an output do not count, so %s is read as %s"+orPlain(), syntax.Quote(label), syntax.Quote(trimmed))
			warned = true
		}
	}
}

// trimSlashes removes the blanks round each part of a label that has slashes. One in brackets is data, as in put(1 / 2).
func trimSlashes(label string) string {
	var parts []string
	depth, start := 0, 0
	for i, c := range []byte(label) {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth = max(depth-1, 0)
		case c == '/' && depth == 0:
			parts = append(parts, strings.TrimSpace(label[start:i]))
			start = i + 1
		}
	}
	if parts == nil {
		return label
	}
	return strings.Join(append(parts, strings.TrimSpace(label[start:])), "/")
}
