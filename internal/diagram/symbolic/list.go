package symbolic

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Graph returns the graph of States, numbered in the order of their diagram, with their values and names.
func (s *System) Graph() (*lts.Graph, error) { return s.graph(s.listsNames()) }

// List is Graph with no names.
func (s *System) List() (*lts.Graph, error) { return s.graph(false) }

func (s *System) graph(named bool) (*lts.Graph, error) {
	stream, err := s.stream(named, func(states, edges *big.Int) error { return CheckListable(s.ctx, states, edges) })
	if err != nil {
		return nil, err
	}
	return stream.Graph(s.ctx)
}

// Stream gives what Graph does, and holds no edge. It reads s, which must last until the edges have passed.
func (s *System) Stream() (*lts.Stream, error) {
	return s.stream(s.listsNames(), func(states, edges *big.Int) error {
		return checkCounts(states, edges, limit.ListedTransitions)
	})
}

// CheckListable refuses a system that is too large to be a graph in memory.
func CheckListable(ctx context.Context, states, transitions *big.Int) error {
	if err := checkCounts(states, transitions, min(limit.Transitions, math.MaxInt)); err != nil {
		return err
	}
	const stateBytes, edgeBytes = 8, 14 // while the edges are grouped by source
	need := stateBytes*states.Int64() + edgeBytes*transitions.Int64()
	if room := job.Room(ctx); need > room {
		reason := fmt.Sprintf("that would take %d MiB of memory, where %d are free", need>>20, room>>20)
		return TooLarge(states, transitions, reason)
	}
	return nil
}

// checkCounts refuses a system whose states cannot be numbered, or that has more than so many transitions.
func checkCounts(states, transitions *big.Int, most int64) error {
	if states.Cmp(big.NewInt(limit.States)) > 0 || transitions.Cmp(big.NewInt(most)) > 0 {
		return TooLarge(states, transitions, fmt.Sprintf("the limits are %d and %d", limit.States, most))
	}
	return nil
}

// TooLarge returns the refusal to list a system.
func TooLarge(states, transitions *big.Int, reason string) error {
	return fail.Limit("the system is too large to list: it has %s and %s, and %s",
		syntax.Count(states, "state"), syntax.Count(transitions, "transition"), reason)
}

// A listing numbers States in the order of their diagram, and finds the edges of any run of them.
type listing struct {
	*System
	sizes []uint32  // by node of States, as in a counter
	lists [][]piece // by label, with no edge in two; pinned
}

// stream counts, and goes on only if check accepts the counts.
func (s *System) stream(named bool, check func(states, edges *big.Int) error) (*lts.Stream, error) {
	defer s.Keep(s.Mark())
	_, edges, err := s.Transitions()
	if err != nil {
		return nil, err
	}
	states := s.Size(s.States)
	if err := check(states, edges); err != nil {
		return nil, err
	}
	if err := job.CheckRoom(s.ctx, 4*s.Size(s.Initial).Int64()+s.TextBytes(states.Int64(), named)); err != nil {
		return nil, err
	}
	stream := &lts.Stream{Edges: edges.Int64()}
	stream.States, stream.Alphabet, stream.BareI = int(states.Int64()), s.Alphabet, s.BareI
	stream.Values = s.ValuesOf(s.Members(s.States))
	if named {
		stream.Names = s.listNames(stream.States)
	}
	l := s.newListing()
	stream.Initial = l.initial()
	stream.Each = func(ctx context.Context, take lts.Take) error { return l.each(ctx, stream, take) }
	return stream, s.Err()
}

func (s *System) newListing() *listing {
	l := &listing{System: s, lists: s.distinct()}
	for _, p := range slices.Concat(l.lists...) {
		s.Pin(p.edges)
	}
	l.sizes = make([]uint32, s.Places())
	for set, n := range s.newCounter(s.States).sizes {
		l.sizes[set] = uint32(n.small)
	}
	return l
}

