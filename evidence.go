package ackbisim

import (
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/plan"
)

// Evidence shows why a formula has its verdict. It is one run where that is enough, and otherwise a run and more.
type Evidence struct {
	// Start is nil if the verdict is about several states at once. There is then no Run.
	Start *Snapshot `json:"start"`
	// Run is a shortest path, or a shortest stem and then a shortest loop.
	Run []Step `json:"run"`
	// Shortest is false if it took too long to make sure of that, for a run with a loop.
	Shortest bool `json:"shortest"`
	// Loop is the index in Run of the first step that repeats for ever, or -1.
	Loop int `json:"loop"`
	// Deadlock says that no step leaves the end of Run.
	Deadlock bool `json:"deadlock"`
	// Others are the first few transitions of Graph that are not in Run, and More counts the rest.
	Others []Step `json:"others"`
	More   int    `json:"more"`

	// Graph is all of the evidence: a part of the system, on which the formula has been found to have the same verdict.
	// Its states are numbered anew, and have the names that they have in the system.
	Graph *graph.Graph `json:"-"`
	// Failure says why there is no Graph, and so no Others. It is a fault.ErrLimit where those are too large.
	Failure error `json:"-"`
}

// A Snapshot is a state of some evidence.
type Snapshot struct {
	// State is its number in the system. Where that was held as diagrams, it is its number in [Evidence.Graph].
	State  graph.State       `json:"-"`
	Name   string            `json:"name"`
	Values map[string]string `json:"values,omitempty"`
	// Chosen has the values that quantifiers get at this point of a run, such as "d = d1".
	Chosen []string `json:"chosen,omitempty"`
}

// A Step is a transition of some evidence.
type Step struct {
	From  Snapshot `json:"from"`
	Label string   `json:"label"`
	// Unhidden is the label from before any hiding.
	Unhidden string   `json:"unhidden"`
	To       Snapshot `json:"to"`
	// Moves are those of the components of a network that take part.
	Moves []Move `json:"moves,omitempty"`
}

// A Move is the share of one component in a [Step], with its own states and label.
type Move struct {
	Component string `json:"component"`
	From      string `json:"from"`
	Label     string `json:"label"`
	To        string `json:"to"`
}

// evidenceOf accepts nil.
func evidenceOf(found *plan.Evidence) *Evidence {
	if found == nil {
		return nil
	}
	v := &Evidence{Run: []Step{}, Shortest: found.Shortest, Loop: found.Loop, Deadlock: found.Deadlock, Others: []Step{}, More: found.More, Failure: found.Failure}
	if found.Graph != nil {
		v.Graph = lts.Wrap[graph.Graph](found.Graph)
	}
	if found.OneStart {
		v.Start = new(snapshotOf(found, 0, 0))
	}
	from := v.Start
	for i, edge := range found.Run {
		v.Run = append(v.Run, stepOf(found, *from, edge, snapshotOf(found, edge.To, i+1)))
		from = &v.Run[i].To
	}
	for _, edge := range found.Others {
		v.Others = append(v.Others, stepOf(found, snapshotOf(found, edge.From, -1), edge, snapshotOf(found, edge.To, -1)))
	}
	return v
}

// snapshotOf is for a state that comes after so many steps of the run, or with -1 for one elsewhere.
func snapshotOf(v *plan.Evidence, s lts.State, steps int) Snapshot {
	shot := Snapshot{State: graph.State(v.Numbers[s]), Name: v.Names[s]}
	if v.Values != nil {
		shot.Values = valuesByName(v.Values, v.Values.Of[s])
	}
	if steps >= 0 && steps < len(v.Chosen) {
		shot.Chosen = v.Chosen[steps]
	}
	return shot
}

func valuesByName(values *lts.Values, vector uint32) map[string]string {
	named := map[string]string{}
	for p, param := range values.Params {
		named[param.Name] = param.Domain[values.Vectors[vector][p]]
	}
	return named
}

func stepOf(v *plan.Evidence, from Snapshot, edge lts.Edge, to Snapshot) Step {
	unhidden, moves := v.Cause(edge)
	step := Step{From: from, Label: v.Alphabet[v.Shown[edge.Label]], Unhidden: unhidden, To: to}
	for _, move := range moves {
		step.Moves = append(step.Moves, Move(move))
	}
	return step
}
