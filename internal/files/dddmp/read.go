package dddmp

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/diagram/obdd"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A File is a relation as its file has it, with the variables in any order.
type File struct {
	variables
	table *obdd.Table
	byID  [][2]obdd.Ref // by id-1: a node's function, and its negation

	relation obdd.Ref
	states   *obdd.Ref         // nil if no root says
	initial  obdd.Ref          // False if there is no initial state
	texts    map[uint32]string // of labels, by code
	bareI    bool
}

// Read returns the graph of the relation in a file.
func Read(ctx context.Context, r io.Reader, warn func(string)) (*lts.Graph, error) {
	file, err := Parse(ctx, r, warn)
	if err != nil {
		return nil, err
	}
	return file.Graph(ctx)
}

// Parse reads a file, and lists nothing.
func Parse(ctx context.Context, r io.Reader, warn func(string)) (*File, error) {
	l := syntax.NewLines(ctx, r, longestLine)
	h, err := readHeader(l)
	if err != nil {
		return nil, err
	}
	nodes := h.number(".nnodes", 1, math.MaxInt32/2) // each becomes two: itself and its negation
	rootCount := h.number(".nroots", 1, math.MaxInt32)
	ids := h.numbers(".rootids", rootCount, -nodes, nodes)
	names := h.words(".rootnames", rootCount)
	if slices.Contains(ids, 0) {
		h.fail(".rootids", "no node has the id 0")
	}
	d := &File{variables: h.variables(), table: obdd.New(), texts: map[uint32]string{}}
	if h.err != nil {
		return nil, h.err
	}
	if d.unnamed > 0 {
		warn(fmt.Sprintf("DDDMP 1.0 names only the variables that occur, so the other %d are taken for no part of a state or a label", d.unnamed))
	}
	// A node and its negation each have 20 bytes in a table that may be half full, and is copied as it grows.
	const leastBytes, mostBytes = 48, 160
	if job.HasBudget(ctx) && job.CheckRoom(ctx, leastBytes*int64(nodes)) != nil {
		return nil, job.TooLittleMemory(job.Memory(ctx), mem.Resident()+mostBytes*int64(nodes))
	}
	if err := d.readNodes(l, nodes); err != nil {
		return nil, err
	}
	d.relation = d.function(ids[max(0, slices.Index(names, relationRoot))]) // the root so named, or else the first
	d.readRoots(h, ids, names)
	if h.err != nil {
		return nil, h.err
	}
	if len(d.texts) == 0 && d.widths[label] > 0 && d.relation != obdd.False {
		warn("no root names a label, so labels are called by their codes")
	}
	return d, nil
}

func (d *File) function(id int) obdd.Ref {
	if id < 0 {
		return d.byID[-id-1][1]
	}
	return d.byID[id-1][0]
}

func (d *File) readNodes(l *syntax.Lines, nodes int) error {
	for {
		words, err := nextWords(l, ".end")
		switch {
		case err != nil:
			return err
		case !strings.EqualFold(words[0], ".end"):
			if err := d.addNode(words); err != nil {
				return fail.At(l.Number, 0, err)
			}
		case len(d.byID) != nodes:
			return fail.Syntax(l.Number, "the file has %d nodes, and its header says %d", len(d.byID), nodes)
		default:
			return nil
		}
	}
}

// terminals has the spellings of the two constants.
var terminals = map[string]obdd.Ref{"1": obdd.True, "t": obdd.True, "true": obdd.True, "0": obdd.False, "f": obdd.False, "false": obdd.False}

