package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

func printTable(w io.Writer, rows []row) {
	fmt.Fprintln(w, "| System | States | Transitions | Classical | Interleaved | By rank | Auto | Interleaved, renumbered | .aut bytes | .ack bytes |")
	fmt.Fprintln(w, "|---"+strings.Repeat("|--:", 9)+"|")
	for _, r := range rows {
		fmt.Fprint(w, "| ", r.name)
		for _, n := range []int{r.states, r.transitions, r.classical, r.interleaved, r.byRank, r.auto, r.renumbered, r.autBytes, r.ackBytes} {
			fmt.Fprint(w, " | ", n)
		}
		fmt.Fprintln(w, " |")
	}
	fmt.Fprintln(w)
}

// leastTransitions keeps the systems whose figures are mostly overhead out of the means and the chart.
const leastTransitions = 1000

func large(rows []row) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.transitions < leastTransitions })
}

// baselines holds the figures of expected.tsv, by system and column.
type baselines map[[2]string]int

// readBaselines returns none if the file does not exist.
func readBaselines(path string) (baselines, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	b := baselines{}
	var columns []string
	for line := range strings.Lines(string(text)) {
		cells := strings.Fields(line)
		if columns == nil {
			columns = cells
		}
		for i, cell := range cells[:min(len(cells), len(columns))] {
			if n, err := strconv.Atoi(cell); err == nil {
				b[[2]string{cells[0], columns[i]}] = n
			}
		}
	}
	return b, err
}

func printMeans(w io.Writer, rows []row, b baselines) {
	fmt.Fprintf(w, "| Ratio, over the quotients of %d transitions or more | Geometric mean | Systems under 1 |\n|---|--:|--:|\n", leastTransitions)
	mean := func(title string, ratio func(r row) (int, int)) {
		sum, count, under := 0.0, 0, 0
		for _, r := range large(rows) {
			if top, bottom := ratio(r); bottom > 0 {
				sum += math.Log(float64(top) / float64(bottom))
				count++
				if top < bottom {
					under++
				}
			}
		}
		if count > 0 {
			fmt.Fprintf(w, "| %s | %.2f | %d of %d |\n", title, math.Exp(sum/float64(count)), under, count)
		}
	}
	mean("By rank / classical", func(r row) (int, int) { return r.byRank, r.classical })
	mean("Auto / classical", func(r row) (int, int) { return r.auto, r.classical })
	mean("Auto / interleaved", func(r row) (int, int) { return r.auto, r.interleaved })
	mean("Auto / interleaved, renumbered", func(r row) (int, int) { return r.auto, r.renumbered })
	mean("Auto / classical, breadth-first", func(r row) (int, int) { return r.auto, b[[2]string{r.name, "obdd_classical"}] })
	mean("Auto / interleaved, breadth-first", func(r row) (int, int) { return r.auto, b[[2]string{r.name, "obdd_interleaved"}] })
	mean(".ack / .aut under `xz -9`", func(r row) (int, int) { return r.ackBytes, b[[2]string{r.name, "xz_bytes"}] })
	fmt.Fprintln(w)
}
