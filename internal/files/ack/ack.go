// Package ack reads and writes .ack files, which docs/ack-format.md specifies. It writes a graph as version 2,
// a system of diagrams as version 3 and the layered diagrams as version 4, and reads version 1 too.
//
// A file is a header, an index and sections. Opening it reads the index and the labels. Every
// other section is read, and checked against its checksum, when a query first needs it.
package ack

import (
	"hash/crc32"

	"github.com/ackbisim/ackbisim/internal/base/fail"
)

// Magic starts every file. As in PNG, it shows up a transfer that drops the high bit or changes line ends.
const Magic = "\x89ACK\r\n\x1a\n"

const (
	formVersion, systemVersion, shapeVersion = 2, 3, 4 // which are written. Every earlier one is read.

	// The header is the magic, the version, the length of the index, and the checksum of all these and the index.
	versionAt, indexLengthAt, checksumAt, headerBytes = 8, 12, 16, 20

	// finderSpan is how many state numbers each finder section gives the pages of.
	finderSpan = 1 << 12
)

// The sections that every file starts with. An edge section for each page follows, or else the diagram.
// A file with a permutation then has a number section for each page and, if there are several pages, its finders.
const (
	labelSection  = iota
	valueSection  // empty if there are no values
	nameSection   // empty if there are no names
	sourceSection // in version 2, empty if there is a diagram or only one page. In version 4 it has the shape of each block.
	firstEdgeSection
)

// A plan says which sections a file has.
type plan struct{ pages, edges, numbers, finders int }

func newPlan(states, pages, flags int) plan {
	p := plan{pages: pages, edges: pages}
	if flags&hasDiagram != 0 {
		p.edges = 1
	}
	if flags&permuted != 0 {
		p.numbers = pages
		if pages > 1 {
			p.finders = (states-1)/finderSpan + 1
		}
	}
	return p
}

func (p plan) edgeSection(page int) int   { return firstEdgeSection + page }
func (p plan) numberSection(page int) int { return p.edgeSection(p.edges) + page }
func (p plan) finderSection(i int) int    { return p.numberSection(p.numbers) + i }
func (p plan) sections() int              { return p.finderSection(p.finders) }

func checksum(parts ...[]byte) (sum uint32) {
	for _, part := range parts {
		sum = crc32.Update(sum, crc32.IEEETable, part)
	}
	return sum
}

// truncated makes its error anew each time, since callers write their file's name into it.
func truncated() error { return fail.Corrupt("the .ack file is truncated") }

func corrupt(format string, args ...any) error {
	return fail.Corrupt("the .ack file is corrupt: "+format, args...)
}
