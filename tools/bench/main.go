// Bench runs ackbisim beside its peers on .aut files, checks that their answers agree, and
// prints times, peak memory and ratios as Markdown.
//
//	go run -C tools ./bench -ackbisim ./ackbisim -ltsconvert PATH -boa PATH -ltsmin PATH [-e EQ] [-svg FILE] FILE.aut...
//	go run -C tools ./bench -ackbisim ./ackbisim -lts -ltsconvert PATH [-e EQ] FILE.lts...
//	go run -C tools ./bench -ackbisim ./ackbisim -lts2pbes PATH -pbessolve PATH FILE.lts FILE.mcf...
//	go run -C tools ./bench -ackbisim ./ackbisim -ltscompare PATH -p PREORDER IMPL.aut SPEC.aut...
//	go run -C tools ./bench -ackbisim ./ackbisim -methods [-sigrefmc PATH -xlts FOLDER] [-e EQ] FILE.exp... FILE.dddmp...
//	go run -C tools ./bench -ackbisim ./ackbisim -layers BLOCKS FILE...
//	go run -C tools ./bench -ackbisim ./ackbisim -evidence FORMULA FILE...
//	go run -C tools ./bench -ackbisim ./ackbisim -markov [-boa PATH] [-ltspbisim PATH] FILE.tra...
//
// Each figure is for the whole process, and is the median of several runs. The programs take
// turns, so that a change in the machine's speed touches all alike. The exit status is 1 if
// answers differ, and 2 for any other error.
//
// ltsconvert is mCRL2's, and -ltsmin names LTSmin's ltsmin-reduce. boa computes strong bisimulation only, and writes no quotient. It is
// run as "boa nlogn FILE.aut" and must print "n_states_min: N". A stock boa reads .aut only
// through its convert action: -boa-convert runs that first, and counts both steps.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"time"

	"github.com/ackbisim/ackbisim/internal/relation"
)

// A config is the command line.
type config struct {
	ackbisim, ltsconvert, boa string
	ltsmin                    string
	ltscompare, preorder      string
	lts2pbes, pbessolve       string
	sigrefmc, xlts            string
	ltspbisim                 string
	layers, formula           string
	markov, lts               bool
	byMethod                  bool
	boaConvert                bool
	relation                  relation.Relation
	oneThread, hash, ack      bool
	cpu                       bool
	runs                      int
	timeout                   time.Duration
	svg, scratch              string
	files                     []string
}

var errDisagree = errors.New("the answers differ")

func main() {
	var err error
	if len(os.Args) == 3 && os.Args[1] == readArgument {
		err = readThrough(os.Args[2])
	} else if len(os.Args) == 4 && os.Args[1] == stageArgument {
		err = stageModel(os.Args[2], os.Args[3])
	} else {
		err = bench(parseFlags())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		if errors.Is(err, errDisagree) {
			os.Exit(1)
		}
		os.Exit(2)
	}
}

