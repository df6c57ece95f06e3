package plan

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/families"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/network/flat"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
	"github.com/ackbisim/ackbisim/internal/testkit/networktest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func hashed() (relations []relation.Relation) {
	for _, r := range relation.All() {
		if (relation.Options{Relation: r, Canonical: true}).Check() == nil && !r.SeesWords() {
			relations = append(relations, r)
		}
	}
	return relations
}

func hashBy(t *testing.T, ctx context.Context, n *network.Network, m Method, r relation.Relation) string {
	t.Helper()
	q, err := start(n, m).Reduce(ctx, ReduceOptions{Options: relation.Options{Relation: r}})
	if err != nil {
		t.Fatalf("%v by %v: %v%s", r, m, err, networktest.String(n))
	}
	hash := must(start(n, m).Hash(ctx, r))
	if ofQuotient := must(relation.Hash(ctx, lts.Borrow(q.Graph()), r)); ofQuotient != hash {
		t.Errorf("%v by %v: the quotient has another hash%s", r, m, networktest.String(n))
	}
	return hash
}

func start(n *network.Network, m Method) *Run { return (&Input{Network: n, Method: m}).Start() }

func TestEveryMethodGivesTheTwinsHash(t *testing.T) {
	relations := hashed()
	for seed := range 420 {
		ctx := job.WithMemory(job.WithThreads(t.Context(), 1+seed%3), 1<<32)
		n := networktest.Random(ltstest.Rand(seed), 5)
		r := relations[seed%len(relations)]
		want, err := relation.Hash(ctx, lts.Own(networktest.Product(n)), r)
		if errors.Is(err, fault.ErrLimit) {
			continue // a subset construction
		}
		for m := range Layered + 1 {
			if got := hashBy(t, ctx, n, m, r); got != want {
				t.Fatalf("seed %d: %v by %v is %s, want %s%s", seed, r, m, got, want, networktest.String(n))
			}
		}
	}
}

func TestTheFlatProductIsTheTwins(t *testing.T) {
	for seed := range 300 {
		n := networktest.Random(ltstest.Rand(seed), 5)
		p := must(flat.List(t.Context(), n))
		g := p.SoFar()
		for s := range lts.State(g.States()) {
			g.Names = append(g.Names, p.Name(s))
		}
		if got, want := edgesOf(g), edgesOf(networktest.Product(n)); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %q, want %q", seed, got, want)
		}
	}
}

func edgesOf(g *lts.Graph) (lines []string) {
	for s := range lts.State(g.States()) {
		lines = append(lines, fmt.Sprint(g.Name(s), g.IsInitial(s)))
		for p := range g.Values.Names() {
			lines = append(lines, fmt.Sprint(g.Name(s), p, g.Values.Text(s, p)))
		}
	}
	for _, e := range ltstest.Edges(g) {
		lines = append(lines, g.Name(e.From)+e.Label+g.Name(e.To))
	}
	slices.Sort(lines)
	return lines
}

func TestDiagramsCountAndListAsTheTwinDoes(t *testing.T) {
	for seed := range 400 {
		n := networktest.Random(ltstest.Rand(seed), 5)
		s, g := must(diagrams(t.Context(), n, nil)), networktest.Product(n)
		census, twin := must(s.Census()), g.Census()
		got := fmt.Sprint(census.States, census.Transitions, census.Deadlocks, census.Internal, census.Deterministic, slices.Sorted(slices.Values(census.Labels)))
		want := fmt.Sprint(g.States(), g.Edges(), twin.Deadlocks, twin.Internal, twin.Deterministic, slices.Sorted(slices.Values(twin.Labels)))
		if got != want {
			t.Fatalf("seed %d: got %s, want %s%s", seed, got, want, networktest.String(n))
		}
		listed := must(s.List())
		for state := range s.Members(s.States) {
			listed.Names = append(listed.Names, s.Name(state))
		}
		if !slices.Equal(edgesOf(listed), edgesOf(g)) {
			t.Fatalf("seed %d: listed %q, want %q", seed, edgesOf(listed), edgesOf(g))
		}
	}
}

// The twin's states are named, so a trace can be followed in it.
func followTrace(t *testing.T, g *lts.Graph, names []string, labels []string) {
	t.Helper()
	edges := edgesOf(g)
	for i, label := range labels {
		if _, found := slices.BinarySearch(edges, names[i]+label+names[i+1]); !found {
			t.Fatalf("%v by %v is no path", names, labels)
		}
	}
}

