package traces

import (
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// subsets is a table of closed sets of states. Equal sets have one number, and each set's moves are worked out once.
type subsets struct {
	*view
	budget

	sets    []subset
	members []lts.State // those of each set, in ascending order
	moves   []lts.Step  // those of each set that has been expanded: a symbol and a set, in ascending order
	slots   []uint32    // a hash table of sets with linear probing, at most half full; empty marks a free slot
	ofState []uint32    // by state: the set that is its closure, or empty if that is not known yet

	found   []lts.State   // scratch: the latest closure
	inFound bitset.Set    // its members; clear between calls
	targets [][]lts.State // scratch, by symbol
	symbols []uint32      // scratch: those that have targets
}

// A subset is what the table knows of one set.
type subset struct {
	// summary has one bit for each member. A set is within another only if its summary is.
	summary            uint64
	hash               uint32
	first, end         uint32 // in members
	firstMove, endMove uint32 // in moves; endMove is lts.None until the set is expanded
	marked             bool   // whether some member is
}

// empty is the number of the set with no members.
const empty = 0

// The bytes of a set include up to four slots.
const setBytes, memberBytes, moveBytes = 32 + 16, 4, 8

func newSubsets(v *view, task string) *subsets {
	return &subsets{
		view:    v,
		budget:  budget{task: task, unit: "sets of states"},
		sets:    []subset{empty: {}},
		slots:   make([]uint32, 16),
		ofState: mem.Make[uint32](v.States()),
		inFound: bitset.New(v.States()),
		targets: make([][]lts.State, len(v.shows)),
	}
}

func (t *subsets) release() {
	lts.Own(t.Graph).Release()
	mem.Release(t.sets)
	mem.Release(t.members)
	mem.Release(t.moves)
	mem.Release(t.slots)
	mem.Release(t.ofState)
}

// statesOf returns the members of a set. The list is good until the table gets a new set.
func (t *subsets) statesOf(set uint32) []lts.State {
	return t.members[t.sets[set].first:t.sets[set].end]
}

// scramble spreads a state over 64 bits. The constants are odd, with about half their bits set; the first is 2^64 over the golden ratio.
func scramble(s lts.State) uint64 {
	x := (uint64(s) + 1) * 0x9e3779b97f4a7c15
	return (x ^ x>>32) * 0xd6e8feb86659fd93
}

// summaryOf returns the bit that stands for s in a summary.
func summaryOf(s lts.State) uint64 { return 1 << (scramble(s) >> 58) }

// has reports whether s is in a set.
func (t *subsets) has(set uint32, s lts.State) bool {
	if t.sets[set].summary&summaryOf(s) == 0 {
		return false
	}
	_, found := slices.BinarySearch(t.statesOf(set), s)
	return found
}

// within reports whether every member of the set a is in the set b.
func (t *subsets) within(a, b uint32) bool {
	if a == b {
		return true
	}
	small, large := t.statesOf(a), t.statesOf(b)
	if len(small) >= len(large) {
		return false
	}
	spare := len(large) - len(small) // how many of large may be passed over
	j := 0
	for _, s := range small {
		for ; large[j] != s; j++ {
			if large[j] > s || spare == 0 {
				return false
			}
			spare--
		}
		j++
	}
	return true
}

// close leaves the closure of some states, which may repeat, in found and inFound. The caller must then forget it.
func (t *subsets) close(states []lts.State) {
	found, inFound := t.found[:0], t.inFound
	for i := -1; i < len(found); i++ {
		if i >= 0 {
			states = t.silentSuccessors(found[i])
		}
		t.work += int64(1 + len(states))
		for _, s := range states {
			if !inFound.Has(s) {
				inFound.Add(s)
				found = append(found, s)
			}
		}
	}
	t.found = found
}

func (t *subsets) forget() {
	for _, s := range t.found {
		t.inFound.Remove(s)
	}
}

// closure returns the set that is the closure of some states.
func (t *subsets) closure(states ...lts.State) uint32 {
	switch {
	case len(states) == 0:
		return empty
	case len(states) == 1 && t.ofState[states[0]] != empty:
		return t.ofState[states[0]]
	}
	t.close(states)
	set := t.intern()
	t.forget()
	if len(states) == 1 {
		t.ofState[states[0]] = set
	}
	return set
}

// intern returns the number of the latest closure. Neither the hash nor the comparison needs it in order, so only a new set is sorted.
func (t *subsets) intern() uint32 {
	var sum uint64
	for _, s := range t.found {
		sum += scramble(s)
	}
	hash, mask := uint32(sum>>32), uint32(len(t.slots)-1)
	slot := hash & mask
	for ; t.slots[slot] != empty; slot = (slot + 1) & mask {
		if set := t.slots[slot]; t.sets[set].hash == hash && t.isFound(set) {
			return set
		}
	}
	set := t.add(hash)
	t.slots[slot] = set
	if 2*len(t.sets) > len(t.slots) {
		t.rehash()
	}
	return set
}

func (t *subsets) isFound(set uint32) bool {
	members := t.statesOf(set)
	return len(members) == len(t.found) && !slices.ContainsFunc(members, func(s lts.State) bool { return !t.inFound.Has(s) })
}

// add makes the latest closure a new set.
func (t *subsets) add(hash uint32) uint32 {
	if len(t.inFound) <= 4*len(t.found) { // then a pass over the words costs less than sorting
		t.found = t.inFound.AppendWords(t.found[:0], 0, len(t.inFound))
	} else {
		slices.Sort(t.found)
	}
	set := subset{hash: hash, first: uint32(len(t.members)), endMove: lts.None}
	for _, s := range t.found {
		set.summary |= summaryOf(s)
		set.marked = set.marked || t.marked.Has(s)
	}
	t.members = append(mem.Regrow(t.members, len(t.found)), t.found...)
	set.end = uint32(len(t.members))
	t.sets = append(mem.Regrow(t.sets, 1), set)
	t.bytes += setBytes + memberBytes*int64(len(t.found))
	t.done++
	return uint32(len(t.sets) - 1)
}

func (t *subsets) rehash() {
	mem.Release(t.slots)
	t.slots = mem.Make[uint32](2 * len(t.slots))
	mask := uint32(len(t.slots) - 1)
	for set := uint32(empty + 1); int(set) < len(t.sets); set++ {
		slot := t.sets[set].hash & mask
		for t.slots[slot] != empty {
			slot = (slot + 1) & mask
		}
		t.slots[slot] = set
	}
}

// expand works out the moves of a set, unless they are known: for each symbol, the closure of where it leads.
func (t *subsets) expand(ctx context.Context, set uint32) error {
	if t.sets[set].endMove != lts.None {
		return nil
	}
	t.symbols = t.symbols[:0]
	for _, s := range t.statesOf(set) {
		for e, end := t.firstShown(s), t.Start[s+1]; e < end; e++ {
			a := t.Label.At(e)
			if len(t.targets[a]) == 0 {
				t.symbols = append(t.symbols, a)
			}
			t.targets[a] = append(t.targets[a], t.Target[e])
		}
		t.work += int64(1 + t.Degree(s))
	}
	slices.Sort(t.symbols)
	t.sets[set].firstMove = uint32(len(t.moves))
	for _, a := range t.symbols {
		t.moves = append(mem.Regrow(t.moves, 1), lts.MakeStep(a, t.closure(t.targets[a]...)))
		t.targets[a] = t.targets[a][:0]
		t.bytes += moveBytes
		if err := t.poll(ctx); err != nil {
			return err
		}
	}
	t.sets[set].endMove = uint32(len(t.moves))
	return nil
}

// movesOf returns the moves of an expanded set. The list is good until another is expanded.
func (t *subsets) movesOf(set uint32) []lts.Step {
	return t.moves[t.sets[set].firstMove:t.sets[set].endMove]
}

// after returns where a symbol leads from an expanded set.
func (t *subsets) after(set, symbol uint32) uint32 {
	moves := t.movesOf(set)
	i, _ := slices.BinarySearch(moves, lts.MakeStep(symbol, empty))
	if i == len(moves) || moves[i].Label() != symbol {
		return empty
	}
	return moves[i].Target()
}
