package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/internal/explain"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// An explaining holds the flags of explain.
type explaining struct {
	*app
	in     *input
	format string
	asJSON bool
	asSMT  bool
	rank   int
	blocks blockChoice
}

func explainFormats() []string { return []string{"text", "json", "dot", "svg", "png", "pdf"} }

func (a *app) explainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explain [flags] IN [OUT]",
		Short: "Show the method at work on a small graph",
		Long: fmt.Sprintf(`Explain encodes every state of IN as the paper does, and shows each rank: its states,
the list D_i, each successor function, Cod_i and the pairs <rank, A>. OUT's extension
chooses text, JSON, or a picture of the graph by ranks beside its shared OBDDs.
IN may have %d states and %d transitions, or %d and %d for a picture.`,
			explain.MaxStates, explain.MaxTransitions, explain.PictureStates, explain.PictureTransitions),
		Example: `  ackbisim explain small.aut
  ackbisim explain small.aut small.svg
  ackbisim explain --layers @blocks.tsv small.aut
  ackbisim explain --smt -1 small.aut | z3 -in`,
		Args: operands("IN", "[OUT]"),
	}
	e := &explaining{app: a, in: a.inputFlags(cmd)}
	flags := cmd.Flags()
	flags.StringVar(&e.format, "out", "", "write the output as `FORMAT`: "+strings.Join(explainFormats(), ", "))
	flags.BoolVar(&e.asJSON, "json", false, "the same as --out json")
	flags.Var((*integer)(&e.rank), "smt", "write the equations of one `RANK` as SMT-LIB")
	layersFlag(cmd, &e.blocks, "show Section 5 for these `BLOCKS`, and not the encoding")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		e.asSMT = flags.Changed("smt")
		return e.run(cmd.Context(), args[0], optional(args, 1))
	}
	return cmd
}

func (e *explaining) run(ctx context.Context, inPath, outPath string) error {
	format, err := e.chooseFormat(outPath)
	if err == nil {
		err = e.claim(asOut, outPath)
	}
	if err != nil {
		return err
	}
	g, err := e.in.graph(ctx, inPath)
	if err != nil {
		return err
	}
	write, err := e.explain(ctx, lts.Unwrap(g), format)
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(inPath), err)
	}
	if err := e.writeFile(outPath, write); err != nil {
		return err
	}
	return e.files.Commit()
}

func (e *explaining) explain(ctx context.Context, g *lts.Graph, format string) (write func(io.Writer) error, err error) {
	layers, err := e.blocks.open(e.app)
	if err != nil {
		return nil, err
	}
	if layers != nil {
		x, err := explain.InBlocks(ctx, g, layers)
		return func(w io.Writer) error { return explain.Write(ctx, w, x, format) }, err
	}
	x, err := explain.Of(ctx, g)
	if e.asSMT {
		return func(w io.Writer) error { return x.WriteSMT(ctx, w, e.rank) }, err
	}
	return func(w io.Writer) error { return explain.Write(ctx, w, x, format) }, err
}

// chooseFormat refuses an extension that it does not know, so that a second input is never taken for OUT.
func (e *explaining) chooseFormat(path string) (string, error) {
	format := strings.ToLower(e.format)
	switch {
	case e.asSMT && e.blocks.text != "":
		return "", errors.New("--smt writes the equations of a rank, and --layers shows other blocks; give one of them")
	case e.asSMT && (e.asJSON || format != ""), e.asJSON && format != "" && format != "json":
		return "", errors.New("--smt, --json and --out each choose what is written; give one of them")
	case e.asJSON:
		return "json", nil
	case format != "" && !slices.Contains(explainFormats(), format):
		return "", fmt.Errorf("unknown format %q: choose from %s", e.format, strings.Join(explainFormats(), ", "))
	case format != "":
		return format, nil
	}
	switch extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); {
	case e.asSMT && slices.Contains([]string{"", "txt", "smt", "smt2"}, extension):
		return "smt", nil
	case e.asSMT:
		return "", fmt.Errorf("%s is not a name for SMT-LIB text: end it in .smt2", path)
	case extension == "" || extension == "txt":
		return "text", nil
	case extension == "gv":
		return "dot", nil
	case slices.Contains(explainFormats(), extension):
		return extension, nil
	}
	return "", fmt.Errorf("%s is not a name for an explanation: end it in .txt, .json, .dot, .svg, .png or .pdf, or give --out", path)
}
