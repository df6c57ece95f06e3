// Package signature hashes the signature of a state: the set of the steps that its edges make, each a label and a block.
//
// The hash is the sum of those of the distinct steps. That needs no sorting and no storage. Equal signatures
// have equal hashes. Others may have too, so whatever is concluded from equal hashes has to be verified.
package signature

import (
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Seed chooses one of many hash functions.
type Seed uint64

// factor is odd, so that no two steps have one product with it. For seed 0 it is 2^64 over the golden ratio.
func (seed Seed) factor() uint64 { return (2*uint64(seed) + 1) * 0x9e3779b97f4a7c15 }

// Hash spreads a step over a word, squares that, and folds the two halves of the square. A hash that was a
// polynomial in the step would not do: the sums over {1, 5, 6} and {2, 3, 7} are equal for every quadratic.
// The 1 keeps the first step from having the hash 0, which no sum would show.
func (seed Seed) Hash(step lts.Step) uint64 { return fold(seed.spread(step)) }

// spread is one to one.
func (seed Seed) spread(step lts.Step) uint64 { return (uint64(step) + 1) * seed.factor() }

func fold(x uint64) uint64 {
	high, low := bits.Mul64(x, x)
	return high ^ low
}

// A Hasher tells which steps of a state are repeats. It serves one goroutine. The zero value is ready.
type Hasher struct {
	Seed  Seed
	slots []slot // open addressing; a new stamp empties them
	stamp uint64
}

// A slot holds a step, spread. Its hash would not do, since another step may have that too.
type slot struct{ step, stamp uint64 }

const (
	// Light is the highest degree that Sums takes.
	Light = 64
	// Light states share so many slots: 16 KiB, in which their few steps seldom meet.
	lightBits = 10
)

// Sum returns the hash of the signature of s, and the number of its steps.
func (h *Hasher) Sum(g *lts.Graph, block []uint32, s lts.State) (sum uint64, steps int) {
	slots := h.slotsFor(g.Degree(s))
	h.stamp++
	first, stamp, seed := g.Start[s], h.stamp, h.Seed
	_ = slots[0] // spares the loop a bounds check
	for i, t := range g.Successors(s) {
		step := seed.spread(lts.MakeStep(g.Label.At(first+uint32(i)), block[t]))
		hash := fold(step)
		for at := int(hash >> 32); ; at++ {
			place := &slots[at&(len(slots)-1)]
			if place.stamp != stamp {
				*place = slot{step, stamp}
				sum += hash
				steps++
				break
			}
			if place.step == step {
				break
			}
		}
	}
	return sum, steps
}

// slotsFor returns a table that a state of some degree fills at most half. Its length is a power of two.
func (h *Hasher) slotsFor(degree int) []slot {
	n := 1 << max(lightBits, bits.Len(uint(degree))+1)
	if len(h.slots) < n {
		h.slots = mem.Make[slot](n)
	}
	return h.slots[:n]
}

// Sums stores the Sum of each state, up to the first with more edges than most, which is at most Light.
// It returns how many states that were, and their edges.
func (h *Hasher) Sums(g *lts.Graph, block []uint32, states []lts.State, sums []uint64, most int) (done, edges int) {
	if hasKernel {
		return h.sumsByKernel(g, block, states, sums, most)
	}
	for i, s := range states {
		if g.Degree(s) > most {
			return i, edges
		}
		edges += g.Degree(s)
		sums[i], _ = h.Sum(g, block, s)
	}
	return len(states), edges
}
