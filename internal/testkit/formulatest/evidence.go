package formulatest

import (
	"fmt"
	"slices"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// IsEvidence fails unless part is a part of g, by the names of its states, and the twin gives f the same verdict on both.
func IsEvidence(g *lts.Graph, f formula.Formula, part *lts.Graph) error {
	type edge struct{ from, label, to string }
	edges, states := map[edge]bool{}, map[string]lts.State{}
	for _, e := range ltstest.Edges(g) {
		edges[edge{g.Name(e.From), e.Label, g.Name(e.To)}] = true
	}
	for s := range lts.State(g.States()) {
		states[g.Name(s)] = s
	}
	for _, e := range ltstest.Edges(part) {
		if named := (edge{part.Name(e.From), e.Label, part.Name(e.To)}); !edges[named] {
			return fmt.Errorf("the system has no edge %v", named)
		}
	}
	for s := range lts.State(part.States()) {
		own, found := states[part.Name(s)]
		if !found {
			return fmt.Errorf("the system has no state %s", part.Name(s))
		}
		for p, name := range g.Values.Names() {
			if got := part.Values.Text(s, part.Values.Find(name)); got != g.Values.Text(own, p) {
				return fmt.Errorf("state %s has %s=%s", part.Name(s), name, got)
			}
		}
		if g.Rooted() && !f.Somewhere && slices.Contains(part.Initial, s) && !slices.Contains(g.Initial, own) {
			return fmt.Errorf("state %s is not initial in the system", part.Name(s))
		}
	}
	if Holds(part, f) != Holds(g, f) {
		return fmt.Errorf("the verdict differs on%s", ltstest.String(part))
	}
	return nil
}
