package ackbisim

import (
	"context"
	"io"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/plan"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/layered"
)

// ReduceOptions say how to reduce. The zero value asks for strong bisimilarity on all cores.
type ReduceOptions struct {
	Equivalence Equivalence
	// KeepUnreachable keeps the classes that the initial state does not reach.
	// A graph with no initial state is always kept whole.
	KeepUnreachable bool
	// Depth, if set, merges the states that so many steps cannot tell apart. It goes with Strong only.
	Depth *int
	// Canonical numbers states, labels and values by behaviour alone, so that equivalent graphs
	// have the same quotient, in every release. It goes with the equivalences that [Hash]
	// accepts, and with neither KeepUnreachable nor Depth.
	Canonical bool
	// Layers, if set, prepares the quotient for an .ack file: it cuts it into blocks, which
	// [Quotient.Layers] returns, and numbers the states in block order unless they are canonical.
	// A class goes in the block of its first member, and the search never puts two ranks in one block.
	Layers *layered.Layers
	// Classes says that [Quotient.Class] or [Quotient.WriteClasses] will be needed. Trace, WeakTrace, Language and
	// TauStar give states no classes, and are then refused before any work. A network or a DDDMP relation is then listed.
	Classes bool
	// Stream lets the quotient of a file that does not fit in memory stay on disk, so that it need not fit either.
	// Then use [Quotient.Write] and [Quotient.Close], since [Quotient.Graph] may be nil. Classes are kept only if asked for.
	Stream bool
	// Format names the format in which the quotient will be written, as format.WriteOptions does, so that the budget
	// leaves room for that. If it is empty, it is "aut".
	Format string
	// Threads bounds the cores used. Zero means all.
	Threads int
}

// A Quotient is a reduced graph, and the class of each state of the original.
//
//lint:ignore U1000 as for System
type Quotient struct{ quotient }

//lint:ignore U1000 as for System
type quotient = opaque.Box[plan.Quotient]

func (q *Quotient) inner() *plan.Quotient { return opaque.Inside(q) }

// Reduce returns the quotient of g: one state for each class, the initial one numbered 0,
// and no duplicate edge. Other state numbers may differ between releases, unless they are canonical.
//
// Under Trace, WeakTrace and Language it returns the smallest deterministic graph instead, which can be larger than g.
func Reduce(ctx context.Context, g *graph.Graph, o ReduceOptions) (*Quotient, error) {
	return SystemOf(g).Reduce(ctx, o)
}

// Reduce is the function [Reduce] for a System.
func (s *System) Reduce(ctx context.Context, o ReduceOptions) (*Quotient, error) {
	output, err := codec.Choose("", o.Format)
	if err != nil {
		return nil, err
	}
	q, err := s.start().Reduce(job.WithThreads(ctx, o.Threads), plan.ReduceOptions{
		Options: relation.Options{
			Relation:        o.Equivalence.relation(),
			KeepUnreachable: o.KeepUnreachable,
			Depth:           o.Depth,
			Canonical:       o.Canonical,
			Classes:         o.Classes,
		},
		Layers: choiceOf(o.Layers),
		Stream: o.Stream,
		Output: output,
	})
	if err != nil {
		return nil, err
	}
	result := new(Quotient)
	*result.inner() = *q
	return result, nil
}

// choiceOf accepts nil.
func choiceOf(l *layered.Layers) *blocks.Choice {
	if l == nil {
		return nil
	}
	return opaque.Inside(l)
}

// Size tells, for a person, how large the quotient is: "9 states, 12 transitions".
func (q *Quotient) Size() string { return q.inner().Words() }

// Write writes the quotient as [format.Write] would, with its own [Quotient.Layers]. One that stayed on disk
// is written from there as .aut, and comes into memory for any other format.
func (q *Quotient) Write(ctx context.Context, w io.Writer, o format.WriteOptions) error {
	target, writing, err := writingOf(o)
	if err != nil {
		return err
	}
	return q.inner().Write(job.WithThreads(ctx, o.Threads), w, target, writing)
}

// Close gives back the temporary files of a quotient that stayed on disk, which cannot be written afterwards. It does nothing to any other.
func (q *Quotient) Close() { q.inner().Close() }

// Layers returns the blocks with which to store the reduced graph, for format.WriteOptions or layered.Options.
func (q *Quotient) Layers() (l layered.Layers) {
	opaque.Inside(&l).Request = q.inner().Blocks
	return l
}

// WriteClasses writes a line state<TAB>class for each state of the original, under its own
// name. The class of a dropped state is "-".
func (q *Quotient) WriteClasses(w io.Writer) error { return q.inner().WriteClasses(w) }

// Graph returns the reduced graph, or nil if ReduceOptions.Stream let it stay on disk, or if the system is a Markov model.
func (q *Quotient) Graph() *graph.Graph {
	if q.inner().Graph() == nil {
		return nil
	}
	return lts.Wrap[graph.Graph](q.inner().Graph())
}

// Class returns the state of the reduced graph that stands for s.
// It reports false if the class of s was dropped, if the original has no such state, or if the equivalence gives no classes.
func (q *Quotient) Class(s graph.State) (class graph.State, ok bool) {
	c, ok := q.inner().Class(lts.State(s))
	return graph.State(c), ok
}

// Pair returns the paper's encoding pair ⟨rank, A⟩ of s: the rank of its class in the reduced
// graph, from -1 up, and the position of that class among those of its rank. Two states have
// the same pair exactly when they have the same class. It reports false where Class does, and on disk.
func (q *Quotient) Pair(s graph.State) (rank, a int, ok bool) {
	pair, ok := q.inner().Pair(lts.State(s))
	return int(pair.Rank), int(pair.A), ok
}
