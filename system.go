package ackbisim

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/plan"
	"github.com/ackbisim/ackbisim/network"
)

// A System is something to ask questions of: a file in any format, a network, or a graph. A file may hold a Markov model. A [Loader] or
// [SystemOf] makes one.
//
// A file is read in the way that suits each question. An .ack file is checked without being
// unpacked, for one, and a reduction gives back the memory of its input as it goes.
// So a System needs less memory than reading a graph and passing that.
//
//lint:ignore U1000 package opaque uses the box, through the method that it promotes
type System struct {
	input
	report *plan.Report // of the last question, or nil
}

type input = opaque.Box[plan.Input]

func systemOf(in plan.Input) *System {
	s := new(System)
	*opaque.Inside(s) = in
	return s
}

// SystemOf returns g as a System.
func SystemOf(g *graph.Graph) *System { return systemOf(plan.Input{Graph: lts.Unwrap(g)}) }

// start begins a question.
func (s *System) start() *plan.Run {
	run := opaque.Inside(s).Start()
	s.report = &run.Report
	return run
}

// Graph lists the system. From then on, s answers from that graph.
func (s *System) Graph(ctx context.Context) (*graph.Graph, error) {
	g, err := s.start().Keep(ctx)
	if err != nil {
		return nil, err
	}
	return lts.Wrap[graph.Graph](g), nil
}

// Network returns the system as a network. One that is no network becomes its only component.
func (s *System) Network(ctx context.Context) (*network.Network, error) {
	n, err := s.start().AsNetwork(ctx)
	if err != nil {
		return nil, err
	}
	wrapped := new(network.Network)
	*opaque.Inside(wrapped) = n
	return wrapped, nil
}

// Write writes the whole system. As .ack or DDDMP, a large network or relation is written from its diagrams, with nothing listed.
func (s *System) Write(ctx context.Context, w io.Writer, o format.WriteOptions) error {
	target, writing, err := writingOf(o)
	if err != nil {
		return err
	}
	return s.start().Write(job.WithThreads(ctx, o.Threads), w, target, writing)
}

func writingOf(o format.WriteOptions) (codec.Target, codec.WriteOptions, error) {
	writing := codec.WriteOptions{Layers: *opaque.Inside(&o.Layers), Diagrams: o.Diagrams, Class: codec.ByNumber(o.Class), Warn: o.Warn, Beside: o.Beside}
	target, err := codec.ChooseFor("", o.Format, writing)
	return target, writing, err
}

func (s *System) last() *plan.Report { return cmp.Or(s.report, new(plan.Report)) }

// Size tells, for a person, how large the last question found the system to be: "9 states, 12 transitions".
// Of a network it also tells the method, and the most that this held. It costs nothing. [System.Info] has the figures.
func (s *System) Size() string { return s.last().Size }

// Route tells, for a person, which methods were chosen for the last question, and which of them did the work.
func (s *System) Route() string { return s.last().Way() }

// Plan tells, for a person, how the last question was answered, a step to a line: what was composed, how large it
// grew, and what was given up. It is empty for a system that was listed already.
func (s *System) Plan() []string { return slices.Clone(s.last().Steps) }

// Doubts returns the warnings about s by which the verdict of the last check or comparison may not mean what it
// seems to, such as that an action to hide is on no label. The Loader's Warn hears them too. [Verdict] has those about a formula.
func (s *System) Doubts() []string { return slices.Clone(s.last().Doubts) }

// Spilled reports whether the last question took the system to disk, and
// how many bytes of temporary files it has then read and written.
func (s *System) Spilled() (read, written int64, spilled bool) { return s.last().Spilled() }
