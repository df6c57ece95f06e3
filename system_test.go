package ackbisim_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/generate"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/layered"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fromText(text string) *ackbisim.System {
	return new(ackbisim.Loader).Stream(strings.NewReader(text), "in")
}

func written(t *testing.T, g *graph.Graph, o format.WriteOptions) string {
	t.Helper()
	var out bytes.Buffer
	if err := format.Write(t.Context(), &out, g, o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestErrorsTellTheirKindApart(t *testing.T) {
	ctx := t.Context()
	g := must(must(generate.New("scheduler", 4)).Graph(ctx))
	damaged := []byte(written(t, g, format.WriteOptions{Format: "ack"}))
	damaged[len(damaged)/2] ^= 1
	packed := written(t, g, format.WriteOptions{Format: "aut.gz"})
	read := func(text string) error {
		_, err := fromText(text).Graph(ctx)
		return err
	}
	_, noHash := ackbisim.Hash(ctx, g, ackbisim.HashOptions{Equivalence: ackbisim.Weak})
	_, badFormula := ackbisim.ParseFormula("<a>")
	_, tooLarge := generate.New("scheduler", 60)

	kinds := []error{fault.ErrSyntax, fault.ErrLimit, fault.ErrCorrupt, fault.ErrUnsupported}
	for want, errs := range [][]error{
		{read("des (0,1,2)\n(0,a"), badFormula},
		{read("des (0,1,9000000000)\n(0,a,0)"), read("a b " + strings.Repeat("c", 2<<20)), tooLarge},
		{read(string(damaged)), read(packed[:len(packed)/2])},
		{noHash, read("<?xml version")},
	} {
		for _, err := range errs {
			types := []bool{
				errors.As(err, new(*format.SyntaxError)), errors.As(err, new(*fault.LimitError)),
				errors.As(err, new(*fault.CorruptError)), errors.As(err, new(*fault.UnsupportedError)),
			}
			for i, kind := range kinds {
				if errors.Is(err, kind) != (i == want) || types[i] != (i == want) {
					t.Errorf("%.100v: against %q, Is gives %v and As %v", err, kind, errors.Is(err, kind), types[i])
				}
			}
		}
	}
}

func TestAPackedFileAnswersAsItsGraphDoes(t *testing.T) {
	ctx := t.Context()
	g := must(must(generate.New("philosophers", 3)).Graph(ctx))
	file := written(t, g, format.WriteOptions{Format: "ack", Layers: layered.Runs(5)})
	f := must(ackbisim.ParseFormula("[true*]<true>true"))
	for _, system := range []func() *ackbisim.System{
		func() *ackbisim.System { return ackbisim.SystemOf(g) },
		func() *ackbisim.System { return fromText(file) },
	} {
		v := must(system().Check(ctx, f, ackbisim.CheckOptions{Trace: true}))
		if v.Holds || len(v.Trace) != 3 || len(v.Path) != 4 {
			t.Errorf("the deadlock is three steps away, and the verdict is %+v", v)
		}
		if got := must(system().Query(ctx, ackbisim.Reach, ackbisim.QueryOptions{})).Count(); got.Int64() != int64(g.States()) {
			t.Errorf("%v of %d states are reached", got, g.States())
		}
		if info := must(system().Info(ctx, ackbisim.InfoOptions{})); info.Deadlocks.Int64() != 1 {
			t.Errorf("got %+v", info)
		}
	}
}

func TestAStreamIsReadOnceUnlessItsGraphIsKept(t *testing.T) {
	const text = "des (0,2,3)\n(0,a,1)\n(0,a,2)\n"
	once, kept := fromText(text), fromText(text)
	g := must(kept.Graph(t.Context()))
	for range 2 {
		if number := must(kept.Number(t.Context())); number.Int64() != 1 || g.Transitions() != 2 {
			t.Errorf("the number is %v, and the graph has %d transitions", number, g.Transitions())
		}
	}
	must(once.Hash(t.Context(), ackbisim.HashOptions{}))
	if _, err := once.Hash(t.Context(), ackbisim.HashOptions{}); err == nil {
		t.Error("a stream was read twice")
	}
}

func TestProgressIsReported(t *testing.T) {
	var tasks []string
	ctx := ackbisim.WithProgress(t.Context(), func(p ackbisim.Progress) { tasks = append(tasks, p.Task) })
	must(fromText("des (0,1,2)\n(0,a,1)\n").Reduce(ctx, ackbisim.ReduceOptions{}))
	if !slices.Contains(tasks, "reading in") || !slices.Contains(tasks, "reducing 2 states, 1 transition") {
		t.Errorf("got %q", tasks)
	}
}

func TestEquivalencesInJSON(t *testing.T) {
	if got := must(json.Marshal(ackbisim.Equivalences()[:2])); string(got) != `["strong","branching"]` {
		t.Errorf("got %s", got)
	}
	var stored map[ackbisim.Equivalence][]ackbisim.Equivalence
	err := json.Unmarshal([]byte(`{"1": [3, "sim"], "dpweak": ["bisim"]}`), &stored)
	if got := fmt.Sprint(stored); err != nil || got != "map[branching:[weak sim] dpweak:[strong]]" {
		t.Errorf("got %s (%v)", got, err)
	}
}

func TestABudgetHoldsForAnAckFile(t *testing.T) {
	family, _ := generate.Parse("scheduler", "12")
	var file bytes.Buffer
	if err := family.Write(t.Context(), &file, format.WriteOptions{Format: "ack"}); err != nil {
		t.Fatal(err)
	}
	_, err := new(ackbisim.Loader).Stream(&file, "in.ack").Reduce(ackbisim.WithMemory(t.Context(), 1<<20), ackbisim.ReduceOptions{})
	if !errors.Is(err, fault.ErrLimit) || !strings.Contains(err.Error(), "WithMemory") || strings.Contains(err.Error(), "--") {
		t.Errorf("got %v", err)
	}
}

func TestDeterminiseKeepsTheTraces(t *testing.T) {
	g, _ := format.Read(t.Context(), strings.NewReader("des (0,4,5)\n(0,a,1)\n(0,a,2)\n(1,b,3)\n(2,c,4)\n"), format.ReadOptions{})
	g, err := g.WithInitials(0, 1)
	if err != nil {
		t.Fatal(err)
	}
	deterministic, err := ackbisim.Determinise(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	info, _ := ackbisim.SystemOf(deterministic).Info(t.Context(), ackbisim.InfoOptions{})
	same, _ := ackbisim.Compare(t.Context(), g, deterministic, ackbisim.CompareOptions{Equivalence: ackbisim.Trace})
	if !info.Deterministic || len(info.Initial) != 1 || !same.Related {
		t.Errorf("got %+v, and %+v", info, same)
	}
}

func TestAnAnswerThatWasOnlyCountedSaysSo(t *testing.T) {
	n, _ := generate.Network(t.Context(), "scheduler", "3")
	var warnings []string
	loader := ackbisim.Loader{Method: ackbisim.Symbolic}
	loader.Warn = func(message string) { warnings = append(warnings, message) }
	answer, err := loader.Network(n, "ring").Query(t.Context(), ackbisim.Reach, ackbisim.QueryOptions{CountOnly: true})
	if err != nil || answer.Listed() || slices.Collect(answer.All()) != nil || len(warnings) != 1 {
		t.Errorf("got %v, and %q", err, warnings)
	}
}

func TestADamagedBlockStopsOnlyTheQueriesThatNeedIt(t *testing.T) {
	ctx := t.Context()
	g := must(fromText("des (0,3,4)\n(0,a,1)\n(1,a,0)\n(2,b,3)\n").Graph(ctx))
	damaged := []byte(written(t, g, format.WriteOptions{Format: "ack", Layers: layered.Runs(2), Diagrams: true}))
	damaged[len(damaged)-1] ^= 1 // in the block of states 2 and 3, which shares a page with the other
	var warnings []string
	l := ackbisim.Loader{ReadOptions: format.ReadOptions{Warn: func(message string) { warnings = append(warnings, message) }}}

	answer, err := l.Stream(bytes.NewReader(damaged), "in").Query(ctx, ackbisim.Reach, ackbisim.QueryOptions{})
	if err != nil || answer.Count().Int64() != 2 || len(warnings) != 1 {
		t.Errorf("from the sound block: %v, %v and the warnings %q; want two states and one warning", answer, err, warnings)
	}
	_, err = l.Stream(bytes.NewReader(damaged), "in").Query(ctx, ackbisim.Reach, ackbisim.QueryOptions{From: []string{"2"}})
	if !errors.Is(err, fault.ErrCorrupt) {
		t.Errorf("from the damaged block: %v; want a corrupt file", err)
	}
}
