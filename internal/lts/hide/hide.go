// Package hide makes actions internal, and knows how labels are built: a label is one
// or more actions joined by |, and an action is a name with data, as in h(1) or h !1.
package hide

import (
	"fmt"
	"hash/maphash"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Rules say how labels change. The nil *Rules changes none.
type Rules struct {
	names    map[string]bool
	patterns []*regexp.Regexp
	sort     bool
}

// New returns rules that hide the actions with the given names and the labels that a pattern
// matches whole, and that may sort the actions of each label. It returns nil if that is nothing.
func New(names, patterns []string, sortActions bool) (*Rules, error) {
	r := &Rules{names: map[string]bool{}, sort: sortActions}
	for _, name := range names {
		if name := strings.TrimSpace(name); name != "" {
			r.names[name] = true
		}
	}
	for _, pattern := range patterns {
		re, err := regexp.Compile(pattern)
		if err != nil {
			return nil, fmt.Errorf("the pattern to hide: %w", err)
		}
		re.Longest() // so that a match of the whole label is found if there is one
		r.patterns = append(r.patterns, re)
	}
	if len(r.names) == 0 && len(r.patterns) == 0 && !r.sort {
		return nil, nil
	}
	return r, nil
}

// Apply uses g up, and returns it with its labels renamed.
func (r *Rules) Apply(g lts.Held) lts.Held {
	if r == nil {
		return g
	}
	return g.Relabel(r.Rename)
}

// Rename returns what a label becomes, which is lts.TauName if nothing of it stays visible.
// A pattern may match the label as given or as the other rules leave it.
func (r *Rules) Rename(label string) string {
	if r == nil {
		return label
	}
	if r.names[label] || r.matches(label) {
		return lts.TauName
	}
	renamed, left := r.rest(label)
	if !left || renamed != label && r.matches(renamed) {
		return lts.TauName
	}
	return renamed
}

// Unmatched returns the names and patterns of r that hide nothing of labels when r is applied to them.
func (r *Rules) Unmatched(labels []string) (names, patterns []string) {
	if r == nil {
		return nil, nil
	}
	idleNames, idlePatterns := maps.Clone(r.names), slices.Clone(r.patterns)
	for _, label := range labels {
		if len(idleNames)+len(idlePatterns) == 0 {
			break
		}
		delete(idleNames, label)
		for _, action := range actions(label) {
			delete(idleNames, strings.TrimSpace(action))
			delete(idleNames, nameOf(action))
		}
		rest, _ := r.rest(label)
		idlePatterns = slices.DeleteFunc(idlePatterns, func(re *regexp.Regexp) bool {
			return matchesWhole(re, label) || rest != label && matchesWhole(re, rest)
		})
	}
	for _, re := range idlePatterns {
		patterns = append(patterns, re.String())
	}
	return slices.Sorted(maps.Keys(idleNames)), patterns
}

// rest returns what the names and the sorting make of a label, and whether any action is left.
func (r *Rules) rest(label string) (rest string, left bool) {
	visible := slices.DeleteFunc(actions(label), r.hides)
	if r.sort {
		slices.Sort(visible)
	}
	return strings.Join(visible, "|"), len(visible) > 0
}

func (r *Rules) matches(label string) bool {
	return slices.ContainsFunc(r.patterns, func(re *regexp.Regexp) bool { return matchesWhole(re, label) })
}

func matchesWhole(re *regexp.Regexp, label string) bool {
	span := re.FindStringIndex(label)
	return span != nil && span[0] == 0 && span[1] == len(label)
}

func (r *Rules) hides(action string) bool {
	return r.names[strings.TrimSpace(action)] || r.names[nameOf(action)]
}

// nameOf cuts the data off an action. Blanks alone start no data: "go on" is one name.
func nameOf(action string) string {
	if end := strings.IndexAny(action, "(!?"); end > 0 {
		action = action[:end]
	}
	return strings.TrimSpace(action)
}

// actions returns the parts of a label. One such as "a || b", which would have an empty part, is one action.
func actions(label string) []string {
	if parts := syntax.Split(label, '|'); !slices.Contains(parts, "") {
		return parts
	}
	return []string{label}
}

// Orders finds labels that are the same actions in another order. The zero value is ready for use.
type Orders struct {
	seed   maphash.Seed
	labels map[uint64]string // by the sum of their parts' hashes, which no order changes
}

// Add remembers labels, and stops at the first that is a reordering of an earlier one.
func (o *Orders) Add(labels []string) (earlier, later string, found bool) {
	for _, label := range labels {
		if !strings.Contains(label, "|") {
			continue
		}
		if o.labels == nil {
			o.seed, o.labels = maphash.MakeSeed(), make(map[uint64]string, len(labels))
		}
		var sum uint64
		for part := range strings.SplitSeq(label, "|") {
			sum += maphash.String(o.seed, part)
		}
		if other, known := o.labels[sum]; !known {
			o.labels[sum] = label
		} else if other != label && slices.Equal(sortedActions(other), sortedActions(label)) {
			return other, label, true
		}
	}
	return "", "", false
}

func sortedActions(label string) []string { return slices.Sorted(slices.Values(actions(label))) }
