// Package mcrl2 reads and writes mCRL2's binary .lts format.
//
// A file has three levels. Its bits (bits.go) fill each byte from the top, with no alignment. They make packets
// (packets.go), each of which adds to a table of symbols, adds to a table of shared terms, or yields an item: a number,
// or a term that enters no table. The items (read.go) are
//
//	labelled_transition_system
//	sorts, aliases, constructors, maps, equations    each a count, and so many terms
//	parameters, action declarations                  each a list
//
// and then, in any order up to an end mark,
//
//	transition SOURCE LABEL TARGET
//	probabilistic_transition SOURCE LABEL DISTRIBUTION
//	initial_state DISTRIBUTION
//	a list of vectors                                those of the next state, counting from 0
//
// The width of an index follows the size of its table, so a file can only be read from its start, on one core.
//
// A graph knows labels and values by their texts, which are those that ltsconvert prints (print.go). The way back
// from a text to a term would take mCRL2's type checker. So a reader remembers the term of each text in its Types,
// and only a system that has Types can be written.
package mcrl2

// Magic starts every file of mCRL2's terms, and is followed by two bytes of version.
const Magic = "\x00\x8b\xaf"

type version uint16

const (
	version2020 version = 0x8306 // of releases 202006 to 202206, whose distributions have each probability before its state
	version2024 version = 0x8308 // of releases from 202407; between the two is that of 202307
)

// The symbols that both the reader and the writer name.
const (
	systemMark     = "labelled_transition_system"
	transitionMark = "transition"
	chanceMark     = "probabilistic_transition"
	initialMark    = "initial_state"

	integerSymbol     = "<aterm_int>" // a number follows it, in place of arguments
	consSymbol        = "<list_constructor>"
	nilSymbol         = "<empty_list>"
	nodeSymbol        = "@node@"        // of a vector, which is a tree of values
	singleSymbol      = "@single_node@" // a vector of one value
	labelSymbol       = "TimedMultAct"
	applicationSymbol = "DataAppl"
	functionSymbol    = "OpIdNoIndex"
	sortSymbol        = "SortId"
	arrowSymbol       = "SortArrow"

	noTime   = "@undefined_real" // the variable that an untimed label has for its time
	wordSort = "@word"           // of the digits of numbers, unless those are bits
)
