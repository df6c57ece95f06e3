package codec

import (
	"context"
	"io"

	"github.com/ackbisim/ackbisim/internal/aut"
	"github.com/ackbisim/ackbisim/internal/dot"
	"github.com/ackbisim/ackbisim/internal/edgelist"
	"github.com/ackbisim/ackbisim/internal/fsm"
	"github.com/ackbisim/ackbisim/internal/graphviz"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file fits the text formats and the pictures to the table.

func readAut(ctx context.Context, s *Source, o ReadOptions) (*lts.Graph, error) {
	return aut.Read(ctx, s.Reader, aut.Options{Threads: o.Threads, Size: s.Size})
}

func writeAut(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	return aut.Write(ctx, w, g, o.Threads)
}

func readFsm(ctx context.Context, s *Source, o ReadOptions) (*lts.Graph, error) {
	return fsm.Read(ctx, s.Reader, o.Threads)
}

func writeFsm(ctx context.Context, w io.Writer, g *lts.Graph, _ WriteOptions) error {
	return fsm.Write(ctx, w, g)
}

func readDot(ctx context.Context, s *Source, o ReadOptions) (*lts.Graph, error) {
	return dot.Read(ctx, s.Reader, dot.Options{Threads: o.Threads, Observe: o.Observe, Warn: o.Warn})
}

func writeDot(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	return dot.Write(ctx, w, g, o.Classes)
}

func edgeList(name string, separator edgelist.Separator, extensions ...string) Format {
	return Format{
		Name: name, Extensions: extensions, Keeps: Names | NoInitial, blankIsStep: true,
		read: func(ctx context.Context, s *Source, o ReadOptions) (*lts.Graph, error) {
			return edgelist.Read(ctx, s.Reader, edgelist.Options{Threads: o.Threads, Usual: separator, Warn: o.Warn})
		},
		write: func(ctx context.Context, w io.Writer, g *lts.Graph, _ WriteOptions) error {
			return edgelist.Write(ctx, w, g, separator)
		},
	}
}

func picture(kind string) Format {
	return Format{
		Name: kind, Extensions: []string{"." + kind}, Keeps: Values | Names | NoInitial | Colours,
		ready: func() error {
			_, err := graphviz.Find()
			return err
		},
		write: func(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
			text, err := dot.Picture(g, o.Classes)
			if err != nil {
				return err
			}
			return graphviz.Render(ctx, w, kind, text)
		},
	}
}
