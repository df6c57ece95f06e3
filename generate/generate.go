// Package generate makes systems of any size, for tests and benchmarks.
//
// The families, with their arguments, are:
//
//	loops N                   N states, each with a self-loop
//	cycle N                   a cycle of N states
//	chain N                   N states in a row
//	tree DEPTH [ARITY]        a full tree, binary by default
//	cliques COUNT SIZE        a ring of COUNT cliques of SIZE states
//	set N                     the set whose Ackermann number is N
//	scheduler N               Milner's scheduler for N tasks
//	philosophers N            N dining philosophers, who can deadlock
//	workers N STAGES [SLOTS]  N like workers that fill a buffer; shrinks greatly
//	ring N                    a cycle of N states with one odd label
//	fibonacci K               a cycle that spells the K-th Fibonacci word
//	hub N                     ring N, and two states with an edge to all of it
//	taus N                    N internal steps in a row, each with an exit of its own
package generate

import (
	"context"
	"io"
	"strconv"

	"github.com/ackbisim/ackbisim/network"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/families"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Family describes a kind of system.
type Family struct {
	Name  string
	Args  string // as a synopsis shows them; an optional one is in brackets
	About string
}

// Families lists them all.
func Families() []Family {
	var all []Family
	for _, f := range families.Families() {
		all = append(all, Family{Name: f.Name, Args: f.Args, About: f.About})
	}
	return all
}

// A System is a member of a family, with initial state 0. It takes no memory until
// it is built, and is safe for concurrent use. Only [New] and [Parse] make one.
type System struct{ inner *families.System }

// New returns a member of the named family. It fails if the arguments do not suit
// the family, or if the system would be too large for a graph.
func New(family string, args ...int) (*System, error) {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = strconv.Itoa(arg)
	}
	return Parse(family, texts...)
}

// Parse is [New] for arguments in decimal. That of "set" may have any number of digits.
func Parse(family string, args ...string) (*System, error) {
	inner, err := families.New(family, args...)
	if err != nil {
		return nil, err
	}
	return &System{inner}, nil
}

// Network is [Parse] for scheduler, philosophers or workers as a network, whose product may be of any size.
func Network(ctx context.Context, family string, args ...string) (*network.Network, error) {
	inner, err := families.Network(ctx, family, args...)
	if err != nil {
		return nil, err
	}
	n := new(network.Network)
	*opaque.Inside(n) = inner
	return n, nil
}

// Size returns the numbers of states and transitions, without making them.
func (s *System) Size() (states, transitions int64) {
	return int64(s.inner.States), int64(s.inner.Transitions)
}

// WriteAut streams the system in .aut format, in constant memory. The writer needs no buffer.
func (s *System) WriteAut(ctx context.Context, w io.Writer) error { return s.inner.WriteAut(ctx, w) }

// Write is format.Write for the system. It streams .aut, compressed or not, and builds the graph for any other format.
func (s *System) Write(ctx context.Context, w io.Writer, o format.WriteOptions) error {
	target, err := codec.ChooseFor("", o.Format, codec.WriteOptions{Diagrams: o.Diagrams})
	if err != nil {
		return err
	}
	if target.Format.Streams() {
		return target.Pack(job.WithThreads(ctx, o.Threads), w, func(w io.Writer) error { return s.WriteAut(ctx, w) })
	}
	g, err := s.Graph(ctx)
	if err != nil {
		return err
	}
	return format.Write(ctx, w, g, o)
}

// Graph builds the system in memory.
func (s *System) Graph(ctx context.Context) (*graph.Graph, error) {
	g, err := s.inner.Graph(ctx)
	if err != nil {
		return nil, err
	}
	return lts.Wrap[graph.Graph](g), nil
}
