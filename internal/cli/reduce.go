package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A reduction holds the flags of reduce.
type reduction struct {
	*app
	in      *input
	out     *output
	options ackbisim.ReduceOptions
	classes string
	colour  string
	drawing output // of --colour
}

func (a *app) reduceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reduce [flags] IN [OUT]",
		Short: "Minimise a system modulo an equivalence",
		Long: `Reduce writes the quotient of IN: one state for each class that the initial state
reaches, with the initial state numbered 0 and no duplicate edge. With no OUT it
writes .aut to standard output. Under trace, weak-trace and language the result is the
minimal deterministic system. A Markov model is lumped, under strong or weak; with no
OUT it is written as DRN, unless it came from .aut.`,
		Example: `  ackbisim reduce model.aut minimal.aut
  ackbisim reduce -e branching --tau send,receive --classes classes.tsv model.aut minimal.ack
  ackbisim reduce --observe goal chain.tra lumped.tra`,
		Args: operands("IN", "[OUT]"),
	}
	r := &reduction{app: a, in: a.inputFlags(cmd), out: a.outputFlags(cmd)}
	flags := cmd.Flags()
	a.budgetFlags(cmd)
	equivalenceFlag(cmd, &r.options.Equivalence)
	flags.StringVar(&r.classes, "classes", "", "write each input state and its class to `FILE`")
	flags.StringVar(&r.colour, "colour", "", "draw the input, coloured by class, to `FILE`: .svg, .png, .pdf or .dot")
	flags.BoolVar(&r.options.KeepUnreachable, "keep-unreachable", false, "keep the classes that the initial state does not reach")
	flags.BoolVar(&r.options.Canonical, "canonical", false, "number by behaviour alone, so that equivalent systems give the same bytes")
	depth := new(int)
	flags.Var((*integer)(depth), "depth", "merge the states that `K` steps cannot tell apart")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if flags.Changed("depth") {
			r.options.Depth = depth
		}
		return r.run(cmd.Context(), args[0], optional(args, 1))
	}
	return cmd
}

func (r *reduction) run(ctx context.Context, inPath, outPath string) error {
	if r.rank != nil && !r.rank.First {
		return r.serve(ctx, inPath)
	}
	if err := r.chooseOutputs(outPath); err != nil {
		return err
	}
	system, err := r.in.system(inPath, "")
	if err != nil {
		return err
	}
	var original *graph.Graph // kept only to be drawn
	if r.colour != "" {
		original, err = system.Graph(ctx)
		if err != nil {
			return err
		}
		if err := r.drawing.target.CheckSize(lts.Unwrap(original)); err != nil {
			return fmt.Errorf("--colour: %w", err)
		}
	}
	if r.out.target.Keeps&codec.Layers != 0 {
		r.options.Layers = &r.out.options.Layers
	}
	r.options.Classes = r.classes != "" || r.colour != ""
	r.options.Stream, r.options.Format = true, r.out.options.Format
	q, err := system.Reduce(ctx, r.options)
	if err != nil {
		return err
	}
	defer q.Close()

	if err := r.out.saveWith(outPath, func(w io.Writer, o format.WriteOptions) error { return q.Write(ctx, w, o) }); err != nil {
		return err
	}
	if r.classes != "" {
		if err := r.writeFile(r.classes, q.WriteClasses); err != nil {
			return err
		}
	}
	if r.colour != "" {
		r.drawing.options.Class = q.Class
		if err := r.drawing.save(ctx, r.colour, original); err != nil {
			return err
		}
	}
	r.reportSpill(system)
	r.reportRanks()
	return r.finish("reduced %s to %s (%v)", system.Size(), q.Size(), r.options.Equivalence)
}

// chooseOutputs finds, before the long work, what would stop its result from being saved.
func (r *reduction) chooseOutputs(outPath string) error {
	if err := r.out.choose(asOut, outPath); err != nil {
		return err
	}
	if r.colour != "" {
		r.drawing.app = r.app
		if err := r.drawing.choose("--colour", r.colour); err != nil {
			return err
		}
		if r.drawing.target.Keeps&codec.Colours == 0 {
			return fmt.Errorf("--colour needs a file that ends in .svg, .png, .pdf or .dot, not %s", r.colour)
		}
	}
	if r.classes != "" {
		return r.claim("--classes", r.classes)
	}
	return nil
}
