package graph_test

import (
	"context"
	"errors"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/graph"
)

// stepsTo yields each target, with its position as the label.
func stepsTo[S any](targets ...S) iter.Seq2[string, S] {
	return func(yield func(string, S) bool) {
		for i, target := range targets {
			if !yield(strconv.Itoa(i), target) {
				return
			}
		}
	}
}

func countUp(n int) iter.Seq2[string, int] { return stepsTo(n + 1) }

func TestExploreIsBreadthFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		targets := make([][]int, 1+random.IntN(20))
		for v := range targets {
			for range random.IntN(4) {
				targets[v] = append(targets[v], random.IntN(len(targets)))
			}
		}
		initial := []int{random.IntN(len(targets)), random.IntN(len(targets))}
		order := slices.Compact(slices.Clone(initial))
		starts := len(order)
		var edges []graph.Edge
		for from := 0; from < len(order); from++ {
			for i, v := range targets[order[from]] {
				if !slices.Contains(order, v) {
					order = append(order, v)
				}
				edges = append(edges, graph.Edge{From: graph.State(from), Label: strconv.Itoa(i), To: graph.State(slices.Index(order, v))})
			}
		}
		next := func(v int) iter.Seq2[string, int] { return stepsTo(targets[v]...) }
		space, err := graph.Explore(t.Context(), initial, next, graph.ExploreOptions[int]{MaxStates: len(order)})
		if err != nil {
			t.Fatal(err)
		}
		if g := space.Graph; g.States() != len(order) || len(g.Initials()) != starts || !slices.Equal(slices.Collect(g.Edges()), edges) {
			t.Fatalf("from %v in %v: %v", initial, targets, g)
		}
		for v := range targets {
			if s, ok := space.State(v); ok != slices.Contains(order, v) || ok && (order[s] != v || space.Value(s) != v) {
				t.Fatalf("%d is state %d, %v, in %v", v, s, ok, order)
			}
		}
	}
}

func TestExploreRefusesWhatIsNotEqualToItself(t *testing.T) {
	type holder struct{ inside any }
	for _, bad := range []any{math.NaN(), []int{1}, holder{map[int]int{}}, [1]float64{math.NaN()}, holder{func() {}}} {
		for _, first := range []any{bad, nil} {
			next := func(any) iter.Seq2[string, any] { return stepsTo(bad) }
			if _, err := graph.Explore(t.Context(), []any{first}, next, graph.ExploreOptions[any]{}); err == nil || !strings.Contains(err.Error(), "not equal to itself") {
				t.Errorf("%T: %v", bad, err)
			}
		}
		space, err := graph.Explore(t.Context(), []any{1}, func(any) iter.Seq2[string, any] { return nil }, graph.ExploreOptions[any]{})
		if err != nil {
			t.Fatal(err)
		}
		if _, ok := space.State(bad); ok {
			t.Errorf("%T is a state", bad)
		}
	}
}

func TestExploreStops(t *testing.T) {
	type options = graph.ExploreOptions[int]
	if _, err := graph.Explore(t.Context(), []int{0}, countUp, options{MaxStates: 5}); !errors.Is(err, fault.ErrLimit) {
		t.Errorf("past the bound: %v", err)
	}
	if _, err := graph.Explore(t.Context(), []int{0}, countUp, options{MaxStates: -1}); err == nil {
		t.Error("a negative bound passes")
	}
	if _, err := graph.Explore(t.Context(), nil, countUp, options{}); err == nil {
		t.Error("no initial value passes")
	}
	if _, err := graph.Explore(t.Context(), []int{0}, nil, options{}); err == nil {
		t.Error("no function passes")
	}
	alike := options{Name: func(int) string { return "x" }}
	if _, err := graph.Explore(t.Context(), []int{0, 1}, func(int) iter.Seq2[string, int] { return nil }, alike); err == nil {
		t.Error("two states have one name")
	}
	loops := func(n int) iter.Seq2[string, int] {
		return func(yield func(string, int) bool) {
			for yield("again", n) {
			}
		}
	}
	for _, next := range []func(int) iter.Seq2[string, int]{countUp, loops} {
		ctx, cancel := context.WithCancel(t.Context())
		ctx = ackbisim.WithProgress(ctx, func(p ackbisim.Progress) {
			if p.Done > 0 {
				cancel()
			}
		})
		if _, err := graph.Explore(ctx, []int{0}, next, options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("after a cancellation: %v", err)
		}
		cancel()
	}
}

func TestStringOfLargeAndEmptyGraphs(t *testing.T) {
	var b graph.Builder
	for s := range graph.State(33) {
		b.AddEdge(s, "a", s)
	}
	large, _ := b.Build()
	for g, want := range map[*graph.Graph]string{large: "33 states, 33 transitions", nil: "0 states, 0 transitions"} {
		if g.String() != want {
			t.Errorf("%v, want %s", g, want)
		}
	}
}

func TestRenameHidesAndKeepsToTheLimit(t *testing.T) {
	var b graph.Builder
	for _, label := range []string{"a", "b", "c", graph.Tau} {
		b.AddEdge(0, label, 0)
	}
	g, _ := b.Build()
	h, err := g.Rename(func(label string) string {
		return map[string]string{"a": graph.Tau, "c": "a", graph.Tau: "seen"}[label]
	})
	if err != nil || !slices.Equal(h.Labels(), []string{graph.Tau, graph.Step, "a"}) || g.Labels()[0] != "a" {
		t.Errorf("%v became %v, %v", g, h, err)
	}
	if _, err := g.Rename(func(string) string { return strings.Repeat("x", 1<<21) }); !errors.Is(err, fault.ErrLimit) {
		t.Errorf("a huge label: %v", err)
	}
}

func TestAFormulaTestsTheValuesOfExplore(t *testing.T) {
	next := func(string) iter.Seq2[string, string] { return stepsTo("cs") }
	space, err := graph.Explore(t.Context(), []string{"idle"}, next, graph.ExploreOptions[string]{
		Name:   strings.ToUpper,
		Values: func(pc string) map[string]string { return map[string]string{"pc": pc, "a": "1", "z": "2"} },
	})
	if err != nil {
		t.Fatal(err)
	}
	if got := space.Graph.Parameters(); !slices.Equal(got, []string{"a", "pc", "z"}) {
		t.Errorf("the parameters are %v", got)
	}
	verdict, err := ackbisim.Check(t.Context(), space.Graph, "EF pc=cs", ackbisim.CheckOptions{Trace: true})
	if err != nil || !verdict.Holds || !slices.Equal(verdict.Path, []string{"IDLE", "CS"}) {
		t.Errorf("%+v, %v", verdict, err)
	}
}
