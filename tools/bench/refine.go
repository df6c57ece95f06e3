package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// refine times compare against ltscompare on each pair of files, and prints a row as soon as it has one.
func (c *config) refine(ctx context.Context) error {
	fmt.Println("| Preorder | IMPL | SPEC | Verdict | ackbisim | ltscompare | Times as fast | Share of its memory |\n|---|---|---|---|--:|--:|--:|--:|")
	var disagreement error
	for pair := range slices.Chunk(c.files, 2) {
		ours, theirs := new(result), new(result)
		var verdict string
		for range c.runs {
			var err error
			verdict, err = c.decide(ctx, ours, slices.Concat([]string{c.ackbisim, "compare", "-p", c.preorder}, pair))
			if err != nil {
				return err
			}
			if theirs.failure != nil {
				continue
			}
			limited, cancel := context.WithTimeoutCause(ctx, c.timeout, errTimeout)
			other, err := c.decide(limited, theirs, slices.Concat([]string{c.ltscompare, "-p" + c.preorder}, pair))
			cancel()
			theirs.failure = err
			if err == nil && other != verdict {
				verdict += ", but ltscompare says " + other
				disagreement = errDisagree
				break
			}
		}
		against := fmt.Sprintf("%v | |", theirs.failure)
		if theirs.failure == nil {
			against = fmt.Sprintf("%s | %s | %s", measures[0].format(theirs.median(seconds)),
				rounded(theirs.median(seconds)/ours.median(seconds), 2), rounded(ours.median(bytes)/theirs.median(bytes), 2))
		}
		fmt.Printf("| %s | %s | %s | %s | %s | %s |\n", c.preorder, filepath.Base(pair[0]), filepath.Base(pair[1]), verdict, measures[0].format(ours.median(seconds)), against)
	}
	return disagreement
}

// decide adds one run to a result, and returns the verdict that it printed.
func (c *config) decide(ctx context.Context, res *result, command []string) (verdict string, err error) {
	stdout, spent, err := c.execute(ctx, command)
	verdict = strings.TrimSpace(stdout)
	if _, exited := errors.AsType[*exec.ExitError](err); exited && verdict == "false" { // for which ackbisim exits with 1
		err = nil
	}
	res.runs = append(res.runs, spent)
	return verdict, err
}
