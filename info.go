package ackbisim

import (
	"context"
	"math/big"

	"github.com/ackbisim/ackbisim/layered"
)

// InfoOptions ask for more than the usual facts.
type InfoOptions struct {
	// Nodes asks for the sizes of the system's OBDDs, which takes building each.
	Nodes bool
	// Layers picks the blocks of the layered form that is counted. If it is nil, an .ack file's own are used.
	Layers *layered.Layers
}

// Info is the result of [System.Info].
type Info struct {
	States      *big.Int
	Transitions *big.Int // repeats included
	Reachable   *big.Int // states; all of them if there is no initial state
	Deadlocks   *big.Int // states with no edge
	Internal    *big.Int // transitions
	Ranks       int      // how many distinct ranks the states have; 0 if the system was not listed

	Deterministic bool     // no state has two edges with one label and different targets
	Initial       []string // the names of the initial states; of a system that was not listed, at most 1,000
	Labels        []string // those on some edge, in order of first use
	Parameters    []string // the names of the state values

	Nodes *Nodes // nil unless asked for

	// These are set only for a Markov model. Its Transitions are branches, its Labels are the names of its actions, and its
	// Parameters are its variables. It is Deterministic if no state has two choices with one name.
	Kind        string   // "dtmc", "ctmc" or "mdp"
	Choices     *big.Int // one for each state of a chain
	StateLabels []string
	Rewards     []string // the names of the reward structures
}

// Nodes are the sizes of a system's OBDDs, in internal nodes. docs/layered.md defines each.
type Nodes struct {
	Classical     int // source, then label, then target
	Interleaved   int // with the bits of source and target alternating
	Layered       int
	Blocks        int // of the layered form
	Paper         int // with the paper's own dictionaries, and ranks as blocks
	PaperInBlocks int // with the paper's own dictionaries, and the blocks of the layered form

	// Classical and Interleaved keep the states in the input's order. These say whether the others do not.
	LayeredRenumbered, PaperRenumbered bool
}

// Info counts what the system has.
func (s *System) Info(ctx context.Context, o InfoOptions) (Info, error) {
	i, err := s.start().Info(ctx, o.Nodes, choiceOf(o.Layers))
	return Info{
		States:        i.States,
		Transitions:   i.Transitions,
		Reachable:     i.Reachable,
		Deadlocks:     i.Deadlocks,
		Internal:      i.Internal,
		Ranks:         i.Ranks,
		Deterministic: i.Deterministic,
		Initial:       i.Initial,
		Labels:        i.Labels,
		Parameters:    i.Parameters,
		Nodes:         (*Nodes)(i.Nodes),
		Kind:          i.Kind,
		Choices:       i.Choices,
		StateLabels:   i.StateLabels,
		Rewards:       i.Rewards,
	}, err
}
