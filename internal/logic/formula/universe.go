package formula

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/logic/eval"
)

// A universe is a formula's data together with the labels of one system: the values of each
// sort, and the labels of each pattern. After an error, which it keeps, it means nothing.
type universe struct {
	*data
	alphabet *Alphabet
	table    *table
	actions  map[string][]action
	tries    map[*pattern]*trie
	domains  map[string]*domain // by the name of a sort that is no alias
	// The numbers that the formula spells or that labels have in its holes, ascending. Between
	// two of them, a comparison with any of them has one result.
	landmarks []value
	marked    map[filling]bool // those that have given their landmarks

	ctx         context.Context
	work, limit int64
	Remarks
	err error
}

// A domain is the values of a sort.
type domain struct {
	sort   string
	extent extent
	least  *big.Int // of numbers, and nil for Int
	values []string // all of them if listed, and otherwise those that labels and conditions show
	has    map[string]bool
	spec   *eval.Spec
}

type extent uint8

const (
	listed  extent = iota // one whose values are all known
	numbers               // Pos, Nat or Int
	endless               // another that surely has values on no label, such as List(D)
	open                  // one that may have
)

func (d *domain) admits(text string) bool {
	if d.extent == listed {
		return d.has[text]
	}
	return d.spec.Admits(d.sort, text)
}

func newUniverse(ctx context.Context, d *data, t *table) *universe {
	al := t.Alphabet
	u := &universe{
		data: d, alphabet: al, table: t, actions: al.actionsByName(), tries: map[*pattern]*trie{}, domains: map[string]*domain{},
		ctx: ctx, limit: MaxExpansion + expansionPerLabel*int64(len(al.texts)),
		landmarks: slices.Clone(d.numbers), marked: map[filling]bool{},
	}
	for _, v := range d.variables {
		u.addDomain(v)
	}
	for _, p := range d.patterns {
		u.tries[p] = u.index(p)
		u.gatherFromPattern(p)
	}
	for _, e := range d.meetings {
		u.gatherFromStates(e)
	}
	u.gatherFromDeclarations()
	for _, dom := range u.domains {
		dom.values = slices.SortedFunc(maps.Keys(dom.has), eval.ByLength)
	}
	slices.SortFunc(u.landmarks, func(a, b value) int { return a.Low.Cmp(b.Low) })
	u.landmarks = slices.CompactFunc(u.landmarks, func(a, b value) bool { return a.Text == b.Text })
	u.vetActions()
	u.vetSymbols()
	u.warnOfOverloading()
	return u
}

// spend counts work, and reports whether to go on.
func (u *universe) spend(steps int) bool {
	const pollEvery = 1 << 12 // about a millisecond
	before := u.work
	u.work += int64(steps)
	switch {
	case u.err != nil:
	case u.work > u.limit:
		u.err = fail.Limit("writing out the quantifiers takes more than the limit of %d steps: "+
			"nest fewer of them, or list fewer values with "+option.Sort.String(), u.limit)
	case before/pollEvery != u.work/pollEvery:
		u.err = u.ctx.Err()
	}
	return u.err == nil
}

func (u *universe) stop(err error) {
	if u.err == nil {
		u.err = err
	}
}

func (u *universe) domainOf(v *variable) *domain { return u.domains[u.sortOf(v.sort)] }

func (u *universe) addDomain(v *variable) {
	sort := u.sortOf(v.sort)
	if u.domains[sort] == nil {
		u.domains[sort] = u.newDomain(sort)
	}
	if d := u.domains[sort]; d.extent != numbers { // those are landmarks already
		for _, e := range v.compared {
			d.offer(e.constant.Text)
		}
	}
}

func (u *universe) newDomain(sort string) *domain {
	spec := u.evaluator.Spec
	d := &domain{sort: sort, extent: listed, has: map[string]bool{}, spec: spec}
	values := u.lists[sort]
	if values == nil {
		values = spec.Values(sort)
	}
	switch {
	case values != nil:
	case eval.KindOf(sort) == eval.NumberKind:
		d.extent, d.least = numbers, map[string]*big.Int{"Nat": eval.Zero.Low, "Pos": eval.One.Low}[sort]
	case spec.IsEndless(sort):
		d.extent, values = endless, spec.Constants(sort)
	default:
		d.extent, values = open, spec.Constants(sort)
	}
	for _, text := range values {
		d.has[text] = true
	}
	return d
}

// offer adds a value that was seen, if the sort can have it.
func (d *domain) offer(text string) {
	if d.admits(text) {
		d.has[text] = true
	}
}

// gatherFromPattern takes the values that labels have in the holes of a pattern. Their other
// arguments need not match: if r(d, 0) has a D in its first place, then so has r(d1, 1).
func (u *universe) gatherFromPattern(p *pattern) {
	var fillings []filling
	for _, part := range p.parts {
		for _, act := range u.candidates(p, part.name) {
			if !u.spend(len(act.calls)) {
				return
			}
			for _, c := range act.calls {
				fillings, _ = fit(part, c, fillings[:0])
				for _, f := range fillings {
					u.gather(f)
				}
			}
		}
	}
}

