package ack

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func write(t testing.TB, f *layers.Form, threads int) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := Write(job.WithThreads(t.Context(), threads), &file, f); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// codings are the flags of the three ways to hold edges.
var codings = map[string]int{"predicted": 0, "quick": quickEdges, "diagram": hasDiagram}

// writeAs writes a form in one coding, whatever its size. A form with no edge has no diagram.
func writeAs(t testing.TB, f *layers.Form, coding int) []byte {
	t.Helper()
	e := newEncoder(f)
	e.flags |= coding &^ hasDiagram
	err := e.codeEdges(t.Context())
	if coding == hasDiagram && e.edges > 0 {
		var nodes fields
		nodes, err = interleave(t.Context(), f, e.edges, math.MaxInt)
		e.useDiagram(nodes)
		e.pages = f.Pages // so that there are several
	}
	var file bytes.Buffer
	if err := cmp.Or(err, e.permute(t.Context()), e.texts(), e.write(&file)); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func open(data []byte) (*layers.Form, error) { return Open(bytes.NewReader(data), int64(len(data))) }

func describe(g *lts.Graph) string { return fmt.Sprint(ltstest.String(g), g.Names, g.BareI) }

// readAll uses every section of a file, and describes what it finds.
func readAll(t testing.TB, data []byte) (string, error) {
	f, err := open(data)
	if err != nil {
		return "", err
	}
	g, err := f.Graph(job.WithThreads(t.Context(), 1))
	if err != nil {
		return "", err
	}
	s := layers.NewSpace(t.Context(), f, 0)
	s.Verify()
	if _, err := s.Answer(layers.Image, lts.Identity(f.States()), nil); err != nil {
		return "", err
	}
	places, err := f.Store.Places(lts.Identity(f.States()))
	return fmt.Sprint(describe(g), places), err
}

// randomForm has any of the optional parts, and pages of a few states.
func randomForm(r *rand.Rand, maxStates int) (*lts.Graph, *layers.Form) {
	g := ltstest.Mixed(r, maxStates)
	g.BareI = r.IntN(2) == 0
	g = ltstest.Restart(r, g)
	if r.IntN(3) == 0 {
		g.Initial = nil
		for s := range g.States() {
			g.Names = append(g.Names, strings.Repeat("é\n", r.IntN(60))+strconv.Itoa(s))
		}
	}
	l := layers.Layout{Order: lts.Identity(g.States())}
	r.Shuffle(r.IntN(2)*g.States(), func(i, j int) { l.Order[i], l.Order[j] = l.Order[j], l.Order[i] })
	l.Blocks.Cut(r.Uint32N(uint32(g.States())), 1+r.Uint32N(9))
	l.Blocks.Cut(uint32(g.States()-l.Blocks.States()), 1+r.Uint32N(4))
	return g, layers.InPages(g, l, 1+r.IntN(60))
}

func TestRoundTrip(t *testing.T) {
	for seed := range 80 {
		g, f := randomForm(ltstest.Rand(seed), 60)
		data := write(t, f, 1)
		places, _ := f.Store.Places(lts.Identity(f.States()))
		if got, err := readAll(t, data); err != nil || got != fmt.Sprint(describe(g), places) {
			t.Fatalf("seed %d: read %s (%v), want %s", seed, got, err, describe(g))
		}
		if !bytes.Equal(write(t, f, 3), data) {
			t.Fatalf("seed %d: writing on three threads gives other bytes", seed)
		}
		for name, coding := range codings {
			data = writeAs(t, f, coding)
			if got, err := readAll(t, data); err != nil || got != fmt.Sprint(describe(g), places) {
				t.Fatalf("seed %d, %s: read %s (%v), want %s", seed, name, got, err, describe(g))
			}
			stored, _ := open(data)
			goal := []lts.State{lts.State(seed % g.States())}
			want, _ := check.Follow(t.Context(), g, layers.Preimage, goal, &formula.Labels{Except: true})
			if got, err := layers.NewSpace(t.Context(), stored, 0).Answer(layers.Preimage, goal, nil); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %s: the preimage of %d is %b (%v)", seed, name, goal, got, err)
			}
		}
	}
	empty := lts.NewBuilder().Graph(context.Background())
	if got, err := readAll(t, write(t, layers.Of(empty, layers.Layout{}), 1)); err != nil || !strings.HasPrefix(got, "0 states") {
		t.Errorf("no states: read %s (%v)", got, err)
	}
}

func TestCorpusSurvivesEveryChoiceOfLayers(t *testing.T) {
	for _, file := range ltstest.Corpus(t, 10000) {
		g, err := aut.Read(t.Context(), bytes.NewReader(file.Text(t)), aut.Options{})
		if err != nil {
			t.Fatal(err)
		}
		check := func(what string, f *layers.Form, err error, want string) {
			if err != nil {
				t.Fatal(err)
			}
			if f, err = open(write(t, f, 0)); err != nil {
				t.Fatal(err)
			}
			if back, err := f.Graph(t.Context()); err != nil || describe(back) != want {
				t.Errorf("%s, %s: the edges changed (%v)", file.Name, what, err)
			}
		}
		whole := describe(g)
		for _, layers := range []string{"auto", "rank", "single", "32"} {
			request, _ := blocks.Parse(layers)
			f, err := blocks.Form(t.Context(), g, request)
			check(layers, f, err, whole)
			q, _ := relation.Reduce(t.Context(), lts.Borrow(g), relation.Options{})
			f, err = blocks.Renumbered(t.Context(), q, request)
			check("reduced, "+layers, f, err, describe(q.Graph))
		}
	}
}

