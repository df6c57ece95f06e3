package dot

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

const (
	// Past these sizes a picture is a tangle.
	PictureStates = 1000
	PictureEdges  = 3000

	// Columns read best, but with a thousand edges in cycles Graphviz needs minutes for them.
	// Above this many edges a spring model takes over, which needs seconds at most.
	columnEdges = 200
)

// CheckSize refuses a graph that is too large to draw.
func CheckSize(g *lts.Graph) error {
	if g.Declared() > PictureStates || g.Edges() > PictureEdges {
		return fail.Limit("%d states and %d transitions are too many to draw; the limits are %d and %d: "+
			"hide actions and reduce the system first, or convert it to .dot", g.Declared(), g.Edges(), PictureStates, PictureEdges)
	}
	return nil
}

// Picture describes a drawing of g, for the eye and not for Read. An arrow marks each initial state,
// and internal steps are dashed. If class is not nil, it gives each state a class to be coloured by,
// or lts.None.
func Picture(g *lts.Graph, class []uint32) ([]byte, error) {
	if err := CheckSize(g); err != nil {
		return nil, err
	}
	out := startPicture(g.Edges())
	for i, s := range g.Initial {
		fmt.Fprintf(out, "\tstart%d [shape=point, width=0.08, fillcolor=black]\n\tstart%[1]d -> %d\n", i, s)
	}
	for s := range lts.State(g.States()) {
		attributes := []string{"label=" + Caption(g, s)}
		if g.IsInitial(s) {
			attributes = append(attributes, "penwidth=2")
		}
		if accepts(g, s) {
			attributes = append(attributes, "peripheries=2")
		}
		if class != nil {
			attributes = append(attributes, ClassAttributes(class[s]))
		}
		fmt.Fprintf(out, "\t%d%s\n", s, bracket(attributes))
	}
	for s := range lts.State(g.States()) {
		DrawEdges(out, g, s)
	}
	out.WriteString("}\n")
	return out.Bytes(), nil
}

func startPicture(edges int) *bytes.Buffer {
	out := bytes.NewBufferString(`digraph "" {
	rankdir=LR; nodesep=0.3; ranksep=0.3; pad=0.1
	node [shape=box, style="rounded,filled", fillcolor="#f4f4f4", width=0.4, height=0.4, margin="0.1,0.05", fontname=Helvetica, fontsize=12]
	edge [arrowsize=0.7, fontname=Helvetica, fontsize=11]
`)
	if edges > columnEdges {
		out.WriteString("\tlayout=neato; overlap=false; sep=\"+40\"; outputorder=edgesfirst\n")
	}
	return out
}

// ModelPicture is Picture for a Markov model, of any size. A choice with several branches is a dot on its arrow.
func ModelPicture(m *markov.Model) []byte {
	out := startPicture(len(m.Target))
	numbers := m.Numbers.Texts()
	arrow := func(from, to string, lines ...string) {
		for i, line := range lines {
			lines[i] = Legible(line)
		}
		fmt.Fprintf(out, "\t%s -> %s [label=%s]\n", from, to, QuoteLines(lines))
	}
	const dot = "\t%s [shape=point, width=0.08, fillcolor=black]\n"
	for i, s := range m.Initial {
		if m.Distribution == nil {
			fmt.Fprintf(out, dot, fmt.Sprint("start", i))
			arrow(fmt.Sprint("start", i), fmt.Sprint(s))
			continue
		}
		if i == 0 {
			fmt.Fprintf(out, dot, "start")
		}
		arrow("start", fmt.Sprint(s), numbers[m.Distribution[i]])
	}
	for s := range lts.State(m.States()) {
		caption := append([]string{m.Name(s)}, m.Describe(s)...)
		for i, line := range caption {
			caption[i] = Legible(line)
		}
		fmt.Fprintf(out, "\t%d [label=%s]\n", s, QuoteLines(caption))
		for c, end := m.ChoicesOf(s); c < end; c++ {
			from, row := fmt.Sprint(s), m.AppendRow(nil, c, nil)
			if m.Kind == markov.MDP && len(row) == 1 {
				arrow(from, fmt.Sprint(row[0].Target()), m.DescribeChoice(c)...)
				continue
			}
			if m.Kind == markov.MDP {
				from = fmt.Sprint("choice", c)
				fmt.Fprintf(out, dot, from)
				arrow(fmt.Sprint(s), from, m.DescribeChoice(c)...)
			}
			for _, b := range row {
				arrow(from, fmt.Sprint(b.Target()), numbers[b.Weight()])
			}
		}
	}
	out.WriteString("}\n")
	return out.Bytes()
}

// DrawEdges draws one arrow for all the visible edges from s to one state, which spares most crossings.
func DrawEdges(out *bytes.Buffer, g *lts.Graph, s lts.State) {
	for _, t := range slices.Compact(slices.Sorted(slices.Values(g.Successors(s)))) {
		var met []lts.Label
		var lines []string
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			switch a := g.Label.At(e); {
			case g.Target[e] != t || slices.Contains(met, a):
				continue
			case a == lts.Tau:
				fmt.Fprintf(out, "\t%d -> %d [label=\"τ\", style=dashed, color=gray45, fontcolor=gray45]\n", s, t)
			default:
				lines = append(lines, Legible(g.Alphabet[a]))
			}
			met = append(met, g.Label.At(e))
		}
		switch {
		case len(lines) == 1 && lines[0] == lts.StepName:
			fmt.Fprintf(out, "\t%d -> %d\n", s, t)
		case len(lines) > 0:
			fmt.Fprintf(out, "\t%d -> %d [label=%s]\n", s, t, QuoteLines(lines))
		}
	}
}

// ClassAttributes steps round the colour wheel by the golden angle, which keeps the first
// classes far apart however many follow. Later ones can look alike, so the class is also a tooltip.
func ClassAttributes(class uint32) string {
	if class == lts.None {
		return `fillcolor=white, color=gray70, fontcolor=gray55, tooltip="in no class of the quotient"`
	}
	_, hue := math.Modf(0.58 + float64(class)*(2-math.Phi)) // class 0 is blue
	saturation := [...]float64{0.38, 0.6, 0.2}[class/8%3]   // after eight hues the next lies close to one of them
	return fmt.Sprintf(`fillcolor="%.3f %.2f 0.98", tooltip="class %d"`, hue, saturation, class)
}
