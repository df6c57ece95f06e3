package graph

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// ExploreOptions tune [Explore]. With the zero value, states have neither names nor values.
type ExploreOptions[S comparable] struct {
	// MaxStates bounds the states. One more is an error that is fault.ErrLimit.
	// Zero means ten million, so that a space with no end is an error too.
	MaxStates int

	// Name, unless nil, gives each state a name, which traces and files show. All names must differ.
	Name func(S) string

	// Values, unless nil, gives each state its values by name, which a formula tests as in pc=cs.
	// States whose values differ are never equivalent. A name that is left out has the empty string.
	Values func(S) map[string]string
}

// A Space is a graph whose states stand for Go values. It never changes, and is safe for concurrent use.
type Space[S comparable] struct {
	Graph *Graph

	values []S // by state
	states map[S]State
}

// Value returns the value that s stands for.
func (sp *Space[S]) Value(s State) S { return sp.values[s] }

// State returns the state that stands for a value, if that was reached.
func (sp *Space[S]) State(value S) (s State, ok bool) {
	if equalsItself(value) {
		s, ok = sp.states[value]
	}
	return s, ok
}

// Explore returns the graph of all that can be reached from some initial values. For each value, next yields the
// label and the target of each step, or returns nil if there is none. Labels are as for [Builder.AddEdge].
//
// Values are one state if they are ==, so a pointer counts by its address. A value that is not == to itself is an
// error: one with a NaN in it, or with a slice, a map or a function inside an interface.
//
// States are numbered breadth first, in the order given, so the graph is the same on every run if next keeps to one order.
// Next and the functions of o are called once for each state, on the caller's goroutine.
// The search reports its progress to ctx, and ends with the error of ctx if that is cancelled.
func Explore[S comparable](ctx context.Context, initial []S, next func(S) iter.Seq2[string, S], o ExploreOptions[S]) (*Space[S], error) {
	switch {
	case len(initial) == 0:
		return nil, errors.New("graph: there is no initial value to explore from")
	case next == nil:
		return nil, errors.New("graph: the function that yields successors is nil")
	case o.MaxStates < 0:
		return nil, fmt.Errorf("graph: ExploreOptions.MaxStates is %d, which is negative", o.MaxStates)
	}
	o.MaxStates = cmp.Or(o.MaxStates, 10_000_000)
	e := explorer[S]{ExploreOptions: o, space: &Space[S]{states: map[S]State{}}}
	job.Begin(ctx, exploring)
	for _, value := range initial {
		e.inner().Initial = append(e.inner().Initial, lts.State(e.state(value)))
	}
	for from := State(0); int(from) < len(e.space.values) && e.proceed(ctx); from++ {
		steps := next(e.space.values[from])
		if steps == nil {
			continue
		}
		for label, value := range steps {
			e.AddEdge(from, label, e.state(value))
			if !e.proceed(ctx) { // here too, since one state may have steps without end
				break
			}
		}
	}
	var err error
	if e.space.Graph, err = e.Build(); err != nil {
		return nil, err
	}
	return e.space, nil
}

const exploring = "exploring"

// An explorer is a search in progress. Its Builder keeps the first fault.
type explorer[S comparable] struct {
	Builder
	ExploreOptions[S]
	space *Space[S]
	work  uint // states expanded, and steps taken
}

// state returns the state of a value, and adds it if it is new.
func (e *explorer[S]) state(value S) State {
	s, known := e.space.State(value)
	switch {
	case known || e.err != nil:
		return s
	case !equalsItself(value):
		// The value is not printed: a map or a slice in it may contain itself.
		e.err = fmt.Errorf("graph: a value of type %T cannot be a state, since it is not equal to itself: "+
			"it has a NaN, or a slice, a map or a function inside an interface", value)
		return s
	case len(e.space.values) == e.MaxStates:
		e.err = fail.Limit("graph: there are more states than the limit of %d; ExploreOptions.MaxStates sets it", e.MaxStates)
		return s
	}
	s = e.AddState()
	e.space.values, e.space.states[value] = append(e.space.values, value), s
	if e.Name != nil {
		e.SetName(s, e.Name(value))
	}
	if e.Values != nil {
		values := e.Values(value)
		for _, name := range slices.Sorted(maps.Keys(values)) { // since the first mention orders the parameters
			e.SetValue(s, name, values[name])
		}
	}
	return s
}

// proceed counts a piece of work, and reports whether to go on. It asks ctx each time, since the caller's code may be slow.
func (e *explorer[S]) proceed(ctx context.Context) bool {
	if e.work++; e.work%(1<<14) == 0 {
		job.Report(ctx, job.Progress{Task: exploring, Done: int64(len(e.space.values)), Unit: "states"})
	}
	if e.err == nil {
		e.err = ctx.Err()
	}
	return e.err == nil
}

// equalsItself reports whether a value can be the key of a map: a NaN would never be found again, and what == cannot compare would panic.
func equalsItself[S comparable](value S) (equal bool) {
	defer func() { _ = recover() }() // which leaves equal false
	same := value
	return value == same
}
