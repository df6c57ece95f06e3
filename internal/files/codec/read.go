package codec

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/split"
	"github.com/ackbisim/ackbisim/internal/network"
)

// This file has what a Source can give. Inspect comes first, and tells which of the others may be called.

// Forms are the ways in which an input can give its system, other than edge by edge.
type Forms uint8

const (
	Network  Forms = 1 << iota // components, and the rules that compose them
	Diagrams                   // OBDDs of the whole relation
	Pages                      // a layered form, read a page at a time
	Parts                      // a stream in parts, for a team
	Model                      // a Markov model, and then nothing else
)

// Contents are what an input shows of itself before its edges are read.
type Contents struct {
	Has   Forms
	Size  lts.Size
	Sized bool   // Size is known
	Words string // Size in words, with counts that may be too large for it; or empty

	Plain   bool // it has Diagrams, but so few states or edges that a list of them serves better
	Repeats bool // it has the diagrams of a layered form, and each of their nodes and blocks stands for many edges
	ByNames bool // states go by their names, listed or not, since diagrams have no other numbers for them

	Types lts.Types // or nil; they have the declarations, and gain the labels as those are read
}

// Count sets the size from diagrams.
func (c *Contents) Count(d *symbolic.System) error {
	_, edges, err := d.Transitions()
	if err != nil {
		return err
	}
	states := d.Size(d.States)
	c.Size, c.Sized = lts.SizeOf(states, edges), true
	c.Words = syntax.Count(states, "state") + " and " + syntax.Count(edges, "transition")
	return nil
}

// A Part is one of so many equal shares of an input.
type Part struct{ Number, Of int }

// Whole is the Part of a reader that works alone.
var Whole = Part{0, 1}

// Inspect settles the options by which s is read. It reads what it takes to tell the Contents, and lists nothing.
func (s *Source) Inspect(ctx context.Context, o ReadOptions) (_ Contents, err error) {
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Doubt == nil {
		o.Doubt = o.Warn
	}
	s.options = o
	if s.Format.network != nil && o.Model.Kind == "" { // whose components have their own dialects, and their own names for warnings
		_, err := o.Settle()
		return Contents{Has: Network}, err
	}
	if s.Format.plainAsText && o.Dialect == Plain && o.Model.Kind == "" {
		s.Format, _ = byName(anyText, Readable())
	}
	if err := s.CheckDialect(o.Dialect); err != nil {
		return Contents{}, err
	}
	if s.Name != "" {
		s.options.Warn = func(message string) { o.Warn(s.Name + ": " + message) }
	}
	if s.Format.prepare != nil {
		if err := s.Format.prepare(ctx, s); err != nil {
			return Contents{}, s.Blame(err)
		}
	}
	if isModel, err := s.isModel(); err != nil || isModel {
		return Contents{Has: Model}, s.Blame(err)
	}
	if s.Format.inspect != nil {
		s.contents, err = s.Format.inspect(ctx, s)
	}
	if o.Split != "" { // only a graph in memory is split
		return Contents{ByNames: s.contents.ByNames, Types: s.contents.Types}, s.Blame(err)
	}
	return s.contents, s.Blame(err)
}

// Read is Inspect and Graph, for an input that is no network.
func (s *Source) Read(ctx context.Context, o ReadOptions) (*lts.Graph, error) {
	contents, err := s.Inspect(ctx, o)
	if err != nil {
		return nil, err
	}
	if contents.Has&Model != 0 {
		return nil, s.Blame(fail.Unsupported("this is a Markov model, where a plain graph is needed"))
	}
	return s.Graph(ctx, nil)
}

// Graph lists an input that is no network. If there is an overflow, the edges may go there.
func (s *Source) Graph(ctx context.Context, overflow *lts.Overflow) (*lts.Graph, error) {
	if s.slow && s.Format.outrunsPipe {
		ctx = job.WithThreads(ctx, 1)
	}
	if s.options.Split != "" {
		overflow = nil
	}
	stop := s.watch(ctx)
	g, err := s.Format.read(ctx, s, overflow)
	stop()
	if err == nil && s.options.Split != "" {
		g = s.split(ctx, g)
	}
	if err == nil && s.options.Observe != nil {
		g, err = g.Observe(s.options.Observe)
	}
	if err == nil && s.options.Initial != nil {
		g, err = g.StartingAt(s.options.Initial)
	}
	if err != nil {
		return nil, s.Blame(err)
	}
	g.Types = s.contents.Types
	s.warnIfNotUTF8(g)
	return g, nil
}

