package mcrl2

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	faults "github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// Each .lts file in testdata is what mCRL2 202607 makes of the model beside it, and each .aut and .fsm is its ltsconvert's.

func ignore(string) {}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func fixture(name string) []byte { return must(os.ReadFile(filepath.Join("testdata", name))) }

// A system is a graph or a model, with what its reader said.
type system struct {
	graph    *lts.Graph
	model    *markov.Model
	types    *Types
	warnings []string
}

func read(data []byte, wrap func(io.Reader) io.Reader, observe ...string) (s system, err error) {
	ctx, warn := context.Background(), func(message string) { s.warnings = append(s.warnings, message) }
	r, err := Open(ctx, wrap(bytes.NewReader(data)), Options{Observe: observe, Warn: warn, Doubt: warn})
	switch s.types = r.Types; {
	case err != nil:
	case ShowsDistribution(ctx, bytes.NewReader(data)):
		s.model, err = r.Model(ctx, markov.Options{})
	default:
		s.graph, err = r.Graph(ctx, nil)
	}
	return s, err
}

func whole(r io.Reader) io.Reader { return r }

func (s system) aut() string {
	var text strings.Builder
	if s.model != nil {
		aut.WriteModel(context.Background(), &text, s.model, ignore)
	} else {
		aut.Write(context.Background(), &text, s.graph)
	}
	return text.String()
}

func (s system) write() ([]byte, error) {
	var out bytes.Buffer
	var err error
	if s.model != nil {
		err = WriteModel(context.Background(), &out, s.model, s.types, ignore)
	} else {
		err = Write(context.Background(), &out, s.graph, s.types, ignore)
	}
	return out.Bytes(), err
}

func TestSystemsAreThoseOfLtsconvertInEveryVersion(t *testing.T) {
	shared := must(filepath.Glob("../../../../shared/lts/*.lts"))
	if shared == nil {
		t.Log("only testdata is read: there is no ../shared/lts")
	}
	for _, path := range append(must(filepath.Glob("testdata/*.lts")), shared...) {
		s := must(read(must(os.ReadFile(path)), whole))
		text := bytes.NewReader(must(os.ReadFile(strings.TrimSuffix(path, "lts") + "aut")))
		var want system
		if s.model != nil {
			want.model = must(aut.ReadModel(t.Context(), text, markov.Options{}, false))
		} else {
			want.graph = must(aut.Read(t.Context(), text, aut.Options{}))
		}
		if s.aut() != want.aut() {
			t.Errorf("%s gives\n%s\nwant\n%s", path, s.aut(), want.aut())
		}
		oldest := version2020
		if filepath.Base(path) == "terms.lts" { // whose sums under @cInt the older releases bracket
			oldest = version2024
		}
		for s.types.version = oldest; s.types.version <= version2024; s.types.version++ {
			if back := must(read(must(s.write()), whole)); back.aut() != want.aut() || back.types.version != s.types.version {
				t.Errorf("%s in version %x comes back as\n%s", path, s.types.version, back.aut())
			}
		}
	}
}

func TestTheHeaderIsKeptAndCanBePrinted(t *testing.T) {
	types := must(read(must(must(read(fixture("terms.lts"), whole)).write()), whole)).types
	p := printer{store: &types.store}
	p.each("", "; ", "; ", types.aliases, func(t term) { p.sort(p.parts(t, "SortRef", 2)[1]) })
	p.each("", "; ", "", types.maps, func(t term) { p.sort(p.parts(t, functionSymbol, 2)[1]) })
	for _, want := range []string{"struct d1 | d2(l: Nat, List(Bool))?isd2", "(Nat -> Nat) -> Nat", "FBag(Nat)"} {
		if p.fault != nil || !strings.Contains(string(p.text), want) {
			t.Errorf("no %q in %s (%v)", want, p.text, p.fault)
		}
	}
}

// craft returns a file of some version with an empty header, whose items are those of body.
func craft(v version, body func(w *writer)) []byte {
	var out bytes.Buffer
	types := newTypes()
	types.version = v
	w := newWriter(context.Background(), &out, types, nil, ignore)
	body(w)
	w.end()
	return out.Bytes()
}

func (w *writer) startAtZero() {
	w.item(initialMark)
	w.distribution(certainly(nil), markov.NewNumbers())
}

// labelWith returns the arguments of the label a(data).
func (w *writer) labelWith(data index) [2]index {
	action := w.term("Action", w.term("ActId", w.term("a"), w.list()), w.list(data))
	return [2]index{w.list(action), must(w.multiAction(lts.TauName))[1]}
}

// loop returns a file with one transition, whose label has some data.
func loop(data func(w *writer) index) []byte {
	return craft(version2024, func(w *writer) {
		w.step(w.transition, 0, w.labelWith(data(w)))
		w.state(0)
		w.startAtZero()
	})
}

