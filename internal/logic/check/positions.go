package check

import (
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A position is a place and a state.
type position struct {
	place int32
	state lts.State
}

// A positions numbers those that it is given.
type positions struct {
	list []position
	// A place with few states has them in the map. One with many gets an array, which is far faster.
	few     map[position]uint32
	mapped  [][]uint32 // by place: the numbers that it has in few
	numbers [][]uint32 // by place and state: one more than the number, or 0; nil while it has few
	states  int        // how many there are, or 0 if that is not known
}

func newPositions(states int) positions {
	return positions{few: map[position]uint32{}, states: states}
}

// reset forgets all positions. It costs their number, and not that of the places, which a deep formula has for each of its many games.
func (ps *positions) reset() {
	for at := range ps.few {
		mem.Release(ps.numbers[at.place])
		ps.numbers[at.place], ps.mapped[at.place] = nil, nil
	}
	mem.Release(ps.list)
	ps.list, ps.few = nil, map[position]uint32{}
}

func (ps *positions) number(p position) uint32 {
	if missing := int(p.place) + 1 - len(ps.numbers); missing > 0 {
		ps.numbers = append(ps.numbers, make([][]uint32, missing)...)
		ps.mapped = append(ps.mapped, make([][]uint32, missing)...)
	}
	next := uint32(len(ps.list))
	if numbers := ps.numbers[p.place]; numbers != nil {
		if numbers[p.state] != 0 {
			return numbers[p.state] - 1
		}
		numbers[p.state], ps.list = next+1, append(mem.Regrow(ps.list, 1), p)
		return next
	}
	if number, known := ps.few[p]; known {
		return number
	}
	ps.few[p], ps.list = next, append(mem.Regrow(ps.list, 1), p)
	ps.mapped[p.place] = append(ps.mapped[p.place], next)
	const share = 32 // with one state in so many, the array is no more than a few times the map's size
	if ps.states > 0 && len(ps.mapped[p.place]) > ps.states/share {
		ps.numbers[p.place] = mem.Zeros[uint32](ps.states)
		for _, number := range ps.mapped[p.place] {
			ps.numbers[p.place][ps.list[number].state] = number + 1
		}
	}
	return next
}
