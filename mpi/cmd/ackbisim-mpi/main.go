// Ackbisim-mpi is "ackbisim reduce", shared among the ranks of an MPI job:
//
//	mpirun -n 4 --bind-to none ackbisim-mpi reduce -e branching model.aut minimal.aut
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/cli"
	"github.com/ackbisim/ackbisim/internal/scale"
	"github.com/ackbisim/ackbisim/mpi/internal/world"
)

func main() {
	var status int
	world.Run(func(w *world.World) {
		rank := cli.Rank{
			First:      w.Rank() == 0,
			Neighbours: w.Neighbours,
			Join:       func(l *ackbisim.Loader) { opaque.Inside(l).Team = w },
			Summary:    func() string { return summary(w) },
			End:        func(err error) (failed, report bool) { return w.End(err != nil && !errors.Is(err, scale.ErrLeft)) },
		}
		status = rank.Main()
	})
	os.Exit(status)
}

func summary(w *world.World) string {
	if w.Work.Rounds == 0 {
		return "the first rank worked alone, since this input does not lend itself to sharing"
	}
	return fmt.Sprintf("worked on %s: %s, %s, %s sent", syntax.Count(w.Size(), "rank"),
		syntax.Count(w.Work.Rounds, "round"), syntax.Count(w.Work.Exchanges, "exchange"), syntax.Count(w.Work.Sent, "byte"))
}
