package codec

import (
	"context"
	"io"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Target is a way to write a graph.
type Target struct {
	Format Format
}

// Choose returns the format named, or else that of the extension of path, or else .aut.
func Choose(path, format string) (Target, error) {
	if format != "" {
		f, err := byName(format, Writable())
		return Target{Format: f}, err
	}
	if f, found := byExtension(path); found {
		return Target{Format: f}, nil
	}
	return Target{Format: formats()[0]}, nil
}

// Write writes g in large pieces, so w needs no buffer.
func (t Target) Write(ctx context.Context, w io.Writer, g *lts.Graph, o WriteOptions) error {
	return t.Format.write(ctx, w, g, o)
}
