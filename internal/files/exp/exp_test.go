package exp

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
	"github.com/ackbisim/ackbisim/internal/testkit/networktest"
)

// components stand for files. Those that end in .exp are texts of the language.
var components = map[string]string{
	"a": "0 a 1", "b": "0 b 1", "ab": "0 a 1; 1 b 2", "t": "0 tau 1", "i": "0 i 1", "exit": "0 exit 1", "a.aut": "0 a 1",
	"g12": "0 G !1 1; 0 G !2 2", "g23": "0 G !2 1; 0 G !3 2", "h": "0 H !2 1", "put": "0 put(d1) 1; 0 put(d2) 2; 0 get 3",
	"sub/x": "0 x 1", "sub/in.exp": `"x" ||| "../a"`, "one.exp": `"two.exp"`, "two.exp": "\n\"one.exp\"", "bad.exp": "\n\npar",
	"open.exp": `hide a in "a"`, "bare.aut": "0 c 1", "caps": "0 ALL 1; 1 IN 2; 2 OUT 3",
	"pair.exp": `"a" || "b"`, "note": "0 wrong 1", "note.aut": "0 right 1", "spelt": "0 G!02 1",
	"sub/b": "0 other 1", "sub/b.exp": `"b"`, "sub/up.exp": `"sub/x"`,
}

func read(text string) (n *network.Network, warnings string, err error) {
	open := func(_ context.Context, path string) (io.Reader, *lts.Graph, error) {
		content, found := components[filepath.ToSlash(path)]
		switch {
		case !found:
			return nil, nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
		case strings.HasSuffix(path, ".exp"):
			return strings.NewReader(content), nil, nil
		}
		return nil, ltstest.Parse(content), nil
	}
	n, err = Read(context.Background(), strings.NewReader(text), "n.exp", Options{
		Open:     open,
		Exists:   func(path string) bool { return components[filepath.ToSlash(path)] != "" },
		IsSystem: func(path string) bool { return path != "note" },
		Same:     func(a, b string) bool { return components[filepath.ToSlash(a)] == components[filepath.ToSlash(b)] },
		Doubt:    func(w string) { warnings += w + "\n" },
		Warn:     func(w string) { warnings += w + "\n" },
	})
	return n, warnings, err
}

