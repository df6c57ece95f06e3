package mcrl2

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Types are the declarations of a file, and the terms for which its labels and values stand.
// They do not change once the file is read.
type Types struct {
	version version
	store
	header

	labels  map[string]multiAction
	actions map[string]timedAction // by their texts as parts of labels
	values  map[string]parameter   // those that were observed, by name
	noTime  term
}

// A header has its terms as the file gave them. A printer can show each sort and expression in them.
type header struct {
	sorts              []term // SortId(name)
	aliases            []term // SortRef(SortId, sort)
	constructors, maps []term // OpIdNoIndex(name, sort)
	equations          []term // DataEqn(variables, condition, left, right)
	parameters         []term // variables
	declarations       []term // ActId(name, sorts)
}

// data returns the parts of the data specification, in the order of the file.
func (h *header) data() []*[]term {
	return []*[]term{&h.sorts, &h.aliases, &h.constructors, &h.maps, &h.equations}
}

type multiAction struct{ actions, time term } // the first is a list

type timedAction struct{ action, time term } // the second is none if the text has no time

func newTypes() *Types {
	return &Types{
		store:   store{symbols: []symbol{{role: endRole}}, cells: []term{none: 0}},
		labels:  map[string]multiAction{},
		actions: map[string]timedAction{},
		values:  map[string]parameter{},
	}
}

// A labelTable spares a reader the printing of what it has met before.
type labelTable struct {
	alphabet   *lts.Interner
	known      map[multiAction]lts.Label
	texts      map[term]string // of actions
	overloaded bool            // two actions have had one text
}

func (r *Reader) nextLabel() lts.Label {
	if r.next() != labelRole {
		r.fail(fail.Corrupt, "expected the label of a transition")
		return lts.Tau
	}
	m := multiAction{r.table[r.item.arguments[0]], r.table[r.item.arguments[1]]}
	label, known := r.labels.known[m]
	if !known {
		text := r.labelText(m)
		label = r.labels.alphabet.Intern(text)
		r.labels.known[m] = label
		if _, typed := r.Types.labels[text]; !typed {
			r.Types.labels[text] = m
		}
		if m.time == r.Types.noTime {
			r.quick.learn(r.item, label)
		}
	}
	return label
}

// labelText joins the actions in the order of their texts, as ltsconvert does. A time goes with the one that the file has last.
func (r *Reader) labelText(m multiAction) string {
	actions, ok := r.list(m.actions)
	if !ok {
		r.fail(fail.Corrupt, "the actions of a label are no list")
	}
	parts, length := []string{lts.TauName}, 0
	for i, action := range actions {
		parts = append(parts[:i], r.actionText(action))
		length += len(parts[i]) + len("|")
	}
	if name, _, _ := r.variable(m.time); name == noTime {
		r.Types.noTime = m.time
	} else {
		last := len(parts) - 1
		time := r.show(func(p *printer) { p.operand(m.time, tightest) })
		parts[last], length = parts[last]+" @ "+time, length+len(" @ ")+len(time)
		if len(actions) > 0 {
			r.Types.actions[parts[last]] = timedAction{actions[last], m.time}
		}
	}
	if length-len("|") > limit.LabelBytes {
		r.fail(fail.Limit, "a label has more bytes than the limit of %d", limit.LabelBytes)
		return lts.TauName
	}
	slices.Sort(parts)
	return strings.Join(parts, "|")
}

func (r *Reader) actionText(action term) string {
	text, known := r.labels.texts[action]
	if known {
		return text
	}
	text = r.show(func(p *printer) { p.action(action) })
	r.labels.texts[action] = text
	if _, taken := r.Types.actions[text]; !taken {
		r.Types.actions[text] = timedAction{action: action}
	} else if !r.labels.overloaded && r.err == nil {
		r.labels.overloaded = true
		r.options.Doubt(fmt.Sprintf("actions of different sorts have the text %s, and are read as one, as in ltsconvert's .aut", syntax.Quote(text)))
	}
	return text
}

// show returns what print makes of some terms, or stops the reader.
func (r *Reader) show(print func(*printer)) string {
	if r.err != nil {
		return ""
	}
	p := printer{store: r.store, beforeWords: r.Types.version < version2024}
	if print(&p); p.fault != nil {
		r.fail(p.fault.kind, "%s", p.fault.cause)
	}
	return string(p.text)
}

// compose returns the actions and the time of a label that the file did not have, such as hiding leaves of one that it had.
func (t *Types) compose(label string) (actions []term, time term, ok bool) {
	if label == lts.TauName {
		return nil, none, true
	}
	var last []term // the action that has the time
	for _, part := range syntax.Split(label, '|') {
		switch a, known := t.actions[part]; {
		case !known || a.time != none && time != none:
			return nil, none, false
		case a.time != none:
			last, time = []term{a.action}, a.time
		default:
			actions = append(actions, a.action)
		}
	}
	// mCRL2 keeps actions in the order of their names, which their texts need not have: a(1) follows a'.
	name := func(action term) string { return t.name(t.arguments(t.arguments(action)[0])[0]) }
	slices.SortStableFunc(actions, func(a, b term) int { return strings.Compare(name(a), name(b)) })
	return append(actions, last...), time, true
}
