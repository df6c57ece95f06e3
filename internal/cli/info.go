package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
)

// facts is what info prints. Scripts rely on the JSON keys.
type facts struct {
	States      *big.Int `json:"states"`
	Transitions *big.Int `json:"transitions"`
	Labels      int      `json:"labels"`
	Deadlocks   *big.Int `json:"deadlocks"`
	Ranks       *int     `json:"ranks"` // null if the system was not listed

	Initial       *string  `json:"initial"`                  // the name of the first; null if there is none
	Initials      []string `json:"initial_states,omitempty"` // only if there are several
	Reachable     *big.Int `json:"reachable"`
	Internal      *big.Int `json:"internal_transitions"`
	Deterministic bool     `json:"deterministic"`
	Values        []string `json:"state_values"`
	LabelNames    []string `json:"label_names,omitzero"`

	*modelFacts // nil but for a Markov model
	*obddFacts  // nil without --obdd
}

type modelFacts struct {
	Kind        string   `json:"kind"`
	Choices     *big.Int `json:"choices"`
	StateLabels []string `json:"state_labels"`
	Rewards     []string `json:"rewards"`
}

// obddFacts is what info --obdd adds.
type obddFacts struct {
	Nodes         nodeCounts `json:"obdd_nodes"`
	Blocks        int        `json:"blocks"`
	PaperNodes    int        `json:"paper_nodes"`
	PaperInBlocks int        `json:"paper_nodes_in_blocks"`
	Renumbered    []string   `json:"renumbered"` // the counts that have the states in another order
}

type nodeCounts struct {
	Classical   int `json:"classical"`
	Interleaved int `json:"interleaved"`
	Layered     int `json:"layered"`
}

func (a *app) infoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info [flags] IN",
		Short: "Count the states, transitions, labels, deadlocks and ranks of a system",
		Example: `  ackbisim info model.aut
  ackbisim info --json --obdd model.ack`,
		Args: operands("IN"),
	}
	in := a.inputFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print one JSON object")
	withLabels := cmd.Flags().Bool("labels", false, "also list the labels")
	withNodes := cmd.Flags().Bool("obdd", false, "also count the nodes of the classical, interleaved and layered OBDDs")
	var blocks blockChoice
	layersFlag(cmd, &blocks, "count the layered form with these `BLOCKS`, and not an .ack file's own")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		system, err := in.system(args[0], "")
		if err != nil {
			return err
		}
		options := ackbisim.InfoOptions{Nodes: *withNodes}
		if *withNodes {
			options.Layers, err = blocks.open(a)
			if err != nil {
				return err
			}
		} else if blocks.text != "" {
			a.warn("--layers has no effect without --obdd")
		}
		info, err := system.Info(cmd.Context(), options)
		if err != nil {
			return err
		}
		f := factsOf(info, *withLabels)
		if *asJSON {
			return a.print(f.writeJSON)
		}
		return a.print(f.writeTable)
	}
	return cmd
}

func factsOf(info ackbisim.Info, withLabels bool) *facts {
	f := &facts{
		States: info.States, Transitions: info.Transitions, Labels: len(info.Labels), Deadlocks: info.Deadlocks,
		Reachable: info.Reachable, Internal: info.Internal, Deterministic: info.Deterministic,
		Values: append([]string{}, info.Parameters...), // so that JSON has [] and not null
	}
	if info.Ranks > 0 || info.States.Sign() == 0 {
		f.Ranks = &info.Ranks
	}
	if len(info.Initial) > 0 {
		f.Initial = &info.Initial[0]
	}
	if len(info.Initial) > 1 {
		f.Initials = info.Initial
	}
	if withLabels {
		f.LabelNames = append([]string{}, info.Labels...)
	}
	if info.Kind != "" {
		f.modelFacts = &modelFacts{info.Kind, info.Choices, append([]string{}, info.StateLabels...), append([]string{}, info.Rewards...)}
	}
	if n := info.Nodes; n != nil {
		f.obddFacts = &obddFacts{nodeCounts{n.Classical, n.Interleaved, n.Layered}, n.Blocks, n.Paper, n.PaperInBlocks, []string{}}
		if n.LayeredRenumbered {
			f.Renumbered = append(f.Renumbered, "layered")
		}
		if n.PaperRenumbered {
			f.Renumbered = append(f.Renumbered, "paper")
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
	list := func(name string, texts []string) {
		var fields []string
		for _, text := range texts {
			fields = append(fields, field(text))
		}
		if fields != nil {
			row(name, strings.Join(fields, ", "))
		}
	}
	if f.modelFacts == nil {
		row("states", f.States)
		row("transitions", f.Transitions)
		row("labels", f.Labels)
	} else {
		row("kind", f.Kind)
		row("states", f.States)
		row("choices", f.Choices)
		row("transitions", f.Transitions)
		row("actions", f.Labels)
	}
	row("deadlocks", f.Deadlocks)
	if f.Ranks != nil {
		row("ranks", *f.Ranks)
	}
	if f.Initial != nil {
		row("initial state", field(*f.Initial))
		for _, name := range f.Initials[min(1, len(f.Initials)):] {
			row("initial state", field(name))
		}
		row("reachable states", f.Reachable)
	} else {
		row("initial state", "none")
	}
	if f.modelFacts == nil {
		row("internal transitions", f.Internal)
		row("deterministic", f.Deterministic)
		list("state values", f.Values)
	} else {
		list("state labels", f.StateLabels)
		list("variables", f.Values)
		list("reward structures", f.Rewards)
	}
	if f.obddFacts != nil {
		row("classical nodes", f.Nodes.Classical)
		row("interleaved nodes", f.Nodes.Interleaved)
		row("layered nodes", f.Nodes.Layered)
		row("blocks", f.Blocks)
		row("paper's nodes", f.PaperNodes)
		row("paper's, these blocks", f.PaperInBlocks)
		if len(f.Renumbered) > 0 {
			row("renumbered", strings.Join(f.Renumbered, ", ")+" (the other counts keep the input's order of states)")
		}
	}
	for _, label := range f.LabelNames {
		row("label", field(label))
	}
	return nil
}
