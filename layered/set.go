package layered

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Set is a set of states of one Form, held as an OBDD. It never changes. The zero Set is empty, and goes with any Form.
type Set struct {
	owner *Form
	table *obdd.Table // its own, so that the collector frees it
	root  obdd.Ref    // over the bits of a place
}

// Empty reports whether the set has no state.
func (s Set) Empty() bool { return s.root == obdd.False }

// place is the variables of a set.
func (f *Form) place() obdd.Field { return obdd.Field{Width: obdd.Width(f.States())} }

// accept refuses the sets of other forms, and any work once the context is done.
func (f *Form) accept(ctx context.Context, sets ...Set) error {
	if slices.ContainsFunc(sets, func(s Set) bool { return !s.Empty() && s.owner != f }) {
		return errors.New("the set belongs to another form")
	}
	return ctx.Err()
}

// build returns the set that work makes in a new table.
func (f *Form) build(work func(t *obdd.Table) obdd.Ref) Set {
	t := obdd.New()
	own, root := t.Extract(work(t))
	return Set{f, own, root}
}

// setOf returns the set of some places, which ascend.
func (f *Form) setOf(places iter.Seq[layers.Place]) Set {
	return f.build(func(t *obdd.Table) obdd.Ref {
		set := t.Switch(f.place())
		for place := range places {
			set.Case(uint64(place), obdd.True)
		}
		return set.Done()
	})
}

// places yields those of s in ascending order.
func (s Set) places(yield func(layers.Place) bool) {
	if s.Empty() {
		return
	}
	for place := range s.table.Cases(s.root, s.owner.place()) {
		if !yield(layers.Place(place)) {
			return
		}
	}
}

// in copies s to a table.
func (s Set) in(t *obdd.Table) obdd.Ref {
	if s.Empty() {
		return obdd.False
	}
	return t.Copy(s.table, s.root)
}

// Set returns the set of the given states.
func (f *Form) Set(ctx context.Context, states ...graph.State) (Set, error) {
	if err := ctx.Err(); err != nil {
		return Set{}, err
	}
	numbers := make([]lts.State, len(states))
	for i, s := range states {
		if uint64(s) >= uint64(f.States()) {
			return Set{}, fmt.Errorf("there is no state %d among %d", s, f.States())
		}
		numbers[i] = lts.State(s)
	}
	places, err := f.form.Places(numbers)
	if err != nil {
		return Set{}, err
	}
	return f.setOf(slices.Values(places)), nil
}

// Members lists the states of a set in ascending order.
func (f *Form) Members(ctx context.Context, set Set) ([]graph.State, error) {
	if err := f.accept(ctx, set); err != nil {
		return nil, err
	}
	var states []graph.State
	err := f.form.EachNumber(ctx, set.places, func(_ layers.Place, s lts.State) { states = append(states, graph.State(s)) })
	if err != nil {
		return nil, err
	}
	slices.Sort(states)
	return states, nil
}

// Union returns the states that are in a or in b.
func (f *Form) Union(ctx context.Context, a, b Set) (Set, error) {
	return f.combine(ctx, (*obdd.Table).Or, a, b)
}

// Intersection returns the states that are in both a and b.
func (f *Form) Intersection(ctx context.Context, a, b Set) (Set, error) {
	return f.combine(ctx, (*obdd.Table).And, a, b)
}

// Complement returns the states that are not in a set.
func (f *Form) Complement(ctx context.Context, set Set) (Set, error) {
	all := f.build(func(t *obdd.Table) obdd.Ref { return t.Below(f.place(), uint64(f.States())) })
	return f.combine(ctx, (*obdd.Table).Diff, all, set)
}

func (f *Form) combine(ctx context.Context, operation func(t *obdd.Table, a, b obdd.Ref) obdd.Ref, a, b Set) (Set, error) {
	if err := f.accept(ctx, a, b); err != nil {
		return Set{}, err
	}
	return f.build(func(t *obdd.Table) obdd.Ref { return operation(t, a.in(t), b.in(t)) }), nil
}

// Image returns the states that one edge leads to from a set. Here and in the other
// queries, only edges with the given labels count, or all if no label is given.
func (f *Form) Image(ctx context.Context, from Set, labels ...string) (Set, error) {
	return f.follow(ctx, layers.Image, from, labels)
}

// Preimage returns the states from which one edge leads into a set.
func (f *Form) Preimage(ctx context.Context, to Set, labels ...string) (Set, error) {
	return f.follow(ctx, layers.Preimage, to, labels)
}

// Reach returns a set with all the states that it leads to.
func (f *Form) Reach(ctx context.Context, from Set, labels ...string) (Set, error) {
	return f.follow(ctx, layers.Reach, from, labels)
}

// Coreach returns a set with all the states that lead to it.
func (f *Form) Coreach(ctx context.Context, to Set, labels ...string) (Set, error) {
	return f.follow(ctx, layers.Coreach, to, labels)
}

func (f *Form) follow(ctx context.Context, query layers.Query, set Set, texts []string) (Set, error) {
	if err := f.accept(ctx, set); err != nil {
		return Set{}, err
	}
	labels, _ := layers.Named(f.form.Labels, f.form.BareI, texts)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.searcher.Restart(job.WithThreads(ctx, f.threads))
	defer f.searcher.Restart(context.Background())
	found := f.setOf(f.searcher.Follow(query, set.places, labels))
	if err := f.searcher.Err(); err != nil {
		return Set{}, err
	}
	return found, nil
}
