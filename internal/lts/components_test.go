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
	for seed := range 400 {
		g := ltstest.Mixed(ltstest.Rand(seed), 4+seed%20)
		reaches := closure(g)
		p, cyclic := g.Components(false)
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
