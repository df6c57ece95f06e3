package ack

import (
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A pageShape is what the index says of a page.
type pageShape struct {
	first, end     layers.Place
	states, labels uint32 // of the whole form
}

func shapeOf(f *layers.Form, page int) pageShape {
	first, end := f.Pages.Span(page)
	return pageShape{first, end, uint32(f.States()), uint32(len(f.Labels))}
}

// In every coding, a symbol is a label code plus 1, or 0 for the end of a row. A slot belongs to a symbol, and to how
// often that came before in the row.
const (
	slots = 1 << 10  // symbols that share a slot only predict worse
	none  = lts.None // is neither a symbol nor a place
)

// slotOf keeps the first 8 repeats of a symbol apart. Their stride is odd, so they never meet.
func slotOf(symbol, repeats uint32) uint32 { return (symbol + min(repeats, 7)*(slots/8-1)) % slots }

// is turns a truth into 1 or 0, without a branch.
func is(truth bool) uint32 {
	if truth {
		return 1
	}
	return 0
}

// writePage returns the section of a page, in the coding that the flags give.
func writePage(flags int, page pageShape, rows *layers.Rows) []byte {
	if flags&quickEdges != 0 {
		return writeQuick(page, rows)
	}
	return encode(func(c *coder) { c.rows(page, rows) })
}

// fewPages are read so soon that nobody waits, however they are coded.
const fewPages = 16

// chooseCoding tries both codings on some of so many runs of states, spread evenly, in a graph of so many pages.
// It returns quickEdges or 0, and about how many bytes all the runs will take.
//
// Predicted pages take longer to read than text. They are for a graph of fewPages, and where they halve the file.
func chooseCoding(pages, runs, samples int, read func(run int, rows *layers.Rows) pageShape) (flags int, bytes float64) {
	samples = min(runs, samples)
	var rows layers.Rows
	var predicted, quick float64
	for i := range samples {
		shape := read((2*i+1)*runs/(2*samples), &rows)
		predicted += float64(len(writePage(0, shape, &rows))) / float64(samples)
		if pages > fewPages {
			quick += float64(len(writePage(quickEdges, shape, &rows))) / float64(samples)
		}
	}
	if pages > fewPages && quick < 2*predicted {
		return quickEdges, quick * float64(runs)
	}
	return 0, predicted * float64(runs)
}
