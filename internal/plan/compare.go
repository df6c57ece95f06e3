package plan

import (
	"context"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/lump"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// Hash returns the name of the system's behaviour.
func (r *Run) Hash(ctx context.Context, under relation.Relation) (hash string, err error) {
	o := relation.Options{Relation: under, Canonical: true}
	if err := o.CheckForAny(); err != nil {
		return "", err
	}
	err = ask(ctx, Question{Reduce: o}, func(ctx context.Context) error {
		h, err := r.behaviour(ctx)
		if err != nil {
			return err
		}
		job.Begin(ctx, "hashing "+r.Report.Size)
		if h.model != nil {
			hash, err = r.hashModel(ctx, h.model)
		} else {
			hash, err = relation.Hash(ctx, h.graph, under)
		}
		return r.blame(err)
	}, r)
	return hash, err
}

// A Comparison is on two graphs, or on two Markov models.
type Comparison struct {
	Related bool
	Graphs  *relation.Verdict
	models  *lump.Difference
	inputs  [2]*Input // for Explain
}

// Compare decides whether two systems are related.
func (r *Run) Compare(ctx context.Context, other *Run, o relation.CompareOptions) (v Comparison, err error) {
	if err := o.Check(); err != nil {
		return v, err
	}
	r.numbered, other.numbered = o.Explain, o.Explain
	r.decides, other.decides = true, true
	q := Question{Reduce: relation.Options{Relation: o.Relation}, Twice: true}
	err = ask(ctx, q, func(ctx context.Context) error {
		first, err := r.behaviour(ctx)
		if err != nil {
			return err
		}
		other.question.Twice, other.expectsModel = false, first.model != nil
		if first.model == nil {
			other.question.Beside = first.graph.Size()
		}
		second, err := other.behaviour(ctx)
		if err != nil {
			first.graph.Release()
			return err
		}
		if first.model != nil || second.model != nil {
			v.models, err = r.compareModels(ctx, other, first, second)
			v.Related = v.models == nil
			return err
		}
		a, b := first.graph, second.graph
		r.warnIfUnlike(a.Graph, other.Name, b.Graph)
		other.warnIfUnlike(b.Graph, r.Name, a.Graph)
		r.warnOfBlanks(a.Graph, b.Graph)
		if !b.Rooted() {
			r.warnIfUnrooted(a.Rooted(), "the behaviours of all its states are compared with those of all the states of "+other.Name)
		}
		if o.Explain { // a formula is checked on both
			a, b = lts.Borrow(a.Graph), lts.Borrow(b.Graph)
			v.inputs = [2]*Input{r.again(first), other.again(second)}
		}
		job.Begin(ctx, "comparing "+r.Report.Size+" with "+other.Report.Size)
		v.Graphs, err = relation.Compare(ctx, a, b, o)
		v.Related = err == nil && v.Graphs.Related
		return err
	}, r, other)
	return v, err
}

// Witness looks for the formula that explains a verdict, within the budget of ctx. For Markov models it is a reason, in some lines.
func (c Comparison) Witness(ctx context.Context) (witness string, err error) {
	if c.models != nil {
		lines, err := c.models.Reason(ctx)
		return strings.Join(lines, "\n"), err
	}
	v := c.Graphs
	job.Begin(ctx, "looking for a formula")
	err = guard(ctx, func(ctx context.Context) (err error) {
		searches := v.Counterexample == nil && v.Quotient() != nil
		if searches && job.HasBudget(ctx) && checkRoom(ctx, codec.Bounds{Least: witnessBytes(v.Quotient().Size())}) != nil {
			return errOverrun
		}
		witness, err = v.Witness(ctx)
		return err
	})
	if err == errOverrun {
		err = fail.Limit("the search for a formula needs more than %d MiB of memory", job.Memory(ctx)>>20)
	}
	return witness, err
}
