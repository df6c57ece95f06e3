package ackbisim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/graph"
)

func ExampleReduce() {
	// A machine that takes a coin, thinks, and pours, written out twice over.
	var b graph.Builder
	b.SetInitial(0)
	for _, s := range []graph.State{0, 3} {
		b.AddEdge(s, "coin", s+1)
		b.AddEdge(s+1, graph.Tau, s+2)
		b.AddEdge(s+2, "tea", 3-s)
	}
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}

	q, err := ackbisim.Reduce(context.Background(), g, ackbisim.ReduceOptions{Equivalence: ackbisim.Branching})
	if err != nil {
		log.Fatal(err)
	}
	for e := range q.Graph().Edges() {
		fmt.Println(e.From, e.Label, e.To)
	}
	// Output:
	// 0 coin 1
	// 1 tea 0
}

// This is Example 14 of the paper, with its a1 to a8 as states 0 to 7.
func ExampleQuotient_Pair() {
	var b graph.Builder
	for _, e := range [][2]graph.State{{3, 0}, {4, 1}, {4, 2}, {5, 0}, {5, 3}, {6, 4}, {7, 5}, {7, 6}} {
		b.AddEdge(e[0], graph.Step, e[1])
	}
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}

	q, err := ackbisim.Reduce(context.Background(), g, ackbisim.ReduceOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for s := range graph.State(g.States()) {
		rank, a, _ := q.Pair(s)
		fmt.Printf("⟨%d,%d⟩", rank, a)
	}
	// Output: ⟨0,0⟩⟨0,0⟩⟨0,0⟩⟨1,0⟩⟨1,0⟩⟨2,0⟩⟨2,1⟩⟨3,0⟩
}
