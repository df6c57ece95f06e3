package formula_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/testkit/formulatest"
	"github.com/ackbisim/ackbisim/internal/testkit/ltstest"
)

var wildcardLabels = []string{"tau", "a", "a(1)", "a !2", "ab", "b|a(2)", "in/out", "50%", "c(...)", "c(1)"}

// Each action formula, and the labels that it matches.
var wildcardCases = map[string]string{
	"a(...)":                          "a; a(1); a !2; b|a(2)",
	"a ( ... ) && !b(...)":            "a; a(1); a !2",
	"/a./":                            "ab",
	"/a|ab/":                          "a; ab",
	`/in\/.*/`:                        "in/out",
	`/\Qin\/out\E/`:                   "in/out",
	"/.*%/":                           "50%",
	"!/.*/":                           "tau",
	"tau(...)":                        "",
	"c(...)":                          "c(...)",
	"(exists n: Nat. a(n)) && /a.*/":  "a(1)",
	"(forall n: Nat. a(...) => a(n))": "tau; ab; in/out; 50%; c(...); c(1)",
}

func matching(t *testing.T, text string, labels []string) (found []string) {
	al := formula.NewAlphabet(labels, false)
	printed := formulatest.Parse(t, "<"+text+">true").String()
	e, err := formulatest.Parse(t, printed).Expand(t.Context(), al)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	set := al.Match(e.Root.Path)
	for a, label := range labels {
		if set.Has(lts.Label(a)) {
			found = append(found, label)
		}
	}
	return found
}

func TestWildcards(t *testing.T) {
	for text, want := range wildcardCases {
		if got := strings.Join(matching(t, text, wildcardLabels), "; "); got != want {
			t.Errorf("%s matches %q, want %q", text, got, want)
		}
	}
	if got := formulatest.Parse(t, "<a+/b/+./c/*>true").String(); got != "<a + (/b/+./c/*)>true" {
		t.Errorf("a plus before a slash: %s", got)
	}
	if p := formula.NewAlphabet(wildcardLabels, false).Spell(8); p.Op != formula.Quoted {
		t.Errorf("%s is not quoted", p.Text)
	}
}

func TestWildcardsAgainstTheirDefinition(t *testing.T) {
	r := ltstest.Rand(4)
	pick := func(texts ...string) string { return texts[r.IntN(len(texts))] }
	for range 300 {
		name := pick("a", "b", "ab")
		pattern := pick("a", ".", "b|") + pick("", ".*", "b?") + pick("", `\/.`, `\(1\)`)
		whole := regexp.MustCompile("^(?:" + pattern + ")$")
		labels := []string{lts.TauName}
		var named, matched []string
		for range 8 {
			var names, parts []string
			for range 1 + r.IntN(2) {
				names = append(names, pick("a", "b", "ab", "a/b"))
				parts = append(parts, names[len(names)-1]+pick("", "(1)", " !a"))
			}
			label := strings.Join(parts, "|")
			labels = append(labels, label)
			if slices.Contains(names, name) {
				named = append(named, label)
			}
			if whole.MatchString(label) {
				matched = append(matched, label)
			}
		}
		for text, want := range map[string][]string{name + "(...)": named, "/" + pattern + "/": matched} {
			if got := matching(t, text, labels); !slices.Equal(got, want) {
				t.Fatalf("of %q, %s matches %q, want %q", labels, text, got, want)
			}
		}
	}
}
