package markov

import (
	"cmp"
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// This file sums rows by class, and makes a model from another, state by state.

// A Branch is a target and a weight in one word, which sorts by target.
type Branch uint64

// MakeBranch pairs a state or a class with a weight.
func MakeBranch(target uint32, w Weight) Branch { return Branch(target)<<32 | Branch(w) }

// Target returns where the branch leads.
func (b Branch) Target() uint32 { return uint32(b >> 32) }

// Weight returns the branch's weight.
func (b Branch) Weight() Weight { return Weight(b) }

// A Row is some branches.
type Row []Branch

// AppendRow appends the branches of a choice, with each target t replaced by rename[t] unless that is nil.
func (m *Model) AppendRow(row Row, choice uint32, rename []uint32) Row {
	first, weights := m.Start[choice], m.Weight
	targets := m.Target[first:m.Start[choice+1]]
	row = slices.Grow(row, len(targets))
	added := row[len(row):][:len(targets)]
	for i, t := range targets {
		if rename != nil {
			t = rename[t]
		}
		added[i] = MakeBranch(t, weights.At(first+uint32(i)))
	}
	return row[:len(row)+len(targets)]
}

// InitialRow returns the initial states, renamed as by AppendRow. Those of a set have the weight One.
func (m *Model) InitialRow(c *Calculator, rename []uint32) Row {
	var row Row
	for i, s := range m.Initial {
		if rename != nil {
			s = rename[s]
		}
		row = append(row, MakeBranch(s, cmp.Or(At(m.Distribution, uint32(i)), One)))
	}
	if m.Distribution == nil {
		slices.Sort(row)
		return slices.Compact(row)
	}
	return c.Merge(row)
}

// StartAt makes the targets of a merged row the initial states. They are a set, unless they are drawn by chance.
func (m *Model) StartAt(row Row, byChance bool) {
	m.Initial, m.Distribution = nil, nil
	for _, b := range row {
		m.Initial = append(m.Initial, b.Target())
		if byChance && len(row) > 1 {
			m.Distribution = append(m.Distribution, b.Weight())
		}
	}
}

// Merge sorts a row in place, adds up the branches that have one target, and drops those of weight Zero.
func (c *Calculator) Merge(row Row) Row {
	sortRow(row)
	kept := 0
	for i := 0; i < len(row); {
		b, end := row[i], i+1
		for end < len(row) && row[end].Target() == b.Target() {
			end++
		}
		if end > i+1 {
			b = MakeBranch(b.Target(), c.Sum(row[i:end]))
		}
		if b.Weight() != Zero {
			row[kept] = b
			kept++
		}
		i = end
	}
	return row[:kept]
}

func sortRow(row Row) {
	const short = 16 // up to here insertion is the faster, the more so as rows come nearly sorted
	if len(row) > short {
		slices.Sort(row)
		return
	}
	for i := 1; i < len(row); i++ {
		for j := i; j > 0 && row[j] < row[j-1]; j-- {
			row[j], row[j-1] = row[j-1], row[j]
		}
	}
}

// A Choice is a row, with the choice of a model from which it has its action and its rewards.
type Choice struct {
	Origin uint32
	Row    Row
}

// A View holds the choices of one state at a time, for one goroutine.
type View struct {
	*Calculator
	Model   *Model
	Choices []Choice
	store   Row // behind their rows
}

// Views returns one for each thread.
func (m *Model) Views(ctx context.Context) []View {
	scale, views := m.Numbers.Scale(), make([]View, job.Threads(ctx))
	for i := range views {
		views[i] = View{Calculator: scale.Calculator(), Model: m}
	}
	return views
}

// Load takes the choices of s, renames their targets as AppendRow does, and merges each row.
func (v *View) Load(s lts.State, rename []uint32) {
	v.Choices, v.store = v.Choices[:0], v.store[:0]
	for c, end := v.Model.ChoicesOf(s); c < end; c++ {
		used := len(v.store)
		v.store = v.Model.AppendRow(v.store, c, rename)
		v.Choices = append(v.Choices, Choice{c, v.Merge(v.store[used:])})
	}
}

// Distinct sorts the choices and drops the repeats.
func (v *View) Distinct() {
	if len(v.Choices) > 1 {
		slices.SortFunc(v.Choices, v.CompareChoices)
		v.Choices = slices.CompactFunc(v.Choices, func(x, y Choice) bool { return v.CompareChoices(x, y) == 0 })
	}
}

// CompareChoices orders choices by the names of their actions, then by their rewards, and then by their rows.
func (v *View) CompareChoices(x, y Choice) int {
	if order := cmp.Compare(v.Model.ActionName(x.Origin), v.Model.ActionName(y.Origin)); order != 0 {
		return order
	}
	for _, r := range v.Model.Rewards {
		if order := v.Compare(At(r.Choice, x.Origin), At(r.Choice, y.Origin)); order != 0 {
			return order
		}
	}
	return slices.CompareFunc(x.Row, y.Row, func(a, b Branch) int {
		if a.Target() != b.Target() {
			return cmp.Compare(a.Target(), b.Target())
		}
		return v.Compare(a.Weight(), b.Weight())
	})
}

// Image returns the model whose state i is like from[i], and whose initial states are those of m after rename.
// It calls load, from several workers at once, to leave the choices for such a state in a View.
// Those are no more than the state has, with at most one branch more. The result has no names.
func (m *Model) Image(ctx context.Context, from []lts.State, rename []uint32, load func(*View, lts.State)) *Model {
	choices, branches := 0, len(from)
	for _, s := range from {
		first, end := m.ChoicesOf(s)
		choices += int(end - first)
		branches += int(m.Start[end] - m.Start[first])
	}
	image := &Model{
		Kind: m.Kind, Numbers: m.Numbers, Origin: m.Origin, Types: m.Types,
		Start:  mem.Make[uint32](choices + 1)[:1],
		Target: mem.Make[lts.State](branches)[:0],
		Weight: lts.MakeNarrow(branches, len(m.Numbers.Values())),
	}
	origins := from // by choice
	if m.First != nil {
		image.First = mem.Make[uint32](len(from) + 1)[:1]
		origins = mem.Make[uint32](choices)[:0]
		defer mem.Release(origins)
	}
	const grain = 2048 // states, whose rows stay in the second-level cache
	views, turns := m.Views(ctx), par.NewTurns()
	pieces := make([]piece, len(views))
	par.For(ctx, len(from), grain, func(w, lo, hi int) {
		v, p := views[w], pieces[w].emptied() // copies, since those of two workers share a cache line
		for _, s := range from[lo:hi] {
			load(&v, s)
			p.add(v.Choices)
		}
		turns.Take(lo/grain, func() {
			if m.First != nil {
				image.First = appendOffset(image.First, p.stateEnds, uint32(len(origins)))
				origins = append(origins, p.origins...)
			}
			image.Start = appendOffset(image.Start, p.rowEnds, uint32(len(image.Target)))
			image.Weight.Put(uint32(len(image.Target)), p.weights...)
			image.Target = append(image.Target, p.targets...)
		})
		views[w], pieces[w] = v, p
	})
	image.StartAt(m.InitialRow(views[0].Calculator, rename), m.Distribution != nil)
	image.inherit(m, from, origins)
	return image
}

// A piece is the choices of some states, in the layout of a model.
type piece struct{ stateEnds, rowEnds, origins, targets, weights []uint32 }

func (p piece) emptied() piece {
	return piece{p.stateEnds[:0], p.rowEnds[:0], p.origins[:0], p.targets[:0], p.weights[:0]}
}

func (p *piece) add(choices []Choice) {
	for _, c := range choices {
		for _, b := range c.Row {
			p.targets, p.weights = append(p.targets, b.Target()), append(p.weights, b.Weight())
		}
		p.rowEnds, p.origins = append(p.rowEnds, uint32(len(p.targets))), append(p.origins, c.Origin)
	}
	p.stateEnds = append(p.stateEnds, uint32(len(p.origins)))
}

func appendOffset(list, more []uint32, offset uint32) []uint32 {
	for _, x := range more {
		list = append(list, x+offset)
	}
	return list
}

// inherit gives each state and choice all but the rows of the one in the original that it is like.
func (m *Model) inherit(original *Model, states []lts.State, choices []uint32) {
	m.Actions, m.Variables = original.Actions, original.Variables.Pick(states)
	if m.Actions != nil {
		m.Action = lts.MakeNarrow(len(choices), len(m.Actions))
		for c, origin := range choices {
			m.Action.Set(uint32(c), original.Action.At(origin))
		}
	}
	for _, r := range original.Rewards {
		m.Rewards = append(m.Rewards, Rewards{r.Name, pick(r.State, states), pick(r.Choice, choices)})
	}
	if len(original.Labels) == 0 {
		return
	}
	number := mem.Zeros[uint32](original.States()) // of the state that is like each, plus 1
	defer mem.Release(number)
	for i, s := range states {
		number[s] = uint32(i) + 1
	}
	for _, label := range original.Labels {
		var holders []lts.State
		for _, s := range label.States {
			if number[s] != 0 {
				holders = append(holders, number[s]-1)
			}
		}
		slices.Sort(holders)
		m.Labels = append(m.Labels, Label{label.Name, holders})
	}
}

// pick accepts nil.
func pick(rewards []Weight, indices []uint32) []Weight {
	if rewards == nil {
		return nil
	}
	picked := make([]Weight, len(indices))
	for i, k := range indices {
		picked[i] = rewards[k]
	}
	return picked
}

// Renumbered returns the model whose state i is from[i], in which rename is the way back. It sorts the choices of each state.
func (m *Model) Renumbered(ctx context.Context, from []lts.State, rename []uint32) *Model {
	return m.Image(ctx, from, rename, func(v *View, s lts.State) {
		v.Load(s, rename)
		v.Distinct()
	})
}
