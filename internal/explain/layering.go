package explain

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/files/dot"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Layering is Section 5 for some blocks of a graph, in the form of the paper's Example 8.
type Layering struct {
	notation
	paper     *layers.Paper
	layout    layers.Layout
	functions []function // the distinct successor OBDDs, in the order of their first states
	of        []uint32   // by state: its function
}

// A function is one diagram, and all the states that share it.
type function struct {
	ref    obdd.Ref
	states []lts.State
}

// Blocks is a *layered.Layers.
type Blocks = opaque.Boxed[blocks.Choice]

// InBlocks returns the layering of g that a choice gives.
func InBlocks(ctx context.Context, g *lts.Graph, choice Blocks) (*Layering, error) {
	if err := checkSize(g); err != nil {
		return nil, err
	}
	g, err := g.Dense()
	if err != nil {
		return nil, err
	}
	form, err := opaque.Inside(choice).Form(ctx, g)
	if err != nil {
		return nil, err
	}
	x := &Layering{of: make([]uint32, g.States())}
	if x.layout, err = form.Layout(ctx); err != nil {
		return nil, err
	}
	if x.paper, err = layers.NewPaper(ctx, g, x.layout); err != nil {
		return nil, err
	}
	x.notation = notation{g: g, labels: form.Labels, labelField: x.paper.Label, table: x.paper.Table}
	for j, block := range x.paper.Blocks {
		for i, s := range x.states(j) {
			k := slices.IndexFunc(x.functions, func(f function) bool { return f.ref == block.Successors[i] })
			if k < 0 {
				k, x.functions = len(x.functions), append(x.functions, function{ref: block.Successors[i]})
			}
			x.of[s], x.functions[k].states = uint32(k), append(x.functions[k].states, s)
		}
	}
	return x, nil
}

// states returns B_j.
func (x *Layering) states(j int) []lts.State {
	return x.layout.States(x.layout.Blocks.First(uint32(j)), x.layout.Blocks.First(uint32(j+1)))
}

// reached returns D_j.
func (x *Layering) reached(j int) []lts.State {
	states := []lts.State{}
	for _, place := range x.paper.Blocks[j].D {
		states = append(states, x.layout.State(place))
	}
	return states
}

// steps returns the label codes and the positions of which the function of a state of block j is true.
func (x *Layering) steps(j int, s lts.State) (steps []lts.Step) {
	for z, labels := range x.table.Cases(x.functions[x.of[s]].ref, x.paper.Blocks[j].Positions) {
		for code := range x.table.Cases(labels, x.labelField) {
			steps = append(steps, lts.MakeStep(lts.Label(code), uint32(z)))
		}
	}
	return lts.SortSteps(steps)
}

// nodes counts those of all the successor functions.
func (x *Layering) nodes() int {
	var roots []obdd.Ref
	for _, f := range x.functions {
		roots = append(roots, f.ref)
	}
	return x.table.Count(roots...)
}

// WriteText writes each block, and then the diagrams that states share.
func (x *Layering) WriteText(w io.Writer) error {
	b := bufio.NewWriter(w)
	x.writeLegend(b, "j")
	for j, block := range x.paper.Blocks {
		fmt.Fprintf(b, "\nBlock %d: %s\n", j, join(x.states(j), ", ", x.name))
		fmt.Fprintf(b, "  D_%d = [%s]\n", j, join(x.reached(j), ", ", x.name))
		for _, s := range x.states(j) {
			fmt.Fprintf(b, "  ≻_%d(%s) = f%d = %s\n", j, x.name(s), x.of[s], x.formula(x.steps(j, s), block.Positions))
		}
	}
	fmt.Fprintln(b)
	for k, f := range x.functions {
		if len(f.states) > 1 {
			fmt.Fprintf(b, "f%d is shared by %s.\n", k, join(f.states, ", ", x.name))
		}
	}
	fmt.Fprintf(b, "States: %d. Blocks: %d. Distinct successor OBDDs: %d. Their nodes: %d. With the dictionaries and the maps: %d.\n",
		x.g.States(), len(x.paper.Blocks), len(x.functions), x.nodes(), x.paper.Nodes())
	return b.Flush()
}

// Scripts rely on these keys, which docs/explain.md lists. No list is ever null.
type (
	jsonLayering struct {
		Labels     []string       `json:"labels"`
		States     []jsonMember   `json:"states"`
		Blocks     []jsonBlock    `json:"blocks"`
		Functions  []jsonFunction `json:"functions"`
		Nodes      int            `json:"obdd_nodes"`
		PaperNodes int            `json:"paper_nodes_in_blocks"`
	}
	jsonMember struct {
		Name     string     `json:"name"`
		Block    int        `json:"block"`
		Function uint32     `json:"function"`
		Formula  string     `json:"formula"`
		Steps    []jsonStep `json:"steps"`
	}
	jsonBlock struct {
		States []lts.State `json:"states"`
		D      []lts.State `json:"D"`
		Bits   int         `json:"bits"`
	}
	jsonFunction struct {
		States []lts.State `json:"states"`
	}
)

// WriteJSON writes what WriteText does, as one object.
func (x *Layering) WriteJSON(w io.Writer) error {
	whole := jsonLayering{
		Labels:     append([]string{}, x.labels...),
		States:     make([]jsonMember, x.g.States()),
		Blocks:     []jsonBlock{},
		Functions:  []jsonFunction{},
		Nodes:      x.nodes(),
		PaperNodes: x.paper.Nodes(),
	}
	for j, block := range x.paper.Blocks {
		whole.Blocks = append(whole.Blocks, jsonBlock{x.states(j), x.reached(j), block.Positions.Width})
		for _, s := range x.states(j) {
			steps := x.steps(j, s)
			whole.States[s] = jsonMember{x.g.Name(s), j, x.of[s], x.formula(steps, block.Positions), []jsonStep{}}
			for _, step := range steps {
				whole.States[s].Steps = append(whole.States[s].Steps, jsonStep{step.Label(), step.Target()})
			}
		}
	}
	for _, f := range x.functions {
		whole.Functions = append(whole.Functions, jsonFunction{f.states})
	}
	return writeJSON(w, whole)
}

// Picture describes in DOT the graph by blocks, beside the shared OBDDs. The states that share one have its colour.
func (x *Layering) Picture() ([]byte, error) {
	var heads []head
	for k, f := range x.functions {
		heads = append(heads, head{uint32(k), fmt.Sprint("f", k), f.ref})
	}
	return x.picture(x.drawBlocks, heads)
}

func (x *Layering) drawBlocks(out *bytes.Buffer) {
	out.WriteString("\tsubgraph cluster_graph {\n\tlabel=\"The graph by blocks\"; color=white\n")
	for j := range x.paper.Blocks {
		title := []string{fmt.Sprint("block ", j), "D = [" + dot.Legible(join(x.reached(j), ", ", x.name)) + "]"}
		fmt.Fprintf(out, "\tsubgraph cluster_block%d {\n\tlabel=%s; style=filled; color=\"#f0f0f0\"\n", j, dot.QuoteLines(title))
		for _, s := range x.states(j) {
			fmt.Fprintf(out, "\t%d [label=%s, %s]\n", s, dot.Caption(x.g, s, fmt.Sprint("f", x.of[s])), dot.ClassAttributes(x.of[s]))
		}
		out.WriteString("\t}\n")
	}
	for s := range lts.State(x.g.States()) {
		dot.DrawEdges(out, x.g, s)
	}
	out.WriteString("\t}\n")
}
