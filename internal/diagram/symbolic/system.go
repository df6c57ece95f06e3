// Package symbolic holds a system as diagrams, and searches, counts and minimises it with nothing listed.
//
// # Terms
//
// A state is a string of bits, numbered from the bottom. Each bit has two variables: X for the source of
// an edge, and just below it Y for the target. A set of states is a function of the Xs. The height of a
// diagram is the number of bits from its top one down.
//
// A piece is some edges that neither read nor change the bits above its height, stored as a function
// of the bits below. A label's edges are a few pieces, and so an edge that touches few bits costs few nodes.
//
// A diagram of height 0 is a leaf. Besides True and False, a leaf may be a set of numbers, held as the
// disjunction of the variables with those numbers, which lie far below any state's. Union is then plain Or. So one
// diagram can give each state a block or a signature, or each edge its labels, with no bits spent on spelling numbers.
//
// All diagrams live in a managed table, whose rules on what survives a collection apply here.
package symbolic

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A Set is some states of a System.
type Set = obdd.Ref

const (
	// MaxBits bounds a state. Recursion is some frames deep for each bit.
	MaxBits = 1 << 18
	// LabelBits is the room above the states' variables, for the codes of labels in files.
	LabelBits = 31
	// base is the lowest variable of a state. All below it are for leaves.
	base obdd.Var = math.MaxInt32 - 2*MaxBits - LabelBits - 1
)

// X and Y return the variables of a bit in the source and in the target.
func X(bit int) obdd.Var { return base + obdd.Var(2*bit+1) }
func Y(bit int) obdd.Var { return base + obdd.Var(2*bit) }

// A System is made by New and AddLabel, and by setting its fields. It is for one goroutine at a time.
type System struct {
	*obdd.Table
	Bits     int
	Alphabet []string
	BareI    bool

	// These are pinned. No edge leads out of States.
	States, Initial Set // Initial is False if there is no initial state
	// AllReachable says that States is just what Initial reaches.
	AllReachable bool
	// Regular says that the bits are those of components, so that the states of one rank make a small diagram. Starting
	// from the ranks then halves the time to minimise an acyclic system. Under an arbitrary numbering it doubles it.
	Regular bool

	Params []lts.Param
	Where  [][]Set // by parameter and value; pinned, and may have more than States

	Naming Naming

	numbered *counter // of Naming.Numbered, once it is needed
	ctx      context.Context
	same     []obdd.Ref // by height: the edges that change nothing
	pieces   [][]piece  // by label, in ascending order of height; pinned
}

type piece struct {
	height int
	edges  obdd.Ref
}

// New returns a system with no states and no edges. All work on it is under ctx.
func New(ctx context.Context, bits int) (*System, error) {
	if bits > MaxBits {
		return nil, fail.Limit("a state has %d bits; the limit for diagrams is %d", bits, MaxBits)
	}
	// The other half is for what work keeps beside the table: counts by node, and the maps of a refinement.
	table := obdd.NewManaged(job.WithRoom(ctx, job.Room(ctx)/2))
	table.Resume(ctx)
	s := &System{Table: table, Bits: bits, ctx: ctx}
	s.same = []obdd.Ref{obdd.True}
	for height := range bits {
		s.same = append(s.same, s.Pin(s.Raise(s.same[height], height, height+1)))
	}
	return s, nil
}

// Resume puts further work under another context, with that one's threads.
func (s *System) Resume(ctx context.Context) {
	s.ctx = ctx
	s.Table.Resume(ctx)
}

// Same returns the edges of a height that change nothing.
func (s *System) Same(height int) obdd.Ref { return s.same[height] }

// Raise returns edges of one height as edges of a greater, which keep the bits between. It holds the result.
func (s *System) Raise(edges obdd.Ref, from, to int) obdd.Ref {
	mark := s.Mark()
	for bit := from; bit < to; bit++ {
		s.Keep(mark, edges)
		edges = s.pair(s.Table, bit, [2][2]obdd.Ref{{edges, obdd.False}, {obdd.False, edges}})
	}
	s.Keep(mark, edges)
	return edges
}

// AddLabel adds a label and all its edges, as pieces by height. The first must be the internal action.
func (s *System) AddLabel(text string, byHeight map[int]obdd.Ref) {
	a := len(s.Alphabet)
	s.Alphabet, s.pieces = append(s.Alphabet, text), append(s.pieces, nil)
	for _, height := range slices.Sorted(maps.Keys(byHeight)) {
		if byHeight[height] != obdd.False {
			s.pieces[a] = append(s.pieces[a], piece{height, s.Pin(byHeight[height])})
		}
	}
}

// Pieces cuts edges of some height into pieces, which it holds. What a relation does whether the top
// bit stays 0 or stays 1 does not depend on that bit, and so moves down to a lower piece.
func (s *System) Pieces(edges obdd.Ref, height int) map[int]obdd.Ref {
	byHeight := map[int]obdd.Ref{}
	for ; height > 0 && edges != obdd.False; height-- {
		cases := s.cases(edges, height-1)
		lower := s.And(cases[0][0], cases[1][1])
		byHeight[height] = s.Diff(edges, s.Raise(lower, height-1, height))
		edges = lower
	}
	byHeight[0] = edges
	return byHeight
}

