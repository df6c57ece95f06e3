package dot

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file warns of whatever tells states or edges apart in a file, and not in its reading.

// Attributes are of three kinds. Those of layout say where and how large a thing is drawn, and pass in silence.
// Marks are how people show that a thing is special, so they matter if they differ. Any other is data.
var (
	layoutAttributes = strings.Fields(`area arrowsize constraint decorate distortion edgehref edgetarget edgeURL
		fixedsize fontname fontsize gradientangle group headclip headhref head_lp headtarget headURL height href id
		imagepos imagescale labelangle labeldistance labelfloat labelfontcolor labelfontname labelfontsize labelhref
		labeljust labelloc labeltarget labelURL layer len lhead lp ltail margin minlen nojustify ordering orientation
		pin pos rects regular samehead sametail samplepoints showboxes skew sortv tailclip tailhref tail_lp
		tailtarget tailURL target URL vertices width xlp z _draw_ _ldraw_ _hdraw_ _tdraw_ _hldraw_ _tldraw_`)
	markAttributes = strings.Fields(`arrowhead arrowtail class color colorscheme comment edgetooltip fillcolor fontcolor
		headport headtooltip image key labeltooltip penwidth peripheries root shape shapefile sides style
		tailport tailtooltip tooltip`)
)

// ignored returns the attributes of the sets that matter and are not among those used.
func (r *reading) ignored(sets []set, used []string) []string {
	type usage struct {
		sets   int    // in which it is not the default
		value  string // in the last of those
		varies bool
	}
	usages := map[string]usage{}
	for _, s := range sets {
		for _, a := range r.sets.lists[s] {
			name, value := r.sets.texts.Texts[a.name], r.sets.texts.Texts[a.value]
			if !r.isDefault(name, value) {
				u := usages[name]
				usages[name] = usage{u.sets + 1, value, u.varies || u.sets > 0 && u.value != value}
			}
		}
	}
	for _, name := range slices.Concat(used, layoutAttributes) {
		delete(usages, name)
	}
	for _, name := range markAttributes {
		if u := usages[name]; !u.varies && u.sets == len(sets) {
			delete(usages, name)
		}
	}
	return slices.Sorted(maps.Keys(usages))
}

// defaultLooks are the values of attributes that look the same as none.
var defaultLooks = map[string][]string{
	"shape": {"circle", "ellipse", "oval"}, "style": {"solid"}, "color": {"black"}, "fontcolor": {"black"},
	"peripheries": {"1"}, "weight": {"1"}, "headport": compassPoints, "tailport": compassPoints,
}

func (r *reading) isDefault(name, value string) bool {
	switch {
	case name == "dir" && value == "forward":
		return r.directed
	case name == "dir" && value == "none":
		return !r.directed
	case name == "key": // NetworkX counts parallel edges so, unless its user has named them
		return strings.Trim(value, "0123456789") == ""
	}
	return value == "" || slices.Contains(defaultLooks[name], value) || name == "shape" && r.doubleShapesUsed && isDoubleShape(value)
}

// stateSetting matches the graph attributes by which people might name special states.
var stateSetting = syntax.Pattern(`^(init|start|root|final|accept)`)

// warnOfStructure names what is no attribute of a node or an edge, so that no flag can keep it.
func (r *reading) warnOfStructure() {
	if r.port != "" {
		r.warnf("ports such as %s are ignored; to tell their edges apart, give those labels", syntax.Quote(r.port))
	}
	clusters := slices.DeleteFunc(slices.Sorted(maps.Keys(r.subgraphs)), func(name string) bool {
		return !strings.HasPrefix(name, "cluster") || isLegend(name)
	})
	if len(clusters) > 0 {
		r.warnf("clusters such as %s are ignored; to tell their nodes apart, give those an attribute, and "+option.Observe.String()+" it", syntax.Quote(clusters[0]))
	}
	settings := slices.DeleteFunc(slices.Sorted(maps.Keys(r.settings)), func(name string) bool {
		return name == "initial" || name == "initials" || !stateSetting().MatchString(name)
	})
	if len(settings) > 0 {
		r.warnf("graph attributes are ignored: %s; "+option.Initial.String()+" names initial states, and shape=doublecircle marks accepting ones", listed(settings))
	}
}

// warnOfIgnored names the attributes that are lost, unless the caller has said which to keep.
func (r *reading) warnOfIgnored() {
	if r.Observe == nil {
		r.warnOfNodeAttributes()
	}
	if r.LabelColumns == nil {
		r.warnOfEdgeAttributes()
	}
}

func (r *reading) warnOfNodeAttributes() {
	used := r.usedOfNodes
	if !slices.Contains(used, "label") && !r.labelsSayMore() {
		used = append(used, "label")
	}
	lost := r.ignored(r.stateSets(), used)
	if len(lost) == 0 {
		return
	}
	var names []string
	for _, v := range r.values {
		names = append(names, v.name)
	}
	r.warnf("node attributes are ignored: %s; to make them state values, give %s",
		listed(lost), option.Observe.Is(listed(append(names, lost...))))
}

