package formula

import (
	"errors"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/hide"
)

// A Wildcard is NAME(...) or /REGEX/. It matches the labels that hiding by that name or pattern would change,
// so that formulas and options cannot disagree on what the name of an action is. Hiding never changes tau.

const anyArguments = "(...)"

// isWildcard reports whether an action, as multiAction returns it, is NAME(...).
func isWildcard(action string) bool { return action[len(scan.LeadingWord(action)):] == anyArguments }

// slashed takes /REGEX/, and returns it as it is written.
func (s *scanner) slashed() string {
	rest := s.Rest()
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		if rest[i] == '/' {
			s.Advance(i + 1)
			return rest[:i+1]
		}
		if rest[i] == '\\' && !strings.HasPrefix(rest[i+1:], "\n") {
			i++
		}
	}
	s.FailAt(s.At, "this regular expression is not closed by a slash on its line")
	return "//"
}

// unslash turns \/ into a slash, which between \Q and \E the regexp package would not. It passes over \\ whole.
var unslash = strings.NewReplacer(`\\`, `\\`, `\/`, `/`)

// rulesOf returns the rules of the Wildcard that starts at a byte offset.
func (s *scanner) rulesOf(start int, text string) *hide.Rules {
	var names, patterns []string
	if text[0] == '/' {
		patterns = []string{unslash.Replace(text[1 : len(text)-1])}
	} else {
		names = []string{scan.LeadingWord(text)}
	}
	rules, err := hide.New(names, patterns, false)
	if err != nil {
		s.FailAt(start, "%v", errors.Unwrap(err)) // without the words about hiding
	}
	return rules
}

func (al *Alphabet) matchWildcard(p *Path) []lts.Label {
	labels, known := al.wildcards[p.Text]
	if known {
		return labels
	}
	if labels = al.spelling(p); labels == nil {
		for a, text := range al.texts {
			if p.rules.Rename(text) != text {
				labels = append(labels, lts.Label(a))
			}
		}
	}
	al.wildcards[p.Text] = labels
	return labels
}

// spelling returns the labels that have the three dots themselves. A stored formula may name one, and must keep its meaning.
func (al *Alphabet) spelling(p *Path) []lts.Label {
	if !isWildcard(p.Text) {
		return nil
	}
	return al.lookUp(Action, p.Text)
}

func (al *Alphabet) vetWildcard(p *Path, r *Remarks) {
	switch {
	case al.spelling(p) != nil:
		r.Warn("a label is spelt %s, so that matches no other label", syntax.Quote(p.Text))
	case al.matchWildcard(p) == nil:
		al.remark(r, p.declared, "no visible label of the system matches "+syntax.Quote(p.Text), p.Text)
	}
}
