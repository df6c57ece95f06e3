package exp

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// This file turns each form of parallel composition into vectors over whole labels.

// splitGate cuts a label where its gate ends and its offers begin.
func splitGate(label string) (gate, offers string) {
	if i := strings.IndexAny(label, "!?( \t"); i >= 0 {
		return label[:i], label[i:]
	}
	return label, ""
}

// keyOf returns what a list or a vector calls a label.
func keyOf(label string, byGate bool) (key, rest string) {
	if byGate {
		return splitGate(label)
	}
	return label, ""
}

// par reads what follows the keyword.
func (p *parser) par(line int, byGate bool) (*network.Network, error) {
	lists := meeting{line: line, byGate: byGate}
	var vectors []vector
	var err error
	using := p.accept("using")
	switch {
	case p.token.isLower("in"): // after an empty list
		lists.global = []entry{}
	case using:
		err = p.list(func() error {
			v, err := p.vector()
			vectors = append(vectors, v)
			return err
		})
	case p.token.isLower("all"):
		p.advance()
		lists.all = true
	case p.listEndsIn("in"):
		lists.global, err = p.entries()
	}
	if err == nil && (using || lists.all || lists.global != nil) {
		err = p.expect("in")
	}
	var operands []*network.Network
	for more := true; more && err == nil; more = p.accept("||") {
		var own []entry
		if !using && !p.accept("->") && p.listEndsIn("->") { // the list may be empty
			own, err = p.entries()
			p.advance()
		}
		operand, failure := p.enclosed(true)
		if len(operands) == network.MaxParts { // which copied files could pass by far
			return nil, p.at(line, fail.Limit("the network has more components than the limit of %d", network.MaxParts))
		}
		operands, lists.own, err = append(operands, operand), append(lists.own, own), cmp.Or(err, failure)
	}
	if err := cmp.Or(err, p.expect("end", "par")); err != nil {
		return nil, err
	}
	if using {
		return p.join(line, vectors, byGate, operands)
	}
	return p.meet(lists, operands)
}

// listEndsIn looks ahead for a list of entries and then the given mark, since an operand may start as a list does.
func (p *parser) listEndsIn(mark string) bool {
	ahead := *p
	_, err := ahead.entries()
	return err == nil && ahead.token.is(mark)
}

// A vector is x * _ * y -> z as it was written.
type vector struct {
	items  []token
	result token
}

func (p *parser) vector() (v vector, err error) {
	for more := true; more; more = p.accept("*") || p.accept("||") {
		item, err := p.label()
		if err != nil {
			return v, err
		}
		v.items = append(v.items, item)
	}
	if err := p.expect("->"); err != nil {
		return v, err
	}
	v.result, err = p.label()
	return v, err
}

// join composes operands by vectors. In gate mode the items must have equal offers, which the result then gets.
func (p *parser) join(line int, written []vector, byGate bool, operands []*network.Network) (*network.Network, error) {
	offers := make([]map[string][]string, len(operands)) // by operand and key
	for i, operand := range operands {
		offers[i] = map[string][]string{}
		for _, label := range operand.Labels() {
			key, rest := keyOf(label, byGate)
			offers[i][key] = append(offers[i][key], rest)
		}
	}
	var vectors []network.Vector
	for _, v := range written {
		items, err := p.itemsOf(v, offers, byGate)
		if err != nil {
			return nil, err
		}
		if len(items) > 1 && byGate {
			var meeting []string // as if they had the gate of the first, since only offers must be equal
			for _, item := range items {
				for _, rest := range offers[item.Operand][item.Label] {
					meeting = append(meeting, items[0].Label+rest)
				}
			}
			p.warnOfSpellings(v.result.line, meeting)
		}
		for _, rest := range offers[items[0].Operand][items[0].Label] {
			whole := network.Vector{Items: slices.Clone(items), Result: lts.InternalIfI(v.result.text)}
			for k := range whole.Items {
				whole.Items[k].Label += rest
			}
			if whole.Result != lts.TauName {
				whole.Result += rest
			}
			vectors = append(vectors, whole)
		}
	}
	p.warnOfBlocked(line, written, byGate, operands)
	n, err := network.Parallel(p.ctx, operands, vectors)
	return n, p.at(line, err)
}

// at places an error of the operator on a line.
func (p *parser) at(line int, err error) error {
	return cmp.Or(p.ctx.Err(), fail.At(line, 0, err))
}

// itemsOf returns the items of v other than _, and warns of those that can never happen.
func (p *parser) itemsOf(v vector, offers []map[string][]string, byGate bool) (items []network.Item, err error) {
	line := v.items[0].line
	if len(v.items) != len(offers) {
		return nil, fail.Syntax(line, "the vector has %s, and its par has %s", syntax.Count(len(v.items), "item"), syntax.Count(len(offers), "operand"))
	}
	for i, item := range v.items {
		switch gate, _ := splitGate(item.text); {
		case item.is("_"):
			continue
		case lts.InternalIfI(item.text) == lts.TauName:
			return nil, fail.Syntax(item.line, "the internal action always moves alone, and cannot be an item of a vector")
		case byGate && gate != item.text:
			return nil, fail.Syntax(item.line, "%v is no gate; for whole labels write label par", item)
		case offers[i][item.text] == nil:
			p.doubt(item.line, "operand %d has no label %v, so this vector never fires", i+1, item)
		}
		items = append(items, network.Item{Operand: i, Label: item.text})
	}
	if items == nil {
		return nil, fail.Syntax(line, "no operand takes part in the vector")
	}
	return items, nil
}

