package compositional

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
	"github.com/ackbisim/ackbisim/internal/testkit/networktest"
)

// Small networks fit the first budget whole, so this test folds by hand: any group, with watchers or without.
func TestEveryFoldKeepsTheBehaviour(t *testing.T) {
	ctx := job.WithMemory(t.Context(), 1<<32)
	restricted := 0
	for seed := range 900 {
		random := ltstest.Rand(seed)
		n := networktest.Random(random, 6)
		r := []relation.Relation{relation.Strong, relation.Branching, relation.DPBranching}[seed%3]
		whole := networktest.Product(n)
		want, _ := relation.Hash(ctx, lts.Borrow(whole), r)
		c, err := Start(ctx, n, r.Bisimulation())
		for err == nil {
			now := networktest.Product(c.Network())
			if got, _ := relation.Hash(ctx, lts.Borrow(now), r); got != want || now.States() > whole.States() {
				t.Fatalf("seed %d: %v, after %v%s", seed, r, c.Steps, networktest.String(n))
			}
			groups := c.guess(ctx)
			if groups == nil {
				break
			}
			k := c.cutOut(groups[random.IntN(len(groups))])
			inner := k.inner
			if random.IntN(3) > 0 {
				inner = c.watched(ctx, k, math.MaxInt)
				restricted += len(inner.Parts) - len(k.group)
			}
			var stale []int
			stale, _, err = c.fold(ctx, k, inner, math.MaxInt)
			err = cmp.Or(err, c.tidy(ctx, stale))
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if restricted < 50 {
		t.Errorf("only %d watchers took part", restricted)
	}
}

// The first budget of Finish holds a small network whole. Smaller ones make it choose groups, fold some and give others up.
func TestComposingAgreesWithTheFlatProduct(t *testing.T) {
	const seeds = 300
	ctx := job.WithMemory(t.Context(), 1<<32)
	partly, abandoned := 0, 0
	for seed := range seeds {
		random := ltstest.Rand(seed)
		n := networktest.Random(random, 6)
		for len(n.Parts) < 3 { // a group is never the whole
			n = networktest.Random(random, 6)
		}
		r := []relation.Relation{relation.Strong, relation.Branching, relation.DPBranching}[seed%3]
		check := func(err error) {
			t.Helper()
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		c, err := Start(ctx, n, r.Bisimulation())
		check(err)
		for budget := 1 + random.IntN(8); c.left == len(n.Parts) && budget < firstBudget; budget *= growth {
			check(c.foldWithin(ctx, budget))
		}
		if c.left == len(n.Parts) {
			t.Fatalf("seed %d: no group formed, after %v", seed, c.Steps)
		}
		if c.left > 2 {
			partly++
		}
		if slices.ContainsFunc(c.Steps, func(s Step) bool { return s.Abandoned }) {
			abandoned++
		}
		g, err := c.Finish(ctx)
		check(err)
		got, err := relation.Hash(ctx, g, r)
		check(err)
		want, err := relation.Hash(ctx, lts.Borrow(networktest.Product(n)), r)
		check(err)
		if got != want {
			t.Fatalf("seed %d: %v, after %v%s", seed, r, c.Steps, networktest.String(n))
		}
	}
	if min(partly, abandoned) < seeds/20 {
		t.Errorf("of %d networks, %d stopped short of two parts and %d gave a group up", seeds, partly, abandoned)
	}
}

func component(t *testing.T, text string) *network.Network {
	n, err := network.Of(t.Context(), ltstest.Parse(text), "part", "")
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// Two counters would reach every pair of values, but their neighbour makes them take turns.
func TestANeighbourKeepsAFoldSmall(t *testing.T) {
	const length = 300
	counter := func(label string) *network.Network {
		var edges []string
		for s := range length {
			edges = append(edges, fmt.Sprint(s, " ", label, " ", s+1))
		}
		return component(t, strings.Join(edges, ";"))
	}
	n, _ := network.Synchronise(t.Context(), []*network.Network{counter("a"), counter("b"), component(t, "0 a 1; 1 b 0")})
	c, _ := Start(t.Context(), n, lts.Branching)
	folded, err := c.foldGroup(t.Context(), []int{0, 1}, 10*length)
	tries := c.Steps[len(c.Steps)-2:]
	if !folded || err != nil || !tries[0].Abandoned || !tries[1].Restricted || tries[1].Listed.States != 2*length+1 {
		t.Errorf("%v, %v: %v", folded, err, c.Steps)
	}
}

// A chain of one-place buffers has 3^n states, and folds in any order of listing to 2^(n+1) - 1.
func TestAShuffledChain(t *testing.T) {
	const places = 11
	var links []*network.Network
	for _, i := range ltstest.Rand(1).Perm(places) {
		links = append(links, component(t, fmt.Sprintf("0 a%d 1; 1 a%d 0; 0 b%[1]d 2; 2 b%[2]d 0", i, i+1)))
	}
	n, _ := network.Synchronise(t.Context(), links)
	n = n.Rename(func(label string) string {
		if label[1:] == "0" || label[1:] == fmt.Sprint(places) {
			return label
		}
		return lts.TauName
	})
	c, _ := Start(t.Context(), n, lts.Branching)
	g, err := c.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	listed := g.States()
	if q, _ := relation.Reduce(t.Context(), g, relation.Options{Relation: relation.Branching}); q.States() != 1<<(places+1)-1 || listed > 60_000 {
		t.Errorf("%d classes of %d states, by %v", q.States(), listed, c.Steps)
	}
}

// Workers that never meet have 3^n states, of which only the number in each phase counts.
func TestPartsThatOnlyInterleave(t *testing.T) {
	const workers = 24
	operands := slices.Repeat([]*network.Network{component(t, "0 a 1; 1 b 2; 2 c 0")}, workers)
	var vectors []network.Vector
	for i := range operands {
		for _, label := range operands[i].Labels() {
			vectors = append(vectors, network.Vector{Items: []network.Item{{Operand: i, Label: label}}, Result: label})
		}
	}
	ctx := job.WithMemory(t.Context(), 1<<26)
	n, _ := network.Parallel(ctx, operands, vectors)
	c, _ := Start(ctx, n, lts.Strong)
	g, err := c.Finish(ctx)
	if err != nil {
		t.Fatal(err)
	}
	if q, _ := relation.Reduce(ctx, g, relation.Options{}); q.States() != (workers+1)*(workers+2)/2 {
		t.Errorf("%d classes, by %v", q.States(), c.Steps)
	}
}

func TestARuleThatJoinsAllLeavesFewTraces(t *testing.T) {
	n, _ := network.Synchronise(t.Context(), slices.Repeat([]*network.Network{component(t, "0 a 1")}, 200))
	c, _ := Start(t.Context(), n, lts.Strong)
	if held := len(c.parts[0].rules); held > 8 {
		t.Errorf("a part in one rule holds %d", held)
	}
}
