package markov_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/markov"
)

// Two machines fail and are repaired independently. Only how many are broken matters.
func Example() {
	b := markov.NewBuilder(markov.CTMC)
	for broken := range graph.State(4) { // a bit for each machine
		var choice markov.Choice
		for _, machine := range []graph.State{1, 2} {
			rate := big.NewRat(1, 100)
			if broken&machine != 0 {
				rate = big.NewRat(1, 3)
			}
			choice.Branches = append(choice.Branches, markov.Branch{Target: broken ^ machine, Weight: rate})
		}
		b.AddChoice(broken, choice)
	}
	b.AddLabel(3, "down")
	b.SetInitial(0)

	ctx := context.Background()
	model, err := b.Model(ctx)
	if err != nil {
		log.Fatal(err)
	}
	lumped, _, err := markov.Reduce(ctx, model, ackbisim.ReduceOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(lumped)
	for s := range graph.State(lumped.States()) {
		for choice := range lumped.Choices(s) {
			fmt.Println(s, lumped.Labels(s), choice.Branches)
		}
	}
	// Output:
	// a CTMC of 3 states, 4 transitions
	// 0 [] [{1 1/50}]
	// 1 [] [{0 1/3} {2 1/100}]
	// 2 [down] [{1 2/3}]
}
