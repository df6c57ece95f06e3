//go:build unix

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// command returns ackbisim as testscript.Main has put it on the PATH.
func command(t *testing.T, dir string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "ackbisim", args...)
	cmd.Dir = dir
	return cmd
}

func TestSignalLeavesNoPartialFile(t *testing.T) {
	dir, tools := t.TempDir(), t.TempDir()
	// A dot that never answers holds the command at the point where its output is open.
	if err := os.WriteFile(filepath.Join(tools, "dot"), []byte("#!/bin/sh\nexec sleep 60\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	cmd := command(t, dir, "convert", "-", "out.svg")
	cmd.Env = append(os.Environ(), "PATH="+tools+":"+os.Getenv("PATH"))
	cmd.Stdin = strings.NewReader("x y")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	files := func() int {
		entries, _ := os.ReadDir(dir)
		return len(entries)
	}
	for deadline := time.Now().Add(time.Minute); files() == 0; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no output was begun")
		}
	}
	cmd.Process.Signal(syscall.SIGTERM)
	cmd.Wait()
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGTERM || files() != 0 {
		t.Errorf("got %v and %d files", cmd.ProcessState, files())
	}
}

func TestMissingGraphviz(t *testing.T) {
	cmd := command(t, t.TempDir(), "convert", "absent.aut", "out.svg")
	cmd.Env = append(os.Environ(), "PATH=")
	if said, _ := cmd.CombinedOutput(); !bytes.Contains(said, []byte("install the package graphviz")) {
		t.Errorf("got %q", said)
	}
}

func TestEveryVerbHasAnExample(t *testing.T) {
	for _, verb := range (&app{reporter: newReporter(os.Stderr)}).verbs() {
		if !strings.Contains(verb.Example, "ackbisim "+verb.Name()) {
			t.Errorf("%s has none", verb.Name())
		}
	}
}
