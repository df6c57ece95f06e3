package plan

import (
	"strings"

	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// This file has what Choose is given, and what it returns.

// An Offer is what an input can give. Every input can give its edges.
type Offer struct {
	codec.Contents
	InMemory bool  // it is a graph already
	Reading  int64 // bytes that stay taken while the edges pass: the window of a decompressor, or the names of states
	HubEdges int64 // how many edges leave states that have thousands, where that is known
}

// A Need is what a question must have of a system.
type Need int

const (
	Behaviour Need = iota // any system that is equivalent: reduce, hash and compare
	Classes               // a quotient, and the class of each state in it
	Census                // the states as they are, to be counted
	Sets                  // sets of them: check, and a query that only counts
	Numbers               // each by its number: a query that lists them
	Copy                  // all of it, to be written
	Whole                 // a graph
)

// reduces reports whether a quotient is the first step of the answer. Only those questions keep to a budget.
func (n Need) reduces() bool { return n == Behaviour || n == Classes }

// A Question is all about a request that bears on its route.
type Question struct {
	Unhidden bool // the labels of a file are wanted as they are, since evidence tells both those and what hiding makes of them
	Need     Need
	Method   Method // the one that was asked for

	// OwnNumbers says that the answer tells more by the input's own numbers for states, which diagrams do not keep.
	OwnNumbers bool
	// SetsPages says that the caller has set how much of an .ack file's pages to hold.
	SetsPages bool

	// These are for a Need that reduces.
	Reduce relation.Options
	Stays  bool     // the quotient may stay on disk until it is written
	Beside lts.Size // of another system that is in memory, and will be joined with this one
	Twice  bool     // another has yet to be read, and is taken to be as large
	Team   bool     // other processes are there to share the work

	Output  codec.Format // of the result, if that is known
	Packing int64        // bytes, for the compressor of the result
}

// final reports whether the quotient that any engine makes is the very answer.
func (q Question) final() bool {
	o := q.Reduce
	return o.Relation == o.Relation.Within() && !o.Canonical && o.Depth == nil
}

// streams reports whether a quotient from disk need never be in memory.
func (q Question) streams() bool { return q.Stays && q.final() && q.Output.Streams() }

// A Budget is memory, in bytes.
type Budget struct {
	Total int64 // for the whole process
	Spare int64 // of that, which it does not occupy yet
}

// A Route is the way to an answer.
type Route struct {
	Legs    []Leg  // each is tried if those before it meet a limit
	Shared  bool   // by a team
	Warning string // why the method that was asked for is not used, or empty
}

// String returns the legs, as in "compositional or symbolic, then disk".
func (r Route) String() string {
	names := make([]string, len(r.Legs))
	for i, leg := range r.Legs {
		names[i] = leg.String()
	}
	return strings.Join(names, ", then ")
}
