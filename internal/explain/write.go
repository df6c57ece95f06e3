package explain

import (
	"context"
	"encoding/json"
	"io"

	"github.com/ackbisim/ackbisim/internal/files/graphviz"
)

// A Subject is an Explanation or a Layering.
type Subject interface {
	WriteText(io.Writer) error
	WriteJSON(io.Writer) error
	Picture() ([]byte, error)
}

// Write writes x as "text", "json" or "dot", or as a picture of any other kind.
func Write(ctx context.Context, w io.Writer, x Subject, format string) error {
	switch format {
	case "text":
		return x.WriteText(w)
	case "json":
		return x.WriteJSON(w)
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

func writeJSON[T any](w io.Writer, whole T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(whole)
}
