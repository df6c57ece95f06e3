package cli

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/aut"
	"github.com/ackbisim/ackbisim/internal/equiv"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/ltstest"
)

var (
	mcrl2Tools   = flag.String("mcrl2", "", "test against the ltsconvert and ltscompare in this `folder`")
	mcrl2Systems = flag.Int("mcrl2.systems", 100, "how many random systems to give them")
)

// TestAgainstMCRL2 runs both tools as a user would. For each system and equivalence, the quotients
// must have the same size, mCRL2 must find ours equivalent to the system, and both must
// give the same verdict on the system and a near relative of it.
func TestAgainstMCRL2(t *testing.T) {
	if *mcrl2Tools == "" {
		t.Skip("give -mcrl2 FOLDER to test against ltsconvert and ltscompare")
	}
	d := differential{T: t, dir: t.TempDir(), verdicts: map[string]int{}}
	for seed := range *mcrl2Systems {
		r := ltstest.Rand(seed)
		g := ltstest.Mixed(r, 5+seed%40)
		for g.Reachable(0).Count() < 3 {
			g = ltstest.Mixed(r, 5+seed%40)
		}
		d.save("a.aut", g)
		d.save("b.aut", relative(r, g))
		d.systems = ltstest.String(g) + fmt.Sprint(" (seed ", seed, ")")
		for _, name := range []string{"bisim", "branching-bisim", "dpbranching-bisim", "weak-bisim", "dpweak-bisim", "sim"} {
			d.reduce("-e" + name)
			d.compare("-e" + name)
		}
		d.compare("-psim")
	}
	t.Logf("%d systems; verdicts: %v", *mcrl2Systems, d.verdicts)
}

// relative returns g or one of its quotients, in disguise, and half of the time with an edge more or less.
func relative(r *rand.Rand, g *lts.Graph) *lts.Graph {
	if q, err := equiv.Reduce(context.Background(), g, equiv.Options{Relation: equiv.Relation(r.IntN(6))}); err == nil {
		g = q.Graph
	}
	b, change := lts.NewBuilder(), r.IntN(4)
	b.Initial = 0
	b.Grow(g.States())
	dropped := r.IntN(g.Edges() + 1)
	for i, e := range ltstest.Edges(g) {
		if change != 0 || i != dropped {
			b.Add(e.From, b.Labels.Intern(e.Label), e.To)
		}
	}
	if n := uint32(g.States()); change == 1 {
		b.Add(r.Uint32N(n), b.Labels.Intern([]string{"tau", "a"}[r.IntN(2)]), r.Uint32N(n))
	}
	return ltstest.Disguise(r, b.Graph(1))
}

type differential struct {
	*testing.T
	dir      string
	systems  string // for messages
	verdicts map[string]int
}

func (d differential) save(name string, g *lts.Graph) {
	var text bytes.Buffer
	if err := aut.Write(d.Context(), &text, g, 1); err != nil {
		d.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(d.dir, name), text.Bytes(), 0o600); err != nil {
		d.Fatal(err)
	}
}

// size describes the quotient in a file.
func (d differential) size(name string) string {
	text, err := os.ReadFile(filepath.Join(d.dir, name))
	if err != nil {
		d.Fatal(err)
	}
	g, err := aut.Read(d.Context(), bytes.NewReader(text), aut.Options{Threads: 1})
	if err != nil {
		d.Fatal(err)
	}
	return sizes(g)
}

// run returns what a program prints. Status 1 is the verdict false.
func (d differential) run(program string, args ...string) string {
	if program != "ackbisim" {
		program = filepath.Join(*mcrl2Tools, program)
	}
	cmd := exec.CommandContext(d.Context(), program, args...)
	cmd.Dir = d.dir
	var stderr strings.Builder
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil && !bytes.HasPrefix(output, []byte("false")) {
		d.Fatalf("%v on %s: %v\n%s", cmd, d.systems, err, &stderr)
	}
	return strings.TrimSpace(string(output))
}

func (d differential) reduce(option string) {
	d.run("ackbisim", "reduce", option, "a.aut", "ours.aut")
	d.run("ltsconvert", option, "a.aut", "theirs.aut")
	if ours, theirs := d.size("ours.aut"), d.size("theirs.aut"); ours != theirs {
		d.Errorf("reduce %s gave %s, and ltsconvert %s, on %s", option, ours, theirs, d.systems)
	}
	if d.run("ltscompare", option, "a.aut", "ours.aut") != "true" {
		d.Errorf("ltscompare %s rejects our quotient of %s", option, d.systems)
	}
}

func (d differential) compare(option string) {
	ours, theirs := d.run("ackbisim", "compare", option, "a.aut", "b.aut"), d.run("ltscompare", option, "a.aut", "b.aut")
	if _, err := strconv.ParseBool(ours); err != nil || ours != theirs {
		d.Errorf("compare %s said %s, and ltscompare %s, on %s", option, ours, theirs, d.systems)
	}
	d.verdicts[option+" "+ours]++
}
