package layered_test

import (
	"testing"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/layered"
)

func TestInitialKeepsItsNumber(t *testing.T) {
	for _, rooted := range []bool{true, false} {
		var b graph.Builder
		b.AddEdge(2, "a", 1)
		b.AddEdge(1, "a", 0)
		if rooted {
			b.SetInitial(2)
		}
		g, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		f, err := layered.Build(t.Context(), g, layered.Options{Layers: layered.Given(func(s graph.State) int { return 2 - int(s) })})
		if err != nil {
			t.Fatal(err)
		}
		if s, ok := f.Initial(); ok != rooted || ok && s != 2 {
			t.Errorf("rooted %v: got %d, %v", rooted, s, ok)
		}
	}
}
