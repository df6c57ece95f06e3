package scale

import (
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/bitset"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A frontier is a set of states that gives them back in sweeps: each is the next after the last, and
// they wrap round at the end. So many states come in the order of their rows, and one costs only a few words.
type frontier struct {
	places bitset.Levels
	words  bitset.Set // the first level, which starts the array that is to be freed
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
	f.places = bitset.NewLevels(max(states, int(f.flip))+1, func(n int) []uint64 { return allocate[uint64](sp, n) })
	f.words = f.places[0]
	return f
}

func (f *frontier) has(s lts.State) bool { return f.words.Has(s ^ f.flip) }
func (f *frontier) empty() bool          { return f.places.Empty() }
func (f *frontier) add(s lts.State)      { f.places.Add(s ^ f.flip) }

// addWord adds some states, which are bits counted from a multiple of 64.
func (f *frontier) addWord(first lts.State, states uint64) {
	if f.flip != 0 {
		states = bits.Reverse64(states)
	}
	if states != 0 {
		f.places.AddWord((first^f.flip)/64, states)
	}
}

// drain takes out and yields every state, those that the loop adds included.
func (f *frontier) drain(yield func(lts.State) bool) {
	for at := uint32(0); !f.empty(); {
		at = f.places.Next(at)
		f.places.Remove(at)
		if !yield(at ^ f.flip) {
			return
		}
	}
}

// drainWords is drain for 64 states at a time, as addWord takes them. Those are states only if the frontier sweeps up.
func (f *frontier) drainWords(yield func(first lts.State, states uint64) bool) {
	for at := uint32(0); !f.empty(); {
		at = f.places.Next(at) &^ 63
		states := f.words[at/64]
		f.places.RemoveWord(at/64, states)
		if !yield(at, states) {
			return
		}
	}
}

func (f *frontier) clear() {
	for range f.drainWords {
	}
}
