package lts

// FindEdge searches the row of s, which must be sorted. It returns the first edge that
// is not below step, or the end of the row, and whether that edge is the step itself.
func (g *Graph) FindEdge(s State, step Step) (edge uint32, found bool) {
	lo, hi := g.Start[s], g.Start[s+1]
	for lo < hi {
		if middle := lo + (hi-lo)/2; MakeStep(g.Label.At(middle), g.Target[middle]) < step {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo, lo < g.Start[s+1] && MakeStep(g.Label.At(lo), g.Target[lo]) == step
}

// Labelled returns the targets of the edges with label a that leave s, whose row must be sorted.
func (g *Graph) Labelled(s State, a Label) []State {
	const short = 16 // a scan of so few is faster than two searches
	first, end := g.Start[s], g.Start[s+1]
	if end-first > short {
		first, _ = g.FindEdge(s, MakeStep(a, 0))
		end, _ = g.FindEdge(s, MakeStep(a, None))
		return g.Target[first:end]
	}
	for first < end && g.Label.At(first) < a {
		first++
	}
	last := first
	for last < end && g.Label.At(last) == a {
		last++
	}
	return g.Target[first:last]
}
