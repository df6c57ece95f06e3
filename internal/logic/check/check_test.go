package check

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// backEnds decides f on g in every way there is.
func backEnds(t *testing.T, r *rand.Rand, g *lts.Graph, f formula.Formula) map[string]Result {
	t.Helper()
	options := Options{Trace: true, Evidence: Whole}
	explicit, err := Graph(t.Context(), g, f, options)
	if err != nil {
		t.Fatal(err)
	}
	if g.States() > 50 { // games are the same on every algebra, and their twin is slow
		options.Evidence = NoEvidence
	}
	layout := layers.Layout{Order: lts.Identity(g.States())}
	r.Shuffle(g.States(), func(i, j int) { layout.Order[i], layout.Order[j] = layout.Order[j], layout.Order[i] })
	layout.Blocks.Cut(uint32(g.States()), 1+r.Uint32N(5))
	stored := layers.InPages(g, layout, 1+r.IntN(50))
	space := layers.NewSpace(t.Context(), stored, 0)
	defer space.Close()
	layered, err := Paged(t.Context(), space, g.Values, f, options)
	if err != nil {
		t.Fatal(err)
	}
	held, err := stored.WithDiagrams(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	onDiagrams, err := Layered(t.Context(), layers.NewCalculus(t.Context(), held, 1+r.Int64N(1<<16)), space, g.Values, f, options)
	if err != nil {
		t.Fatal(err)
	}
	alphabet, _ := stored.Alphabet()
	for _, trace := range []*Trace{layered.Trace, onDiagrams.Trace} {
		for i := 0; trace != nil && i < len(trace.Labels); i++ {
			trace.Labels[i] = lts.Label(slices.Index(g.Alphabet, alphabet[trace.Labels[i]]))
		}
	}
	return map[string]Result{"explicit": explicit, "paged": layered, "layered": onDiagrams}
}

func from(g *lts.Graph, initial ...lts.State) *lts.Graph {
	moved := *g
	moved.Initial = initial
	return &moved
}

func agreeWithTwin(t *testing.T, r *rand.Rand, g *lts.Graph, text string) {
	t.Helper()
	f := formulatest.Parse(t, text)
	want := formulatest.Holds(g, f)
	for name, got := range backEnds(t, r, g, f) {
		if got.Holds != want {
			t.Fatalf("%s: %s is %v on %s", name, text, got.Holds, ltstest.String(g))
		}
		if got.Trace != nil {
			endOf(t, g, got.Trace)
		}
		if got.Evidence == nil && name != "explicit" {
			continue
		}
		if err := vetEvidence(g, f, got.Evidence); err != nil {
			t.Fatalf("%s: %s: %v%s", name, text, err, ltstest.String(g))
		}
	}
	truth := formulatest.Evaluate(g, f.Root)
	kept, err := NewSieve(context.Background(), g).Keep(t.Context(), lts.Identity(g.States()), f.Root, true)
	if all := slices.DeleteFunc(lts.Identity(g.States()), func(s lts.State) bool { return !truth[s] }); err != nil || !slices.Equal(kept, all) {
		t.Fatalf("%s holds in %v (%v), want %v, on %s", text, kept, err, all, ltstest.String(g))
	}
}

// endOf makes sure that a trace is a path of g, and returns where it ends.
func endOf(t *testing.T, g *lts.Graph, trace *Trace) lts.State {
	t.Helper()
	s, edges := trace.States[0], ltstest.Edges(g)
	if g.Rooted() && !g.IsInitial(s) {
		t.Fatalf("the trace starts in %d on %s", s, ltstest.String(g))
	}
	for i, a := range trace.Labels {
		if !slices.Contains(edges, ltstest.Edge{From: s, Label: g.Alphabet[a], To: trace.States[i+1]}) {
			t.Fatalf("%v is no path of %s", trace, ltstest.String(g))
		}
		s = trace.States[i+1]
	}
	return s
}

func TestRandomFormulas(t *testing.T) {
	r := ltstest.Rand(1)
	for i := range 3000 {
		g, text := ltstest.Mixed(r, 10), formulatest.Random(r, 2+i%5)
		switch i % 8 {
		case 0:
			g = from(g)
		case 1:
			g, text = from(g), "somewhere "+text
		case 2:
			g = ltstest.Restart(r, g)
		default:
			g = from(g, lts.State(r.IntN(g.States())))
		}
		agreeWithTwin(t, r, g, text)
	}
}

// Random formulas seldom depend on their alternation, and these do.
func TestAlternation(t *testing.T) {
	r := ltstest.Rand(2)
	for range 100 {
		g := ltstest.Mixed(r, 12)
		for _, text := range []string{
			"nu X. mu Y. <a>X || <!a>Y",
			"mu X. nu Y. [a]X && [!a]Y",
			"nu X. mu Y. nu Z. [a]X && [b]Y && [tau]Z",
			"mu X. let S = mu W. <b>X || <tau>W || (nu V. <a>V && <true>W) in S || nu Y. <a>(Y && S) || deadlock",
			"nu X. <true*.a>X",
			"mu X. [tau*.a]X",
			"nu X. AF <a>X",
		} {
			agreeWithTwin(t, r, g, text)
		}
	}
}

// ring returns a cycle of a-steps with some more edges, in which p is true on one stretch.
func ring(r *rand.Rand, n, extra int) *lts.Graph {
	b := lts.NewBuilder()
	b.Initial = []lts.State{0}
	values := make([]string, n)
	for s := range n {
		b.Add(lts.State(s), b.Labels.Intern("a"), lts.State((s+1)%n))
		values[s] = strconv.FormatBool(s > n/3)
	}
	for range extra {
		b.Add(lts.State(r.IntN(n)), b.Labels.Intern([]string{"a", "b", "tau"}[r.IntN(3)]), lts.State(r.IntN(n)))
	}
	return ltstest.WithValues(b.Graph(context.Background()), values...)
}

// These sets are large enough to be bits, and to be followed by their rims.
func TestLargeSets(t *testing.T) {
	r := ltstest.Rand(3)
	for range 30 {
		g := from(ring(r, 100+r.IntN(200), r.IntN(12)))
		body := []string{"a", "true", "(a.true)", "(tau*.a)", "(a + b.a)"}[r.IntN(5)]
		agreeWithTwin(t, r, g, fmt.Sprintf("<%s{%d}>p=true", body, r.IntN(700)))
		agreeWithTwin(t, r, g, fmt.Sprintf("[a{%d}]%s", r.IntN(30), formulatest.Random(r, 2)))
	}
}

// lossy returns a queue that can lose messages, with some more edges. Repeats move its sets by one state at a time.
func lossy(r *rand.Rand, n, extra int) *lts.Graph {
	b := chain(n)
	values := make([]string, n)
	for s := range lts.State(n - 1) {
		b.Add(s+1, b.Labels.Intern("b"), s)
		if extra == 0 || r.IntN(8) > 0 {
			b.Add(s+1, lts.Tau, s)
		}
		values[s+1] = strconv.FormatBool(r.IntN(3) > 0)
	}
	for range extra {
		s := r.IntN(n - 4)
		b.Add(lts.State(s+r.IntN(5)), b.Labels.Intern([]string{"a", "b", "tau"}[r.IntN(3)]), lts.State(s+r.IntN(5)))
	}
	return ltstest.WithValues(b.Graph(context.Background()), values...)
}

func TestRimsThroughStars(t *testing.T) {
	r := ltstest.Rand(4)
	for range 20 {
		g := from(lossy(r, 100+r.IntN(40), r.IntN(12)))
		body := []string{"tau*.b", "b.tau*", "tau*.b.tau*", "tau*.a.b*.b.b", "a*.b.tau"}[r.IntN(5)]
		agreeWithTwin(t, r, g, fmt.Sprintf("<(%s){%d}>true", body, r.IntN(40)))
		agreeWithTwin(t, r, g, fmt.Sprintf("<(tau*.a){%d}.(%s){%d}>p=true", 70+r.IntN(80), body, r.IntN(100)))
	}
	const n = 20_000
	sieve := NewSieve(t.Context(), lossy(r, n, 0))
	kept, err := sieve.Keep(t.Context(), []lts.State{0}, formulatest.Parse(t, "<(tau*.a){19999}.(tau*.b){19999}>true").Root, true)
	if err != nil || len(kept) != 1 || sieve.Work > 40*stepWork*n {
		t.Errorf("holds in %v (%v) after %d work for each state", kept, err, sieve.Work/n)
	}
}

func TestCTL(t *testing.T) {
	// A lasso 0, 1, 2, 1, ... and a way out to the deadlock 3.
	g := ltstest.WithValues(ltstest.Parse("0 a 1; 1 a 2; 2 a 1; 0 a 3"), "x", "x", "y", "x")
	for text, want := range map[string][]lts.State{
		"EX p=y":        {1},
		"AX p=y":        {1, 3},
		"EF p=y":        {0, 1, 2},
		"AF p=y":        {1, 2},
		"EG p=x":        {0, 3},
		"AG p=x":        {3},
		"E[p=x U p=y]":  {0, 1, 2},
		"A(p=x U p=y)":  {1, 2},
		"A[p=y U p=y]":  {2},
		"AG AF p=y":     {1, 2},
		`q="" && p!=""`: {0, 1, 2, 3},
	} {
		got, err := NewSieve(context.Background(), g).Keep(t.Context(), lts.Identity(4), formulatest.Parse(t, text).Root, true)
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s holds in %v (%v), want %v", text, got, err, want)
		}
	}
}

