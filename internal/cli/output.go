package cli

import (
	"bufio"
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/internal/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/outfile"
)

// An output holds the flags of a verb that writes a graph, and saves it.
type output struct {
	app     *app
	format  string
	options codec.WriteOptions
}

// outputFlags gives cmd the flags of every verb that writes.
func (a *app) outputFlags(cmd *cobra.Command) *output {
	out := &output{app: a, options: codec.WriteOptions{Warn: a.warn}}
	formatFlag(cmd, &out.format, "out", "write the output as `FORMAT`", codec.Writable())
	return out
}

// target says how path will be written. Call it before long work too, so that a mistake is reported at once.
func (out *output) target(path string) (codec.Target, error) {
	target, err := codec.Choose(path, out.format)
	if err == nil && path != "-" {
		err = outfile.Check(path)
	}
	return target, err
}

// save writes g to path, or to standard output for "-".
func (out *output) save(ctx context.Context, path string, g *lts.Graph, threads int) error {
	target, err := codec.Choose(path, out.format)
	if err != nil {
		return err
	}
	options := out.options
	options.Threads = threads
	return out.app.writeFile(path, func(w io.Writer) error { return target.Write(ctx, w, g, options) })
}

// writeFile replaces path by a complete file or not at all, or writes to standard output for "-".
// The writer has no buffer.
func (a *app) writeFile(path string, write func(io.Writer) error) error {
	if path == "-" {
		a.endProgress()
		return write(a.stdout)
	}
	a.progress("writing %s", path)
	return a.files.Write(path, write)
}

// writeText is writeFile with a buffer. It reports a failed write even if write does not.
func (a *app) writeText(path string, write func(io.Writer) error) error {
	return a.writeFile(path, func(w io.Writer) error {
		buffered := bufio.NewWriterSize(w, 1<<16)
		if err := write(buffered); err != nil {
			return err
		}
		return buffered.Flush()
	})
}

// print is writeText to standard output.
func (a *app) print(write func(io.Writer) error) error { return a.writeText("-", write) }
