package plan

import (
	"fmt"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network/compositional"
	"github.com/ackbisim/ackbisim/internal/network/flat"
	"github.com/ackbisim/ackbisim/internal/scale"
)

// A Report tells a person what a Run has done so far.
type Report struct {
	Route  Route
	Used   Method   // that of the last leg; Auto before the first
	Size   string   // of the system, with the method and the most that it held where that was not all of it
	Steps  []string // of a system that was not listed already: what was composed, and how large it grew
	Doubts []string // the warnings by which a verdict may not mean what it seems to

	onDisk *scale.System
}

// Spilled reports whether the system went to disk, and how many bytes of temporary files have been read and written.
func (r *Report) Spilled() (read, written int64, spilled bool) {
	if r.onDisk == nil {
		return 0, 0, false
	}
	return r.onDisk.Work().Read, r.onDisk.Work().Written, true
}

// Way returns the route, and which of its methods did the work if there was a choice. It is empty before there is a route.
func (r *Report) Way() string {
	if route := r.Route.String(); r.Used != Auto && route != r.Used.String() {
		return fmt.Sprintf("%s; %v was used", route, r.Used)
	}
	return r.Route.String()
}

// An account is what one method did with a system that is not listed.
type account struct {
	method Method
	most   string // that was held, for a summary
	steps  []string
}

// record puts an account in the report.
func (r *Run) record(a account) {
	what := "a relation"
	if r.network != nil {
		what = r.network.Size()
	}
	r.Report.Used, r.Report.Steps = a.method, a.steps
	r.Report.Size = fmt.Sprintf("%s (%v: %s)", what, a.method, a.most)
}

// ofProduct is for a product that has been listed, or as much of it as was needed.
func ofProduct(p *flat.Product) account {
	most := lts.Size{States: int64(p.States()), Edges: int64(p.Edges())}.String()
	if !p.Done() {
		most = "stopped after " + most
	}
	return account{Flat, most, []string{"the whole: " + most}}
}

func ofDiagrams(s *symbolic.System) account {
	states := syntax.Count(s.Size(s.States), "state")
	step := fmt.Sprintf("as diagrams: %s of %s, in %s", states, syntax.Count(s.Bits, "bit"), syntax.Count(s.Count(s.States), "node"))
	return account{Symbolic, states, []string{step}}
}

func ofComposing(c *compositional.Reduction) account {
	a := account{method: Compositional}
	var largest compositional.Size
	for _, step := range c.Steps {
		a.steps = append(a.steps, step.String())
		if step.Listed.Transitions >= largest.Transitions {
			largest = step.Listed
		}
	}
	a.most = "at most " + largest.String() + " at once"
	return a
}
