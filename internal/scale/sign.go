package scale

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/lts/signature"
)

// sign puts each dirty state in a group, for strong bisimulation.
func (r *rounds) sign() {
	for first, states := range r.order.dirty.drainWords {
		r.order.done.addWord(first, states)
		long := r.sheet.load(r.out, first, states)
		r.signSheet()
		for ; long != 0; long &= long - 1 {
			s := first + lts.State(bits.TrailingZeros64(long))
			steps := r.out.at(s)
			rename(steps, r.order.block)
			steps = lts.SortSteps(steps)
			r.join(s, r.hash(steps), len(steps))
		}
		if first%(1<<16) == 0 {
			must(r.ctx.Err())
		}
	}
}

// signSheet signs the states on the sheet. Only those with many edges need their steps counted.
func (r *rounds) signSheet() {
	sh := r.sheet
	places := sh.places[:len(sh.states)]
	for i := 0; i < len(places); i++ {
		light, _ := r.hasher.Sums(&sh.graph, r.order.block, places[i:], sh.sums[i:], r.tuning.heavySteps)
		for end := i + light; i < end; i++ {
			r.join(sh.states[i], sh.sums[i]&r.mask, 0)
		}
		if i < len(places) {
			sum, steps := r.hasher.Sum(&sh.graph, r.order.block, places[i])
			r.join(sh.states[i], sum&r.mask, steps)
		}
	}
}

// hash is for distinct steps. It agrees with r.hasher.
func (r *rounds) hash(steps []lts.Step) uint64 {
	sum := uint64(0)
	for _, step := range steps {
		sum += r.hasher.Seed.Hash(step)
	}
	return sum & r.mask
}

// join puts s in the group of a signature of so many steps. The lowest bit of a key says whether it is heavy.
func (r *rounds) join(s lts.State, hash uint64, steps int) {
	r.work.Signed++
	key := uint32(hash) << 1
	r.heavy.Remove(s)
	if steps > r.tuning.heavySteps {
		r.heavy.Add(s)
		key++
	}
	r.order.note[s] = r.groups.add(r.space, r.order.block[s], key, 1)
}

// A sheet holds the short rows of up to 64 neighbouring states, in the form that package signature takes.
type sheet struct {
	graph  lts.Graph   // whose state i has the row of states[i]
	states []lts.State // local
	places []lts.State // 0, 1, 2, ...
	sums   [64]uint64
}

func newSheet() *sheet {
	const edges = 64 * signature.Light
	graph := lts.Graph{Start: make([]uint32, 64+1), Target: make([]lts.State, edges), Label: lts.MakeNarrow(edges, math.MaxInt32)}
	return &sheet{graph: graph, places: lts.Identity(64)}
}

// load takes the rows of some states, which are bits counted from first. It returns those that it has left out, as too long.
func (sh *sheet) load(r *rows, first lts.State, states uint64) (long uint64) {
	sh.states = sh.states[:0]
	low, high := bits.TrailingZeros64(states), bits.Len64(states)
	ends := readItems[rowEnd](r.index, int64(first-r.first)+int64(low), high-low+1)
	base := ends[0].offset()
	size := int(ends[high-low].offset() - base)
	if size > 8*len(sh.graph.Target) { // a step takes at most a word, so a hub is among them, or between them
		return states
	}
	data := r.data.read(base, size)
	labels, _ := sh.graph.Label.Bytes()
	edges := 0
	for ; states != 0; states &= states - 1 {
		i := bits.TrailingZeros64(states)
		start, end := ends[i-low].offset(), ends[i-low+1]
		n := end.stepsFrom(start)
		if n > signature.Light {
			long |= 1 << i
			continue
		}
		s := first + lts.State(i)
		end.format().split(data[start-base:], s, labels[4*edges:], sh.graph.Target[edges:edges+n])
		edges += n
		sh.states = append(sh.states, s)
		sh.graph.Start[len(sh.states)] = uint32(edges)
	}
	for e := 0; r.rename != nil && e < edges; e++ {
		binary.LittleEndian.PutUint32(labels[4*e:], r.rename[sh.graph.Label.At(uint32(e))])
	}
	return long
}
