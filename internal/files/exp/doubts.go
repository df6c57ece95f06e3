package exp

import (
	"fmt"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// This file points out steps that never happen, where the author may have meant them to.

// warnOfSpellings is given labels that are to join if they are equal.
func (p *parser) warnOfSpellings(line int, labels []string) {
	spellings := map[string]string{}
	for _, label := range labels {
		gate, offers := splitGate(label)
		key := gate + " " + syntax.Plainly(offers)
		if other, known := spellings[key]; known && other != label {
			p.doubt(line, "%s and %s do not join, since their offers are spelt differently; "+
				"CADP ignores blanks, the case of booleans and leading zeros, so rename one of them", syntax.Quote(other), syntax.Quote(label))
			return
		}
		spellings[key] = label
	}
}

// warnOfBlocked names the gates or labels that are in no vector.
func (p *parser) warnOfBlocked(line int, vectors []vector, byGate bool, operands []*network.Network) {
	const shown = 5
	var blocked lts.Interner
	for i, operand := range operands {
		listed := map[string]bool{}
		for _, v := range vectors {
			listed[v.items[i].text] = true
		}
		for _, label := range operand.Labels() {
			if key, _ := keyOf(label, byGate); !listed[key] {
				blocked.Intern(key)
			}
		}
	}
	if len(blocked.Texts) == 0 {
		return
	}
	var names []string
	for _, key := range blocked.Texts[:min(shown, len(blocked.Texts))] {
		names = append(names, syntax.Quote(key))
	}
	if more := len(blocked.Texts) - shown; more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	p.warn(line, "steps that are in no vector are blocked: %s; to let one happen alone, give it a vector with _ for the other operands", strings.Join(names, ", "))
}
