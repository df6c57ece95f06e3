package format_test

import (
	"bytes"
	"testing"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
)

func TestAGraphAndItsQuotientKeepTheirTypes(t *testing.T) {
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	g, err := format.ReadFile(t.Context(), "../internal/files/mcrl2/testdata/shop.lts", format.ReadOptions{})
	check(err)
	q, err := ackbisim.Reduce(t.Context(), g, ackbisim.ReduceOptions{Equivalence: ackbisim.Branching})
	check(err)
	for _, want := range []*graph.Graph{g, q.Graph()} {
		var file bytes.Buffer
		check(format.Write(t.Context(), &file, want, format.WriteOptions{Format: "lts"}))
		back, err := format.Read(t.Context(), &file, format.ReadOptions{})
		check(err)
		if back.States() != want.States() {
			t.Errorf("%d states came back as %d", want.States(), back.States())
		}
	}
}
