package explain

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/files/dot"
	"github.com/ackbisim/ackbisim/internal/files/graphviz"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func explained(t *testing.T, g *lts.Graph) *Explanation {
	t.Helper()
	x, err := Of(job.WithThreads(t.Context(), 1), g)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func named(edges, names string) *lts.Graph {
	g := ltstest.Parse(edges)
	g.Initial, g.Names = nil, strings.Fields(names)
	return g
}

func example14() *lts.Graph {
	return named("3 0; 4 1; 4 2; 5 0; 5 3; 6 4; 7 5; 7 6", "a1 a2 a3 a4 a5 a6 a7 a8")
}

func example21() *lts.Graph {
	return named("0 1; 1 2; 2 3; 3 0; 0 4; 2 4; 1 5; 3 5; 5 4", "a b c d x y")
}

func TestThePapersExamples(t *testing.T) {
	for name, g := range map[string]*lts.Graph{"example14.txt": example14(), "example21.txt": example21()} {
		want, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		if err := explained(t, g).WriteText(&got); err != nil || got.String() != string(want) {
			t.Errorf("%s: error %v, and text\n%s", name, err, &got)
		}
	}
}

// holds evaluates a printed formula.
func holds(t *testing.T, formula, label string, position int) bool {
	literal := func(text string) bool {
		bit, negated := strings.CutPrefix(text, "¬")
		if k, err := strconv.Atoi(strings.TrimPrefix(bit, "z")); err == nil {
			return (position>>(k-1)&1 == 1) != negated
		}
		if text != "true" && text != "⊥" && !strings.HasPrefix(text, `ℓ="`) {
			t.Fatalf("%s is no literal", text)
		}
		return text == "true" || text == "ℓ="+strconv.Quote(label)
	}
	return slices.ContainsFunc(strings.Split(formula, " ∨ "), func(term string) bool {
		return !slices.ContainsFunc(strings.Split(strings.Trim(term, "()"), " ∧ "), func(text string) bool { return !literal(text) })
	})
}

// checkStage checks every printed function of a stage against the edges of the graph, at every point.
func checkStage(t *testing.T, g *lts.Graph, j *jsonExplanation, st *jsonStage) {
	rows := ltstest.Rows(g)
	for _, e := range st.Cod {
		for code, label := range j.Labels {
			for position := range 1 << st.Bits {
				for _, s := range e.States {
					want := position < len(st.D) && slices.ContainsFunc(rows[s], func(edge ltstest.Edge) bool {
						to := j.States[edge.To]
						return edge.Label == label && st.D[position] == [2]int{int(to.Rank), int(to.A)}
					})
					listed := slices.Contains(e.Steps, jsonStep{uint32(code), uint32(position)})
					if holds(t, e.Formula, label, position) != want || listed != want {
						t.Fatalf("%s: %s of state %d is wrong at %s, %d", ltstest.String(g), e.Formula, s, label, position)
					}
				}
			}
		}
	}
}

func TestJSONDescribesTheGraph(t *testing.T) {
	for seed := range 500 {
		g := ltstest.Mixed(ltstest.Rand(seed), 12)
		var text bytes.Buffer
		var j jsonExplanation
		if err := explained(t, g).WriteJSON(&text); err != nil || json.Unmarshal(text.Bytes(), &j) != nil {
			t.Fatal(err, &text)
		}
		ranks, _ := ltstest.Ranks(g)
		class := make([]uint32, g.States())
		for _, r := range j.Ranks {
			inside := slices.ContainsFunc(ltstest.Edges(g), func(e ltstest.Edge) bool { return ranks[e.From] == r.Rank && ranks[e.To] == r.Rank })
			if inside != (r.First != nil) {
				t.Fatalf("%s: rank %d has an edge inside: %v", ltstest.String(g), r.Rank, inside)
			}
			if checkStage(t, g, &j, &r.jsonStage); inside {
				checkStage(t, g, &j, r.First)
			}
			for a, e := range r.Cod {
				if a > 0 && e.States[0] < r.Cod[a-1].States[0] {
					t.Fatalf("%s: Cod_%d is out of order", ltstest.String(g), r.Rank)
				}
				for _, s := range e.States {
					if class[s] = uint32(r.Rank+2)<<16 | uint32(a); ranks[s] != r.Rank || j.States[s] != (jsonState{g.Name(s), r.Rank, uint32(a)}) {
						t.Fatalf("%s: state %d is at %d in Cod_%d, and has %v", ltstest.String(g), s, a, r.Rank, j.States[s])
					}
				}
			}
		}
		if err := ltstest.Bisimilar(g).Check(class); err != nil {
			t.Fatalf("%s: %v", ltstest.String(g), err)
		}
	}
}

func TestDiagramsAreThePrintedFunctions(t *testing.T) {
	for seed := range 200 {
		x := explained(t, ltstest.Mixed(ltstest.Rand(seed), 12))
		for _, l := range x.ranks {
			for _, e := range l.final.cod {
				for code, label := range x.labels {
					for position := range 1 << l.final.positions.Width {
						f := x.table.At(x.table.At(e.function, l.final.positions, uint64(position)), x.labelField, uint64(code))
						if formula := x.formula(x.steps(e.states[0], l.final.d), l.final.positions); (f == obdd.True) != holds(t, formula, label, position) {
							t.Fatalf("%s: the OBDD of %s is wrong at %s, %d", ltstest.String(x.g), formula, label, position)
						}
					}
				}
			}
		}
	}
}

// hostile has texts that would break out of a line, a string or a comment.
func hostile() *lts.Graph {
	const text = "\"]; x -> y\n(assert false)\r\\"
	g := ltstest.WithValues(ltstest.Parse("0 a 1; 1 b 0; 1 c 2"), text, "", "v")
	g.Alphabet[1], g.Alphabet[2], g.Names = text, strings.Repeat(text, 1000), []string{text, "", "a, b"}
	return g
}

func TestUsersTextStaysText(t *testing.T) {
	x := explained(t, hostile())
	var text strings.Builder
	if err := x.WriteText(&text); err != nil || strings.Contains(text.String(), "\n(assert") || !strings.Contains(text.String(), `encodes "a, b"`) {
		t.Errorf("error %v, and text\n%s", err, &text)
	}
	picture, err := x.Picture()
	if err != nil {
		t.Fatal(err)
	}
	drawn, err := dot.Read(t.Context(), bytes.NewReader(picture), dot.Options{})
	if err != nil || slices.Contains(drawn.Names, "y") {
		t.Errorf("error %v, and picture\n%s", err, picture)
	}
}

func TestGraphvizDrawsThePicture(t *testing.T) {
	if _, err := graphviz.Find(); err != nil {
		t.Skip(err)
	}
	for _, g := range []*lts.Graph{example14(), example21(), hostile(), lts.NewBuilder().Graph(context.Background())} {
		x := explained(t, g)
		picture, err := x.Picture()
		var svg strings.Builder
		if err == nil {
			err = graphviz.Render(t.Context(), &svg, "svg", picture)
		}
		if err != nil {
			t.Fatal(err)
		}
		if got, want := strings.Count(svg.String(), "<ellipse"), x.table.Count(x.functions()...); got != want {
			t.Errorf("%s: %d OBDD nodes are drawn, not %d", ltstest.String(g), got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	loops := func(n int) *lts.Graph { return ltstest.Parse(strings.Repeat("0 0;", n)) }
	states := func(n int) *lts.Graph { return ltstest.Parse(fmt.Sprint(n - 1)) }
	for _, g := range []*lts.Graph{states(MaxStates + 1), loops(MaxTransitions + 1)} {
		if _, err := Of(job.WithThreads(t.Context(), 1), g); !errors.Is(err, fault.ErrLimit) || !strings.Contains(err.Error(), "at most 1000 and 10000") {
			t.Errorf("got %v", err)
		}
	}
	for _, g := range []*lts.Graph{states(MaxStates), loops(MaxTransitions)} {
		x := explained(t, g)
		if _, err := x.Picture(); !errors.Is(err, fault.ErrLimit) || x.WriteText(io.Discard) != nil {
			t.Errorf("%d states and %d edges: want a text and no picture", g.States(), g.Edges())
		}
	}
}
