package ackbisim_test

import (
	"context"
	"fmt"
	"iter"
	"log"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/graph"
)

// A mutex is the state of two processes. Each waits until the other's flag is down, raises its own, and enters.
type mutex struct {
	At   [2]string
	Flag [2]bool
}

func (m mutex) steps() iter.Seq2[string, mutex] {
	return func(yield func(string, mutex) bool) {
		for p, at := range m.At {
			next, action := m, ""
			switch {
			case at == "idle" && !m.Flag[1-p]:
				action, next.At[p] = "look", "ready"
			case at == "ready":
				action, next.At[p], next.Flag[p] = "enter", "inside", true
			case at == "inside":
				action, next.At[p], next.Flag[p] = "leave", "idle", false
			}
			if action != "" && !yield(fmt.Sprintf("%s(%d)", action, p), next) {
				return
			}
		}
	}
}

// Both processes can look before either raises its flag. The evidence shows that, in the program's own values.
func ExampleCheck_mutualExclusion() {
	ctx := context.Background()
	start := mutex{At: [2]string{"idle", "idle"}}
	space, err := graph.Explore(ctx, []mutex{start}, mutex.steps, graph.ExploreOptions[mutex]{
		Values: func(m mutex) map[string]string { return map[string]string{"p0": m.At[0], "p1": m.At[1]} },
	})
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := ackbisim.Check(ctx, space.Graph, `AG !val(p0 == "inside" && p1 == "inside")`, ackbisim.CheckOptions{Explain: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Holds)
	for _, step := range verdict.Evidence.Run {
		fmt.Printf("%-8s %+v\n", step.Label, space.Value(step.To.State))
	}
	// Output:
	// false
	// look(0)  {At:[ready idle] Flag:[false false]}
	// look(1)  {At:[ready ready] Flag:[false false]}
	// enter(0) {At:[inside ready] Flag:[true false]}
	// enter(1) {At:[inside inside] Flag:[true true]}
}
