package layered_test

import (
	"bytes"
	"testing"

	"github.com/ackbisim/ackbisim/generate"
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

func TestAFormCanKeepAndStoreItsDiagrams(t *testing.T) {
	ctx := t.Context()
	family, _ := generate.Parse("cliques", "8", "16")
	g, _ := family.Graph(ctx)
	built, err := layered.Build(ctx, g, layered.Options{Layers: layered.Runs(16), Diagrams: true})
	var file bytes.Buffer
	if err == nil {
		err = built.Write(ctx, &file)
	}
	if err != nil || file.Bytes()[8] != 4 {
		t.Fatalf("wrote %q (%v)", &file, err)
	}
	opened, _ := layered.Open(bytes.NewReader(file.Bytes()), int64(file.Len()), layered.Options{})
	for _, f := range []*layered.Form{built, opened} {
		start, _ := f.Set(ctx, 5)
		reached, _ := f.Reach(ctx, start)
		if states, err := f.Members(ctx, reached); len(states) != g.States() {
			t.Errorf("reached %d states (%v)", len(states), err)
		}
	}
}
