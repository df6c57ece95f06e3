package relation

import (
	"context"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Options say how to reduce.
type Options struct {
	Relation        Relation
	KeepUnreachable bool
	Depth           *int // if set, look only so many steps ahead
	Canonical       bool // number the quotient by behaviour alone
	Minimal         bool // the graph is a quotient by Relation.Within already
	Classes         bool // refuse a relation that gives states no class
}

// Check refuses what Reduce would. It needs no graph, so it can come before reading one.
func (o Options) Check() error {
	if err := o.Relation.need("quotient", row.reduces); err != nil && !o.Canonical { // which has its own refusal
		return err
	}
	switch r := o.Relation.row(); {
	case r.rebuild != nil && o.Classes:
		return fail.Unsupported("%v gives states no classes, since %s", o.Relation, r.noClasses)
	case r.rebuild != nil && o.KeepUnreachable:
		return fail.Unsupported("%v cannot keep unreachable states, since its result is built from the initial ones", o.Relation)
	}
	if o.Canonical {
		return o.checkCanonical()
	}
	bounds := func(r row) bool { return r.toDepth != nil }
	switch {
	case o.Depth == nil:
	case !bounds(o.Relation.row()):
		return fail.Unsupported("a depth bounds %s bisimulation only, not %v", namesOf(bounds), o.Relation)
	case *o.Depth < 0:
		return fail.Unsupported("the depth is %d, and cannot be negative", *o.Depth)
	}
	return nil
}

// Reduce returns the quotient of g. Its Class is nil under a relation that gives states none.
func Reduce(ctx context.Context, g lts.Held, o Options) (*lts.Quotient, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	r := o.Relation.row()
	if o.Depth != nil {
		return r.reduceToDepth(ctx, g, o)
	}
	reduce := r.reduceAll
	if o.Minimal && o.Relation == Of(r.within) {
		reduce = func(context.Context, lts.Held) (*lts.Quotient, error) { return lts.Unchanged(g), nil }
	}
	if r.rebuild != nil {
		reduce = r.rebuildReachable
	}
	q, err := reduce(ctx, g)
	if err != nil {
		return nil, err
	}
	// Pruning comes after reducing, when there is less to search.
	if !o.KeepUnreachable {
		if pruned, rename := q.Prune(ctx); rename != nil {
			q.Replace(pruned, rename)
		}
	}
	if o.Canonical {
		return q, r.renumber(ctx, q)
	}
	return q, nil
}

// reduceAll gives every state a class.
func (r row) reduceAll(ctx context.Context, g lts.Held) (*lts.Quotient, error) {
	first := table[r.within]
	if first.name == r.name {
		return r.reduce(ctx, g)
	}
	q, err := first.reduce(ctx, g)
	if err != nil {
		return nil, err
	}
	coarser, err := r.reduce(ctx, q.Held)
	if err != nil {
		return nil, err
	}
	q.Replace(coarser.Held, coarser.Class)
	return q, nil
}

func (r row) rebuildReachable(ctx context.Context, g lts.Held) (*lts.Quotient, error) {
	q, err := Reduce(ctx, g, Options{Relation: Of(r.within)})
	if err != nil {
		return nil, err
	}
	mem.Release(q.Class)
	rebuilt, err := r.rebuild(ctx, q.Held)
	return &lts.Quotient{Held: rebuilt}, err
}

// reduceToDepth gives a class the edges of all its members, so here unreachable states must go first.
func (r row) reduceToDepth(ctx context.Context, g lts.Held, o Options) (*lts.Quotient, error) {
	q := lts.Unchanged(g)
	if !o.KeepUnreachable {
		if pruned, rename := q.Prune(ctx); rename != nil {
			q.Replace(pruned, rename)
		}
	}
	defer q.Held.Release()
	p, err := r.toDepth(ctx, q.Graph, *o.Depth)
	if err != nil {
		return nil, err
	}
	q.Replace(lts.Own(q.Collapse(ctx, p)), p.Class)
	return q, nil
}
