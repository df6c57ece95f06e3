package plan

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/files/weighted"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/minimise/lump"
)

// This file puts questions to Markov models, which have one engine and so one route.

// suitsForm refuses a question that has no meaning for the system, as a Markov model or as a graph.
func suitsForm(o Offer, q Question) error {
	if o.Has&codec.Model == 0 {
		if q.Need.reduces() && q.Reduce.Canonical {
			return cmp.Or(q.Reduce.Check(), q.Output.CheckGraph())
		}
		return q.Output.CheckGraph()
	}
	switch q.Need {
	case Sets, Numbers:
		return fail.Unsupported("this is a Markov model, and check and query are for plain graphs; reduce it, and check the quotient with PRISM or Storm")
	case Whole:
		return fail.Unsupported("this is a Markov model, and the request needs a plain graph; a model can be reduced, compared, hashed, counted and converted")
	}
	_, err := q.Reduce.ForModel()
	return cmp.Or(err, q.Output.CheckModel())
}

// readModel takes the one leg of a Markov model, and hides actions.
func (r *Run) readModel(ctx context.Context) (*markov.Model, error) {
	m := r.Model
	if m == nil {
		var err error
		if m, err = r.source.Model(job.WithThreads(ctx, r.Threads)); err != nil {
			return nil, err
		}
	}
	if r.rules != nil {
		r.warnOfUnmatched(m.Actions, false)
		m.Rename(r.rules.Rename)
	}
	r.Report.Used, r.Report.Size = Flat, m.Title()+" of "+m.Size()
	return m, nil
}

// warnOfModelOptions is for a system that has proved to be a plain graph.
func (r *Run) warnOfModelOptions() {
	for _, name := range r.Read.Model.Unused() {
		r.warnf("%s: %s is for Markov models, and this is read as a plain graph; %v reads it as one", r.Name, name, option.Kind)
	}
}

// release gives back the memory of a model, unless it is the caller's own.
func (r *Run) release(m *markov.Model) {
	if m != r.Model {
		m.Release()
	}
}

func (r *Run) reduceModel(ctx context.Context, m *markov.Model) (*Quotient, error) {
	defer r.release(m)
	o, err := r.question.Reduce.ForModel()
	if err != nil {
		return nil, err
	}
	job.Begin(ctx, "reducing "+r.Report.Size)
	q, err := lump.Reduce(ctx, m, o)
	if err != nil {
		return nil, r.blame(err)
	}
	original := &lts.Graph{Names: m.Names, FromOne: m.FromOne}
	return &Quotient{model: q.Model, reduced: &lts.Quotient{Class: q.Class}, original: original, states: m.States()}, nil
}

func (r *Run) hashModel(ctx context.Context, m *markov.Model) (string, error) {
	defer r.release(m)
	o, err := r.question.Reduce.ForModel()
	if err != nil {
		return "", err
	}
	return lump.Hash(ctx, m, o.Weak)
}

// compareModels is for two systems of which at least one is a Markov model.
func (r *Run) compareModels(ctx context.Context, other *Run, first, second holding) (*lump.Difference, error) {
	o, err := r.question.Reduce.ForModel()
	if err != nil {
		return nil, err
	}
	a, err := r.asModel(ctx, first)
	if err != nil {
		return nil, err
	}
	b, err := other.asModel(ctx, second)
	if err != nil {
		return nil, err
	}
	if a.Kind != b.Kind {
		return nil, fail.Unsupported("%s is %s and %s is %s, and only models of one kind are compared; where a file does not say its kind, %v does",
			cmp.Or(r.Name, "the first"), a.Title(), cmp.Or(other.Name, "the second"), b.Title(), option.Kind)
	}
	r.warnOfUnshared(a, other.Name, b)
	other.warnOfUnshared(b, r.Name, a)
	job.Begin(ctx, "comparing "+r.Report.Size+" with "+other.Report.Size)
	return lump.Compare(ctx, a, b, o)
}

// asModel takes a plain graph for the MDP in which every step is certain. An .aut file with no distribution is read as one.
func (r *Run) asModel(ctx context.Context, h holding) (*markov.Model, error) {
	if h.model != nil {
		return h.model, nil
	}
	defer h.graph.Release()
	m, err := weighted.Model(ctx, h.graph.Graph, "", markov.Options{Whole: true, NoActions: r.Read.Model.NoActions})
	return m, r.blame(err)
}

// warnOfUnshared tells of labels and rewards that only one of two models has, since a format may have dropped them.
func (r *Run) warnOfUnshared(m *markov.Model, otherName string, other *markov.Model) {
	var names []string
	for _, label := range m.Labels {
		if len(label.States) > 0 && !slices.Contains(other.LabelNames(), label.Name) {
			names = append(names, label.Name)
		}
	}
	if names != nil {
		r.doubtf("only %s has the label %s, which so holds nowhere in %s; %v picks the labels that count", r.Name, syntax.Quote(names[0]), otherName, option.Observe)
	}
	for _, name := range m.RewardNames() {
		if !slices.Contains(other.RewardNames(), name) {
			r.doubtf("only %s has the reward structure %s, which so is 0 in %s; %v picks those that count", r.Name, syntax.Quote(name), otherName, option.Rewards)
			return
		}
	}
}

func infoOfModel(m *markov.Model) Info {
	number := func(n int) *big.Int { return big.NewInt(int64(n)) }
	info := Info{
		Kind: m.Kind.String(), StateLabels: m.LabelNames(), Rewards: m.RewardNames(), Parameters: m.Variables.Names(),
		States: number(m.States()), Choices: number(m.Choices()), Transitions: number(len(m.Target)), Reachable: number(m.States()),
		Deterministic: true,
	}
	deadlocks, internal := 0, 0
	lastUser := map[string]lts.State{} // of each action
	for s := range lts.State(m.States()) {
		if len(m.Successors(s)) == 0 {
			deadlocks++
		}
		for c, end := m.ChoicesOf(s); c < end && m.Kind == markov.MDP; c++ {
			name := m.ActionName(c)
			user, used := lastUser[name]
			if name == "" {
				internal += int(m.Start[c+1] - m.Start[c])
			} else if !used {
				info.Labels = append(info.Labels, name)
			}
			info.Deterministic = info.Deterministic && !(used && user == s)
			lastUser[name] = s
		}
	}
	info.Deadlocks, info.Internal = number(deadlocks), number(internal)
	for _, s := range m.Initial {
		info.Initial = append(info.Initial, m.Name(s))
	}
	if len(m.Initial) > 0 {
		info.Reachable = number(len(m.Reachable()))
	}
	return info
}

// KeepModel reads a Markov model, with all that the options leave of it. A plain graph is refused.
func (r *Run) KeepModel(ctx context.Context) (*markov.Model, error) {
	defer r.close()
	r.question, r.expectsModel = Question{Need: Behaviour}, true
	if err := r.open(ctx); err != nil {
		return nil, err
	}
	if r.offer.Has&codec.Model == 0 {
		return nil, r.blame(fail.Unsupported("this is a plain graph, unless %v says which kind of Markov model it is", option.Kind))
	}
	return r.readModel(ctx)
}
