// Ackbisim minimises, compares, fingerprints and stores state spaces.
// Run "ackbisim help" for its verbs.
package main

import (
	"os"

	"github.com/ackbisim/ackbisim/internal/cli"
)

func main() { os.Exit(cli.Main()) }
