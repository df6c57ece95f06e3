// Experiment runs the experiment that the paper left open. For each system it counts the nodes
// of the classical, interleaved and layered OBDDs and the bytes of the .ack file, and prints Markdown.
//
//	go run -C tools ./experiment [-svg FILE] [FOLDER]
//
// It measures the strong quotient of every .aut file in FOLDER, compressed or not, and then the paper's
// own families as they are. If FOLDER has an expected.tsv with the columns obdd_classical, obdd_interleaved
// and xz_bytes, it also compares with those. Every figure is a count, and the same on every machine.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	svg := flag.String("svg", "", "draw the systems of FOLDER in this `file`")
	flag.Parse()
	if flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "usage: experiment [-svg FILE] [FOLDER]")
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, flag.Arg(0), *svg, paperFamilies); err != nil {
		fmt.Fprintln(os.Stderr, "experiment:", err)
		os.Exit(2)
	}
}

var paperFamilies = []string{"loops 4096", "cycle 4096", "chain 4096", "tree 12", "tree 6 4", "cliques 256 4", "cliques 256 16"}

func run(ctx context.Context, w io.Writer, folder, svg string, families []string) error {
	if folder != "" {
		systems, err := measureFolder(ctx, folder)
		if err != nil {
			return err
		}
		baselines, err := readBaselines(filepath.Join(folder, "expected.tsv"))
		if err != nil {
			return err
		}
		printTable(w, systems)
		printMeans(w, systems, baselines)
		if svg != "" {
			if err := os.WriteFile(svg, []byte(chart(large(systems))), 0o666); err != nil {
				return err
			}
		}
	}
	var rows []row
	for _, family := range families {
		r, err := measureFamily(ctx, strings.Fields(family))
		if err != nil {
			return err
		}
		rows = append(rows, r)
	}
	printTable(w, rows)
	return nil
}
