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
	// Layered is the paper's own engine. It reduces by Algorithms 1 and 2, checks and queries by the formulas
	// of Section 6, and stores the layered OBDDs in any .ack file that it writes.
	Layered
	// Paged reads the edges of an .ack file a page at a time, as they are needed. It serves checks and queries.
	Paged
)

// ParseMethod returns the method with the given name: auto, flat, compositional, symbolic, disk, layered or paged.
func ParseMethod(name string) (Method, error) {
	m, err := plan.ParseMethod(name)
	return Method(m), err
}

// String returns the name that the command line uses.
func (m Method) String() string { return plan.Method(m).String() }
