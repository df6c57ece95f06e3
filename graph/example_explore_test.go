package graph_test

import (
	"context"
	"fmt"
	"iter"
	"log"
	"strconv"

	"github.com/ackbisim/ackbisim/graph"
)

func ExampleExplore() {
	// A buffer with two places.
	next := func(held int) iter.Seq2[string, int] {
		return func(yield func(string, int) bool) {
			if held < 2 && !yield("put", held+1) {
				return
			}
			if held > 0 {
				yield("get", held-1)
			}
		}
	}
	space, err := graph.Explore(context.Background(), []int{0}, next, graph.ExploreOptions[int]{
		Name:   func(held int) string { return []string{"empty", "half", "full"}[held] },
		Values: func(held int) map[string]string { return map[string]string{"held": strconv.Itoa(held)} },
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(space.Graph)
	full, _ := space.State(2)
	fmt.Println(space.Value(full), space.Graph.Name(full), space.Graph.Value(full, "held"))
	// Output:
	// 3 states, 4 transitions; initial: empty
	// empty -put-> half
	// half -put-> full
	// half -get-> empty
	// full -get-> half
	// 2 full 2
}

func ExampleGraph_String() {
	var b graph.Builder
	b.SetInitial(0)
	b.AddEdge(0, "coin", 1)
	b.AddEdge(1, "tea", 0)
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g)
	// Output:
	// 2 states, 2 transitions; initial: 0
	// 0 -coin-> 1
	// 1 -tea-> 0
}
