package graph_test

import (
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/graph"
)

func ExampleBuilder() {
	var b graph.Builder
	off, on := b.AddState(), b.AddState()
	b.SetInitial(off)
	b.SetName(off, "off")
	b.SetName(on, "on")
	b.SetValue(on, "lit", "true")
	b.AddEdge(off, "press", on)
	b.AddEdge(on, graph.Tau, off)
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	for e := range g.Edges() {
		fmt.Printf("%s -%s-> %s, lit=%q\n", g.Name(e.From), e.Label, g.Name(e.To), g.Value(e.To, "lit"))
	}
	// Output:
	// off -press-> on, lit="true"
	// on -tau-> off, lit=""
}

func TestHighStateNumbersCostNoMemory(t *testing.T) {
	var b graph.Builder
	b.AddEdge(2_000_000_000, "", 5)
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	want := []graph.Edge{{From: 2_000_000_000, Label: graph.Step, To: 5}}
	if _, rooted := g.Initial(); rooted || g.States() != 2_000_000_001 || g.Name(9) != "9" ||
		!slices.Equal(slices.Collect(g.From(2_000_000_000)), want) || len(slices.Collect(g.From(9))) != 0 {
		t.Errorf("got %d states and %v", g.States(), slices.Collect(g.Edges()))
	}
}

func TestBuildReportsFaults(t *testing.T) {
	for cause, build := range map[string]func(*graph.Builder){
		"past the limit": func(b *graph.Builder) { b.AddEdge(0, "a", 1<<32-1) },
		"a label has":    func(b *graph.Builder) { b.AddEdge(0, strings.Repeat("a", 1<<21), 0) },
		"both named":     func(b *graph.Builder) { b.SetName(1, "0") },
		"on no edge":     func(b *graph.Builder) { b.SetValue(1<<30, "p", "x") },
	} {
		var b graph.Builder
		build(&b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
		if g, err := b.Build(); err != nil || g.States() != 0 {
			t.Errorf("after %q the Builder is not empty: %v", cause, err)
		}
	}
}
