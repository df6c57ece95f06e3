package plan

import (
	"testing"

	"github.com/ackbisim/ackbisim/internal/families"
	"github.com/ackbisim/ackbisim/internal/network/flat"
)

func BenchmarkList(b *testing.B) {
	n := must(families.Network(b.Context(), "philosophers", "13"))
	for b.Loop() {
		must(flat.List(b.Context(), n)).Release()
	}
}
