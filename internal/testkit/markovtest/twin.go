package markovtest

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/markov"
)

// Classes returns the coarsest bisimulation, with classes numbered in the order of their first members.
func (m Model) Classes(weak bool) []int {
	class := number(len(m.States), m.observation)
	for {
		next := number(len(m.States), func(s int) string { return fmt.Sprint(class[s], m.signature(s, class, weak)) })
		if slices.Equal(class, next) {
			return class
		}
		class = next
	}
}

// Numbered returns classes as Classes numbers them.
func Numbered(class []uint32) []int {
	return number(len(class), func(s int) string { return fmt.Sprint(class[s]) })
}

func number(n int, key func(int) string) []int {
	numbers, class := map[string]int{}, make([]int, n)
	for s := range class {
		k := key(s)
		if _, known := numbers[k]; !known {
			numbers[k] = len(numbers)
		}
		class[s] = numbers[k]
	}
	return class
}

func (m Model) observation(s int) string {
	state := m.States[s]
	if m.Kind == markov.MDP {
		return fmt.Sprint(state.Label, state.Reward)
	}
	return fmt.Sprint(state.Label, state.Reward, state.Choices[0].Reward)
}

// countsSteps says that a weak bisimulation treats s strongly.
func (m Model) countsSteps(s int) bool {
	return m.States[s].Choices[0].Reward != 0 || m.Kind == markov.DTMC && m.States[s].Reward != 0
}

// weights returns the weight into each class.
func weights(c Choice, class []int) []*big.Rat {
	into := make([]*big.Rat, slices.Max(class)+1)
	for k := range into {
		into[k] = new(big.Rat)
	}
	for _, b := range c.Branches {
		into[class[b.Target]].Add(into[class[b.Target]], b.Weight)
	}
	return into
}

func (m Model) signature(s int, class []int, weak bool) string {
	var choices []string
	for _, c := range m.States[s].Choices {
		into := weights(c, class)
		switch {
		case !weak || m.countsSteps(s):
		case m.Kind == markov.CTMC:
			into[class[s]] = new(big.Rat)
		default:
			into = m.firstOtherClass(s, class)
		}
		choices = append(choices, fmt.Sprint(c.Action, c.Reward, into))
	}
	slices.Sort(choices)
	return strings.Join(slices.Compact(choices), "|")
}

// firstOtherClass returns the probability that each class is the first, other than its own, that s gets to.
// Baier and Hermanns define weak bisimulation by that. It eliminates the members of the class one by one.
func (m Model) firstOtherClass(s int, class []int) []*big.Rat {
	own := class[s]
	rows := map[int]map[int]*big.Rat{-1: {s: big.NewRat(1, 1)}} // -1 stands in front of s
	add := func(row map[int]*big.Rat, t int, w *big.Rat) {
		if row[t] == nil {
			row[t] = new(big.Rat)
		}
		row[t].Add(row[t], w)
	}
	for t, state := range m.States {
		if class[t] == own {
			rows[t] = map[int]*big.Rat{}
			for _, b := range state.Choices[0].Branches {
				add(rows[t], b.Target, b.Weight)
			}
		}
	}
	for t := range m.States {
		row := rows[t]
		delete(rows, t)
		leaving := big.NewRat(1, 1)
		if row[t] != nil {
			leaving.Sub(leaving, row[t])
		}
		delete(row, t)
		for _, other := range rows {
			if w := other[t]; w != nil && class[t] == own {
				delete(other, t)
				for u, x := range row {
					add(other, u, new(big.Rat).Quo(new(big.Rat).Mul(w, x), leaving))
				}
			}
		}
	}
	var exits Choice
	for t, w := range rows[-1] {
		exits.Branches = append(exits.Branches, Branch{t, w})
	}
	return weights(exits, class)
}
