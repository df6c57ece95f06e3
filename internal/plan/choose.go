package plan

import (
	"fmt"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// Choose returns the route to an answer. It fails where the size of the input shows that no route can finish.
func Choose(o Offer, q Question, b Budget) (route Route, err error) {
	able := serving(o, q)
	asked := q.Method
	if !asked.known() {
		return route, fail.Unsupported("there is no %v", asked)
	}
	if err := suitsForm(o, q); err != nil {
		return route, err
	}
	if asked != Auto && !able.Has(asked) {
		route.Warning = fmt.Sprintf("%s %s; here auto is used", option.Method.Is(asked.String()), serves[asked])
		if o.Has&codec.Model != 0 {
			route.Warning = option.Method.Is(asked.String()) + " does not serve a Markov model; here flat is used"
		}
		asked = Auto
	}
	switch {
	case o.Has&codec.Model != 0:
		route.Legs = []Leg{able}
	case q.Team && o.Has&codec.Parts != 0 && asked != Flat && asked != Layered && o.Size == held(o.Size):
		route.Legs, route.Shared = []Leg{only(Disk)}, true
	case asked == Flat || asked == Disk:
		return listing(o, q, b, route)
	case asked == Layered && q.Reduce.Relation != relation.Strong:
		route.Legs = []Leg{only(Layered)}
		route.Warning = fmt.Sprintf("%s minimises modulo strong bisimulation; %v goes on from there in memory", option.Method.Is("layered"), q.Reduce.Relation)
	case asked != Auto:
		route.Legs = []Leg{only(asked)}
	case able.Has(Compositional):
		route.Legs = []Leg{raced, bySize}
	case able.Has(Symbolic) && !betterListed(o, q):
		route.Legs = onDiagrams(o, q)
	case able.Has(Paged) && o.Repeats:
		route.Legs = []Leg{only(Layered)}
	case able.Has(Paged):
		route.Legs = []Leg{only(Paged)}
	default:
		return listing(o, q, b, route)
	}
	return route, nil
}

// serving returns the methods that can answer at all.
func serving(o Offer, q Question) Leg {
	able := only(Flat)
	if o.Has&codec.Model != 0 {
		return able
	}
	if q.Need.reduces() {
		able |= only(Disk)
	}
	if o.Has&codec.Network != 0 && q.Need == Behaviour {
		able |= only(Compositional)
	}
	if o.Has&codec.Pages != 0 && (q.Need == Sets || q.Need == Numbers) {
		able |= only(Paged)
	}
	if q.Need != Census && q.Need != Whole && (q.Need != Copy || q.Output.Keeps&codec.Layers != 0) {
		able |= only(Layered)
	}
	// A copy keeps the numbers of states, which the pages have and their diagram has not.
	copies := q.Need == Copy && q.Output.HoldsDiagrams() && o.Has&codec.Pages == 0
	if o.Has&(codec.Network|codec.Diagrams) != 0 && (q.Need == Behaviour || q.Need == Census || q.Need == Sets || copies) {
		able |= only(Symbolic)
	}
	return able
}

// serves puts serving into words.
var serves = map[Method]string{
	Compositional: "serves reduce, hash and compare, for a network whose own states are not asked about",
	Symbolic:      "serves a network or a file of diagrams, where states need not be listed",
	Disk:          "serves reduce, hash and compare",
	Layered:       "serves reduce, hash, compare, check, query, and the writing of .ack files",
	Paged:         "serves check and query, for an .ack file that has pages",
}

// betterListed reports whether to pass over diagrams that could serve.
func betterListed(o Offer, q Question) bool {
	return o.Plain || o.Has&codec.Pages != 0 && (q.OwnNumbers || q.SetsPages)
}

// onDiagrams returns the legs for an input that has diagrams, or can be made into them.
func onDiagrams(o Offer, q Question) []Leg {
	switch {
	case q.Need == Behaviour: // refining diagrams can be far slower than listing them
		return []Leg{byTurns, bySize}
	case o.Has&codec.Network == 0:
		return []Leg{only(Symbolic)}
	case q.Need == Copy && q.Output.Keeps&codec.Layers == 0: // it would be made into diagrams to be written
		return []Leg{only(Symbolic)}
	}
	return []Leg{byTurns}
}

// listing completes a route on which every edge is seen.
func listing(o Offer, q Question, b Budget, route Route) (Route, error) {
	leg := only(Flat)
	switch {
	case !q.Need.reduces() && o.Sized && !o.InMemory:
		route.Legs = []Leg{leg}
		return route, checkListable(o, b)
	case !q.Need.reduces():
	case q.Method == Disk:
		leg = only(Disk)
	case !o.Sized && q.Method != Flat:
		leg = bySize
	case o.Sized && !fitsInMemory(o, q, b):
		leg = only(Disk)
	}
	route.Legs = []Leg{leg}
	if leg != only(Disk) || !o.Sized {
		return route, nil
	}
	if q.Method == Flat || q.Method == Layered {
		route.Warning = option.Method.Is(q.Method.String()) + " does not fit in memory; here disk is used"
	}
	return route, checkOnDisk(o, q, b)
}
