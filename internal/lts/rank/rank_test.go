package rank

import (
	"context"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func eachSample(check func(g *lts.Graph)) {
	for n := 1; n <= 3; n++ {
		for g := range ltstest.Tiny(n, "a") {
			check(g)
		}
	}
	for seed := range 2000 {
		check(ltstest.Mixed(ltstest.Rand(seed), 20))
	}
}

func TestRanksFollowTheDefinition(t *testing.T) {
	eachSample(func(g *lts.Graph) {
		want, wellFounded := ltstest.Ranks(g)
		if got := Of(context.Background(), g); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v in %s", got, want, ltstest.String(g))
		}
		if !HasDeadlock(g) {
			return
		}
		previous, placed := int32(-1), 0
		for layer := range Stratify(g, g.Reverse(context.Background())).All() {
			for _, s := range layer.States {
				if layer.WellFounded != wellFounded[s] || layer.Rank < previous {
					t.Fatalf("state %d is in the wrong layer in %s", s, ltstest.String(g))
				}
			}
			previous, placed = layer.Rank, placed+len(layer.States)
		}
		if placed != g.States() {
			t.Fatalf("the layers have %d states in %s", placed, ltstest.String(g))
		}
	})
}

func TestAscendingAgreesWithTheDefinition(t *testing.T) {
	taken := 0
	eachSample(func(g *lts.Graph) {
		layers := Ascending(t.Context(), g)
		descends := slices.ContainsFunc(ltstest.Edges(g), func(e ltstest.Edge) bool { return e.To <= e.From })
		if (layers == nil) != descends {
			t.Fatalf("got %v for %s", layers, ltstest.String(g))
		}
		if layers == nil {
			return
		}
		taken++
		got := make([]int32, g.States())
		for layer := range layers.All() {
			for _, s := range layer.States {
				got[s] = layer.Rank
			}
		}
		if want, _ := ltstest.Ranks(g); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v in %s", got, want, ltstest.String(g))
		}
	})
	if taken < 10 {
		t.Errorf("only %d samples ascend", taken)
	}
}

func TestMostlyCyclicFindsOnlyCyclesThatAreThere(t *testing.T) {
	eachSample(func(g *lts.Graph) {
		if _, wellFounded := ltstest.Ranks(g); MostlyCyclic(g) && !slices.Contains(wellFounded, false) {
			t.Fatalf("found a cycle in %s", ltstest.String(g))
		}
	})
	if !MostlyCyclic(ltstest.Parse("0 1; 1 2; 2 0; 3 4")) {
		t.Error("missed a ring")
	}
}

// Lemmas 11 and 18, and the remark after them that no edge leads to a higher rank.
func TestBisimilarStatesHaveOneRank(t *testing.T) {
	eachSample(func(g *lts.Graph) {
		ranks := Of(context.Background(), g)
		for s, row := range ltstest.Bisimilar(g) {
			for other, related := range row {
				if related && ranks[s] != ranks[other] {
					t.Fatalf("%d and %d are bisimilar, with ranks %v, in %s", s, other, ranks, ltstest.String(g))
				}
			}
		}
		for _, e := range ltstest.Edges(g) {
			if ranks[e.To] > ranks[e.From] {
				t.Fatalf("%v leads upwards in %s", e, ltstest.String(g))
			}
		}
	})
}

// Section 9 gives rank 1 to every state that is one step from a deadlock. Rank is a maximum.
func TestOneStepFromADeadlockIsOnlyALowerBound(t *testing.T) {
	if got := Of(context.Background(), ltstest.Parse("0 2; 0 1; 1 2")); !slices.Equal(got, []int32{2, 1, 0}) {
		t.Errorf("got %v", got)
	}
}
