package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// ways prints the table of docs/experiment.md. For each file it has the bytes of both kinds of .ack file, a search
// of all that is reachable by each of three methods, and a strong reduction by two.
func (c *config) ways(ctx context.Context) error {
	fmt.Println("| System | Edges, bytes | Diagrams, bytes | Reach: flat | paged | layered | Reduce: flat | layered |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|")
	edges, diagrams := filepath.Join(c.scratch, "edges.ack"), filepath.Join(c.scratch, "diagrams.ack")
	for _, file := range c.files {
		cells := []string{strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))}
		for _, stored := range [][2]string{{"flat", edges}, {"layered", diagrams}} {
			if _, _, err := c.execute(ctx, []string{c.ackbisim, "convert", "--method", stored[0], "--layers", c.layers, file, stored[1]}); err != nil {
				return fmt.Errorf("%s: %w", file, err)
			}
			info, err := os.Stat(stored[1])
			if err != nil {
				return err
			}
			cells = append(cells, grouped(info.Size()))
		}
		reach := func(method, file string) []string {
			return []string{c.ackbisim, "query", "--method", method, file, "reach", "--count"}
		}
		reduce := func(method string) []string {
			return []string{c.ackbisim, "reduce", "--method", method, file, filepath.Join(c.scratch, "quotient.aut")}
		}
		for _, rivals := range [][][]string{
			{reach("flat", edges), reach("paged", edges), reach("layered", diagrams)},
			{reduce("flat"), reduce("layered")},
		} {
			figures, err := c.inTurns(ctx, rivals)
			if err != nil {
				return fmt.Errorf("%s: %w", file, err)
			}
			cells = append(cells, figures...)
		}
		fmt.Println("|", strings.Join(cells, " | "), "|")
	}
	return nil
}

// inTurns returns the median seconds and peak of each of some commands, which must print the same.
func (c *config) inTurns(ctx context.Context, commands [][]string) (figures []string, err error) {
	results := make([]result, len(commands))
	for range c.runs {
		var first string
		for i, command := range commands {
			printed, spent, err := c.execute(ctx, command)
			if err != nil {
				return nil, err
			}
			if i == 0 {
				first = printed
			} else if printed != first {
				return nil, errDisagree
			}
			results[i].runs = append(results[i].runs, spent)
		}
	}
	for _, r := range results {
		figures = append(figures, fmt.Sprintf("%s s, %.0f MiB", rounded(r.median(seconds), 2), r.median(bytes)/(1<<20)))
	}
	return figures, nil
}
