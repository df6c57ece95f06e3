package scale

import (
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// A frontier is a set of states that gives them back in sweeps: each is the next after the last, and
// they wrap round at the end. So many states come in the order of their rows, and one costs only a few words.
type frontier struct {
	words  []uint64   // all the levels
	levels [][]uint64 // the first has a bit for each place, and each other a bit for each word below it that is not 0
	flip   uint32     // a state's place is its number XOR this
}

// Edges mostly lead to higher states. So a search along them does best to sweep up, and one against them down.
type direction bool

const up, down direction = false, true

func (sp *space) newFrontier(states int, d direction) *frontier {
	f := new(frontier)
	if d == down {
		f.flip = 1<<bits.Len(uint(states|63)) - 1 // whole words, so that each is just reversed
	}
	var sizes []int
	total := 0
	for n := max(states, int(f.flip)) + 1; n > 1 || total == 0; {
		n = (n + 63) / 64
		sizes, total = append(sizes, n), total+n
	}
	f.words = allocate[uint64](sp, total)
	rest := f.words
	for _, n := range sizes {
		f.levels, rest = append(f.levels, rest[:n]), rest[n:]
	}
	return f
}

func (f *frontier) has(s lts.State) bool {
	i := s ^ f.flip
	return f.words[i/64]>>(i%64)&1 != 0
}

func (f *frontier) empty() bool { return f.words[len(f.words)-1] == 0 }

func (f *frontier) add(s lts.State) {
	i := s ^ f.flip
	f.set(i/64, 1<<(i%64))
}

// addWord adds some states, which are bits counted from a multiple of 64.
func (f *frontier) addWord(first lts.State, states uint64) {
	if f.flip != 0 {
		states = bits.Reverse64(states)
	}
	if states != 0 {
		f.set((first^f.flip)/64, states)
	}
}

// set adds some places to word i of the first level.
func (f *frontier) set(i uint32, places uint64) {
	for _, level := range f.levels {
		word := level[i]
		level[i] = word | places
		if word != 0 {
			return
		}
		i, places = i/64, 1<<(i%64)
	}
}

// unset takes some places out of word i of the first level.
func (f *frontier) unset(i uint32, places uint64) {
	for _, level := range f.levels {
		level[i] &^= places
		if level[i] != 0 {
			return
		}
		i, places = i/64, 1<<(i%64)
	}
}

// drain takes out and yields every state, those that the loop adds included.
func (f *frontier) drain(yield func(lts.State) bool) {
	for at := uint32(0); !f.empty(); {
		at = f.next(at)
		f.unset(at/64, 1<<(at%64))
		if !yield(at ^ f.flip) {
			return
		}
	}
}

// drainWords is drain for 64 states at a time, as addWord takes them. Those are states only if the frontier sweeps up.
func (f *frontier) drainWords(yield func(first lts.State, states uint64) bool) {
	for at := uint32(0); !f.empty(); {
		at = f.next(at) &^ 63
		states := f.words[at/64]
		f.unset(at/64, states)
		if !yield(at, states) {
			return
		}
	}
}

func (f *frontier) clear() {
	for range f.drainWords {
	}
}

// next returns the first place that is taken from i on, or else from 0 on.
func (f *frontier) next(i uint32) uint32 {
	// Climb to the first level with a bit at or after the place. If the top has none, wrap round.
	height := 0
	for {
		level := f.levels[height]
		if int(i/64) < len(level) && level[i/64]>>(i%64) != 0 {
			i += uint32(bits.TrailingZeros64(level[i/64] >> (i % 64)))
			break
		}
		if height == len(f.levels)-1 {
			i = uint32(bits.TrailingZeros64(level[0]))
			break
		}
		height, i = height+1, i/64+1
	}
	for ; height > 0; height-- {
		i = i*64 + uint32(bits.TrailingZeros64(f.levels[height-1][i]))
	}
	return i
}