// An entry is a member of a list: a gate or a label, and how many operands it joins. With 0 it is blocked.
type entry struct {
	token
	among int
}

const everyone = -1 // that lists it

func (p *parser) entries() (entries []entry, err error) {
	err = p.list(func() error {
		t, err := p.label()
		e := entry{t, everyone}
		if err == nil && p.accept("#") {
			e.among, err = strconv.Atoi(p.token.text)
			if err != nil || e.among < 0 {
				return p.unexpected("a number of operands")
			}
			p.advance()
		}
		entries = append(entries, e)
		return err
	})
	return entries, err
}

// A meeting is a composition by lists, in which steps join if their labels are identical.
type meeting struct {
	line   int
	byGate bool
	all    bool
	global []entry
	own    [][]entry // by operand
}

// A circle is some operands that list an entry, and how many of them it joins.
type circle struct {
	among   int
	global  bool  // so that all operands are in it
	members []int // ascending
}

// A listing is what the lists say of one gate or label.
type listing struct {
	circles []*circle
	used    bool
}

// termination is the gate that joins all operands without being listed.
const termination = "exit"

func (p *parser) meet(m meeting, operands []*network.Network) (*network.Network, error) {
	listings, err := m.listings(len(operands))
	if err != nil {
		return nil, err
	}
	var labels lts.Interner
	var havers [][]int // by label: the operands that have it
	for i, operand := range operands {
		for _, label := range operand.Labels() {
			k := labels.Intern(label)
			if int(k) == len(havers) {
				havers = append(havers, nil)
			}
			havers[k] = append(havers[k], i)
		}
	}
	var vectors []network.Vector
	var joined []string
	room := network.MaxMoves
	for k, label := range labels.Texts {
		key, _ := keyOf(label, m.byGate)
		l := cmp.Or(listings[key], new(listing))
		l.used = true
		gate, _ := splitGate(label)
		ends := gate == termination && l.circles == nil && !m.all && len(operands) > 1
		if ends {
			p.warn(m.line, "%s is termination, which joins all operands; to let it interleave, rename it first or list it with #1", syntax.Quote(label))
		}
		if ends || m.all { // all only abbreviates the global list, so the operands' own lists still hold
			l = &listing{circles: append(slices.Clip(l.circles), &circle{among: everyone, global: true})}
		}
		if l.circles != nil || !m.byGate && len(listings) > 0 { // a list of whole labels has only one spelling of each
			joined = append(joined, label)
		}
		for group := range l.groups(havers[k], len(operands)) {
			v := network.Vector{Result: label}
			for _, i := range group {
				v.Items = append(v.Items, network.Item{Operand: i, Label: label})
			}
			vectors = append(vectors, v)
			room -= len(group)
			if room < 0 {
				return nil, p.at(m.line, network.ErrTooManyMoves())
			}
		}
	}
	p.warnOfSpellings(m.line, joined)
	for _, e := range slices.Concat(m.global, slices.Concat(m.own...)) {
		if l := listings[e.text]; !l.used {
			l.used = true // so that it is said once
			p.doubt(e.line, "no operand has %v, so listing it joins nothing", e.token)
		}
	}
	n, err := network.Parallel(p.ctx, operands, vectors)
	return n, p.at(m.line, err)
}

func (m meeting) listings(operands int) (map[string]*listing, error) {
	listings := map[string]*listing{}
	for i, entries := range append([][]entry{m.global}, m.own...) {
		for _, e := range entries {
			l := cmp.Or(listings[e.text], new(listing))
			listings[e.text] = l
			switch key, _ := keyOf(e.text, m.byGate); {
			case lts.InternalIfI(e.text) == lts.TauName:
				return nil, fail.Syntax(e.line, "the internal action always moves alone, and cannot be listed")
			case key != e.text:
				return nil, fail.Syntax(e.line, "%v is no gate; for whole labels write label par", e.token)
			case e.among > operands:
				return nil, fail.Syntax(e.line, "%v is to join %d operands, and there are %d", e.token, e.among, operands)
			}
			k := slices.IndexFunc(l.circles, func(c *circle) bool { return c.among == e.among && c.global == (i == 0) })
			if k < 0 {
				k, l.circles = len(l.circles), append(l.circles, &circle{among: e.among, global: i == 0})
			}
			if c := l.circles[k]; i > 0 && !slices.Contains(c.members, i-1) {
				c.members = append(c.members, i-1)
			}
		}
	}
	return listings, nil
}

func (c *circle) has(operand int) bool {
	_, found := slices.BinarySearch(c.members, operand)
	return found || c.global
}

// groups yields each set of operands that take a label together, given those that have it.
func (l *listing) groups(havers []int, operands int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for _, c := range l.circles {
			size := c.among
			switch {
			case size == everyone && c.global:
				size = operands
			case size == everyone:
				size = len(c.members)
			}
			able := slices.DeleteFunc(slices.Clone(havers), func(i int) bool { return !c.has(i) })
			if size > 0 && !subsets(able, size, nil, yield) {
				return
			}
		}
		for _, i := range havers {
			listed := slices.ContainsFunc(l.circles, func(c *circle) bool { return c.has(i) })
			if !listed && !yield([]int{i}) {
				return
			}
		}
	}
}

// subsets yields chosen with each way to add so many members of from.
func subsets(from []int, size int, chosen []int, yield func([]int) bool) bool {
	if size == 0 {
		return yield(chosen)
	}
	for i := 0; i+size <= len(from); i++ {
		if !subsets(from[i+1:], size-1, append(chosen, from[i]), yield) {
			return false
		}
	}
	return true
}
