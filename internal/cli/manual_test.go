//go:build unix

package cli

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// testedPages are the pages whose commands TestManual runs. To add a page, add its line.
var testedPages = []string{
	"docs/tutorial.md",
	"docs/evidence.md",
	"docs/markov.md",
	"docs/commands.md",
	"docs/formulas.md",
	"docs/hash.md",
	"docs/refinement.md",
	"docs/networks.md",
	"docs/symbolic.md",
}

// TestManual does what a reader of each page would, in a folder that holds only examples/.
// Two kinds of fenced block count, and all others are ignored:
//
//   - A block after the words "Save this as `NAME`:" is a file.
//   - In a block marked console, a line that starts with "$ " is a command for sh. The lines
//     below it are all that it may print, on standard output and standard error together.
func TestManual(t *testing.T) {
	root := filepath.Join("..", "..")
	for _, page := range testedPages {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			markdown, err := os.ReadFile(filepath.Join(root, page))
			if err != nil {
				t.Fatal(err)
			}
			folder := t.TempDir()
			if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS(filepath.Join(root, "examples"))); err != nil {
				t.Fatal(err)
			}
			if follow(t, string(markdown), folder) == 0 {
				t.Error("the page has no block marked console")
			}
		})
	}
}

var (
	fencedBlock = regexp.MustCompile("(?ms)(?:Save this as `([^`]+)`:\\s+)?^```(\\w*)\n(.*?)^```$")
	prompt      = regexp.MustCompile(`(?m)^\$ `)
)

// follow saves a page's files and runs its commands, in order. It returns the number of commands.
func follow(t *testing.T, markdown, folder string) (commands int) {
	for _, block := range fencedBlock.FindAllStringSubmatch(markdown, -1) {
		file, language, body := block[1], block[2], block[3]
		switch {
		case file != "":
			if err := os.WriteFile(filepath.Join(folder, file), []byte(body), 0o600); err != nil {
				t.Fatal(err)
			}
		case language == "console":
			exchanges := prompt.Split(body, -1)
			if exchanges[0] != "" {
				t.Errorf("a console block starts with no command:\n%s", body)
			}
			for _, exchange := range exchanges[1:] {
				command, shown, _ := strings.Cut(exchange, "\n")
				expect(t, folder, command, shown)
				commands++
			}
		}
	}
	return commands
}

// expect runs one command. TestMain has put ackbisim on the PATH.
func expect(t *testing.T, folder, command, shown string) {
	shell := exec.CommandContext(t.Context(), "sh", "-c", command)
	shell.Dir = folder
	printed, err := shell.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	if string(printed) != shown {
		t.Errorf("$ %s\nprints\n%sbut the page shows\n%s", command, printed, shown)
	}
	// A page shows no exit status, but the verdict implies it.
	wantStatus := 0
	if strings.HasPrefix(shown, "false\n") {
		wantStatus = 1
	}
	if status := shell.ProcessState.ExitCode(); status != wantStatus {
		t.Errorf("$ %s\nexits with status %d, want %d", command, status, wantStatus)
	}
}
