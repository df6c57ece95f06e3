package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A row is the results for one file.
type row struct {
	name           string
	input, reduced size
	results        []result // by program
}

// A result is what one program did with one file.
type result struct {
	runs     []cost
	failure  error // of a peer, which then has no figures
	answer   size
	disagree string // how its answer differs from ours, if it does
}

type cost struct{ seconds, bytes float64 }

// A quantity picks one half of a cost.
type quantity func(cost) float64

func seconds(c cost) float64 { return c.seconds }
func bytes(c cost) float64   { return c.bytes }

// median returns 0 if there is no figure.
func (r result) median(q quantity) float64 {
	if r.failure != nil {
		return 0
	}
	runs := slices.SortedFunc(slices.Values(r.runs), func(a, b cost) int { return cmp.Compare(q(a), q(b)) })
	return (q(runs[(len(runs)-1)/2]) + q(runs[len(runs)/2])) / 2
}

var errTimeout = errors.New("timed out")

// measure runs the programs on a file, each in turn, several times over.
func (c *config) measure(ctx context.Context, programs []program, file string) (r row, err error) {
	r = row{name: strings.TrimSuffix(filepath.Base(file), c.extension()), results: make([]result, len(programs))}
	r.input, err = c.sizeOf(file)
	if err := cmp.Or(err, readThrough(file)); err != nil { // so that the first program does not pay for the disk
		return r, err
	}
	for range c.runs {
		for i, p := range programs {
			if res := &r.results[i]; res.failure == nil {
				res.failure = c.run(ctx, p, file, res)
				if res.failure != nil && (!p.peer || ctx.Err() != nil) {
					return r, fmt.Errorf("%s: %w", p.name, res.failure)
				}
			}
		}
	}
	r.reduced = r.results[0].answer
	return r, c.checkAnswers(ctx, programs, file, r)
}

// run adds one run to a result.
func (c *config) run(ctx context.Context, p program, file string, res *result) error {
	if p.stage != nil && len(res.runs) == 0 {
		if err := p.stage(file); err != nil {
			return err
		}
	}
	// An old output could pass for an answer, and would take time to truncate.
	os.Remove(c.output(c.extension()))
	os.Remove(c.output(".ack"))
	os.Remove(c.output(".tra"))
	if p.peer {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, c.timeout, errTimeout)
		defer cancel()
	}
	var total cost
	var stdout string
	for _, command := range p.commands(file) {
		output, spent, err := c.execute(ctx, command)
		if err != nil {
			return err
		}
		stdout = output
		total = cost{total.seconds + spent.seconds, max(total.bytes, spent.bytes)}
	}
	res.runs = append(res.runs, total)
	if p.answer == nil {
		return nil
	}
	answer, err := p.answer(stdout)
	if err == nil && len(res.runs) > 1 && answer != res.answer {
		res.disagree = fmt.Sprintf("%v in one run and %v in the next", res.answer, answer)
	}
	res.answer = answer
	return err
}

func (c *config) execute(ctx context.Context, command []string) (stdout string, spent cost, err error) {
	var out, complaints strings.Builder
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = &out, &complaints
	cmd.WaitDelay = time.Second // in case a peer is a script whose children outlive it
	start := time.Now()
	err = cmd.Run()
	took := time.Since(start)
	if err != nil {
		first, _, _ := strings.Cut(strings.TrimSpace(complaints.String()), "\n")
		err = cmp.Or(context.Cause(ctx), fmt.Errorf("%w: %s", err, first))
	}
	ended := cmd.ProcessState
	if ended == nil { // it never started
		return "", cost{}, err
	}
	if c.cpu {
		took = ended.UserTime() + ended.SystemTime()
	}
	return out.String(), cost{took.Seconds(), peakBytes(ended)}, err
}

// checkAnswers compares the size of each program's quotient with that of ours.
func (c *config) checkAnswers(ctx context.Context, programs []program, file string, r row) error {
	for i, p := range programs {
		res, ours := &r.results[i], r.reduced
		if p.answer == nil || res.failure != nil {
			continue
		}
		if p.whole {
			var whole result
			if err := c.run(ctx, c.reduce("", "--keep-unreachable"), file, &whole); err != nil {
				return err
			}
			ours = whole.answer
		}
		if !res.answer.agrees(ours) {
			res.disagree = fmt.Sprintf("%v, where ackbisim has %v", res.answer, ours)
		}
	}
	return nil
}