func TestNumbersInBothBases(t *testing.T) {
	for _, text := range []string{"1", "2 / 3", "255 / 256", "18446744073709551615 / 18446744073709551616", "1" + strings.Repeat("0", 60)} {
		for _, inWords := range []bool{false, true} {
			s := must(read(loop(func(w *writer) index {
				x, _ := new(big.Rat).SetString(strings.ReplaceAll(text, " ", ""))
				w.inWords = inWords
				return w.term(applicationSymbol, w.fraction(x)...)
			}), whole))
			if got := s.graph.Alphabet[1]; got != "a("+text+")" {
				t.Errorf("%s is printed as %s", text, got)
			}
		}
	}
}

// nested applies a function so many times, each time to two copies or one of what it has so far.
func nested(name string, arity, times int) func(w *writer) index {
	return func(w *writer) index {
		t := w.function("c", "D")
		for range times {
			t = w.term(applicationSymbol, append([]index{w.function(name, "D")}, slices.Repeat([]index{t}, arity)...)...)
		}
		return t
	}
}

func TestFaults(t *testing.T) {
	marked := func(mark string) []byte {
		var out bytes.Buffer
		out.WriteString(Magic + "\x83\x08")
		e := encoder{bitWriter: bitWriter{ctx: t.Context(), out: &out}, symbols: map[symbol]uint32{}}
		e.item(mark)
		e.end()
		return out.Bytes()
	}
	items := func(body func(w *writer)) []byte { return craft(version2024, body) }
	halves := func(w *writer, second int64) {
		for s, denominator := range []int64{2, second} {
			fraction := w.fraction(big.NewRat(1, denominator))
			w.state(lts.State(s))
			w.item(applicationSymbol, fraction...)
		}
	}
	for want, c := range map[string]struct {
		kind error
		data []byte
	}{
		"version 8305":                    {faults.ErrUnsupported, craft(0x8305, (*writer).startAtZero)},
		"version 8309":                    {faults.ErrUnsupported, craft(0x8309, (*writer).startAtZero)},
		"lps2lts":                         {faults.ErrUnsupported, marked("linear_process_specification")},
		`"pbes", and no state space`:      {faults.ErrUnsupported, marked("pbes")},
		"does not start as":               {faults.ErrCorrupt, []byte("des (0,0,1)")},
		"no initial state":                {faults.ErrCorrupt, items(func(*writer) {})},
		"a second initial state":          {faults.ErrCorrupt, items(func(w *writer) { w.startAtZero(); w.startAtZero() })},
		"expected a transition":           {faults.ErrCorrupt, items(func(w *writer) { w.numberItem(1) })},
		"expected the label":              {faults.ErrCorrupt, items(func(w *writer) { w.yield(w.transition); w.state(0); w.state(0) })},
		"symbol 7 is used, and only 5":    {faults.ErrCorrupt, items(func(w *writer) { w.yield(7) })},
		"term 1 is used, and only 1":      {faults.ErrCorrupt, items(func(w *writer) { w.term(nodeSymbol, w.term("x"), 1) })},
		"a distribution has no states":    {faults.ErrCorrupt, items(func(w *writer) { w.item(initialMark); w.numberItem(0) })},
		"distribution do not add up":      {faults.ErrCorrupt, items(func(w *writer) { w.item(initialMark); w.numberItem(2); halves(w, 3) })},
		"expected a data expression":      {faults.ErrCorrupt, loop(func(w *writer) index { return w.list() })},
		"the state 4294967296 is past":    {faults.ErrLimit, items(func(w *writer) { w.yield(w.transition); w.numberItem(1 << 32) })},
		"a name has 1099511627776 bytes":  {faults.ErrLimit, items(func(w *writer) { w.put(symbolPacket, kindBits); w.number(1 << 40) })},
		"a symbol has 1073741824":         {faults.ErrLimit, items(func(w *writer) { w.symbol("f", 1<<30) })},
		"more bytes than the limit":       {faults.ErrLimit, loop(nested("f", 2, 100))},
		"nested deeper than the limit of": {faults.ErrLimit, loop(nested("Pos2Nat", 1, deepest))},
		"do not add up to 1": {faults.ErrCorrupt, items(func(w *writer) {
			w.step(w.symbol(chanceMark, 0), 0, must(w.multiAction(lts.TauName)))
			w.numberItem(2)
			halves(w, 3)
			w.startAtZero()
		})},
	} {
		if _, err := read(c.data, whole); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEveryCutIsFound(t *testing.T) {
	for _, name := range []string{"shop.lts", "lottery.lts"} {
		data := fixture(name)
		for size := range len(data) - wordBytes {
			if _, err := read(data[:size], whole); !errors.Is(err, faults.ErrCorrupt) || !strings.Contains(err.Error(), "cut short") {
				t.Fatalf("%s, cut at %d: %v", name, size, err)
			}
		}
	}
}

func TestWhatIsDroppedOrMergedIsSaid(t *testing.T) {
	overloads := craft(version2024, func(w *writer) {
		for _, sort := range []string{"D", "E"} {
			w.step(w.transition, 0, w.labelWith(w.function("c", sort)))
			w.state(0)
		}
		w.startAtZero()
	})
	s := must(read(append(overloads, 1), whole))
	if got := strings.Join(s.warnings, "\n"); !strings.Contains(got, `different sorts have the text "a(c)"`) || !strings.Contains(got, "follows the end mark") {
		t.Error(got)
	}
}

func TestAnOpenNumberKeepsItsFunction(t *testing.T) {
	if got := must(read(loop(nested(nextBit, 2, 1)), whole)).graph.Alphabet[1]; got != "a(@cDub(c, c))" {
		t.Error(got)
	}
}

func TestTheFirstVectorOfAMergedStateCounts(t *testing.T) {
	shop := must(read(fixture("shop.lts"), whole, "lit_Shop5"))
	var out bytes.Buffer
	w := newWriter(t.Context(), &out, shop.types, shop.graph.Values, ignore)
	lit := shop.types.values["lit_Shop5"].terms
	w.listItem([]index{w.term(singleSymbol, w.copy(lit["true"])), w.copy(lit["false"])})
	w.startAtZero()
	w.end()
	s := must(read(out.Bytes(), whole, "lit_Shop5"))
	if s.graph.Values.Text(0, 0) != "true" || len(s.warnings) != 1 || !strings.Contains(s.warnings[0], "several vectors in 1 state") {
		t.Error(s.graph.Values, s.warnings)
	}
}

func TestStatesPastTheTransitions(t *testing.T) {
	b := lts.NewBuilder()
	b.Add(0, lts.Tau, 1)
	b.Grow(3)
	g, said := b.Graph(t.Context()), ""
	if err := Write(t.Context(), io.Discard, g, newTypes(), func(m string) { said = m }); err != nil || !strings.Contains(said, "2 of the 3") {
		t.Error(err, said)
	}
	if err := Write(t.Context(), io.Discard, must(g.WithInitial([]uint32{2})), newTypes(), ignore); !errors.Is(err, faults.ErrUnsupported) {
		t.Error(err)
	}
}

// ring has states of every length of varint, and fills many windows.
func ring(transitions int) []byte {
	return craft(version2024, func(w *writer) {
		for i := range transitions {
			w.step(w.transition, lts.State(i/4), w.labelWith(w.integer(uint64(i%300))))
			w.state(1<<(i%18) - 1)
		}
		w.startAtZero()
	})
}

// FuzzRead holds the shortcuts to the decoder, which reads all where the window never has more than a byte to spare.
func FuzzRead(f *testing.F) {
	for _, path := range must(filepath.Glob("testdata/*.lts")) {
		f.Add(must(os.ReadFile(path)), false)
		f.Add(must(os.ReadFile(path)), true)
	}
	f.Add(craft(version2024, func(w *writer) {
		for bits := range 31 {
			w.step(w.transition, 1<<bits, must(w.multiAction(lts.TauName)))
			w.state(1<<bits - 1)
		}
		w.startAtZero()
	}), false)
	f.Fuzz(func(t *testing.T, data []byte, values bool) {
		checkShortcuts(t, data, values)
		if r, err := Open(t.Context(), bytes.NewReader(data), Options{Warn: func(string) {}, Doubt: func(string) {}}); err == nil {
			if _, err := r.Types.Declarations(); err != nil && !fail.IsOfAKind(err) {
				t.Fatal(err)
			}
		}
	})
}

func TestShortcutsAcrossWindows(t *testing.T) { checkShortcuts(t, ring(100_000), false) }

func checkShortcuts(t *testing.T, data []byte, values bool) {
	var observe []string
	if values {
		observe = []string{"unknown, so that all are read"}
	}
	fast, err := read(data, whole, observe...)
	slow, slowErr := read(data, iotest.OneByteReader, observe...)
	if err != nil || slowErr != nil {
		if err == nil || slowErr == nil || err.Error() != slowErr.Error() || !fail.IsOfAKind(err) {
			t.Fatalf("%v, and byte by byte %v", err, slowErr)
		}
		return
	}
	if fast.aut() != slow.aut() || !slices.Equal(fast.warnings, slow.warnings) {
		t.Fatalf("%s%q, and byte by byte\n%s%q", fast.aut(), fast.warnings, slow.aut(), slow.warnings)
	}
	if written, err := fast.write(); err == nil {
		if back, err := read(written, whole, observe...); err != nil || back.aut() != fast.aut() {
			t.Fatalf("%s does not come back: %v", fast.aut(), err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	data := ring(1 << 20)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		lts.Own(must(must(Open(b.Context(), bytes.NewReader(data), Options{})).Graph(b.Context(), nil))).Release()
	}
}
