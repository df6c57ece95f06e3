package dot

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

// outcome is all that Read makes of a text.
func outcome(in io.Reader) string {
	var out strings.Builder
	g, err := Read(context.Background(), in, Options{Warn: func(w string) { fmt.Fprintln(&out, w) }})
	if err == nil {
		err = Write(context.Background(), &out, g, nil)
	}
	return fmt.Sprint(&out, err)
}

// checkAgainstGrammar has a slow twin in a text that comes a byte at a time: plainEdges then never sees a whole statement.
func checkAgainstGrammar(t *testing.T, text string) {
	got, want := outcome(strings.NewReader(text)), outcome(iotest.OneByteReader(strings.NewReader(text)))
	if got != want {
		t.Fatalf("%.1000q\ngives %.1000s\nand by the grammar alone %.1000s", text, got, want)
	}
}

// nearlyPlain returns statements of edges, of which one piece in so many is unusual or wrong.
func nearlyPlain(c composer, statements, oneIn int, oddities ...string) string {
	var text strings.Builder
	// The reader looks ahead for the header, at most as far again.
	text.WriteString("digraph {\n\t" + strings.Repeat("a ", 20))
	for range statements {
		name := func() string { return c.oneOf("a", "b1", "7", "-7", `"7"`, `"x y"`, `""`, "é") }
		list := c.oneOf("", ` [label="a"]`, `[label="[]]",w=1]`, "[label=b,\n\tw=2]", "[]")
		for _, piece := range []string{name(), c.oneOf("->", " -> "), name(), list, c.oneOf("\n\t", ";\r\n", " ", ";")} {
			text.WriteString(piece)
			if c.IntN(oneIn) == 0 {
				text.WriteString(c.oneOf(oddities...))
			}
		}
	}
	return text.String() + "}"
}

func TestShortcutAgreesWithGrammar(t *testing.T) {
	c := composer{Rand: rand.New(rand.NewPCG(5, 6))}
	for range 3000 {
		text := nearlyPlain(c, 12, 40, "\n", ";", ":n", ",a", "=", `+"z"`, `"\""`, "->a", "--", ".5", "e", "-", "/**/", "#\n",
			"[label=c]", " node ", " edge [w=3] ", "{a}", " subgraph s {b1->7 a->a}", "<b>")
		checkAgainstGrammar(t, c.oneOf("", "strict ")+text)
	}
}

// TestTextLongerThanTheWindow has statements, strings and comments that lie across its end.
func TestTextLongerThanTheWindow(t *testing.T) {
	long := strings.Repeat("x\n", windowBytes)
	var text strings.Builder
	want := []string{"p " + long + " q"}
	fmt.Fprintf(&text, "/* \ndigraph { %s */ digraph { p -> q [label=\"%[1]s\"]\n", long)
	for i := range windowBytes / 8 {
		fmt.Fprintf(&text, "\"s%d\" -> {t%[1]d} [label=a%d]; u%[1]d -> v [label=a%[2]d]\n", i, i%300)
		want = append(want, fmt.Sprintf("s%d a%d t%[1]d", i, i%300), fmt.Sprintf("u%d a%d v", i, i%300))
	}
	slices.Sort(want)
	g, _, err := read(text.String() + "}")
	if err != nil || ltstest.Named(g) != strings.Join(want, "; ") {
		t.Errorf("the graph differs, with error %v", err)
	}
	_, _, err = read(text.String() + "]")
	if line := strings.Count(text.String(), "\n") + 1; !strings.HasPrefix(fmt.Sprint(err), fmt.Sprintf("line %d:", line)) {
		t.Errorf("got %v, want a fault in line %d", err, line)
	}
}

func TestFailedReadIsNoSyntaxError(t *testing.T) {
	for _, start := range []string{"", "digr", "digraph { a -> b", "digraph { a -> b }"} {
		_, err := Read(t.Context(), io.MultiReader(strings.NewReader(start), iotest.ErrReader(io.ErrClosedPipe)), Options{})
		if err != io.ErrClosedPipe {
			t.Errorf("after %q: got %v", start, err)
		}
	}
}

func TestNameTableAgreesWithAMap(t *testing.T) {
	c := composer{Rand: rand.New(rand.NewPCG(7, 8))}
	for range 20 {
		table, want := newDrawing(header{}, nil).names, map[string]nodeID{}
		for range 3000 {
			name := fmt.Sprint(c.oneOf("s", "s", "s", "s0", "t", "", "s-"), c.Int64N(1<<c.IntN(36)), c.oneOf("", "", "", ":"))
			if _, known := want[name]; !known {
				want[name] = nodeID(len(want))
			}
			if got, err := table.number([]byte(name)); got != want[name] || err != nil {
				t.Fatalf("%s: got %d and %v, want %d", name, got, err, want[name])
			}
		}
	}
}
