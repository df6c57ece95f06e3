package ackbisim

import (
	"context"
	"math/big"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
)

// HashOptions say how to hash. The zero value asks for strong bisimilarity on all cores.
type HashOptions struct {
	// Equivalence is Strong, Branching, DPBranching, Sim, ReadySim, Trace, WeakTrace or Language. For a Markov model it is Strong or Weak.
	Equivalence Equivalence
	// Threads bounds the cores used. Zero means all.
	Threads int
}

// Hash returns a name for the behaviour of g, of the form "ack1:strong:" and 64 hexadecimal
// digits. It is the SHA-256 of the canonical quotient: equivalent graphs have the same name,
// on every machine and in every release, and others differ unless SHA-256 collides.
//
// A graph with no initial state stands for the set of all its states' behaviours.
func Hash(ctx context.Context, g *graph.Graph, o HashOptions) (string, error) {
	return SystemOf(g).Hash(ctx, o)
}

// Hash is the function [Hash] for a System.
func (s *System) Hash(ctx context.Context, o HashOptions) (string, error) {
	return s.start().Hash(job.WithThreads(ctx, o.Threads), o.Equivalence.relation())
}

// Number returns the Ackermann number of the initial state: the sum of 2^n over the numbers n of its
// successors. The system must have no cycle, no state values and at most one label, and the number must
// fit the limit that docs/hash.md states.
func (s *System) Number(ctx context.Context) (*big.Int, error) { return s.start().Number(ctx) }
