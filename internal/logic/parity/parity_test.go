package parity

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// beats reports whether the adversary can win from each position against a strategy, by the definition: they get to
// a dead end of ours, or to a cycle whose highest priority is odd.
func beats(g *Game, strategy []uint32) []bool {
	reach := func(v uint32, most int32) map[uint32]bool { // in one or more moves
		found := map[uint32]bool{}
		for todo := []uint32{v}; len(todo) > 0; todo = todo[1:] {
			for move := g.Start[todo[0]]; move < g.Start[todo[0]+1]; move++ {
				if w := g.Target[move]; (g.Adverse[todo[0]] || strategy[todo[0]] == move) && g.priority[w] <= most && !found[w] {
					found[w], todo = true, append(todo, w)
				}
			}
		}
		return found
	}
	lost := make([]bool, len(strategy))
	for v := range uint32(len(lost)) {
		for _, w := range append(slices.Collect(maps.Keys(reach(v, math.MaxInt32))), v) {
			stuck := !g.Adverse[w] && (strategy[w] < g.Start[w] || strategy[w] >= g.Start[w+1])
			lost[v] = lost[v] || stuck || g.priority[w]%2 == 1 && reach(w, g.priority[w])[w]
		}
	}
	return lost
}

// bestOfAll tries every strategy that differs from the given one from position v on.
func bestOfAll(g *Game, strategy []uint32, v int, lost []bool) {
	switch {
	case v == len(strategy):
		for w, loses := range beats(g, strategy) {
			lost[w] = lost[w] && loses
		}
	case g.Adverse[v] || g.Start[v] == g.Start[v+1]:
		strategy[v] = Lost
		bestOfAll(g, strategy, v+1, lost)
	default:
		for strategy[v] = g.Start[v]; strategy[v] < g.Start[v+1]; strategy[v]++ {
			bestOfAll(g, strategy, v+1, lost)
		}
	}
}

func TestAgainstEveryStrategy(t *testing.T) {
	for seed := range 1500 {
		r, g := ltstest.Rand(seed), &Game{Start: []uint32{0}}
		n := 1 + r.Uint32N(7)
		for range n {
			for range min(r.IntN(12), 1+r.IntN(3)) {
				g.Target = append(g.Target, r.Uint32N(n))
			}
			g.Add(r.IntN(2) == 0, r.Int32N(6))
		}
		want := slices.Repeat([]bool{true}, int(n))
		bestOfAll(g, make([]uint32, n), 0, want)
		if got := beats(g, g.Solve(t.Context())); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the strategy loses at %v, and the best at %v, in %+v", seed, got, want, g)
		}
	}
}