func (u *universe) gather(f filling) {
	if v := f.hole.variable; v != nil {
		d := u.domainOf(v)
		d.offer(f.text)
		if d.extent != listed && d.spec.IsUnrewritten(f.text) {
			u.Doubt("a label has %s in the place of %s, which the model's equations give no value", syntax.Quote(f.text), v.name)
		}
		if d.extent == listed && d.sort != "Bool" && !d.has[f.text] && !v.isParameter && !u.isOfOtherSort(d, f.text) {
			u.Doubt("a label has %s in the place of %s, but it is not among the values listed for %s", syntax.Quote(f.text), v.name, d.sort)
		}
	}
	if !eval.IsNumeral(f.text) || u.marked[f] {
		return
	}
	u.marked[f] = true
	n := eval.ValueOf(f.text)
	if !n.IsNumber {
		return
	}
	u.landmarks = append(u.landmarks, n)
	if f.hole.variable == nil { // as in a(succ(n))
		u.landmarks = append(u.landmarks, eval.Plus(n, eval.One), eval.Minus(n, eval.One))
	}
	for _, arg := range f.hole.args { // so that a(n + 1) is tried with the n that gives a label
		if arg.constant.IsNumber {
			u.landmarks = append(u.landmarks, eval.Plus(n, arg.constant), eval.Minus(n, arg.constant))
		}
	}
}

// isOfOtherSort reports whether a model shows that a value is not of a domain, so that its action must be overloaded.
func (u *universe) isOfOtherSort(d *domain, text string) bool {
	return d.spec.OfModel() && u.lists[d.sort] == nil && !d.spec.Admits(d.sort, text)
}

// gatherFromDeclarations takes the arguments of the actions that act declares, though the formula may not use them.
func (u *universe) gatherFromDeclarations() {
	type shape struct {
		name  string
		arity int
	}
	declared := map[shape]int{}
	for _, s := range u.evaluator.Actions {
		declared[shape{s.Name, len(s.Sorts)}]++
	}
	for _, s := range u.evaluator.Actions {
		if declared[shape{s.Name, len(s.Sorts)}] > 1 { // a label does not say which of them it is
			continue
		}
		part := &expression{name: s.Name}
		for _, sort := range s.Sorts {
			if d := u.domains[u.sortOf(sort)]; d != nil && d.extent >= endless {
				part.args = append(part.args, &expression{variable: &variable{sort: sort}})
			} else {
				part.args = append(part.args, &expression{constant: eval.Zero}) // any constant, since it is no hole
			}
		}
		u.gatherFromPattern(&pattern{parts: []*expression{part}})
	}
}

// vetActions remarks on those of the formula that no label has.
func (u *universe) vetActions() {
	for _, p := range u.plain {
		u.stop(u.alphabet.Vet(p, &u.Remarks))
	}
	for _, p := range u.patterns {
		name := p.parts[0].name
		_, known := u.alphabet.param(name)
		switch t := u.tries[p]; {
		case p.ofState && !known:
			u.alphabet.VetTest(name, "", &u.Remarks)
		case !p.ofState && t.next == nil && t.matches == nil:
			u.alphabet.remark(&u.Remarks, u.declares(p.text), "no label of the system has the form "+syntax.Quote(p.text), name)
		}
	}
}

// warnOfOverloading looks for signs that an action takes several sorts in one place, which labels do not tell apart.
func (u *universe) warnOfOverloading() {
	advice := "; if an action takes several sorts, list the values, as in " + option.Sort.Is("%s=a,b")
	owners := map[string]string{}
	for _, sort := range slices.Sorted(maps.Keys(u.domains)) {
		d := u.domains[sort]
		if d.extent != open || d.spec.OfModel() && d.spec.Constants(sort) != nil {
			continue
		}
		for _, text := range d.values {
			k := eval.ValueOf(text).Kind()
			if k != eval.ValueOf(d.values[0]).Kind() {
				u.Doubt("both %s and %s are taken for values of %s"+advice, syntax.Quote(d.values[0]), syntax.Quote(text), sort, sort)
				break
			}
			if owner := owners[text]; owner != "" && k == eval.TermKind {
				u.Doubt("%s is taken for a value of both %s and %s"+advice, syntax.Quote(text), owner, sort, sort)
				break
			}
			owners[text] = sort
		}
	}
}

// String names a sort with its first values.
func (d *domain) String() string {
	const shown = 5
	list := strings.Join(d.values[:min(shown, len(d.values))], ", ")
	if len(d.values) > shown {
		list += fmt.Sprintf(" and %d more", len(d.values)-shown)
	}
	return d.sort + " = " + syntax.Quote(list)
}
