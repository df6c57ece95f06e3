package format_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
)

func TestWriteFileReplacesOnlyByACompleteFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.aut.gz")
	write := func(label string) error {
		var b graph.Builder
		b.SetInitial(0)
		b.AddEdge(0, label, 1)
		g, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		return format.WriteFile(t.Context(), path, g, format.WriteOptions{})
	}
	if err := write("a"); err != nil {
		t.Fatal(err)
	}
	if write("line\nbreak") == nil {
		t.Error("a label with a line break was written")
	}
	g, err := format.ReadFile(t.Context(), path, format.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if got := slices.Collect(g.Edges()); !slices.Equal(got, []graph.Edge{{From: 0, Label: "a", To: 1}}) {
		t.Errorf("got %v", got)
	}
}
