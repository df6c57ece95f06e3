package cli

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

var (
	mcrl2Tools   = flag.String("mcrl2", "", "the absolute `path` of a folder with the tools of mCRL2 to test against")
	mcrl2Systems = flag.Int("mcrl2.systems", 100, "how many random systems to give them")
	mcrl2Options = flag.String("mcrl2.options", "", "try only the options that match this `pattern`, such as ^-p")
)

// mcrl2Relations are the equivalences that both tools have, under mCRL2's names.
var mcrl2Relations = []string{"bisim", "branching-bisim", "dpbranching-bisim", "weak-bisim", "dpweak-bisim", "sim", "ready-sim", "trace", "weak-trace"}

// mcrl2Rebuilds are the options of ltsconvert that ltscompare lacks.
var mcrl2Rebuilds = []string{"-etau-star", "-D"}

// mcrl2Preorders are all that ltscompare has.
var mcrl2Preorders = []string{"sim", "ready-sim", "trace", "trace-ac", "weak-trace", "weak-trace-ac",
	"failures", "weak-failures", "failures-divergence", "impossible-futures"}

// TestAgainstMCRL2 gives both tools the same files and options. For each system and equivalence,
// their quotients must be isomorphic, and they must give the same verdict on the system and a
// near relative of it.
func TestAgainstMCRL2(t *testing.T) {
	if *mcrl2Tools == "" {
		t.Skip("give -mcrl2 FOLDER to test against a live mCRL2; its recorded answers are replayed without it")
	}
	t.Chdir(t.TempDir())
	d := differential{T: t, verdicts: map[string]int{}, wanted: regexp.MustCompile(*mcrl2Options)}
	for seed := range *mcrl2Systems {
		r := ltstest.Rand(seed)
		g := ltstest.Mixed(r, 5+seed%40)
		for g.Reachable(0).Count() < 3 {
			g = ltstest.Mixed(r, 5+seed%40)
		}
		// A preorder is asked both ways round, by turns.
		d.save([]string{"a.aut", "b.aut"}[seed%2], g)
		d.save([]string{"b.aut", "a.aut"}[seed%2], relative(r, g))
		d.systems = ltstest.String(g) + fmt.Sprint(" (seed ", seed, ")")
		for _, name := range mcrl2Relations {
			d.reduce("-e" + name)
			d.compare("-e" + name)
		}
		for _, option := range mcrl2Rebuilds {
			d.reduce(option)
		}
		for _, name := range mcrl2Preorders {
			d.compare("-p" + name)
		}
	}
	t.Logf("%d systems; verdicts: %v", *mcrl2Systems, d.verdicts)
}

// relative returns g or one of its quotients, in disguise, and half of the time with an edge more or less.
func relative(r *rand.Rand, g *lts.Graph) *lts.Graph {
	const largest = 50 // a deterministic system can be far larger, and the twins are slow
	q, err := relation.Reduce(context.Background(), lts.Borrow(g), relation.Options{Relation: relation.Relation(r.IntN(int(relation.WeakTrace) + 1))})
	if err == nil && q.States() <= largest {
		g = q.Graph
	}
	b, change := lts.NewBuilder(), r.IntN(4)
	b.Initial = []lts.State{0}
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
	return ltstest.Disguise(r, b.Graph(context.Background()))
}

type differential struct {
	*testing.T
	systems  string // for messages
	verdicts map[string]int
	wanted   *regexp.Regexp
}

func (d differential) save(name string, g *lts.Graph) {
	var text bytes.Buffer
	if err := aut.Write(job.WithThreads(d.Context(), 1), &text, g); err != nil {
		d.Fatal(err)
	}
	if err := os.WriteFile(name, text.Bytes(), 0o600); err != nil {
		d.Fatal(err)
	}
}

// ours runs the command within this process, and returns what it prints.
func (d differential) ours(args ...string) string {
	var stdout strings.Builder
	root := (&app{stdout: &stdout, reporter: newReporter(os.Stderr)}).rootCommand()
	root.SetArgs(append(args, "--quiet"))
	if err := root.ExecuteContext(d.Context()); err != nil && !errors.Is(err, errFalse) {
		d.Fatalf("%v on %s: %v", args, d.systems, err)
	}
	return stdout.String()
}

func (d differential) theirs(tool string, args ...string) string {
	cmd := exec.CommandContext(d.Context(), filepath.Join(*mcrl2Tools, tool), args...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		d.Fatalf("%v on %s: %v\n%s", cmd, d.systems, err, &stderr)
	}
	return string(output)
}

func (d differential) parse(text string) *lts.Graph {
	g, err := aut.Read(d.Context(), strings.NewReader(text), aut.Options{})
	if err != nil {
		d.Fatal(err)
	}
	return g
}

// verbFor returns our verb for an option of ltsconvert.
func verbFor(option string) string {
	if option == "-D" {
		return "convert"
	}
	return "reduce"
}

// reduce relies on minimal systems being isomorphic if they are strongly bisimilar and of one size.
func (d differential) reduce(option string) {
	if !d.wanted.MatchString(option) {
		return
	}
	ours, theirs := d.parse(d.ours(verbFor(option), option, "a.aut")), d.parse(d.theirs("ltsconvert", option, "--out=aut", "a.aut"))
	if ours.States() != theirs.States() || ours.Edges() != theirs.Edges() || !d.bisimilar(ours, theirs) {
		d.Errorf("reduce %s on %s\n      gave %s\nltsconvert %s", option, d.systems, ltstest.String(ours), ltstest.String(theirs))
	}
}

// bisimilar asks the twin, unless a subset construction has made the systems too large for it.
func (d differential) bisimilar(a, b *lts.Graph) bool {
	const affordable = 100
	both, err := lts.Union(a, b)
	if err == nil && both.States() <= affordable {
		return ltstest.Bisimilar(both)[a.Initial[0]][a.States()+int(b.Initial[0])]
	}
	v, err := relation.Compare(d.Context(), lts.Borrow(a), lts.Borrow(b), relation.CompareOptions{})
	if err != nil {
		d.Fatal(err)
	}
	return v.Related
}

func (d differential) compare(option string) {
	if !d.wanted.MatchString(option) {
		return
	}
	ours, theirs := d.ours("compare", option, "a.aut", "b.aut"), d.theirs("ltscompare", option, "a.aut", "b.aut")
	if ours != theirs {
		d.Errorf("compare %s said %q, and ltscompare %q, on %s", option, ours, theirs, d.systems)
	}
	d.verdicts[option+" "+strings.TrimSpace(ours)]++
}
