package ackbisim

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/plan"
)

// A Query says which way to follow edges, and how far.
type Query string

// Image and Preimage take one step, forward and back. Reach and Coreach take any number, and include the start.
const (
	Image    Query = "image"
	Preimage Query = "preimage"
	Reach    Query = "reach"
	Coreach  Query = "coreach"
)

// QueryOptions say where a query starts, and which edges it follows.
type QueryOptions struct {
	// From has the states to start from, by number. If it is nil, the query starts from the initial states.
	// A state of a network may also be given as a trace names it, such as "(1, 0)", with or without ByName.
	From []string
	// ByName makes From and the answer use the states' names, and not their numbers. Those of a DDDMP file always go by their codes.
	ByName bool
	// Labels are those of the edges to follow. If there are none, all edges count.
	Labels []string
	// CountOnly says that the states of the answer will not be listed. A network or a DDDMP relation then need not be either.
	CountOnly bool
	// Memory is about how many bytes of an .ack file's edges to hold. Zero means 16 MiB:
	// a query passes over most edges once, so holding more would gain little.
	Memory int64
}

// An Answer is the set of states that a query found.
type Answer struct {
	inner plan.Answer
	warn  func(string) // or nil
}

// Count returns the number of states.
func (a *Answer) Count() *big.Int { return a.inner.Count() }

// All yields the states' numbers, or their names, in ascending order of number. Where CountOnly has let
// the states go unlisted, it yields none, and the Loader's Warn is told so. [Answer.Listed] tells beforehand.
func (a *Answer) All() iter.Seq[string] {
	if !a.Listed() && a.warn != nil {
		a.warn("the states of the answer were only counted, since QueryOptions.CountOnly is set, so All yields none")
	}
	return a.inner.All()
}

// Listed reports whether [Answer.All] has the states. It always does unless CountOnly was set.
func (a *Answer) Listed() bool { return a.inner.Listed() }

// Query follows edges from some states. An .ack file is not unpacked: only the pages that matter are read.
// Package layered has the same queries on sets that a program can keep and combine.
func (s *System) Query(ctx context.Context, q Query, o QueryOptions) (*Answer, error) {
	if !slices.Contains([]Query{Image, Preimage, Reach, Coreach}, q) {
		return nil, fail.Unsupported("the operation %q is not one of image, preimage, reach, coreach", q)
	}
	answer, err := s.start().Query(ctx, layers.Query(q), plan.QueryOptions(o))
	if err != nil {
		return nil, err
	}
	return &Answer{inner: *answer, warn: opaque.Inside(s).Read.Warn}, nil
}
