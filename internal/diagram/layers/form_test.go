package layers

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func randomLayout(r *rand.Rand, n int) (l Layout) {
	if r.IntN(3) > 0 {
		for _, s := range r.Perm(n) {
			l.Order = append(l.Order, lts.State(s))
		}
	}
	for most := 1 + r.IntN(1+r.IntN(n)); l.Blocks.States() < n; {
		l.Blocks.Cut(uint32(1+r.IntN(n-l.Blocks.States())), uint32(1+r.IntN(most)))
	}
	return l
}

func randomStates(r *rand.Rand, n int) (states []lts.State) {
	for range r.IntN(1 + r.IntN(3*n)) {
		states = append(states, lts.State(r.IntN(n)))
	}
	return sorted(states)
}

func sorted(states []lts.State) []lts.State { slices.Sort(states); return slices.Compact(states) }

// stepTwin is an image, or a preimage, edge by edge.
func stepTwin(edges []ltstest.Edge, set []lts.State, backward bool) (result []lts.State) {
	for _, e := range edges {
		if backward {
			e.From, e.To = e.To, e.From
		}
		if slices.Contains(set, e.From) {
			result = append(result, e.To)
		}
	}
	return sorted(result)
}

func closureTwin(edges []ltstest.Edge, set []lts.State, backward bool) []lts.State {
	for before := -1; len(set) > before; {
		before = len(set)
		found := stepTwin(edges, set, backward)
		set = sorted(append(found, set...))
	}
	return set
}

