package lts

import (
	"cmp"
	"encoding/binary"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// A Batch holds some edges on their way from a text to a builder. Filling it does all the work that needs
// no builder, such as reading numbers and hashing names, so each core can fill one of its own.
// A Batch serves one builder. The zero value is empty.
type Batch struct {
	edges []batchEdge
	names []batchName
	text  []byte // of the names, end to end

	// A name that is met again need not be looked up again, and that look-up misses the cache. By some bits of
	// a hash, this has an index into names. It may be stale, so it is checked and need never be cleared.
	recent [1 << 13]uint16
	warmed int // the names before this one have had their slots fetched

	labels Interner // under numbers of the batch's own, which last from one filling to the next
	global []Label  // by those numbers: the builder's, or None until an edge has brought it the label

	recentLabels [1 << recentLabelBits]uint16 // like recent, by sketch
}

// An end of a batchEdge is a number, or else isName plus an index into names.
type batchEdge struct{ from, label, to uint32 }

const isName = 1 << 31

type batchName struct {
	start, end, hash uint32
	state            State // or None until the builder has been asked
}

// Len returns the number of edges.
func (b *Batch) Len() int { return len(b.edges) }

// Reset empties the batch.
func (b *Batch) Reset() {
	b.edges, b.names, b.text, b.warmed = b.edges[:0], b.names[:0], b.text[:0], 0
	const mostLabels = 1 << 14 // more hardly repeat, and would only be held once more on each core
	if len(b.global) > mostLabels {
		b.labels, b.global = Interner{}, nil
	}
}

// longestInBatch keeps the texts of a batch far within package limit, and their copies small.
const longestInBatch = 1 << 12

// AddNumbered adds an edge for Builder.AddBatch, unless it reports that the label is too long for a batch.
func (b *Batch) AddNumbered(from State, label []byte, to State) (added bool) {
	if len(label) > longestInBatch {
		return false
	}
	recent := &b.recentLabels[sketch(label)>>(64-recentLabelBits)]
	a := uint32(*recent)
	if int(a) >= len(b.labels.Texts) || b.labels.Texts[a] != string(label) {
		a = b.labels.InternBytes(label)
		*recent = uint16(a)
	}
	if int(a) == len(b.global) {
		b.global = append(b.global, None)
	}
	b.edges = append(b.edges, batchEdge{from, a, to})
	return true
}

const recentLabelBits = 12

// sketch is a hash of the ends and the middle of a text, in its top bits. It is poor, but needs no loop.
func sketch(text []byte) uint64 {
	const odd = 0x9e3779b97f4a7c15
	n := len(text)
	x := uint64(n)
	switch {
	case n >= 8:
		x += binary.LittleEndian.Uint64(text)*odd ^ bits.RotateLeft64(binary.LittleEndian.Uint64(text[n/2-4:]), 29) + binary.LittleEndian.Uint64(text[n-8:])
	case n >= 4:
		x += uint64(binary.LittleEndian.Uint32(text))<<32 | uint64(binary.LittleEndian.Uint32(text[n-4:]))
	case n > 0:
		x += uint64(text[0])<<8 | uint64(text[n/2])<<16 | uint64(text[n-1])<<24
	}
	return x * odd
}

// AddNamed is AddNumbered for NamedBuilder.AddBatch. The empty label stands for StepName.
func (b *Batch) AddNamed(from, label, to []byte) (added bool) {
	if max(len(from), len(to)) > longestInBatch {
		return false
	}
	// Most files keep the edges of a state together, which spares nearly half of all look-ups.
	var source uint32
	if len(b.edges) > 0 {
		source = b.edges[len(b.edges)-1].from
	}
	if source < isName || b.name(source) != string(from) {
		source = b.end(from)
	}
	return b.AddNumbered(source, orStep(label), b.end(to))
}

func (b *Batch) end(name []byte) uint32 {
	// A number of over eight digits is seldom near the count of the states, and so is looked up as text.
	if len(name) > 0 && name[0]-'1' < 9 { // a byte below '1' wraps round
		number, digits := syntax.Digits(name)
		if digits == len(name) {
			return number
		}
	} else if string(name) == "0" {
		return 0
	}
	hash := hashOf(asString(name))
	recent := &b.recent[hash%uint32(len(b.recent))]
	if i := uint32(*recent); int(i) < len(b.names) && b.names[i].hash == hash && b.name(isName+i) == string(name) {
		return isName + i
	}
	*recent = uint16(len(b.names))
	start := len(b.text)
	b.text = append(b.text, name...)
	b.names = append(b.names, batchName{uint32(start), uint32(len(b.text)), hash, None})
	return isName + uint32(len(b.names)-1)
}

func (b *Batch) name(end uint32) string {
	n := b.names[end-isName]
	return asString(b.text[n.start:n.end])
}

// AddBatch adds the edges of a batch from lo up to hi, as AddText would. It returns how many it added before any error.
func (b *Builder) AddBatch(batch *Batch, lo, hi int) (int, error) {
	return b.addAll(batch, batch.edges[lo:hi])
}

// addAll adds edges whose ends are states, and whose labels are still the batch's.
func (b *Builder) addAll(batch *Batch, edges []batchEdge) (added int, err error) {
	first := len(b.target)
	if room := limit.Transitions - uint64(first); uint64(len(edges)) > room {
		edges, err = edges[:room], errTooManyEdges()
	}
	for _, e := range edges {
		if batch.global[e.label] == None {
			batch.global[e.label] = b.Labels.Intern(batch.labels.Texts[e.label])
		}
	}
	end := first + len(edges)
	if end > cap(b.target) || !b.label.Holds(len(b.Labels.Texts)) {
		b.resize(max(2*first, end), 0)
	}
	b.source, b.target = b.source[:end], b.target[:end]
	source, target, last := b.source[first:], b.target[first:], State(0)
	for i, e := range edges {
		source[i], target[i], last = e.from, e.to, max(last, e.from, e.to)
		b.label.Set(uint32(first+i), batch.global[e.label])
	}
	if len(edges) > 0 {
		b.Grow(int(last) + 1)
	}
	if end > b.keep {
		b.spill()
		err = cmp.Or(err, b.overflow.Err())
	}
	return len(edges), err
}

// AddBatch is that of a Builder, with the effect of State for each end and then Add. It uses those edges up.
func (b *NamedBuilder) AddBatch(batch *Batch, lo, hi int) (int, error) {
	edges := batch.edges[lo:hi]
	found, tooManyStates := b.findStates(batch, edges)
	if !b.BothWays {
		added, err := b.edges.addAll(batch, edges[:found])
		return added, cmp.Or(err, tooManyStates)
	}
	for i, e := range edges[:found] {
		pair := []batchEdge{e, {e.to, e.label, e.from}}
		if e.from == e.to {
			pair = pair[:1]
		}
		if _, err := b.edges.addAll(batch, pair); err != nil {
			return i, err
		}
	}
	return found, tooManyStates
}

// findStates turns the ends of edges into states, and returns for how many it did so before any error.
func (b *NamedBuilder) findStates(batch *Batch, edges []batchEdge) (found int, err error) {
	for i := range edges {
		for _, end := range [...]*uint32{&edges[i].from, &edges[i].to} {
			switch {
			case *end < uint32(len(b.byNumber)) && b.byNumber[*end] != 0:
				*end = b.byNumber[*end] - 1
			case *end >= isName && batch.names[*end-isName].state != None:
				*end = batch.names[*end-isName].state
			default:
				*end, err = b.stateAt(batch, *end)
				if err != nil {
					return i, err
				}
			}
		}
	}
	return len(edges), nil
}

func (b *NamedBuilder) stateAt(batch *Batch, end uint32) (s State, err error) {
	if end < isName {
		return b.numbered(end)
	}
	i := int(end - isName)
	name := &batch.names[i]
	if i >= batch.warmed {
		batch.warmed = min(i+WarmBatch, len(batch.names))
		b.names.warm(batch.names[i:batch.warmed])
	}
	name.state, err = b.named(batch.name(end), name.hash)
	return name.state, err
}

// warm pulls into the cache the slots of some names, and then the texts in them, for the reason that Graph.Warm gives.
//
//go:noinline
func (in *Interner) warm(names []batchName) (sum uint64) {
	const cachedTexts = 1 << 14 // fewer gain nothing
	if len(in.Texts) < cachedTexts {
		return 0
	}
	mask := uint32(len(in.slots) - 1)
	for _, name := range names {
		sum += in.slots[name.hash&mask] + in.slots[(name.hash+4)&mask] // a search often runs into the next line of the cache
	}
	var numbers [WarmBatch]uint32 // of the texts that have the names' hashes, or else 0
	for k, name := range names {
		i := name.hash & mask
		for in.slots[i] != 0 && uint32(in.slots[i]>>32) != name.hash {
			i = (i + 1) & mask
		}
		numbers[k] = max(uint32(in.slots[i]), 1) - 1
	}
	for _, number := range numbers[:len(names)] {
		text := in.Texts[number]
		if text != "" {
			sum += uint64(text[len(text)-1])
		}
	}
	return sum
}
