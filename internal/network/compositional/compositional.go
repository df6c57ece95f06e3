// Package compositional minimises a network from its parts.
//
// Strong, branching and divergence-preserving branching bisimilarity are congruences: a part, or the product
// of a few, can be replaced by its quotient, and the whole behaves as before. Such a replacement is a fold
// (fold.go). What is folded next is a guess (choose.go), and a wrong guess can be far larger than the whole, since parts
// that are cut off from their neighbours do things that those would never allow.
//
// So all work is done under a budget of edges, which grows fourfold whenever nothing fits. Each time, the whole
// product is tried first. A fold gets a fraction of the budget that the whole has just exceeded. If it
// passes that, it is tried again with its neighbours watching (restrict.go), and then given up for the next guess.
//
// Invariant: the network behaves as the original does, and its product is no larger. So no fold
// is larger than the original's product, and where no fold helps, little more is spent than on listing that.
package compositional

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
	"github.com/ackbisim/ackbisim/internal/network/flat"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// A Step is one line of what was done.
type Step struct {
	Title      string // of the parts together
	Listed     Size   // their product, or as much as was found
	Minimal    Size   // its quotient, unless that is left to the caller
	Restricted bool   // by its neighbours
	Abandoned  bool
}

// A Size is that of a graph.
type Size struct{ States, Transitions int }

func (s Size) String() string {
	return syntax.Count(s.States, "state") + ", " + syntax.Count(s.Transitions, "transition")
}

func (s Step) String() string {
	title := s.Title
	if s.Restricted {
		title += ", restricted by neighbours"
	}
	switch {
	case s.Abandoned:
		return fmt.Sprintf("%s: given up at %v", title, s.Listed)
	case s.Minimal == Size{}:
		return fmt.Sprintf("%s: %v", title, s.Listed)
	}
	return fmt.Sprintf("%s: %v, minimised to %v", title, s.Listed, s.Minimal)
}

// A Reduction is a network on its way to its quotient.
type Reduction struct {
	Steps []Step // so far
	// Restarted says that Finish has listed another network than the one it was called on.
	Restarted bool

	relation relation.Relation
	alphabet []string
	parts    []*part // nil where one has been folded into another
	left     int     // how many are not nil

	whole *flat.Product // of the network as it was, or nil
	// The share of states that the folds since then have kept, as if they were independent.
	shrunk float64
	failed map[string]int // by title: the budget that a fold has passed
}

type part struct {
	network.Part
	members []int     // the positions, from 1, of the original's parts that it stands for
	rules   []*rule   // those in which it moves, and some that are gone
	shares  []float64 // by label, the number of its edges; nil until it is needed
}

type rule struct {
	network.Rule
	gone bool
}

// Start minimises each part of n on its own, which is always worth it.
func Start(ctx context.Context, n *network.Network, b lts.Bisimulation) (*Reduction, error) {
	// Parameters get their final names now, while the parts have their first positions.
	n, err := n.Observe((&lts.Values{Params: n.Params()}).Names())
	if err != nil {
		return nil, err
	}
	c := &Reduction{relation: relation.Of(b), alphabet: n.Alphabet, left: len(n.Parts), failed: map[string]int{}}
	all := make([]int, len(n.Parts))
	for i, p := range n.Parts {
		p.Title = fmt.Sprintf("%d (%s)", i+1, p.Title)
		c.parts, all[i] = append(c.parts, &part{Part: p, members: []int{i + 1}}), i
	}
	for _, r := range n.Rules {
		c.addRule(r)
	}
	return c, c.tidy(ctx, all)
}

func (c *Reduction) addRule(r network.Rule) {
	added := &rule{Rule: r}
	for _, m := range r.Moves {
		p := c.parts[m.Part]
		if len(p.rules) == cap(p.rules) { // or a rule that joins n parts would leave n^2 traces of its versions
			p.dropGone()
			p.rules = slices.Grow(p.rules, len(p.rules))
		}
		p.rules = append(p.rules, added)
	}
}

func (p *part) dropGone() {
	p.rules = slices.DeleteFunc(p.rules, func(r *rule) bool { return r.gone })
}

// rulesOf returns the rules in which some of the given parts move, each once.
func (c *Reduction) rulesOf(group []int) (rules []*rule) {
	for k, i := range group {
		p := c.parts[i]
		p.dropGone()
		for _, r := range p.rules {
			if !slices.ContainsFunc(r.Moves, func(m network.Move) bool { return slices.Contains(group[:k], m.Part) }) {
				rules = append(rules, r)
			}
		}
	}
	return rules
}

