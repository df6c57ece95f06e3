package encoding

import (
	"slices"
	"strconv"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/bisim"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func TestEqualPairsAreBisimilarity(t *testing.T) {
	for seed := range 1500 {
		r := ltstest.Rand(seed)
		g := ltstest.Restart(r, ltstest.Mixed(r, 25))
		q, err := Strong(t.Context(), g)
		if err == nil {
			err = ltstest.Bisimilar(g).Check(q.Class)
		}
		if err != nil {
			t.Fatalf("seed %d: %v, in %s", seed, err, ltstest.String(g))
		}
		want, _ := bisim.Strong(t.Context(), lts.Borrow(g))
		if ltstest.String(q.Graph) != ltstest.String(want.Graph) || !slices.Equal(q.Class, want.Class) {
			t.Fatalf("seed %d: the quotient is %s, want %s", seed, ltstest.String(q.Graph), ltstest.String(want.Graph))
		}
	}
}

// This is large enough for the table to be compacted, within a rank and between two.
func TestNodesCanGo(t *testing.T) {
	r, b := ltstest.Rand(1), lts.NewBuilder()
	const n = 12_000
	for s := range lts.State(n - 1) {
		for range 3 {
			target := s + 1 + r.Uint32N(n-1-s) // so that the upper half is acyclic
			if s < n/2 {
				target = r.Uint32N(n)
			}
			b.Add(s, b.Labels.Intern(strconv.Itoa(r.IntN(2))), target)
		}
	}
	g := b.Graph(t.Context())
	got, err := Strong(t.Context(), g)
	want, _ := bisim.Strong(t.Context(), lts.Borrow(g))
	if err != nil || !slices.Equal(got.Class, want.Class) || !slices.Equal(got.Target, want.Target) {
		t.Errorf("got %d classes (%v), want %d", got.States(), err, want.States())
	}
}
