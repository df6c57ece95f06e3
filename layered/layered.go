// Package layered cuts a graph into the blocks of the layered OBDD form, after Sections 5 and 6 of Piazza and Policriti,
// "Ackermann Encoding, Bisimulations, and OBDDs", and answers queries on it.
//
// [Build] makes a [Form] of a graph, [Form.Write] saves it as an .ack file, and [Open] uses such a file
// without unpacking it. docs/layered.md describes the form, and docs/ack-format.md the file.
package layered

import (
	"context"
	"io"
	"sync"

	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/files/ack"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Options tune a Form. The zero value suits most uses.
type Options struct {
	// Layers picks the blocks. Open ignores it, and uses the file's.
	Layers Layers
	// Diagrams makes [Build] keep the layered OBDDs themselves. Queries then go by the formulas of Section 6, and
	// [Form.Write] stores the OBDDs. A form from [Open] is like that if its file holds them.
	Diagrams bool
	// Memory is about how many bytes of edges or diagrams the form loads for queries; 0 means 256 MiB. Edges that are
	// needed again and do not fit go to a temporary file. Sets of states come on top.
	Memory int64
	// Threads bounds the cores used; 0 means all.
	Threads int
}

// A Form is a graph in layered form, with its labels, state values and names. States keep their
// numbers, and repeated edges become one. It is safe for concurrent use; queries take turns.
type Form struct {
	form     *layers.Form
	threads  int
	diagrams bool // are stored

	mu       sync.Mutex
	searcher layers.Searcher
}

func newForm(f *layers.Form, o Options) *Form {
	form := &Form{form: f, threads: o.Threads, diagrams: o.Diagrams}
	if _, held := f.Store.(layers.Shapes); held {
		form.searcher = layers.NewCalculus(context.Background(), f, o.Memory).Searcher()
	} else {
		form.searcher = layers.NewSpace(context.Background(), f, o.Memory)
	}
	return form
}

// Build returns g in layered form. The form keeps g, and reads its edges from there.
func Build(ctx context.Context, g *graph.Graph, o Options) (*Form, error) {
	f, err := ack.Arrange(job.WithThreads(ctx, o.Threads), lts.Unwrap(g), *opaque.Inside(&o.Layers))
	if err == nil && o.Diagrams {
		f, err = f.WithDiagrams(ctx)
	}
	if err != nil {
		return nil, err
	}
	return newForm(f, o), nil
}

// Open returns the form in an .ack file of the given size. It reads only the index and the labels, so r must stay
// readable while the form is in use, and damage elsewhere is reported by the first call that meets it.
func Open(r io.ReaderAt, size int64, o Options) (*Form, error) {
	f, err := ack.Open(r, size)
	if err != nil {
		return nil, err
	}
	_, o.Diagrams = f.Store.(layers.Shapes)
	return newForm(f, o), nil
}

// Write writes the form as an .ack file, in large pieces.
func (f *Form) Write(ctx context.Context, w io.Writer) error {
	ctx = job.WithThreads(ctx, f.threads)
	if f.diagrams {
		return ack.WriteDiagrams(ctx, w, f.form)
	}
	return ack.Write(ctx, w, f.form)
}

// Graph unpacks the form.
func (f *Form) Graph(ctx context.Context) (*graph.Graph, error) {
	g, err := f.form.Graph(job.WithThreads(ctx, f.threads))
	if err != nil {
		return nil, err
	}
	return lts.Wrap[graph.Graph](g), nil
}

// States returns the number of states.
func (f *Form) States() int { return f.form.States() }

// Blocks returns the number of blocks.
func (f *Form) Blocks() int { return f.form.Blocks.Count() }

// Initial returns the initial state, if there is one. Of several it returns the lowest.
func (f *Form) Initial() (s graph.State, ok bool) {
	if len(f.form.Initial) == 0 {
		return 0, false
	}
	return graph.State(f.form.Initial[0]), true
}

// Initials returns the initial states in ascending order.
func (f *Form) Initials() []graph.State {
	var states []graph.State
	for _, s := range f.form.Initial {
		states = append(states, graph.State(s))
	}
	return states
}

// Labels returns the labels that are on some edge.
func (f *Form) Labels() []string { return append([]string(nil), f.form.Labels...) }

// Nodes builds all blocks in one table, whatever Options.Memory says, and counts the internal nodes of the
// successor OBDDs, the dictionaries, and the maps that lead to them from states and blocks.
func (f *Form) Nodes(ctx context.Context) (int, error) { return f.form.Nodes(ctx) }
