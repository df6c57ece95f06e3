package dddmp

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network/encode"
	"github.com/ackbisim/ackbisim/internal/relation"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
	"github.com/ackbisim/ackbisim/internal/testkit/networktest"
)

func parse(t *testing.T, text string) (*File, *symbolic.System) {
	t.Helper()
	file, err := Parse(t.Context(), strings.NewReader(text), func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	s, err := file.System(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return file, s
}

// byName lists the edges and the initial states of a system under the file's codes.
func byName(t *testing.T, s *symbolic.System) string {
	g, err := s.List()
	if err != nil {
		t.Fatal(err)
	}
	for state := range s.Members(s.States) {
		g.Names = append(g.Names, s.Name(state))
	}
	return describe(g)
}

func describe(g *lts.Graph) string {
	var lines []string
	for s := range lts.State(g.States()) {
		lines = append(lines, fmt.Sprint(g.Name(s), g.IsInitial(s)))
	}
	for _, e := range ltstest.Edges(g) {
		lines = append(lines, g.Name(e.From)+" "+e.Label+" "+g.Name(e.To))
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

func TestDiagramsHoldWhatIsListed(t *testing.T) {
	texts := []string{reordered, twoTerminals, version1}
	for seed := range 200 {
		r := ltstest.Rand(seed)
		text := write(t, ltstest.Restart(r, ltstest.Random(r, 40)))
		texts = append(texts, text, strings.Replace(text, "relation states", "relation other", 1))
	}
	for _, text := range texts {
		file, s := parse(t, text)
		g, err := file.Graph(t.Context())
		if got := byName(t, s); err != nil || !file.Plain() || got != describe(g) {
			t.Fatalf("the diagrams have %s (%v) for\n%s", got, err, text)
		}
	}
}

// The reachable states of a network have gaps among their codes.
func TestSystemsSurviveARoundTrip(t *testing.T) {
	for seed := range 200 {
		n, _ := networktest.Random(ltstest.Rand(seed), 5).Observe([]string{})
		found, _ := encode.System(t.Context(), n, encode.Order(n, 0))
		var text strings.Builder
		if err := WriteSystem(context.Background(), &text, found); err != nil {
			t.Fatal(err)
		}
		want := networktest.Product(n)
		got, warnings, err := read(t, text.String())
		if err != nil || warnings != "" || got.Declared() != want.States() || got.Edges() != want.Edges() {
			t.Fatalf("seed %d: %v %s\n%s", seed, err, warnings, &text)
		}
		if v, _ := relation.Compare(t.Context(), lts.Borrow(got), lts.Borrow(want), relation.CompareOptions{}); !v.Related {
			t.Fatalf("seed %d: another system came back from\n%s", seed, &text)
		}
		if _, s := parse(t, text.String()); byName(t, s) != describe(got) {
			t.Fatalf("seed %d: states are not named by their codes in\n%s", seed, &text)
		}
	}
}

func TestAnEdgeOutOfTheStatesIsRefused(t *testing.T) {
	text := strings.Replace(write(t, ltstest.Parse("0 a 1")), "relation states initial", "relation other states", 1)
	file, _ := Parse(t.Context(), strings.NewReader(text), func(string) {})
	if _, err := file.System(t.Context()); err == nil || !strings.Contains(err.Error(), "mentions state 1, which is not among") {
		t.Errorf("got %v", err)
	}
}
