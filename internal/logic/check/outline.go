package check

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file makes the most of the run of some evidence, which is what a person reads.

// tighten writes the same endless run with the shortest loop and stem. A loop of the game may go round one
// of the system several times, and may start later than that does.
func (v *Evidence) tighten() {
	loop := v.Run[v.Loop:]
	period := 1
	for len(loop)%period != 0 || !slices.Equal(loop[period:], loop[:len(loop)-period]) {
		period++
	}
	for v.Loop > 0 && v.Run[v.Loop-1] == v.Run[v.Loop-1+period] {
		v.Loop--
	}
	v.Run = v.Run[:v.Loop+period]
	for i := len(v.Chosen) - 1; i >= len(v.Run); i-- { // which is the same state as a period before
		for _, choice := range v.Chosen[i] {
			if !slices.Contains(v.Chosen[i-period], choice) {
				v.Chosen[i-period] = append(v.Chosen[i-period], choice)
			}
		}
		v.Chosen = v.Chosen[:i]
	}
}

// complete is given all the edges. It lets the run go on while there is but one way, if that takes in all of them,
// as it does where a box meets no choice. Otherwise it lists the first of the rest.
// A way back is a loop only if the claims were about endless runs.
func (v *Evidence) complete(g *lts.Graph, endless bool) {
	inRun := map[lts.Edge]bool{}
	for _, edge := range v.Run {
		inRun[edge] = true
	}
	if v.OneStart && v.Loop < 0 && len(inRun) < g.Edges() && v.extend(g, inRun, endless) {
		return
	}
	for s := lts.State(0); int(s) < g.States() && len(v.Others) < mostOthers; s++ {
		for e := g.Start[s]; e < g.Start[s+1] && len(v.Others) < mostOthers; e++ {
			if edge := (lts.Edge{From: s, Label: g.Label.At(e), To: g.Target[e]}); !inRun[edge] {
				v.Others = append(v.Others, edge)
			}
		}
	}
	v.More = g.Edges() - len(inRun) - len(v.Others)
}

func (v *Evidence) extend(g *lts.Graph, inRun map[lts.Edge]bool, endless bool) (extended bool) {
	run, covered := slices.Clip(v.Run), len(inRun)
	leftAt := map[lts.State]int{}
	s := v.end()
	for g.Degree(s) == 1 && (endless || covered < g.Edges()) {
		if _, again := leftAt[s]; again {
			break
		}
		edge := lts.Edge{From: s, Label: g.Label.At(g.Start[s]), To: g.Target[g.Start[s]]}
		if !inRun[edge] {
			covered++
		}
		leftAt[s], run, s = len(run), append(run, edge), edge.To
	}
	if covered < g.Edges() {
		return false
	}
	v.Run = run
	if start, loops := leftAt[s]; loops && endless {
		v.Loop = start
		v.tighten()
	}
	return true
}

// end returns the last state of the run.
func (v *Evidence) end() lts.State {
	if len(v.Run) == 0 {
		return 0
	}
	return v.Run[len(v.Run)-1].To
}
