package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// A report is the results for all files. The first program is ackbisim.
type report struct {
	*config
	programs []program
	rows     []row
}

// A measure is the subject of one table, and of one panel of the chart.
type measure struct {
	title  string
	of     quantity
	format func(float64) string
}

var measures = []measure{
	{"Time", seconds, func(s float64) string { return rounded(s, 3) + " s" }},
	{"Peak memory", bytes, func(b float64) string { return rounded(b/(1<<20), 2) + " MiB" }},
}

// rounded writes a positive x to at least so many significant digits, and at most three decimals.
func rounded(x float64, digits int) string {
	return strconv.FormatFloat(x, 'f', max(0, min(3, digits-1-int(math.Floor(math.Log10(x))))), 64)
}

// grouped writes a count with commas.
func grouped(n int64) string {
	if n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func (r *report) markdown() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s. In brackets is each figure divided by ackbisim's.\n", r.conditions())
	for _, m := range measures {
		b.WriteString("\n" + r.table(m))
	}
	if notes := slices.Concat(r.summaries(), r.troubles()); len(notes) > 0 {
		b.WriteString("\n- " + strings.Join(notes, "\n- ") + "\n")
	}
	return b.String()
}

func (r *report) conditions() string {
	machine := runtime.GOOS + "/" + runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if _, rest, found := strings.Cut(string(info), "model name\t: "); found {
		model, _, _ := strings.Cut(rest, "\n")
		machine = model + ", " + machine
	}
	clock := "elapsed"
	if r.cpu {
		clock = "processor"
	}
	return fmt.Sprintf("reduce -e %v, whole process, %s time, median of %d, on %d cores (%s)",
		r.relation, clock, r.runs, runtime.GOMAXPROCS(0), machine)
}

func (r *report) table(m measure) string {
	header, means := []string{m.title, "Transitions", "Classes"}, []string{"Geometric mean", "", ""}
	for i, p := range r.programs {
		header, means = append(header, p.name), append(means, "")
		if ratios := r.ratios(i, m.of); i > 0 && len(ratios) > 0 {
			means[len(means)-1] = rounded(geometricMean(ratios), 3) + "×"
		}
	}
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }
	table := line(header) + "|---" + strings.Repeat("|--:", len(header)-1) + "|\n"
	for _, row := range r.rows {
		cells := []string{strings.ReplaceAll(row.name, "|", `\|`), grouped(row.input.transitions), grouped(row.reduced.states)}
		for i := range row.results {
			cells = append(cells, row.cell(i, m))
		}
		table += line(cells)
	}
	return table + line(means)
}

// cell writes a program's figure and its ratio to ours, or why there is none.
func (r row) cell(program int, m measure) string {
	res := r.results[program]
	switch value := res.median(m.of); {
	case errors.Is(res.failure, errTimeout):
		return "timed out"
	case res.failure != nil:
		return "failed"
	case value == 0:
		return "-"
	case program == 0:
		return m.format(value)
	default:
		return m.format(value) + " (" + rounded(r.ratio(program, m.of), 2) + "×)"
	}
}

// ratio returns a program's figure divided by ours, or 0 if one is missing.
func (r row) ratio(program int, q quantity) float64 {
	if ours := r.results[0].median(q); ours > 0 {
		return r.results[program].median(q) / ours
	}
	return 0
}

// ratios lists a program's ratio for each file that has one.
func (r *report) ratios(program int, q quantity) []float64 {
	var ratios []float64
	for _, row := range r.rows {
		if ratio := row.ratio(program, q); ratio > 0 {
			ratios = append(ratios, ratio)
		}
	}
	return ratios
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// summaries says in a sentence how ackbisim stands to each peer.
func (r *report) summaries() (lines []string) {
	for i, p := range r.programs {
		if times := r.ratios(i, seconds); p.peer && len(times) > 0 {
			line := fmt.Sprintf("Against %s, on %d of %d files: %s times as fast (at worst %s)",
				p.name, len(times), len(r.rows), rounded(geometricMean(times), 3), rounded(slices.Min(times), 3))
			if memory := r.ratios(i, bytes); len(memory) > 0 {
				line += ", in " + rounded(1/geometricMean(memory), 2) + " of its memory"
			}
			lines = append(lines, line+".")
		}
	}
	return lines
}

// troubles lists the failures and the answers that differ.
func (r *report) troubles() (lines []string) {
	for _, row := range r.rows {
		for i, res := range row.results {
			switch name := r.programs[i].name; {
			case errors.Is(res.failure, errTimeout):
				lines = append(lines, fmt.Sprintf("%s did not finish %s in %v.", name, row.name, r.timeout))
			case res.failure != nil:
				lines = append(lines, fmt.Sprintf("%s failed on %s: %v", name, row.name, res.failure))
			}
			if res.disagree != "" {
				lines = append(lines, fmt.Sprintf("**The answers differ** on %s: %s has %s.", row.name, r.programs[i].name, res.disagree))
			}
		}
	}
	return lines
}

func (r *report) disagrees() bool {
	return slices.ContainsFunc(r.rows, func(row row) bool {
		return slices.ContainsFunc(row.results, func(res result) bool { return res.disagree != "" })
	})
}
