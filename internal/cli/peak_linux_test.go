package cli

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// withBudget runs a command of ackbisim. It fails the test if that succeeds and its peak passes the budget.
// If it is refused, it returns the budget that it advises.
func withBudget(t *testing.T, dir, command string, mebibytes int) (output string, advised int) {
	t.Helper()
	script := fmt.Sprintf("/usr/bin/time -f 'peak %%M' ackbisim %s --memory %dMiB", command, mebibytes)
	output, said, status := shell(t, dir, script)
	number := func(pattern string) int {
		match := regexp.MustCompile(pattern).FindStringSubmatch(said)
		if match == nil {
			t.Fatalf("%s: status %d, and %q", script, status, said)
		}
		n, _ := strconv.Atoi(match[1])
		return n
	}
	if status == 2 {
		return "", number(`--memory (\d+)MiB (?:would|should) do`)
	}
	if peak := number(`peak (\d+)`); peak > mebibytes<<10 {
		t.Errorf("%s peaks at %d KiB", script, peak)
	}
	return output, 0
}

func needTime(t *testing.T) {
	if _, err := os.Stat("/usr/bin/time"); err != nil {
		t.Skip("GNU time is not installed")
	}
}

func TestABudgetHoldsForEachFormatInAndOut(t *testing.T) {
	needTime(t)
	commands := []string{"hash in.aut", "compare in.aut in.fsm"}
	script := "mkdir temp; ackbisim generate -q scheduler 13 -o in.aut; ackbisim generate scheduler 13 -o in.exp\n" +
		"ackbisim convert -q in.exp in.dddmp; ackbisim convert -q in.exp diagrams.ack; xz -0 -k in.aut\n" +
		"ackbisim generate -q scheduler 10 -o less.aut\n"
	for _, kind := range []string{"fsm", "dot", "csv", "ack", "aut.gz", "aut.zst"} {
		script += "ackbisim convert -q in.aut in." + kind + "\n"
		commands = append(commands, "reduce in."+kind+" /dev/null", "reduce in.aut /dev/null --out "+kind)
	}
	for _, file := range []string{"in.aut", "in.aut.xz", "in.exp", "in.dddmp", "diagrams.ack"} {
		commands = append(commands, "reduce "+file+" /dev/null")
	}
	commands = append(commands, "reduce less.aut /dev/null --out dddmp", "reduce less.aut /dev/null --out aut.xz")
	dir := t.TempDir()
	shell(t, dir, script)
	for _, command := range commands {
		const tight = 36 // MiB: less than a reduction of in.aut takes in memory
		if _, advised := withBudget(t, dir, command, tight); advised > 0 {
			if _, again := withBudget(t, dir, command, advised); again > 0 {
				t.Errorf("%s advises %d MiB, and then %d", command, advised, again)
			}
		} else if _, advised := withBudget(t, dir, command, tight+12); advised > 0 {
			t.Errorf("%s works in %d MiB, and not in more", command, tight)
		}
	}
}

func TestAnEngineThatOutgrowsItsShareOnlyLosesTheRace(t *testing.T) {
	needTime(t)
	dir := t.TempDir()
	network := "par a, b in " + strings.Repeat(`"ab.aut" || `, 299) + `"ab.aut" end par`
	shell(t, dir, fmt.Sprintf(`mkdir temp; printf 'des (0,2,2)\n(0,a,1)\n(1,b,0)\n' >ab.aut; echo '%s' >net.exp`, network))
	if got, _ := withBudget(t, dir, "reduce net.exp", 40); !strings.HasPrefix(got, "des (0,2,2)") {
		t.Errorf("got %q", got)
	}
}

func TestAllOutputsAreCompleteBeforeAnyIsReplaced(t *testing.T) {
	t.Parallel()
	const script = "ackbisim generate -q loops 5000 -o io.aut; cp io.aut was.aut; ulimit -f 8\n" +
		"ackbisim reduce --classes c.tsv io.aut io.aut; echo $?; cmp io.aut was.aut; ls -A"
	if left, said, _ := shell(t, t.TempDir(), script); left != "2\nio.aut\nwas.aut\n" {
		t.Errorf("left %q, and said %q", left, said)
	}
}
