// Package format reads and writes graphs as files.
//
// The formats are "aut", "fsm", "dot", "csv", "tsv", "edges" (blank-separated), "ack" and
// "dddmp", and for writing also the pictures "svg", "png" and "pdf", which need Graphviz, and "cadp",
// which is "aut" by CADP's conventions. Only read are "nt" (N-Triples), "exp" (a network, whose product is listed), and "bcg",
// which needs CADP's bcg_io. mCRL2's "lts" is read, and is written for a graph that was read from it, or for its quotient.
// "tra", "drn" and "umb" hold Markov models, which package markov and a System can read, and this package cannot.
// Any of them may be compressed with gzip, zstd or xz. docs/formats.md describes each, and
// the limits on input.
package format

import (
	"context"
	"io"
	"os"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/files/outfile"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/plan"
	"github.com/ackbisim/ackbisim/layered"
)

// A SyntaxError says where an input is malformed, and why. Package fault has the other kinds of error.
type SyntaxError = fault.SyntaxError

// ReadOptions tune [Read] and [ReadFile]. The zero value suits most uses.
type ReadOptions struct {
	// Format names the format. If it is empty, the extension or the content tells.
	Format string

	// Dialect names the conventions by which to read a text format: one of [Dialects]. If it is
	// empty or "auto", the content tells. "plain" reads by the format's letter, with no conventions of any tool.
	Dialect string

	// Observe names the state values to keep, which in DOT may also be node attributes. If it is nil,
	// a DOT file has those of its dialect, and other formats keep all. If it is empty but not nil, none is kept.
	Observe []string

	// Initial, unless nil, names the initial states, in place of the file's own. If it is empty, there is none.
	Initial []string

	// LabelColumns picks the columns of an edge list, or of an .fsm file's transitions, that make the label:
	// by name, or by number from 1. In DOT it names edge attributes. Several make one label, such as send(3). If it is nil, the file tells.
	// If it is empty but not nil, edges have no labels.
	LabelColumns []string

	// Split, unless empty, gives an edge for each part of a label between these separators, such as "," or "|".
	// It also drops HTML markup, and gives an edge for each letter of a range such as a-c.
	Split string

	// Kind says which Markov model a file holds, where it does not say: "dtmc", "ctmc" or "mdp". With it, labels such as
	// "rate 2.5" and "go:0.25" are read as weights. For a model, Observe names labels and variables, and nil keeps every label.
	Kind string

	// Decimals is "literal" to read the numbers of a model as they are written. If it is empty or "auto",
	// 0.3333333333333333 is 1/3, by the rule in docs/hash.md.
	Decimals string

	// Rewards, unless nil, names the reward structures of a model to keep.
	Rewards []string

	// NoActions drops the names of an MDP's choices.
	NoActions bool

	// Threads bounds the cores used; 0 means all.
	Threads int

	// Warn, unless nil, is told where the reader had to guess.
	Warn func(message string)
}

// WriteOptions tune [Write] and [WriteFile]. The zero value suits most uses.
type WriteOptions struct {
	// Format names the format, and may add a compression, as in "fsm.gz".
	// If it is empty, the extension tells, or else it is "aut".
	Format string

	// Threads bounds the cores used; 0 means all.
	Threads int

	// Warn, unless nil, is told what the format could not hold.
	Warn func(message string)

	// Layers picks the blocks of an .ack file.
	Layers layered.Layers

	// Diagrams makes an .ack file hold the layered OBDDs themselves, and not just the edges that determine them.
	Diagrams bool

	// Class, unless nil, colours the states of a picture or a DOT file. The Class method of a Quotient fits.
	Class func(graph.State) (class graph.State, ok bool)

	// Beside, unless nil, is given the files that go beside a .tra file, each by how its name ends, as in ".lab".
	// It may write them later. If it is nil, they follow the transitions in one text, as in PRISM's .pexp files.
	Beside func(suffix string, write func(io.Writer) error)
}

// Readable lists the names of the formats that can be read.
func Readable() []string { return codec.Readable() }

// Dialects lists the values of [ReadOptions.Dialect]. "auto" and "plain" suit every format.
func Dialects() []string { return codec.Dialects() }

// Writable lists the names of the formats that can be written.
func Writable() []string { return codec.Writable() }

// Choose returns the format in which [WriteFile] would write path, such as "aut" or "ack.zst".
// It fails where the name or the options would make WriteFile fail, so it can come before long work.
func Choose(path string, o WriteOptions) (string, error) {
	target, err := choose(path, o)
	return target.String(), err
}

func choose(path string, o WriteOptions) (codec.Target, error) {
	return codec.ChooseFor(path, o.Format, o.inner())
}

func (o WriteOptions) inner() codec.WriteOptions {
	return codec.WriteOptions{Layers: *opaque.Inside(&o.Layers), Diagrams: o.Diagrams, Class: codec.ByNumber(o.Class), Warn: o.Warn}
}

// Read reads a graph to the end of r. Malformed text gives a *[SyntaxError].
func Read(ctx context.Context, r io.Reader, o ReadOptions) (*graph.Graph, error) {
	return read(ctx, r, "", o)
}

// ReadFile is [Read] for a file.
func ReadFile(ctx context.Context, path string, o ReadOptions) (*graph.Graph, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(ctx, f, path, o)
}

func read(ctx context.Context, r io.Reader, name string, o ReadOptions) (*graph.Graph, error) {
	input := plan.Input{
		Name:    name,
		Connect: func() (io.Reader, func(), error) { return r, func() {}, nil },
		Format:  o.Format,
		Read: codec.ReadOptions{
			Dialect: o.Dialect, Observe: o.Observe, Initial: o.Initial, LabelColumns: o.LabelColumns, Split: o.Split, Warn: o.Warn,
			Model: codec.ModelOptions{Kind: o.Kind, Decimals: o.Decimals, Rewards: o.Rewards, NoActions: o.NoActions},
		},
		Common: &plan.Common{Incautious: true},
	}
	g, err := input.Start().Keep(job.WithThreads(ctx, o.Threads))
	if err != nil {
		return nil, err
	}
	return lts.Wrap[graph.Graph](g), nil
}

// Write writes g in large pieces, so w needs no buffer.
func Write(ctx context.Context, w io.Writer, g *graph.Graph, o WriteOptions) error {
	target, err := choose("", o)
	if err != nil {
		return err
	}
	return write(ctx, w, target, g, o)
}

// WriteFile is [Write] for a file, which it replaces by a complete one or not at all.
func WriteFile(ctx context.Context, path string, g *graph.Graph, o WriteOptions) error {
	target, err := choose(path, o)
	if err != nil {
		return err
	}
	var files outfile.Set
	return files.Write(path, func(w io.Writer) error { return write(ctx, w, target, g, o) })
}

func write(ctx context.Context, w io.Writer, target codec.Target, g *graph.Graph, o WriteOptions) error {
	return target.Write(job.WithThreads(ctx, o.Threads), w, lts.Unwrap(g), o.inner())
}
