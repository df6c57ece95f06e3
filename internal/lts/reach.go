package lts

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// Reachable returns the states that some starts lead to, themselves included, in O(n + m) time.
//
// Generators number states as they discover them, so one ascending sweep finds nearly
// all and reads memory in order. Only states found behind the sweep go on a stack.
// Whenever the sweep moves on, every seen state below it has had its edges followed.
func (g *Graph) Reachable(starts ...State) bitset.Set {
	seen := bitset.New(g.States())
	for _, s := range starts {
		seen.Add(s)
	}
	var behind []State
	for sweep := State(0); int(sweep) < g.States(); sweep++ {
		if !seen.Has(sweep) {
			continue
		}
		for behind = append(behind, sweep); len(behind) > 0; {
			s := behind[len(behind)-1]
			behind = behind[:len(behind)-1]
			for _, t := range g.Successors(s) {
				word := seen[t/64]
				seen[t/64] = word | 1<<(t%64)
				// New and behind is rare, but neither half can be predicted, so they make one test.
				// Bit t of the inverted word says new. The difference wraps round, and so has its top bit set, if t is behind.
				if ^word>>(t%64)&((uint64(t)-uint64(sweep))>>63) != 0 {
					behind = append(behind, t)
				}
			}
		}
	}
	return seen
}

// Entering returns which of the 64 states in one word of a bitmap have an edge into a set.
//
// It keeps a running count of such edges, in scratch, and compares it at the two ends of each row. So no branch depends on a row.
func (g *Graph) Entering(set bitset.Set, word int, scratch *[]uint32) (entering uint64) {
	start := g.Start[64*word : min(64*word+64, g.States())+1]
	targets := g.Target[start[0]:start[len(start)-1]]
	*scratch = mem.Resize(*scratch, len(targets)+1)
	counts, count := (*scratch)[:len(targets)], uint32(0)
	for i, t := range targets {
		counts[i] = count
		count += uint32(set[t/64]>>(t%64)) & 1
	}
	if count == 0 {
		return 0
	}
	counts = append(counts, count)
	for i := len(start) - 2; i >= 0; i-- {
		before := counts[start[i]-start[0]]
		entering = entering<<1 | (uint64(before)-uint64(count))>>63 // the difference is negative, or 0
		count = before
	}
	return entering
}

// reachesAllInOrder reports whether each state is initial or has an edge from a lower one. That is
// how generators number them, and it is several times quicker to check than a search.
func (g *Graph) reachesAllInOrder() bool {
	seen := mem.Zeros[bool](g.States())
	defer mem.Release(seen)
	for _, s := range g.Initial {
		seen[s] = true
	}
	// The edges of the states below a high mark are taken in one loop, since the ends of rows cannot be predicted.
	for low, high := 0, 0; high < len(seen); low = high {
		for high < len(seen) && seen[high] {
			high++
		}
		if high == low {
			return false
		}
		for _, t := range g.Target[g.Start[low]:g.Start[high]] {
			seen[t] = true
		}
	}
	return true
}

// Prune uses h up. It returns the part that the initial states reach, as Image does, and the
// new number of each state or None. Where there is nothing to drop it returns h and nil.
func (h Held) Prune(ctx context.Context) (Held, []uint32) {
	g := h.Graph
	if !g.Rooted() || g.reachesAllInOrder() {
		return h, nil
	}
	reached := g.Reachable(g.Initial...)
	count := reached.Count()
	if count == g.States() {
		return h, nil
	}
	kept, rename := mem.Make[State](count)[:0], mem.Filled[uint32](g.States(), None)
	for s := range reached.All() {
		rename[s] = uint32(len(kept))
		kept = append(kept, s)
	}
	defer h.Release()
	return Own(g.Image(ctx, kept, rename)), rename
}
