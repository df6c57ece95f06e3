package codec

import (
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
)

// This file reads the binary formats of mCRL2 and CADP, through those toolsets' own converters.

const ltsMagic = "\x00\x8b\xaf"

// ltsconvert writes .aut, or .fsm if state values are asked for.
func ltsconvert(o *ReadOptions) converter {
	c := converter{toolset: "mCRL2", program: "ltsconvert", flags: []string{"--no-reach"}, from: ".lts", to: ".aut"}
	switch {
	case o.asked() == nil:
		c.loss = "any state vectors in the file are left out, as mCRL2's tools ignore them; " +
			option.Observe.Is("p,q") + " keeps those parameters, and " + option.Observe.Is("''") + " none"
	case len(o.asked()) > 0:
		c.to = ".fsm"
	}
	return c
}

func bcgIO(o *ReadOptions) converter {
	o.Dialect = cadp
	return converter{toolset: "CADP", program: "bcg_io", from: ".bcg", to: ".aut"}
}

// A converter is run as: program, flags, input, output. It tells formats by their extensions.
type converter struct {
	toolset, program string
	flags            []string
	from, to         string
	loss             string // what the user is warned of, if anything
}

// convert turns s into the output of c, which runs in a folder of its own. The input is copied there, since it may be
// a pipe, be compressed, or have a name that the converter would take for a flag.
func (s *Source) convert(ctx context.Context, c converter) error {
	path, err := exec.LookPath(c.program)
	if err != nil {
		return c.errMissing(s.Name)
	}
	folder, err := job.NewTempFolder(ctx)
	if err != nil {
		return err
	}
	remove := func() { os.RemoveAll(folder) }
	defer remove()
	defer context.AfterFunc(ctx, remove)() // after Ctrl-C the process may end before this function does

	input, output := filepath.Join(folder, "input"+c.from), filepath.Join(folder, "output"+c.to)
	if err := copyTo(input, s.Reader); err != nil {
		return fmt.Errorf("cannot copy it for %s: %w", c.program, err)
	}
	if err := program.Run(ctx, exec.CommandContext(ctx, path, append(c.flags, input, output)...)); err != nil {
		return err
	}
	f, err := os.Open(output)
	if err != nil {
		return fmt.Errorf("%s wrote nothing", c.program)
	}
	s.OnClose(func() { f.Close() }) // where an open file can be removed, nothing is left of it, whatever ends the process
	if c.loss != "" {
		s.options.Warn(c.loss)
	}
	s.converter, s.slow = c.program, false
	return s.open(f, c.to)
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
