// Package dddmp exchanges the classical OBDD of a graph with CUDD, in the text form of DDDMP.
//
// The format has no place for anything but functions and their names. The relation is therefore the
// first root, and further roots give the set of states, the initial state and the code of each label.
// The variables are named x1, x2, ... for the source, l1, ... for the label and y1, ... for the target.
package dddmp

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strconv"

	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/diagram/symbolic"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// The names of roots.
const (
	relationRoot = "relation"
	statesRoot   = "states"
	initialRoot  = "initial"
	bareIRoot    = "internal:i" // the label tau, in a graph that spells it i
	labelRoot    = "label:"     // and its text, escaped as in a URL; roots with the same function are joined
)

// labelPiece is the most of a label that one name holds. Escaped, it stays under CUDD's 500 bytes for a word.
const labelPiece = 160

// A bundle is what a file holds. Its functions are in one plain table.
type bundle struct {
	table     *obdd.Table
	variables []string // their names, from the top down
	names     []string
	roots     []obdd.Ref
}

func (b *bundle) add(name string, f obdd.Ref) {
	b.names, b.roots = append(b.names, name), append(b.roots, f)
}

func variableName(field, bit int) string { return fmt.Sprintf("%c%d", fieldLetters[field], bit+1) }

// Write writes a classical relation, which it only reads.
// It adds the nodes of the other roots to the table of r.
func Write(ctx context.Context, w io.Writer, r *classical.Relation) error {
	t := r.Table
	b := &bundle{table: t}
	for i, field := range []obdd.Field{r.Source, r.Label, r.Target} {
		for bit := range field.Width {
			b.variables = append(b.variables, variableName(i, bit))
		}
	}
	b.add(relationRoot, r.Root)
	b.add(statesRoot, t.Below(r.Source, uint64(r.States)))
	if len(r.Initial) > 0 {
		initial := t.Switch(r.Source)
		for _, s := range r.Initial {
			initial.Case(uint64(s), obdd.True)
		}
		b.add(initialRoot, initial.Done())
	}
	b.addLabels(r.Label, r.Labels, r.BareI)
	return b.write(ctx, w)
}

// WriteSystem writes a system that is not listed. The label is on top, and below it the bits of source and target alternate.
func WriteSystem(ctx context.Context, w io.Writer, s *symbolic.System) error {
	t := obdd.New()
	b := &bundle{table: t}
	states := obdd.Field{Base: symbolic.Y(0), Width: 2 * s.Bits}
	moved := func(f obdd.Ref) obdd.Ref {
		down := t.Product(s.Table, states) // a new one each time, since a collection voids what the last remembers
		return down.Of(obdd.True, f)
	}
	var texts []string
	var byCode []obdd.Ref
	for a, text := range s.Alphabet {
		mark := s.Mark()
		if edges := s.Whole(lts.Label(a)); edges != obdd.False {
			texts, byCode = append(texts, text), append(byCode, moved(edges))
		}
		s.Keep(mark)
	}
	if err := s.Err(); err != nil {
		return err
	}
	labels := obdd.Field{Base: obdd.Var(states.Width), Width: obdd.Width(len(texts))}
	relation := t.Switch(labels)
	for code, edges := range byCode {
		relation.Case(uint64(code), edges)
	}
	for bit := range labels.Width {
		b.variables = append(b.variables, variableName(label, bit))
	}
	for bit := range s.Bits {
		b.variables = append(b.variables, variableName(source, bit), variableName(target, bit))
	}
	b.add(relationRoot, relation.Done())
	b.add(statesRoot, moved(s.States))
	if s.Initial != obdd.False {
		b.add(initialRoot, moved(s.Initial))
	}
	b.addLabels(labels, texts, s.BareI)
	return b.write(ctx, w)
}

