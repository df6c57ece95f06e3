package ntriples

import (
	"context"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// A long file takes the shortcut on all cores, and must read as it does line by line.
func TestShortcut(t *testing.T) {
	usual := []string{"<a:1> <a:p> <a:2> .", "<a:2>\t<a:q>\t<a:3>\t.\r", "_:b <a:p> <1> .", `<a:\u0031> <a:p> _:b.`, `<a:3> <a:p> "x"@EN .`}
	rare := []string{"", "# <a:8> <a:p> <a:9> .", `<a:4> <a:r> "y" .`, "<a:4> <a:p> <a:5> <a:g> .", "<a:4> <a:p> <a:5>", "<a:<4> <a:p> <a:5> ."}
	for seed := range 100 {
		r := ltstest.Rand(seed)
		text := ltstest.Lines(r, usual[:1+r.IntN(len(usual))], rare)
		ltstest.CheckShortcut(t, text, func(ctx context.Context, warn func(string)) (*lts.Graph, error) {
			return Read(ctx, strings.NewReader(text), Options{Warn: warn})
		})
	}
}

// A blank in front keeps a line from parsePlain.
func FuzzPlain(f *testing.F) {
	for _, line := range []string{"<a:1> <http://p> <a:2> .", "<a:1> <p> <a:2> .", "<a:1> <a:<p> <a:2> .", `<a:1> <a:\u0070> <a:2> .`, "<a:1> <a:p> <a:2> . x"} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		var plain, general statement
		if !plain.parsePlain([]byte(line)) {
			return
		}
		err := general.parse([]byte(" " + line))
		for i := range plain.terms {
			if err != nil || string(plain.terms[i]) != string(general.terms[i]) {
				t.Fatalf("%q: got %q, want %q, %v", line, plain.terms, general.terms, err)
			}
		}
	})
}

func TestALoneCREndsALine(t *testing.T) {
	const text = "# dump\r<a:1> <a:p> <a:2> .\n<a:2> <a:p> <a:3> . # more\r<a:3> <a:p> <a:1> .\r\n"
	if g, err := Read(t.Context(), strings.NewReader(text), Options{}); err != nil || g.Edges() != 3 {
		t.Errorf("got %v, %v", g, err)
	}
}

func TestABlankNodeHasNoNameInALabel(t *testing.T) {
	o := Options{LabelColumns: []string{"predicate", "graph"}, Warn: func(string) {}}
	g, err := Read(t.Context(), strings.NewReader("<a:1> <a:p> <a:2> _:g .\n<a:1> <a:p> <a:2> _:h .\n"), o)
	if err != nil || g.Edges() != 1 {
		t.Errorf("got %v, %v", g, err)
	}
}
