package dot

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// A composer writes random graphs from few names, so that edges, keys and subgraphs repeat.
type composer struct {
	*rand.Rand
	operator string
	key      string // the name of one more attribute
}

func (c composer) oneOf(texts ...string) string { return texts[c.IntN(len(texts))] }

func (c composer) attributes() string {
	var list []string
	for range c.IntN(3) {
		list = append(list, c.oneOf("label", "label", "Label", c.key, "p")+"="+c.oneOf("x", "y", `""`, `"x"+<y>`, "<z>"))
	}
	return "[" + strings.Join(list, ",") + "]"
}

func (c composer) end(depth int) string {
	if depth > 0 && c.IntN(3) == 0 {
		return c.oneOf("", "subgraph ", "subgraph s ", "subgraph s ", "subgraph t ") + c.body(depth-1)
	}
	return c.oneOf("a", "b", "c", `"a"`, "<b>", "c:n", "a,b", `"&lt;"`, `"<"`)
}

func (c composer) body(depth int) string {
	var statements []string
	for range c.IntN(5) {
		switch c.IntN(4) {
		case 0:
			statements = append(statements, c.oneOf("node", "edge")+c.attributes())
		case 1:
			statements = append(statements, c.end(depth)+c.attributes())
		default:
			statements = append(statements, c.end(depth)+c.operator+c.end(depth)+c.attributes())
		}
	}
	return "{" + strings.Join(statements, "; ") + "}"
}

// TestDrawingAgreesWithGraphviz has Graphviz's own parser, in gvpr, list the nodes and edges of random graphs.
func TestDrawingAgreesWithGraphviz(t *testing.T) {
	gvpr, err := exec.LookPath("gvpr")
	if err != nil {
		t.Skip(err)
	}
	random := rand.New(rand.NewPCG(3, 4))
	var texts []string
	for range 1000 {
		c := composer{random, " -> ", "key"}
		kind := "digraph "
		if c.IntN(4) == 0 {
			kind, c.operator = "graph ", " -- "
		}
		if c.IntN(3) == 0 {
			kind, c.key = "strict "+kind, "q" // with a key, Graphviz is strict only within each subgraph
		}
		texts = append(texts, kind+c.body(2))
	}
	list := exec.CommandContext(t.Context(), gvpr, "-q", `
		N { printf("%s %s|", $.name, aget($, "p")) }
		E { if (isDirect($G) || $.tail.name < $.head.name) printf("%s %s %s|", $.tail.name, $.head.name, aget($, "label"));
		    else printf("%s %s %s|", $.head.name, $.tail.name, aget($, "label")); }
		END_G { printf("\n") }`)
	list.Stdin = strings.NewReader(strings.Join(texts, "\n"))
	out, err := list.Output()
	lines := strings.Split(string(out), "\n")
	if err != nil || len(lines) != len(texts)+1 {
		t.Fatalf("gvpr listed %d graphs: %v", len(lines)-1, err)
	}
	for i, text := range texts {
		want := slices.Sorted(strings.SplitSeq(lines[i], "|"))[1:]
		if got := listDrawing(t, text); !slices.Equal(got, want) {
			t.Errorf("%s\ngot  %q\nwant %q", text, got, want)
		}
	}
}

func listDrawing(t *testing.T, text string) []string {
	d, err := parse(t.Context(), strings.NewReader(text), nil)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	d.mergeEdges()
	var parts []string
	for n := range nodeID(len(d.nodes)) {
		parts = append(parts, d.nameOf(n)+" "+d.attribute(n, "p"))
	}
	for e := range d.edges.All {
		from, to := d.nameOf(e.From), d.nameOf(e.To)
		if !d.directed {
			from, to = min(from, to), max(from, to)
		}
		parts = append(parts, fmt.Sprint(from, " ", to, " ", d.label(set(e.Label))))
	}
	slices.Sort(parts)
	return parts
}
