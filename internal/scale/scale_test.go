package scale

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/families"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// The twin of this package is the engine in memory, which shares no code with it and has twins of its own.
// The two must give the same graph, to the order of its edges.

var relations = []relation.Relation{relation.Strong, relation.Branching, relation.DPBranching}

// A channelTeam is a member of a team of goroutines.
type channelTeam struct {
	rank  int
	mail  [][]chan []uint64 // from, to
	ended chan struct{}     // closed once any member has failed
}

func (c channelTeam) Rank() int { return c.rank }
func (c channelTeam) Size() int { return len(c.mail) }

func (channelTeam) Leave(Work) {}

func (c channelTeam) Exchange(out [][]uint64, note uint64) (in [][]uint64, notes []uint64, err error) {
	for to, words := range out {
		c.mail[c.rank][to] <- append(slices.Clone(words), note)
	}
	for from := range out {
		select {
		case words := <-c.mail[from][c.rank]:
			in, notes = append(in, words[:len(words)-1]), append(notes, words[len(words)-1])
		case <-c.ended:
			return nil, nil, ErrLeft
		}
	}
	return in, notes, nil
}

// together runs work on each member of a team, and returns the first error.
func together(size int, work func(Team) error) (first error) {
	mail := make([][]chan []uint64, size)
	for from := range mail {
		for range size {
			mail[from] = append(mail[from], make(chan []uint64, 2)) // a member is at most one exchange ahead
		}
	}
	ended := make(chan struct{})
	var once sync.Once
	var members sync.WaitGroup
	for rank := range size {
		members.Go(func() {
			if err := work(channelTeam{rank, mail, ended}); err != nil {
				once.Do(func() { first = err; close(ended) })
			}
		})
	}
	members.Wait()
	return first
}

// A trial is one way to reduce.
type trial struct {
	relation        relation.Relation
	members         int
	keepUnreachable bool
	tuning
}

type outcome struct {
	graph *lts.Graph
	used  []lts.Label
	class []uint32 // from a team of one
	work  Work     // of the first member
}

// An input gives each member its part of a system.
type input func(part, parts int) (*lts.Stream, error)

func autInput(text []byte) input {
	return func(part, parts int) (*lts.Stream, error) {
		return aut.NewPartStream(bytes.NewReader(text), int64(len(text)), part, parts, aut.Options{})
	}
}

func (tr trial) run(ctx context.Context, in input) (o outcome, err error) {
	err = together(tr.members, func(team Team) error {
		s, err := in(team.Rank(), team.Size())
		if err != nil {
			return err
		}
		y, err := read(ctx, s, Options{Bisimulation: tr.relation.Bisimulation(), Team: team}, tr.tuning)
		if err != nil {
			return err
		}
		defer y.Close()
		if err := y.Reduce(ReduceOptions{KeepUnreachable: tr.keepUnreachable, KeepClasses: tr.members == 1}); err != nil {
			return err
		}
		if team.Rank() > 0 {
			return y.Serve()
		}
		o.graph, err = y.Stream().Graph(ctx)
		o.used, o.work = y.Used, y.Work()
		if err != nil || tr.members > 1 {
			return err
		}
		if again, err := y.Graph(context.Background()); err != nil || describe(again) != describe(o.graph) {
			return fmt.Errorf("Graph differs from Stream: %v", err)
		}
		o.class, err = y.Classes()
		return err
	})
	return o, err
}

// describe tells all that a writer can see of a graph, the order of its edges too.
func describe(g *lts.Graph) string {
	var values lts.Values
	if g.Values != nil {
		values = *g.Values
	}
	return fmt.Sprint(g.States(), g.Initial, g.Alphabet, g.BareI, g.Names, g.FromOne, values, ltstest.Edges(g))
}

func (tr trial) check(t *testing.T, ctx context.Context, text []byte) Work {
	t.Helper()
	g, err := aut.Read(ctx, bytes.NewReader(text), aut.Options{Size: int64(len(text))})
	if err != nil {
		t.Fatal(err)
	}
	return tr.checkAgainst(t, ctx, g, autInput(text))
}

