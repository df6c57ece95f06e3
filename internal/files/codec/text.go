package codec

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/markov"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/files/dot"
	"github.com/ackbisim/ackbisim/internal/files/edgelist"
	"github.com/ackbisim/ackbisim/internal/files/fsm"
	"github.com/ackbisim/ackbisim/internal/files/graphviz"
	"github.com/ackbisim/ackbisim/internal/files/ntriples"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file fits the text formats and the pictures to the table.

func inspectAut(_ context.Context, s *Source) (Contents, error) {
	var c Contents
	c.Size, c.Sized = aut.Peek(s.start, s.Size)
	if c.Sized {
		c.Has = Parts
	}
	return c, nil
}

func (s *Source) autOptions() aut.Options {
	o := s.options
	return aut.Options{Size: s.Size, CADP: o.Dialect == cadp, MarkError: slices.Contains(o.asked(), aut.ErrorValue), Warn: o.Warn}
}

func readAut(ctx context.Context, s *Source, _ *lts.Overflow) (*lts.Graph, error) {
	return aut.Read(ctx, s.Reader, s.autOptions())
}

func streamAut(_ context.Context, s *Source, part Part) (*lts.Stream, error) {
	switch {
	case part == Whole:
		return aut.NewStream(s.Reader, s.autOptions())
	case s.file == nil:
		return nil, fail.Unsupported("only a plain file in UTF-8 can be read in parts; unpack or convert it first")
	}
	return aut.NewPartStream(s.file, s.Size, part.Number, part.Of, s.autOptions())
}

func writeAutStream(ctx context.Context, w io.Writer, s *lts.Stream, o WriteOptions) error {
	used := make([]bool, len(s.Alphabet))
	noting := *s
	noting.Each = func(ctx context.Context, take lts.Take) error {
		return s.Each(ctx, func(source []lts.State, label []lts.Label, target []lts.State) {
			for _, a := range label {
				used[a] = true
			}
			take(source, label, target)
		})
	}
	if err := aut.WriteStream(ctx, w, &noting); err != nil {
		return err
	}
	for a, label := range s.Alphabet {
		if used[a] && warnOfLabel(label, o.Warn) {
			break
		}
	}
	return nil
}

// renumbering is the memory of a writer that may have to give the initial state the first number, in a copy of the graph.
func renumbering(size lts.Size) Bounds { return Bounds{Most: 14*size.Edges + 16*size.States} }

func writeAut(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	if err := aut.Write(ctx, w, g); err != nil {
		return err
	}
	warnIfMCRL2Refuses(g, o.Warn)
	return nil
}

// cadp names both a way to read .aut and a way to write it.
const cadp = "cadp"

func writeCADP(ctx context.Context, w io.Writer, g *lts.Graph, _ WriteOptions) error {
	g, err := aut.ForCADP(ctx, g)
	if err != nil {
		return err
	}
	return aut.Write(ctx, w, g)
}

// warnIfMCRL2Refuses names the first label in use that mCRL2's tools take for a syntax error.
func warnIfMCRL2Refuses(g *lts.Graph, warn func(string)) {
	if !slices.ContainsFunc(g.Alphabet, func(label string) bool { return mcrl2Objection(label) != "" }) {
		return // with no pass over the edges
	}
	for _, a := range g.UsedLabels() {
		if warnOfLabel(g.Alphabet[a], warn) {
			return
		}
	}
}

func warnOfLabel(label string, warn func(string)) (warned bool) {
	objection := mcrl2Objection(label)
	if objection != "" {
		warn(fmt.Sprintf("mCRL2 cannot read the output, since the label %s %s", syntax.Quote(label), objection))
	}
	return objection != ""
}

func mcrl2Objection(label string) string {
	depth := 0
	for _, c := range []byte(label) {
		switch c {
		case '"':
			return "holds a quote"
		case '(':
			depth++
		case ')':
			depth--
			if depth < 0 {
				return "closes a bracket that it does not open"
			}
		}
	}
	switch {
	case label == "":
		return "is empty"
	case depth == 0 && strings.HasSuffix(label, "|"):
		return "ends in |"
	}
	return ""
}

func readFsm(ctx context.Context, s *Source, overflow *lts.Overflow) (*lts.Graph, error) {
	o := s.options
	return fsm.Read(ctx, s.Reader, fsm.Options{
		Dialect:      o.Dialect,
		Observe:      o.asked(),
		LabelColumns: o.LabelColumns,
		Overflow:     overflow,
		Warn:         o.Warn,
	})
}

func writeFsm(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	if err := fsm.Write(ctx, w, g); err != nil {
		return err
	}
	warnIfMCRL2Refuses(g, o.Warn)
	return nil
}

func readDot(ctx context.Context, s *Source, overflow *lts.Overflow) (*lts.Graph, error) {
	o := s.options
	return dot.Read(ctx, s.Reader, dot.Options{
		Dialect:      o.Dialect,
		Observe:      o.Observe,
		Wanted:       o.Wanted,
		Weighted:     o.Model.Kind != "",
		LabelColumns: o.LabelColumns,
		Overflow:     overflow,
		Warn:         o.Warn,
	})
}

func writeDot(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	return dot.Write(ctx, w, g, o.colours(g))
}

func edgeList(name string, separator edgelist.Separator, extensions ...string) Format {
	return Format{
		Name: name, Extensions: extensions, Keeps: Names | NoInitial | ManyInitial, blankIsStep: true,
		dialects: []string{edgelist.Undirected, edgelist.Bipartite},
		read: func(ctx context.Context, s *Source, overflow *lts.Overflow) (*lts.Graph, error) {
			o := s.options
			extension, _ := extensionOf(s.Name)
			return edgelist.Read(ctx, s.Reader, edgelist.Options{
				Usual:        separator,
				Extension:    extension,
				Unnamed:      s.Guessed,
				Dialect:      o.Dialect,
				LabelColumns: o.LabelColumns,
				MarkSides:    slices.Contains(o.asked(), edgelist.SideValue),
				Overflow:     overflow,
				Warn:         o.Warn,
			})
		},
		write: func(ctx context.Context, w io.Writer, g *lts.Graph, _ WriteOptions) error {
			return edgelist.Write(ctx, w, g, separator)
		},
	}
}

func readNTriples(ctx context.Context, s *Source, overflow *lts.Overflow) (*lts.Graph, error) {
	o := s.options
	observe := o.Observe
	if slices.ContainsFunc(o.Wanted, ntriples.IsValue) {
		observe = o.asked()
	}
	return ntriples.Read(ctx, s.Reader, ntriples.Options{
		Observe:      observe,
		LabelColumns: o.LabelColumns,
		Overflow:     overflow,
		Warn:         o.Warn,
	})
}

func picture(kind string) Format {
	return Format{
		Name: kind, Extensions: []string{"." + kind}, Keeps: Values | Names | NoInitial | Colours,
		fits: dot.CheckSize,
		ready: func() error {
			_, err := graphviz.Find()
			return err
		},
		write: func(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
			text, err := dot.Picture(g, o.colours(g))
			if err != nil {
				return err
			}
			return graphviz.Render(ctx, w, kind, text)
		},
		writeModel: func(ctx context.Context, w io.Writer, m *markov.Model, _ WriteOptions) error {
			if err := dot.CheckSize(m.Shape()); err != nil {
				return err
			}
			return graphviz.Render(ctx, w, kind, dot.ModelPicture(m))
		},
	}
}
