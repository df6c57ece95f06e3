package explain

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/files/dot"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// The OBDDs add a few nodes for each edge, so these are well below the limits of a plain picture.
const (
	PictureStates      = 60
	PictureTransitions = 150
)

// Picture describes in DOT the graph by ranks, beside the shared OBDDs of its successor functions.
// A class has one colour in both.
func (x *Explanation) Picture() ([]byte, error) {
	var heads []head
	for _, l := range x.ranks {
		for _, e := range l.final.cod {
			s := e.states[0]
			heads = append(heads, head{x.class[s], pairText(x.pairs[s]), e.function})
		}
	}
	return x.picture(x.drawRanks, heads)
}

// A head is a coloured box that points to a successor function.
type head struct {
	class    uint32
	caption  string
	function obdd.Ref
}

// picture puts a drawing of the graph beside some functions.
func (x *notation) picture(drawGraph func(*bytes.Buffer), heads []head) ([]byte, error) {
	if g := x.g; g.States() > PictureStates || g.Edges() > PictureTransitions {
		return nil, fail.Limit("the graph has %d states and %d transitions, and at most %d and %d can be drawn beside their OBDDs: "+
			"reduce it first, or explain it as text", g.States(), g.Edges(), PictureStates, PictureTransitions)
	}
	var out bytes.Buffer
	out.WriteString(`digraph "" {
	nodesep=0.25; ranksep=0.25; pad=0.1; newrank=true; fontname=Helvetica; fontsize=12; labeljust=l
	node [shape=box, style="rounded,filled", width=0.4, height=0.3, margin="0.08,0.04", fontname=Helvetica, fontsize=11]
	edge [arrowsize=0.6, fontname=Helvetica, fontsize=10]
`)
	drawGraph(&out)
	x.drawDiagrams(&out, heads)
	out.WriteString("}\n")
	return out.Bytes(), nil
}

func (x *Explanation) drawRanks(out *bytes.Buffer) {
	out.WriteString("\tsubgraph cluster_graph {\n\tlabel=\"The graph by ranks\"; color=white\n")
	var above string
	for k, l := range slices.Backward(x.ranks) {
		// The title is a node, because edges go round nodes and straight through a cluster's label.
		fmt.Fprintf(out, "\tsubgraph cluster_rank%d {\n\tlabel=\"\"; style=filled; color=\"#f0f0f0\"\n", k)
		fmt.Fprintf(out, "\ttitle%d [label=%s, shape=plain, style=solid, fontsize=10]\n", k, dot.QuoteLines(l.title()))
		members := fmt.Sprint("title", k)
		for _, s := range l.states {
			attributes := dot.ClassAttributes(x.class[s])
			if x.g.IsInitial(s) {
				attributes += ", penwidth=2.5"
			}
			fmt.Fprintf(out, "\t%d [label=%s, %s]\n", s, dot.Caption(x.g, s, pairText(x.pairs[s])), attributes)
			members += fmt.Sprint(" ", s)
		}
		out.WriteString("\t}\n")
		// Invisible edges through one invisible point keep each rank below the one before.
		if above != "" {
			fmt.Fprintf(out, "\tgap%d [shape=point, width=0, height=0, style=invis]\n", k)
			fmt.Fprintf(out, "\t{%s} -> gap%d -> {%s} [style=invis]\n", above, k, members)
		}
		above = members
	}
	for s := range lts.State(x.g.States()) {
		dot.DrawEdges(out, x.g, s)
	}
	out.WriteString("\t}\n")
}

// title returns the rank, and D_i in short lines.
func (l *layer) title() []string {
	var lines []string
	for pairs := range slices.Chunk(l.final.d, 4) {
		lines = append(lines, join(pairs, ", ", pairText))
	}
	return strings.Split(fmt.Sprintf("rank %d\nD = [%s]", l.rank, strings.Join(lines, ",\n")), "\n")
}

func (x *notation) diagramsTitle() []string {
	lines := []string{"The successor functions, in one shared table", "A dashed edge is bit 0. A missing edge leads to 0.",
		"z is a position in D, and z1 its lowest bit."}
	if x.labelField.Width > 0 {
		for code, label := range x.labels {
			lines = append(lines, fmt.Sprintf("ℓ = %0*b is %s", x.labelField.Width, code, dot.Legible(label)))
		}
	}
	return lines
}

// drawDiagrams has a row for the classes, one for each variable from the top, and one for the terminals.
func (x *notation) drawDiagrams(out *bytes.Buffer, heads []head) {
	fmt.Fprintf(out, "\tsubgraph cluster_diagrams {\n\tlabel=%s; color=white\n", dot.QuoteLines(x.diagramsTitle()))
	var roots []obdd.Ref
	top := obdd.NoVar
	for _, h := range heads {
		roots, top = append(roots, h.function), max(top, x.table.Var(h.function))
	}
	rows := make([][]string, top+3) // the classes, the variables from top to 0, and the terminals
	rowOf := func(f obdd.Ref) int { return int(top-x.table.Var(f)) + 1 }
	node := func(name string, row int, label, attributes string) {
		fmt.Fprintf(out, "\t%s [label=%s, %s]\n", name, dot.Quote(label), attributes)
		rows[row] = append(rows[row], name)
	}
	link := func(from string, row int, to obdd.Ref, attributes string) {
		fmt.Fprintf(out, "\t%s -> f%d [minlen=%d, %s]\n", from, to, rowOf(to)-row, attributes)
	}

	for _, h := range heads {
		name := fmt.Sprint("class", h.class)
		node(name, 0, h.caption, dot.ClassAttributes(h.class))
		link(name, 0, h.function, "color=gray50")
	}
	for _, f := range x.table.Nodes(roots...) {
		name := fmt.Sprint("f", f)
		node(name, rowOf(f), x.variable(x.table.Var(f)), "shape=circle, style=solid, margin=0, width=0.32")
		low, high := x.table.Children(f)
		if low != obdd.False {
			link(name, rowOf(f), low, "style=dashed")
		}
		if high != obdd.False {
			link(name, rowOf(f), high, "style=solid")
		}
	}
	for _, f := range []obdd.Ref{obdd.False, obdd.True} {
		node(fmt.Sprint("f", f), rowOf(f), fmt.Sprint(f), "style=solid, width=0.3")
	}
	for _, names := range rows {
		fmt.Fprintf(out, "\t{rank=same; %s}\n", strings.Join(names, " "))
	}
	out.WriteString("\t}\n")
}