func TestQueriesAgreeWithTheEdges(t *testing.T) {
	for seed := range 1000 {
		r := ltstest.Rand(seed)
		g := ltstest.Mixed(r, 50)
		n := g.States()
		f := InPages(g, randomLayout(r, n), 1+r.IntN(100))
		if seed%2 == 0 {
			watch(f)
		}
		s := NewSpace(t.Context(), f, int64(r.IntN(3)))
		held, err := f.WithDiagrams(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		onDiagrams := NewCalculus(t.Context(), held, 1+r.Int64N(1<<13)).Searcher()
		for range 3 {
			labels := bitset.Set{r.Uint64() | r.Uint64()}
			edges := slices.DeleteFunc(ltstest.Edges(g), func(e ltstest.Edge) bool { return !labels.Has(uint32(slices.Index(f.Labels, e.Label))) })
			from := randomStates(r, n)
			for _, c := range []struct {
				Query
				want []lts.State
			}{
				{Image, stepTwin(edges, from, false)},
				{Preimage, stepTwin(edges, from, true)},
				{Reach, closureTwin(edges, from, false)},
				{Coreach, closureTwin(edges, from, true)},
			} {
				for _, searcher := range []Searcher{s, onDiagrams} {
					answer, err := f.Answer(t.Context(), searcher, c.Query, from, labels)
					if got := slices.Collect(answer.All()); !slices.Equal(got, c.want) || err != nil {
						t.Fatalf("seed %d: by %T, %s of %v is %v (%v), want %v", seed, searcher, c.Query, from, got, err, c.want)
					}
				}
			}
		}
		s.Close()
		if back, err := f.Graph(job.WithThreads(t.Context(), 2)); err != nil || ltstest.String(back) != ltstest.String(g) {
			t.Fatalf("seed %d: unpacking changed the graph (%v)", seed, err)
		}
	}
}

// scatter has n states, each with edges to two far ones.
func scatter(n int) *lts.Graph {
	r, b := ltstest.Rand(1), lts.NewBuilder()
	b.Initial = []lts.State{0}
	b.Grow(n)
	for s := range 2 * n {
		b.Add(lts.State(s/2), b.Labels.Intern([]string{"a", "b"}[r.IntN(2)]), lts.State(r.IntN(n)))
	}
	return b.Graph(context.Background())
}

func runs(n, size int) (l Layout) {
	l.Blocks.Cut(uint32(n), uint32(size))
	return l
}

func TestClosuresKeepToTheBudget(t *testing.T) {
	const budget = 1 << 18
	g := scatter(100000)
	goal := g.Successors(0)[:1]
	reach, coreach := g.Reachable(0), g.Transpose(t.Context()).Reachable(goal...)
	for _, writable := range []bool{true, false} {
		if !writable {
			t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
			t.Setenv("TMP", os.Getenv("TMPDIR"))
		}
		f := InPages(g, runs(g.States(), 8), 2000)
		store := watch(f)
		s := NewSpace(t.Context(), f, budget)
		forward, _ := s.Answer(Reach, g.Initial, nil)
		backward, err := s.Answer(Coreach, goal, nil)
		if !slices.Equal(forward, reach) || !slices.Equal(backward, coreach) || err != nil {
			t.Errorf("a closure differs (%v)", err)
		}
		if reads, pages := store.reads.Load(), f.Pages.Count(); reads > 2*int64(pages) || s.shelf.held > budget {
			t.Errorf("%d pages were read %d times, and %d bytes are held", pages, reads, s.shelf.held)
		}
		if over := s.Close(); (over == nil) != writable {
			t.Errorf("with a writable folder (%v), closing gives %v", writable, over)
		}
	}
}

// A watchedStore has sources, counts the pages read, and can fail.
type watchedStore struct {
	Store
	sources [][]uint32
	reads   atomic.Int64
	err     error
}

func watch(f *Form) *watchedStore {
	w := &watchedStore{Store: f.Store, sources: make([][]uint32, f.Pages.Count())}
	var rows Rows
	for page := range w.sources {
		_ = f.Store.Rows(page, &rows)
		for _, target := range f.Pages.Reached(&rows) {
			w.sources[target] = append(w.sources[target], uint32(page))
		}
	}
	f.Store = w
	return w
}

func (w *watchedStore) Sources() ([][]uint32, error) { return w.sources, nil }

func (w *watchedStore) Rows(page int, rows *Rows) error {
	w.reads.Add(1)
	return cmp.Or(w.err, w.Store.Rows(page, rows))
}

func watchedChain(n int) (*Form, *watchedStore) {
	b := lts.NewBuilder()
	for s := range lts.State(n - 1) {
		b.Add(s, lts.Tau, s+1)
	}
	f := InPages(b.Graph(context.Background()), runs(n, 4), 256)
	return f, watch(f)
}

func TestQueriesReadOnlyWhatMatters(t *testing.T) {
	const n = 50000
	f, store := watchedChain(n)
	for _, c := range []struct {
		Query
		from  lts.State
		pages int
	}{{Image, n / 2, 1}, {Preimage, n / 2, 2}, {Reach, 0, f.Pages.Count()}, {Coreach, n - 1, f.Pages.Count()}} {
		store.reads.Store(0)
		answer, err := NewSpace(t.Context(), f, 0).Answer(c.Query, []lts.State{c.from}, nil)
		if answer.Count() == 0 || store.reads.Load() != int64(c.pages) {
			t.Errorf("%s read %d pages, want %d (%v)", c.Query, store.reads.Load(), c.pages, err)
		}
	}
}

func TestFailuresAreKept(t *testing.T) {
	f, store := watchedChain(1000)
	store.err = errors.New("unreadable")
	ctx, cancel := context.WithCancel(t.Context())
	s := NewSpace(ctx, f, 0)
	s.Row(0, Forward)
	store.err = nil
	if row := s.Row(500, Forward); row.Len != 0 || s.Err() == nil {
		t.Error("a failed read was forgotten")
	}
	s.Restart(ctx)
	if row := s.Row(0, Forward); row.Len != 1 {
		t.Errorf("after a restart, the row has %d edges (%v)", row.Len, s.Err())
	}
	cancel()
	if _, err := s.Answer(Coreach, []lts.State{999}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestSourcesMustAgreeWithTheEdges(t *testing.T) {
	for _, wrong := range [][]uint32{{}, {1}, {0, 1, 2}} {
		f, store := watchedChain(1000)
		store.sources[1] = wrong
		s := NewSpace(t.Context(), f, 0)
		s.Verify()
		if _, err := s.Answer(Reach, []lts.State{0}, nil); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("with the sources %v for page 1, got %v", wrong, err)
		}
	}
}

// The pairs of blocks of this graph do not fit, so the search goes by runs of them.
func TestASearchBackwardInLittleMemory(t *testing.T) {
	r, b := ltstest.Rand(3), lts.NewBuilder()
	const n = 3000
	for s := range lts.State(n) {
		b.Add(s, lts.Tau, r.Uint32N(n))
	}
	g := b.Graph(t.Context())
	var layout Layout
	layout.Blocks.Cut(n, 1)
	f, _ := Of(g, layout).WithDiagrams(t.Context())
	c := NewCalculus(t.Context(), f, 1)
	for _, q := range []Query{Preimage, Coreach} {
		want, _ := NewSpace(t.Context(), f, 0).Answer(q, g.Successors(0), nil)
		if got, err := f.Answer(t.Context(), c.Searcher(), q, g.Successors(0), nil); !slices.Equal(got, want) || c.sources.shift == 0 {
			t.Errorf("%s: got %d states (%v), want %d", q, got.Count(), err, want.Count())
		}
	}
}