// addNode reads "id [extra] variable then else".
func (d *File) addNode(words []string) error {
	id := len(d.byID) + 1
	if len(words) != 4 && len(words) != 5 || words[0] != strconv.Itoa(id) {
		return fmt.Errorf("expected node %d, as \"%d variable then else\"", id, id)
	}
	words = words[len(words)-3:]
	if words[1] == "0" && words[2] == "0" {
		f, known := terminals[strings.ToLower(words[0])]
		if !known {
			return fmt.Errorf("the terminal %s is neither true nor false", syntax.Quote(words[0]))
		}
		d.byID = append(d.byID, [2]obdd.Ref{f, d.table.Diff(obdd.True, f)})
		return nil
	}
	column, err := strconv.Atoi(words[0])
	if err != nil || column < 0 || column >= d.occur {
		return fmt.Errorf("%s is not one of the %d variables that occur", syntax.Quote(words[0]), d.occur)
	}
	v := obdd.Var(len(d.meanings) - 1 - column)
	var children [2]int
	for i, word := range words[1:] {
		child, err := strconv.Atoi(word)
		if err != nil || child == 0 || child <= -id || child >= id || d.table.Var(d.function(child)) >= v {
			return fmt.Errorf("the child %s is not an earlier node with a lower variable", syntax.Quote(word))
		}
		children[i] = child
	}
	then, otherwise := children[0], children[1]
	d.byID = append(d.byID, [2]obdd.Ref{
		d.table.Node(v, d.function(otherwise), d.function(then)),
		d.table.Node(v, d.function(-otherwise), d.function(-then)),
	})
	return nil
}

// readRoots takes the states, the initial states and the labels from the roots so named, and ignores the others.
func (d *File) readRoots(h *header, ids []int, names []string) {
	for i, name := range names {
		f := d.function(ids[i])
		piece, isLabel := strings.CutPrefix(name, labelRoot)
		if name == bareIRoot {
			piece, isLabel = lts.TauName, true
			d.bareI = true
		}
		ok := true
		switch {
		case name == statesRoot:
			d.states, ok = &f, d.isSetOfStates(f)
		case name == initialRoot:
			d.initial, ok = f, f != obdd.False && d.isSetOfStates(f)
		case isLabel:
			code, single := d.code(f)
			text, err := url.PathUnescape(piece)
			d.texts[code] += text
			ok = single && err == nil && len(d.texts[code]) <= limit.LabelBytes
		}
		if !ok {
			h.fail(".rootnames", "the root %s is not what its name says", syntax.Quote(name))
			return
		}
	}
	if d.states != nil && d.table.Diff(d.initial, *d.states) != obdd.False {
		h.fail(".rootnames", "the initial state is not among the states")
	}
}

// isSetOfStates reports whether f depends on the source alone.
func (d *File) isSetOfStates(f obdd.Ref) bool {
	return !slices.ContainsFunc(d.table.Nodes(f), func(n obdd.Ref) bool { return d.meanings[d.table.Var(n)].field != source })
}

// code returns the one value of the label for which f holds, whatever the other fields are.
func (d *File) code(f obdd.Ref) (value uint32, ok bool) {
	for range d.widths[label] {
		low, high := d.table.Children(f)
		if f <= obdd.True || d.meanings[d.table.Var(f)].field != label || min(low, high) != obdd.False {
			return 0, false
		}
		if low == obdd.False {
			value |= 1 << d.meanings[d.table.Var(f)].bit
		}
		f = max(low, high)
	}
	return value, f == obdd.True
}

// alphabet returns the labels that roots name, in the order of their codes.
func (d *File) alphabet() *lts.Interner {
	alphabet := lts.NewAlphabet()
	for _, code := range slices.Sorted(maps.Keys(d.texts)) {
		alphabet.Intern(d.texts[code])
	}
	return alphabet
}

// text returns the label of a code that the relation mentions.
func (d *File) text(code uint32) (string, error) {
	text, named := d.texts[code]
	switch {
	case named:
		return text, nil
	case len(d.texts) > 0:
		return "", fail.Syntax(0, "the relation mentions the label code %d, which no root names", code)
	case d.widths[label] == 0:
		return lts.StepName, nil
	}
	return strconv.Itoa(int(code)), nil
}

func errStranger(state string) error {
	return fail.Syntax(0, "the relation mentions state %s, which is not among the states", state)
}
