// Package relation is the table of behavioural relations, and all that is asked under one:
// quotients (reduce.go), hashes (canonical.go) and comparisons (compare.go).
//
// To add a relation, write its algorithm under minimise/, give it a row here and a constant in
// the root package, and put its slow twin in twin_test.go. No other code tests for a relation by name.
package relation

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/logic/witness"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/bisim"
	"github.com/ackbisim/ackbisim/internal/minimise/canonical"
	"github.com/ackbisim/ackbisim/internal/minimise/lump"
	"github.com/ackbisim/ackbisim/internal/minimise/simgame"
	"github.com/ackbisim/ackbisim/internal/minimise/simulation"
	"github.com/ackbisim/ackbisim/internal/minimise/traces"
	"github.com/ackbisim/ackbisim/internal/minimise/weak"
)

// A Relation is the number of a row. Users' programs hold these numbers, so new ones go at the end.
type Relation int

const (
	Strong Relation = iota
	Branching
	DPBranching
	Weak
	DPWeak
	Sim
	ReadySim
	Trace
	WeakTrace
	Failures
	WeakFailures
	FailuresDivergence
	ImpossibleFutures
	Language
	TauStar
)

// A minimiser gives a class to every state, reachable or not.
type minimiser func(context.Context, lts.Held) (*lts.Quotient, error)

// A row says all that is known of a relation. Where a function is nil, what needs it is refused.
type row struct {
	name  string
	mcrl2 string // what mCRL2's tools call it; empty if they lack it
	// ignoresInternal says that the internal action is not a label like the others.
	ignoresInternal bool

	// within is the coarsest of Strong, Branching and DPBranching that preserves the relation. Those three are cheap,
	// and networks, diagrams and disks have engines for them. For any other row, that quotient is the input of reduce and of game.
	within lts.Bisimulation
	reduce minimiser
	// rebuild takes the place of reduce where the smallest system is no quotient, so that states have no classes.
	// It is given the reachable part of the quotient by within. noClasses says why it has none.
	rebuild   func(context.Context, lts.Held) (lts.Held, error)
	noClasses string
	// toDepth merges the states that so many steps cannot tell apart.
	toDepth func(context.Context, *lts.Graph, int) (lts.Partition, error)
	// canonical numbers a quotient by its behaviour alone. Only a relation under which
	// equivalent systems have isomorphic quotients can have it.
	canonical func(context.Context, *lts.Graph) (*canonical.Numbering, error)

	// game decides the relation's preorder for one pair of states. Where there is one, a comparison
	// plays it both ways, since that often decides without the whole quotient.
	game func(*lts.Graph) *simgame.Game
	// logic finds formulas that say nothing that the relation ignores.
	logic witness.Logic
	// model decides a relation that looks at single runs, and its preorder. What it finds is its own formula.
	model *traces.Model
	// lumping is its kin for Markov models.
	lumping *lump.Options
}

var table = [...]row{
	Strong: {
		name: "strong", mcrl2: "bisim",
		within: lts.Strong, reduce: bisim.Strong, toDepth: bisim.Bounded, canonical: canonical.Of, logic: witness.Strong,
		lumping: &lump.Options{},
	},
	Branching: {
		name: "branching", mcrl2: "branching-bisim", ignoresInternal: true,
		within: lts.Branching, reduce: bisim.Branching, canonical: canonical.Of, logic: witness.Branching,
	},
	DPBranching: {
		name: "dpbranching", mcrl2: "dpbranching-bisim", ignoresInternal: true,
		within: lts.DPBranching, reduce: bisim.DPBranching, canonical: canonical.Of, logic: witness.Branching,
	},
	Weak: {
		name: "weak", mcrl2: "weak-bisim", ignoresInternal: true,
		within: lts.Branching, reduce: weak.Reduce, logic: witness.Weak,
		lumping: &lump.Options{Weak: true},
	},
	DPWeak: {
		name: "dpweak", mcrl2: "dpweak-bisim", ignoresInternal: true,
		within: lts.DPBranching, reduce: weak.DPReduce, logic: witness.DPWeak,
	},
	Sim: {
		name: "sim", mcrl2: "sim",
		within: lts.Strong, reduce: simulation.Reduce, canonical: canonical.Of, game: simgame.New, logic: witness.Simulation,
	},
	ReadySim: {
		name: "ready-sim", mcrl2: "ready-sim",
		within: lts.Strong, reduce: simulation.ReduceReady, canonical: canonical.Of, game: simgame.NewReady, logic: witness.ReadySimulation,
	},
	Trace: {
		name: "trace", mcrl2: "trace",
		within: lts.Strong, model: &strongTraces, rebuild: strongTraces.Minimal, noClasses: ofSets, canonical: canonical.Of,
	},
	WeakTrace: {
		name: "weak-trace", mcrl2: "weak-trace", ignoresInternal: true,
		within: lts.Branching, model: &weakTraces, rebuild: weakTraces.Minimal, noClasses: ofSets, canonical: canonical.Of,
	},
	Failures: {
		name: "failures", mcrl2: "failures",
		within: lts.Strong, model: &traces.Model{Refusals: true},
	},
	// Branching bisimulation would take a state that only diverges for one that is stable.
	WeakFailures: {
		name: "weak-failures", mcrl2: "weak-failures", ignoresInternal: true,
		within: lts.DPBranching, model: &traces.Model{Weak: true, Refusals: true},
	},
	FailuresDivergence: {
		name: "failures-divergence", mcrl2: "failures-divergence", ignoresInternal: true,
		within: lts.DPBranching, model: &traces.Model{Weak: true, Refusals: true, Divergence: true},
	},
	ImpossibleFutures: {
		name: "impossible-futures", mcrl2: "impossible-futures", ignoresInternal: true,
		within: lts.Branching, model: &traces.Model{Weak: true, Futures: true},
	},
	Language: {
		name: "language", ignoresInternal: true,
		within: lts.Branching, model: &words, rebuild: words.Minimal, noClasses: ofSets, canonical: canonical.Of,
	},
	TauStar: {
		name: "tau-star", mcrl2: "tau-star", ignoresInternal: true,
		within: lts.Branching, rebuild: traces.TauStar, noClasses: "the states that only internal steps lead to have no place in its result",
	},
}

