package ack

import (
	"cmp"
	"math"
	"sync"
	"unsafe"

	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
)

// This file reads what shapes.go writes.

// A shapeFile is the Store of a file of version 4.
type shapeFile struct {
	*file
	lister  *layers.Lister
	shapeOf func() ([]uint32, error)
}

func (f *file) withShapes() *shapeFile {
	s := &shapeFile{file: f}
	s.lister, s.shapeOf = layers.NewLister(f.form, s, f.tally.edges), sync.OnceValues(s.readShapeOf)
	return s
}

func (f *shapeFile) Rows(page int, rows *layers.Rows) error { return f.lister.Rows(page, rows) }
func (f *shapeFile) Sources() ([][]uint32, error)           { return nil, nil }
func (f *shapeFile) ShapeOf() ([]uint32, error)             { return f.shapeOf() }

func (f *shapeFile) readShapeOf() (shapeOf []uint32, err error) {
	err = f.readDeflated(sourceSection, "shapes of the blocks", func(c *cursor) {
		for len(shapeOf) < f.form.Blocks.Count() && !c.failed {
			shapeOf = append(shapeOf, uint32(c.number(f.tally.shapes-1)))
		}
	})
	if err == nil && len(shapeOf) != f.form.Blocks.Count() {
		err = corrupt("its blocks have no shapes")
	}
	return shapeOf, err
}

func (f *shapeFile) Loader(t *obdd.Table) layers.Loader {
	const sectionBytes = poolSpan * int(unsafe.Sizeof(pooled{}))
	l := &loader{file: f.file, table: t, variables: f.form.Variables(), pool: map[int][]pooled{}}
	return func(k uint32) (layers.Shape, int, error) {
		before := len(l.pool)
		shape, err := l.shape(k)
		return shape, (len(l.pool) - before) * sectionBytes, err
	}
}

// A loader puts the nodes of a file in a table, as they are needed.
type loader struct {
	*file
	table     *obdd.Table
	variables int
	pool      map[int][]pooled // by section
	err       error
}

// A pooled node has references as the file has them, and its Ref once it is in the table.
type pooled struct {
	v         obdd.Var
	low, high uint32
	ref       obdd.Ref
}

func (l *loader) shape(k uint32) (shape layers.Shape, err error) {
	number := l.plan.edgeSection(l.tally.poolSections() + int(k))
	data, err := l.section(number, "diagrams")
	if err != nil {
		return shape, err
	}
	c := &cursor{input{data: data}}
	l.err = nil
	var own []obdd.Ref
	next := func(below obdd.Var) obdd.Ref {
		var f obdd.Ref
		switch r := c.number(math.MaxInt32); {
		case r <= int(obdd.True):
			f = obdd.Ref(r)
		case r%2 == 1:
			f = l.fromPool((r-3)/2, below)
		case c.check(r/2 <= len(own)):
			f = own[len(own)-r/2]
		}
		if !c.check(l.table.Var(f) < below) {
			return obdd.False
		}
		return f
	}
	for count := c.count(); len(own) < count && !c.failed; {
		v := obdd.Var(c.number(l.variables - 1))
		own = append(own, l.table.Node(v, next(v), next(v)))
	}
	shape = layers.Shape{Members: next(obdd.Var(l.variables)), Dictionary: next(obdd.Var(l.variables))}
	return shape, cmp.Or(l.err, l.checkEnd(c.complete(), number, "diagrams"))
}

// fromPool returns node k of the pool, which must lie below a variable. That bounds the depth of its recursion.
func (l *loader) fromPool(k int, below obdd.Var) obdd.Ref {
	if l.err == nil && (k < 0 || k >= l.tally.pooled) {
		l.err = corrupt("a diagram refers to a node that it does not have")
	}
	if l.err == nil && l.pool[k/poolSpan] == nil {
		l.readPool(k / poolSpan)
	}
	if l.err != nil {
		return obdd.False
	}
	n := &l.pool[k/poolSpan][k%poolSpan]
	if n.v >= below {
		l.err = corrupt("the variables of a diagram are out of order")
		return obdd.False
	}
	if n.ref != obdd.False {
		return n.ref
	}
	child := func(r uint32) obdd.Ref {
		if r <= uint32(obdd.True) {
			return obdd.Ref(r)
		}
		return l.fromPool(k-int(r/2), n.v)
	}
	f := l.table.Node(n.v, child(n.low), child(n.high))
	if l.err == nil {
		n.ref = f
	}
	return f
}

func (l *loader) readPool(section int) {
	number := l.plan.edgeSection(section)
	data, err := l.section(number, "shared nodes")
	c := &cursor{input{data: data}}
	nodes := make([]pooled, min(poolSpan, l.tally.pooled-section*poolSpan))
	for i := range nodes {
		nodes[i] = pooled{v: obdd.Var(c.number(l.variables - 1)), low: uint32(c.number(math.MaxInt32)), high: uint32(c.number(math.MaxInt32))}
	}
	if l.err = cmp.Or(err, l.checkEnd(c.complete(), number, "shared nodes")); l.err == nil {
		l.pool[section] = nodes
	}
}
