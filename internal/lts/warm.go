package lts

// WarmBatch is a good number of states for one call of Warm.
const WarmBatch = 64

// Warm pulls into the cache what AppendSteps will read for some scattered states. Its loops do
// nothing but load, so their cache misses overlap, where those of the real work would come one by one.
// The result only keeps the compiler from dropping the loads.
//
//go:noinline
func (g *Graph) Warm(states []State, rename []uint32) (sum uint32) {
	const cachedEdges = 1 << 20 // a graph smaller than this gains nothing
	if g.Edges() < cachedEdges {
		return 0
	}
	for _, s := range states {
		sum += g.Start[s]
	}
	last := uint32(g.Edges() - 1)
	for _, s := range states {
		e := min(g.Start[s], last)
		sum += g.Target[e] + g.Label.At(e)
	}
	for _, s := range states {
		for _, t := range g.Successors(s) {
			sum += rename[t]
		}
	}
	return sum
}
