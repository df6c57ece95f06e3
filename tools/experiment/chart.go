package main

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// The layout of the chart, in pixels.
const (
	margin    = 16
	plotLeft  = 120
	plotWidth = 600
	plotTop   = 92
	rowPitch  = 22
)

// A series is one form, with a colour and a shape that can be told apart with any colour vision.
type series struct {
	name, colour, shape string // the shape is a path about the origin
	nodes               func(row) int
}

var allSeries = []series{
	{"layered by rank, as in the paper", "#999999", "M-4.5-4.5h9v9h-9z", func(r row) int { return r.byRank }},
	{"interleaved", "#e69f00", "M0-7L7 0 0 7-7 0z", func(r row) int { return r.interleaved }},
	{"layered, auto", "#0072b2", "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", func(r row) int { return r.auto }},
}

// chart draws a line of marks for each system, on a logarithmic scale of nodes against the classical OBDD's.
func chart(rows []row) string {
	octave := func(r row, s series) float64 {
		return math.Log2(float64(max(s.nodes(r), 1)) / float64(max(r.classical, 1)))
	}
	lowest, highest := -1.0, 1.0
	for _, r := range rows {
		for _, s := range allSeries {
			lowest, highest = min(lowest, math.Floor(octave(r, s))), max(highest, math.Ceil(octave(r, s)))
		}
	}
	x := func(octave float64) float64 { return plotLeft + plotWidth*(octave-lowest)/(highest-lowest) }
	bottom := plotTop + len(rows)*rowPitch

	var svg strings.Builder
	add := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	mark := func(s series, x float64, y int) {
		add(`<path transform="translate(%.1f %d)" d="%s" fill="%s"/>`, x, y, s.shape, s.colour)
	}
	add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">`, plotLeft+plotWidth+2*margin, bottom+2*margin)
	add(`<rect width="100%%" height="100%%" fill="#fff"/>`)
	add(`<text x="%d" y="24" font-size="14" font-weight="bold">Nodes of each form, as a share of the classical OBDD's</text>`, margin)
	add(`<text x="%d" y="42" fill="#666">Strong quotients, the smallest first. Further left is smaller.</text>`, margin)
	left := float64(margin + 6)
	for _, s := range allSeries {
		mark(s, left, 64)
		add(`<text x="%.0f" y="68">%s</text>`, left+12, s.name)
		left += float64(44 + 6*len(s.name))
	}
	for o := lowest; o <= highest; o++ {
		colour, label := "#ddd", fmt.Sprint(math.Exp2(o))
		if o < 0 {
			label = fmt.Sprint("1/", math.Exp2(-o))
		} else if o == 0 {
			colour, label = "#222", "classical"
		}
		add(`<path d="M%.1f %dV%d" stroke="%s"/>`, x(o), plotTop-rowPitch/2, bottom-rowPitch/4, colour)
		add(`<text x="%.1f" y="%d" text-anchor="middle">%s</text>`, x(o), bottom+12, label)
	}
	for i, r := range rows {
		y := plotTop + i*rowPitch
		add(`<text x="%d" y="%d">%s</text>`, margin, y+4, html.EscapeString(r.name))
		add(`<path d="M%d %dh%d" stroke="#eee"/>`, plotLeft, y, plotWidth)
		for _, s := range allSeries {
			mark(s, x(octave(r, s)), y)
		}
	}
	return svg.String() + "</svg>\n"
}