func (tr trial) checkAgainst(t *testing.T, ctx context.Context, g *lts.Graph, in input) Work {
	t.Helper()
	o := relation.Options{Relation: tr.relation, KeepUnreachable: tr.keepUnreachable}
	want, err := relation.Reduce(ctx, lts.Borrow(g), o)
	if err != nil {
		t.Fatal(err)
	}
	got, err := tr.run(ctx, in)
	if err != nil {
		t.Fatalf("%+v: %v\n%.2000s", tr, err, describe(g))
	}
	if describe(got.graph) != describe(want.Graph) || !slices.Equal(got.used, slices.Sorted(slices.Values(want.UsedLabels()))) {
		t.Fatalf("%+v:\n%.2000s\ngot\n%.2000s\nwant\n%.2000s", tr, describe(g), describe(got.graph), describe(want.Graph))
	}
	for s, class := range got.class {
		if class != want.Class[g.StateOf(uint32(s))] {
			t.Fatalf("%+v: state %d is in class %d\n%.2000s", tr, s, class, describe(g))
		}
	}
	if tr.members == 1 && len(got.class) != g.Declared() {
		t.Fatalf("%+v: %d of %d states have classes", tr, len(got.class), g.Declared())
	}
	return got.work
}

// tiny returns sizes so small that a system of twenty states spills, and is sorted in several passes.
func tiny(r *rand.Rand) tuning {
	return tuning{
		pageBytes: 8, leastWindow: 1, mostWindow: 16 << r.IntN(8), batchWords: 1 << r.IntN(9), zoneStates: 1 + r.IntN(5),
		sortEdges: 1 + r.IntN(40), heavySteps: r.IntN(6), weakHashes: r.IntN(4),
	}
}

// textOf writes g with its lines in order, or shuffled.
func textOf(r *rand.Rand, g *lts.Graph) []byte {
	var lines []string
	for s := range lts.State(g.States()) {
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			lines = append(lines, fmt.Sprintf("(%d,%q,%d)\n", s, g.Alphabet[g.Label.At(e)], g.Target[e]))
		}
	}
	if r.IntN(2) == 0 {
		r.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	}
	text := fmt.Appendf(nil, "des (%d,%d,%d)\n", r.IntN(g.States()), len(lines), g.States())
	for _, line := range lines {
		text = append(text, line...)
	}
	return text
}

func testContext(t *testing.T) context.Context {
	return job.WithThreads(job.WithMemory(job.WithTemp(t.Context(), t.TempDir()), 4<<30), 1)
}

func TestAgreesWithTheEngineInMemory(t *testing.T) {
	ctx := testContext(t)
	var total Work
	for seed := range seeds {
		r := ltstest.Rand(seed)
		g := ltstest.Mixed(r, 40)
		if g.States() == 0 {
			continue
		}
		tr := trial{relations[seed%3], max(1, r.IntN(6)), r.IntN(2) == 0, tiny(r)}
		work := tr.check(t, ctx, textOf(r, g))
		total.Read, total.Sent = total.Read+work.Read, total.Sent+work.Sent
	}
	if total.Read == 0 || total.Sent == 0 {
		t.Errorf("the disk or the network was never used: %+v", total)
	}
}

const seeds = 400

// scrambled gives the edges of g in any order, some of them twice, and with a second number for each label.
func scrambled(r *rand.Rand, g *lts.Graph) input {
	edges := ltstest.Edges(g)
	for _, e := range edges {
		if r.IntN(4) == 0 {
			edges = append(edges, e)
		}
	}
	if r.IntN(4) > 0 {
		r.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	}
	s := &lts.Stream{Outline: g.Outline(), Edges: int64(len(edges))}
	s.Alphabet = slices.Concat(g.Alphabet, g.Alphabet)
	s.Each = func(_ context.Context, take lts.Take) error {
		for _, e := range edges {
			label := slices.Index(g.Alphabet, e.Label) + r.IntN(2)*len(g.Alphabet)
			take([]lts.State{e.From}, []lts.Label{lts.Label(label)}, []lts.State{e.To})
		}
		return nil
	}
	return func(int, int) (*lts.Stream, error) { return s, nil }
}

func TestValuesAndInitialStates(t *testing.T) {
	ctx := testContext(t)
	for seed := range 3 * seeds {
		r := ltstest.Rand(seed)
		g := ltstest.Restart(r, ltstest.Mixed(r, 30))
		if r.IntN(3) == 0 {
			g.Initial = nil
		}
		if r.IntN(4) > 0 {
			values, usual := make([]string, g.States()), 2+r.IntN(8)
			for s := range values {
				values[s] = fmt.Sprint(min(r.IntN(usual), 2))
			}
			g = ltstest.WithValues(g, values...)
		}
		g.FromOne = r.IntN(2) == 0
		trial{relations[seed%3], 1, r.IntN(2) == 0, tiny(r)}.checkAgainst(t, ctx, g, scrambled(r, g))
	}
}

