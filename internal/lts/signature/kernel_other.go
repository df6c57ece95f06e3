//go:build !amd64 || purego

package signature

import "github.com/ackbisim/ackbisim/internal/lts"

const hasKernel = false

func (*Hasher) sumsByKernel(*lts.Graph, []uint32, []lts.State, []uint64, int) (done, edges int) {
	panic("signature: there is no kernel for this processor")
}
