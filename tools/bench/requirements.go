package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
)

// requirements times check against lts2pbes and pbessolve together, on each pair of a system and a formula.
func (c *config) requirements(ctx context.Context) error {
	fmt.Println("| System | Formula | Verdict | ackbisim | lts2pbes and pbessolve | Times as fast |\n|---|---|---|--:|--:|--:|")
	var disagreement error
	var ratios []float64
	for pair := range slices.Chunk(c.files, 2) {
		ours, theirs := new(result), new(result)
		var verdict string
		for range c.runs {
			var err error
			verdict, err = c.decide(ctx, ours, []string{c.ackbisim, "check", "--no-trace", pair[0], "@" + pair[1]})
			if err != nil {
				return fmt.Errorf("%s: %w", pair[1], err)
			}
			if theirs.failure != nil {
				continue
			}
			var other string
			if other, theirs.failure = c.solve(ctx, theirs, pair[0], pair[1]); theirs.failure == nil && other != verdict {
				verdict, disagreement = verdict+", but pbessolve says "+other, errDisagree
				break
			}
		}
		against := fmt.Sprintf("%v |", theirs.failure)
		if theirs.failure == nil {
			ratios = append(ratios, theirs.median(seconds)/ours.median(seconds))
			against = measures[0].format(theirs.median(seconds)) + " | " + rounded(ratios[len(ratios)-1], 2)
		}
		fmt.Printf("| %s | %s | %s | %s | %s |\n", filepath.Base(pair[0]), filepath.Base(pair[1]), verdict, measures[0].format(ours.median(seconds)), against)
	}
	if len(ratios) > 0 {
		sum := 0.0
		for _, ratio := range ratios {
			sum += math.Log(ratio)
		}
		fmt.Printf("\nOn %d of %d pairs: %s times as fast as a geometric mean, and at least %s.\n",
			len(ratios), len(c.files)/2, rounded(math.Exp(sum/float64(len(ratios))), 2), rounded(slices.Min(ratios), 2))
	}
	return disagreement
}

// solve adds one run of the two peers to a result, and returns their verdict.
func (c *config) solve(ctx context.Context, res *result, system, formula string) (verdict string, err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, c.timeout, errTimeout)
	defer cancel()
	equations := c.output(".pbes")
	_, translating, err := c.execute(ctx, []string{c.lts2pbes, "-f", formula, system, equations})
	if err != nil {
		return "", err
	}
	verdict, err = c.decide(ctx, res, []string{c.pbessolve, equations})
	res.runs[len(res.runs)-1].seconds += translating.seconds
	return verdict, err
}
