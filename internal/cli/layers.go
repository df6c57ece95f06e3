package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim/layered"
)

// A blockChoice is the flag --layers.
type blockChoice struct {
	text   string         // empty unless the flag is given
	layers layered.Layers // unless text is @FILE
}

func layersFlag(cmd *cobra.Command, l *blockChoice, usage string) {
	cmd.Flags().Var(l, "layers", usage+": auto (default), rank, single, runs of N states, or @FILE of state<TAB>block lines")
	complete(cmd, "layers", "auto", "rank", "single")
}

func (l *blockChoice) Set(text string) error {
	*l = blockChoice{text: text}
	size, err := strconv.ParseUint(text, 10, 64)
	switch {
	case text == "" || text == "auto" || len(text) > 1 && text[0] == '@':
	case text == "rank":
		l.layers = layered.ByRank()
	case text == "single":
		l.layers = layered.Single()
	case err == nil && size > 0:
		l.layers = layered.Runs(int(min(size, math.MaxInt32)))
	default:
		return fmt.Errorf("%q is not auto, rank, single, a number of states from 1 up, or @FILE", text)
	}
	return nil
}

func (l *blockChoice) String() string { return l.text }

func (*blockChoice) Type() string { return "BLOCKS" }

// open returns the choice, or nil if the flag was not given.
func (l *blockChoice) open(a *app) (*layered.Layers, error) {
	if l.text == "" {
		return nil, nil
	}
	path, isFile := strings.CutPrefix(l.text, "@")
	if !isFile {
		return &l.layers, nil
	}
	r, err := a.open(asText, path)
	return new(layered.Listed(r, displayName(path))), err
}