// labelsSayMore reports whether the label of some state is more than its name.
func (r *reading) labelsSayMore() bool {
	if len(r.labels) == 0 && !slices.Contains(r.nodeAttributes(), "label") {
		return false
	}
	for n := range r.eachState {
		label := strings.TrimSpace(r.attribute(n, "label"))
		if label != "" && label != `\N` && !isNameOf(label, strings.TrimSpace(r.nameOf(n))) {
			return true
		}
	}
	return false
}

func (r *reading) warnOfEdgeAttributes() {
	sets := r.edgeSets()
	used := append(r.usedOfEdges, "label")
	if !slices.ContainsFunc(sets, r.hidesXlabel) {
		used = append(used, "xlabel")
	}
	// Internal steps are often drawn in a style of their own, which then adds nothing to their label.
	var visible, internal []set
	for _, s := range sets {
		if r.labelsOf(s)[0] == lts.TauName {
			internal = append(internal, s)
		} else {
			visible = append(visible, s)
		}
	}
	lost := slices.Concat(r.ignored(visible, used), r.ignored(internal, used))
	slices.Sort(lost)
	lost = slices.Compact(lost)
	if len(lost) > 0 {
		r.warnf("edge attributes are ignored: %s; to make them part of the labels, give %s",
			listed(lost), option.LabelColumn.Is("label,"+listed(lost)))
	}
}

func (d *drawing) hidesXlabel(s set) bool {
	xlabel := d.sets.text(s, "xlabel")
	return xlabel != "" && xlabel != d.label(s)
}

// listed spells names as the value of a flag.
func listed(names []string) string {
	const most = 40 // so that a warning stays a few lines long
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, Legible(name))
	}
	if len(names) > most {
		shown = append(shown, "…")
	}
	return strings.Join(shown, ",")
}

var (
	// probability matches a number from 0 to 1 that stands by itself, as in "a:0.25", "a (.5)", "1e-05" and "30%".
	probability = syntax.Pattern(`(?:^|[^\w.])(?:0?\.\d+|1\.0+|\d(?:\.\d+)?[eE]-\d+|\d+(?:\.\d+)? ?%)(?:$|[^\w.])|; *(?:prob|rate) `)

	// fraction matches the end of "a:1/3", "a (1/3)" or "a:1".
	fraction = syntax.Pattern(`(?:^|[^\w./])(?:(\d{1,9}) */ *(\d{1,9})|1)[)\]]?$`)
)

// warnOfProbabilities is for Markov chains and their kin, whose bisimulation adds probabilities up.
func (r *reading) warnOfProbabilities() {
	var labels []string
	for _, s := range r.edgeSets() {
		labels = append(labels, r.label(s))
	}
	i := slices.IndexFunc(labels, probability().MatchString)
	if i < 0 {
		i = properFraction(labels)
	}
	if i >= 0 && !r.Weighted {
		r.warnf("the label %s seems to hold a probability; it is compared as text, and probabilities are never added up, "+
			"so results do not hold for the probabilistic system; %v reads it as one", syntax.Quote(labels[i]), option.Kind)
	}
}

// properFraction returns a label that ends in a fraction below 1, or -1. A Mealy label such as 1/2 looks
// like one, so every other label must end in a probability too.
func properFraction(labels []string) int {
	found := -1
	for i, label := range labels {
		parts := fraction().FindStringSubmatch(label)
		if parts == nil {
			return -1
		}
		above, _ := strconv.Atoi(parts[1]) // both are 0 for a lone 1
		below, _ := strconv.Atoi(parts[2])
		switch {
		case above > below || above == 0 && parts[1] != "":
			return -1
		case above < below && found < 0:
			found = i
		}
	}
	return found
}

// warnOfLists is for an automaton with one arrow for several letters, as in "a, b".
// It takes a label for a list if each of its parts is a single character, an input with its output, or a label of its own.
func (r *reading) warnOfLists() {
	sets := r.edgeSets()
	labels := map[string]bool{}
	for _, s := range sets {
		labels[r.label(s)] = true
	}
	isOther := func(part string) bool {
		part = strings.TrimSpace(part)
		return part == "" || !labels[part] && len([]rune(part)) > 1 && !strings.Contains(part, "/")
	}
	separators := strings.NewReplacer(`\n`, ",", "\n", ",")
	for _, s := range sets {
		parts := strings.Split(separators.Replace(r.label(s)), ",")
		if len(parts) > 1 && !slices.ContainsFunc(parts, isOther) {
			r.warnf("the label %s is one action; if it lists several, draw an edge for each", syntax.Quote(r.label(s)))
			return
		}
	}
}
