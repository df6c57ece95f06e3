package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
)

// A Method is an engine, as users name it.
type Method int

const (
	Auto          Method = iota
	Flat                 // a graph in memory
	Compositional        // components minimised, composed, and minimised again
	Symbolic             // OBDDs of the whole relation
	Disk                 // states in memory, and edges in temporary files
	Layered              // the paper's own OBDDs, a rank or a block at a time
	Paged                // the edges of an .ack file, a page at a time
)

var methodNames = [...]string{
	Auto:          "auto",
	Flat:          "flat",
	Compositional: "compositional",
	Symbolic:      "symbolic",
	Disk:          "disk",
	Layered:       "layered",
	Paged:         "paged",
}

// ParseMethod returns the method with a name, in any case.
func ParseMethod(name string) (Method, error) {
	m := slices.Index(methodNames[:], strings.ToLower(name))
	if m < 0 {
		return Auto, fail.Unsupported("unknown method %q: choose from %s", name, strings.Join(methodNames[:], ", "))
	}
	return Method(m), nil
}

func (m Method) known() bool { return 0 <= m && int(m) < len(methodNames) }

func (m Method) String() string {
	if !m.known() {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return methodNames[m]
}

// A Leg is a set of methods. In a Route it has one, or two between which only the work itself can decide.
type Leg uint8

const (
	// raced run side by side, and the first to end wins.
	raced = Leg(1<<Compositional | 1<<Symbolic)
	// byTurns get equal shares of work. That is counted and not timed, so the choice is the same on every run.
	byTurns = Leg(1<<Flat | 1<<Symbolic)
	// bySize read the input, whose size then decides.
	bySize = Leg(1<<Flat | 1<<Disk)
)

func only(m Method) Leg { return 1 << m }

// Has reports whether m is in l.
func (l Leg) Has(m Method) bool { return l&only(m) != 0 }

// String returns the names of the methods, as in "flat or disk".
func (l Leg) String() string {
	var names []string
	for m, name := range methodNames {
		if l.Has(Method(m)) {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}
