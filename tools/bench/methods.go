package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// A way is one column of the table of methods.
type way struct {
	name    string
	command func(file string) []string
}

// methods times each method of reducing systems that are not listed, and checks that their quotients have one size.
//
// A network is also reduced from its ready-made product, if that can be listed in time. SigrefMC reads no DDDMP,
// so it gets the .xlts file of the same name in the folder -xlts.
func (c *config) methods(ctx context.Context) error {
	out, listed := c.output(".aut"), filepath.Join(c.scratch, "product.aut")
	reduce := func(words ...string) []string {
		return slices.Concat([]string{c.ackbisim, "reduce", "-q", "-e", c.relation.String()}, words, []string{out})
	}
	var ways []way
	for _, method := range []string{"auto", "flat", "compositional", "symbolic"} {
		ways = append(ways, way{method, func(file string) []string { return reduce("--method", method, file) }})
	}
	if c.sigrefmc != "" {
		ways = append(ways, way{"SigrefMC", c.sigrefCommand})
	} else {
		ways = append(ways, way{"from .aut", func(string) []string { return reduce(listed) }})
	}
	fmt.Print("| System | Classes |")
	for _, w := range ways {
		fmt.Printf(" %s |", w.name)
	}
	fmt.Printf("\n|---|--:|%s\n", strings.Repeat("--:|", len(ways)))
	for _, file := range c.files {
		os.Remove(listed)
		if c.sigrefmc == "" {
			c.timed(ctx, []string{c.ackbisim, "convert", "-q", file, listed}) // a failure shows in its column
		}
		results := make([]result, len(ways))
		for range c.runs {
			for i, w := range ways {
				if results[i].failure == nil {
					results[i].failure = c.runWay(ctx, w.command(file), &results[i])
				}
			}
		}
		if err := cmp.Or(ctx.Err(), printMethods(file, results)); err != nil {
			return err
		}
	}
	return nil
}

func (c *config) sigrefCommand(file string) []string {
	bisimulation := "2"
	if c.relation.IgnoresInternal() {
		bisimulation = "1"
	}
	model := filepath.Join(c.xlts, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))+".xlts")
	return []string{c.sigrefmc, "-w", strconv.Itoa(runtime.GOMAXPROCS(0)), "-b", bisimulation, "--table-sizes=24,27,22,25", model}
}

var sigrefSize = regexp.MustCompile(`(?s)blocks after bisimulation minimisation: (\d+).*transitions after bisimulation minimisation: (\d+)`)

func (c *config) timed(ctx context.Context, command []string) (stdout string, spent cost, err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, c.timeout, errTimeout)
	defer cancel()
	return c.execute(ctx, command)
}

func (c *config) runWay(ctx context.Context, command []string, res *result) error {
	os.Remove(c.output(".aut"))
	stdout, spent, err := c.timed(ctx, command)
	if err != nil {
		return err
	}
	res.runs = append(res.runs, spent)
	if found := sigrefSize.FindStringSubmatch(stdout); found != nil {
		_, err = fmt.Sscan(found[1]+" "+found[2], &res.answer.states, &res.answer.transitions)
		return err
	}
	res.answer, err = readSize(c.output(".aut"))
	return err
}

func printMethods(file string, results []result) error {
	var cells []string
	var answer size
	for _, res := range results {
		if res.failure != nil {
			cells = append(cells, "–")
			continue
		}
		answer = cmp.Or(answer, res.answer)
		if res.answer != answer {
			return fmt.Errorf("%s: %v and %v: %w", file, answer, res.answer, errDisagree)
		}
		cells = append(cells, fmt.Sprintf("%.2f s, %.0f MiB", res.median(seconds), res.median(bytes)/(1<<20)))
	}
	name := filepath.Join(filepath.Base(filepath.Dir(file)), filepath.Base(file))
	_, err := fmt.Printf("| %s | %s | %s |\n", name, grouped(answer.states), strings.Join(cells, " | "))
	return err
}
