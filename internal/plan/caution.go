package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/files/dot"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/hide"
	"github.com/ackbisim/ackbisim/internal/lts/split"
	"github.com/ackbisim/ackbisim/internal/minimise/traces"
)

// cautions remember enough of the inputs of a question to warn of labels that tools read
// differently. They look at alphabets, never at edges.
type cautions struct {
	withI     string // the name of an input that has a visible i
	withoutI  bool   // whether some input has none
	warnedOfI bool

	orders         hide.Orders
	warnedOfOrders bool
	warnedOfLists  bool

	hidden    int      // how many inputs have been through the rules of hiding
	unmatched []string // the rules that hid nothing in any of those
}

// warnOfLabels is given those of an input before and after hiding. It warns where another tool's reading of them could give another result.
func (r *Run) warnOfLabels(found []string, bareI bool, labels []string) {
	r.warnOfUnmatched(found, bareI)
	if !r.heeded() || r.Common.Incautious {
		return
	}
	c := &r.Common.cautions
	if !slices.Contains(labels, "i") {
		c.withoutI = true
	} else if r.format.QuotesI {
		c.withI = r.Name
	}
	if c.withoutI {
		r.warnOfVisibleI()
	}
	if r.Hide.MultiActions || c.warnedOfOrders {
		return
	}
	if first, second, found := c.orders.Add(labels); found {
		c.warnedOfOrders = true
		r.doubtf("%s: the labels %q and %q differ only in the order of their parts, and are kept apart; "+
			"give %v to make them one, as mCRL2 does", r.Name, first, second, option.MultiActions)
	}
}

// warnOfDrawing is for what tools draw in ways that only a person can be sure of.
func (r *Run) warnOfDrawing(values *lts.Values, rooted bool, labels []string) {
	isAutomaton := values.Find(lts.AcceptingName) >= 0
	if r.Common.Incautious || !r.heeded() {
		return
	}
	if isAutomaton && !rooted && r.Read.Initial == nil {
		r.doubtf("%s: the automaton has no start, so every state is taken for one; %v names it", r.Name, option.Initial)
	}
	if !r.format.Drawn && !isAutomaton || r.Read.Split != "" || r.Read.Dialect == codec.Plain || r.Common.warnedOfLists {
		return
	}
	for _, label := range labels {
		if separator, found := split.Suspect(label, isAutomaton); found {
			r.Common.warnedOfLists = true
			r.doubtf("%s: the label %s looks like a list, a range or markup, and is taken as one label; %s gives an edge for each letter",
				r.Name, syntax.Quote(label), option.Split.Is("'"+separator+"'"))
			return
		}
	}
}

// warnOfVisibleI is for where it matters which action is internal.
func (r *Run) warnOfVisibleI() {
	if c := &r.Common.cautions; c.withI != "" && !c.warnedOfI {
		c.warnedOfI = true
		r.doubtf(`%s: the label "i" is always in quotes, so it is visible, as in mCRL2; `+
			`if it is CADP's internal action, give %s`, c.withI, option.Tau.Is("i"))
	}
}

// warnOfUnmatched is given the labels of each input before hiding. After the last, it names
// what hid nothing in any of them: a slip there leaves an action visible and changes the answer.
func (r *Run) warnOfUnmatched(labels []string, bareI bool) {
	if r.rules == nil || !r.heeded() || r.hidden {
		return
	}
	r.hidden = true
	internal := []string{lts.TauName} // to hide these again is no mistake
	if bareI {
		internal = append(internal, "i")
	}
	names, patterns := r.rules.Unmatched(slices.Concat(internal, labels))
	var unmatched []string
	for _, name := range names {
		unmatched = append(unmatched, fmt.Sprintf("%v %s names no action", option.Tau, syntax.Quote(name)))
	}
	for _, pattern := range patterns {
		unmatched = append(unmatched, fmt.Sprintf("%v '%s' matches no label whole", option.Hide, pattern))
	}
	c := &r.Common.cautions
	if c.hidden > 0 {
		unmatched = slices.DeleteFunc(unmatched, func(rule string) bool { return !slices.Contains(c.unmatched, rule) })
	}
	c.unmatched = unmatched
	c.hidden++
	if c.hidden == r.Common.Inputs {
		for _, rule := range unmatched {
			r.doubtf("%s, so it hides nothing; %v lists the labels", rule, option.ListLabels)
		}
	}
}

