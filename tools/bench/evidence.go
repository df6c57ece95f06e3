package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
)

// evidence times the check of a formula on each file: for the verdict alone, with --explain, and with --evidence.
func (c *config) evidence(ctx context.Context) error {
	ways := [][]string{{"--no-trace"}, {"--explain"}, {"--no-trace", "--evidence", filepath.Join(c.scratch, "evidence.aut")}}
	fmt.Println("| System | Formula | Verdict alone | `--explain` | `--evidence` |\n|---|---|--:|--:|--:|")
	for _, file := range c.files {
		results := make([]result, len(ways))
		for range c.runs {
			for i, flags := range ways {
				_, spent, err := c.execute(ctx, append([]string{c.ackbisim, "check", file, c.formula}, flags...))
				if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) { // which is false
					return fmt.Errorf("%s: %w", file, err)
				}
				results[i].runs = append(results[i].runs, spent)
			}
		}
		alone := results[0].median(seconds)
		fmt.Printf("| %s | `%s` | %s s | %s | %s |\n", filepath.Base(file), strings.ReplaceAll(c.formula, "|", `\|`), rounded(alone, 2),
			rounded(results[1].median(seconds)/alone, 2), rounded(results[2].median(seconds)/alone, 2))
	}
	return nil
}