// golden is the graph in testdata/version1.ack, which has a permutation, several pages and two finders.
func golden() *lts.Graph {
	const n = 4200
	b := lts.NewBuilder()
	b.Initial = []lts.State{7}
	values := make([]string, n)
	for s := range lts.State(n) {
		values[s] = strconv.FormatBool(s%3 == 0)
		if s%50 == 49 {
			continue
		}
		b.Add(s, lts.Tau, (s+1)%n)
		if s%4 == 0 {
			b.Add(s, b.Labels.Intern(fmt.Sprintf("send !%d", s/4%9)), (s+40)%n)
		}
		for i := lts.State(0); s%97 == 0 && i < 12; i++ {
			b.Add(s, b.Labels.Intern("jump"), (s*s+i*i*31)%n)
		}
	}
	g := ltstest.WithValues(b.Graph(context.Background()), values...)
	g.BareI = true
	for s := range n {
		g.Names = append(g.Names, "s"+strconv.Itoa(s))
	}
	return g
}

// The files were written by the first release of each version, and must never be replaced.
// Those of version 2 have three initial states.
func TestEveryVersionStaysReadable(t *testing.T) {
	for _, name := range []string{"version1", "version2-predicted", "version2-quick", "version2-diagram"} {
		data, err := os.ReadFile("testdata/" + name + ".ack")
		if err != nil {
			t.Fatal(err)
		}
		want := golden()
		if name != "version1" {
			want.Initial = []lts.State{7, 8, 4000}
		}
		if got, err := readAll(t, data); err != nil || !strings.HasPrefix(got, describe(want)) {
			t.Fatalf("%s: the graph changed (%v)", name, err)
		}
		f, _ := open(data)
		answer, err := layers.NewSpace(t.Context(), f, 0).Answer(layers.Preimage, []lts.State{4140}, nil)
		if got := slices.Collect(answer.All()); !slices.Equal(got, []lts.State{4100, 4139}) {
			t.Errorf("%s: the preimage of 4140 is %v (%v)", name, got, err)
		}
		if got, err := readAll(t, write(t, f, 0)); err != nil || !strings.HasPrefix(got, describe(want)) {
			t.Errorf("%s: writing it again changed the graph (%v)", name, err)
		}
	}
}

func TestLongPagesAreCut(t *testing.T) {
	g := cycle(mostPageStates + 1)
	var l layers.Layout
	l.Blocks.Append(uint32(g.States()), 1)
	f, err := open(write(t, layers.InPages(g, l, math.MaxInt), 0))
	if err != nil || f.Blocks.Count() != 1 || f.Pages.Count() < 2 {
		t.Errorf("got %+v (%v)", f, err)
	}
}

// cycle leads from each of n states to the next.
func cycle(n int) *lts.Graph {
	b := lts.NewBuilder()
	for s := range n {
		b.Add(lts.State(s), lts.Tau, lts.State((s+1)%n))
	}
	return b.Graph(context.Background())
}

func TestTheWriterPicksWhatSuitsTheGraph(t *testing.T) {
	const n = 150_000
	r, scattered, shuffled := ltstest.Rand(1), lts.NewBuilder(), lts.NewBuilder()
	for s := range lts.State(n) {
		scattered.Add(s, lts.Tau, r.Uint32N(n))
	}
	order := r.Perm(n / 50)
	for s := range 6 * len(order) {
		shuffled.Add(lts.State(order[s/6]), lts.Tau, lts.State(order[(s/6+s%6+1)%len(order)]))
	}
	for name, c := range map[string]struct {
		g     *lts.Graph
		flags int
	}{
		"a cycle":         {cycle(1 << 17), hasDiagram},
		"random edges":    {scattered.Graph(t.Context()), quickEdges},
		"a shuffled band": {shuffled.Graph(t.Context()), permuted},
		"a small graph":   {golden(), 0},
	} {
		f, err := Arrange(t.Context(), c.g, blocks.Choice{})
		if err != nil {
			t.Fatal(err)
		}
		data := write(t, f, 0)
		nodes, _ := classical.Interleaved(t.Context(), c.g)
		if flags := int(data[headerBytes]) & (hasDiagram | quickEdges | permuted); flags != c.flags || len(data) > 8*nodes+1000 {
			t.Errorf("%s has the flags %b, and %d bytes for %d nodes", name, flags, len(data), nodes)
		}
	}
}

func TestWideGapsAndLongLabelCodes(t *testing.T) {
	page := pageShape{first: 1 << 30, end: 1<<30 + 200, states: limit.States, labels: 1 << 30}
	r, rows := ltstest.Rand(2), layers.Rows{Start: []uint32{0}}
	for range page.end - page.first {
		row := make([]lts.Step, r.IntN(9))
		for i := range row {
			row[i] = lts.MakeStep(r.Uint32N(page.labels)>>r.IntN(31), r.Uint32N(page.states)>>r.IntN(31))
		}
		rows.Steps = append(rows.Steps, lts.SortSteps(row)...)
		rows.Start = append(rows.Start, uint32(len(rows.Steps)))
	}
	quick, predicted := layers.Rows{Start: []uint32{0}}, layers.Rows{Start: []uint32{0}}
	complete := inflate(writePage(quickEdges, page, &rows), func(c *cursor) { c.quickRows(page, &quick) })
	c := newReader(append(writePage(0, page, &rows), make([]byte, impliedZeros)...))
	c.rows(page, &predicted)
	if !complete || !c.complete() || !reflect.DeepEqual(quick, rows) || !reflect.DeepEqual(predicted, rows) {
		t.Error("the rows changed")
	}
}