// Stream gives the edges of an input whose Contents are Sized, and holds none. The caller passes its errors to Blame.
func (s *Source) Stream(ctx context.Context, part Part) (*lts.Stream, error) {
	stream, err := s.Format.stream(ctx, s, part)
	if err == nil && s.options.Initial != nil {
		naming := stream.Naming()
		if stream.Finish != nil { // which may add a state, so that only then is the answer sure
			naming.States++
		}
		stream.Initial, err = naming.Initial(s.options.Initial)
	}
	if err != nil {
		return nil, s.Blame(err)
	}
	each, finish := stream.Each, stream.Finish
	stream.Each = func(ctx context.Context, take lts.Take) error {
		if part == Whole { // the position in the file tells nothing of a part
			defer s.watch(ctx)()
		}
		return each(ctx, take)
	}
	stream.Finish = func(sum func(int64) int64) (err error) {
		if finish != nil {
			err = finish(sum)
		}
		if err == nil && s.options.Initial != nil {
			_, err = stream.Naming().Initial(s.options.Initial)
		}
		if err == nil && s.options.Observe != nil {
			stream.Values, err = stream.Values.Observe(s.options.Observe)
		}
		if err == nil {
			s.warnIfNotUTF8(&lts.Graph{Alphabet: stream.Alphabet, Values: stream.Values})
		}
		return err
	}
	return stream, nil
}

// Network parses an input that has that form, and the files that it names. It applies neither Observe nor Initial.
func (s *Source) Network(ctx context.Context) (*network.Network, error) {
	job.Begin(ctx, strings.TrimSpace("reading "+s.Name))
	n, err := s.Format.network(ctx, s)
	return n, s.Blame(err)
}

// Diagrams returns those of an input that has that form. The caller releases them.
func (s *Source) Diagrams(ctx context.Context) (*symbolic.System, error) {
	d, err := s.Format.diagrams(ctx, s)
	if err != nil {
		return nil, s.Blame(err)
	}
	if s.options.Observe != nil {
		err = d.Observe(s.options.Observe)
	}
	if err == nil && s.options.Initial != nil {
		var initial symbolic.Set
		if initial, err = d.Named(s.options.Initial); err != nil {
			err = fmt.Errorf("%v: %w", option.Initial, err)
		}
		d.Initial = d.Pin(initial)
	}
	if err != nil {
		d.Release()
		return nil, s.Blame(err)
	}
	s.warnIfNotUTF8(&lts.Graph{Alphabet: d.Alphabet})
	return d, nil
}

// Pages returns the form of an input that has Pages. It reads from the input while it is in use.
// The values in its Store are all those of the file, whatever is observed.
func (s *Source) Pages() (*layers.Form, error) {
	f := *s.stored.Form()
	if s.options.Initial == nil {
		return &f, nil
	}
	names, err := f.Store.Names()
	if err == nil {
		f.Initial, err = lts.Naming{States: f.States(), Names: names}.Initial(s.options.Initial)
	}
	return &f, s.Blame(err)
}

func (s *Source) warnIfNotUTF8(g *lts.Graph) {
	if text, found := g.NotUTF8(); found {
		s.options.Warn(fmt.Sprintf("%s is not UTF-8, and is kept and compared byte for byte; "+
			"if the file is in a legacy code page, convert it with iconv -f CODEPAGE -t UTF-8", syntax.Quote(text)))
	}
}

func (s *Source) split(ctx context.Context, g *lts.Graph) *lts.Graph {
	h := split.Graph(ctx, g, s.options.Split)
	if slices.Equal(g.Alphabet, h.Alphabet) && g.Edges() == h.Edges() {
		return g
	}
	return h
}
