package dot

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// pointed returns a graph with a start arrow into p.
func pointed(statements string) string {
	return `digraph { in [shape=point]; in -> p; ` + statements + ` }`
}

// tlc returns a dump as TLC frames it.
func tlc(statements string) string {
	return "strict digraph DiskGraph {\nnode [shape=box,style=rounded]\nsubgraph cluster_graph {\ncolor=\"white\";\n" + statements + "\n}\n}"
}

var conventions = []ltstest.Reading{
	// Start arrows.
	{Text: `digraph { in [style=invis]; in -> p -> q }`, Want: ">p; p step q"},
	{Text: `digraph { p -> q; in [label=" ", shape=None]; in -> q [label=""] }`, Want: ">q; p step q"},
	{Text: `digraph { in [label="", width=0, height=0]; in -> p }`, Want: ">p"},
	{Text: `digraph { in [label="", peripheries=0]; in -> p }`, Want: ">p"},
	{Text: `digraph { in [label="", color=white, style=filled]; in -> p }`, Want: ">p"},
	{Text: `digraph { in [label="", shape=circle, style=filled, fillcolor=black]; in -> p }`, Want: ">p"},
	{Text: `digraph { "" -> p }`, Want: ">p"},
	{Text: `digraph { __start0 -> p; c1___start12 -> q; p -> r }`, Want: ">q; >p; p step r"},
	{Text: `digraph { in [shape=point]; in -> {p q} }`, Want: ">q; >p"},
	{Text: `digraph { node [shape=plain]; in [shape=point]; in -> p -> q }`, Want: ">p; p step q"},
	{Text: `digraph { in [shape=point]; in -> p [label=go] }`, Want: ">p", Warn: `its label "go" is ignored`},
	{Text: `digraph { begin [shape=plaintext]; begin -> p }`, Want: ">p", Warn: `"begin" is taken for a start arrow`},
	{Text: pointed(`initial=q; q`), Want: ">q; p"},
	{Text: pointed(`initial=in`), Want: ">in; in step p", Warn: "ignored: shape"},
	{Text: `digraph { node [shape=plain]; p -> q }`, Want: "p step q"},
	{Text: `digraph { p [shape=point]; p -> q -> p }`, Want: "p step q; q step p", Warn: "ignored: shape"},
	{Text: `digraph { p [shape=plain]; p -> q [label=a]; p -> r [label=b] }`, Want: "p a q; p b r", Warn: "ignored: shape"},
	{Text: `graph { p [shape=point]; p -- q }`, Want: "p step q; q step p", Warn: "ignored: shape"},
	{Text: `digraph { " " -> p }`, Want: ">p"},
	{Text: `digraph { node [label="", width=0.2]; in [shape=point]; in -> p -> q }`, Want: ">p; p step q"},
	{Text: `digraph { start -> p; p -> p [label=a] }`, Want: "p a p; start step p", Warn: `"start" is read as a state`},
	{Text: `digraph { p -> q; q -> p [label=a] }`, Want: "p step q; q a p"},
	{Text: `digraph { start=q; Final=p; p -> q }`, Want: "p step q", Warn: "graph attributes are ignored: final,start"},

	// What is only there for the eye.
	{Text: `digraph { x [style=invis]; x -> p [style=invis]; p -> q }`, Want: "p step q", Warn: `the invisible node "x"`},
	{Text: `digraph { p -> q [style=invis]; q -> p }`, Want: "q step p", Warn: "invisible edges"},
	{Text: `digraph { p; subgraph cluster_Legend { x -> y [label=a] } }`, Want: "p", Warn: "the legend is left out: 2 nodes"},
	{Text: `digraph { subgraph legends { x }; x -> p }`, Want: "x step p"},

	// Accepting states.
	{Text: pointed(`q [shape=doublecircle]; r [shape=circle]; p -> q`), Want: ">p; p step q; q[accepting=true]; r"},
	{Text: pointed(`p [peripheries=2]; p -> q`), Want: ">p; p step q; p[accepting=true]"},
	{Text: pointed(`out [style=invis]; p -> q -> out`), Want: ">p; p step q; q[accepting=true]", Warn: "to mark an accepting state"},
	{Text: pointed(`p [shape=doublecircle, accepting=no]; q`), Want: ">p; q", Warn: "--observe accepting,shape"},
	{Text: `digraph { node [shape=doubleoctagon]; p; node [shape=oval]; p -> q }`, Want: "p step q; p[accepting=true]"},
	{Text: `digraph { initial=q; p [peripheries=2]; p -> q }`, Want: ">q; p step q; p[accepting=true]"},
	{Text: `digraph { initial=p; p [peripheries=2] }`, Want: ">p", Warn: "to mark the initial state again"},
	{Text: `digraph { node [peripheries=2]; p; q }`, Want: "p[accepting=true]; q[accepting=true]", Warn: "none is taken as initial"},
	{Text: `digraph { p -> q; q [peripheries=2] }`, Want: ">q; p step q", Warn: `"q" is taken for initial`},
	{Text: `digraph { q [peripheries=2]; p -> q }`, Want: ">q; p step q", Warn: `"q" is taken for initial`},
	{Text: `digraph { subgraph cluster_good { q }; p -> q }`, Want: "p step q", Warn: `clusters such as "cluster_good"`},

	// Moore outputs, and other labels of nodes.
	{Text: `digraph { node [shape=record]; p [label="p|a/b"]; q [label="{ q | off }"] }`, Want: "p[output=a/b]; q[output=off]"},
	{Text: `digraph { s0 [label="0 / on"]; s1 [label="1 / off"] }`, Want: "s0[output=on]; s1[output=off]"},
	{Text: pointed(`p [label="idle/0"]`), Want: ">p; p[output=0]", Warn: `as in output="0"`},
	{Text: pointed(`p [label=red]; q [label=red]; r [label=green]`), Want: ">p; p[output=red]; q[output=red]; r[output=green]", Warn: "outputs"},
	{Text: pointed(`p [label=red]; q [label=green]`), Want: ">p; q", Warn: "--observe label"},
	{Text: `digraph { p [label="cmd/main.go"] }`, Want: "p", Warn: "--observe label"},
	{Text: `digraph { node [label="\N"]; p; s1 [label=1]; 2 [label=q2]; r [label=""] }`, Want: "2; p; r; s1"},
	{Text: `digraph { p [label=x]; q [label="q|2"]; p [label="p|1"] }`, Want: "p[output=1]; q[output=2]"},
	{Text: `digraph { p [label=p, tooltip=p]; q [label=q, tooltip=p] }`, Want: "p; q", Warn: "--observe tooltip"},
	{Text: `digraph { node [color=red]; p [pos="1,2"]; q [width=2] }`, Want: "p; q"},
	{Text: `digraph { p [color=red]; q [shape=doublecircle] }`, Want: "p; q[accepting=true]", Warn: "--observe accepting,color"},

	// Labels of edges.
	{Text: `digraph { p -> p [label=" get(1) /  ok "]; p -> p [label="f(1 / 2)"] }`, Want: "p f(1 / 2) p; p get(1)/ok p", Warn: "blanks round"},
	{Text: pointed(`p -> p [label=<a | b<br />x &amp; y>]`), Want: ">p; p a/x & y p; p b/x & y p", Warn: "a/out and b/out"},
	{Text: pointed(`p -> p [label="0, 1"]`), Want: ">p; p 0, 1 p", Warn: "is one action"},
	{Text: pointed(`p -> p [label="f(1,2)"]; p -> p [label="v1.0.5"]; p -> p [label="1/2"]`), Want: ">p; p 1/2 p; p f(1,2) p; p v1.0.5 p"},
	{Text: `digraph { p -> p [label="a:0.25"] }`, Want: "p a:0.25 p", Warn: "probability"},
	{Text: `digraph { p -> p [label="a (30%)"] }`, Want: "p a (30%) p", Warn: "probability"},
	{Text: `digraph { p -> q [label="a:1/3"]; q -> q [label="a:1"] }`, Want: "p a:1/3 q; q a:1 q", Warn: "probability"},
	{Text: `digraph { p -> p [label=a, prob=1] }`, Want: "p a p", Warn: "--label-column label,prob"},
	{Text: `digraph { p -> q [style=dashed]; q -> p }`, Want: "p step q; q step p", Warn: "--label-column label,style"},
	{Text: `digraph { p -> q [label=tau, style=dashed]; q -> p }`, Want: "p tau q; q step p"},
	{Text: `digraph { p:n -> q:sw [weight=0.5] }`, Want: "p step q", Warn: "ignored: weight"},
	{Text: `digraph { p -> q [dir=back] }`, Want: "p step q", Warn: "ignored: dir"},
	{Text: `strict digraph { p -> q [label=a]; p -> q [label=b] }`, Want: "p b q", Warn: `the one labelled "a" is lost`},
	{Text: `digraph { p -> q [key=0, label=a]; p -> q [key=0, label=b] }`, Want: "p b q", Warn: `the one labelled "a" is lost`},
	{Text: `digraph { p -> q [key=a]; q -> p [key=b] }`, Want: "p step q; q step p", Warn: "--label-column label,key"},
	{Text: `digraph { p -> q [key=0, tailport=n]; p -> q [key=1] }`, Want: "p step q; p step q"},
	{Text: `digraph { p -> q [tailport=left]; q -> p [edgetooltip=a] }`, Want: "p step q; q step p", Warn: "ignored: edgetooltip,tailport"},
	{Text: `graph { p -- q [dir=forward] }`, Want: "p step q; q step p", Warn: "ignored: dir"},
	{Text: pointed(`p -> p [label=" a "]; p -> p [label=" "]`), Want: ">p; p   p; p a p", Warn: "blanks round"},
	{Text: pointed(`p -> p [label="a/0\nb/1"]`), Want: `>p; p a/0\nb/1 p`, Warn: "is one action"},
	{Text: `digraph { p [shape=doublecircle]; p -> p [label="a,b"] }`, Want: "p a,b p; p[accepting=true]", Warn: "is one action"},

	// TLC.
	{
		Text: tlc(`1 [label="/\\ x = {}\n/\\ pc = \"Go\"",style = filled]
			1 -> -2 [label="A",color="2"]; 1 -> -2 [label="B",color="3"]; 1 -> -2 [label="A",color="2"];
			-2 [label="/\\ x = { \"a\\nb\",\n  \"&lt;\" }\n/\\ pc = \"1\""]; {rank = same; 1;-2;}
			} subgraph cluster_legend { node [style=filled,shape=record] A [label="A",fillcolor=2]`),
		Want: `>1; -2[x={ "a\nb", "&lt;" } pc="1"]; 1 A -2; 1 B -2; 1[x={} pc=Go]`,
	},
	{Text: tlc(`1 [label="x = \"a\"",style = filled] 2 [label="x = a",style = filled]`), Want: `>2; >1; 1[x="a"]; 2[x=a]`},
	{Text: tlc("1 [label=\"/\\ x = 0\n/\\ y = 0\",style = filled] 2 [label=\"/\\ y = 1\",tooltip=\"/\\ x = 0\n/\\ y = 1\"]"), Want: ">1; 1[x=0 y=0]; 2[x=0 y=1]"},
	{Text: tlc(`1 [label="/\\ x = 0\n/\\ y = 0"] 2 [label="/\\ y = 1"]`), Want: "1[x=0 y=0]; 2[y=1]", Warn: "-difftrace"},
	{Text: tlc(`1 [style = filled] 2 [style = filled, fillcolor=lightyellow] 1 [style = filled, fillcolor=lightyellow]`), Want: ">1; 2", Warn: `the yellow state "2"`},
	{Text: tlc(`1 -> 1 [style="dashed",color="lightgray"]`), Want: "1 step 1", Warn: "stuttering"},
	{Text: tlc(`1 -> 2 [label="",color="2"]; 1 -> 2 [label="",color="3"]`), Want: "1 step 2; 1 step 2", Warn: "--label-column label,color"},
	{Text: tlc("\"1.0\" [style = filled] [label=\"x = 0\n#1.0#\"]"), Want: ">1.0; 1.0[x=0]"},
	{Text: tlc(`1 [label="busy"]`), Want: "1", Warn: "--observe label"},

	// CADP, ProB and OpenFst.
	{Text: `digraph BCG { node [shape = circle]; 0 [peripheries = 2]; 0 -> 1 [label = "i"]; 1 -> 0 [label = "G !1 / 2"] }`, Want: ">0; 0 tau 1; 1 G !1 / 2 0"},
	{Text: `digraph BCG { 0 -> 0 [label = "G; rate 2"] }`, Want: "0 G; rate 2 0", Warn: "probability"},
	{Text: `digraph { 0 [peripheries = 2]; 0 -> 1 [label = "i"] }`, Want: ">0; 0 i 1", Warn: "--dialect cadp"},
	{Text: `digraph visited_states { 0 -> 0 [label=up]; root -> 0 [label=INITIALISATION] }`, Want: ">root; 0 up 0; root INITIALISATION 0"},
	{Text: `digraph g { root [shape=invtriangle]; 0 [shape=doubleoctagon]; root -> 0 }`, Want: ">root; root step 0", Warn: "ignored: shape"},
	{Text: `digraph { root -> 0 }`, Want: "root step 0"},
	{Text: `digraph FST { 1 [style=bold] 1 -> 0 [label="a:b"] 0 [shape=doublecircle, style=solid] }`, Want: ">1; 0[accepting=true]; 1 a:b 0"},
	{Text: `digraph FST { 0 [label="0/2.5", shape=doublecircle, style=bold] }`, Want: ">0; 0[accepting=true]", Warn: "--observe accepting,label"},

	// What the first release wrote, for systems that look like another tool's.
	{Text: "digraph {\n\t__start0\n\t\"a&amp;lt;\\\\\"\n\t__start0 -> \"a&amp;lt;\\\\\"\n\t__start0 -> __start0 [label=\"a / b\"]\n}\n", Want: `__start0 a / b __start0; __start0 step a&lt;\`},
	{Text: "digraph {\n\tinitial=0\n\t0 [peripheries=2, shape=\"doublecircle\", label=\"0|x\"]\n\t1 [shape=\"point\", label=\"1|y\"]\n\t1 -> 0\n}\n", Want: ">0; 1 step 0", Warn: "--observe label,shape"},
	{Text: "digraph {\n\t0 [shape=\"point\", label=\"0\\nshape=point\"]\n\t1 [shape=\"\", label=\"1\"]\n\t0 -> 1\n}\n", Want: ">1"},
	{Text: "digraph {\n\t0 [color=\"red\", label=\"0\\ncolor=red\"]\n\t1 [color=\"green\", label=\"1\\ncolor=green\"]\n}\n", Want: "0; 1", Warn: "--observe color"},
	{Text: "digraph {\n\t0 [style=filled, fillcolor=\"0.580 0.38 0.98\", tooltip=\"class 0\"]\n\t1 [style=filled, fillcolor=white, color=gray70, fontcolor=gray55, tooltip=\"in no class of the quotient\"]\n}\n", Want: "0; 1"},
	{Text: "digraph {\n\tin [label=\"\" shape=none]\n\tp [shape=doublecircle]\n\tin -> p\n}\n", Want: ">p; p[accepting=true]"}, // not ours, for all its tabs
}

func TestOptionsOverrideConventions(t *testing.T) {
	automaton := pointed(`p [shape=doublecircle, label="p|x"]; p -> p [label="a / b", may=yes]`)
	for _, c := range []struct {
		Options
		ltstest.Reading
	}{
		{Options{Dialect: "plain"}, ltstest.Reading{Text: automaton, Want: ">p; in step p; p a / b p", Warn: "--observe label,shape"}},
		{Options{Dialect: "plain"}, ltstest.Reading{Text: tlc(`1 -> 2 [label=A]; 1 -> 2 [label=B]; subgraph cluster_legend { A }`), Want: "1 B 2; A"}},
		{Options{Dialect: "plain"}, ltstest.Reading{Text: `digraph BCG { 0 [peripheries=2]; 0 -> 1 [label=i] }`, Want: ">0; 0 i 1"}},
		{Options{Dialect: "cadp"}, ltstest.Reading{Text: `digraph { 0 -> 1 [label=i] }`, Want: "0 tau 1"}},
		{Options{Dialect: "tlc"}, ltstest.Reading{Text: `strict digraph { 0 -> 1 [label=a]; 0 -> 1 [label=b] }`, Want: "0 a 1; 0 b 1"}},
		{Options{Observe: []string{"shape", "output"}}, ltstest.Reading{Text: automaton, Want: ">p; p a/b p; p[shape=doublecircle output=x]", Warn: "label,may"}},
		{Options{Observe: []string{"accepting"}}, ltstest.Reading{Text: pointed(""), Want: ">p"}},
		{Options{Observe: []string{"label"}}, ltstest.Reading{Text: tlc(`1 [label="/\\ label = 0\n/\\ y = 1"]`), Want: "1[label=0]"}},
		{Options{LabelColumns: []string{"label", "may"}}, ltstest.Reading{Text: automaton, Want: ">p; p a/b(yes) p; p[accepting=true output=x]", Warn: "blanks"}},
		{Options{LabelColumns: []string{"on"}}, ltstest.Reading{Text: `digraph { p -> q [on=a, label=b] }`, Want: "p a q"}},
		{Options{LabelColumns: []string{}}, ltstest.Reading{Text: `digraph { p -> q [label=b] }`, Want: "p step q"}},
		{Options{LabelColumns: []string{"must"}}, ltstest.Reading{Text: automaton, Want: `no edge has the attribute "must"`}},
	} {
		g, warnings, err := readWith(c.Text, c.Options)
		if fault := c.Differs(g, err, warnings); fault != "" {
			t.Errorf("with %v, %s", c.Options, fault)
		}
	}
}

// TestNoTextIsTakenForAConvention writes systems whose names, labels and values are the marks of every dialect.
func TestNoTextIsTakenForAConvention(t *testing.T) {
	texts := slices.DeleteFunc(ltstest.Hostile(), func(text string) bool { return len(text) > 100 }) // for speed
	texts = append(texts, "", "__start0", "__start00", "root", "a / b", "a:0.5", "i", "p|x", "x = 1", "2", "a%2Cb",
		"true", "true", "none", "point", "doublecircle", "invis", "filled")
	params := []string{"accepting", "accepting", "output", "shape", "style", "label", "peripheries", "color", "tooltip", "a,b", `\&lt;`}
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		g := randomSystem(t, random, texts, params)
		var class []uint32
		if random.IntN(3) == 0 {
			class = lts.Identity(g.States())
		}
		var out bytes.Buffer
		if err := Write(t.Context(), &out, g, class); err != nil {
			t.Fatal(err)
		}
		var observe []string
		if g.Values != nil && !slices.ContainsFunc(g.Values.Params, needsDeclaring) {
			for _, param := range g.Values.Params {
				observe = append(observe, param.Name)
			}
		}
		again, warnings, err := read(out.String(), observe...)
		if fault := (ltstest.Reading{Text: out.String(), Want: ltstest.Named(g)}).Differs(again, err, warnings); fault != "" {
			t.Fatalf("%.2000s", fault)
		}
	}
}

func randomSystem(t *testing.T, random *rand.Rand, texts, names []string) *lts.Graph {
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	b := lts.NewNamedBuilder(nil)
	state := func() lts.State {
		s, _ := b.State([]byte(pick(texts)))
		return s
	}
	for range 1 + random.IntN(4) {
		if err := b.Add(state(), []byte(pick(texts)), state()); err != nil {
			t.Fatal(err)
		}
	}
	for range random.IntN(3) {
		b.Initial = append(b.Initial, state())
	}
	g, _ := b.Graph(t.Context())
	var distinct, domain lts.Interner
	for range random.IntN(3) {
		distinct.Intern(pick(names))
	}
	for _, text := range texts {
		domain.Intern(text)
	}
	var params []lts.Param
	for _, name := range distinct.Texts {
		params = append(params, lts.Param{Name: name, Sort: pick([]string{"", givenSort}), Domain: domain.Texts})
	}
	g.Values = lts.NewValues(params, g.States(), func(_ lts.State, vector []uint32) {
		for p := range vector {
			vector[p] = domain.Intern(pick(texts[len(texts)-20:]))
		}
	})
	return g
}

func TestPictureHasAnArrowForEachInitialState(t *testing.T) {
	g, _, err := read(`digraph { initials="0,2"; 1 [shape=doublecircle]; 0 -> 1 -> 2 }`)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := Picture(g, nil)
	if err != nil {
		t.Fatal(err)
	}
	drawn, _, err := read(string(picture), acceptingName)
	if err != nil || ltstest.Named(drawn) != ltstest.Named(g) || strings.Count(string(picture), "shape=point") != 2 {
		t.Errorf("error %v, and picture\n%s", err, picture)
	}
}
