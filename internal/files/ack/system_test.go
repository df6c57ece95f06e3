package ack

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	product "github.com/ackbisim/ackbisim/internal/network/encode"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
	"github.com/ackbisim/ackbisim/internal/testkit/networktest"
)

func openSystem(t testing.TB, data []byte) (*symbolic.System, error) {
	f, err := OpenFile(bytes.NewReader(data), int64(len(data)))
	if err != nil || !f.HasDiagrams() {
		return nil, err
	}
	return f.System(job.WithRoom(t.Context(), 64<<20))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// randomSystem returns a network's product, and its file.
func randomSystem(t testing.TB, seed, threads int) (*symbolic.System, []byte) {
	ctx := job.WithThreads(t.Context(), threads)
	n := networktest.Random(ltstest.Rand(seed), 4)
	s := must(product.System(ctx, n, product.Order(n, 0)))
	var file bytes.Buffer
	if err := WriteSystem(ctx, &file, s); err != nil {
		t.Fatal(err)
	}
	return s, file.Bytes()
}

func TestSystemsRoundTrip(t *testing.T) {
	withValues := 0
	for seed := range 200 {
		s, data := randomSystem(t, seed, 1)
		want := must(s.Graph())
		if want.Values != nil {
			withValues++
		}
		if got := must(must(openSystem(t, data)).Graph()); describe(got) != describe(want) {
			t.Fatalf("seed %d: read %s, want %s", seed, describe(got), describe(want))
		}
		if got := must(must(open(data)).Graph(t.Context())); describe(got) != describe(want) {
			t.Fatalf("seed %d: as a form it is %s, want %s", seed, describe(got), describe(want))
		}
		whole := networktest.Product(networktest.Random(ltstest.Rand(seed), 4))
		if hashOf(t, want) != hashOf(t, whole) || want.States() != whole.States() {
			t.Fatalf("seed %d: the file holds %s, and the product is %s", seed, describe(want), describe(whole))
		}
		if _, again := randomSystem(t, seed, 3); !bytes.Equal(again, data) {
			t.Fatalf("seed %d: three threads give other bytes", seed)
		}
	}
	if withValues < 20 {
		t.Errorf("only %d of the systems have values", withValues)
	}
}

func hashOf(t *testing.T, g *lts.Graph) string {
	return must(relation.Hash(t.Context(), lts.Borrow(g), relation.Strong))
}

func TestADiagramOfVersion2IsASystem(t *testing.T) {
	for seed := range 200 {
		g, f := randomForm(ltstest.Rand(seed), 40)
		if g.Edges() == 0 || g.States() == 1 { // then there is no diagram
			continue
		}
		s := must(openSystem(t, writeAs(t, f, hasDiagram)))
		byPlace := must(s.Graph())
		for state := range s.Members(s.States) {
			name := s.Name(state)
			if set := must(s.Named([]string{name})); !slices.Equal(s.Member(set), state) {
				t.Fatalf("seed %d: the name %q leads to another state", seed, name)
			}
			byPlace.Names = append(byPlace.Names, name)
		}
		want := must(f.Graph(t.Context()))
		for state := range lts.State(g.States() - len(want.Names)) {
			want.Names = append(want.Names, g.Name(state))
		}
		// The two number their states differently, so the initial ones come in another order.
		facts := func(g *lts.Graph) []string { return slices.Sorted(strings.SplitSeq(ltstest.Named(g), "; ")) }
		if !slices.Equal(facts(byPlace), facts(want)) {
			t.Fatalf("seed %d: the diagrams hold\n%s, and the pages\n%s", seed, ltstest.Named(byPlace), ltstest.Named(want))
		}
	}
}

func TestDamageToASystemIsFound(t *testing.T) {
	_, data := randomSystem(t, 3, 1)
	for i := range data {
		damaged := bytes.Clone(data)
		damaged[i] ^= 0x10
		for _, bad := range [][]byte{damaged, data[:i]} {
			if _, err := openSystem(t, bad); !errors.Is(err, fault.ErrCorrupt) && !errors.Is(err, fault.ErrUnsupported) {
				t.Fatalf("byte %d: got %v", i, err)
			}
		}
	}
}

// sealSystem returns the file with some sections, which are not yet deflated.
func sealSystem(sections ...[]byte) []byte {
	var index fields
	var body []byte
	index.number(len(sections))
	for i, section := range sections {
		packed := deflate(section)
		index.numbers([]uint32{uint32(nodeKind + i), uint32(len(packed))})
		index, body = binary.LittleEndian.AppendUint32(index, checksum(packed)), append(body, packed...)
	}
	return slices.Concat(header(systemVersion, index), index, body)
}

func TestASectionOfALaterKindIsNamed(t *testing.T) {
	one := []byte{1}
	_, err := openSystem(t, sealSystem(one, one, one, one, one))
	if !errors.Is(err, fault.ErrUnsupported) || !strings.Contains(err.Error(), "newer") {
		t.Errorf("got %v", err)
	}
}

func FuzzSystem(f *testing.F) {
	for seed := range 8 {
		s, _ := randomSystem(f, seed, 1)
		var nodes, states, edges, values fields
		number := nodes.table(s)
		states.states(s, number)
		edges.pieces(s, number)
		if len(s.Params) > 0 {
			values.where(s, number)
		}
		f.Add([]byte(nodes), []byte(states), []byte(edges), []byte(values))
	}
	f.Fuzz(func(t *testing.T, nodes, states, edges, values []byte) {
		sections := [][]byte{nodes, states, edges}
		if len(values) > 0 {
			sections = append(sections, values)
		}
		s, err := openSystem(t, sealSystem(sections...))
		if err != nil {
			if !errors.Is(err, fault.ErrCorrupt) && !errors.Is(err, fault.ErrLimit) {
				t.Fatal(err)
			}
			return
		}
		defer s.Release()
		census := must(s.Census())
		if size := lts.SizeOf(census.States, census.Transitions); size.States+size.Edges < 1<<12 {
			if g := must(s.Graph()); g.Size() != size {
				t.Fatalf("counted %v, and listed %v", size, g.Size())
			}
		}
	})
}

// The file has every kind of section. Its description stands beside it.
func TestGoldenSystem(t *testing.T) {
	g := must(must(openSystem(t, must(os.ReadFile("testdata/version3.ack")))).Graph())
	if got, want := describe(g), string(must(os.ReadFile("testdata/version3.txt"))); got != want {
		t.Errorf("read %s, want %s", got, want)
	}
}
