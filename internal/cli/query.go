package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
)

func (a *app) queryCommand() *cobra.Command {
	operations := []string{string(ackbisim.Image), string(ackbisim.Preimage), string(ackbisim.Reach), string(ackbisim.Coreach)}
	cmd := &cobra.Command{
		Use:   "query [flags] IN image|preimage|reach|coreach",
		Short: "List the successors, predecessors or reachable states of some states",
		Long: `Query prints state numbers in ascending order, one a line. Image and preimage take
one step forward or back. Reach and coreach take any number, and include the start.
An .ack file is not unpacked: only the pages that matter are read.`,
		Example: `  ackbisim query model.ack image --from 0,3,7
  ackbisim query model.ack coreach --from 42 --label tau --memory 16MiB`,
		Args: operands("IN", "OPERATION"),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return operations, cobra.ShellCompDirectiveNoFileComp
		},
	}
	in, flags := a.inputFlags(cmd), cmd.Flags()
	var options ackbisim.QueryOptions
	memoryFlag(cmd, &options.Memory)
	flags.Var(stateList{&options.From, csvFields}, "from", "start from these `STATES` (default: the initial state)")
	flags.StringArrayVar(&options.Labels, "label", nil, "follow only the edges with this `LABEL`; may repeat")
	flags.BoolVar(&options.ByName, "names", false, "take and print the states' names, and not their numbers")
	flags.BoolVar(&options.CountOnly, "count", false, "print only how many states there are")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !slices.Contains(operations, args[1]) {
			return usageError(cmd, fmt.Errorf("the operation %q is not one of %s", args[1], strings.Join(operations, ", ")))
		}
		system, err := in.system(args[0], "")
		if err != nil {
			return err
		}
		answer, err := system.Query(cmd.Context(), ackbisim.Query(args[1]), options)
		if err != nil {
			return err
		}
		if options.CountOnly {
			return a.printLines(answer.Count().String())
		}
		return a.printAll(func(yield func(string) bool) {
			for state := range answer.All() {
				if !yield(field(state)) {
					return
				}
			}
		})
	}
	return cmd
}
