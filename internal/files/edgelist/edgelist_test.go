package edgelist

import (
	"bytes"
	"context"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func read(text string, usual Separator) (g *lts.Graph, warnings []string, err error) {
	g, err = Read(context.Background(), strings.NewReader(text), Options{Usual: usual, Warn: func(w string) { warnings = append(warnings, w) }})
	return g, warnings, err
}

const xy = "x a y; y b x"

// readings come out alike whatever the file's name suggests.
var readings = []ltstest.Reading{
	{Text: "x y a\ny x b\n", Want: xy},
	{Text: "x,y,a\r\n\r\n  \r\ny , x , b,\r\n,,\r\n", Want: xy},
	{Text: "x;y;a\ny;x;b", Want: xy},
	{Text: "x\ty\ta\ny\tx\tb\n", Want: xy},
	{Text: "sep=|\nx|y|a\ny|x|b\n", Want: xy},
	{Text: "\"Source\", \"Target\" ,\"Label\"\n\"x\",\"y\",\"a\"\ny,x,b\n", Want: xy},
	{Text: "Action;To state;weight;FROM_STATE\na;y;1,5;x\nb;x;2;y\n", Want: xy, Warn: `"weight" is ignored, so edges that differ only there are alike; --label-column 1,3`},
	{Text: ",source,target,label\n0,x,y,a\n1,y,x,b\n", Want: xy},
	{Text: "Calls in March,,\n,,\nsrc,dst,label\nx,y,a\n# so far\ny,x,b\n", Want: xy},
	{Text: "My first graph\n\nsource target label\nx y a\ny x b\n", Want: xy},
	{Text: "# source label target\nx a y\ny b x # and back\n", Want: xy},
	{Text: "x y {'weight': 1, 'label': 'a'}\ny x {'label': \"b\"}\n", Want: xy, Warn: `--label-column "weight"`},
	{Text: "x y {}\n", Want: "x step y"},
	{Text: "% directed\n# Nodes: 2 Edges: 1\n# FromNodeId\tToNodeId\n30\t4\n", Want: "30 step 4"},
	{Text: "source\ttarget\nx\ty z\n", Want: "x step y z"},
	{Text: "7 007\n", Want: "7 step 007"},
	{Text: "0 1 f(1,2)\n1 0 a,b\n", Want: "0 f(1,2) 1; 1 a,b 0"},
	{Text: "New York City,Boston\n", Want: "New York City step Boston"},
	{Text: "x,y,\"two\n# \"\"lines\"\"\"\ny,x\n", Want: "x two\n# \"lines\" y; y step x"},
	{Text: "x,y,5\" disk\ny,x,'=1\n", Want: "x 5\" disk y; y =1 x"},
	{Text: "# initial-state: y\nx,y\n# isolated-state: \"z 1\",,\n", Want: ">y; x step y; z 1"},
	{Text: "source,target\n", Want: ""},
	{Text: "Current State,Event,Next State\nx,a,y\ny,b,x\n", Want: xy},
	{Text: "state,action,next_state\nx,a,y\ny,b,x\n", Want: xy},
	{Text: "(0, 0) (0, 1) {}\n(0, 1) ((1, 1), 2) {}\n", Want: "(0, 0) step (0, 1); (0, 1) step ((1, 1), 2)"},
	{Text: "(0, 0) (0, 1)\n", Want: "(0, 0) step (0, 1)"},
	{Text: "\"(x\" y) a\n", Want: "(x a y)", Warn: "no target is then a source"},
	{Text: "x -> y\ny -> x\n", Want: "x step y; y step x"},

	{Text: "source,target,weight\nx,y,3\n", Want: "x step y", Warn: `the column "weight" is ignored`},
	{Text: "x y {'weight': 1}\n", Want: "x step y", Warn: "data is ignored"},
	{Text: "u,v\n0,1\n1,0\n", Want: "0 step 1; 1 step 0", Warn: `line 1, "u,v", is taken for a title`},
	{Text: "My graph of calls\n0 1\n1 0\n", Want: "0 step 1; 1 step 0", Warn: "is taken for a title"},
	{Text: "Calls\nx,y,a\ny,x,b\n", Want: xy, Warn: "is taken for a title"},
	{Text: "caller,callee\nx,y\ny,x\n", Want: "caller step callee; x step y; y step x", Warn: "if it is a header"},
	{Text: "0 a 1\n1 b 0\n", Want: "0 a 1; 1 b 0", Warn: "taken for source, label and target"},
	{Text: "source,target\n#red,x\nx,#red\n", Want: "x step #red", Warn: "line 2 is skipped as a comment"},
	{Text: "# Undirected graph: roads.txt\n0\t1\n1\t0\n1\t2\n", Want: "0 step 1; 1 step 0; 1 step 2; 2 step 1", Warn: "goes both ways"},
	{Text: "# Roads (undirected)\n0 1\n", Want: "0 step 1", Warn: "see --dialect undirected"},
	{Text: "# Nodes: 3 Edges: 1\n0 1\n", Want: "0 step 1", Warn: "more nodes than the 2"},
	{Text: "# FromNodeId ToNodeId Sign\n0 1 -1\n", Want: "0 -1 1"},
	{Text: "%sym unweighted\n% 2 3 3\n1 2\n2 2\n", Want: "1 step 2; 2 step 1; 2 step 2; 3", Warn: "goes both ways"},
	{Text: "% bip unweighted\n% 1 1 2\n1\t1 \n", Want: "L1 step R1; R1 step L1; R2", Warn: "bipartite"},
	{Text: "% asym posweighted\n1 2 .5 1700000000\n", Want: "1 step 2", Warn: `"weight", "time" are ignored`},
	{Text: "% asym unweighted\n% 2 2 2\n1 2\n", Want: "1 step 2", Warn: "cut short"},
	{Text: "% asym unweighted\n% 1 2000000000 2000000000\n1 2\n", Want: "1 step 2", Warn: "more nodes"},
	{Text: "% asym dynamic\n1 2 -1 7\n", Want: "1 step 2", Warn: "removes an edge"},
	{Text: "\"% sym unweighted\",\"\"\n\"1\",\"2\"\n", Want: "1 step 2; 2 step 1", Warn: "goes both ways"},
	{Text: "2 3\n0 0.5:0 0.5:1\n1 1:1\n", Want: "this looks like PRISM"},
	{Text: "1 1 1\n0 0 0 [0.9,1] go\n", Want: "this looks like PRISM"},
	{Text: "x -- y\n", Want: "x step y; y step x"},
	{Text: "x <- y\nz <- y\n", Want: "x y <-; z y <-", Warn: "the target of every row"},
	{Text: "x y 0.5\ny x 1e-3\n", Want: "x 0.5 y; y 1e-3 x", Warn: "if they are weights"},
	{Text: "x y z\ny z x\nz x y\n", Want: "x z y; y x z; z y x", Warn: "adjacency list"},
	{Text: "3 2\n0 1\n1 2\n", Want: "0 step 1; 1 step 2; 3 step 2", Warn: "may count the rows"},
	{Text: "x y z\ny z\nz\n", Want: "this looks like an adjacency list"},
	{Text: "0 1 7\n1 2\n", Want: "this looks like an adjacency list"},
	{Text: "x: y\ny: x\n", Want: "this looks like an adjacency list"},
	{Text: "2 3\n0 0 0.5\n0 1 1/2\n1 1 1\n", Want: "this looks like PRISM"},
	{Text: "1 1 1\n0 0 0 1 go\n", Want: "this looks like PRISM"},
	{Text: "dtmc\n0 0 1\n", Want: "this looks like PRISM"},
	{Text: "Creator \"a\"\ngraph\n[\n node\n [\n id 1\n", Want: "this looks like GML"},
	{Text: "graph [ edge [ source 1 target 1 ] ]\n", Want: "this looks like GML"},
	{Text: "*Vertices 2\n*Arcs\n1 2\n", Want: "this looks like Pajek"},
	{Text: "c roads\np edge 2 1\ne 1 2\n", Want: "this looks like DIMACS"},
	{Text: "@prefix : <a:> .\n:x :a :y.\n", Want: "this looks like Turtle"},
	{Text: "x a y\ny b x\n", Want: "x y a; y x b", Warn: "if it holds the targets"},
	{Text: "ann knows bo\ncy likes di\n", Want: "ann bo knows; cy di likes", Warn: "no target is then a source"},
	{Text: "head\trelation\ttail\nx\ta\ty\ny\tb\tx\n", Want: xy},
	{Text: "x -> y;\ny -> x;\n", Want: "x step y;; y step x;", Warn: "a semicolon at the end"},
	{Text: "%% sym unweighted 1 2\n%1 2 2\n1 2\n% and no more\n", Want: "1 step 2; 2 step 1", Warn: "goes both ways"},
	{Text: "% symmetric\n1 2\n", Want: "1 step 2", Warn: "see --dialect undirected"},
	{Text: "%x %y\n", Want: "%x step %y"},
	{Text: "% MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", Want: "this looks like Matrix Market"},
	{Text: "# made by networkx\n0 1\n1 {}\n1 0\n", Want: "this looks like an adjacency list"},
	{Text: "1.0,2\n2.0,1\n", Want: "1.0 step 2; 2.0 step 1", Warn: "2 and 2.0 are two states"},

	{Text: strings.Repeat("x -> y\n", sampleRows) + "x <- y\n", Want: "line 41: expected source -> target"},
	{Text: " \n", Want: "line 1: the file is empty"},
	{Text: "x,a,x,b\n", Want: "line 1: the row has 4 fields; put"},
	{Text: "x,y\ny,\n", Want: "line 2: expected a source and a target separated by commas"},
	{Text: "x,y\ny,x,a,b\n", Want: "line 2: the row has 4 fields; put"},
	{Text: "from,to\nx,y,a\n", Want: "line 2: the row has 3 fields and the header 2"},
	{Text: "x,y\ny,\"x\nx,y\n", Want: "line 2: a field opens a quote"},
	{Text: "x,y\ny,\"x\"x\n", Want: "line 2: text follows the closing quote"},
	{Text: "a,source\nsource,target\n", Want: "line 2: this looks like a header, but line 1"},
	{Text: "x,y\n# initial-state: x\n# initial-state: y\n", Want: ">y; >x; x step y"},
}

func TestRead(t *testing.T) {
	for _, r := range readings {
		for _, usual := range []Separator{Comma, Tab, Blanks} {
			if (strings.HasPrefix(r.Text, "0 1 f(") || r.Text == "(0, 0) (0, 1)\n") && usual != Blanks {
				continue // in a .csv file, commas separate if they can
			}
			g, warnings, err := read(r.Text, usual)
			if fault := r.Differs(g, err, warnings); fault != "" {
				t.Errorf("with %v usual: %s", usual, fault)
			}
		}
	}
}

func TestOptions(t *testing.T) {
	columns := func(names ...string) Options { return Options{LabelColumns: append([]string{}, names...)} }
	for _, c := range []struct {
		o          Options
		text, want string
	}{
		{columns("Kind of call"), "to,from,label,kind_of_call\ny,x,a,b\n", "x b y"},
		{columns("3", "w"), "from,to,label,w\nx,y,a,\"1,5\"\n", `x a("1,5") y`},
		{columns("2"), "x a y\n", "x a y"},
		{columns("1"), "a x y\n", "x a y"},
		{columns("5"), "x y 1 2 a\n", "x a y"},
		{columns(), "x y 1 2\n", "x step y"},
		{columns("w"), "x y {'label': 'a', 'w': 2}\n", "x 2 y"},
		{columns("weight"), "% asym signed\n1 2 -1 99\n", "1 -1 2"},
		{columns("w"), "from,to\nx,y\n", "--label-column w is none of the 2 columns"},
		{columns("0"), "x y\n", "--label-column 0 is no number from 1 to 3"},
		{Options{Dialect: plain}, "% sym posweighted\n1 2 3\n", "1 3 2"},
		{Options{Dialect: plain, Extension: ".adjlist"}, "1 2 3\n2 1\n", "1 3 2; 2 step 1"},
		{Options{Extension: ".adjlist"}, "1 2\n", "this looks like an adjacency list"},
		{Options{Extension: ".tra"}, "source target\n1 2\n", "1 step 2"},
		{Options{Dialect: Undirected}, "x y a\n", "x a y; y a x"},
		{Options{Dialect: Bipartite, MarkSides: true}, "x x\n", "Lx step Rx; Lx[side=left]; Rx step Lx; Rx[side=right]"},
	} {
		var warnings []string
		c.o.Usual, c.o.Warn = Blanks, func(w string) { warnings = append(warnings, w) }
		g, err := Read(t.Context(), strings.NewReader(c.text), c.o)
		if fault := (ltstest.Reading{Text: c.text, Want: c.want}).Differs(g, err, warnings); fault != "" {
			t.Error(fault)
		}
	}
}

// A long file takes the shortcut on all cores, and must read as it does line by line.
func TestShortcut(t *testing.T) {
	usual := []string{"1,2,a", "2,3,b", "x,3,\"a,b\"", "x,y", "123456789,x,a", "7,007,'=1", "3,4,{'label': 'c'}", "3,4,a\r"}
	rare := []string{"", "# initial-state: 3", "#x,y", "5,6,\"over\n1,2,a\n1,2,a,9\nlines\"", "8,9,a,9", "3,4,{'w': 1}", "9,", "1,2,\"a", "% 1,2"}
	for seed := range 150 {
		r := ltstest.Rand(seed)
		text := []string{"source,target,label,weight\n", "", "% bip\n", "# Undirected graph\n"}[r.IntN(4)] + ltstest.Lines(r, usual[:1+r.IntN(len(usual))], rare)
		ltstest.CheckShortcut(t, text, func(ctx context.Context, warn func(string)) (*lts.Graph, error) {
			return Read(ctx, strings.NewReader(text), Options{Usual: Comma, Warn: warn})
		})
	}
}

func FuzzSplitPlain(f *testing.F) {
	for i, text := range []string{"1,2,a", `x,"y,z",a`, "1\t2 a\r", `"x""y",1`, `"x`, "a, b,c", "a,,b", "a b\t", "a b,c d", "a b ,c", "1;2;3;4", "x,y,'=1", "(0, 1) 2"} {
		f.Add(text, uint8(i))
		f.Add(text, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		sep, fields := []Separator{Comma, Tab, Blanks, Semicolon, '|'}[choice%5], make([][]byte, 3)
		n := splitPlain(fields, []byte(text), sep)
		var r row
		if n > 0 && (r.split([]byte(text), sep) != nil || r.data || !slices.EqualFunc(r.fields, fields[:n], bytes.Equal)) {
			t.Fatalf("%q by %v: got %q, want %q", text, sep, fields[:n], r.fields)
		}
	})
}

func TestLimits(t *testing.T) {
	long := strings.Repeat("a", limit.LabelBytes+1)
	for _, r := range []ltstest.Reading{
		{Text: "x,y," + long, Want: "line 1: the label has"},
		{Text: "x," + long, Want: "line 1: the name has"},
		{Text: "x,y\n" + strings.Repeat(long, 7), Want: "line 2: the line is longer"},
	} {
		g, warnings, err := read(r.Text, Comma)
		if fault := r.Differs(g, err, warnings); fault != "" {
			t.Error(fault)
		}
	}
}

func TestNumbering(t *testing.T) {
	for text, want := range map[string][]string{"2 0\n0 1\n": nil, "30 4\n4 100\n": {"4", "30", "100"}, "b 1\n1 a\n": {"b", "1", "a"}} {
		g, _, err := read(text, Blanks)
		if err != nil || !slices.Equal(g.Names, want) {
			t.Errorf("%q: got the names %q, %v; want %q", text, g.Names, err, want)
		}
	}
}

// Another reader must find three fields in each row, and a spreadsheet no formula.
func TestWrittenCSVIsStandard(t *testing.T) {
	for _, text := range ltstest.Hostile() {
		var out bytes.Buffer
		if err := Write(t.Context(), &out, lts.Borrow(ltstest.Parse("0 a 1")).Relabel(func(string) string { return text }).Graph, Comma); err != nil {
			t.Fatal(err)
		}
		reader := csv.NewReader(&out)
		reader.Comment = '#'
		rows, err := reader.ReadAll()
		if err != nil || len(rows) != 2 || len(rows[1]) != 3 {
			t.Fatalf("%.40q: got %q, %v", text, rows, err)
		}
		if cell := rows[1][2]; cell != text && cell != "'"+text || strings.ContainsAny(cell[:1], "=+@") {
			t.Errorf("%.40q became %.40q", text, cell)
		}
	}
}

func FuzzRead(f *testing.F) {
	for i, r := range readings {
		f.Add(r.Text, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		separators := []Separator{Comma, Tab, Blanks}
		g, _, err := read(text, separators[choice%3])
		var out bytes.Buffer
		if err != nil || Write(t.Context(), &out, g, separators[choice/3%3]) != nil {
			return
		}
		again, _, err := read(out.String(), separators[choice/9%3])
		if err != nil || ltstest.Named(again) != ltstest.Named(g) {
			t.Fatalf("%q does not survive as %q: %v", ltstest.Named(g), &out, err)
		}
	})
}

// The messages are checked as the command words them.
func init() { option.SpeakOfFlags() }
