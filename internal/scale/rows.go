package scale

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// rows hold a list of steps for each of some consecutive states.
//
// A step is stored as the distance from its source to its target, above its label. All the steps of a row
// take the same number of bytes, so decoding has no branch. Generators number a state near its
// neighbours, and three bytes are usual.
type rows struct {
	sp     *space
	first  lts.State
	count  int
	edges  int64
	index  *spool      // of rowEnds, the first of which is 0
	data   *spool      // of packed steps
	rename []lts.Label // unless nil, what each stored label stands for
	steps  []lts.Step  // what at returns
}

// A rowEnd is where a row ends in the data. Its top two bytes are the row's format.
type rowEnd uint64

const (
	widthShift     = 56 // bytes to a step
	labelBitsShift = 48
)

func (e rowEnd) offset() int64 { return int64(e & (1<<labelBitsShift - 1)) }

// stepsFrom returns the length of the row, given where it starts.
func (e rowEnd) stepsFrom(start int64) int {
	return int(uint64(e.offset()-start) / uint64(e>>widthShift))
}

// A format says how the steps of a row are packed.
type format struct {
	width     int // in bytes
	labelBits uint8
}

func (e rowEnd) format() format { return format{int(e >> widthShift), uint8(e >> labelBitsShift)} }

// The loops below take a word for each step. A spool's overrun keeps the last in bounds, and a test for each would be felt.

// unpack reads steps of s.
func (f format) unpack(data []byte, s lts.State, steps []lts.Step) {
	from, stepMask, labelMask := unsafe.Pointer(unsafe.SliceData(data)), f.stepMask(), f.labelMask()
	for i := range steps {
		packed := binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(from, i*f.width))[:]) & stepMask
		steps[i] = lts.MakeStep(uint32(packed)&labelMask, s+unzigzag(uint32(packed>>(f.labelBits&63))))
	}
}

// split is unpack into labels, of four bytes each, and targets.
func (f format) split(data []byte, s lts.State, labels []byte, targets []lts.State) {
	from, stepMask, labelMask := unsafe.Pointer(unsafe.SliceData(data)), f.stepMask(), f.labelMask()
	to := unsafe.Pointer(unsafe.SliceData(labels[:4*len(targets)]))
	for i := range targets {
		packed := binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(from, i*f.width))[:]) & stepMask
		binary.LittleEndian.PutUint32((*[4]byte)(unsafe.Add(to, 4*i))[:], uint32(packed)&labelMask)
		targets[i] = s + unzigzag(uint32(packed>>(f.labelBits&63)))
	}
}

func (f format) stepMask() uint64 { return ^uint64(0) >> ((64 - 8*f.width) & 63) }

func (f format) labelMask() uint32 { return uint32(uint64(1)<<(f.labelBits&63) - 1) }

// A long row moves in pieces of so many steps, so that it is in memory only once.
const pieceSteps = 1 << 10

func (sp *space) newRows(first lts.State) *rows {
	r := &rows{sp: sp, first: first, index: sp.newSpool(), data: sp.newSpool()}
	extendBy[rowEnd](r.index, 1)[0] = 0
	return r
}

// zigzag folds a difference, so that small ones of either sign become small numbers.
func zigzag(d uint32) uint32 { return d<<1 ^ uint32(int32(d)>>31) }

func unzigzag(z uint32) uint32 { return z>>1 ^ -(z & 1) }

// add appends the row of the next state.
func (r *rows) add(steps []lts.Step) {
	source := r.first + uint32(r.count)
	var labels, distances uint32
	for _, step := range steps {
		labels |= step.Label()
		distances |= zigzag(step.Target() - source)
	}
	labelBits := bits.Len32(labels)
	width := (labelBits + bits.Len32(distances|1) + 7) / 8
	for rest := steps; len(rest) > 0; {
		piece := rest[:min(len(rest), pieceSteps)]
		data := r.data.extend(len(piece) * width)
		for i, step := range piece {
			packed := uint64(zigzag(step.Target()-source))<<(labelBits&63) | uint64(step.Label())
			binary.LittleEndian.PutUint64(data[i*width:i*width+8], packed)
		}
		rest = rest[len(piece):]
	}
	extendBy[rowEnd](r.index, 1)[0] = rowEnd(r.data.length()) | rowEnd(labelBits)<<labelBitsShift | rowEnd(width)<<widthShift
	r.count++
	r.edges += int64(len(steps))
}

// at returns the row of s. The caller may change it or add one step, and it lasts until the next call.
func (r *rows) at(s lts.State) []lts.Step {
	ends := readItems[rowEnd](r.index, int64(s-r.first), 2)
	start, f := ends[0].offset(), ends[1].format()
	n := ends[1].stepsFrom(start)
	if n >= cap(r.steps) {
		r.steps = reserve(r.sp, r.steps, n+1)
	}
	steps := r.steps[:n]
	for first := 0; first < n; first += pieceSteps {
		piece := steps[first:min(first+pieceSteps, n)]
		f.unpack(r.data.read(start+int64(first*f.width), len(piece)*f.width), s, piece)
	}
	if r.rename != nil {
		for i, step := range steps {
			steps[i] = lts.MakeStep(r.rename[step.Label()], step.Target())
		}
	}
	return steps
}

// rest gives back the room for the longest row so far.
func (r *rows) rest() {
	free(r.sp, r.steps)
	r.steps = nil
}

// release accepts nil.
func (r *rows) release() {
	if r != nil {
		r.index.release()
		r.data.release()
		r.rest()
	}
}
