package fsm

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

const lamp = "lamp(2) Bool \"off\" \"on\"\n---\n0\n1\n---\n1 2 \"press\"\n"

var readings = []ltstest.Reading{
	{Text: lamp, Want: ">1; 1 press 2; 1[lamp=off]; 2[lamp=on]"},
	{Text: lamp + "---\n2\n", Want: ">2; 1 press 2; 1[lamp=off]; 2[lamp=on]"},
	{Text: "My lamp\n\n" + strings.ReplaceAll(lamp, "\n", " \r\n\r\n"), Want: ">1; 1 press 2; 1[lamp=off]; 2[lamp=on]"},
	{Text: "---\n---\n", Want: ">1"},
	{Text: "---\n---\n1\t3  \"a \"b\", c\"", Want: `>1; 1 a "b", c 3; 2`},
	{Text: "z(0) Nat\nf(3) Nat # Nat -> List(Bool) \"x\" \"a b\" \"x\"\n---\n7 2\n0 1\n---\n", Want: ">1; 1[f=x]; 2[f=a b]", Warn: "(z) are ignored"},
	{Text: "p(2) \"a\" \"b\"\n---\n---\n1 2 \"tau\"\n", Want: ">1; 1 tau 2"},
	{Text: "---\n5\n6 7\n8\n---\n1 2\"a\"\n", Want: ">1; 1 a 2; 3", Warn: "numbers on the state lines"},
	{Text: "n(0) byte\n---\n -4\n 9\n---\n1 2 \"a\"\n", Want: ">1; 1 a 2; 1[n=-4]; 2[n=9]", Warn: "(n) are read as integers"},
	{Text: "p(2) T \"a\" \"\" \"b\"\n---\n 2\n---\n", Want: ">1; 1[p=b]"},
	{Text: "---\n---\n1 2 \"a b\" 3 \"c\"\n2 1 \"tau\" -1 \"\"\n", Want: ">1; 1 a b 2; 2 tau 1", Warn: "--label-column 3,4,5"},
	{Text: "---\n---\n1 2 7\n", Want: ">1; 1 7 2"},
	{Text: "---\n---\n1 2\n", Want: ">1; 1 step 2"},
	{Text: lamp + "2 1\n", Want: "line 7: expected a transition"},
	{Text: lamp + "2 1 \"a\" 1\n", Want: "line 7: the transition has 2 labels, and the first has 1"},
	{Text: "---\n1 2 \"a\"\n", Want: "line 2: expected a state"},

	{Text: "p(1) \"a\"\n---\n0\n", Want: "line 3: the file ends before its transitions"},
	{Text: "p(1) \"a\"\nq \"b\"\n", Want: "line 2: expected a parameter"},
	{Text: "p(1) \"a\"\np(1) \"b\"\n", Want: "line 2: a second parameter"},
	{Text: "p(4000000000) \"a\"\n", Want: "line 1: the parameter \"p\" declares 4000000000 values and lists 1"},
	{Text: "p(1) \"a\n", Want: "line 1: the values of \"p\" must each be in quotes"},
	{Text: "p(1) \"a\"\n---\n1\n", Want: "line 3: \"1\" is not the index"},
	{Text: "p(1) \"a\"\n---\n0 0\n", Want: "line 3: the state has 2 values"},
	{Text: lamp + "1 3 \"a\"\n", Want: "line 7: the target state 3 has no values"},
	{Text: lamp + "0 1 \"a\"\n", Want: "line 7: the source state is 0"},
	{Text: lamp + "1 2 a\n", Want: "line 7: expected a transition"},
	{Text: lamp + "1 [1 1/2 2 1/2] \"a\"\n", Want: "line 7: the target state \"[1 1/2 2 1/2]\" is a probability"},
	{Text: "---\n---\n1 99999999999999999999999 \"a\"\n", Want: "line 3: the target state 99999999999999999999999 is past the limit"},
	{Text: lamp + "---\n1\n2\n", Want: "line 9: a second initial state"},
	{Text: lamp + "---\n1\n---\n", Want: "line 9: a fourth ---"},
}

