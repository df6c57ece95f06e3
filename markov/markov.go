// Package markov builds, reads, writes and lumps Markov chains and decision processes, with exact weights.
//
// [Model.System] makes a model a System of package ackbisim, which can also hash it, count it, and compare it with another.
// docs/markov.md has the definitions and the formats.
package markov

import (
	"context"
	"io"
	"iter"
	"math/big"
	"os"
	"slices"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/files/outfile"
	"github.com/ackbisim/ackbisim/internal/lts"
	inner "github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/plan"
)

// A Kind says what weights mean, and whether a state has several choices.
type Kind string

const (
	DTMC Kind = "dtmc" // a chain with probabilities
	CTMC Kind = "ctmc" // a chain with rates
	MDP  Kind = "mdp"  // choices with probabilities
)

// A Model is a Markov chain or a decision process. It never changes, so several goroutines may share it.
// A [Builder], [Read] or [ReadFile] makes one.
type Model struct{ m *inner.Model }

// A Choice is one way to leave a state. A state of a chain has just one.
type Choice struct {
	Action   string              // or empty; in a chain it is ignored
	Branches []Branch            // those with one target add up
	Rewards  map[string]*big.Rat // for taking it, by the name of the structure; those that are missing are 0
}

// A Branch is a target, and the probability or the rate of going there.
type Branch struct {
	Target graph.State
	Weight *big.Rat
}

// Read reads a model in one text, such as DRN or PRISM's .pexp, to the end of r.
func Read(ctx context.Context, r io.Reader, o format.ReadOptions) (*Model, error) {
	return read(ctx, (&ackbisim.Loader{ReadOptions: o}).Stream(r, ""))
}

// ReadFile is [Read] for a file. With a .tra file come those beside it.
func ReadFile(ctx context.Context, path string, o format.ReadOptions) (*Model, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	return read(ctx, (&ackbisim.Loader{ReadOptions: o}).File(path))
}

func read(ctx context.Context, system *ackbisim.System) (*Model, error) {
	m, err := opaque.Inside(system).Start().KeepModel(ctx)
	if err != nil {
		return nil, err
	}
	return &Model{m}, nil
}

// System returns m as something to ask questions of.
func (m *Model) System() *ackbisim.System {
	system := new(ackbisim.System)
	*opaque.Inside(system) = plan.Input{Model: m.m}
	return system
}

// WriteFile replaces a file by a complete one or not at all, and with a .tra file those beside it.
// Its extension tells the format, unless the options do.
func (m *Model) WriteFile(ctx context.Context, path string, o format.WriteOptions) error {
	target, err := codec.ChooseFor(path, o.Format, codec.WriteOptions{Class: codec.ByNumber(o.Class), Diagrams: o.Diagrams})
	if err != nil {
		return err
	}
	var files outfile.Set
	defer files.Abandon() // which leaves those that are in place
	saving := codec.Saving{Files: &files, Stage: files.Stage, Warn: o.Warn}
	err = saving.Save(path, func(w io.Writer, beside func(string, func(io.Writer) error)) error {
		return target.WriteModel(job.WithThreads(ctx, o.Threads), w, m.m, codec.WriteOptions{Warn: o.Warn, Beside: beside})
	})
	if err != nil {
		return err
	}
	return files.Commit()
}

// Reduce returns the quotient of m under ackbisim.Strong or, for a chain, ackbisim.Weak. The second result tells the class of each state.
func Reduce(ctx context.Context, m *Model, o ackbisim.ReduceOptions) (*Model, *ackbisim.Quotient, error) {
	q, err := m.System().Reduce(ctx, o)
	if err != nil {
		return nil, nil, err
	}
	return &Model{opaque.Inside(q).Model()}, q, nil
}

// Kind returns that of m.
func (m *Model) Kind() Kind { return Kind(m.m.Kind.String()) }

// States returns their number. They count from 0.
func (m *Model) States() int { return m.m.States() }

// String tells, for a person, what m is: "a DTMC of 9 states, 12 transitions".
func (m *Model) String() string { return m.m.Title() + " of " + m.m.Size() }

// Initial returns the initial states, in ascending order. Their weights are nil, unless they are several and are drawn by chance.
func (m *Model) Initial() []Branch {
	initial := make([]Branch, len(m.m.Initial))
	for i, s := range m.m.Initial {
		initial[i].Target = graph.State(s)
		if m.m.Distribution != nil {
			initial[i].Weight = m.number(m.m.Distribution[i])
		}
	}
	return initial
}

func (m *Model) number(w inner.Weight) *big.Rat { return new(big.Rat).Set(m.m.Numbers.At(w)) }

// Choices yields those of s, each with its branches in ascending order. It yields none if there is no such state.
func (m *Model) Choices(s graph.State) iter.Seq[Choice] {
	return func(yield func(Choice) bool) {
		if int64(s) >= int64(m.States()) {
			return
		}
		for c, end := m.m.ChoicesOf(lts.State(s)); c < end; c++ {
			choice := Choice{Action: m.m.ActionName(c), Rewards: m.rewards(c, func(r inner.Rewards) []inner.Weight { return r.Choice })}
			for _, b := range m.m.AppendRow(nil, c, nil) {
				choice.Branches = append(choice.Branches, Branch{graph.State(b.Target()), m.number(b.Weight())})
			}
			if !yield(choice) {
				return
			}
		}
	}
}

// Labels returns those that hold in s.
func (m *Model) Labels(s graph.State) (names []string) {
	for _, label := range m.m.Labels {
		if _, holds := slices.BinarySearch(label.States, lts.State(s)); holds {
			names = append(names, label.Name)
		}
	}
	return names
}

// Rewards returns the state rewards of s that are not 0, by the name of the structure.
func (m *Model) Rewards(s graph.State) map[string]*big.Rat {
	return m.rewards(uint32(s), func(r inner.Rewards) []inner.Weight { return r.State })
}

func (m *Model) rewards(i uint32, list func(inner.Rewards) []inner.Weight) (earned map[string]*big.Rat) {
	for _, r := range m.m.Rewards {
		if rewards := list(r); int64(i) < int64(len(rewards)) && rewards[i] != inner.Zero {
			if earned == nil {
				earned = map[string]*big.Rat{}
			}
			earned[r.Name] = m.number(rewards[i])
		}
	}
	return earned
}
