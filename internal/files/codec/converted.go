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
	"github.com/ackbisim/ackbisim/internal/files/program"
)

// This file reads CADP's binary format, through that toolset's own converter.

const bcgIO = "bcg_io"

// convertBcg turns s into the converter's .aut. That runs in a folder of its own. The input is copied there, since it may be
// a pipe, be compressed, or have a name that the converter would take for a flag.
func convertBcg(ctx context.Context, s *Source) error {
	path, err := exec.LookPath(bcgIO)
	if err != nil {
		return errNoConverter(s.Name)
	}
	folder, err := job.NewTempFolder(ctx)
	if err != nil {
		return err
	}
	remove := func() { os.RemoveAll(folder) }
	defer remove()
	defer context.AfterFunc(ctx, remove)() // after Ctrl-C the process may end before this function does

	input, output := filepath.Join(folder, "input.bcg"), filepath.Join(folder, "output.aut")
	if err := copyTo(input, s.Reader); err != nil {
		return fmt.Errorf("cannot copy it for %s: %w", bcgIO, err)
	}
	if err := program.Run(ctx, exec.CommandContext(ctx, path, input, output)); err != nil {
		return err
	}
	f, err := os.Open(output)
	if err != nil {
		return fmt.Errorf("%s wrote nothing", bcgIO)
	}
	s.OnClose(func() { f.Close() }) // where an open file can be removed, nothing is left of it, whatever ends the process
	s.converter, s.slow, s.options.Dialect = bcgIO, false, cadp
	return s.open(f, ".aut")
}

func copyTo(path string, r io.Reader) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, r)
	return cmp.Or(err, f.Close())
}

// errNoConverter gives the command that turns the file into .aut on a machine that has the toolset.
func errNoConverter(name string) error {
	if !strings.EqualFold(filepath.Ext(name), ".bcg") || strings.ContainsAny(name, " '\"$`;&|<>()") {
		name = "FILE.bcg"
	}
	return fail.Unsupported("this is CADP's binary .bcg format, and %s is not on the PATH; put it there, or convert the file first: %[1]s %s %s.aut",
		bcgIO, name, name[:len(name)-len(".bcg")])
}
