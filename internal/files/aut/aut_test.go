package aut

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func read(text string, threads int, o Options) (*lts.Graph, error) {
	return Read(job.WithThreads(context.Background(), threads), strings.NewReader(text), o)
}

func written(t testing.TB, g *lts.Graph, threads int) string {
	var out bytes.Buffer
	if err := Write(job.WithThreads(context.Background(), threads), &out, g); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var dialects = []struct{ name, text, want string }{
	{"mCRL2", "des (1,2,3)      \n(0,\"a(1, 2)\",1)\n(1,\"tau\",2)\n", "des (1,2,3)\n(0,\"a(1, 2)\",1)\n(1,\"tau\",2)\n"},
	{"CADP", "des (0, 3, 3)\n(0, i, 1)\n(1, \"i\", 2)\n(2, PUT, 0)\n", "des (0,3,3)\n(0,i,1)\n(1,i,2)\n(2,\"PUT\",0)\n"},
	{"a quoted i alone is visible", "des (0,2,2)\n(0,\"i\",1)\n(1,tau,0)\n", "des (0,2,2)\n(0,\"i\",1)\n(1,\"tau\",0)\n"},
	{"LTSmin", "des(0,1,2)   \n(0,\"say \\\"hi\\\"\",1)\n", "des (0,1,2)\n(0,\"say \\\"hi\\\"\",1)\n"},
	{"inner quotes", "des (0,1,2)\n(0,\"S !\"x\", 3\",1)\n", "des (0,1,2)\n(0,\"S !\"x\", 3\",1)\n"},
	{"unquoted commas", "des (0,1,2)\n(0, a(1,2) ,1)\n", "des (0,1,2)\n(0,\"a(1,2)\",1)\n"},
	{"empty label", "des (0,1,1)\n(0,\"\",0)\n", "des (0,1,1)\n(0,\"\",0)\n"},
	{"blanks and CRLF", "\r\n DES ( 0 , 2 , 2 )\t\r\n\r\n\n\n ( 1 , a , 0 ) \t\r\n(0,a,1)", "des (0,2,2)\n(0,\"a\",1)\n(1,\"a\",0)\n"},
	{"a title", "Design 2\n(draft)\n\ndes (0,0,1)\n", "des (0,0,1)\n"},
	{"leading zeros", "des (0,1,13)\n(0000000012,a,000000001)\n", "des (0,1,13)\n(12,\"a\",1)\n"},
	{"LTSA's ERROR", "des(0,3,2)\n(0,take,-1)\n(0,put,1)\n(1, take, -1 )\n", "des (0,3,3)\n(0,\"take\",2)\n(0,\"put\",1)\n(1,\"take\",2)\n"},
	{"Ctrl-D", "des (0,1,2)\n(0,\"\x04\",1)\n \x04des (0,1,1)\n(0,b,0)\n", "des (0,1,2)\n(0,\"\x04\",1)\n"},
	{"Ctrl-Z", "des (0,0,1)\r\n\x1a", "des (0,0,1)\n"},
	{"no edges", "des (0,0,1)", "des (0,0,1)\n"},
	{"repeats stay", "des (0,2,1)\n(0,a,0)\n(0,a,0)\n\n\n", "des (0,2,1)\n(0,\"a\",0)\n(0,\"a\",0)\n"},
	{"sparse", "des (7,2,2000000000)\n(1999999999,a,7)\n(7,b,123456789)\n", "des (7,2,2000000000)\n(7,\"b\",123456789)\n(1999999999,\"a\",7)\n"},
}

func TestDialects(t *testing.T) {
	for _, d := range dialects {
		for _, size := range []int{1, 16, 0} {
			g, err := read(d.text, 3, Options{chunkBytes: size})
			if err != nil {
				t.Fatalf("%s: %v", d.name, err)
			}
			if got := written(t, g, 1); got != d.want {
				t.Errorf("%s: got %q, want %q", d.name, got, d.want)
			}
		}
	}
}

var faults = []struct {
	text  string
	line  int
	cause string
}{
	{"", 1, "empty"},
	{"\n\nhello\n", 3, "expected a header"},
	{"(0,a,0)\ndes (0,0,1)\n", 1, "expected a header"},
	{"des\n", 1, "interrupted"},
	{"des (0, ?, ?)\n", 1, "interrupted"},
	{"des (0,1)\n", 1, "expected a header"},
	{"des (0,0,0)\n", 1, "no states"},
	{"des (2,0,2)\n", 1, "out of range"},
	{"des (0,0,99999999999999999999999)\n", 1, "limit"},
	{"des (0,4294967295,1)\n", 1, "limit"},
	{"des (0 1/2 1,0,2)\n", 1, "Markov model"},
	{"des (0,4000000000,2)\n(0,a,1)\n", 1, "the file has 1;"},
	{"des (0,1,2)\n(0,a,1)\n(0,a,1)\n", 1, "the file has 2"},
	{"des (0,2,2)\n(0,a,1)\n\n\n(0,a,2)\n(9,a,0)\n", 5, "target state 2 is out of range"},
	{"des (0,1,2)\n(4294967296,a,1)\n", 2, "source state 4294967296 is out of range"},
	{"des (0,1,3)\n(0,\"a\",1 1/4 2)\n", 2, "Markov model"},
	{"des (0,1,2)\n(0,\"a,1)\n", 2, "quote"},
	{"des (0,1,2)\n(0,,1)\n", 2, "label is missing"},
	{"des (0,1,2)\n(-1,a,1)\n", 2, "not a number"},
	{"des (0,1,2)\n(0,a,)\n", 2, "missing"},
	{"des (0,1,2)\n(0,\n\"a\",1)\n", 2, "expected a transition"},
	{"des (0,2,2)\n(0,a,1)\n(0,a,1", 3, "cut short"},
}

func TestFaults(t *testing.T) {
	kinds := map[string]error{
		"limit": fault.ErrLimit, "label has": fault.ErrLimit, "longer than": fault.ErrLimit, "Markov model": fault.ErrUnsupported,
	}
	check := func(text string, size, line int, cause string) {
		_, err := read(text, 3, Options{chunkBytes: size})
		kind := cmp.Or(kinds[cause], fault.ErrSyntax)
		if !errors.Is(err, kind) || !strings.HasPrefix(err.Error(), fmt.Sprintf("line %d: ", line)) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.60q: got %v, want line %d: %s", text, err, line, cause)
		}
	}
	for _, f := range faults {
		for _, size := range []int{1, 16, 0} {
			check(f.text, size, f.line, f.cause)
		}
	}
	check("des (0,1,1)\n(0,"+strings.Repeat("a", limit.LabelBytes+1)+",0)\n", 0, 2, "label has")
	check("des (0,1,1)\n\n"+strings.Repeat("a", 3*limit.LineBytes), 0, 3, "longer than")
	check("\n"+strings.Repeat("a", 3*limit.LineBytes), 0, 2, "longer than")
}

