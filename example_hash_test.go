package ackbisim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/graph"
)

func ExampleHash() {
	// A clock ticks for ever, however many states it goes round.
	for _, states := range []graph.State{1, 60} {
		var b graph.Builder
		b.SetInitial(0)
		for s := range states {
			b.AddEdge(s, "tick", (s+1)%states)
		}
		g, err := b.Build()
		if err != nil {
			log.Fatal(err)
		}

		hash, err := ackbisim.Hash(context.Background(), g, ackbisim.HashOptions{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(hash)
	}
	// Output:
	// ack1:strong:8d3d037e9237e3aa3bd18d30536e45f735793092f184e3feb69259798e4abcc2
	// ack1:strong:8d3d037e9237e3aa3bd18d30536e45f735793092f184e3feb69259798e4abcc2
}
