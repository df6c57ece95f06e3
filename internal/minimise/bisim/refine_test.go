package bisim

import (
	"context"
	"errors"
	"iter"
	"slices"
	"strconv"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/signature"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// tunings reach each path of the engine with small graphs.
func tunings() map[string]tuning {
	with := func(change func(*tuning)) tuning {
		t := defaultTuning()
		change(&t)
		return t
	}
	return map[string]tuning{
		"default":    defaultTuning(),
		"wide":       with(func(t *tuning) { t.wideFrom = 1 }),
		"ranked":     with(func(t *tuning) { t.wideFrom, t.scansPerDegree, t.alwaysRank = 1, 0, true }),
		"mixed":      with(func(t *tuning) { t.wideFrom, t.heavyDegree = 6, 2 }),
		"tally":      with(func(t *tuning) { t.wideFrom, t.heavyDegree, t.tallyAfter = 6, 1, 0 }),
		"collisions": with(func(t *tuning) { t.wideFrom, t.hashMask = 6, 1 }),
	}
}

// samples yields all tiny systems and some random ones, products among them.
func samples(random int) iter.Seq[*lts.Graph] {
	return func(yield func(*lts.Graph) bool) {
		for _, tiny := range []iter.Seq[*lts.Graph]{ltstest.Tiny(1, "a", "tau"), ltstest.Tiny(2, "a", "tau"), ltstest.Tiny(3, "a")} {
			for g := range tiny {
				if !yield(g) {
					return
				}
			}
		}
		for seed := 0; seed < random && yield(ltstest.Mixed(ltstest.Rand(seed), 4+seed%40)); seed++ {
		}
	}
}

// Theorems 13 and 20, with the maximum bisimulation found by a naive fixpoint.
func TestStrongIsTheMaximumBisimulation(t *testing.T) {
	for g := range samples(1500) {
		want := ltstest.Bisimilar(g)
		for name, tuning := range tunings() {
			r, err := strong(job.WithThreads(context.Background(), 3), g, tuning)
			if err == nil {
				err = want.Check(r.Class)
			}
			if err != nil {
				t.Fatalf("%s: %v in %s", name, err, ltstest.String(g))
			}
		}
	}
}

// With good hashes the first attempt must be right: otherwise the second would hide its faults.
func TestHashesAloneFindThePartition(t *testing.T) {
	for g := range samples(1500) {
		for name, tuning := range tunings() {
			tuning.hashMask = defaultTuning().hashMask
			e := newEngine(job.WithThreads(context.Background(), 2), g, tuning)
			if r, _ := e.byRank(context.Background(), hashedSigner{e}); !r.isBisimulation(context.Background(), g) {
				t.Fatalf("%s: too coarse on %s", name, ltstest.String(g))
			}
		}
	}
}

func TestBounded(t *testing.T) {
	for g := range samples(300) {
		for depth := range 5 {
			want := ltstest.BisimilarUpTo(g, depth)
			for name, tuning := range tunings() {
				p, err := bounded(job.WithThreads(context.Background(), 2), g, depth, tuning)
				if err == nil {
					err = want.Check(p.Class)
				}
				if err != nil {
					t.Fatalf("%s, depth %d: %v in %s", name, depth, err, ltstest.String(g))
				}
			}
		}
	}
}

func branchingWith(g *lts.Graph, divergence bool, threads int, t tuning) (result, *engine) {
	contracted, component := Contract(job.WithThreads(context.Background(), threads), g, divergence)
	e := newEngine(job.WithThreads(context.Background(), threads), contracted, t)
	r, _ := e.byInertSteps(context.Background(), g, component)
	return r, e
}

func TestBranchingOnEveryPath(t *testing.T) {
	paths := tunings()
	delete(paths, "tally")
	for name, tuning := range paths { // a tiny system soon uses up its m log n
		tuning.halveAfter = 1 << 20
		paths[name] = tuning
	}
	paths["halving at once"] = tuning{halveAfter: -1}
	paths["halving after a round"] = tuning{hashMask: 1<<64 - 1}
	for g := range samples(600) {
		for _, divergence := range []bool{false, true} {
			want := ltstest.BranchingBisimilar(g, divergence)
			for name, tuning := range paths {
				r, _ := branchingWith(g, divergence, 2, tuning)
				if err := want.Check(r.Class); err != nil {
					t.Fatalf("%s, divergence %v: %v in %s", name, divergence, err, ltstest.String(g))
				}
			}
		}
	}
}

func TestLargeSystemsGiveOneResultOnEveryPath(t *testing.T) {
	for seed := range 6 {
		r := ltstest.Rand(seed)
		g := ltstest.Disguise(r, ltstest.Product(ltstest.Random(r, 150), ltstest.Random(r, 150)))
		wantStrong, _ := strong(job.WithThreads(context.Background(), 1), g, tuning{wideFrom: 1 << 30, heavyDegree: signature.Light, hashMask: 1<<64 - 1})
		wantBranching, _ := branchingWith(g, true, 1, tuning{halveAfter: -1, hashMask: 1<<64 - 1})
		for _, wideFrom := range []int{1, 100, 0, 1 << 30} {
			tuning := defaultTuning()
			tuning.wideFrom = wideFrom
			gotStrong, _ := strong(job.WithThreads(context.Background(), 5), g, tuning)
			gotBranching, _ := branchingWith(g, true, 5, tuning)
			if !slices.Equal(gotStrong.Class, wantStrong.Class) || !slices.Equal(gotBranching.Class, wantBranching.Class) {
				t.Fatalf("seed %d, wide from %d: the classes differ", seed, wideFrom)
			}
		}
	}
}

func TestABlockThatShattersIsSplitInStages(t *testing.T) {
	const classes = 5000
	for _, target := range []lts.State{0, 2 * classes} { // cyclic, and then well-founded
		b := lts.NewBuilder()
		for s := range lts.State(2 * classes) {
			b.Add(s, b.Labels.Intern(strconv.Itoa(int(s%classes))), target)
		}
		g, tuning := b.Graph(context.Background()), defaultTuning()
		tuning.mostGroups = 1
		e := newEngine(job.WithThreads(context.Background(), 2), g, tuning)
		r, _ := e.byRank(context.Background(), hashedSigner{e})
		if r.Classes() != g.States()-classes || !r.isBisimulation(context.Background(), g) {
			t.Errorf("got %d classes", r.Classes())
		}
		for _, w := range e.workers {
			if len(w.groups) >= classes {
				t.Errorf("a worker held %d groups", len(w.groups))
			}
		}
	}
}

// One stage leaves more pieces to a shard than it may hold, and the next sees the same hashes.
func TestStagesEndWhenTheyCutNothing(t *testing.T) {
	const classes = 80_000
	b := lts.NewBuilder()
	for s := range lts.State(classes) {
		b.Add(s, b.Labels.Intern(strconv.Itoa(int(s))), classes)
	}
	tuning := defaultTuning()
	tuning.mostGroups = 1 << 10
	if r, _ := strong(job.WithThreads(context.Background(), 1), b.Graph(context.Background()), tuning); r.Classes() != classes+1 {
		t.Errorf("got %d classes", r.Classes())
	}
}

func TestSketchesKeepBranchingClassesTogether(t *testing.T) {
	sketched := 0
	for seed := range 30 {
		r, b := ltstest.Rand(seed), lts.NewBuilder()
		const n = 1500
		for range 2 * n {
			s := r.Uint32N(n)
			b.Add(s, b.Labels.Intern(strconv.Itoa(r.IntN(3+seed))), r.Uint32N(n))
			if r.IntN(2) == 0 {
				b.Add(s, lts.Tau, s+r.Uint32N(9))
			}
		}
		g, tuning := ltstest.Disguise(r, b.Graph(context.Background())), defaultTuning()
		want, _ := branchingWith(g, true, 1, tuning)
		tuning.wideFrom, tuning.mostGroups = 1, 1
		got, e := branchingWith(g, true, 3, tuning)
		if !slices.Equal(got.Class, want.Class) {
			t.Fatalf("seed %d: got %d classes, want %d", seed, got.Classes(), want.Classes())
		}
		if e.mostGroups > 1 {
			sketched++
		}
	}
	if sketched < 20 {
		t.Errorf("only %d systems were sketched", sketched)
	}
}

func TestNoStates(t *testing.T) {
	g := lts.NewBuilder().Graph(context.Background())
	if r, err := Branching(context.Background(), lts.Borrow(g)); err != nil || r.States() != 0 {
		t.Errorf("got %d classes, %v", r.States(), err)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	g := ltstest.Parse("0 a 1; 1 tau 2; 1 b 0; 2 a 0")
	_, strongErr := Strong(ctx, lts.Borrow(g))
	_, branchingErr := Branching(ctx, lts.Borrow(g))
	_, boundedErr := Bounded(ctx, g, 3)
	for _, err := range []error{strongErr, branchingErr, boundedErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