func parseFlags() *config {
	c := new(config)
	flag.StringVar(&c.ackbisim, "ackbisim", "ackbisim", "`path` of ackbisim")
	flag.StringVar(&c.ltsconvert, "ltsconvert", "", "`path` of mCRL2's ltsconvert")
	flag.StringVar(&c.ltsmin, "ltsmin", "", "`path` of LTSmin's ltsmin-reduce, which takes part for strong, branching and dpbranching")
	flag.StringVar(&c.ltscompare, "ltscompare", "ltscompare", "`path` of mCRL2's ltscompare, for -p")
	flag.StringVar(&c.lts2pbes, "lts2pbes", "", "`path` of mCRL2's lts2pbes: time check against it and pbessolve, on pairs of an .lts and an .mcf file")
	flag.StringVar(&c.pbessolve, "pbessolve", "pbessolve", "`path` of mCRL2's pbessolve, for -lts2pbes")
	flag.StringVar(&c.preorder, "p", "", "time compare under this `preorder`, on the files in pairs")
	flag.StringVar(&c.formula, "evidence", "", "time the check of this `formula` alone, and with its evidence")
	flag.BoolVar(&c.byMethod, "methods", false, "time each method on networks or DDDMP files; -timeout bounds every run")
	flag.StringVar(&c.layers, "layers", "", "time the flat, paged and layered methods on .ack files with these `blocks`")
	flag.BoolVar(&c.markov, "markov", false, "time strong lumping of Markov models, with every label and action, and no reward")
	flag.BoolVar(&c.lts, "lts", false, "read and write mCRL2's binary .lts, and not .aut; both programs leave out the state vectors")
	flag.StringVar(&c.ltspbisim, "ltspbisim", "", "`path` of mCRL2's ltspbisim, for -markov")
	flag.StringVar(&c.sigrefmc, "sigrefmc", "", "`path` of SigrefMC, for -methods")
	flag.StringVar(&c.xlts, "xlts", ".", "the `folder` of SigrefMC's inputs")
	flag.StringVar(&c.boa, "boa", "", "`path` of boa, which takes part for strong only")
	flag.BoolVar(&c.boaConvert, "boa-convert", false, "boa reads .aut only through its convert action")
	flag.Func("e", "the `equivalence` (default strong)", func(name string) (err error) {
		c.relation, err = relation.Parse(name)
		return err
	})
	flag.BoolVar(&c.oneThread, "one-thread", true, "also time ackbisim on one thread")
	flag.BoolVar(&c.hash, "hash", false, "also time ackbisim hash")
	flag.BoolVar(&c.ack, "ack", false, "also time ackbisim reduce to an .ack file")
	flag.BoolVar(&c.cpu, "cpu", false, "report processor time, which a busy machine disturbs less than elapsed time")
	flag.IntVar(&c.runs, "runs", 5, "runs of each program on each file")
	flag.DurationVar(&c.timeout, "timeout", 10*time.Minute, "give up on a peer's run after this long")
	flag.StringVar(&c.svg, "svg", "", "draw ackbisim against the peers in this `file`")
	flag.StringVar(&c.scratch, "scratch", "", "the `folder` for outputs (default: the system's temporary one)")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: bench [flags] FILE.aut...")
		flag.PrintDefaults()
	}
	flag.Parse()
	c.files = flag.Args()
	if len(c.files) == 0 || c.runs < 1 || c.timeout <= 0 || c.preorder+c.lts2pbes != "" && len(c.files)%2 != 0 {
		flag.Usage()
		os.Exit(2)
	}
	return c
}

func bench(c *config) (err error) {
	debug.SetGCPercent(10) // to stay small: see peakBytes
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if c.lts && (c.boa+c.ltsmin+c.preorder+c.layers+c.formula != "" || c.markov || c.byMethod) {
		return errors.New("-lts goes with no other mode, and with no peer but -ltsconvert")
	}
	if c.lts2pbes != "" && (c.boa+c.ltsmin+c.ltsconvert+c.preorder+c.layers+c.formula != "" || c.markov || c.byMethod || c.lts) {
		return errors.New("-lts2pbes goes with no other mode, and with no peer but -pbessolve")
	}
	if c.preorder != "" {
		return c.refine(ctx)
	}
	c.scratch, err = os.MkdirTemp(c.scratch, "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(c.scratch)
	if c.lts2pbes != "" {
		return c.requirements(ctx)
	}
	if c.formula != "" {
		return c.evidence(ctx)
	}
	if c.layers != "" {
		return c.ways(ctx)
	}
	if c.markov {
		return c.models(ctx)
	}
	if c.byMethod {
		return c.methods(ctx)
	}

	r := &report{config: c}
	r.programs, err = c.programs()
	if err != nil {
		return err
	}
	for _, file := range c.files {
		fmt.Fprintln(os.Stderr, "timing", file)
		row, err := c.measure(ctx, r.programs, file)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		r.rows = append(r.rows, row)
	}
	if _, err := fmt.Print(r.markdown()); err != nil {
		return err
	}
	if c.svg != "" {
		if err := os.WriteFile(c.svg, []byte(r.chart()), 0o666); err != nil {
			return err
		}
	}
	if r.disagrees() {
		return errDisagree
	}
	return nil
}
