package cli

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

func (a *app) strictFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.strict, "strict", false, "make a doubt about the verdict an error")
}

// weigh comes before a verdict. Its doubts have been among the warnings, but they are told even under -q.
func (a *app) weigh(doubts []string) error {
	if a.quiet {
		for _, doubt := range doubts {
			fmt.Fprintln(a.stderr, "ackbisim: warning:", printable(doubt))
		}
	}
	if a.strict && len(doubts) > 0 {
		return fmt.Errorf("--strict gives no verdict, because of the %s above", syntax.Count(len(doubts), "doubt"))
	}
	return nil
}

// verdict prints true or false and then any further lines, and returns what the verb should.
func (a *app) verdict(holds bool, lines ...string) error {
	return a.conclude(holds, append([]string{strconv.FormatBool(holds)}, lines...)...)
}

// conclude is verdict for lines that say it themselves.
func (a *app) conclude(holds bool, lines ...string) error {
	err := a.printLines(lines...)
	if err == nil && !holds {
		a.decided.Store(true)
		return errFalse
	}
	return err
}