func TestFormulasOnDiagramsAndPrefixes(t *testing.T) {
	searches := []string{"[true*]<true>true", "<true*.a>true", "AG [b]false", "EF deadlock && true", "[true*.a.true*.b]<a><true>true", "[true*.a]false && [true*.b]false"}
	settled := 0
	for seed := range 600 {
		r := ltstest.Rand(seed)
		n := networktest.Random(r, 4)
		text := formulatest.Random(r, 2+seed%4)
		if seed%3 == 0 {
			text = searches[r.IntN(len(searches))]
		}
		f, g := formulatest.Parse(t, text), networktest.Product(n)
		want := must(check.Graph(t.Context(), g, f, check.Options{Trace: true}))

		s := must(diagrams(t.Context(), n, nil))
		got, name, err := check.Symbolic(t.Context(), s, f, check.Options{Trace: true, Evidence: check.Whole})
		if err != nil || got.Holds != want.Holds || (got.Trace == nil) != (want.Trace == nil) || got.Trace != nil && len(got.Trace.Labels) != len(want.Trace.Labels) {
			t.Fatalf("seed %d: %s is %+v (%v), want %+v%s", seed, text, got, err, want, networktest.String(n))
		}
		if got.Trace != nil {
			var labels []string
			for _, a := range got.Trace.Labels {
				labels = append(labels, s.Alphabet[a])
			}
			_, names := naming{name: name}.states(got.Trace.States)
			followTrace(t, g, names, labels)
		}
		isEvidence := func(v *check.Evidence, name func(lts.State) string) {
			t.Helper()
			if v.Failure != nil {
				t.Fatalf("seed %d: %s: %v", seed, text, v.Failure)
			}
			_, v.Graph.Names = naming{name: name}.states(v.States)
			if err := formulatest.IsEvidence(g, f, v.Graph); err != nil {
				t.Fatalf("seed %d: %s: %v%s", seed, text, err, networktest.String(n))
			}
		}
		isEvidence(got.Evidence, name)

		for p := must(flat.New(t.Context(), n)); !p.Done(); {
			early, done, err := check.Prefix(t.Context(), p.SoFar(), p.Levels(), f, check.Extent(seed%2)*check.Whole)
			if err != nil || done && early.Holds != want.Holds {
				t.Fatalf("seed %d: %s is %v (%v) after %d levels%s", seed, text, early.Holds, err, p.Levels(), networktest.String(n))
			}
			if done && early.Evidence != nil {
				isEvidence(early.Evidence, p.Name)
			}
			if done {
				settled++
				break
			}
			must(0, p.Extend(t.Context(), p.Edges()))
		}
	}
	if settled < 30 {
		t.Errorf("only %d searches stopped early", settled)
	}
}

// A relation over all strings of bits, as a DDDMP file may have, takes the way through encode.Shrink.
func TestRelationsWithNoInitialState(t *testing.T) {
	for seed := range 200 {
		ctx, random := t.Context(), ltstest.Rand(seed)
		n := must(networktest.Random(random, 7).Observe([]string{}))
		r := []relation.Relation{relation.Strong, relation.Branching, relation.DPBranching}[seed%3]
		var hashes []string
		for _, m := range []Method{Flat, Auto, Symbolic} {
			s := must(diagrams(ctx, n, nil))
			if seed%2 == 0 {
				s.Initial = obdd.False
			}
			var g lts.Held
			var err error
			if m == Flat {
				g.Graph, err = s.List()
			} else {
				run := start(nil, m)
				run.question.Reduce.Relation = r
				g = must(run.minimiseDiagrams(ctx, s, map[Method]Leg{Auto: byTurns, Symbolic: only(Symbolic)}[m])).graph
			}
			hashes = append(hashes, must(relation.Hash(ctx, must(g, err), r)))
		}
		if len(slices.Compact(hashes)) != 1 {
			t.Fatalf("seed %d: %v gives %v%s", seed, r, hashes, networktest.String(n))
		}
	}
}

func family(t *testing.T, args ...string) *network.Network {
	return must(families.Network(t.Context(), args[0], args[1:]...))
}

// These are large enough for workers to share the work, and for tables to grow and be collected.
func TestProtocolsOnSeveralThreads(t *testing.T) {
	for _, args := range [][]string{{"scheduler", "8"}, {"philosophers", "7"}, {"workers", "5", "4", "3"}} {
		n := family(t, args...)
		listed := must(must(families.New(args[0], args[1:]...)).Graph(t.Context()))
		listed.Initial = []lts.State{0}
		var first *lts.Graph
		for threads := 1; threads <= 4; threads += 3 {
			ctx := job.WithThreads(t.Context(), threads)
			g := must(flat.List(ctx, n)).Take().Graph
			first = cmp.Or(first, g)
			if g.States() != listed.States() || g.Edges() != listed.Edges() || !slices.Equal(ltstest.Edges(g), ltstest.Edges(first)) {
				t.Errorf("%v on %d threads has %d states and %d edges, or another numbering", args, threads, g.States(), g.Edges())
			}
			for _, r := range []relation.Relation{relation.Strong, relation.DPBranching} {
				want := must(relation.Hash(ctx, lts.Borrow(listed), r))
				for m := range Disk + 1 {
					if hashBy(t, ctx, n, m, r) != want {
						t.Errorf("%v: %v by %v on %d threads has another hash", args, r, m, threads)
					}
				}
			}
		}
	}
}

