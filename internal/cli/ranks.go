package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/internal/base/process"
)

// A Rank is one of the processes of ackbisim-mpi, whose one verb is reduce.
type Rank struct {
	First      bool                   // it writes the output, and all but errors on standard error
	Neighbours int                    // how many ranks share its machine, itself included
	Join       func(*ackbisim.Loader) // adds the team
	Summary    func() string          // of what the team has done
	// End is told how this rank's work ended. It returns whether that is a failure, and whether this is the rank to report it.
	End func(error) (failed, report bool)
}

// Main is the function [Main] for a rank.
func (rank *Rank) Main() int {
	process.Adopt()
	a := &app{stdin: os.Stdin, stdout: os.Stdout, reporter: newReporter(os.Stderr), ownsProcess: true, rank: rank}
	err := a.interruptible(a.rankCommand().ExecuteContext)
	a.files.Abandon()
	a.tellPlans()
	failed, report := rank.End(err)
	if report {
		fmt.Fprintln(os.Stderr, "ackbisim-mpi:", printable(err.Error()))
	}
	if failed {
		return exitError
	}
	return exitTrue
}

func (a *app) rankCommand() *cobra.Command {
	root := a.rootCommand()
	root.Use = "ackbisim-mpi"
	root.Short = "Minimise a state space on many machines"
	root.Long = `Ackbisim-mpi is ackbisim reduce, shared among the ranks of an MPI job. Each rank reads its own
part of IN, which is a plain .aut file that all can see. The first writes OUT. --memory and --temp are for each rank.`
	root.Example = "  mpirun -n 4 --bind-to none ackbisim-mpi reduce -e branching model.aut minimal.aut"
	root.CompletionOptions.DisableDefaultCmd = true
	root.ResetCommands()
	reduce := a.reduceCommand()
	reduce.Example = root.Example
	root.AddCommand(reduce)
	if !a.rank.First {
		root.SetOut(io.Discard)
	}
	unshared := []string{"classes", "colour", "depth"} // these need all the states in one place
	for _, flag := range unshared {
		_ = reduce.Flags().MarkHidden(flag) // fails only for a flag that does not exist
	}
	root.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		for _, flag := range unshared {
			if cmd.Flags().Changed(flag) {
				return fmt.Errorf("--%s needs all the states in one process: use ackbisim reduce", flag)
			}
		}
		if cmd == reduce && args[0] == "-" {
			return errors.New("every rank reads a part of IN, so it must be a file")
		}
		a.quiet = a.quiet || !a.rank.First
		threads, memory := process.Share(a.rank.Neighbours)
		ctx := ackbisim.WithMemory(ackbisim.WithThreads(cmd.Context(), cmp.Or(a.threads, threads)), memory)
		cmd.SetContext(a.log(a.withinMemory(ctx)))
		return nil
	}
	return root
}

// log is watch for a job whose standard error is no terminal. It prints whole lines, ever more rarely.
func (r *reporter) log(ctx context.Context) context.Context {
	const first, longest = 2 * time.Second, time.Minute
	go func() {
		for wait := first; ; wait = min(2*wait, longest) {
			time.Sleep(wait)
			r.mu.Lock()
			latest := r.latest
			r.mu.Unlock()
			if latest.Task != "" {
				r.line(fmt.Sprintf("[%.0f s] %s", time.Since(r.started).Seconds(), describe(latest)))
			}
		}
	}()
	return ackbisim.WithProgress(ctx, r.show)
}

// serve is run for a rank that writes nothing.
func (r *reduction) serve(ctx context.Context, inPath string) error {
	system, err := r.in.system(inPath, "")
	if err == nil {
		_, err = system.Reduce(ctx, r.options)
	}
	return err
}

func (a *app) reportRanks() {
	if a.rank != nil {
		a.line(a.rank.Summary())
	}
}
