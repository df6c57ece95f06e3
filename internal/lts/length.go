package lts

import (
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file helps writers to refuse, before they write, what readers would refuse.

// CheckLength refuses a text that is longer than any reader takes. What says which kind of text it is, such as "label".
func CheckLength(what, text string) error {
	if len(text) <= limit.LabelBytes {
		return nil
	}
	return fail.Limit("the %s %s has %d bytes; the limit is %d", what, syntax.Quote(text), len(text), limit.LabelBytes)
}

// CheckLabels returns what check has against the first label that is on some edge.
// It passes over the edges only if check has something against a label of the alphabet.
func (g *Graph) CheckLabels(check func(text string) error) error {
	for _, text := range g.Alphabet {
		if check(text) == nil {
			continue
		}
		for _, a := range g.UsedLabels() {
			if err := check(g.Alphabet[a]); err != nil {
				return err
			}
		}
		break
	}
	return nil
}
