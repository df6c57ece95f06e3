package check

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// vetEvidence holds evidence to the definition, and its run to its graph.
func vetEvidence(g *lts.Graph, f formula.Formula, v *Evidence) error {
	if v.Failure != nil {
		return v.Failure
	}
	part := *v.Graph
	for _, s := range v.States {
		part.Names = append(part.Names, g.Name(s))
	}
	listed, edges := map[ltstest.Edge]bool{}, ltstest.Edges(&part)
	for i, e := range slices.Concat(v.Run, v.Others) {
		edge := ltstest.Edge{From: e.From, Label: v.Alphabet[v.Shown[e.Label]], To: e.To}
		if listed[edge] = true; !slices.Contains(edges, edge) {
			return fmt.Errorf("the graph lacks %v", edge)
		}
		if i == 0 && v.Run != nil && e.From != 0 || i > 0 && i < len(v.Run) && e.From != v.Run[i-1].To {
			return fmt.Errorf("the run %v is no path from the start", v.Run)
		}
	}
	switch {
	case v.Loop >= 0 && v.Run[v.Loop].From != v.end():
		return fmt.Errorf("the run %v does not loop from step %d", v.Run, v.Loop)
	case v.More == 0 && len(listed) != part.Edges():
		return fmt.Errorf("%d of %d edges are listed", len(listed), part.Edges())
	case v.OneStart && v.Deadlock != (g.Degree(v.States[v.end()]) == 0):
		return errors.New("it is wrong about a deadlock")
	}
	return formulatest.IsEvidence(g, f, &part)
}

func evidenceFor(t *testing.T, g *lts.Graph, text string, o Options) *Evidence {
	t.Helper()
	o.Evidence = cmp.Or(o.Evidence, Whole)
	result, err := Graph(t.Context(), g, formulatest.Parse(t, text), o)
	if err != nil {
		t.Fatal(err)
	}
	return result.Evidence
}

func TestEvidenceKeepsHiddenLabels(t *testing.T) {
	r := ltstest.Rand(21)
	hide := func(label string) string { return strings.ReplaceAll(label, "b", lts.TauName) }
	for i := range 500 {
		g, text := from(ltstest.Mixed(r, 10), 0), formulatest.Random(r, 2+i%4)
		v := evidenceFor(t, g, text, Options{Hide: hide})
		v.More++ // since two edges that are listed may be one when hidden
		if err := vetEvidence(lts.Borrow(g).Relabel(hide).Graph, formulatest.Parse(t, text), v); err != nil {
			t.Fatalf("%s: %v%s", text, err, ltstest.String(g))
		}
		for _, e := range v.Run {
			if !slices.Contains(ltstest.Edges(g), ltstest.Edge{From: v.States[e.From], Label: v.Unhidden[e.Label], To: v.States[e.To]}) {
				t.Fatalf("%s: the system has no edge %v%s", text, e, ltstest.String(g))
			}
		}
	}
}

// distances returns how many steps each state is from s, or more than any path has.
func distances(g *lts.Graph, s lts.State) []int {
	far := slices.Repeat([]int{2 * g.States()}, g.States())
	far[s] = 0
	for range far {
		for _, e := range ltstest.Edges(g) {
			far[e.To] = min(far[e.To], far[e.From]+1)
		}
	}
	return far
}

func TestLassosAreShortest(t *testing.T) {
	r, lassos := ltstest.Rand(22), 0
	for range 1000 {
		g := from(ltstest.Mixed(r, 12), 0)
		best, stems := [2]int{g.States(), 0}, distances(g, 0)
		for _, e := range ltstest.Edges(g) {
			if own := [2]int{stems[e.From], 1 + distances(g, e.To)[e.From]}; own[1] <= g.States() && slices.Compare(own[:], best[:]) < 0 {
				best = own
			}
		}
		if best[1] == 0 {
			continue
		}
		lassos++
		if v := evidenceFor(t, g, "mu X. [true]X", Options{}); [2]int{v.Loop, len(v.Run) - v.Loop} != best || v.Others != nil {
			t.Fatalf("got %v, looping from %d; want a stem and a loop of %v%s", v.Run, v.Loop, best, ltstest.String(g))
		}
	}
	if lassos < 300 {
		t.Fatalf("only %d systems have a loop", lassos)
	}
}