// warnIfNothingCanMerge is for the full state vectors that generators write, which users seldom mean to observe.
func (r *Run) warnIfNothingCanMerge(g *lts.Graph) {
	if r.Read.Warn == nil || g.Values == nil || g.States() < 2 || len(g.Values.Vectors) < g.States() {
		return
	}
	if g.Values.Find(lts.AcceptingName) >= 0 || g.Values.Find(dot.OutputName) >= 0 { // an automaton needs its values
		return
	}
	seen := bitset.New(len(g.Values.Vectors))
	for _, vector := range g.Values.Of {
		seen.Add(vector)
	}
	if seen.Count() == g.States() {
		r.warnf("every state has different values, so none can merge; name those that matter with %s, or none with %s",
			option.Observe.Is("p,q"), option.Observe.Is("''"))
	}
}

// warnIfUnrooted says what a question means for a system with no initial state, which is seldom what was meant.
func (r *Run) warnIfUnrooted(rooted bool, consequence string) {
	if !rooted {
		r.warnf("%s has no initial state, so %s; %v names one", r.Name, consequence, option.Initial)
	}
}

// warnIfUnlike points out the differences that come of formats more often than of behaviour.
func (r *Run) warnIfUnlike(g *lts.Graph, otherName string, other *lts.Graph) {
	if g.Rooted() && !other.Rooted() {
		r.doubtf("%s has an initial state and %s has none, so they differ whatever their edges; %v names one", r.Name, otherName, option.Initial)
	}
	if g.Values != nil && other.Values == nil && g.Values.Find(lts.AcceptingName) < 0 {
		r.doubtf("%s has state values and %s has none; to compare their actions alone, add %s", r.Name, otherName, option.Observe.Is("''"))
	}
}

// checkAutomaton is for questions about a language. Were no state to accept, they would all have a trivial answer.
func (r *Run) checkAutomaton(g *lts.Graph, unmarked bool) error {
	const mark = lts.AcceptingName + "=" + lts.AcceptingValue
	if r.format.Name != "" && r.format.Keeps&codec.Values == 0 {
		return fail.In(r.Name, fail.Unsupported("the format %s cannot say which states accept, so there is no language: "+
			"give an automaton as DOT or .fsm, or use weak-trace, under which every state accepts", r.format.Name))
	}
	if unmarked {
		return fail.In(r.Name, fail.Unsupported("it does not say which of its states accept, so there is no language: "+
			"use weak-trace, under which every state accepts"))
	}
	if traces.Accepting(g).Count() == 0 {
		r.doubtf("%s: no state has the value %s, so the language is empty", r.Name, mark)
	}
	others := slices.DeleteFunc(g.Values.Names(), lts.IsAcceptor)
	if len(others) > 0 {
		r.warnf("%s: a language ignores the state values %s; weak-trace keeps them", r.Name, strings.Join(others, ", "))
	}
	for _, label := range g.Alphabet {
		if lts.LooksEmpty(label) {
			r.doubtf("%s: the label %s is read as a letter; if it is the empty move, give %s", r.Name, label, option.Tau.Is(label))
		}
	}
	return nil
}

// warnOfBlanks names a label that only g has, and that other has with different blanks.
func (r *Run) warnOfBlanks(g, other *lts.Graph) {
	if !r.heeded() {
		return
	}
	squeeze := func(label string) string { return strings.Join(strings.Fields(label), "") }
	unshared := map[string]bool{} // of the labels of g
	for _, label := range g.Alphabet {
		unshared[label] = true
	}
	spellings := map[string]string{} // of the labels that only other has
	for _, label := range other.Alphabet {
		if !unshared[label] {
			spellings[squeeze(label)] = label
		}
		delete(unshared, label)
	}
	for _, label := range g.Alphabet {
		if twin, found := spellings[squeeze(label)]; found && unshared[label] {
			r.doubtf("the labels %s and %s differ only in blanks, and are kept apart", syntax.Quote(label), syntax.Quote(twin))
			return
		}
	}
}