func TestTextAfterTheEndIsNamed(t *testing.T) {
	padding := strings.Repeat("\n\x00", 50)
	for tail, want := range map[string]bool{"": false, padding: false, "x": true, padding + "(0,a,0)\n": true} {
		for _, size := range []int{1, 16, 0} {
			warned := false
			_, err := read("des (0,1,1)\n(0,a,0)\n\n\x04"+tail, 3, Options{chunkBytes: size, Warn: func(string) { warned = true }})
			if err != nil || warned != want {
				t.Errorf("%q in chunks of %d: got %v and the warning %v", tail, size, err, warned)
			}
		}
	}
}

func TestFailuresOfTheStream(t *testing.T) {
	cut := io.MultiReader(strings.NewReader("des (0,1,1)\n(0,a,0)\n"), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := Read(context.Background(), cut, Options{}); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a truncated stream: got %v", err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Read(ctx, strings.NewReader(dialects[0].text), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled read: got %v", err)
	}
	if err := Write(ctx, io.Discard, ltstest.Parse("0 a 1")); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled write: got %v", err)
	}
}

// readSlowly is the reader's twin: line by line, straight to the text that Write should give.
func readSlowly(text string) (string, bool) {
	var lines [][]byte
	for line := range bytes.SplitSeq([]byte(text), []byte("\n")) {
		line = trim(line)
		if bytes.IndexAny(line, endBytes) == 0 {
			break
		}
		if len(line) > 0 {
			lines = append(lines, line)
		}
	}
	title := slices.IndexFunc(lines, startsHeader)
	if title < 0 || title >= syntax.TitleLines || slices.ContainsFunc(lines[:title], isEdge) {
		return "", false
	}
	lines = lines[title:]
	h, err := parseHeader(lines[0], 1)
	if err != nil || h.transitions != uint64(len(lines)-1) {
		return "", false
	}
	var edges []ltstest.Edge
	bare := false
	for _, line := range lines[1:] {
		from, to, separator, err := parseEdge(line, uint32(h.states))
		l, labelErr := parseLabel(separator)
		if err != nil || labelErr != nil {
			return "", false
		}
		edges, bare = append(edges, ltstest.Edge{From: from, Label: l.text, To: to}), bare || l.bareI
	}
	slices.SortStableFunc(edges, func(a, b ltstest.Edge) int { return int(a.From) - int(b.From) })
	if slices.ContainsFunc(edges, func(e ltstest.Edge) bool { return uint64(e.To) == h.states }) {
		h.states++
	}
	var out strings.Builder
	fmt.Fprintf(&out, "des (%d,%d,%d)\n", h.initial, h.transitions, h.states)
	for _, e := range edges {
		spelled := `"` + e.Label + `"`
		if bare && (e.Label == "i" || e.Label == "tau") {
			spelled = "i"
		}
		fmt.Fprintf(&out, "(%d,%s,%d)\n", e.From, spelled, e.To)
	}
	return out.String(), h.states <= limit.States
}

