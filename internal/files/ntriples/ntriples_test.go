package ntriples

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

func read(text string, o Options) (g *lts.Graph, warnings []string, err error) {
	o.Warn = func(w string) { warnings = append(warnings, w) }
	g, err = Read(context.Background(), strings.NewReader(text), o)
	return g, warnings, err
}

var readings = []ltstest.Reading{
	{Text: "# a\n\n<a:x> <a:p> _:b.1 . # b\r\n\t_:b.1<a:q>_:c.\n", Want: "_:b.1 a:q _:c; a:x a:p _:b.1"},
	{Text: "<a:x> <a:p> <a:x#y> .\n<a:\\u0078> <a:\\U00000070> <a:x#y> .\n", Want: "a:x a:p a:x#y"},
	{Text: "<_:b> <tau> _:b .\n<> <a:p> <7> .\n", Want: "<> a:p <7>; <_:b> <tau> _:b"},
	{Text: `<a:x> <a:p> "a \"b\" . # \\"@EN-gb .`, Want: `a:x a:p "a \"b\" . # \\"@en-gb`, Warn: "--observe literal"},
	{Text: `<a:x> <a:p> "\u0022\u000A\'\uD83D\uDE00"^^<` + plainType + `> .`, Want: `a:x a:p "\"\n'😀"`, Warn: "literals"},
	{Text: `<a:x> <a:p> "" ^^ <a:\u0074>.`, Want: `a:x a:p ""^^<a:t>`, Warn: "literals"},
	{Text: "<a:x> <a:p> <a:y> <a:g> .\n<a:x> <a:p> <a:y> _:h .\n", Want: "a:x a:p a:y", Warn: "names of graphs"},

	{Text: "<a:x> <a:p> <a:y>\n", Want: "line 1: expected a full stop"},
	{Text: "<a:x> <a:p> <a:y> . <a:x> <a:p> <a:z> .\n", Want: "line 1: expected a full stop"},
	{Text: "\n<a:x> <a:p> <a:y>, <a:z> .\n", Want: "line 2: expected a full stop"},
	{Text: `"x" <a:p> <a:y> .`, Want: "line 1: expected the subject"},
	{Text: "<a:x> _:p <a:y> .", Want: "line 1: expected the predicate"},
	{Text: "<a:x> <a:p> <<( <a:x> <a:p> <a:y> )>> .", Want: "line 1: expected the object"},
	{Text: "<a:x <a:p> <a:y> <a:z> .", Want: "line 1: the IRI"},
	{Text: `<a:x> <a:p> "y\" .`, Want: "line 1: the literal"},
	{Text: `<a:x> <a:p> "y"@ .`, Want: "line 1: expected a language"},
	{Text: `<a:x> <a:p> "\uD83D" .`, Want: `line 1: "\\uD83D" starts with no valid escape`},
	{Text: `<a:x> <a:p> <a:\n> .`, Want: `line 1: "\\n>" starts with no valid escape`},
}

func TestRead(t *testing.T) {
	for _, r := range readings {
		g, warnings, err := read(r.Text, Options{})
		if fault := r.Differs(g, err, warnings); fault != "" {
			t.Error(fault)
		}
		if Recognise([]byte(r.Text)) != (err == nil) {
			t.Errorf("%q is recognised wrongly", r.Text)
		}
	}
}

func TestValuesAndColumns(t *testing.T) {
	r := ltstest.Reading{
		Text: "<a:x> <a:p> _:b <a:g> .\n_:b <a:p> \"v\" .\n",
		Want: `"v"[literal="v"]; _:b a:p() "v"; a:x a:p(a:g) _:b; a:x[iri=a:x]`,
	}
	g, warnings, err := read(r.Text, Options{Observe: []string{"iri"}, LabelColumns: []string{"2", "graph"}})
	if fault := r.Differs(g, err, warnings); fault != "" {
		t.Error(fault)
	}
}

// FuzzRead also holds that a literal's spelling is read as itself.
func FuzzRead(f *testing.F) {
	for _, r := range readings {
		f.Add(r.Text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, _, err := read(text, Options{Observe: []string{literalValue}})
		if err != nil {
			return
		}
		for _, name := range g.Names {
			var s statement
			untyped := name[0] == '"' && !strings.HasSuffix(name, ">")
			if untyped && (s.parse([]byte("_:a <a:p> "+name+" .")) != nil || string(s.terms[object]) != name) {
				t.Fatalf("%q is read as %q", name, s.terms[object])
			}
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const subjects, each = 1 << 17, 8
	r := ltstest.Rand(0)
	var text strings.Builder
	for e := range subjects * each {
		fmt.Fprintf(&text, "<http://example.org/resource/%d> <http://example.org/ontology/%d> <http://example.org/resource/%d> .\n",
			e/each, r.IntN(50), r.IntN(subjects))
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if _, _, err := read(text.String(), Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

// The messages are checked as the command words them.
func init() { option.SpeakOfFlags() }
