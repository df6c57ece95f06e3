package aut

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func TestAStreamIsWrittenAsItsGraph(t *testing.T) {
	var texts []string
	for _, d := range dialects {
		texts = append(texts, d.text)
	}
	for seed := range 20 {
		r := ltstest.Rand(seed)
		states, edges, longest := 1+r.IntN(1<<r.IntN(31)), r.IntN(20000), 1<<r.IntN(10)
		text := fmt.Appendf(nil, "des (%d,%d,%d)\n", r.IntN(states), edges, states)
		for range edges {
			text = fmt.Appendf(text, "(%d,a%s,%d)\n", r.IntN(states), strings.Repeat("x", r.IntN(longest)), r.IntN(states))
		}
		texts = append(texts, string(text))
	}
	for _, text := range texts {
		g, err := read(text, 2, Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := written(t, g, 2)
		var got strings.Builder
		if err := WriteStream(t.Context(), &got, lts.Borrow(g).Stream()); err != nil || got.String() != want {
			t.Fatalf("got %.200q and %v, want %.200q", &got, err, want)
		}
		// The alphabet of this stream grows while it is written.
		s, _ := NewStream(strings.NewReader(want), Options{})
		got.Reset()
		err = WriteStream(t.Context(), &got, s)
		if g.BareI && !errors.Is(err, fault.ErrUnsupported) || !g.BareI && (err != nil || got.String() != want) {
			t.Fatalf("from a file, got %.200q and %v, want %.200q", &got, err, want)
		}
	}
}

func TestLabelsThatCannotBeReadAreNotWritten(t *testing.T) {
	longest := strings.Repeat("a", limit.LabelBytes)
	for label, want := range map[string]error{longest: nil, longest + "a": fault.ErrLimit, "a\nb": fault.ErrUnsupported} {
		g := ltstest.Parse("0 a 1")
		g.Alphabet = []string{lts.TauName, label, "on no\nedge"}
		var whole, streamed strings.Builder
		errs := []error{Write(t.Context(), &whole, g), WriteStream(t.Context(), &streamed, lts.Borrow(g).Stream())}
		for i, text := range []string{whole.String(), streamed.String()} {
			_, unread := read(text, 1, Options{})
			if !errors.Is(errs[i], want) || want == nil && unread != nil || want != nil && text != "" {
				t.Errorf("%.9q: wrote %d bytes with %v, and read them with %v", label, len(text), errs[i], unread)
			}
		}
	}
}

func TestAFailedWriteStopsTheStream(t *testing.T) {
	const edges = 300_000
	s, _ := NewStream(strings.NewReader(fmt.Sprintf("des (0,%d,1)\n%s", edges, strings.Repeat("(0,a,0)\n", edges))), Options{})
	r, w := io.Pipe()
	r.Close()
	if err := WriteStream(t.Context(), w, s); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
