package dddmp

import (
	"cmp"
	"context"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
)

// maxCodes bounds the labels of a file that names none. Each costs a pass over its part of the relation.
const maxCodes = 1 << 20

// System returns the relation as diagrams for package symbolic. The bits of a state keep the order that
// the file gives the source's. Each of the target's goes beside its own, and the label's go on top.
func (d *File) System(ctx context.Context) (*symbolic.System, error) {
	in := &importer{File: d, bitOf: make([]int, d.widths[source])}
	bits := 0
	for _, m := range d.meanings {
		if m.field == source {
			in.bitOf[m.bit] = bits
			bits++
		}
	}
	in.labels = obdd.Field{Base: symbolic.Y(bits), Width: d.widths[label]}
	s, err := symbolic.New(ctx, bits)
	if err != nil {
		return nil, err
	}
	in.s = s
	s.BareI, s.Naming.Digits = d.bareI, in.bitOf
	err = in.addEdges()
	if err == nil {
		err = in.addStates()
	}
	if err := cmp.Or(s.Err(), err); err != nil {
		s.Release()
		return nil, err
	}
	s.Keep(0)
	return s, nil
}

type importer struct {
	*File
	s      *symbolic.System
	bitOf  []int // by the bit of a state's code: its place in the system
	labels obdd.Field
}

// translate returns a function of the file in the system's table, and holds it.
func (in *importer) translate(f obdd.Ref) obdd.Ref {
	s, mark := in.s, in.s.Mark()
	done := make([]obdd.Ref, in.table.Len()+2) // by the file's Ref
	done[obdd.True] = obdd.True
	for _, n := range in.table.Nodes(f) {
		m := in.meanings[in.table.Var(n)]
		v := in.labels.Base + obdd.Var(m.bit)
		switch m.field {
		case source:
			v = symbolic.X(in.bitOf[m.bit])
		case target:
			v = symbolic.Y(in.bitOf[m.bit])
		}
		low, high := in.table.Children(n)
		done[n] = s.Decide(v, done[low], done[high])
	}
	s.Keep(mark, done[f])
	return done[f]
}

func (in *importer) addEdges() error {
	s, alphabet := in.s, in.alphabet()
	byLabel := make([]obdd.Ref, len(alphabet.Texts))
	for code, edges := range s.Cases(in.translate(in.relation), in.labels) {
		text, err := in.text(uint32(code))
		if err != nil {
			return err
		}
		a := alphabet.Intern(text)
		if int(a) == len(byLabel) {
			byLabel = append(byLabel, obdd.False)
		}
		if len(in.texts) == 0 && len(byLabel) > maxCodes {
			return fail.Limit("the relation has more labels than the limit of %d", maxCodes)
		}
		byLabel[a] = s.Or(byLabel[a], edges)
	}
	for a, edges := range byLabel {
		mark := s.Mark()
		s.AddLabel(alphabet.Texts[a], s.Pieces(edges, s.Bits))
		s.Keep(mark)
	}
	return nil
}

func (in *importer) addStates() error {
	s := in.s
	s.Initial, s.States = s.Pin(in.translate(in.initial)), obdd.True
	edges := s.Select(nil)
	mentioned := s.Or(edges.Step(obdd.True, symbolic.Forward), edges.Step(obdd.True, symbolic.Backward))
	if in.states == nil {
		s.States = s.Pin(in.upToHighest(s.Or(mentioned, s.Initial)))
		return nil
	}
	s.States = s.Pin(in.translate(*in.states))
	if strangers := s.Diff(mentioned, s.States); strangers != obdd.False {
		return errStranger(s.Name(s.Member(strangers)))
	}
	return nil
}

// upToHighest returns the states whose codes are at most the highest in a set.
func (in *importer) upToHighest(set symbolic.Set) symbolic.Set {
	s := in.s
	lower := obdd.False // the codes that have fallen below the highest in the bits so far
	equal := obdd.True
	for _, bit := range slices.Backward(in.bitOf) {
		isSet := s.Hold(s.Node(symbolic.X(bit), obdd.False, obdd.True))
		if ones := s.And(set, isSet); ones != obdd.False {
			set, lower, equal = ones, s.Or(lower, s.Diff(equal, isSet)), s.And(equal, isSet)
		} else {
			equal = s.Diff(equal, isSet)
		}
	}
	return s.Or(lower, set) // which by now has only the highest
}
