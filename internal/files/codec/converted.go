package codec

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/files/program"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file reads the binary formats of mCRL2 and CADP, through those toolsets' own converters.

const ltsMagic = "\x00\x8b\xaf"

// readLts has ltsconvert write .aut, or .fsm if state values are asked for.
func readLts(ctx context.Context, s *Source, o ReadOptions) (*lts.Graph, error) {
	to := ".aut"
	if len(o.Observe) > 0 {
		to = ".fsm"
	}
	g, err := s.convert(ctx, o, converter{"mCRL2", "ltsconvert", []string{"--no-reach"}, ".lts", to})
	if err == nil && o.Observe == nil {
		o.Warn("any state vectors in the file are left out, as mCRL2's tools ignore them; " +
			option.Observe.Is("p,q") + " keeps those parameters, and " + option.Observe.Is("''") + " none")
	}
	return g, err
}

func readBcg(ctx context.Context, s *Source, o ReadOptions) (*lts.Graph, error) {
	o.Dialect = cadp
	return s.convert(ctx, o, converter{"CADP", "bcg_io", nil, ".bcg", ".aut"})
}

// A converter is run as: program, flags, input, output. It tells formats by their extensions.
type converter struct {
	toolset, program string
	flags            []string
	from, to         string
}

// convert runs c in a folder of its own. The input is copied there, since it may be
// a pipe, be compressed, or have a name that the converter would take for a flag.
func (s *Source) convert(ctx context.Context, o ReadOptions, c converter) (*lts.Graph, error) {
	path, err := exec.LookPath(c.program)
	if err != nil {
		return nil, c.errMissing(s.Name)
	}
	folder, err := job.NewTempFolder(ctx)
	if err != nil {
		return nil, err
	}
	remove := func() { os.RemoveAll(folder) }
	defer remove()
	defer context.AfterFunc(ctx, remove)() // after Ctrl-C the process may end before this function does

	input, output := filepath.Join(folder, "input"+c.from), filepath.Join(folder, "output"+c.to)
	if err := copyTo(input, s.Reader); err != nil {
		return nil, fmt.Errorf("cannot copy it for %s: %w", c.program, err)
	}
	if err := program.Run(ctx, exec.CommandContext(ctx, path, append(c.flags, input, output)...)); err != nil {
		return nil, err
	}
	f, err := os.Open(output)
	if err != nil {
		return nil, fmt.Errorf("%s wrote nothing", c.program)
	}
	defer f.Close()
	remove() // where an open file can be removed, nothing is left from here on, whatever ends the process
	converted, err := Open(f, "the output of "+c.program, c.to)
	if err != nil {
		return nil, err
	}
	defer converted.Close()
	g, err := converted.Format.read(ctx, converted, o)
	return g, converted.Blame(err)
}

func copyTo(path string, r io.Reader) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, r)
	return cmp.Or(err, f.Close())
}

// errMissing gives the command that turns the file into .aut on a machine that has the toolset.
func (c converter) errMissing(name string) error {
	if !strings.EqualFold(filepath.Ext(name), c.from) || strings.ContainsAny(name, " '\"$`;&|<>()") {
		name = "FILE" + c.from
	}
	return fail.Unsupported("this is %s's binary %s format, and %s is not on the PATH; put it there, or convert the file first: %[3]s %s %s.aut",
		c.toolset, c.from, c.program, name, name[:len(name)-len(c.from)])
}

// isBcg goes by the name, since CADP publishes no magic number. Such a file must not be decoded as text.
func (s *Source) isBcg() bool {
	extension, _ := extensionOf(s.Name)
	return (s.Format.Name == "bcg" || s.Format.Name == "" && extension == ".bcg") && bytes.IndexByte(s.start, 0) >= 0
}