func agreesWithTwin(t *testing.T, text string, threads int, o Options) *lts.Graph {
	want, valid := readSlowly(text)
	g, err := read(text, threads, o)
	if valid != (err == nil) {
		t.Fatalf("%.200q: the twin says valid is %v, and Read says %v", text, valid, err)
	}
	if valid && written(t, g, threads) != want {
		t.Fatalf("%.200q with %+v: got %.200q, want %.200q", text, o, written(t, g, 1), want)
	}
	return g
}

func TestRandomFiles(t *testing.T) {
	for seed := range 120 {
		r := ltstest.Rand(seed)
		states, edges, labels := 1+r.IntN(1<<r.IntN(31)), r.IntN(2000), 1+r.IntN(600)
		if seed == 0 { // outgrows the first guess at the size, and two-byte labels
			states, edges, labels = 300_000, 1_100_000, 70_000
		}
		sources := make([]int, edges)
		for i := range sources {
			sources[i] = r.IntN(states)
		}
		slices.Sort(sources[:min(edges, r.IntN(2*edges+1))])
		text := fmt.Appendf(nil, "des (0,%d,%d)\n", edges, states)
		for _, s := range sources {
			a := r.IntN(labels)
			form := []string{"(%d,\"%s\",%d)\n", "(%d, %s, %d)\r\n", "( %d,%s,%d ) \n\n"}[r.IntN(40)/19]
			text = fmt.Appendf(text, form, s, strings.Repeat("x", a%37)+strconv.Itoa(a), r.IntN(states))
		}
		g := agreesWithTwin(t, string(text), 4, Options{chunkBytes: 50 + edges/10})
		if seed > 0 {
			serial := agreesWithTwin(t, string(text), 1, Options{Size: int64(len(text))})
			if !slices.Equal(g.Alphabet, serial.Alphabet) {
				t.Fatalf("seed %d: label numbers depend on the threads", seed)
			}
		}
	}
}

// Beside a huge graph the collector seldom runs, so garbage made for each line would pile up.
func TestLongNumbersAllocateNothing(t *testing.T) {
	var c lines.Chunk
	if _, err := newChunker(strings.NewReader(strings.Repeat("(123456789,\"a\",1234567890)\n", 1000)), 0).Next(&c); err != nil {
		t.Fatal(err)
	}
	s := newScanner(limit.States)
	if n := testing.AllocsPerRun(3, func() { _ = s.scan(&c) }); n > 0 || len(s.target) != 1000 {
		t.Errorf("%d edges took %v allocations", len(s.target), n)
	}
}

func TestPutNumber(t *testing.T) {
	text := make([]byte, 16)
	for x := uint64(0); x < 1<<32; x += 1 + x/20000 {
		if got := string(text[:syntax.PutNumber(text, uint32(x))]); got != strconv.FormatUint(x, 10) {
			t.Fatalf("%d written as %s", x, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, d := range dialects {
		f.Add(d.text, uint8(0))
	}
	for _, bad := range faults {
		f.Add(bad.text, uint8(9))
	}
	f.Fuzz(func(t *testing.T, text string, size uint8) {
		agreesWithTwin(t, text, 2, Options{chunkBytes: 1 + int(size), Size: int64(len(text))})
	})
}