var (
	strongTraces = traces.Model{}
	weakTraces   = traces.Model{Weak: true}
	words        = traces.Model{Weak: true, Words: true}
)

const ofSets = "each state of its result stands for a set of states, and the sets overlap"

// What a row can do.
func (r row) reduces() bool     { return r.reduce != nil || r.rebuild != nil }
func (r row) compares() bool    { return r.reduce != nil || r.model != nil }
func (r row) hasPreorder() bool { return r.game != nil || r.model != nil }

// row returns the row of r. For a number that has none it returns one that can do nothing.
func (r Relation) row() row {
	if r < 0 || int(r) >= len(table) {
		return row{name: fmt.Sprintf("Equivalence(%d)", int(r))}
	}
	return table[r]
}

// All lists the relations.
func All() []Relation {
	all := make([]Relation, len(table))
	for r := range all {
		all[r] = Relation(r)
	}
	return all
}

func (r Relation) String() string { return r.row().name }

// MCRL2 returns the name that mCRL2's tools use.
func (r Relation) MCRL2() string { return r.row().mcrl2 }

// IgnoresInternal reports whether r treats the internal action differently from the others.
func (r Relation) IgnoresInternal() bool { return r.row().ignoresInternal }

// Bisimulation returns the coarsest one that preserves r.
func (r Relation) Bisimulation() lts.Bisimulation { return r.row().within }

// Within is Bisimulation as a Relation.
func (r Relation) Within() Relation { return Of(r.Bisimulation()) }

// Of returns the row of a bisimulation. The table starts with those, in their own order.
func Of(b lts.Bisimulation) Relation { return Relation(b) }

// HasPreorder reports whether Compare can ask if one system is below another.
func (r Relation) HasPreorder() bool { return r.row().hasPreorder() }

// SeesWords reports whether r asks which states accept, and ignores all other values.
func (r Relation) SeesWords() bool { return r.row().model != nil && r.row().model.Words }

// Parse returns the relation with the given name, which may be mCRL2's, with or without
// the suffix by which mCRL2 picks an algorithm.
func Parse(name string) (Relation, error) {
	plain := strings.ToLower(name)
	for _, suffix := range []string{"-gv", "-gjkw", "-jgkw", "-gj", "-gj-lazy-blc", "-sig"} {
		if stem, found := strings.CutSuffix(plain, "bisim"+suffix); found {
			plain = stem + "bisim"
		}
	}
	if stem, found := strings.CutSuffix(plain, "trace-ac"); found {
		plain = stem + "trace"
	}
	r := slices.IndexFunc(table[:], func(r row) bool { return plain == r.name || plain == r.mcrl2 && plain != "" })
	if r < 0 {
		return 0, fail.Unsupported("unknown equivalence %q: choose from %s", name, namesOf(func(row) bool { return true }))
	}
	return Relation(r), nil
}

// need refuses r unless its row is able. The message says what r lacks, and which relations have it.
func (r Relation) need(what string, able func(row) bool) error {
	if able(r.row()) {
		return nil
	}
	return fail.Unsupported("%v has no %s: use %s", r, what, namesOf(able))
}

// namesOf lists some rows, as in "strong, weak or sim".
func namesOf(keep func(row) bool) string {
	var names []string
	for _, r := range table {
		if keep(r) {
			names = append(names, r.name)
		}
	}
	last := len(names) - 1
	if last <= 0 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