var quiet = Options{Warn: func(string) {}}

func TestRead(t *testing.T) {
	for _, r := range readings {
		var warnings []string
		g, err := Read(job.WithThreads(t.Context(), 1), strings.NewReader(r.Text), Options{Warn: func(w string) { warnings = append(warnings, w) }})
		if fault := r.Differs(g, err, warnings); fault != "" {
			t.Error(fault)
		}
		if !ltstest.OfRightKind(err, "not supported") {
			t.Errorf("%q: %v is a %[2]T", r.Text, err)
		}
		if err == nil && !Recognise([]byte(r.Text)) {
			t.Errorf("%q is not recognised", r.Text)
		}
	}
}

// A long file takes the shortcut on all cores, and must read as it does line by line.
func TestShortcut(t *testing.T) {
	usual := []string{`1 2 "a"`, `2 1 "b c"`, "2\t02 \"a\"\r", `1 1  "x" "y"`, `1 1 ""`}
	rare := []string{"", "---", "---\n2", `1 3 "a"`, `0 1 "a"`, `1 2 "a" 4`, `1 2"a"`, ` 1 2 7`, `1 2`, `1 2 "`, `1 4294967297 "a"`}
	for seed := range 150 {
		r := ltstest.Rand(seed)
		text := []string{lamp, "---\n---\n"}[r.IntN(2)] + ltstest.Lines(r, usual[:1+r.IntN(len(usual))], rare)
		ltstest.CheckShortcut(t, text, func(ctx context.Context, warn func(string)) (*lts.Graph, error) {
			return Read(ctx, strings.NewReader(text), Options{Warn: warn})
		})
	}
}

func TestUnobservedValuesAreNotHeld(t *testing.T) {
	const text = "p(2) T \"a\" \"b\"\nq(2) T \"c\" \"d\"\n---\n0 1\n1 1\n---\n"
	for observe, want := range map[string]string{"q": ">1; 1[q=d]; 2[q=d]", "": ">1; 2", "q r": ">1; 1[p=a q=d]; 2[p=b q=d]"} {
		g, err := Read(t.Context(), strings.NewReader(text), Options{Observe: append([]string{}, strings.Fields(observe)...)})
		if fault := (ltstest.Reading{Text: observe, Want: want}).Differs(g, err, nil); fault != "" {
			t.Error(fault)
		}
	}
}

func TestMemoryFollowsTheData(t *testing.T) {
	g, err := Read(job.WithThreads(t.Context(), 1), strings.NewReader("---\n---\n1 2000000000 \"a\"\n"), quiet)
	if err != nil || g.Declared() != 2000000000 || g.States() > 3 {
		t.Fatalf("got %+v, %v", g, err)
	}
}

func TestWrite(t *testing.T) {
	moved := ltstest.WithValues(ltstest.Parse("0 a 1; 1 tau 0"), "x", "y")
	moved.Initial = []lts.State{1}
	for want, g := range map[string]*lts.Graph{
		"p(2) \"x\" \"y\"\n---\n0\n1\n---\n1 2 \"a\"\n2 1 \"tau\"\n---\n2\n": moved,
		"unused(1) \"\"\n---\n0\n0\n0\n---\n1 2 \"a\"\n":                     ltstest.Parse("0 a 1; 2"),
	} {
		var out bytes.Buffer
		if err := Write(t.Context(), &out, g); err != nil || out.String() != want {
			t.Errorf("got %q, %v; want %q", &out, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, r := range readings {
		f.Add(r.Text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := Read(job.WithThreads(t.Context(), 1), strings.NewReader(text), quiet)
		var out bytes.Buffer
		if err != nil || Write(t.Context(), &out, g) != nil {
			return
		}
		again, err := Read(job.WithThreads(t.Context(), 1), &out, quiet)
		if err != nil || ltstest.Named(again) != ltstest.Named(g) {
			t.Fatalf("%s does not survive writing: %v", ltstest.Named(g), err)
		}
	})
}

// The messages are checked as the command words them.
func init() { option.SpeakOfFlags() }
