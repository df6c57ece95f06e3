package canonical

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/job"
	"github.com/ackbisim/ackbisim/internal/base/par"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// scheme names the order and the layout of the digest. Any change to either needs a new name.
const scheme = "ack1"

// Hash returns "ack1:EQUIVALENCE:HEX" for the Graph of a Numbering.
func Hash(ctx context.Context, g *lts.Graph, equivalence string) (string, error) {
	return HashOfKind(ctx, g, equivalence, "")
}

// HashOfKind is Hash for a graph that encodes another kind of system, whose name is digested after that of the equivalence.
// Workers encode runs of states side by side, and take turns to feed them to SHA-256.
func HashOfKind(ctx context.Context, g *lts.Graph, equivalence, kind string) (string, error) {
	sum := sha256.New()
	sum.Write(appendHeader(nil, g, strings.TrimSpace(equivalence+" "+kind)))

	const grain = 4096 // states: tens of kilobytes, which stay in the cache until their turn
	buffers := make([][]byte, job.Threads(ctx))
	turns := par.NewTurns()
	par.For(ctx, g.States(), grain, func(w, lo, hi int) {
		b := buffers[w][:0]
		if ctx.Err() == nil {
			b = appendStates(b, g, lts.State(lo), lts.State(hi))
		}
		turns.Take(lo/grain, func() { sum.Write(b) })
		buffers[w] = b
	})
	if err := ctx.Err(); err != nil {
		return "", err
	}
	return fmt.Sprintf("%s:%s:%x", scheme, equivalence, sum.Sum(nil)), nil
}

func appendHeader(b []byte, g *lts.Graph, equivalence string) []byte {
	b = appendText(appendText(b, scheme), equivalence)
	b = appendNumber(appendNumber(b, len(g.Initial)), g.States())
	b = appendTexts(b, g.Alphabet[1:])
	if g.Values == nil {
		return appendNumber(b, 0)
	}
	b = appendNumber(b, len(g.Values.Vectors))
	var pairs []string
	for _, vector := range g.Values.Vectors {
		pairs = pairs[:0]
		for p, param := range g.Values.Params {
			if value := param.Domain[vector[p]]; value != "" {
				pairs = append(pairs, param.Name, value)
			}
		}
		b = appendTexts(b, pairs)
	}
	return b
}

func appendStates(b []byte, g *lts.Graph, lo, hi lts.State) []byte {
	for s := lo; s < hi; s++ {
		if g.Values != nil {
			b = appendNumber(b, g.Values.Of[s])
		}
		b = appendNumber(b, g.Degree(s))
		for e := g.Start[s]; e < g.Start[s+1]; e++ {
			b = appendNumber(appendNumber(b, g.Label.At(e)), g.Target[e])
		}
	}
	return b
}

func appendNumber[N int | uint32](b []byte, n N) []byte { return binary.AppendUvarint(b, uint64(n)) }

func appendText(b []byte, text string) []byte { return append(appendNumber(b, len(text)), text...) }

func appendTexts(b []byte, texts []string) []byte {
	b = appendNumber(b, len(texts))
	for _, text := range texts {
		b = appendText(b, text)
	}
	return b
}
