package network

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Rename returns n with each visible result passed through rename. What becomes lts.TauName is hidden.
func (n *Network) Rename(rename func(label string) string) *Network {
	alphabet := lts.NewAlphabet()
	renamed := make([]lts.Label, len(n.Alphabet))
	for a := 1; a < len(renamed); a++ {
		renamed[a] = alphabet.Intern(rename(n.Alphabet[a]))
	}
	rules := slices.Clone(n.Rules)
	for i, r := range rules {
		if rules[i].Result = renamed[r.Result]; r.Result != lts.Tau && rules[i].Result == lts.Tau {
			rules[i].Hidden = n.Alphabet[r.Result]
		}
	}
	return &Network{Parts: n.Parts, Rules: rules, Alphabet: alphabet.Texts, Notes: n.Notes}
}

// Cut returns n without the steps whose labels are visible and blocked.
func (n *Network) Cut(blocked func(label string) bool) *Network {
	isBlocked := make([]bool, len(n.Alphabet))
	for a := 1; a < len(isBlocked); a++ {
		isBlocked[a] = blocked(n.Alphabet[a])
	}
	rules := slices.DeleteFunc(slices.Clone(n.Rules), func(r Rule) bool { return isBlocked[r.Result] })
	return &Network{Parts: n.Parts, Rules: rules, Alphabet: n.Alphabet, Notes: n.Notes}
}

// A Vector is a rule over whole operands, in terms of their labels' texts.
type Vector struct {
	Items  []Item // at least one, by ascending operand
	Result string
}

// An Item is an operand's share in a vector.
type Item struct {
	Operand int
	Label   string // visible
}

// Parallel returns the operands side by side. Their internal steps interleave, and their visible
// ones happen only through the vectors. A vector does nothing if an operand lacks its label.
func Parallel(ctx context.Context, operands []*Network, vectors []Vector) (*Network, error) {
	n := new(Network)
	offers := make([]map[string][][]Move, len(operands)) // by operand and label: the ways to do it
	for i, operand := range operands {
		operand = operand.merged(ctx)
		offers[i] = map[string][][]Move{}
		for _, r := range operand.Rules {
			moves := slices.Clone(r.Moves)
			for k := range moves {
				moves[k].Part += len(n.Parts)
			}
			if r.Result == lts.Tau {
				n.Rules = append(n.Rules, Rule{Moves: moves, Hidden: r.Hidden})
				continue
			}
			label := operand.Alphabet[r.Result]
			offers[i][label] = append(offers[i][label], moves)
		}
		n.Parts = append(n.Parts, operand.Parts...)
		if len(n.Parts) > MaxParts {
			return nil, fail.Limit("the network has more components than the limit of %d", MaxParts)
		}
	}
	alphabet := lts.NewAlphabet()
	room := MaxMoves
	for _, r := range n.Rules {
		room -= len(r.Moves)
	}
	for _, v := range vectors {
		choices := make([][][]Move, len(v.Items))
		for k, item := range v.Items {
			choices[k] = offers[item.Operand][item.Label]
		}
		for moves := range combinations(choices) {
			room -= len(moves)
			if room < 0 {
				return nil, ErrTooManyMoves()
			}
			n.Rules = append(n.Rules, Rule{Moves: moves, Result: alphabet.Intern(v.Result)})
		}
	}
	n.Alphabet = alphabet.Texts
	return n, nil
}

// ErrTooManyMoves returns the error for rules that are past MaxMoves.
func ErrTooManyMoves() error {
	return fail.Limit("the ways in which components move together pass the limit of %d moves; "+
		"reduce an inner network to a file, and use that in its place", MaxMoves)
}

// combinations yields each way to take one list from every choice, joined.
func combinations(choices [][][]Move) iter.Seq[[]Move] {
	return func(yield func([]Move) bool) {
		if slices.ContainsFunc(choices, func(ways [][]Move) bool { return len(ways) == 0 }) {
			return
		}
		taken := make([]int, len(choices)) // counts up like an odometer
		for {
			var moves []Move
			for k, way := range taken {
				moves = append(moves, choices[k][way]...)
			}
			if !yield(moves) {
				return
			}
			k := len(taken) - 1
			for ; k >= 0 && taken[k] == len(choices[k])-1; k-- {
				taken[k] = 0
			}
			if k < 0 {
				return
			}
			taken[k]++
		}
	}
}

// merged returns n, or, if its one part has several labels with one result, a network whose part has that
// result as a label. Otherwise k such operands that join on it would need 2^k rules or more.
func (n *Network) merged(ctx context.Context) *Network {
	if len(n.Parts) > 1 {
		return n
	}
	results := make([][]lts.Label, len(n.Parts[0].Alphabet))
	results[lts.Tau] = []lts.Label{lts.Tau}
	visible := 0
	for _, r := range n.Rules {
		a := r.Moves[0].Label
		results[a] = append(results[a], r.Result)
		if r.Result != lts.Tau {
			visible++
		}
	}
	if visible == len(n.Labels()) {
		return n
	}
	p := n.Parts[0]
	return single(Part{Graph: p.Graph.Relabelled(ctx, n.Alphabet, results), Title: p.Title})
}

// Synchronise returns the usual network: a visible label joins all the operands that have it.
func Synchronise(ctx context.Context, operands []*Network) (*Network, error) {
	vectors := meetings(operands)
	n, err := Parallel(ctx, operands, vectors)
	if reason := unlikeIntersection(operands, vectors); err == nil && reason != "" {
		n.Notes = append(n.Notes, fmt.Sprintf("%s; to intersect languages, use %v", reason, option.Intersect))
	}
	return n, err
}

// meetings returns a vector for each label, with all the operands that have it.
func meetings(operands []*Network) []Vector {
	var labels lts.Interner
	var vectors []Vector // by label
	for i, operand := range operands {
		for _, label := range operand.Labels() {
			k := labels.Intern(label)
			if int(k) == len(vectors) {
				vectors = append(vectors, Vector{Result: label})
			}
			vectors[k].Items = append(vectors[k].Items, Item{Operand: i, Label: label})
		}
	}
	return vectors
}
