package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/fault"
	"github.com/ackbisim/ackbisim/format"

	"github.com/ackbisim/ackbisim"
)

// A comparison holds the flags of compare.
type comparison struct {
	*app
	in      *input
	formats [2]string
	options ackbisim.CompareOptions
	explain bool
}

func (a *app) compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare [flags] A B",
		Short: "Decide whether two systems are equivalent, and say why not",
		Long: `Compare prints true if A and B are equivalent or, with -p, if A is below B:
if the implementation A refines the specification B, or B simulates A.
Otherwise it prints false and exits with status 1. With -c, the second line is then
a formula that is true of A and false of B, and that has been checked on both.
For traces, failures, futures and languages, a shortest counterexample follows it.
On a terminal, or with --explain, the run in A or B follows too, with its states.
For Markov models, -c names two states that one step tells apart, and the way to each.`,
		Example: `  ackbisim compare -c before.aut after.ack
  ackbisim compare -e branching --tau send,receive -c protocol.aut service.aut
  ackbisim compare -p failures-divergence -c implementation.aut specification.aut`,
		Args: operands("A", "B"),
	}
	c := &comparison{app: a, in: a.inputFlags(cmd)}
	flags := cmd.Flags()
	a.budgetFlags(cmd)
	a.strictFlag(cmd)
	equivalenceFlag(cmd, &c.options.Equivalence)
	var preorders []string
	for _, e := range ackbisim.Equivalences() {
		if e.HasPreorder() {
			preorders = append(preorders, e.String())
		}
	}
	choices := strings.Join(preorders, ", ")
	preorder := flags.StringP("preorder", "p", "", "ask whether A is below B in `PREORDER`: "+choices)
	complete(cmd, "preorder", preorders...)
	flags.BoolVarP(&c.options.Witness, "counter-example", "c", false, "print a formula that is true of A and false of B, and a shortest trace")
	flags.BoolVar(&c.explain, "explain", false, "as -c, and show the run with its states (default for -c on a terminal)")
	formatFlag(cmd, &c.formats[0], "in1", "read A as `FORMAT`", format.Readable())
	formatFlag(cmd, &c.formats[1], "in2", "read B as `FORMAT`", format.Readable())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch e, err := ackbisim.ParseEquivalence(*preorder); {
		case !flags.Changed("preorder"):
		case flags.Changed("equivalence"):
			return usageError(cmd, errors.New("give -e or -p, not both"))
		case err != nil || !e.HasPreorder():
			return usageError(cmd, fmt.Errorf("unknown preorder %q: choose from %s", *preorder, choices))
		default:
			c.options.Equivalence, c.options.Preorder = e, true
		}
		if c.options.Witness = c.options.Witness || c.explain; !flags.Changed("explain") {
			c.explain = c.toPerson()
		}
		return c.run(cmd.Context(), [2]string(args))
	}
	return cmd
}

func (c *comparison) run(ctx context.Context, paths [2]string) (err error) {
	var systems [2]*ackbisim.System
	for side, path := range paths {
		systems[side], err = c.in.system(path, c.formats[side])
		if err != nil {
			return err
		}
	}
	difference, err := systems[0].Difference(ctx, systems[1], c.options)
	if err != nil {
		return err
	}
	if err := c.weigh(append(systems[0].Doubts(), systems[1].Doubts()...)); err != nil {
		return err
	}
	// The verdict goes out first, since it stands even if the search for a formula fails.
	verdict := c.verdict(difference == nil)
	if c.options.Witness && errors.Is(verdict, errFalse) {
		witness, err := difference.Witness(ctx)
		if errors.Is(err, fault.ErrLimit) {
			c.endProgress()
			fmt.Fprintln(c.stderr, "ackbisim: the verdict stands, but no formula was found:", printable(err.Error()))
			return verdict
		}
		if err == nil {
			err = c.printLines(append([]string{witness}, tell(difference.Counterexample())...)...)
		}
		if err == nil && c.explain {
			err = c.showRun(ctx, difference, witness)
		}
		if err != nil {
			return err
		}
	}
	c.reportSpill(systems[0])
	c.reportSpill(systems[1])
	c.summary("compared %s with %s (%v)", systems[0].Size(), systems[1].Size(), c.options.Equivalence)
	return verdict
}

func (c *comparison) showRun(ctx context.Context, difference *ackbisim.Difference, witness string) error {
	v, inSecond, err := difference.Explain(ctx, witness)
	switch {
	case errors.Is(err, fault.ErrLimit):
		c.warnf("the run is not shown: %v", err)
		return nil
	case v == nil:
		return err
	}
	lines := narrate(v)
	if len(lines) == 0 {
		return nil
	}
	heading := "The formula is true of A:"
	if inSecond {
		heading = "The formula is false of B:"
	}
	return c.printLines(append([]string{heading}, lines...)...)
}
