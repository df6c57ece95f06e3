package exp

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/network"
)

// Write writes n as one composition by vectors. Part i is to be found in files[i]. The caller has called Check.
func Write(ctx context.Context, w io.Writer, n *network.Network, files []string) error {
	out := syntax.NewWriter(ctx, w)
	out.WriteString("label par using\n")
	items := make([]string, len(n.Parts))
	for k, r := range n.Rules {
		for i := range items {
			items[i] = "_"
		}
		for _, m := range r.Moves {
			items[m.Part] = quote(n.Parts[m.Part].Alphabet[m.Label])
		}
		result, comma := quote(n.Alphabet[r.Result]), ","
		if r.Result == lts.Tau {
			result = "i"
		}
		if k == len(n.Rules)-1 {
			comma = ""
		}
		if _, err := fmt.Fprintf(out, "  %s -> %s%s\n", strings.Join(items, " * "), result, comma); err != nil {
			return err
		}
	}
	for i, file := range files {
		items[i] = quote(filepath.ToSlash(file))
	}
	fmt.Fprintf(out, "in\n  %s\nend par\n", strings.Join(items, "\n  || "))
	return out.Flush()
}

var escape = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func quote(text string) string { return `"` + escape.Replace(text) + `"` }

// Check refuses the texts that would be read back as others.
func Check(ctx context.Context, n *network.Network, files []string) error {
	texts := n.Labels()
	for _, p := range n.Parts {
		for _, a := range p.UsedLabels() {
			texts = append(texts, p.Alphabet[a])
		}
	}
	if slices.Contains(texts, "i") {
		return fail.Unsupported(`an .exp file cannot hold the visible label "i", since there it is the internal action`)
	}
	for _, text := range append(texts, files...) {
		s := scanner{rest: quote(text)}
		if t := s.next(); t.kind != quoted || t.text != text || s.rest != "" {
			return fail.Unsupported("an .exp file cannot hold the text %s, for its line break or its length", syntax.Quote(text))
		}
	}
	return Write(ctx, new(measure), n, files)
}

// A measure counts what is written to it, and refuses more than Read would take.
type measure int

func (m *measure) Write(text []byte) (int, error) {
	if *m += measure(len(text)); *m > MaxBytes {
		return 0, fail.Limit("as an .exp file the network would pass the limit of %d MiB", MaxBytes>>20)
	}
	return len(text), nil
}
