package graph_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/ackbisim/ackbisim/graph"
)

func ExampleGraph_Hide() {
	var b graph.Builder
	for _, label := range []string{"send(1)", "send(2)|tick", "log_start", "deliver"} {
		b.AddEdge(0, label, 1)
	}
	g, err := b.Build()
	if err == nil {
		g, err = g.Hide(graph.HideOptions{Actions: []string{"send"}, Patterns: []string{"log_.*"}})
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Labels())
	// Output: [tau tick deliver]
}

func ExampleGraph_Observe() {
	var b graph.Builder
	b.SetValue(0, "light", "off")
	b.SetValue(0, "presses", "2")
	g, err := b.Build()
	if err == nil {
		g, err = g.Observe("light")
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Parameters())
	// Output: [light]
}

func ExampleGraph_Unmatched() {
	var b graph.Builder
	b.AddEdge(0, "send(1)", 1)
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Unmatched(graph.HideOptions{Actions: []string{"send", "sned"}, Patterns: []string{"log_.*"}}))
	// Output: [sned log_.*] <nil>
}

func ExampleGraph_Rename() {
	var b graph.Builder
	for _, label := range []string{"p1.enter", "p2.enter", "p1.leave"} {
		b.AddEdge(0, label, 1)
	}
	g, err := b.Build()
	if err == nil {
		g, err = g.Rename(func(label string) string {
			_, action, _ := strings.Cut(label, ".")
			return action
		})
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Labels())
	// Output: [enter leave]
}