// PiecesOf returns those of a label, by height.
func (s *System) PiecesOf(a lts.Label) map[int]obdd.Ref {
	byHeight := map[int]obdd.Ref{}
	for _, p := range s.pieces[a] {
		byHeight[p.height] = p.edges
	}
	return byHeight
}

// Crossings returns, for each height, how many nodes of the pieces lie below it and are pointed to from above it.
func (s *System) Crossings() []int {
	var roots []obdd.Ref
	for _, p := range slices.Concat(s.pieces...) {
		roots = append(roots, p.edges)
	}
	highestParent := map[obdd.Ref]int{}
	for _, f := range s.Nodes(roots...) {
		low, high := s.Children(f)
		highestParent[low] = max(highestParent[low], s.height(f))
		highestParent[high] = max(highestParent[high], s.height(f))
	}
	delete(highestParent, obdd.False)
	crossing := make([]int, s.Bits+1) // at first, its change from the height below
	for f, parent := range highestParent {
		crossing[s.height(f)]++
		crossing[parent]--
	}
	for height := range s.Bits {
		crossing[height+1] += crossing[height]
	}
	return crossing
}

// Whole undoes Pieces for a label, and keeps only the edges between States. It holds the result.
func (s *System) Whole(a lts.Label) obdd.Ref {
	mark := s.Mark()
	edges, height := obdd.False, 0
	for _, p := range s.pieces[a] {
		edges, height = s.Or(s.Raise(edges, height, p.height), p.edges), p.height
	}
	edges = s.And(s.Raise(edges, height, s.Bits), s.States)
	s.Keep(mark, edges)
	return edges
}

// Rename passes each visible label through rename, as lts.Held.Relabel does.
func (s *System) Rename(rename func(label string) string) {
	defer s.Keep(s.Mark())
	alphabet := lts.NewAlphabet()
	merged := []map[int]obdd.Ref{{}}
	for a, pieces := range s.pieces {
		b := lts.Tau
		if lts.Label(a) != lts.Tau {
			b = alphabet.Intern(rename(s.Alphabet[a]))
		}
		if int(b) == len(merged) {
			merged = append(merged, map[int]obdd.Ref{})
		}
		for _, p := range pieces {
			merged[b][p.height] = s.Or(merged[b][p.height], p.edges)
		}
	}
	s.Alphabet, s.pieces = nil, nil
	for b, byHeight := range merged {
		s.AddLabel(alphabet.Texts[b], byHeight)
	}
}

// Prune drops the states that no initial state reaches. With no initial state it drops none.
func (s *System) Prune() error {
	if s.Initial != obdd.False && !s.AllReachable {
		defer s.Keep(s.Mark())
		job.Begin(s.ctx, "finding the reachable states on diagrams")
		s.States = s.Pin(s.Select(nil).Closure(s.Initial, Forward))
		s.AllReachable = true
	}
	return s.Err()
}

func (s *System) height(f obdd.Ref) int { return max(0, (int(s.Var(f)-base)>>1)+1) }

// cases returns what edges are for each value of a bit in the source, and then in the target.
func (s *System) cases(edges obdd.Ref, bit int) (cases [2][2]obdd.Ref) {
	from0, from1 := s.Cofactors(edges, X(bit))
	cases[0][0], cases[0][1] = s.Cofactors(from0, Y(bit))
	cases[1][0], cases[1][1] = s.Cofactors(from1, Y(bit))
	return cases
}

// pair undoes cases, for diagrams that are held.
func (s *System) pair(t *obdd.Table, bit int, cases [2][2]obdd.Ref) obdd.Ref {
	from0 := t.Hold(t.Node(Y(bit), cases[0][0], cases[0][1]))
	return t.Node(X(bit), from0, t.Node(Y(bit), cases[1][0], cases[1][1]))
}

// isSame reports whether edges leave every bit of a set as it is.
func (s *System) isSame(edges obdd.Ref, set Set) bool {
	height := s.height(edges)
	return edges == s.same[height] && s.height(set) <= height
}

// Decide returns the function that is high where a variable is set, and low elsewhere, whatever their order. It holds the result.
func (s *System) Decide(v obdd.Var, low, high obdd.Ref) obdd.Ref {
	if v > max(s.Var(low), s.Var(high)) {
		return s.Hold(s.Node(v, low, high))
	}
	mark := s.Mark()
	isSet := s.Hold(s.Node(v, obdd.False, obdd.True))
	f := s.Or(s.And(high, isSet), s.Diff(low, isSet))
	s.Keep(mark, f)
	return f
}

// Lowest returns the set of the states whose bits spell a number below some bound, and holds it.
func (s *System) Lowest(bound int) Set {
	if bound>>s.Bits > 0 {
		return obdd.True
	}
	set := obdd.False
	for bit := range s.Bits {
		if bound>>bit&1 == 1 {
			set = s.Hold(s.Node(X(bit), obdd.True, set))
		} else {
			set = s.Hold(s.Node(X(bit), set, obdd.False))
		}
	}
	return set
}
