package lts

// A Bisimulation is one of the three that graphs, networks, diagrams and disks all have an engine for.
type Bisimulation uint8

const (
	Strong      Bisimulation = iota
	Branching                // internal steps within a class are inert
	DPBranching              // likewise, but whether they can go on for ever is preserved
)

// HasInertSteps reports whether b is Branching or DPBranching.
func (b Bisimulation) HasInertSteps() bool { return b != Strong }
