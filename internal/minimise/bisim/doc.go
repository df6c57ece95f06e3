// Package bisim computes bisimulations by partition refinement.
//
// # Terms
//
// States sit in blocks. A step is a label and a block, and a state's signature is the set of the steps
// that its edges make. A state is dirty if a successor has changed block since the state was last
// signed, and clean otherwise. A group is the dirty states of one block that have one signature.
// A layer is the states that are refined together: those of one rank, or all of them.
//
// # Method
//
// A round signs the dirty states, and splits each block into its groups and its clean states. This is
// the signature refinement of Blom and Orzan ("A distributed algorithm for strong bisimulation
// reduction of state spaces"), who sign every state in every round. Taking the layers one by one
// is from Piazza and Policriti (strong.go).
//
// Two things hold between rounds. Bisimilar states share a block. And the clean states of a block have
// one signature, which no dirty state has, because only those have an edge into a new block. So once
// no state is dirty, the partition is the maximum bisimulation.
//
// # Cost
//
// The largest part of a split keeps the block's number, as in Hopcroft's algorithm. A state therefore
// moves only to a block of at most half the size, at most log n times, and each edge makes its source
// dirty at most that often. Two things could still make signing cost more than O(m log n) in all, and each
// has a remedy that starts once that much is spent: states with many edges (the tally, in hashed.go), and long
// inert paths (package halving).
//
// A round with many dirty states is wide: it streams over bitmaps on all cores (wide.go, pooled.go).
// One with few is listed: it follows a list on one core, and costs only what it touches
// (listed.go). Both split blocks in the same way (split.go). What a signature is, and how two
// are compared, is up to a signer (hashed.go, exact.go). Those of Markov models add up weights (sums.go, exits.go).
//
// # Memory
//
// Beside the graph and its predecessors there are four arrays of numbers, with 20 bytes for each
// state. The last two serve several ends in turn, and have a name for each. This is what they hold
// at the end of each phase of a round, where a blank is no change:
//
//	phase        block[s]   size[b]        notes, by block      scratch
//
//	mark         its block  its states     0                    rings, or nothing
//
//	A wide round:
//	fileRecords                                                 records: key and block
//	group                                                       records: index of a group
//	choose                  clean states   keeper
//	number                  new size       0                    records: new block
//	moveStates   new block                 evictedTo, then 0    nothing
//
//	A wide round that is pooled has only the indices of groups in the first half of scratch, from groupApart to moveStates.
//
//	A listed round, whose few records are in a list of their own:
//	group
//	choose                  clean states   keeper
//	number                  new size       0
//	linkRings                              lastLinked, then 0   rings: neighbours in the block
//	move         new block                                      rings, kept up
//
// Group, choose and number are the three phases of split. Rings are linked only when an eviction needs
// them, and last until a wide round, a new layer or the building of the predecessors.
//
// Block numbers depend on how threads interleave. The partition does not, and only that leaves this package.
package bisim
