package layered_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/layered"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// counter ticks from 0 up to 99, and can be reset from every tenth state.
func counter() *graph.Graph {
	var b graph.Builder
	b.SetInitial(0)
	for s := range graph.State(99) {
		b.AddEdge(s, "tick", s+1)
		if s%10 == 9 {
			b.AddEdge(s, "reset", 0)
		}
	}
	return must(b.Build())
}

// Save a graph as an .ack file, and query the file without unpacking it.
func Example() {
	ctx := context.Background()
	var file bytes.Buffer
	if err := must(layered.Build(ctx, counter(), layered.Options{})).Write(ctx, &file); err != nil {
		log.Fatal(err)
	}

	f := must(layered.Open(bytes.NewReader(file.Bytes()), int64(file.Len()), layered.Options{Memory: 16 << 20}))
	start := must(f.Set(ctx, 0))
	fmt.Println("can reset:", must(f.Members(ctx, must(f.Preimage(ctx, start, "reset")))))

	canReturn := must(f.Coreach(ctx, start))
	fmt.Println("never return:", must(f.Members(ctx, must(f.Complement(ctx, canReturn)))))
	// Output:
	// can reset: [9 19 29 39 49 59 69 79 89]
	// never return: [90 91 92 93 94 95 96 97 98 99]
}

func ExampleGiven() {
	ctx := context.Background()
	decades := layered.Given(func(s graph.State) int { return int(s / 10) })
	f := must(layered.Build(ctx, counter(), layered.Options{Layers: decades}))
	fmt.Println(f.Blocks(), "blocks take", must(f.Nodes(ctx)), "nodes; the classical OBDD takes", must(f.Classical(ctx)).Nodes())
	// Output: 10 blocks take 144 nodes; the classical OBDD takes 427
}

func ExampleReadDDDMP() {
	ctx := context.Background()
	var file bytes.Buffer
	if err := must(must(layered.Build(ctx, counter(), layered.Options{})).Classical(ctx)).WriteDDDMP(&file); err != nil {
		log.Fatal(err)
	}

	f := must(must(layered.ReadDDDMP(ctx, &file)).Layered(ctx, layered.Options{}))
	fmt.Println(f.Labels(), must(f.Members(ctx, must(f.Image(ctx, must(f.Set(ctx, 19)))))))
	// Output: [tick reset] [0 20]
}
