// Package limit states the sizes past which any input is refused.
// Limits that belong to one algorithm or one format stand beside its code.
package limit

const (
	// States leaves a state number room in an int on every platform, and
	// leaves the top values of a uint32 free to mean "none".
	States = 1<<31 - 2

	// Transitions lets 32 bits index every edge, and the end of the last row.
	Transitions = 1<<32 - 2

	// ListedTransitions bounds a system that is never whole in memory. At up to 8 bytes each, they
	// are within the 48 bits that address a temporary file.
	ListedTransitions = 1<<40 - 1

	// Counted is where a count in an int64 stops. It is past every limit here, and leaves room to multiply by
	// some thousand bytes.
	Counted = 1 << 50

	// LabelBytes is 200 times the 5,000 bytes that CADP asks readers to manage.
	LabelBytes = 1 << 20

	// LineBytes holds the longest label with its states and punctuation.
	LineBytes = LabelBytes + 1<<12

	// IsolatedStates bounds how many states that a header declares and no edge
	// mentions are given memory of their own: at 4 bytes each, 64 MiB an array.
	IsolatedStates = 1 << 24
)
