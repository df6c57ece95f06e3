package main

import (
	"fmt"
	"html"
	"strings"
)

// The layout of the chart, in pixels.
const (
	margin     = 16
	namesWidth = 150
	barsWidth  = 250
	panelWidth = barsWidth + 120 // with room for the figure after the longest bar
	barPitch   = 16
	groupGap   = 18
	headHeight = 104
)

// colours can be told apart with any colour vision. Each program always has the same.
var colours = map[string]string{"ackbisim": "#0072b2", "boa": "#e69f00", "ltsconvert": "#999999", "ltsmin-reduce": "#009e73"}

// A canvas collects SVG elements.
type canvas struct{ strings.Builder }

func (c *canvas) text(x, y float64, attributes, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y, attributes, html.EscapeString(text))
}

func (c *canvas) bar(x, y, width float64, colour string) {
	fmt.Fprintf(c, `<rect x="%.1f" y="%.1f" width="%.1f" height="%d" fill="%s"/>`+"\n", x, y, width, barPitch-3, colour)
}

// chart draws a panel for each measure, with a group of bars for each file. Files differ too
// much in size to share a linear scale, so each group has its own, from zero.
func (r *report) chart() string {
	shown := 1 // ackbisim, and the peers that follow it
	for r.programs[shown].peer {
		shown++
	}
	groupHeight := max(shown, 2)*barPitch + groupGap
	width, height := 2*margin+namesWidth+2*panelWidth, headHeight+len(r.rows)*groupHeight
	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">`+"\n", width, height)
	c.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	c.text(margin, 24, `font-size="13"`, r.conditions())
	c.text(margin, 42, `fill="#666"`, "Shorter is better. Each system has its own scale.")
	for i, p := range r.programs[:shown] {
		x := float64(margin + 100*i)
		c.bar(x, 55, barPitch-3, colours[p.name])
		c.text(x+barPitch+2, 66, "", p.name)
	}
	for panel, m := range measures {
		x := float64(margin + namesWidth + panel*panelWidth)
		c.text(x, headHeight-10, `font-weight="bold"`, m.title)
		for k, row := range r.rows {
			r.drawGroup(&c, x, float64(headHeight+k*groupHeight), row, shown, m)
		}
	}
	for k, row := range r.rows {
		y := float64(headHeight + k*groupHeight)
		c.text(margin, y+11, `font-weight="bold"`, row.name)
		c.text(margin, y+11+barPitch, `font-size="11" fill="#666"`, grouped(row.input.transitions)+" transitions")
	}
	return c.String() + "</svg>\n"
}

func (r *report) drawGroup(c *canvas, x, y float64, row row, shown int, m measure) {
	longest := 0.0
	for _, res := range row.results[:shown] {
		longest = max(longest, res.median(m.of))
	}
	for i, res := range row.results[:shown] {
		top := y + float64(i*barPitch)
		length := 0.0
		label := row.cell(i, m)
		if value := res.median(m.of); value > 0 {
			length = barsWidth * value / longest
			c.bar(x, top, length, colours[r.programs[i].name])
		} else {
			label = r.programs[i].name + " " + label
		}
		c.text(x+length+5, top+11, "", label)
	}
}
