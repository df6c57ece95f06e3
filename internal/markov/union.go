package markov

import (
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Union returns two models of one kind side by side, with actions, labels, variables and rewards matched by name.
// State s of b becomes a.States()+s. The result has no initial state and no names.
// It also returns the initial states of each, as InitialRow does.
func Union(a, b *Model) (u *Model, initial [2]Row, err error) {
	states, choices, branches := a.States()+b.States(), a.Choices()+b.Choices(), len(a.Target)+len(b.Target)
	if uint64(states) > limit.States || uint64(max(choices, branches)) > limit.Transitions {
		return nil, initial, fail.Limit("the two models have %d states and %d transitions together; the limits are %d and %d",
			states, branches, limit.States, uint64(limit.Transitions))
	}
	u = &Model{
		Kind: a.Kind, Numbers: NewNumbers(),
		Start: mem.Make[uint32](choices + 1)[:1], Target: mem.Make[lts.State](branches)[:0],
		Variables: lts.UnionValues(&lts.Graph{Start: a.Shape().Start, Values: a.Variables}, &lts.Graph{Start: b.Shape().Start, Values: b.Variables}),
	}
	if u.Kind == MDP {
		u.First = mem.Make[uint32](states + 1)[:1]
	}
	var actions, labels, rewards lts.Interner
	actions.Intern("")
	for side, m := range []*Model{a, b} {
		firstState, firstChoice := lts.State(u.States()), uint32(u.Choices())
		var weight []Weight // in u, by weight in m
		for _, x := range m.Numbers.Values() {
			weight = append(weight, u.Numbers.Intern(x))
		}
		if u.Kind == MDP {
			u.First = appendOffset(u.First, m.First[1:], firstChoice)
			for c := range uint32(m.Choices()) {
				u.Action.Put(firstChoice+c, actions.Intern(m.ActionName(c)))
			}
			u.Actions = actions.Texts
		}
		u.Start = appendOffset(u.Start, m.Start[1:], uint32(len(u.Target)))
		for e, t := range m.Target {
			u.Weight.Put(uint32(len(u.Target)), weight[m.Weight.At(uint32(e))])
			u.Target = append(u.Target, firstState+t)
		}
		for _, label := range m.Labels {
			k := labels.Intern(label.Name)
			if int(k) == len(u.Labels) {
				u.Labels = append(u.Labels, Label{Name: label.Name})
			}
			u.Labels[k].States = appendOffset(u.Labels[k].States, label.States, firstState)
		}
		for _, r := range m.Rewards {
			k := rewards.Intern(r.Name)
			if int(k) == len(u.Rewards) {
				u.Rewards = append(u.Rewards, Rewards{Name: r.Name})
			}
			copyRewards(&u.Rewards[k].State, states, firstState, r.State, weight)
			copyRewards(&u.Rewards[k].Choice, choices, firstChoice, r.Choice, weight)
		}
		for i, s := range m.Initial {
			initial[side] = append(initial[side], MakeBranch(firstState+s, weight[max(At(m.Distribution, uint32(i)), One)]))
		}
	}
	return u, initial, nil
}

// copyRewards puts some rewards, from a first place on, in a list of some length, which it makes if need be.
func copyRewards(list *[]Weight, length int, first uint32, rewards, rename []Weight) {
	if *list == nil && rewards != nil {
		*list = make([]Weight, length)
	}
	for i, w := range rewards {
		(*list)[first+uint32(i)] = rename[w]
	}
}
