package split

import (
	"strings"
	"testing"
)

func TestParts(t *testing.T) {
	for _, c := range [][3]string{
		{"open | force", "|", "open/force"},
		{"0,1", ",", "0/1"},
		{"'a', ',', 'b'", ",", "'a'/','/'b'"},
		{"put(1, 2), get", ",", "put(1, 2)/get"},
		{"a-c,x,re-do", ",", "a/b/c/x/re-do"},
		{`[x-z],~-\u0080`, ",", `x/y/z/~/\u007f/\u0080`},
		{",", ",", ","},
		{"(,)a,b", ",", "(,)a/b"},
		{"(,a", ",", "(/a"},
		{`<table><tr><td><font size="9">Pay</font></td><td>Go<br/>Stop</td></tr></table>`, ",", "Pay/Go/Stop"},
		{"<s>", ",", "<s>"},
	} {
		if got := strings.Join(Parts(c[0], c[1]), "/"); got != c[2] {
			t.Errorf("%s by %s gives %s", c[0], c[1], got)
		}
	}
}

func TestSuspect(t *testing.T) {
	for label, want := range map[string]string{"a | b": "|", "0,1": ",", "a-c": ",", "<b>x</b>": ",", "a\nb": `\n`, "a|b": "", "put(1, 2)": "", "re-do": ""} {
		if separator, found := Suspect(label, false); found != (want != "") || found && separator != want {
			t.Errorf("%q: got %q, %v", label, separator, found)
		}
	}
}

func FuzzParts(f *testing.F) {
	f.Add("'a', (b, c), d-f<br>", ",")
	f.Fuzz(func(t *testing.T, label, separator string) {
		if separator != "" && len(Parts(label, separator)) == 0 {
			t.Error("an edge is lost")
		}
	})
}
