package layers

import (
	"context"
	"iter"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Query is one of the four that users can ask.
type Query string

// The queries, by the names that users give them.
const (
	Image    Query = "image"
	Preimage Query = "preimage"
	Reach    Query = "reach"
	Coreach  Query = "coreach"
)

// Closes reports whether the query takes any number of steps, and not just one.
func (q Query) Closes() bool { return q == Reach || q == Coreach }

// Direction returns the way that the query follows edges.
func (q Query) Direction() Direction {
	if q == Preimage || q == Coreach {
		return Backward
	}
	return Forward
}

// Step yields the other end of each edge with one of the label codes, or with any for nil, that leaves some
// places or, backward, enters them. It is fastest if they ascend. The loop must not use the Space.
func (s *Space) Step(from iter.Seq[Place], labels bitset.Set, d Direction) iter.Seq[Place] {
	return func(yield func(Place) bool) {
		for place := range from {
			row := s.Row(place, d)
			for i := range row.Len {
				if label, other := row.At(i); (labels == nil || labels.Has(label)) && !yield(other) {
					return
				}
			}
		}
	}
}

// Closure returns the places that any number of such steps reach.
//
// Breadth-first steps would go over the pages again and again. The order does not change a least
// fixpoint, so it moves as a lift does: on through the places that wait, until there is none ahead, and then back.
func (s *Space) Closure(from iter.Seq[Place], labels bitset.Set, d Direction) bitset.Set {
	seen, waiting := bitset.New(s.Form.States()), bitset.NewLevels(s.Form.States(), mem.Make)
	for place := range from {
		seen.Add(place)
		waiting.Add(place)
	}
	const pollEvery = 1 << 14 // rows
	turn := 0
	for at := range lift(&waiting, d == Forward, Place(s.Form.States())) { // most edges lead up, in any order that a search made
		if turn++; turn%pollEvery == 1 && s.Err() != nil {
			break
		}
		row := s.Row(at, d)
		for i := range row.Len {
			if label, other := row.At(i); !seen.Has(other) && (labels == nil || labels.Has(label)) {
				seen.Add(other)
				waiting.Add(other)
			}
		}
	}
	return seen
}

// lift takes numbers below end out of a set until it is empty, and turns round only where there is none ahead. The loop may add more.
func lift(waiting *bitset.Levels, up bool, end uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		at := uint32(0)
		if !up {
			at = end - 1
		}
		for !waiting.Empty() {
			var next uint32
			if up {
				next = waiting.Next(at)
			} else {
				next = waiting.Previous(at)
			}
			if next != at && (next > at) != up { // it wrapped round, so none is ahead
				up = !up
				continue
			}
			at = next
			waiting.Remove(at)
			if !yield(at) {
				return
			}
		}
	}
}

// Follow applies a query to some places, and yields the result in ascending order.
func (s *Space) Follow(q Query, from iter.Seq[Place], labels bitset.Set) iter.Seq[Place] {
	if q.Closes() {
		return s.Closure(from, labels, q.Direction()).All()
	}
	var found []Place
	for place := range s.Step(from, labels, q.Direction()) {
		if len(found) > s.Form.States()/64 { // a list would soon outgrow a bit for each state
			return s.stepToBits(from, labels, q.Direction()).All()
		}
		found = append(found, place)
	}
	slices.Sort(found)
	return slices.Values(slices.Compact(found))
}

func (s *Space) stepToBits(from iter.Seq[Place], labels bitset.Set, d Direction) bitset.Set {
	found := bitset.New(s.Form.States())
	for place := range s.Step(from, labels, d) {
		found.Add(place)
	}
	return found
}

// Answer is Follow from numbers to numbers, by a Searcher of f.
func (f *Form) Answer(ctx context.Context, s Searcher, q Query, numbers []lts.State, labels bitset.Set) (bitset.Set, error) {
	start, err := f.Places(numbers)
	if err != nil {
		return nil, err
	}
	found, answer := s.Follow(q, slices.Values(start), labels), bitset.New(f.States())
	if err := s.Err(); err != nil {
		return nil, err
	}
	return answer, f.EachNumber(ctx, found, func(_ Place, number lts.State) { answer.Add(number) })
}

// Answer is that of the form.
func (s *Space) Answer(q Query, numbers []lts.State, labels bitset.Set) (bitset.Set, error) {
	return s.Form.Answer(s.ctx, s, q, numbers, labels)
}

// Named returns the positions of the labels with the given texts, or nil if none is given, and the texts that no label has.
// The internal action is "tau", and also "i" where the input spelled it so.
func Named(labels []string, bareI bool, texts []string) (positions bitset.Set, unused []string) {
	if len(texts) == 0 {
		return nil, nil
	}
	wanted := map[string]bool{}
	for _, text := range texts {
		if text == "i" && bareI && !slices.Contains(labels, text) {
			text = lts.TauName
		}
		wanted[text] = true
		if !slices.Contains(labels, text) {
			unused = append(unused, text)
		}
	}
	positions = bitset.New(len(labels))
	for i, text := range labels {
		if wanted[text] {
			positions.Add(uint32(i))
		}
	}
	return positions, unused
}