func TestTracesAreShortest(t *testing.T) {
	r := ltstest.Rand(4)
	traces := 0
	for range 1000 {
		g := ltstest.Mixed(r, 14)
		path := formulatest.Path(r, r.IntN(3)) + "*." + formulatest.Path(r, r.IntN(4))
		target := formulatest.Random(r, 1)
		reach := formulatest.Parse(t, "<"+path+">"+target).Root
		truth := formulatest.Evaluate(g, reach.Args[0])
		shortest := formulatest.Distances(g, reach.Path, truth, true)[0]
		text := fmt.Sprintf([]string{"<%s>%s", "[%s]!%s", "initial => true && [%s]!%s"}[r.IntN(3)], path, target)
		for name, got := range backEnds(t, r, g, formulatest.Parse(t, text)) {
			if (got.Trace != nil) != (shortest < formulatest.Far) {
				t.Fatalf("%s: %s has the trace %v on %s", name, text, got.Trace, ltstest.String(g))
			}
			if got.Trace == nil {
				continue
			}
			traces++
			word := "0"
			for i, a := range got.Trace.Labels {
				word += fmt.Sprintf("; %d %s %d", i, g.Alphabet[a], i+1)
			}
			matches := formulatest.Holds(ltstest.Parse(word), formulatest.Parse(t, "<"+path+">deadlock"))
			if len(got.Trace.Labels) != shortest || !truth[endOf(t, g, got.Trace)] || !matches {
				t.Fatalf("%s: %s has the trace %s on %s; the shortest has %d steps", name, text, word, ltstest.String(g), shortest)
			}
		}
	}
	if traces < 500 {
		t.Errorf("only %d traces", traces)
	}
}

