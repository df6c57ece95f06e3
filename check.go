package ackbisim

import (
	"context"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/logic/check"
)

// CheckOptions say how to check. The zero value asks for the verdict alone.
type CheckOptions struct {
	// Trace asks for a shortest path to where an invariant fails or a target is reached.
	Trace bool
	// Explain asks for [Evidence] of any verdict, as much as a person can read.
	Explain bool
	// Evidence asks for all of it, however large.
	Evidence bool
	// Memory is about how many bytes of an .ack file's edges [System.Check] holds. Zero means 256 MiB.
	Memory int64
	// Threads bounds the cores used. Zero means all.
	Threads int
}

// A Verdict is the result of [Check].
type Verdict struct {
	Holds bool
	// Trace is nil if there is none, and empty if the state where it starts shows the verdict.
	// Where the system was held as diagrams, its states are numbered by their places along it.
	Trace []graph.Edge
	// Path has the name of each state along the trace, so it is one longer. It is nil if Trace is.
	// A state of a network is named by those of its components, as in "(idle, 3)".
	Path []string
	// Evidence is nil unless it was asked for.
	Evidence *Evidence
	// Formula is the one that was decided, with the declarations of an .lts file. The graph of the evidence may need those.
	Formula *Formula
	// Warnings name the actions and state values of the formula that the graph does not have.
	// They also say where mCRL2 reads the formula otherwise, and where a value on no label bears on the verdict.
	Warnings []string
	// Doubts are those of the Warnings by which the verdict may not mean what it seems to. For one, a formula
	// about an action that is on no label says nothing of the system. A program that relies on the verdict should refuse them.
	Doubts []string
}

// Check decides a formula in each initial state of g, or in every state if there is none.
// The language is mCRL2's modal mu-calculus, with the omissions and additions that
// docs/formulas.md lists. The error for a malformed formula is a *fault.SyntaxError.
func Check(ctx context.Context, g *graph.Graph, text string, o CheckOptions) (Verdict, error) {
	f, err := ParseFormula(text)
	if err != nil {
		return Verdict{}, err
	}
	return SystemOf(g).Check(ctx, f, o)
}

// Check is the function [Check] for a System. An .ack file is not unpacked.
func (s *System) Check(ctx context.Context, f *Formula, o CheckOptions) (Verdict, error) {
	options := check.Options{Trace: o.Trace}
	if o.Evidence {
		options.Evidence = check.Whole
	} else if o.Explain {
		options.Evidence = check.Brief
	}
	found, err := s.start().Check(job.WithThreads(ctx, o.Threads), f.parsed, options, o.Memory)
	if err != nil {
		return Verdict{}, err
	}
	v := Verdict{Holds: found.Holds, Formula: &Formula{found.Formula}, Evidence: evidenceOf(found.Evidence), Warnings: found.Warnings, Doubts: found.Doubts}
	if t := found.Trace; t != nil {
		v.Trace, v.Path = make([]graph.Edge, len(t.Labels)), t.Names
		for i, label := range t.Labels {
			v.Trace[i] = graph.Edge{From: graph.State(t.Numbers[i]), Label: label, To: graph.State(t.Numbers[i+1])}
		}
	}
	return v, nil
}