// paths lists the sequences of labels that cannot go on, in a product with no cycle.
func paths(g *lts.Graph, s lts.State) (all []string) {
	for e := g.Start[s]; e < g.Start[s+1]; e++ {
		for _, rest := range paths(g, g.Target[e]) {
			all = append(all, strings.TrimSuffix(g.Alphabet[g.Label.At(e)]+"."+rest, "."))
		}
	}
	if all == nil {
		return []string{""}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

var meanings = []struct{ text, paths, warning string }{
	{`"a" ||| "b"`, "a.b, b.a", ""},
	{`"a" || "ab"`, "a", ""},
	{`"a" |[a]| "ab"`, "a.b", ""},
	{`"a" |[]| "a"`, "a.a", ""},
	{`"a" ||| "a" || "a"`, "a.a", ""},
	{`("a" ||| "a") || "a"`, "a", ""},
	{`"t" || "t"`, "tau.tau", ""},
	{`behaviour hide a in a.aut ||| "b" (* version 1.0 *) -- to the end`, "b.tau, tau.b", ""},
	{`par "a" || "b" end par`, "a.b, b.a", ""},
	{`PAR all IN "a" || "ab" END PAR`, "a", ""},
	{`par G in "g12" || "g23" end par`, "G !2", ""},
	{`label par "G !2" in "g12" || "g23" end par`, "G !1.G !3, G !2, G !3.G !1", ""},
	{`par a#2 in "a" || "a" || "a" || "a" || "a" end par`, "a.a", ""},
	{`par a -> "a" || a -> "a" || "a" end par`, "a.a", ""},
	{`par b in a -> "ab" || a -> "ab" || "b" end par`, "a.b", ""},
	{`par using G * H -> K in "g12" || "h" end par`, "K !2", ""},
	{`par using G * H -> i in "g12" || "h" end par`, "tau", ""},
	{`par using put * _ -> in1 in "put" || "a" end par`, "in1(d1), in1(d2)", "in no vector are blocked"},
	{`label par using "G !1" * b -> "x y", _ * b -> z in "g12" || "b" end par`, "x y, z", "in no vector are blocked"},
	{`label par using in "a" || "t" end par`, "tau", "in no vector are blocked"},
	{`par using a * b -> c in hide b in "ab" end hide || "b" end par`, "c.tau", ""},
	{`par using x * x -> y in rename a -> x, b -> x in "ab" end rename || rename ".*" -> x in "put" end rename end par`, "y", ""},
	{`hide put in "put" end hide`, "get, tau", ""},
	{`hide all but "p.." in "put" end hide`, "put(d1), put(d2), tau", ""},
	{`total hide "put(d1)" in "put" end hide`, "get, put(d2), tau", ""},
	{`partial cut "d[^1]", e in "put" end cut`, "put(d1)", ""},
	{`cut all but get in "put" end cut`, "get", ""},
	{`rename G -> K in "g12" end rename`, "K !1, K !2", ""},
	{`rename G -> i in "g12" end rename`, "tau", ""},
	{`total rename "\(.\) !\([0-9]\)" -> "\2$\1" in "g12" end rename`, "1$G, 2$G", ""},
	{`single rename "[pt]" -> X in "put" end rename`, "Xut(d1), Xut(d2), geX", ""},
	{`multiple rename "[pt]" -> X in "put" end rename`, "XuX(d1), XuX(d2), geX", ""},
	{`("sub/in.exp") |[x]| "sub/x"`, "a.x, x.a", ""},
	{`par using a || b -> c in "a" || "b" end par`, "c", ""},
	{`par a#2 -> "a" || a#2 -> "a" || a#2 -> "a" || "a" end par`, "a.a", ""},
	{`par a#1, a#2 -> "a" || a#1, a#2 -> "a" end par`, "a, a.a", ""},
	{`par a#0 -> "a" || "ab" end par`, "a.b", ""},
	{`par a#0 in "a" || "b" end par`, "b", ""},
	{`par exit#1 in "exit" || "exit" end par`, "exit.exit", ""},
	{`elotos behaviour hide in par in bare || "bare" end par end hide`, "c.c", ""},
	{`hide ALL, IN in "caps" end hide`, "tau.tau.OUT", ""},
	{`total rename "\\(a\\)" -> "\\1\t\\\\" in "a" end rename`, "a\t\\", ""},

	{"label par using\nz * b -> c in \"a\" || \"b\" end par", "", `n.exp:2: operand 1 has no label "z"`},
	{`hide A in "a" end hide`, "a", `"A" matches no label`},
	{`"a" |[z]| "b"`, "a.b, b.a", `no operand has "z"`},
	{`"i" || "a"`, "tau", `is taken as internal`},
	{`"exit" ||| "exit"`, "exit", "termination"},
	{`"sub/in.exp" |[x]| "sub/x"`, "a.x, x.a", "is copied"},
	{`"open.exp" ||| "a"`, "tau.tau", "is copied"},
	{`par "t" || "pair.exp" end par`, "a.b.tau, a.tau.b, b.a.tau, b.tau.a, tau.a.b, tau.b.a", "is copied"},
	{`par "t" || ("pair.exp") end par`, "tau", ""},
	{`par all in a -> "a" || a -> "a" || "b" end par`, "a", ""},
	{`par -> "b" || a -> "a" || a -> "a" end par`, "a.b, b.a", ""},
	{`"note"`, "right", ""},
	{`"sub/up.exp"`, "x", ""},
	{`"sub/b.exp"`, "other", "from the current folder, which differs"},
	{`"g12" |[G]| "spelt"`, "", "spelt differently"},
	{`par using G * G -> G in "g12" || "spelt" end par`, "", "spelt differently"},
	{`lotos behaviour hide g in "g12" ||| "exit" end hide`, "tau", "termination"},
	{`lotos behaviour "a" |[A]| "ab"`, "A.B", "put in capitals"},
}

func TestMeanings(t *testing.T) {
	for _, c := range meanings {
		n, warnings, err := read(c.text)
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
			continue
		}
		got := strings.Join(paths(networktest.Product(n), 0), ", ")
		if got != c.paths || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %q and %q, want %q and %q", c.text, got, warnings, c.paths, c.warning)
		}
	}
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		text, message string
		kind          error
	}{
		{"\n" + `"none"`, "line 2: cannot read the component none", fault.ErrSyntax},
		{`"one.exp"`, `n.exp:1: one.exp:1: two.exp:2: "one.exp" includes itself`, fault.ErrSyntax},
		{`"bad.exp"`, "bad.exp:3: expected a file's name", fault.ErrSyntax},
		{"par using\n\na -> a in \"a\" || \"b\" end par", "line 3: the vector has 1 item, and its par has 2 operands", fault.ErrSyntax},
		{`par using _ -> a in "a" end par`, "no operand takes part", fault.ErrSyntax},
		{`par using i -> a in "a" end par`, "always moves alone", fault.ErrSyntax},
		{`par using "G !1" -> a in "g12" end par`, "write label par", fault.ErrSyntax},
		{`par a#3 in "a" || "a" end par`, "to join 3 operands, and there are 2", fault.ErrSyntax},
		{`par hide a in "a" || "b" end par`, "expected end hide", fault.ErrSyntax},
		{`label hide a in "a" end hide`, "hide has no mode label", fault.ErrSyntax},
		{`hide "\(" in "a" end hide`, "no regular expression", fault.ErrSyntax},
		{`rename a -> "\1" in "a" end rename`, "its pattern has 0 groups", fault.ErrSyntax},
		{`"a" (* open`, "has no *)", fault.ErrSyntax},
		{`"a`, "not closed", fault.ErrSyntax},
		{`"a" "b"`, "expected the end", fault.ErrSyntax},
		{"\n" + `total prio a > b in "ab" end prio`, "line 2: the operator prio is not read", fault.ErrUnsupported},
		{`mcrl behaviour "a"`, "the dialect mcrl", fault.ErrUnsupported},
		{`"a" | "b"`, "CCS", fault.ErrUnsupported},
		{`"a" [| a |] "b"`, "CSP", fault.ErrUnsupported},
		{`hide using "f.hid" in "a" end hide`, "hide using a file", fault.ErrUnsupported},
		{strings.Repeat("(", 2*maxNesting), "nested deeper", fault.ErrLimit},
	} {
		if _, _, err := read(c.text); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%.80s: got %v, want %q", c.text, err, c.message)
		}
	}
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	for _, c := range meanings {
		n, _, _ := read(c.text)
		n = n.Rename(func(label string) string { return `"` + label + ` -> \t (* in\` })
		var files []string
		for _, p := range n.Parts {
			files = append(files, p.Path)
		}
		if slices.Contains(files, "") {
			continue // a part that was relabelled
		}
		var text strings.Builder
		if err := cmp.Or(Check(context.Background(), n, files), Write(t.Context(), &text, n, files)); err != nil {
			t.Fatal(err)
		}
		back, _, err := read(text.String())
		if err != nil || !Recognise([]byte(text.String())) || !slices.Equal(paths(networktest.Product(back), 0), paths(networktest.Product(n), 0)) {
			t.Errorf("%s was written as %s: %v", c.text, &text, err)
		}
	}
	for _, label := range []string{"i", "a\nb"} {
		n, _, _ := read(`"a"`)
		if Check(context.Background(), n.Rename(func(string) string { return label }), nil) == nil {
			t.Errorf("the label %q would be read back as another", label)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range meanings {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, _, err := read(text)
		if err != nil && !fail.IsOfAKind(err) {
			t.Fatalf("%q: %v has no kind", text, err)
		}
		if err == nil && len(n.Parts) < 5 {
			networktest.Product(n)
		}
	})
}
