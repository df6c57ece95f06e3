package weak

import (
	"context"
	"errors"
	"maps"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/families"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/minimise/bisim"
	"github.com/ackbisim/ackbisim/internal/partition"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func TestTriesAreTheMapsThatTheyStandFor(t *testing.T) {
	for seed := range 60 {
		r := ltstest.Rand(seed)
		tab := newTable(1+seed%5, slices.Max[[]uint32])
		nodes, contents := []node{empty}, map[node]map[uint32]uint32{empty: {}}
		for range 200 {
			want := map[uint32]uint32{}
			var parts []node
			var entries []entry
			for range r.IntN(4) {
				parts = append(parts, nodes[r.IntN(len(nodes))])
				for key, value := range contents[parts[len(parts)-1]] {
					want[key] = max(want[key], value)
				}
			}
			for range r.IntN(4) {
				key, value := r.Uint32N(8)<<(seed%30)|r.Uint32N(4), 1+r.Uint32N(2)
				entries, want[key] = append(entries, makeEntry(key, value)), max(want[key], value)
			}
			got := tab.union(parts, entries)
			for n, other := range contents {
				if (n == got) != maps.Equal(other, want) {
					t.Fatalf("seed %d: node %d is %v, and node %d is %v", seed, n, other, got, want)
				}
			}
			for key := range want {
				if tab.get(got, key) != want[key] || tab.get(got, key^2) != want[key^2] {
					t.Fatalf("seed %d: wrong value at or near key %d of %v", seed, key, want)
				}
			}
			nodes, contents[got] = append(nodes, got), want
		}
	}
}

func branchingQuotient(t *testing.T, g *lts.Graph, divergence bool) *lts.Graph {
	t.Helper()
	reduce := bisim.Branching
	if divergence {
		reduce = bisim.DPBranching
	}
	r, err := reduce(t.Context(), lts.Borrow(g))
	if err != nil {
		t.Fatal(err)
	}
	return r.Graph
}

// saturated returns a graph with an edge for each weak step of g.
func saturated(g *lts.Graph) *lts.Graph {
	rows, b := ltstest.Rows(g), lts.NewBuilder()
	type step struct {
		label string
		to    lts.State
	}
	for s := range lts.State(g.States()) {
		steps, seen := []step{{lts.TauName, s}}, map[step]bool{{lts.TauName, s}: true}
		for i := 0; i < len(steps); i++ {
			b.Add(s, b.Labels.Intern(steps[i].label), steps[i].to)
			for _, e := range rows[steps[i].to] {
				next := step{steps[i].label, e.To}
				if e.Label != lts.TauName {
					next.label = e.Label
				}
				if (e.Label == lts.TauName || steps[i].label == lts.TauName) && !seen[next] {
					steps, seen[next] = append(steps, next), true
				}
			}
		}
	}
	closure := b.Graph(context.Background())
	closure.Initial, closure.Values = g.Initial, g.Values
	return closure
}

// The twin is too slow for graphs with tries of several levels, so these are checked against the closure.
func TestLargerSystemsAgainstTheirClosure(t *testing.T) {
	cramped := tuning{leafEntries: 1, slackBytes: -1 << 30, mostEdges: 1, maxBytes: MaxBytes} // collects after every round
	merged := 0
	for seed := range 150 {
		g := branchingQuotient(t, ltstest.Mixed(ltstest.Rand(seed), 400), false)
		want, err := bisim.Strong(job.WithThreads(t.Context(), 1), lts.Own(saturated(g)))
		if err != nil {
			t.Fatal(err)
		}
		merged += g.States() - want.States()
		var texts []string
		for i, tuning := range []tuning{defaultTuning(), cramped, {leafEntries: 2, mostEdges: 3, maxBytes: MaxBytes}} {
			got, err := reduce(job.WithThreads(t.Context(), 1+i), lts.Borrow(g), false, tuning)
			if err != nil || !slices.Equal(got.Class, want.Class) {
				t.Fatalf("seed %d, %+v: wrong classes (%v)", seed, tuning, err)
			}
			if texts = append(texts, ltstest.String(got.Graph)); texts[i] != texts[0] {
				t.Fatalf("seed %d, %+v: another quotient", seed, tuning)
			}
			if i == 0 && ltstest.String(saturated(got.Graph)) != ltstest.String(want.Graph) {
				t.Fatalf("seed %d: the quotient has other weak steps", seed)
			}
		}
	}
	if merged == 0 {
		t.Error("no system told weak from branching")
	}
}

func taus(t *testing.T, n int) *lts.Graph {
	t.Helper()
	system, err := families.New("taus", strconv.Itoa(n))
	if err != nil {
		t.Fatal(err)
	}
	g, err := system.Graph(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return branchingQuotient(t, g, false)
}

func TestAChainOfInternalStepsIsNotQuadratic(t *testing.T) {
	const n = 20000 // its closure has 400 million edges
	tuning := defaultTuning()
	tuning.maxBytes = 1000 * n
	r, err := reduce(job.WithThreads(t.Context(), 1), lts.Own(taus(t, n)), false, tuning)
	if err != nil || r.States() != n+1 || r.Graph.Edges() != 2*n {
		t.Fatalf("got %d classes (%v)", r.States(), err)
	}
}

// Each of these sheds a class or two a round, and has a long chain of internal steps or a hub to sign each time.
func TestWorkIsNotQuadratic(t *testing.T) {
	const n = 1 << 12
	type adder = func(from int, label string, to int)
	queue := func(add adder, first, places int) {
		for i := first; i < first+places; i++ {
			add(i, "in", i+1)
			add(i+1, "out", i)
			add(i+1, "tau", i)
		}
	}
	ringWith := func(more func(add adder, i int)) func(adder) {
		return func(add adder) {
			add(0, "odd", 0)
			for i := range n {
				add(i, "a", (i+1)%n)
				more(add, i)
			}
		}
	}
	for name, c := range map[string]struct {
		classes int
		edges   func(adder)
	}{
		"lossy queue": {n + 1, func(add adder) { queue(add, 0, n) }},
		"two queues under two equivalent states": {2*n + 4, func(add adder) {
			queue(add, 0, n)
			queue(add, n+1, n+1)
			for _, top := range []int{2*n + 3, 2*n + 4} {
				add(top, "tau", n)
				add(top, "tau", 2*n+2)
			}
			add(2*n+4, "tau", 0)
		}},
		"hub of internal steps": {n + 1, ringWith(func(add adder, i int) { add(n, "tau", i); add(i, "reset", n) })},
		"hubs with a tau": {n + 1, ringWith(func(add adder, i int) {
			add(n, "b", i)
			add(n+1, "b", i)
			add(n+i%2, "tau", i%2)
			add(n+i%2, "tau", 1-i%2)
		})},
		"taus beside a ring": {2*n + 1, ringWith(func(add adder, i int) { add(n+i, "tau", n+i+1); add(n+i, "c", i) })},
	} {
		b := lts.NewBuilder()
		c.edges(func(from int, label string, to int) { b.Add(lts.State(from), b.Labels.Intern(label), lts.State(to)) })
		g, _ := Contract(t.Context(), b.Graph(t.Context()), false)
		p := partition.New(g.States())
		r := newRefiner(t.Context(), g, p, defaultTuning())
		err := r.refine(t.Context())
		bound := 16 * int64(g.States()+g.Edges()) * int64(bits.Len(n))
		if err != nil || int(p.Blocks()) != c.classes || r.spent() > bound {
			t.Errorf("%s: %d classes for %d work (%v); want %d within %d", name, p.Blocks(), r.spent(), err, c.classes, bound)
		}
	}
}

func TestRefusalAndCancellation(t *testing.T) {
	g, tuning := taus(t, 5000), defaultTuning()
	tuning.maxBytes = 1 << 20
	if _, err := reduce(job.WithThreads(t.Context(), 1), lts.Borrow(g), false, tuning); err == nil || !strings.Contains(err.Error(), "the limit of 1 MiB") {
		t.Errorf("past the limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Reduce(job.WithThreads(ctx, 1), lts.Borrow(g)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
