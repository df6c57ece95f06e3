package cli

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/internal/lts"
)

// facts is what info prints. Scripts rely on the JSON keys.
type facts struct {
	States      int `json:"states"`
	Transitions int `json:"transitions"`
	Labels      int `json:"labels"`
	Deadlocks   int `json:"deadlocks"`
}

func (a *app) infoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info [flags] IN",
		Short: "Count the states, transitions, labels, deadlocks and ranks of a system",
		Example: `  ackbisim info model.aut
  ackbisim info --json model.aut`,
		Args: operands("IN"),
	}
	in := a.inputFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		g, err := in.load(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		f := gatherFacts(g)
		if *asJSON {
			return a.print(f.writeJSON)
		}
		return a.print(f.writeTable)
	}
	return cmd
}

func gatherFacts(g *lts.Graph) *facts {
	f := &facts{States: g.Declared(), Transitions: g.Edges(), Labels: len(g.UsedLabels()), Deadlocks: g.Declared() - g.States()}
	for s := range lts.State(g.States()) {
		if g.Degree(s) == 0 {
			f.Deadlocks++
		}
	}
	return f
}

func (f *facts) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(f)
}

func (f *facts) writeTable(w io.Writer) error {
	row := func(name string, value any) { fmt.Fprintf(w, "%-22s%v\n", name, value) }
	row("states", f.States)
	row("transitions", f.Transitions)
	row("labels", f.Labels)
	row("deadlocks", f.Deadlocks)
	return nil
}