// Network returns the network as it is now.
func (c *Reduction) Network() *network.Network {
	n := &network.Network{Alphabet: c.alphabet}
	place := make([]int, len(c.parts))
	for i, p := range c.parts {
		if p != nil {
			place[i] = len(n.Parts)
			n.Parts = append(n.Parts, p.Part)
		}
	}
	for i, p := range c.parts {
		if p == nil {
			continue
		}
		for _, r := range p.rules {
			if r.gone || r.Moves[0].Part != i {
				continue
			}
			moves := slices.Clone(r.Moves)
			for k := range moves {
				moves[k].Part = place[moves[k].Part]
			}
			n.Rules = append(n.Rules, network.Rule{Moves: moves, Result: r.Result})
		}
	}
	return n
}

const (
	firstBudget = 1 << 14 // edges: about a millisecond
	growth      = 4
)

// foldBudget returns the edges that a fold may have, once the whole has passed a budget. Three folds are tried, each twice, so at
// an eighth those that fail cost less than the whole did. Where that would be felt, past some milliseconds, they get a quarter as much.
func foldBudget(whole int64) int64 { return max(min(whole/8, 1<<17), whole/32) }

// Finish returns the product of what is left once folds have made it small enough. It is not minimised.
func (c *Reduction) Finish(ctx context.Context) (lts.Held, error) {
	defer c.dropWhole()
	var tooLarge error // why the whole cannot be listed at any budget, or nil
	for budget := int64(firstBudget); ; budget *= growth {
		if tooLarge == nil {
			tooLarge = c.extendWhole(ctx, int(min(budget, math.MaxInt)))
			if tooLarge == nil && c.whole.Done() {
				g := c.whole.Take()
				c.whole = nil
				c.Steps = append(c.Steps, Step{Title: "the whole", Listed: sizeOf(g.Graph)})
				return g, nil
			}
			if tooLarge != nil {
				c.dropWhole()
			}
		}
		left := c.left
		if err := c.foldWithin(ctx, int(min(foldBudget(budget), math.MaxInt))); err != nil {
			return lts.Held{}, err
		}
		switch {
		case tooLarge == nil:
		case c.left < left && c.shrunk < worthRestarting:
			tooLarge = nil
		case !errors.Is(tooLarge, fault.ErrLimit) || foldBudget(budget) > limit.Transitions:
			return lts.Held{}, fmt.Errorf("with %s left of %d, %w", syntax.Count(c.left, "component"), len(c.parts), tooLarge)
		}
	}
}

// A search of the whole starts again once folds promise a product of less than this share of its size. Else it goes on where it was.
const worthRestarting = 0.5

func (c *Reduction) extendWhole(ctx context.Context, budget int) (err error) {
	if c.whole == nil || c.shrunk < worthRestarting {
		c.dropWhole()
		c.shrunk = 1
		c.Restarted = c.left < len(c.parts)
		c.whole, err = flat.New(ctx, c.Network())
	}
	if err != nil {
		return err
	}
	return c.whole.Extend(ctx, budget)
}

func (c *Reduction) dropWhole() {
	if c.whole == nil {
		return
	}
	c.Steps = append(c.Steps, Step{Title: "the whole", Listed: Size{c.whole.States(), c.whole.Edges()}, Abandoned: true})
	c.whole.Release()
	c.whole = nil
}

// foldWithin folds for as long as one of the best guesses fits a budget.
func (c *Reduction) foldWithin(ctx context.Context, budget int) error {
	for folded := true; folded; {
		folded = false
		for _, group := range c.guess(ctx) {
			title := c.titleOf(group)
			if c.failed[title] >= budget {
				continue
			}
			var err error
			folded, err = c.foldGroup(ctx, group, budget)
			if err != nil {
				return err
			}
			if folded {
				break
			}
			c.failed[title] = budget
		}
	}
	return nil
}

func sizeOf(g *lts.Graph) Size { return Size{g.States(), g.Edges()} }

func (c *Reduction) membersOf(group []int) (members []int) {
	for _, i := range group {
		members = append(members, c.parts[i].members...)
	}
	slices.Sort(members)
	return members
}

// titleOf names a group by its members, as in "1-3, 7".
func (c *Reduction) titleOf(group []int) string {
	if len(group) == 1 {
		return c.parts[group[0]].Title
	}
	var runs []string
	for members := c.membersOf(group); len(members) > 0; {
		last := 0
		for last+1 < len(members) && members[last+1] == members[last]+1 {
			last++
		}
		run := strconv.Itoa(members[0])
		if last > 0 {
			run += "-" + strconv.Itoa(members[last])
		}
		runs, members = append(runs, run), members[last+1:]
	}
	return strings.Join(runs, ", ")
}
