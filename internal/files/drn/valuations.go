package drn

import (
	"bytes"
	"strings"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// valuations collects the comments in which Storm gives the variables of a state: [x=1 & done & !full].
type valuations struct {
	texts lts.Interner
	of    []uint32 // by state: its text plus 1, or 0
}

// add takes any comment below a state, and ignores one of another form.
func (v *valuations) add(s lts.State, comment []byte) {
	inside, opened := bytes.CutPrefix(bytes.TrimSpace(comment), []byte("["))
	inside, closed := bytes.CutSuffix(inside, []byte("]"))
	if opened && closed && int(s) >= len(v.of) {
		v.of = append(v.of, make([]uint32, int(s)-len(v.of))...)
		v.of = append(v.of, v.texts.InternBytes(inside)+1)
	}
}

// values returns nil unless every state has a comment, and all list the same variables.
func (v *valuations) values(states int) *lts.Values {
	if len(v.of) != states {
		return nil
	}
	var names lts.Interner
	var domains []lts.Interner
	var values lts.ValuesBuilder
	var vector []uint32
	for s, k := range v.of {
		if k == 0 {
			return nil
		}
		vector = vector[:0]
		for part := range strings.SplitSeq(v.texts.Texts[k-1], "&") {
			name, value := parseAssignment(strings.TrimSpace(part))
			if s == 0 {
				domains = append(domains, lts.Interner{})
			}
			if p := len(vector); name == "" || p == len(domains) || names.Intern(name) != uint32(p) {
				return nil
			}
			vector = append(vector, domains[len(vector)].Intern(value))
		}
		if len(vector) != len(domains) {
			return nil
		}
		values.Add(vector)
	}
	params := make([]lts.Param, len(domains))
	for p := range params {
		params[p] = lts.Param{Name: names.Texts[p], Domain: domains[p].Texts}
	}
	return values.Values(params)
}

func parseAssignment(text string) (name, value string) {
	if name, value, found := strings.Cut(text, "="); found {
		return name, value
	}
	if name, negated := strings.CutPrefix(text, "!"); negated {
		return name, "false"
	}
	return text, "true"
}