func TestTracesOfFixpoints(t *testing.T) {
	g := ltstest.WithValues(ltstest.Parse("0 a 1; 1 a 4; 0 b 2; 2 b 3; 3 b 4"), "x", "y", "x", "x", "z")
	for text, want := range map[string]int{
		"AG p!=z":                     2,
		"AG p!=x":                     0,
		"E[p=x U p=z]":                3,
		"mu X. p=z || <b>X":           3,
		"nu X. [true]X && <true>true": 2,
		"AF p=z":                      -1,
		"<a>true":                     -1,
		"AG p!=w":                     -1,
	} {
		for name, got := range backEnds(t, ltstest.Rand(5), g, formulatest.Parse(t, text)) {
			if got.Trace == nil && want >= 0 || got.Trace != nil && len(got.Trace.Labels) != want {
				t.Errorf("%s: %s has the trace %v, want %d steps", name, text, got.Trace, want)
			}
		}
	}
}

func chain(n int) *lts.Builder {
	b := lts.NewBuilder()
	b.Initial = []lts.State{0}
	for s := range lts.State(n - 1) {
		b.Add(s, b.Labels.Intern("a"), s+1)
	}
	return b
}

func TestWorkIsLinearOnAChain(t *testing.T) {
	const n = 20_000
	g := chain(n).Graph(context.Background())
	for text, want := range map[string]bool{
		"[true*]<true>true":                 false,
		"AG EF deadlock":                    true,
		"AG AF deadlock":                    true,
		"EG !deadlock":                      false,
		"[true*]<(a*.a*)*>deadlock":         true,
		"mu X. deadlock || <a*.a>X":         true,
		"mu X. [a.a]X":                      true,
		"mu X. deadlock || mu Y. <a>(X||Y)": true,
		"<a{19999}>true":                    true,
		"<(tau*.a){20000}>true":             false,
		"[true*](<a{9000}>true || EF true)": true,
		"<a{9223372036854775807}>true":      false,
		strings.Repeat("<a>", n-1) + "true": true,
		"let F = true in " + strings.Repeat("let F = <a>F && [a]F in ", n) + "F": false,
	} {
		sieve := NewSieve(context.Background(), g)
		f := formulatest.Parse(t, text)
		kept, err := sieve.Keep(t.Context(), []lts.State{0}, f.Root, true)
		if err != nil || (len(kept) == 1) != want || sieve.Work > 20*stepWork*n {
			t.Errorf("%.50s: holds in %v (%v) after %d work for each state", text, kept, err, sieve.Work/n)
		}
	}
}

