package explain

import (
	"context"
	"io"

	"github.com/ackbisim/ackbisim/internal/files/graphviz"
)

// Write writes x as "text", "json" or "dot", as a picture of any other kind, or the equations of a rank as "smt".
func (x *Explanation) Write(ctx context.Context, w io.Writer, format string, rank int) error {
	switch format {
	case "text":
		return x.WriteText(w)
	case "json":
		return x.WriteJSON(w)
	case "smt":
		return x.WriteSMT(ctx, w, rank)
	}
	picture, err := x.Picture()
	if err != nil {
		return err
	}
	if format == "dot" {
		_, err := w.Write(picture)
		return err
	}
	return graphviz.Render(ctx, w, format, picture)
}
