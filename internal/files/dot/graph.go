package dot

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// graph makes the system of a reading. The arrays of its edges become the graph's, with no copy.
func (r *reading) graph(ctx context.Context) (*lts.Graph, error) {
	if err := r.labelEdges(); err != nil {
		return nil, err
	}
	nodeOf, names, err := r.number(ctx)
	if err != nil {
		return nil, err
	}
	r.edges.Initial = r.initial
	r.edges.Grow(len(r.nodes))
	r.edges.Renumber(ctx, nodeOf)
	values := r.tabulate(nodeOf)
	// Grouping is the peak of memory, and would not wait for the garbage collector.
	mem.Release(nodeOf)
	mem.Release(r.names.byCount)
	mem.Release(r.nodes)
	mem.Release(r.labels)
	mem.Release(r.labelEnds)
	g := r.edges.Graph(ctx)
	g.Names, g.Values, g.BareI = names, values, r.bareI
	return g, r.Overflow.Err()
}

// labelEdges makes each edge one transition, with a label in place of its set.
func (r *reading) labelEdges() (err error) {
	edges := r.edges
	labels := make([][]lts.Label, len(r.sets.lists))
	oneEach := r.directed
	for _, s := range r.edgeSets() {
		for _, text := range r.labelsOf(s) {
			if len(text) > limit.LabelBytes {
				return fail.Limit("the label has %d bytes; the limit is %d", len(text), limit.LabelBytes)
			}
			labels[s] = append(labels[s], edges.Labels.Intern(cmp.Or(text, lts.StepName)))
		}
		oneEach = oneEach && len(labels[s]) == 1
	}
	if err := r.Overflow.Err(); err != nil { // some sets may have been missed
		return err
	}
	if oneEach {
		edges.Relabel(len(edges.Labels.Texts), func(e edge) lts.Label { return labels[e.Label][0] })
		return nil
	}
	edges.Rebuild(func(e edge) {
		for _, a := range labels[e.Label] {
			if err = edges.Fits(2); err != nil {
				return
			}
			edges.Add(e.From, a, e.To)
			if !r.directed && e.From != e.To {
				edges.Add(e.To, a, e.From)
			}
		}
	})
	return err
}

// number returns the node of each state, and the names of the states, by the rule of lts.NamedBuilder.
// It uses up the names of the nodes.
func (r *reading) number(ctx context.Context) (nodeOf []nodeID, names []string, err error) {
	if r.decodedNames == nil && !slices.Contains(r.gone, true) {
		g, order := r.names.Graph(ctx)
		return order, g.Names, nil
	}
	names = r.decodedNames
	if names == nil {
		names = r.names.Names()
	}
	nodeOf = r.states(func(nodeID) bool { return true })
	for s, n := range nodeOf {
		names[s] = names[n]
	}
	names = names[:len(nodeOf)]
	if slices.ContainsFunc(names, func(name string) bool { return strings.Trim(name, "0123456789") != "" }) {
		return nodeOf, names, nil // they keep their order, so a second table of them would tell nothing
	}
	b := lts.NewNamedBuilder(nil)
	for _, name := range names {
		if _, err := b.State([]byte(name)); err != nil {
			return nil, nil, err
		}
	}
	g, order := b.Graph(ctx)
	for s, i := range order {
		order[s] = nodeOf[i]
	}
	return order, g.Names, nil
}

func (r *reading) tabulate(nodeOf []nodeID) *lts.Values {
	params := make([]lts.Param, len(r.values))
	domains := make([]lts.Interner, len(r.values))
	for p := range domains {
		domains[p].Intern("")
	}
	values := lts.NewValues(params, len(nodeOf), func(s lts.State, vector []uint32) {
		for p, v := range r.values {
			vector[p] = domains[p].Intern(v.of(nodeOf[s]))
		}
	})
	for p, v := range r.values {
		values.Params[p] = lts.Param{Name: v.name, Sort: v.sort, Domain: domains[p].Texts}
	}
	return values
}
