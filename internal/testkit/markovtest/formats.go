package markovtest

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// This file has what the tests of the formats share.

// A Reader parses a text in one format.
type Reader func(ctx context.Context, text string, o markov.Options) (*markov.Model, error)

// A Case is a text, and either the Text of its model or a part of its error.
type Case struct {
	Text    string
	Options markov.Options
	Want    string
	Warn    string // a part of some warning
}

// Check runs the cases.
func (read Reader) Check(t *testing.T, cases []Case) {
	t.Helper()
	for _, c := range cases {
		warnings := ""
		c.Options.Warn = func(message string) { warnings += message + "\n" }
		m, err := read(t.Context(), c.Text, c.Options)
		switch {
		case err != nil && (c.Want == "" || !strings.Contains(err.Error(), c.Want)):
			t.Errorf("%.200q: got the error %q, want %q", c.Text, err, c.Want)
		case err == nil && Text(m) != c.Want:
			t.Errorf("%.200q: got %q, want %q", c.Text, Text(m), c.Want)
		case !strings.Contains(warnings, c.Warn):
			t.Errorf("%q: the warnings are %q, want %q", c.Text, warnings, c.Warn)
		}
	}
}

// Fuzz checks that any text gives an error, or a model that is as its type describes.
func (read Reader) Fuzz(f *testing.F, cases []Case) {
	for _, c := range cases {
		f.Add(c.Text, uint8(c.Options.Kind))
	}
	f.Fuzz(func(t *testing.T, text string, kind uint8) {
		m, err := read(t.Context(), text, markov.Options{Kind: markov.Kind(kind % 4), Whole: true})
		if err != nil {
			if !fail.IsOfAKind(err) && !strings.Contains(err.Error(), "is given") {
				t.Fatalf("the error %q has no kind", err)
			}
			return
		}
		for c := range uint32(m.Choices()) {
			row := m.AppendRow(nil, c, nil)
			for i, b := range row {
				if int(b.Target()) >= m.States() || m.Numbers.At(b.Weight()).Sign() <= 0 || i > 0 && row[i-1].Target() >= b.Target() {
					t.Fatalf("choice %d has the row %x", c, row)
				}
			}
		}
		if m.States() < 1<<12 {
			Text(m) // which looks at all else
		}
	})
}

// RoundTrip checks that random models are read back as they were written. Strip takes out of one what the format cannot hold.
func (read Reader) RoundTrip(t *testing.T, write func(*markov.Model) string, strip func(*Model) markov.Options) {
	t.Helper()
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 5))
		size := 1 + r.IntN(8)
		if seed < 3 {
			size = 4000 // so that the text has many chunks
		}
		plain := Random(r, Kinds[seed%3], size)
		o := strip(&plain)
		m := plain.Build(t)
		text := write(m)
		back, err := read(t.Context(), text, o)
		if err != nil || Text(back) != Text(m) {
			t.Fatalf("seed %d: %v, for\n%.2000s", seed, err, text)
		}
	}
}