func TestProductsThatCannotBeListed(t *testing.T) {
	const tasks = 70
	n := family(t, "scheduler", fmt.Sprint(tasks))
	census := must(start(n, Auto).Info(t.Context(), false, nil))
	if want := new(big.Int).Lsh(big.NewInt(3*tasks), tasks-1); census.States.Cmp(want) != 0 {
		t.Errorf("%v states, want %v", census.States, want)
	}
	starts := n.Rename(func(label string) string {
		if strings.HasPrefix(label, "finish") {
			return lts.TauName
		}
		return label
	})
	for _, m := range []Method{Auto, Compositional, Symbolic} {
		q := must(start(starts, m).Reduce(t.Context(), ReduceOptions{Options: relation.Options{Relation: relation.Branching}}))
		if q.Size().States != tasks {
			t.Errorf("%v gives %v", m, q.Size())
		}
	}
}

// The command's tests measure how much they take first.
func TestEveryMethodRefusesTooLittleMemory(t *testing.T) {
	n := family(t, "philosophers", "40")
	for m := range Disk + 1 {
		_, err := start(n, m).Hash(job.WithMemory(t.Context(), 1<<20), relation.Strong)
		if !errors.Is(err, fault.ErrLimit) || !strings.Contains(err.Error(), "MiB") && !strings.Contains(err.Error(), "too large to list") {
			t.Errorf("%v: %v", m, err)
		}
	}
}

func TestEveryMethodStopsWithItsContext(t *testing.T) {
	n := family(t, "philosophers", "40")
	for m := range Disk + 1 {
		ctx, stop := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := start(n, m).Hash(ctx, relation.Strong); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%v: %v", m, err)
		}
		stop()
	}
}

// Whether Auto refines a relation or lists it may depend on timing, so the output must not.
func TestListingAndRefiningNumberAlike(t *testing.T) {
	relations := []relation.Relation{relation.Strong, relation.Branching, relation.DPBranching, relation.Weak, relation.Sim, relation.WeakTrace, relation.TauStar}
	for seed := range 350 {
		ctx, r := t.Context(), relations[seed%len(relations)]
		n := must(networktest.Random(ltstest.Rand(seed), 5).Observe([]string{}))
		s := must(diagrams(ctx, n, nil))
		listed, errListed := relation.Reduce(ctx, lts.Own(must(s.List())), relation.Options{Relation: r})
		refined, err := relation.Reduce(ctx, lts.Own(must(s.Minimise(r.Bisimulation(), 1<<30))), relation.Options{Relation: r})
		if errors.Is(err, fault.ErrLimit) && errors.Is(errListed, fault.ErrLimit) {
			continue // a subset construction
		}
		must(0, cmp.Or(err, errListed))
		if !slices.Equal(ltstest.Edges(listed.Graph), ltstest.Edges(refined.Graph)) || !slices.Equal(listed.Initial, refined.Initial) {
			t.Errorf("seed %d: %v numbers them otherwise", seed, r)
		}
	}
}

// With values, and through each kind of file that holds diagrams.
func TestAStoredNetworkHasItsHashByEveryMethod(t *testing.T) {
	for seed := range 150 {
		ctx, n := t.Context(), networktest.Random(ltstest.Rand(seed), 5)
		r := []relation.Relation{relation.Strong, relation.Branching, relation.DPBranching}[seed%3]
		want := must(start(n, Flat).Hash(ctx, r))
		for _, writer := range []Method{Flat, Symbolic} {
			var file bytes.Buffer
			must(0, start(n, writer).Write(ctx, &file, must(codec.Choose("", "ack")), codec.WriteOptions{}))
			for _, m := range []Method{Auto, Flat, Symbolic, Disk} {
				in := &Input{Method: m, Connect: func() (io.Reader, func(), error) { return bytes.NewReader(file.Bytes()), func() {}, nil }}
				if got := must(in.Start().Hash(ctx, r)); got != want {
					t.Fatalf("seed %d: written by %v and read by %v, it has another hash%s", seed, writer, m, networktest.String(n))
				}
			}
		}
	}
}