func TestRunsAreShortestThroughModalities(t *testing.T) {
	r := ltstest.Rand(23)
	for range 1000 {
		g, first, second := from(ltstest.Mixed(r, 10), 0), formulatest.Path(r, 2), formulatest.Path(r, 2)
		whole := formulatest.Parse(t, "<("+first+").("+second+")>true")
		if !formulatest.Holds(g, whole) {
			continue
		}
		want := formulatest.Distances(g, whole.Root.Path, slices.Repeat([]bool{true}, g.States()), true)[0]
		if v := evidenceFor(t, g, "["+first+"]["+second+"]false", Options{}); len(v.Run) != want || v.Others != nil {
			t.Fatalf("%s, %s: got %v, want %d steps%s", first, second, v.Run, want, ltstest.String(g))
		}
	}
}

// Each state of the stem is on no loop, and to learn that of each in turn would take quadratic time.
func TestALongStem(t *testing.T) {
	const n = 20_000
	b := chain(n)
	last := lts.State(b.States() - 1)
	b.Add(last, lts.Tau, last-2)
	v := evidenceFor(t, from(b.Graph(t.Context()), 0), "nu X. <true>X", Options{Evidence: Brief})
	if v.Failure != nil || v.Loop != int(last-2) || len(v.Run) != int(last+1) {
		t.Fatalf("got %d steps, looping from %d (%v)", len(v.Run), v.Loop, v.Failure)
	}
}

func TestBriefEvidenceKeepsItsRun(t *testing.T) {
	g := from(chain(briefWork).Graph(t.Context()), 0)
	const text = "<true.true>[true*]true"
	if v := evidenceFor(t, g, text, Options{Evidence: Brief}); !errors.Is(v.Failure, fault.ErrLimit) || v.Graph != nil || len(v.Run) != 2 {
		t.Fatalf("got %d steps (%v)", len(v.Run), v.Failure)
	}
	if v := evidenceFor(t, g, text, Options{}); v.Failure != nil || v.Graph.Edges() != g.Edges() {
		t.Fatal(v.Failure)
	}
}

func TestEvidenceWithData(t *testing.T) {
	r := ltstest.Rand(24)
	for i := range 500 {
		g, text := withData(t, r), formulatest.RandomQuantified(r, 2+i%3).Text
		f := formulatest.Parse(t, text)
		want, err := Graph(t.Context(), g, f, Options{})
		if err != nil { // some are refused
			continue
		}
		v := evidenceFor(t, g, text, Options{})
		if v.Failure != nil {
			t.Fatalf("%s: %v%s", text, v.Failure, ltstest.String(g))
		}
		if got, err := Graph(t.Context(), v.Graph, f, Options{}); err != nil || got.Holds != want.Holds {
			t.Fatalf("%s is %v (%v) on the evidence%s", text, got.Holds, err, ltstest.String(g))
		}
	}
}

func TestChosenValues(t *testing.T) {
	g := from(ltstest.Parse("0 r(d1) 1; 1 s(d1) 0; 0 r(d2) 2; 2 s(d2) 3; 3 s(d2) 0"), 0)
	v := evidenceFor(t, g, "[true*] forall d: D. [r(d)][s(d)][s(d)]false", Options{})
	if got := fmt.Sprint(v.Chosen); got != "[[d = d2] [] [] []]" {
		t.Fatalf("got %s for %v", got, v.Run)
	}
}

func TestConditionsUseTheRun(t *testing.T) {
	g := from(ltstest.Parse("0 a 2; 0 b 1; 1 a 2; 1 b 0"), 0)
	if v := evidenceFor(t, g, "nu X. <true>true && <b>X", Options{}); len(v.Run) != 2 || v.Loop != 0 || v.Others != nil {
		t.Fatalf("got %v, looping from %d, and %v", v.Run, v.Loop, v.Others)
	}
}

func TestALongerRunIsBetterThanBranches(t *testing.T) {
	g := from(ltstest.Parse("0 a 1; 0 a 2; 0 b 3; 3 b 4"), 0)
	if v := evidenceFor(t, g, "[a]deadlock || <b.b>true", Options{}); len(v.Run) != 2 || v.Others != nil {
		t.Fatalf("got %v and %v", v.Run, v.Others)
	}
}
