package cli

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"iter"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/files/outfile"

	"github.com/ackbisim/ackbisim"
)

// An output holds the flags of a verb that writes a graph, and saves it.
type output struct {
	app     *app
	blocks  blockChoice
	target  codec.Format        // once choose has been called
	options format.WriteOptions // complete once choose has been called
}

// outputFlags gives cmd the flags of every verb that writes.
func (a *app) outputFlags(cmd *cobra.Command) *output {
	out := &output{app: a, options: format.WriteOptions{Warn: a.warn}}
	formatFlag(cmd, &out.options.Format, "out", "write the output as `FORMAT`", format.Writable())
	layersFlag(cmd, &out.blocks, "cut .ack output into `BLOCKS`")
	return out
}

// choose settles how path will be written. It comes before long work, so that a mistake is reported at once.
func (out *output) choose(r role, path string) error {
	target, err := codec.Choose(path, out.options.Format)
	if err != nil {
		return err
	}
	if out.target = target.Format; !target.Unnamed { // or else the system has a say
		out.options.Format = target.String()
	}
	return out.claim(r, path)
}

// claim is choose for a format that is settled.
func (out *output) claim(r role, path string) error {
	if out.blocks.text != "" && out.target.Keeps&codec.Layers == 0 {
		out.app.warnf("--layers is for .ack output, and has no effect on the %s format", out.target.Name)
		out.blocks = blockChoice{}
	}
	layers, err := out.blocks.open(out.app)
	if layers != nil {
		out.options.Layers = *layers
	}
	return cmp.Or(err, out.app.claim(r, path))
}

// save writes g to path, or to standard output for "-".
func (out *output) save(ctx context.Context, path string, g *graph.Graph) error {
	return out.app.writeFile(path, func(w io.Writer) error { return format.Write(ctx, w, g, out.options) })
}

// saveWith stages what write writes, with any files that belong beside path. Those may replace the input's, if path replaces the input.
func (out *output) saveWith(path string, write func(io.Writer, format.WriteOptions) error) error {
	a := out.app
	saving := codec.Saving{Files: &a.files, Stage: a.writeFile, Warn: a.warn}
	if slices.ContainsFunc(a.claims, func(c claim) bool { return c.role == asInput && outfile.Same(c.path, path) }) {
		a.claims = slices.DeleteFunc(a.claims, func(c claim) bool { return c.role == asCompanion })
	}
	saving.Claim = func(path string) error { return a.claim("a file beside OUT", path) }
	return saving.Save(path, func(w io.Writer, beside func(string, func(io.Writer) error)) error {
		options := out.options
		options.Beside = beside
		return write(w, options)
	})
}

// writeFile writes a file that finish will put in place of path, or writes to standard output for "-".
// The writer has no buffer.
func (a *app) writeFile(path string, write func(io.Writer) error) error {
	if path == "-" {
		a.endProgress()
		return write(a.stdout)
	}
	a.show(ackbisim.Progress{Task: "writing " + path})
	defer outliveReaders()()
	return a.files.Stage(path, write)
}

// finish puts all the outputs in place, now that each is complete, and prints the summary.
func (a *app) finish(format string, args ...any) error {
	if err := a.files.Commit(); err != nil {
		return err
	}
	a.summary(format, args...)
	return nil
}

// print writes to standard output through a buffer. It reports a failed write even if write does not.
func (a *app) print(write func(io.Writer) error) error {
	a.endProgress()
	buffered := bufio.NewWriterSize(a.stdout, 1<<16)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

func (a *app) printLines(lines ...string) error { return a.printAll(slices.Values(lines)) }

func (a *app) printAll(lines iter.Seq[string]) error {
	return a.print(func(w io.Writer) error {
		for line := range lines {
			io.WriteString(w, line) // the buffer keeps its first error
			if _, err := io.WriteString(w, "\n"); err != nil {
				return err
			}
		}
		return nil
	})
}
