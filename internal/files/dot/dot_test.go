package dot

import (
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/files/graphviz"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func read(text string, observe ...string) (g *lts.Graph, warnings []string, err error) {
	return readWith(text, Options{Observe: observe})
}

func readWith(text string, o Options) (g *lts.Graph, warnings []string, err error) {
	o.Warn = func(w string) { warnings = append(warnings, w) }
	g, err = Read(context.Background(), strings.NewReader(text), o)
	return g, warnings, err
}

var readings = []ltstest.Reading{
	{Text: "digraph{}", Want: ""},
	{Text: "Graph of calls\n\"March\nDIGRAPH G { EDGE [label=a]; x -> y -> z; w };\r\n", Want: "w; x a y; y a z"},
	{Text: "/* digraph { */\n# 1\ndigraph \"a b\" { // x\n x:p:n -> \"y\" [color=red; label=\"a\" + \"b\"][weight=2] }", Want: "x ab y", Warn: `ports such as "p"`},
	{Text: "graph { x -- y; y -- y }", Want: "x step y; y step x; y step y"},
	{Text: "digraph { x -> y; x -> y [label=a] }", Want: "x a y; x step y"},
	{Text: "strict digraph { x -> y; x -> y [label=a]; x -> y }", Want: "x a y"},
	{Text: "digraph { a, b -> { c; subgraph s { d d } } }", Want: "a step c; a step d; b step c; b step d"},
	{Text: "digraph { subgraph s { edge [label=a]; x -> y }; y -> x; z -> subgraph s {} }", Want: "x a y; y step x; z step x; z step y"},
	{Text: "digraph { -1.5 -> é [label=<<b>x</b>>]; é -> é [xlabel=\"\\\"&lt;\\\\\\n\\\n!\"] }", Want: `-1.5 <b>x</b> é; é "<\\n! é`},
	{Text: "digraph G {\nnode [ width=0.25, label=\"\" ];\nS1 [ peripheries=2 ];\nS0\nS0 -> S1[label=\"tau\"];\n}", Want: ">S1; S0 tau S1"},
	{Text: "digraph { \"\" [shape=none]; \"\" -> a; a -> b }", Want: ">a; a step b"},
	{Text: "digraph { node [shape=point]; a -> b }", Want: "a step b"},
	{Text: "digraph { a [p=1, q=2, color=red] }", Want: "a", Warn: "--observe p,q"},
	{Text: `digraph { x -> y [LABEL=a] }`, Want: "x step y", Warn: "edge attributes are ignored: LABEL"},
	{Text: `digraph { "x&lt;" -> "x<"; "y\\z" -> "y\z" }`, Want: `x&lt; step x<; y\\z step y\z`},
	{Text: "digraph { x -> y [label=\"&l\\\nt;\" + <&#x3e;> + \"&am\" + \"p;gt;\"] }", Want: "x <>&gt; y"},
	{Text: `digraph { x -> y [label="&eacute;&notin;&notx;&AMP;&lt&#55296;&#150;"] }`, Want: "x é∉&notx;&AMP;&lt&#55296;\u0096 y"},
	{Text: `digraph { x -> y [label=<\\&amp;>] }`, Want: `x \\& y`},
	{Text: `digraph { edge [xlabel=a]; x -> y [label=""] }`, Want: "x a y"},
	{Text: `digraph { x -> y [label=a, xlabel=b] }`, Want: "x a y", Warn: "ignored: xlabel"},
	{Text: `digraph { initials="x%2Cy,z"; "x,y" -> z -> w }`, Want: ">z; >x,y; x,y step z; z step w"},

	{Text: "hello", Want: "line 1: expected digraph or graph"},
	{Text: "digraph {\na ->\n}", Want: "line 3: expected a node"},
	{Text: "digraph {\na -> b", Want: "line 2: expected }, but the file ends"},
	{Text: "digraph {\na -- b }", Want: "line 2: -- does not belong here"},
	{Text: "digraph {\n\"a }\n\n", Want: "line 2: the string that starts here"},
	{Text: "digraph {\n/* a }", Want: "line 2: the comment that starts here"},
	{Text: "digraph { my-node -> b }", Want: `line 1: "-node" is neither`},
	{Text: "digraph { a [x] }", Want: "line 1: expected = after"},
	{Text: "digraph { a }\ndigraph { b }", Want: "line 2: expected the end of the file"},
	{Text: "digraph { initial=c; a }", Want: `line 1: the initial state "c" is not a node`},
	{Text: "digraph " + strings.Repeat("{", 200), Want: "line 1: subgraphs are nested deeper"},
}