// TextBytes returns about the most that the values and names of so many states take in a list.
func (s *System) TextBytes(states int64, named bool) int64 {
	bytes, vectors := 0.0, 1.0
	for _, param := range s.Params {
		vectors *= float64(len(param.Domain))
	}
	if len(s.Params) > 0 {
		// A state has an index. A vector has a slice of 24 bytes and its numbers, and a key of 24 while it is found.
		bytes += 4*float64(states) + min(vectors, float64(states))*float64(48+5*len(s.Params))
	}
	if named {
		bytes += float64(states) * float64(24+s.Bits/3) // a string, its rounding, and a decimal digit for three bits
	}
	return int64(min(bytes, limit.Counted))
}

func (s *System) listNames(states int) []string {
	names := make([]string, 0, states)
	for state := range s.Members(s.States) {
		names = append(names, s.Name(state))
	}
	return names
}

// initial returns the numbers of the initial states.
func (l *listing) initial() (numbers []lts.State) {
	for state := range l.Members(l.Initial) {
		at := run{set: l.States}
		for bit, value := range slices.Backward(state) {
			at = l.halves(at, bit)[digit(value)]
		}
		numbers = append(numbers, at.first)
	}
	return numbers
}

// each passes the edges of one run of sources after another.
func (l *listing) each(ctx context.Context, s *lts.Stream, take lts.Take) error {
	// Each run costs a descent for each piece, so it has enough edges to repay that: some milliseconds' worth.
	perRun := 1<<16 + int64(len(slices.Concat(l.lists...)))*int64(l.Bits)
	span := max(1, int64(float64(s.States)*min(1, float64(perRun)/float64(s.Edges+1))))
	progress := job.Progress{Task: "listing", Total: int64(s.States), Unit: "states"}
	w := descent{listing: l, out: lts.NewBatcher(take)}
	for ; progress.Done < progress.Total && ctx.Err() == nil; progress.Done += span {
		job.Report(ctx, progress)
		w.first, w.end = lts.State(progress.Done), lts.State(min(progress.Done+span, progress.Total))
		for a, pieces := range l.lists {
			w.label = lts.Label(a)
			for _, p := range pieces {
				w.above(p, run{set: l.States}, l.Bits)
			}
		}
	}
	w.out.Flush()
	return ctx.Err()
}

// A run is the states that agree on the bits above some height. They have consecutive numbers.
type run struct {
	set   Set
	first lts.State
}

func (l *listing) size(set Set, height int) uint32 { return l.sizes[set] << (height - l.height(set)) }

func (l *listing) halves(r run, bit int) [2]run {
	low, high := l.Cofactors(r.set, X(bit))
	return [2]run{{low, r.first}, {high, r.first + l.size(low, bit)}}
}

// A descent lists the edges of one label that leave the states from first to end-1.
type descent struct {
	*listing
	first, end lts.State
	label      lts.Label
	out        *lts.Batcher
}

// meets reports whether a run has one of the states that are asked for.
func (w *descent) meets(r run, height int) bool {
	return r.set != obdd.False && r.first < w.end && w.first < r.first+w.size(r.set, height)
}

// above lists the edges of a piece within a run, whose bits down to the piece's height stay as they are.
func (w *descent) above(p piece, r run, height int) {
	switch {
	case p.edges == obdd.False || !w.meets(r, height):
	case height == p.height:
		w.between(p.edges, r, r, height)
	default:
		for _, half := range w.halves(r, height-1) {
			w.above(p, half, height-1)
		}
	}
}

// between lists some edges between two runs.
func (w *descent) between(edges obdd.Ref, from, to run, height int) {
	if edges == w.same[height] && from.set == to.set {
		for s, end := max(from.first, w.first), min(from.first+w.size(from.set, height), w.end); s < end; s++ {
			w.out.Add(s, w.label, s-from.first+to.first)
		}
		return
	}
	sources, targets := w.halves(from, height-1), w.halves(to, height-1)
	for here, row := range w.cases(edges, height-1) {
		if row[0]|row[1] == obdd.False || !w.meets(sources[here], height-1) {
			continue
		}
		for there, rest := range row {
			if rest != obdd.False && targets[there].set != obdd.False {
				w.between(rest, sources[here], targets[there], height-1)
			}
		}
	}
}
