package lts

import "github.com/ackbisim/ackbisim/internal/base/bitset"

// ComponentsWithin is Components with the bounds that small graphs never reach.
func (g *Graph) ComponentsWithin(joinChains bool, deepest, passes int) (Partition, bitset.Set) {
	return g.components(joinChains, deepest, passes)
}
