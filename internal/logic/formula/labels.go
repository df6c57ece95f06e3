package formula

import (
	"context"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/logic/eval"
	"github.com/ackbisim/ackbisim/internal/logic/scan"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Labels is the set of labels that an action formula matches. Its size follows the formula
// and not the alphabet, which may have a label for every edge.
type Labels struct {
	Listed []lts.Label // ascending
	Except bool        // the set is all the labels that are not listed
}

// Has reports whether a is in the set.
func (l *Labels) Has(a lts.Label) bool {
	switch len(l.Listed) {
	case 0:
		return l.Except
	case 1:
		return (l.Listed[0] == a) != l.Except
	}
	_, listed := slices.BinarySearch(l.Listed, a)
	return listed != l.Except
}

func (l Labels) complementIf(wanted bool) Labels { return Labels{l.Listed, l.Except != wanted} }

// Unite returns the union of the sets.
func Unite(sets []Labels) Labels {
	var in []lts.Label
	rest := Labels{} // the union of the sets that are given by their exceptions
	for _, set := range sets {
		switch {
		case !set.Except:
			in = append(in, set.Listed...)
		case !rest.Except:
			rest = Labels{slices.Clone(set.Listed), true}
		default:
			rest.Listed = slices.DeleteFunc(rest.Listed, set.Has)
		}
	}
	slices.Sort(in)
	listed := Labels{Listed: slices.Compact(in)}
	if !rest.Except {
		return listed
	}
	rest.Listed = slices.DeleteFunc(rest.Listed, listed.Has)
	return rest
}

// An Alphabet connects the actions of formulas with the labels of one system.
type Alphabet struct {
	Params []lts.Param // the state values
	// NotesChoices has Expand set Node.Chosen, at the cost of a node for each instance.
	NotesChoices bool

	texts []string
	bareI bool
	// Each kind of spelling is indexed when it is first used.
	index     map[PathOp]map[string][]lts.Label
	wildcards map[string][]lts.Label // by their text, since each takes a pass over all labels
}

// NewAlphabet takes the labels' texts. With bareI, the action i is the internal one.
func NewAlphabet(texts []string, bareI bool) *Alphabet {
	return &Alphabet{texts: texts, bareI: bareI, index: map[PathOp]map[string][]lts.Label{}, wildcards: map[string][]lts.Label{}}
}

// Match returns the labels of an action formula without data.
func (al *Alphabet) Match(p *Path) Labels {
	switch p.Op {
	case AnyAction, NoAction:
		return Labels{Except: p.Op == AnyAction}
	case Action:
		key, _ := normalAction(p.Text)
		if al.lookUp(Action, key) == nil && p.computed != "" {
			key = p.computed
		}
		return Labels{Listed: al.lookUp(Action, key)}
	case Quoted:
		return Labels{Listed: al.lookUp(Quoted, p.Text)}
	case Wildcard:
		return Labels{Listed: al.matchWildcard(p)}
	case Matched:
		return *p.labels
	case Complement:
		return al.Match(p.Args[0]).complementIf(true)
	}
	// By De Morgan's law, an intersection is the complement of the union of the complements.
	sets := make([]Labels, len(p.Args))
	for i, arg := range p.Args {
		sets[i] = al.Match(arg).complementIf(p.Op == Intersection)
	}
	return Unite(sets).complementIf(p.Op == Intersection)
}

func (al *Alphabet) lookUp(op PathOp, key string) []lts.Label {
	if al.index[op] == nil {
		index := make(map[string][]lts.Label, len(al.texts))
		if op == Action && al.bareI {
			index["i"] = []lts.Label{lts.Tau}
		}
		for a, text := range al.texts {
			ok := true
			if op == Action {
				text, ok = normalAction(text)
			}
			if ok && (text == lts.TauName) == (lts.Label(a) == lts.Tau) {
				index[text] = append(index[text], lts.Label(a))
				if op == Action && strings.Contains(text, "{") { // as compute would spell it
					if sorted := canonicalAction(text); sorted != text {
						index[sorted] = append(index[sorted], lts.Label(a))
					}
				}
			}
		}
		al.index[op] = index
	}
	return al.index[op][key]
}

// normalAction returns the form that multiAction gives text, if all of text is an action.
func normalAction(text string) (normal string, ok bool) {
	if scan.LeadingWord(text) == text {
		return text, true
	}
	s := newScanner(text)
	s.Advance(0)
	normal = s.multiAction()
	return normal, s.Err == nil && s.Rest() == "" && !strings.Contains(text, "%")
}

// canonicalAction orders the sets in a normal action.
func canonicalAction(normal string) string {
	parts := eval.SplitAt(normal, '|')
	for i, part := range parts {
		parts[i] = eval.Canonical(part)
	}
	slices.Sort(parts)
	return strings.Join(parts, "|")
}

// Spell returns an action formula that matches a and no other label. It is in mCRL2's
// syntax where that can say so, and quoted otherwise.
func (al *Alphabet) Spell(a lts.Label) *Path {
	p := &Path{Op: Action, Text: al.texts[a]}
	computed, _, refusal := compute(p.Text, eval.New(context.Background(), eval.NewSpec())) // which would matter in a system that lacks the label
	if !plainAction(p.Text) || computed != "" || refusal != nil || !slices.Equal(al.Match(p).Listed, []lts.Label{a}) {
		p.Op = Quoted
	}
	return p
}

// reserved are the words that mCRL2 does not take for an action.
var reserved = []string{"true", "false", "forall", "exists", "val", "delay", "yaled"}

// plainAction reports whether an action can stand unquoted on one line, for mCRL2 and for Parse.
func plainAction(text string) bool {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return false
	}
	for s := (newScanner(text)); ; {
		name := s.Word()
		if name == "" || name[0] <= '9' || slices.Contains(reserved, name) { // the primes and digits come before every letter
			return false
		}
		if s.Sees("(") && s.arguments() == anyArguments {
			return false
		}
		if !s.Take("|") {
			return true
		}
	}
}
