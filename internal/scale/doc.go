// Package scale reduces systems that do not fit in memory, modulo strong, branching and
// divergence-preserving branching bisimulation.
//
// # Two homes
//
// The work is done by a team (team.go). Each member owns a range of states and their edges. It holds a few
// numbers for each of those states in memory, and the edges in spools, which move to a file when
// they outgrow their share of the budget (spool.go). A reduction from disk is a team of one.
// Under MPI each rank is a member, and may spill too. No other code knows the difference.
//
// # Method
//
// Package bisim has the terms: block, step, signature, dirty, group. The rounds are those of Blom and Orzan
// ("A distributed algorithm for strong bisimulation reduction of state spaces"). A member signs
// its dirty states, the owner of each block numbers its groups, and the new numbers go to whoever has an
// edge into the states that moved (rounds.go, split.go). Branching bisimulation first contracts the
// cycles of internal edges (cycles.go), and then signs by the inductive signatures of
// Blom and van de Pol ("Distributed branching bisimulation minimization by inductive signatures", inert.go).
//
// Groups are found by hash. Bisimilar states have equal hashes, so they are never parted. Whether all others were
// is settled by counting, while the quotient is built (image.go). If not, the rounds go on with another hash.
//
// # Ownership
//
// A space owns the memory and the files, a member adds the mail, and a graph adds that member's share of the edges.
// Each embeds the one before. An algorithm (rounds, order) borrows a graph, and releases only its own arrays.
//
// # Cost
//
// States are visited in sweeps (frontier.go). A round that touches many reads the spools in order,
// and one that touches few costs only what it touches. Edges are sorted by counting, in as many
// passes as the budget requires (group.go).
//
// # Failure
//
// Any read of a row may meet a bad disk, and any growth the end of the budget. So inside the package these
// unwind by panic, and the exported functions return them as errors (space.go).
package scale