func TestSystemsWithFewEdges(t *testing.T) {
	ctx := testContext(t)
	empty := lts.NewBuilder().Graph(ctx)
	for _, r := range relations {
		for _, keep := range []bool{false, true} {
			tr := trial{r, 1, keep, defaultTuning()}
			tr.check(t, ctx, []byte("des (70,2,70000)\n(70,a,69000)\n(5,tau,70)\n")) // in memory, this is sparse
			tr.checkAgainst(t, ctx, empty, func(int, int) (*lts.Stream, error) { return lts.Borrow(empty).Stream(), nil })
		}
	}
}

func TestCorpus(t *testing.T) {
	ctx := testContext(t)
	small := defaultTuning()
	small.pageBytes, small.mostWindow, small.sortEdges = 256, 1<<13, 5000
	for i, file := range ltstest.Corpus(t, 60_000) {
		for k, r := range relations {
			trial{r, 1 + (i+k)%5, false, small}.check(t, ctx, file.Text(t))
		}
	}
}

func TestReadsWhatTheUsualReaderDoes(t *testing.T) {
	ctx := testContext(t)
	for _, text := range []string{
		"des (0,4,4)\n(0,\"i\",1)\n(1,\"a\",2)\n(2,\"tau\",3)\n(3,i,0)\n", // a bare i makes a quoted one internal, from afar
		"des (0,3,3)\n(0,\"i\",1)\n(1,\"\",2)\n(2,\"a label of sixteen\",0)",
		"A title\r\n\r\ndes (1,3,3)\r\n(1,a,-1)\r\n\r\n(1,b,0)\r\n(0,a,2)\r\n", // LTSA's ERROR
		"des (0,0,1)",
	} {
		for members := 1; members <= 5; members++ {
			trial{relation.Branching, members, true, defaultTuning()}.check(t, ctx, []byte(text))
		}
	}
}

// A round must cost what it touches. Each of these takes a round for each state, or would.
func TestWorkOnWorstCases(t *testing.T) {
	ctx := testContext(t)
	small := defaultTuning()
	small.pageBytes, small.mostWindow = 64, 1<<10
	for _, family := range [][2]string{{"ring", "4000"}, {"chain", "4000"}, {"hub", "4000"}, {"taus", "4000"}, {"fibonacci", "17"}} {
		system, _ := families.New(family[0], family[1])
		var text bytes.Buffer
		if err := system.WriteAut(ctx, &text); err != nil {
			t.Fatal(err)
		}
		for _, r := range relations[:2] {
			work := trial{r, 1, false, small}.check(t, ctx, text.Bytes())
			n := int64(system.States)
			if log := int64(bits.Len64(system.States)); work.Signed > n*log || work.Read > 4*n*log*int64(small.pageBytes) {
				t.Errorf("%v under %v: %+v", family, r, work)
			}
		}
	}
}

// With hashes of two bits, states that differ get one name. The result must not suffer.
func TestCollisionsAmongInertSuccessors(t *testing.T) {
	ctx := testContext(t)
	for seed := range 300 {
		r := ltstest.Rand(seed)
		b := lts.NewBuilder()
		const states = 14
		for range 2 * states {
			from := 1 + r.IntN(states-1)
			b.Add(lts.State(from), b.Labels.Intern([]string{"tau", "tau", "tau", "a", "b"}[r.IntN(5)]), lts.State(r.IntN(from)))
		}
		weak := defaultTuning()
		weak.weakHashes = 1
		trial{relation.Branching, 1, true, weak}.check(t, ctx, textOf(r, b.Graph(ctx)))
	}
}

func TestFailuresAreErrors(t *testing.T) {
	ring := ringText(2000)
	spilling := trial{relation.Strong, 1, false, defaultTuning()}
	spilling.mostWindow = 1 << 10
	cancelled, cancel := context.WithCancel(testContext(t))
	cancel()
	for name, c := range map[string]struct {
		ctx  context.Context
		want error
	}{
		"no budget": {job.WithMemory(testContext(t), 1), fault.ErrLimit},
		"no folder": {job.WithTemp(testContext(t), filepath.Join(t.TempDir(), "none")), fs.ErrNotExist},
		"cancelled": {cancelled, context.Canceled},
	} {
		if _, err := spilling.run(c.ctx, autInput(ring)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestATeamGivesUpOnALongRing(t *testing.T) {
	_, err := trial{relation.Strong, 2, false, defaultTuning()}.run(testContext(t), autInput(ringText(10_000)))
	if !errors.Is(err, ErrBetterAlone) {
		t.Errorf("got %v", err)
	}
}

func ringText(n int) []byte {
	text := fmt.Appendf(nil, "des (0,%d,%d)\n(%d,b,0)\n", n, n, n-1)
	for s := range n - 1 {
		text = fmt.Appendf(text, "(%d,a,%d)\n", s, s+1)
	}
	return text
}