func TestHugeCountsSkipCycles(t *testing.T) {
	g := ltstest.Parse("0 a 1; 1 a 2; 2 a 3; 3 a 4; 4 a 2; 4 b 4")
	for text, want := range map[string]bool{
		"<a{1000000000000000000}.b>true":      true, // 10^18 = 1 = 4 (mod 3)
		"<a{1000000000000000001}.b>true":      false,
		"<(a{1000000000}){1000000000}.b>true": true,
	} {
		if got, err := Graph(t.Context(), g, formulatest.Parse(t, text), Options{}); err != nil || got.Holds != want {
			t.Errorf("%s: %v, %v", text, got.Holds, err)
		}
	}
}

func TestLimits(t *testing.T) {
	g := ltstest.Parse("0 a 1; 1 a 0")
	run := func(ctx context.Context, text string, tighten func(*explicit)) (Result, error) {
		x := newExplicit(context.Background(), g)
		tighten(x)
		return decide(ctx, x, x.system, formulatest.Parse(t, text), Options{Trace: true})
	}
	_, err := run(t.Context(), "<a"+strings.Repeat("{5}", 60)+">true", func(x *explicit) { x.system.repeatWork = 1e5 })
	if !errors.Is(err, fault.ErrLimit) || !strings.Contains(err.Error(), "repeat counts") {
		t.Errorf("nested counts: %v", err)
	}
	_, err = run(t.Context(), strings.Repeat("<a>", 100)+"true", func(x *explicit) { x.budget = 1000 })
	if !errors.Is(err, fault.ErrLimit) || !strings.Contains(err.Error(), "sets of states") {
		t.Errorf("many sets: %v", err)
	}
	got, err := run(t.Context(), "<a*.a{1000000000000}>true", func(x *explicit) { x.system.traceWork = 1000 })
	if err != nil || !got.Holds || got.Trace != nil || len(got.Warnings) != 1 {
		t.Errorf("a long trace: %+v, %v", got, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err = run(ctx, "AG AF true", func(*explicit) {}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func TestProgress(t *testing.T) {
	const n = 100_000
	b := lts.NewBuilder()
	b.Initial = []lts.State{0}
	for s := range lts.State(n) {
		b.Add(s, lts.Tau, s+1)
	}
	var steps []int64
	ctx := job.WithListener(t.Context(), func(p job.Progress) {
		if p.Task == "checking" {
			steps = append(steps, p.Done)
		}
	})
	result, err := Graph(ctx, b.Graph(t.Context()), formulatest.Parse(t, "mu X. [true]X"), Options{})
	if err != nil || !result.Holds || len(steps) < 2 || len(steps) > n/1000 || !slices.IsSorted(steps) {
		t.Errorf("got %+v, %v, with reports at %v", result, err, steps)
	}
}

func TestNoStates(t *testing.T) {
	g := lts.NewBuilder().Graph(context.Background())
	agreeWithTwin(t, ltstest.Rand(6), g, "false")
	agreeWithTwin(t, ltstest.Rand(6), g, "somewhere true")
}
