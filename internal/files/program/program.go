// Package program runs the other people's tools that some formats need.
package program

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/mem"
)

// Run runs cmd, which was made with ctx. If it fails, the error has the start of what it said.
// While it runs, its memory counts in mem.Resident.
func Run(ctx context.Context, cmd *exec.Cmd) error {
	var said complaint
	cmd.Stderr = &said
	if cmd.Stdout == nil {
		cmd.Stdout = &said
	}
	err := cmd.Start()
	if err == nil {
		disown := mem.Adopt(cmd.Process.Pid)
		err = cmd.Wait()
		disown()
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return fmt.Errorf("%s failed (%w): %s", filepath.Base(cmd.Path), err, strings.TrimSpace(string(said)))
	}
	return nil
}

// A complaint keeps as much of what is written to it as suits a message.
type complaint []byte

func (c *complaint) Write(p []byte) (int, error) {
	const most = 300
	*c = append(*c, p[:min(len(p), most-len(*c))]...)
	return len(p), nil
}
