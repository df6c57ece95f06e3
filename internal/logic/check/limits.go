package check

import (
	"math"

	"github.com/ackbisim/ackbisim/internal/base/fail"
)

// Work is counted in states visited, and a step costs this much however small its sets.
const stepWork = 32

// limits keep a short formula from taking time or memory out of all proportion.
type limits struct {
	// The sets of a repeat count may take exponentially long to recur. This is the work that
	// the counts of one modality may do.
	repeatWork int64
	// The work of a search for a trace, which unrolls repeat counts.
	traceWork int64
	// The work that goes into loops from the nearest states, before any loop will do.
	patience int64
	// What a move costs in a game on single states, and the work of all such games for whole evidence.
	moveWork, gameWork int64
	// The memory of all the sets that are held at once.
	setBytes int64
}

func limitsFor(states int) limits {
	n := int64(states)
	return limits{
		repeatWork: stepWork * (1<<24 + 32*n), // some seconds, and 32 steps for each state
		traceWork:  stepWork * (1<<21 + 8*n),  // less, since a search keeps all that it visits
		patience:   1<<20 + n,                 // a few milliseconds, and one more search
		moveWork:   1,
		gameWork:   math.MaxInt32,   // so that moves can be numbered
		setBytes:   1<<30 + 512*n/8, // 512 more sets at a bit for each state
	}
}

// onDiagrams returns l for where a step from a set is dear whatever its weight, and a state has so many bits.
func (l limits) onDiagrams(bits int) limits {
	l.patience = stepWork * max(1<<8, 1<<15/int64(bits+1)) // steps from a set: under a second
	l.moveWork = 16 + int64(bits)/8
	l.gameWork = 1 << 27 // some seconds
	return l
}

// briefWork takes the place of gameWork where the evidence is only for a person, who could not read more. It is some milliseconds,
// and some moves for what must hold in each state of the run.
const briefWork, briefWorkPerStep = 1 << 18, 32

func checkHeld(bytes, budget int64) error {
	if bytes > budget {
		return fail.Limit("the parts of the formula need more than the limit of %d MiB for their sets of states: "+
			"check them one at a time, or reduce the system first", budget>>20)
	}
	return nil
}