func TestRead(t *testing.T) {
	var many strings.Builder
	for i := range 5000 {
		fmt.Fprint(&many, i, " ")
	}
	square := ltstest.Reading{Text: "digraph { {" + many.String() + "} -> {" + many.String() + "} }", Want: "line 1: edges between groups"}
	defaults := ltstest.Reading{
		Text: "digraph { node [" + regexp.MustCompile(`\d+`).ReplaceAllString(many.String(), "a$0=1") + "] " +
			regexp.MustCompile(`\d+`).ReplaceAllString(many.String(), "$0 [b=$0]") + "}",
		Want: "line 1: defaults give the nodes",
	}
	for _, r := range slices.Concat(readings, conventions, []ltstest.Reading{square, defaults}) {
		g, warnings, err := read(r.Text)
		if !ltstest.OfRightKind(err) {
			t.Errorf("%.200q: %v is a %[2]T", r.Text, err)
		}
		if fault := r.Differs(g, err, warnings); fault != "" {
			t.Error(fault)
		}
	}
}

func TestObserve(t *testing.T) {
	const text = "digraph { a; node [p=1]; 1 -> 0; a -> 1; 0 [q=x, p=2, r=3]; { node [p=3]; c; a }; d }"
	for want, observe := range map[string][]string{
		"0[p=2 q=x]; 1 step 0; 1[p=1]; a step 1; c[p=3]; d[p=1]": {"p", "q"},
		"1 step 0; a step 1; c; d":                               {},
		`no node has the attribute "s"`:                          {"s"},
	} {
		g, warnings, err := read(text, observe...)
		if fault := (ltstest.Reading{Text: text, Want: want}).Differs(g, err, warnings); fault != "" {
			t.Error(fault)
		}
	}
}

// hostile returns a path on which each of the texts is a name, a value and a label.
func hostile(texts []string) *lts.Graph {
	b := lts.NewBuilder()
	for s, text := range texts {
		b.Add(lts.State(s), b.Labels.Intern(text), lts.State(min(s+1, len(texts)-1)))
	}
	b.Initial = []lts.State{3, 7}
	g := ltstest.WithValues(b.Graph(context.Background()), texts...)
	g.Names = texts
	return g
}

func render(t *testing.T, text []byte) []byte {
	if _, err := graphviz.Find(); err != nil {
		t.Skip(err)
	}
	var svg bytes.Buffer
	if err := graphviz.Render(t.Context(), &svg, "svg", text); err != nil {
		t.Fatal(err)
	}
	return svg.Bytes()
}

func TestGraphvizAcceptsAnyText(t *testing.T) {
	g := hostile(ltstest.Hostile())
	var text bytes.Buffer
	if err := Write(t.Context(), &text, g, nil); err != nil {
		t.Fatal(err)
	}
	svg := render(t, text.Bytes())
	if nodes, edges := bytes.Count(svg, []byte(`class="node"`)), bytes.Count(svg, []byte(`class="edge"`)); nodes != g.States() || edges != g.Edges() {
		t.Errorf("Graphviz found %d nodes and %d edges, want %d and %d", nodes, edges, g.States(), g.Edges())
	}
}

func TestPictureShowsAnyTextAsText(t *testing.T) {
	text, err := Picture(hostile(ltstest.Hostile()), nil)
	if err != nil {
		t.Fatal(err)
	}
	shown := map[string]int{}
	for decoder := xml.NewDecoder(bytes.NewReader(render(t, text))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			shown[string(data)]++
		}
	}
	for _, text := range ltstest.Hostile() {
		if shown[Legible(text)] < 2 {
			t.Errorf("%.40q is not shown as both a name and a label", text)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, r := range slices.Concat(readings, conventions) {
		f.Add(r.Text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		checkAgainstGrammar(t, text)
		g, _, err := read(text)
		if err != nil {
			return
		}
		var out bytes.Buffer
		if err := Write(t.Context(), &out, g, nil); err != nil {
			t.Fatal(err)
		}
		again, _, err := read(out.String())
		if err != nil || ltstest.Named(again) != ltstest.Named(g) {
			t.Fatalf("%q does not survive as %q: %v", ltstest.Named(g), &out, err)
		}
	})
}

// The messages are checked as the command words them.
func init() { option.SpeakOfFlags() }
