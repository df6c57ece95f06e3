package dddmp

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func read(t testing.TB, text string) (g *lts.Graph, warnings string, err error) {
	g, err = Read(job.WithThreads(t.Context(), 1), strings.NewReader(text), func(message string) { warnings += message })
	return g, warnings, err
}

func write(t testing.TB, g *lts.Graph) string {
	var text bytes.Buffer
	r, err := classical.Of(t.Context(), g)
	if err = cmp.Or(err, Write(context.Background(), &text, r)); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestRoundTrip(t *testing.T) {
	awkward := map[string]string{"a": "PUT !\"é\" 100% #\n\xff", "b": strings.Repeat("a long label ", 90)}
	for seed := range 400 {
		g := ltstest.Random(ltstest.Rand(seed), 20)
		switch seed % 4 {
		case 0:
			g = lts.Borrow(g).Relabel(func(text string) string { return awkward[text] }).Graph
		case 1:
			g.Initial = nil
		case 3:
			g = ltstest.Restart(ltstest.Rand(seed), g)
		case 2:
			g.BareI = strings.Contains(ltstest.String(g), lts.TauName)
		}
		text := write(t, g)
		back, warnings, err := read(t, text)
		if err != nil || warnings != "" || ltstest.String(back) != ltstest.String(g) || back.BareI != g.BareI || !Recognise([]byte(text)) {
			t.Fatalf("seed %d: %v %s\n%s", seed, err, warnings, text)
		}
		for word := range strings.FieldsSeq(text) {
			if len(word) >= 500 {
				t.Fatalf("seed %d: CUDD cannot read a word of %d bytes", seed, len(word))
			}
		}
		for line := range strings.Lines(text) {
			if words := strings.Fields(line); line[0] != '.' && words[2][0] == '-' {
				t.Fatalf("seed %d: CUDD cannot read the negated then-edge in %s", seed, line)
			}
		}
	}
}

// reordered says x1 ∧ ¬y2 ∧ (l1 ↔ x2), with its levels in the order y2 l1 x1 x2 y1 and an extra column.
const reordered = `# a comment
.ver DDDMP-2.0
.mode A
.varinfo 0
.nnodes 6
.nvars 5
.nsuppvars 4
.suppvarnames x1 x2 l1 y2
.orderedvarnames y2 l1 x1 x2 y1
.ids 0 1 2 4
.permids 2 3 1 0
.nroots 1
.rootids -6
.nodes
1 T 1 0 0
2 1 3 1 -1
3 0 2 2 -1
4 0 2 2 1
5 2 1 3 -4
6 4 0 1 -5
.end
`

const twoTerminals = ".ver DDDMP-2.0\n.nnodes 4\n.nvars 2\n.nsuppvars 2\n.suppvarnames x0 y0\n.ids 0 1\n.permids 0 1\n.nroots 1\n.rootids 4\n" +
	".nodes\n1 F 0 0\n2 T 0 0\n3 1 2 1\n4 0 1 3\n.end\n"

// version1 is twoTerminals among other variables, of which DDDMP 1.0 gives no names.
var version1 = strings.NewReplacer("-2.0", "-1.0", ".nvars 2", ".nvars 5", ".suppvarnames", ".varnames", "ids 0 1", "ids 1 4").Replace(twoTerminals)

func TestFilesOfOthers(t *testing.T) {
	for text, want := range map[string]struct{ edges, warning string }{
		reordered:    {"2 0 0; 2 0 2; 3 1 0; 3 1 2", "called by their codes"},
		twoTerminals: {"0 step 1", ""},
		version1:     {"0 step 1", "the other 3"},
	} {
		g, warnings, err := read(t, text)
		if err != nil {
			t.Fatal(err)
		}
		if got := ltstest.String(g); !strings.HasSuffix(got, "initial -1: "+want.edges) || !strings.Contains(warnings, want.warning) {
			t.Errorf("read %s, with the warning %q; want %+v", got, warnings, want)
		}
	}
}

func TestFaults(t *testing.T) {
	own := write(t, ltstest.Parse("0 a 1; 1 b 2; 2 c 0"))
	everything := ".ver DDDMP-2.0\n.nnodes 1\n.nvars 60\n.nsuppvars 0\n.nroots 1\n.rootids 1\n.orderedvarnames"
	for bit := range 30 {
		everything += fmt.Sprintf(" x%d y%[1]d", bit)
	}
	everything += "\n.nodes\n1 1 0 0\n.end\n"
	for _, c := range []struct{ text, old, new, want string }{
		{reordered, ".mode A", ".mode B", "line 3: only the text mode"},
		{reordered, ".mode A", ".add", "line 3: the file holds an ADD"},
		{reordered, ".nnodes 6", ".nnodes 1000000000", "line 21: the file has 6 nodes"},
		{reordered, ".ids 0 1 2 4\n", "", "the header has no .ids"},
		{reordered, ".permids 2 3 1 0", ".permids 2 3 1", "line 11: .permids has 3 entries"},
		{reordered, ".permids 2 3 1 0", ".permids 2 2 1 0", "is repeated"},
		{reordered, "y2 l1 x1", "y2 act x1", `line 9: the variable "act"`},
		{reordered, "x2 y1", "x2 y2", "two variables are named y2"},
		{reordered, "x2 y1", "x2 x3", "3 source, 1 label and 1 target"},
		{reordered, ".rootids -6", ".rootids 0", "no node has the id 0"},
		{reordered, "3 0 2 2 -1", "3 0 2 4 -1", `line 17: the child "4"`},
		{reordered, "3 0 2 2 -1", "3 0 3 2 -1", `line 17: the child "2"`},
		{reordered, "3 0 2 2 -1", "3 0 4 2 -1", "not one of the 4 variables"},
		{reordered, "3 0 2 2 -1", "4 0 2 2 -1", "expected node 3"},
		{reordered, ".end\n", "", "ends before .end"},
		{twoTerminals, ".suppvarnames x0 y0\n", "", "the variables have no names"},
		{own, "states initial", "initial states", "the initial state is not among the states"},
		{own, "relation states", "states relation", `the root "states" is not what its name says`},
		{own, "label:c", "other", "the label code 2, which no root names"},
		{everything, "", "", "too large to list: it has 1073741824 states"},
	} {
		_, _, err := read(t, strings.Replace(c.text, c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) || !ltstest.OfRightKind(err, "text mode", "an ADD") {
			t.Errorf("with %q for %q: got the %T %[3]v, want %q", c.new, c.old, err, c.want)
		}
	}
}

func TestTooManyVariablesIsALimit(t *testing.T) {
	wide := ".ver DDDMP-2.0\n.nnodes 1\n.nvars 64\n.nsuppvars 0\n.nroots 1\n.rootids 1\n.orderedvarnames"
	for bit := range 32 {
		wide += fmt.Sprintf(" x%d y%[1]d", bit)
	}
	for _, text := range []string{wide, strings.Replace(wide, ".nvars 64", ".nvars 700000", 1)} {
		if _, _, err := read(t, text+"\n.nodes\n1 1 0 0\n.end\n"); !errors.Is(err, fault.ErrLimit) {
			t.Errorf("got the %T %[1]v", err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{reordered, twoTerminals, write(f, ltstest.Parse("0 a 1; 1 tau 2; 2 c 0; 4"))} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, _, err := read(t, text)
		if err != nil || g.Edges() > 1000 || g.Sparse != nil {
			return
		}
		if back, _, err := read(t, write(t, g)); err != nil || ltstest.String(back) != ltstest.String(g) {
			t.Errorf("what was read does not survive a round trip (%v)", err)
		}
	})
}
