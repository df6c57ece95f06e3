package graph

import (
	"context"
	"fmt"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Builder collects a graph. The zero value is ready for use. States come into being
// when they are mentioned, with all those below them.
//
// Its methods report nothing: the first fault is kept for [Builder.Build] to return.
type Builder struct {
	edges  *lts.Builder
	names  map[State]string
	params lts.Interner
	values []parameter // in the order of params
	err    error
}

type parameter struct {
	domain lts.Interner     // starts with the empty value
	of     map[State]uint32 // indexes domain
}

// AddState adds a state above all that have been mentioned, and returns it.
func (b *Builder) AddState() State {
	s := State(b.inner().States())
	b.mention(s)
	return s
}

// AddEdge adds an edge. The label [Tau] is internal, and the empty label means [Step].
func (b *Builder) AddEdge(from State, label string, to State) {
	switch {
	case !b.mention(from) || !b.mention(to):
	case checkLabel(label) != nil:
		b.err = checkLabel(label)
	case uint64(b.edges.Edges()) == limit.Transitions:
		b.err = fail.Limit("graph: more than %d transitions", uint64(limit.Transitions))
	default:
		if label == "" {
			label = Step
		}
		b.edges.Add(lts.State(from), b.edges.Labels.Intern(label), lts.State(to))
	}
}

func checkLabel(label string) error {
	if len(label) > limit.LabelBytes {
		return fail.Limit("graph: a label has %d bytes; the limit is %d", len(label), limit.LabelBytes)
	}
	return nil
}

// SetInitial makes s the initial state. A graph need not have one, and [Graph.WithInitials] gives it several.
func (b *Builder) SetInitial(s State) {
	if b.mention(s) {
		b.edges.Initial = []lts.State{lts.State(s)}
	}
}

// SetName names s. States that get no name are named by their numbers, and all names must differ.
func (b *Builder) SetName(s State, name string) {
	if b.mention(s) {
		if b.names == nil {
			b.names = map[State]string{}
		}
		b.names[s] = name
	}
}

// SetValue gives a parameter a value in s. States whose values differ are never equivalent.
// Where a parameter is not set, its value is the empty string.
func (b *Builder) SetValue(s State, name, value string) {
	if !b.mention(s) {
		return
	}
	p := int(b.params.Intern(name))
	if p == len(b.values) {
		b.values = append(b.values, parameter{of: map[State]uint32{}})
		b.values[p].domain.Intern("")
	}
	b.values[p].of[s] = b.values[p].domain.Intern(value)
}

// Build returns the graph, and leaves the Builder empty. Like the other methods, it uses one core.
func (b *Builder) Build() (*Graph, error) {
	defer func() { *b = Builder{} }()
	if b.err != nil {
		return nil, b.err
	}
	g := b.inner().NumberedGraph(job.WithThreads(context.Background(), 1))
	if b.names != nil || b.values != nil {
		var err error
		g, err = g.Dense()
		if err != nil {
			return nil, fmt.Errorf("graph: %w", err)
		}
		g.Names, err = b.stateNames(g.States())
		if err != nil {
			return nil, err
		}
		g.Values = b.stateValues(g.States())
	}
	return lts.Wrap[Graph](g), nil
}

func (b *Builder) stateNames(n int) ([]string, error) {
	if b.names == nil {
		return nil, nil
	}
	var names lts.Interner
	for s := range State(n) {
		name, given := b.names[s]
		if !given {
			name = strconv.Itoa(int(s))
		}
		if other := names.Intern(name); other != uint32(s) {
			return nil, fmt.Errorf("graph: states %d and %d are both named %q", other, s, name)
		}
	}
	return names.Texts, nil
}

func (b *Builder) stateValues(n int) *lts.Values {
	params := make([]lts.Param, len(b.values))
	for p, name := range b.params.Texts {
		params[p] = lts.Param{Name: name, Domain: b.values[p].domain.Texts}
	}
	return lts.NewValues(params, n, func(s lts.State, vector []uint32) {
		for p := range vector {
			vector[p] = b.values[p].of[State(s)]
		}
	})
}

func (b *Builder) inner() *lts.Builder {
	if b.edges == nil {
		b.edges = lts.NewBuilder()
	}
	return b.edges
}

// mention makes sure that s exists, and reports whether building can go on.
func (b *Builder) mention(s State) bool {
	if b.err == nil && s >= limit.States {
		b.err = fail.Limit("graph: state %d is past the limit of %d states", s, limit.States)
	}
	if b.err == nil {
		b.inner().Grow(int(s) + 1)
	}
	return b.err == nil
}
