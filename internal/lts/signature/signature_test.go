package signature

import (
	"fmt"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func TestSumsAreThoseOfTheDistinctSteps(t *testing.T) {
	for seed := range 60 {
		r := ltstest.Rand(seed)
		const states = 50
		b := lts.NewBuilder()
		labels := 1 + r.IntN([]int{3, 300, 70_000}[seed%3]) // of one byte, two and four
		for a := range labels {
			b.Labels.Intern(fmt.Sprint(a))
		}
		b.Grow(states)
		for s := range lts.State(states) {
			for range r.IntN(1 << r.IntN(8)) {
				b.Add(s, lts.Label(labels-r.IntN(min(labels+1, 4))), r.Uint32N(states))
			}
		}
		g, block := b.Graph(t.Context()), make([]uint32, states)
		for s := range block {
			block[s] = r.Uint32N(1 + uint32(seed))
		}

		h, all, sums := Hasher{Seed: Seed(seed)}, lts.Identity(states), make([]uint64, states)
		for s := 0; s < states; s++ {
			done, _ := h.Sums(g, block, all[s:], sums[s:], Light)
			s += done
			if s < states && g.Degree(all[s]) <= Light {
				t.Fatalf("seed %d: Sums stopped at a light state", seed)
			}
		}
		for _, s := range all {
			steps, want := lts.SortSteps(g.AppendSteps(nil, s, block)), uint64(0)
			for _, step := range steps {
				want += h.Seed.Hash(step)
			}
			if sum, count := h.Sum(g, block, s); sum != want || count != len(steps) || g.Degree(s) <= Light && sums[s] != want {
				t.Fatalf("seed %d, state %d: Sum gives %x of %d steps, Sums %x, and the definition %x of %d", seed, s, sum, count, sums[s], want, len(steps))
			}
		}
	}
}

// A weak hash gives no wrong answer, but makes the engine start again. Sets of small blocks are where one would show.
func TestSmallSetsHaveDistinctSums(t *testing.T) {
	sums := []uint64{0}
	for _, label := range []lts.Label{lts.Tau, 1} {
		for block := range uint32(8) {
			for _, sum := range sums {
				sums = append(sums, sum+Seed(0).Hash(lts.MakeStep(label, block)))
			}
		}
	}
	seen := map[uint64]bool{}
	for _, sum := range sums {
		seen[sum<<24] = true // a record may keep as few as 40 bits
	}
	if len(seen) != len(sums) {
		t.Errorf("%d sets have %d sums", len(sums), len(seen))
	}
}
