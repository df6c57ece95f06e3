// Package cli is the ackbisim command, with one file for each verb.
//
// Results go to standard output, and everything else to standard error.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"

	"github.com/ackbisim/ackbisim/internal/base/process"
	"github.com/ackbisim/ackbisim/internal/files/outfile"
)

// Exit statuses.
const (
	exitTrue  = 0
	exitFalse = 1
	exitError = 2
)

var (
	// errFalse is what a verb returns after it has printed the verdict false.
	errFalse       = errors.New("false")
	errInterrupted = errors.New("interrupted")
)

// version is set by the linker in a release.
var version string

// An app is one run of the command.
type app struct {
	stdin       io.Reader
	stdout      io.Writer // has no buffer
	planned     []planned // whose plans are told at the end
	usedStdin   bool
	ownsProcess bool // and so may end it
	*reporter
	files   outfile.Set
	claims  []claim
	decided atomic.Bool // the verdict false has been printed, and no later failure takes it back
	strict  bool        // of the flag --strict
	threads int         // of the flag --threads
	memory  int64       // of the flag --memory, where that is for the whole process
	rank    *Rank       // nil unless the process is one of several
	temp    string
}

func (a *app) verbs() []*cobra.Command {
	return []*cobra.Command{
		a.reduceCommand(),
		a.compareCommand(),
		a.convertCommand(),
		a.composeCommand(),
		a.infoCommand(),
		a.queryCommand(),
		a.checkCommand(),
		a.hashCommand(),
		a.explainCommand(),
		a.generateCommand(),
	}
}

// Main runs the command on the process's arguments, and returns its exit status.
func Main() int {
	if isFilter := filterCrashes(); isFilter {
		return exitTrue
	}
	process.Adopt()
	cobra.EnableCommandSorting = false
	a := &app{stdin: os.Stdin, stdout: os.Stdout, reporter: newReporter(os.Stderr), ownsProcess: true}
	err := a.interruptible(a.rootCommand().ExecuteContext)
	a.files.Abandon()
	a.tellPlans()
	a.endProgress()
	switch {
	case err == nil:
		return exitTrue
	case errors.Is(err, errFalse):
		return exitFalse
	}
	fmt.Fprintln(os.Stderr, "ackbisim:", printable(err.Error()))
	return exitError
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "ackbisim",
		Short: "Minimise, compare, fingerprint and store state spaces",
		Long: `Ackbisim minimises, compares, fingerprints and stores state spaces.

It reads and writes .aut, .fsm, DOT, edge lists and its own .ack, also under gzip,
zstd or xz, and draws .svg, .png and .pdf. "-" is standard input or output.
The exit status is 0 for success or true, 1 for false, and 2 for any error.`,
		Example: `  ackbisim reduce -e branching model.aut minimal.aut
  ackbisim compare -e branching -c model.aut specification.aut
  ackbisim help reduce`,
		Version: release(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.SetOut(cmd.ErrOrStderr())
			return errors.Join(cmd.Help(), errors.New("a verb is missing"))
		},
		PersistentPreRun: func(cmd *cobra.Command, _ []string) {
			cmd.SetContext(a.watch(a.withinMemory(ackbisim.WithThreads(cmd.Context(), a.threads))))
		},
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "print no summary, progress or warnings, except doubts about a verdict")
	root.Flags().Bool("version", false, "print the version") // with no -v, which elsewhere means verbose
	root.SetFlagErrorFunc(usageError)
	root.AddCommand(a.verbs()...)
	return root
}

// release returns the version of a release, or else what the go command recorded of the module.
func release() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// usageError adds the verb's synopsis to an error in its arguments.
func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s\nRun '%s --help' for more", err, cmd.UseLine(), cmd.CommandPath())
}

// operands checks a verb's arguments against their names. "[OUT]" is optional, and "IN..." repeats.
func operands(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names) && !strings.HasPrefix(names[len(args)], "["):
			return usageError(cmd, fmt.Errorf("%s is missing", strings.TrimSuffix(names[len(args)], "...")))
		case len(args) > len(names) && !strings.Contains(names[len(names)-1], "..."):
			return usageError(cmd, fmt.Errorf("unexpected argument %q", args[len(names)]))
		}
		return nil
	}
}

// optional returns an argument that names a file, or "-" if it was left out.
func optional(args []string, i int) string {
	if i < len(args) {
		return args[i]
	}
	return "-"
}
