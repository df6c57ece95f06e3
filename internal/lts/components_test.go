package lts_test

import (
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// closure returns which states reach which by one or more internal edges.
func closure(g *lts.Graph) map[[2]lts.State]bool {
	reaches := map[[2]lts.State]bool{}
	for from := range lts.State(g.States()) {
		for queue := []lts.State{from}; len(queue) > 0; queue = queue[1:] {
			for s, e := queue[0], g.Start[queue[0]]; e < g.Start[s+1]; e++ {
				if pair := [2]lts.State{from, g.Target[e]}; g.Label.At(e) == lts.Tau && !reaches[pair] {
					reaches[pair] = true
					queue = append(queue, g.Target[e])
				}
			}
		}
	}
	return reaches
}

func TestComponentsAreMutualReachability(t *testing.T) {
	for seed := range 1500 {
		g := ltstest.Mixed(ltstest.Rand(seed), 4+seed%20)
		reaches := closure(g)
		// Shallow searches hand over to the sweeps, and a budget of one pass stops those.
		p, cyclic := g.ComponentsWithin(false, []int{1, 2, 4, 100}[seed%4], []int{1, 3, 1000}[seed%3])
		for s := range lts.State(g.States()) {
			if cyclic.Has(p.Class[s]) != reaches[[2]lts.State{s, s}] || p.Class[p.First[p.Class[s]]] != p.Class[s] {
				t.Fatalf("seed %d: the component of %d has the wrong root, or is wrong about its cycle", seed, s)
			}
			for u := range lts.State(g.States()) {
				there, back := s == u || reaches[[2]lts.State{s, u}], s == u || reaches[[2]lts.State{u, s}]
				if (p.Class[s] == p.Class[u]) != (there && back) || there && p.Class[u] > p.Class[s] {
					t.Fatalf("seed %d: states %d and %d are in components %d and %d", seed, s, u, p.Class[s], p.Class[u])
				}
			}
		}
	}
}

func TestSweepsFindWhatTheSearchDoes(t *testing.T) {
	for seed := range 20 {
		r := ltstest.Rand(seed)
		g := ltstest.Product(ltstest.Random(r, 80), ltstest.Random(r, 80))
		g = lts.Borrow(g).Relabel(func(text string) string {
			if text == g.Alphabet[1] {
				return text
			}
			return lts.TauName
		}).Graph
		want, wantCyclic := g.ComponentsWithin(true, g.States(), 0)
		got, cyclic := g.ComponentsWithin(true, 8, 100)
		if got.Classes() != want.Classes() {
			t.Fatalf("seed %d: got %d components, want %d", seed, got.Classes(), want.Classes())
		}
		for s, k := range got.Class {
			if want.Class[s] != want.Class[got.First[k]] || cyclic.Has(k) != wantCyclic.Has(want.Class[s]) {
				t.Fatalf("seed %d: state %d is in the wrong component", seed, s)
			}
		}
	}
}
