package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// The rows of the table in docs/routes.md, and a file of each kind.
var routeInputs = map[string][]string{
	".aut":                          {"small.aut", "small.aut.gz"},
	"Other text":                    {"small.fsm", "small.dot", "small.csv", "small.nt"},
	".ack with pages":               {"small.ack"},
	".ack with pages and a diagram": {"both.ack"},
	".ack with diagrams alone":      {"diagrams.ack"},
	".ack with layered diagrams":    {"layers.ack"},
	"The same, where many edges share few nodes": {"cliques.ack"},
	"Plain DDDMP": {"small.dddmp"},
	"Other DDDMP": {"net.dddmp"},
	"Network":     {"net.exp"},
}

const makeRouteInputs = `set -e
ackbisim generate -q scheduler 3 -o net.exp
for kind in aut aut.gz fsm dot csv ack; do ackbisim convert -q net.exp small.$kind; done
ackbisim convert -q small.aut small.dddmp
echo '<s> <p> <o> .' >small.nt
ackbisim generate -q scheduler 12 -o both.ack
ackbisim convert -q --method layered net.exp layers.ack
ackbisim generate -q --method layered --layers 32 cliques 8 32 -o cliques.ack
ackbisim convert -q net.exp net.dddmp
ackbisim convert -q --method symbolic net.exp diagrams.ack
`

// The columns of that table.
var routeVerbs = [][]string{
	{"reduce IN", "hash IN", "compare IN IN"},
	{"reduce --classes classes IN"},
	{"info IN"},
	{"check IN true"},
	{"query --count IN reach"},
	{"query IN reach"},
	{"convert IN out.ack"},
	{"convert IN out.aut"},
}

func TestEveryInputByEveryVerbTakesTheManualsRoute(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if _, said, status := shell(t, dir, "mkdir temp; "+makeRouteInputs); status != 0 {
		t.Fatal(said)
	}
	page, err := os.ReadFile("../../docs/routes.md")
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(page), "| Input |")
	table, _, _ = strings.Cut(table, "\n\n")
	rows := strings.Split(table, "\n")[2:]
	if len(rows) != len(routeInputs) {
		t.Fatalf("the table has %d rows, and the test %d", len(rows), len(routeInputs))
	}
	for _, row := range rows {
		cells := strings.Split(strings.Trim(row, "| "), " | ")
		if routeInputs[cells[0]] == nil || len(cells) != 1+len(routeVerbs) {
			t.Fatalf("the test does not know the row %q", row)
		}
		for _, file := range routeInputs[cells[0]] {
			for column, verbs := range routeVerbs {
				for _, verb := range verbs {
					command := "ackbisim " + strings.ReplaceAll(verb, "IN", file) + " -q --plan"
					_, said, _ := shell(t, dir, command)
					route := regexp.MustCompile(`plan: ` + file + `: ([^;\n]*)`).FindStringSubmatch(said)
					if route == nil || route[1] != cells[1+column] {
						t.Errorf("%s says %q, and the manual %q", command, said, cells[1+column])
					}
				}
			}
		}
	}
}

// Each either serves and gives the answer that auto does, or is warned of.
func TestNoMethodIsIgnoredOrWrong(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	shell(t, dir, "mkdir temp; "+makeRouteInputs)
	for _, files := range routeInputs {
		for _, verb := range []string{"hash -e branching IN", "check --no-trace IN '[true*]<true>true'", "query --count IN reach"} {
			command := "ackbisim " + strings.ReplaceAll(verb, "IN", files[0]) + " --plan"
			want, _, _ := shell(t, dir, command)
			for _, method := range []string{"flat", "compositional", "symbolic", "disk", "layered", "paged"} {
				got, said, _ := shell(t, dir, command+" --method "+method)
				used := strings.Contains(said, "plan: "+files[0]+": "+method+"\n")
				warned := strings.Contains(said, "warning: --method "+method+" serves")
				if got != want || want == "" || used == warned {
					t.Errorf("%s --method %s prints %q for %q, and says %q", command, method, got, want, said)
				}
			}
		}
	}
}
