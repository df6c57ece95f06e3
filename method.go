package ackbisim

import "github.com/ackbisim/ackbisim/internal/plan"

// A Method says which engine answers a question. All give equivalent results, and so the same hash. One that
// cannot serve a question is warned of, and taken as Auto. docs/routes.md says what each is good for.
type Method int

const (
	// Auto chooses.
	Auto Method = iota
	// Flat lists the whole system in memory.
	Flat
	// Compositional minimises components, composes a few, and minimises again. It serves questions
	// about a network under an equivalence.
	Compositional
	// Symbolic holds the system as OBDDs, and lists nothing but a quotient.
	Symbolic
	// Disk holds a few numbers for each state in memory, and the edges in temporary files. It serves questions under an equivalence.
	Disk
	// Layered reads the pages of an .ack file as they are needed. It serves checks and queries.
	Layered
)

// ParseMethod returns the method with the given name: auto, flat, compositional, symbolic, disk or layered.
func ParseMethod(name string) (Method, error) {
	m, err := plan.ParseMethod(name)
	return Method(m), err
}

// String returns the name that the command line uses.
func (m Method) String() string { return plan.Method(m).String() }
