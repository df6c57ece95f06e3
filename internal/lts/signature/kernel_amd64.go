//go:build !purego

package signature

import (
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// Signing is the largest part of a strong reduction. The kernel takes 16 instructions for an edge, where Go's compiler takes over 30.
var hasKernel = cpu.X86.HasBMI2

// A call is the arguments and the results of the kernel. Unlike Go, it trusts the graph to keep its indices in bounds.
type call struct {
	start, target, block, states *uint32
	labels                       *byte
	sums                         *uint64
	slots                        *slot

	count, most, labelBytes int
	factor, stamp           uint64
	done, edges             int
}

//go:noescape
func kernel(c *call)

func (h *Hasher) sumsByKernel(g *lts.Graph, block []uint32, states []lts.State, sums []uint64, most int) (done, edges int) {
	labels, labelBytes := g.Label.Bytes()
	c := call{
		start: unsafe.SliceData(g.Start), target: unsafe.SliceData(g.Target), labels: unsafe.SliceData(labels),
		block: unsafe.SliceData(block), states: unsafe.SliceData(states), sums: unsafe.SliceData(sums[:len(states)]),
		slots: &h.slotsFor(Light)[0], count: len(states), most: min(most, Light), labelBytes: labelBytes,
		factor: h.Seed.factor(), stamp: h.stamp,
	}
	kernel(&c)
	h.stamp = c.stamp
	return c.done, c.edges
}
