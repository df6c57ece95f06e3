package ackbisim

import (
	"context"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/plan"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// CompareOptions say how to compare. The zero value asks for strong bisimilarity on all cores.
type CompareOptions struct {
	Equivalence Equivalence
	// Preorder asks only whether the first graph is below the second: whether it refines it, is simulated by it,
	// or accepts no more. [Equivalence.HasPreorder] says which relations have one.
	Preorder bool
	// Witness asks for a formula, and for a [Counterexample] where there is one, if the graphs are not related.
	Witness bool
	// Threads bounds the cores used. Zero means all.
	Threads int
}

// A Comparison is the result of [Compare].
type Comparison struct {
	Related bool
	// Witness, if asked for, is a formula that [Check] has found true of the first graph and
	// false of the second. It says nothing that the equivalence ignores, and for Strong no
	// formula of lower modal depth would do.
	Witness string
	// Counterexample comes with Witness, as [Difference.Counterexample] says.
	Counterexample *Counterexample
}

// Compare decides whether a and b behave alike. Labels and state values are matched by their text.
//
// A graph stands for the set of its initial states' behaviours. One with none stands for those of all its
// states, and is related only to another such graph. The traces, failures or words of several states are the union of theirs.
func Compare(ctx context.Context, a, b *graph.Graph, o CompareOptions) (Comparison, error) {
	ctx = job.WithThreads(ctx, o.Threads)
	difference, err := SystemOf(a).Difference(ctx, SystemOf(b), o)
	if err != nil {
		return Comparison{}, err
	}
	result := Comparison{Related: difference == nil}
	if o.Witness && !result.Related {
		result.Counterexample = difference.Counterexample()
		result.Witness, err = difference.Witness(ctx)
	}
	if example := result.Counterexample; example != nil && err == nil {
		example.Evidence, _, err = difference.Explain(ctx, result.Witness)
	}
	return result, err
}

// A Difference says that two systems are not related, and can go on to say why.
type Difference struct{ verdict *plan.Comparison } // nil if the systems were not kept

// Difference is [Compare] for Systems. It returns nil if they are related. The verdict comes
// first, since the search for a formula can take far longer.
func (s *System) Difference(ctx context.Context, other *System, o CompareOptions) (*Difference, error) {
	options := relation.CompareOptions{Relation: o.Equivalence.relation(), Preorder: o.Preorder, Explain: o.Witness}
	v, err := s.start().Compare(job.WithThreads(ctx, o.Threads), other.start(), options)
	switch {
	case err != nil || v.Related:
		return nil, err
	case o.Witness:
		return &Difference{&v}, nil
	}
	return new(Difference), nil
}

// Witness returns the formula that [Comparison] describes. The options must have asked for it.
// For Markov models it returns a reason in words instead, of up to three lines.
func (d *Difference) Witness(ctx context.Context) (string, error) {
	if d.verdict == nil {
		return "", errNotKept()
	}
	return d.verdict.Witness(ctx)
}

// Explain is given what Witness has returned. It returns evidence that this is true of the first system or, if inSecond, that it is
// false of the second. That is the system of the [Counterexample], if there is one. It reads a file again. For Markov models it returns nil.
func (d *Difference) Explain(ctx context.Context, witness string) (v *Evidence, inSecond bool, err error) {
	if d.verdict == nil {
		return nil, false, errNotKept()
	}
	found, inSecond, err := d.verdict.Explain(ctx, witness)
	return evidenceOf(found), inSecond, err
}

func errNotKept() error {
	return fail.Unsupported("the systems were not kept for a witness: set CompareOptions.Witness")
}