func (b *bundle) write(ctx context.Context, w io.Writer) error {
	d, err := complemented(ctx, b.table, b.roots)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	column := writeHeader(out, b.variables, d, b.names)

	fmt.Fprint(out, ".nodes\n1 1 0 0\n")
	for i, n := range d.nodes {
		line := strconv.AppendInt(out.AvailableBuffer(), int64(i)+2, 10)
		for _, field := range []int32{int32(column[n.v]), n.then, n.otherwise} {
			line = strconv.AppendInt(append(line, ' '), int64(field), 10)
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	fmt.Fprint(out, ".end\n")
	return out.Flush()
}

func (b *bundle) addLabels(field obdd.Field, texts []string, bareI bool) {
	for code, text := range texts {
		cube := b.table.Set(field, uint64(code))
		if text == lts.TauName && bareI {
			b.add(bareIRoot, cube)
			continue
		}
		for ; len(text) > labelPiece; text = text[labelPiece:] {
			b.add(labelRoot+url.PathEscape(text[:labelPiece]), cube)
		}
		b.add(labelRoot+url.PathEscape(text), cube)
	}
}

// A dump is diagrams as CUDD has them: one terminal, true, whose id is 1; a negative id for a
// negation; and no negation on a then-edge. The node at index i has the id i+2.
type dump struct {
	nodes []dumpNode
	roots []int
}

type dumpNode struct {
	v               obdd.Var
	then, otherwise int32
}

// complemented gives plain diagrams complement edges, in one pass from the bottom up.
func complemented(ctx context.Context, t *obdd.Table, roots []obdd.Ref) (d dump, err error) {
	const pollEvery = 1 << 14 // nodes: about a millisecond
	id := make([]int32, t.Len()+2)
	id[obdd.False], id[obdd.True] = -1, 1
	unpaired := map[dumpNode]int32{} // a node stands for a function and its negation, so it is met at most twice
	nodes := t.Nodes(roots...)
	d.nodes = make([]dumpNode, 0, len(nodes))
	for i, f := range nodes {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return d, ctx.Err()
		}
		low, high := t.Children(f)
		n, sign := dumpNode{t.Var(f), id[high], id[low]}, int32(1)
		if n.then < 0 {
			n.then, n.otherwise, sign = -n.then, -n.otherwise, -1
		}
		if earlier, met := unpaired[n]; met {
			id[f] = sign * earlier
			delete(unpaired, n)
			continue
		}
		d.nodes = append(d.nodes, n)
		unpaired[n] = int32(len(d.nodes) + 1)
		id[f] = sign * int32(len(d.nodes)+1)
	}
	for _, f := range roots {
		d.roots = append(d.roots, int(id[f]))
	}
	return d, nil
}

// writeHeader returns what node lines call each variable: its position among those that occur, from the top.
// A variable's place among all is its level, and also its id.
func writeHeader(w io.Writer, all []string, d dump, rootNames []string) (column []int) {
	occurs, column := make([]bool, len(all)), make([]int, len(all))
	for _, n := range d.nodes {
		occurs[n.v] = true
	}
	var ids []int
	var names []string
	for v := range slices.Backward(occurs) {
		if id := len(all) - 1 - v; occurs[v] {
			column[v] = len(ids)
			ids, names = append(ids, id), append(names, all[id])
		}
	}
	fmt.Fprintf(w, ".ver DDDMP-2.0\n.mode A\n.varinfo 4\n.nnodes %d\n.nvars %d\n.nsuppvars %d\n", len(d.nodes)+1, len(all), len(ids))
	writeList(w, ".suppvarnames", names)
	writeList(w, ".orderedvarnames", all)
	writeList(w, ".ids", ids)
	writeList(w, ".permids", ids)
	fmt.Fprintf(w, ".nroots %d\n", len(d.roots))
	writeList(w, ".rootids", d.roots)
	writeList(w, ".rootnames", rootNames)
	return column
}

func writeList[T int | string](w io.Writer, key string, list []T) {
	fmt.Fprint(w, key)
	for _, item := range list {
		fmt.Fprint(w, " ", item)
	}
	fmt.Fprintln(w)
}
