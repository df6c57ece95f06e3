package cli

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// shell runs a script in dir, and returns its standard output, its standard error and its exit status.
func shell(t *testing.T, dir, script string) (stdout, stderr string, status int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", script)
	var out, errs bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &errs
	cmd.Env = append(os.Environ(), "TMPDIR="+filepath.Join(dir, "temp"))
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), errs.String(), cmd.ProcessState.ExitCode()
}

// denseSystem writes in.aut, which has many transitions to a state, and returns the budget that a refusal names for it.
func denseSystem(t *testing.T) (dir, budget string) {
	dir = t.TempDir()
	_, refusal, status := shell(t, dir, "mkdir temp; ackbisim generate -q workers 14 2 5 -o in.aut; ackbisim reduce --memory 1MiB in.aut")
	size := regexp.MustCompile(`^ackbisim: in.aut: 1 MiB .* --memory (\d+)MiB would do\n$`).FindStringSubmatch(refusal)
	if status != 2 || size == nil {
		t.Fatalf("status %d, and %q", status, refusal)
	}
	mebibytes, _ := strconv.Atoi(size[1])
	return dir, " --memory " + strconv.Itoa(mebibytes+2) + "MiB " // branching needs a little more
}

func TestDiskGivesWhatMemoryDoes(t *testing.T) {
	t.Parallel()
	dir, budget := denseSystem(t)
	for _, script := range []string{
		"ackbisim reduce BUDGET --classes - in.aut out.aut && cat out.aut",
		"ackbisim reduce BUDGET -e weak --tau start --initial 7,9 --classes classes --out dot in.aut && cat classes",
		"ackbisim reduce BUDGET -e weak-trace --tau start in.aut",
		"ackbisim reduce BUDGET --depth 2 --classes classes in.aut && cat classes",
		"ackbisim convert -q in.aut in.csv; ackbisim reduce BUDGET -e branching --tau start --classes classes in.csv && cat classes",
		"(head -1 in.aut; tail -n +2 in.aut | tac) | gzip -1 | ackbisim hash BUDGET -e dpbranching --hide 'put|get' -",
		"ackbisim generate -q workers 14 2 4 | ackbisim compare BUDGET -c in.aut -",
	} {
		want, _, wantStatus := shell(t, dir, strings.Replace(script, "BUDGET", "", 1))
		got, said, status := shell(t, dir, strings.Replace(script, "BUDGET", budget, 1))
		if got != want || want == "" || status != wantStatus || !strings.Contains(said, "worked from disk") {
			t.Errorf("%s: status %d for %d, %q\ngot  %.200q\nwant %.200q", script, status, wantStatus, said, got, want)
		}
	}
}

func TestAFullDiskLeavesNothing(t *testing.T) {
	t.Parallel()
	dir, budget := denseSystem(t)
	left, said, _ := shell(t, dir, "echo old >out.aut; ulimit -f 100; ackbisim reduce"+budget+"in.aut out.aut; echo $?; cat out.aut; ls -A . temp")
	if left != "2\nold\n.:\nin.aut\nout.aut\ntemp\n\ntemp:\n" || !strings.Contains(said, "cannot keep temporary files in") {
		t.Errorf("left %q, and said %q", left, said)
	}
}

func TestOutOfMemoryIsOneLine(t *testing.T) {
	t.Parallel()
	for _, script := range []string{
		"ulimit -v 2500000; ackbisim generate chain 600000000 --out dot -o /dev/null",
		"ackbisim generate -q chain 3000000 | ackbisim reduce --memory 30MiB --depth 1 -",
	} {
		_, said, status := shell(t, t.TempDir(), "mkdir temp; "+script)
		if status != 2 || !regexp.MustCompile(`^ackbisim: .*(out of memory|memory is too little) .*\n$`).MatchString(said) {
			t.Errorf("%s: status %d, and %.500q", script, status, said)
		}
	}
}
