package markov

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file has what the writers of models share.

// Texts returns the Text of each number so far, by weight.
func (n *Numbers) Texts() []string {
	texts := make([]string, len(n.Values()))
	for w := range texts {
		texts[w] = n.Text(Weight(w))
	}
	return texts
}

// Grain returns how many states make a piece of text that repays a system call, and stays in the cache.
func (m *Model) Grain() int {
	const branches = 1 << 13
	return max(1, int(branches*int64(m.States())/int64(len(m.Target)+m.States()+1)))
}

// A Spelling is the names that a format can hold.
type Spelling struct {
	Format   string
	Allows   func(rune) bool        // in a name
	Reserves func(name string) bool // although it allows each character
}

// Respell returns some distinct names as the format can hold them, still distinct. It warns of any change.
func (s Spelling) Respell(what string, names []string, warn func(string)) []string {
	spelt, taken := slices.Clone(names), map[string]bool{}
	for _, name := range names {
		taken[name] = true
	}
	changed, first := 0, 0
	for i, name := range names {
		stem := strings.Map(func(c rune) rune {
			if s.Allows(c) && c != utf8.RuneError {
				return c
			}
			return '_'
		}, name)
		if name == "" || stem == name && !s.Reserves(name) {
			continue
		}
		if s.Reserves(stem) {
			stem = "_" + stem
		}
		// Each name tries numbers of its own, so that many with one stem take no quadratic time.
		for spelt[i] = stem; taken[spelt[i]]; {
			spelt[i] += "_" + strconv.Itoa(i)
		}
		taken[spelt[i]] = true
		if changed++; changed == 1 {
			first = i
		}
	}
	if changed > 0 {
		warn(fmt.Sprintf("the %s format cannot hold the names of %s, so they are respelt: %s becomes %s",
			s.Format, syntax.Count(changed, what), syntax.Quote(names[first]), syntax.Quote(spelt[first])))
	}
	return spelt
}

// MarkingInitial returns m with InitLabel first among its labels, as PRISM and Storm have it.
// Those have no initial distribution, so it warns of one.
func (m *Model) MarkingInitial(format string, warn func(string)) *Model {
	if m.Distribution != nil {
		warn(fmt.Sprintf("the %s format has no initial distribution, so its %d states become a set of initial states", format, len(m.Initial)))
	}
	marked := *m
	marked.Labels = []Label{{InitLabel, m.Initial}}
	for _, label := range m.Labels {
		if label.Name != InitLabel {
			marked.Labels = append(marked.Labels, label)
		}
	}
	return &marked
}
