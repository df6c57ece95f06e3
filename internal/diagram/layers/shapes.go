package layers

import (
	"sync"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Shapes is a Store that holds the diagrams of each block, and can give them without the others.
type Shapes interface {
	// ShapeOf returns the number of each block's Shape. They count from 0 in the order of their first blocks.
	ShapeOf() ([]uint32, error)
	// Loader returns one for a table. It is void once that is compacted or reset.
	Loader(t *obdd.Table) Loader
}

// A Loader puts a Shape in its table. It also returns how many more bytes it now holds outside that.
type Loader func(shape uint32) (_ Shape, bytes int, err error)

// Variables returns how many variables the diagrams of a block may have.
func (f *Form) Variables() int { return int(newVariables(&f.Blocks, len(f.Labels)).block.Base) }

// A library holds the shapes that have been needed so far, in one table.
type library struct {
	variables
	form    *Form
	shapes  Shapes
	table   *obdd.Table
	shapeOf []uint32 // nil until it is needed

	load   Loader
	loaded map[uint32]*pattern
	extra  int // bytes, of loaded and of load
}

// A pattern is a Shape with its dictionary read out.
type pattern struct {
	Shape
	offsets []uint32 // D_j
	width   int      // of a position in it
}

func newLibrary(f *Form, shapes Shapes) *library {
	l := &library{variables: newVariables(&f.Blocks, len(f.Labels)), form: f, shapes: shapes, table: obdd.New()}
	l.forget()
	return l
}

// forget is called when the table has been compacted or reset.
func (l *library) forget() {
	l.load, l.loaded, l.extra = l.shapes.Loader(l.table), map[uint32]*pattern{}, 0
}

// nodeBytes is about the most for a node: a table is at times half full, is copied as it grows, and has a memo.
const nodeBytes = 3 * obdd.NodeBytes

// nodes returns how large the library is, as if it were all nodes.
func (l *library) nodes() int { return l.table.Len() + l.extra/nodeBytes }

func errBlock(j uint32) error {
	return fail.Corrupt("the .ack file is corrupt: the diagrams of block %d are malformed", j)
}

// has reports whether of would load nothing.
func (l *library) has(j uint32) bool { return l.shapeOf != nil && l.loaded[l.shapeOf[j]] != nil }

// of returns the shape of a block.
func (l *library) of(j uint32) (_ *pattern, err error) {
	if l.shapeOf == nil {
		if l.shapeOf, err = l.shapes.ShapeOf(); err != nil {
			return nil, err
		}
	}
	if p := l.loaded[l.shapeOf[j]]; p != nil {
		return p, nil
	}
	p := new(pattern)
	var bytes int
	if p.Shape, bytes, err = l.load(l.shapeOf[j]); err != nil {
		return nil, err
	}
	if !l.readDictionary(p) {
		return nil, errBlock(j)
	}
	const patternBytes = 96 // with its place in the map
	l.loaded[l.shapeOf[j]] = p
	l.extra += bytes + patternBytes + 4*cap(p.offsets)
	return p, nil
}

// readDictionary reports whether it is a list, from position 0, of single offsets that ascend.
func (l *library) readDictionary(p *pattern) bool {
	t := l.table
	top := t.Var(p.Dictionary) // it depends on the highest position variable that is used
	if top >= l.position.Top() {
		return false
	}
	p.width = max(0, int(top-l.position.Base)+1)
	for z, offsets := range t.Cases(p.Dictionary, l.index.Above(p.width)) {
		if t.Var(offsets) >= l.offset.Top() || z != uint64(len(p.offsets)) {
			return false
		}
		offset := uint32(t.First(offsets, l.offset))
		if z > 0 && offset <= p.offsets[z-1] {
			return false
		}
		p.offsets = append(p.offsets, offset)
	}
	return true
}

// target returns the block that block j reaches at a position of its dictionary, and how many states that has.
func (l *library) target(j uint32, p *pattern, z uint64) (block, states uint32, ok bool) {
	if z >= uint64(len(p.offsets)) {
		return 0, 0, false
	}
	block = l.wrap(j + p.offsets[z])
	if block >= l.form.Blocks.count {
		return 0, 0, false
	}
	return block, l.form.Blocks.size(block), true
}

// A Lister gives the rows of a form from its diagrams. It is safe for concurrent use.
type Lister struct {
	form      *Form
	shapes    Shapes
	mostEdges int64

	mu   sync.Mutex
	idle []*library // one for each caller at a time
}

// NewLister returns a Lister that refuses a page with more than so many edges, since a few nodes can stand for any number.
func NewLister(f *Form, shapes Shapes, mostEdges int64) *Lister {
	return &Lister{form: f, shapes: shapes, mostEdges: mostEdges}
}

func (s *Lister) borrow() *library {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.idle) == 0 {
		return newLibrary(s.form, s.shapes)
	}
	l := s.idle[len(s.idle)-1]
	s.idle = s.idle[:len(s.idle)-1]
	return l
}

func (s *Lister) giveBack(l *library) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.idle = append(s.idle, l)
}

// Rows is that of a Store.
func (s *Lister) Rows(page int, rows *Rows) error {
	const mostNodes = 1 << 16 // some megabytes, which hold what many pages share
	l := s.borrow()
	defer s.giveBack(l)
	rows.Reset()
	for place, end := s.form.Pages.Span(page); place < end; place++ {
		j, member := s.form.Blocks.Locate(place)
		if l.nodes() > mostNodes && !l.has(j) {
			l.table.Reset()
			l.forget()
		}
		p, err := l.of(j)
		if err != nil {
			return err
		}
		done := len(rows.Steps)
		hasStranger := member == 0 && !l.isBelow(p.Members, l.member, s.form.Blocks.size(j))
		if hasStranger || !l.appendRow(rows, j, p, member, s.mostEdges) {
			return errBlock(j)
		}
		lts.SortSteps(rows.Steps[done:])
		rows.Start = append(rows.Start, uint32(len(rows.Steps)))
	}
	return nil
}

// isBelow reports whether f is false wherever a field spells size or more.
func (l *library) isBelow(f obdd.Ref, field obdd.Field, size uint32) bool {
	return uint64(size)>>field.Width != 0 || l.table.Diff(f, l.table.Below(field, uint64(size))) == obdd.False
}

// appendRow reports whether the successor OBDD of a state is sound.
func (l *library) appendRow(rows *Rows, j uint32, p *pattern, member uint32, mostEdges int64) bool {
	t, positions := l.table, l.index.Above(p.width)
	successors := t.At(p.Members, l.member, uint64(member))
	if t.Var(successors) >= positions.Top() {
		return false
	}
	for z, targets := range t.Cases(successors, positions) {
		block, states, ok := l.target(j, p, z)
		if !ok {
			return false
		}
		first := l.form.Blocks.First(block)
		for index, labels := range t.Cases(targets, l.index) {
			for code, rest := range t.Cases(labels, l.label) {
				if index >= uint64(states) || code >= uint64(len(l.form.Labels)) || rest != obdd.True || int64(len(rows.Steps)) == mostEdges {
					return false
				}
				rows.Steps = append(rows.Steps, lts.MakeStep(uint32(code), first+Place(index)))
			}
		}
	}
	return true
}
