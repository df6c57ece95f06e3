package lts

import (
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file has what makes a system an automaton.

// A state accepts if it has the value accepting=true. The hashes of languages contain these two texts.
const (
	AcceptingName  = "accepting"
	AcceptingValue = "true"
)

// Acceptance returns the parameter of an automaton that we make. A state has its value 1 if it accepts, and else 0.
func Acceptance() Param { return Param{Name: AcceptingName, Domain: []string{"", AcceptingValue}} }

// IsAcceptor reports whether a parameter says if an automaton accepts, or one of those in a network, as accepting_2 does.
func IsAcceptor(name string) bool {
	positions, found := strings.CutPrefix(name, AcceptingName)
	return found && (positions == "" || acceptorSuffix().MatchString(positions))
}

var acceptorSuffix = syntax.Pattern(`^(_\d+)+$`)

// LooksEmpty reports whether a label is one that tools write for the empty move.
func LooksEmpty(label string) bool {
	input, output, paired := strings.Cut(label, ":") // as a transducer has it
	spellings := []string{"ε", "ϵ", "ɛ", "λ", "eps", "<eps>", "epsilon", "@epsilon", "<epsilon>", "@0@", "lambda"}
	return slices.Contains(spellings, input) && (!paired || output == input)
}
