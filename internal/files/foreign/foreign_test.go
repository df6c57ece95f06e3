package foreign

import (
	"strings"
	"testing"
)

func TestEachFormatIsKnownByItsContent(t *testing.T) {
	for name, text := range map[string]string{
		"mCRL2":   "% a model\nact a;\ninit a;\n",
		"PRISM":   "dtmc\n\nmodule die\n s : [0..7] init 0;\nendmodule\n",
		"SMV":     "MODULE main\nVAR\n  x : boolean;\n",
		"TLA+":    "---- MODULE Clock ----\nVARIABLE hr\n",
		".seq":    "\"A !1\"\ni\n\"B\"\n<deadlock>\n",
		"HOA":     "HOA: v1\nStates: 2\n",
		"RABIT":   "[u]\n0,[u]->[v]\n[v]\n",
		"AT&T":    "0\t1\tup\n1\t2\tdown\n2\t0.75\n",
		"Mata":    "@NFA-explicit\n%Initial q0\nq0 a q1\n",
		"Timbuk":  "Ops a:1 x:0\n\nAutomaton A\nStates q0\n",
		"Mermaid": "stateDiagram-v2\n  [*] --> Idle\n",
		"JFLAP":   "<?xml version=\"1.0\"?><!--Made by hand--><structure>\n<type>fa</type>",
		"DESUMA":  "2\n\nidle\t1\t1\nstart\tbusy\tc\to\n\nbusy\t0\t0\n",
	} {
		if err := ByContent([]byte(text), true); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestEdgeListsAreNotForeign(t *testing.T) {
	for _, text := range []string{"0 1\n1 2\n", "0\t1\ta\n1\t2\tb\n", "a,b,go\n", "a -> b\n", "init act\nact proc\n", "\"a\" \"b\"\n"} {
		if err := ByContent([]byte(text), true); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
}
