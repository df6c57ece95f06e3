package lts

import (
	"math/big"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A Size counts a system. Each count stops at limit.Counted.
type Size struct{ States, Edges int64 }

// SizeOf returns the size of a system that may be past any limit.
func SizeOf(states, edges *big.Int) Size {
	clamp := func(n *big.Int) int64 {
		if !n.IsInt64() {
			return limit.Counted
		}
		return min(n.Int64(), limit.Counted)
	}
	return Size{clamp(states), clamp(edges)}
}

// Size counts the states as the input did.
func (g *Graph) Size() Size { return Size{int64(g.Declared()), int64(g.Edges())} }

// Size is true only of a stream whose count of edges is.
func (s *Stream) Size() Size { return Size{int64(s.States), s.Edges} }

// Plus returns the size of two systems together.
func (s Size) Plus(t Size) Size {
	return Size{min(s.States+t.States, limit.Counted), min(s.Edges+t.Edges, limit.Counted)}
}

// String tells it to a person: "9 states, 12 transitions".
func (s Size) String() string {
	return syntax.Count(s.States, "state") + ", " + syntax.Count(s.Edges, "transition")
}
