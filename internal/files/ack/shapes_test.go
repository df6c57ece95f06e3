package ack

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/logic/check"
	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func writeDiagrams(t testing.TB, f *layers.Form, threads int) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := WriteDiagrams(job.WithThreads(t.Context(), threads), &file, f); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

var queries = []layers.Query{layers.Image, layers.Preimage, layers.Reach, layers.Coreach}

func TestDiagramsSurviveAFile(t *testing.T) {
	for seed := range 200 {
		ctx, r := t.Context(), ltstest.Rand(seed)
		g, f := randomForm(r, 60)
		data := writeDiagrams(t, f, 1)
		places, _ := f.Store.Places(lts.Identity(f.States()))
		if got, err := readAll(t, data); err != nil || got != fmt.Sprint(describe(g), places) {
			t.Fatalf("seed %d: read %s (%v), want %s", seed, got, err, describe(g))
		}
		stored := must(open(data))
		if must(stored.Nodes(ctx)) != must(f.Nodes(ctx)) || !bytes.Equal(writeDiagrams(t, stored, 3), data) {
			t.Fatalf("seed %d: the file has other diagrams", seed)
		}
		searcher := layers.NewCalculus(ctx, stored, 1+r.Int64N(1<<14)).Searcher()
		for _, q := range queries {
			from := []lts.State{lts.State(r.IntN(g.States())), lts.State(r.IntN(g.States()))}
			want := must(check.Follow(ctx, g, q, from, &formula.Labels{Except: true}))
			if got, err := stored.Answer(ctx, searcher, q, from, nil); !slices.Equal(got, want) {
				t.Fatalf("seed %d: the %s of %v is %b (%v), want %b", seed, q, from, got, err, want)
			}
		}
	}
}

// islands has blocks that reach only themselves, and that have different shapes.
func islands(ctx context.Context, count, size int) *layers.Form {
	r, b := ltstest.Rand(1), lts.NewBuilder()
	for s := range count * size {
		for range 3 {
			b.Add(lts.State(s), b.Labels.Intern("a"), lts.State(s/size*size+r.IntN(size)))
		}
	}
	var layout layers.Layout
	layout.Blocks.Cut(uint32(count*size), uint32(size))
	return layers.Of(b.Graph(ctx), layout)
}

func TestADamagedBlockStopsOnlyWhatNeedsIt(t *testing.T) {
	const count, size = 5, 32
	data := writeDiagrams(t, islands(t.Context(), count, size), 1)
	data[len(data)-3] ^= 1 // of the last block
	f := must(open(data))
	for j := range lts.State(count) {
		_, err := f.Answer(t.Context(), layers.NewCalculus(t.Context(), f, 0).Searcher(), layers.Reach, []lts.State{j * size}, nil)
		if errors.Is(err, fault.ErrCorrupt) != (j == count-1) {
			t.Errorf("block %d: %v", j, err)
		}
	}
}

func TestAllDamageToDiagramsIsFound(t *testing.T) {
	data := writeDiagrams(t, islands(t.Context(), 3, 8), 1)
	for i := range data {
		damaged := bytes.Clone(data)
		damaged[i] ^= 0x10
		if _, err := readAll(t, damaged); !errors.Is(err, fault.ErrCorrupt) && !errors.Is(err, fault.ErrUnsupported) {
			t.Fatalf("byte %d: got %v", i, err)
		}
	}
}

func TestVersion4StillOpens(t *testing.T) {
	got, err := readAll(t, must(os.ReadFile("testdata/version4.ack")))
	if want := string(must(os.ReadFile("testdata/version4.txt"))); err != nil || got != want {
		t.Errorf("read %s (%v), want %s", got, err, want)
	}
}

// FuzzShapes changes a section of diagrams, and gives it a right checksum.
func FuzzShapes(f *testing.F) {
	for seed := range 60 {
		f.Add(uint8(seed), uint8(seed/3), uint8(seed*7), []byte{byte(seed % 9)})
	}
	f.Fuzz(func(t *testing.T, seed, section, at uint8, patch []byte) {
		ctx := job.WithThreads(t.Context(), 1)
		_, form := randomForm(ltstest.Rand(int(seed)), 12)
		e := must(encodeDiagrams(ctx, form))
		changed := e.relation[int(section)%len(e.relation)]
		copy(changed[int(at)%len(changed):], patch)
		var file bytes.Buffer
		must(0, e.write(&file))
		stored := must(open(file.Bytes()))
		g, malformed := stored.Graph(ctx)
		for _, q := range queries {
			got, err := stored.Answer(ctx, layers.NewCalculus(ctx, stored, 0).Searcher(), q, []lts.State{0}, nil)
			if malformed != nil || err != nil {
				continue
			}
			if want := must(check.Follow(ctx, g, q, []lts.State{0}, &formula.Labels{Except: true})); !slices.Equal(got, want) {
				t.Errorf("the %s is %b on the diagrams, and %b on their edges", q, got, want)
			}
		}
	})
}
