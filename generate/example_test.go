package generate_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/generate"
)

func Example() {
	ctx := context.Background()
	scheduler, err := generate.New("scheduler", 8)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(scheduler.Size())

	g, err := scheduler.Graph(ctx)
	if err != nil {
		log.Fatal(err)
	}
	q, err := ackbisim.Reduce(ctx, g, ackbisim.ReduceOptions{Equivalence: ackbisim.Branching})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(q.Graph().States(), q.Graph().Transitions())
	// Output:
	// 3072 13824
	// 2048 9216
}

func ExampleSystem_WriteAut() {
	ring, err := generate.New("ring", 3)
	if err != nil {
		log.Fatal(err)
	}
	if err := ring.WriteAut(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// des (0,3,3)
	// (0,"a",1)
	// (1,"a",2)
	// (2,"b",0)
}
