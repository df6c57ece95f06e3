package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/internal/diagram/blocks"
	"github.com/ackbisim/ackbisim/internal/diagram/classical"
	"github.com/ackbisim/ackbisim/internal/diagram/layers"
	"github.com/ackbisim/ackbisim/internal/families"
	"github.com/ackbisim/ackbisim/internal/files/ack"
	"github.com/ackbisim/ackbisim/internal/files/aut"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/relation"
)

// A row holds the figures of one system.
type row struct {
	name                string
	states, transitions int

	// Nodes. The last is the interleaved OBDD under the numbering that auto found.
	classical, interleaved, byRank, auto, renumbered int

	autBytes, ackBytes int
}

func measureFolder(ctx context.Context, folder string) ([]row, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var rows []row
	for _, entry := range entries {
		name, _, isAut := strings.Cut(entry.Name(), ".aut")
		if !isAut {
			continue
		}
		r, err := measureFile(ctx, name, filepath.Join(folder, entry.Name()))
		if err != nil {
			return nil, err
		}
		rows = append(rows, r)
	}
	if rows == nil {
		return nil, fmt.Errorf("%s has no .aut file", folder)
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.transitions, b.transitions) })
	return rows, nil
}

// measureFile does what "reduce IN OUT.ack" does.
func measureFile(ctx context.Context, name, path string) (row, error) {
	g, err := format.ReadFile(ctx, path, format.ReadOptions{})
	if err != nil {
		return row{}, err
	}
	q, err := relation.Reduce(ctx, lts.Borrow(lts.Unwrap(g)), relation.Options{})
	if err != nil {
		return row{}, err
	}
	asReduced := q.Graph
	q.Held = lts.Borrow(asReduced) // or renumbering would release it
	toStore := &lts.Quotient{Held: q.Held}
	f, badBlocks := blocks.Renumbered(ctx, q, blocks.Request{WithinRanks: true, Bytes: ack.Estimate})
	stored, badOrder := blocks.Renumbered(ctx, toStore, blocks.Request{Unstored: true, Bytes: ack.Estimate})
	if err := cmp.Or(badBlocks, badOrder); err != nil {
		return row{}, err
	}
	return measure(ctx, name, asReduced, q.Graph, f, stored)
}

// measureFamily does not reduce, since that leaves one state of most.
func measureFamily(ctx context.Context, words []string) (row, error) {
	system, err := families.New(words[0], words[1:]...)
	if err != nil {
		return row{}, err
	}
	g, err := system.Graph(ctx)
	if err != nil {
		return row{}, err
	}
	f, err := blocks.Form(ctx, g, blocks.Request{})
	if err != nil {
		return row{}, err
	}
	order := layers.Layout{Blocks: f.Blocks}
	order.Order, err = f.Order(ctx)
	if err != nil {
		return row{}, err
	}
	stored, err := ack.Arrange(ctx, g, blocks.Choice{Request: blocks.Request{Unstored: true}})
	if err != nil {
		return row{}, err
	}
	return measure(ctx, strings.Join(words, " "), g, g.Image(ctx, order.Order, order.Places()), f, stored)
}

// measure takes a graph, the same with its states in the order of a form of it, that form, and the one that its file has.
func measure(ctx context.Context, name string, g, ordered *lts.Graph, f, stored *layers.Form) (row, error) {
	r := row{name: name, states: g.States(), transitions: g.Edges()}
	var text, file bytes.Buffer
	failures := [7]error{aut.Write(ctx, &text, g), ack.Write(ctx, &file, stored)}
	r.autBytes, r.ackBytes = text.Len(), file.Len()
	r.classical, failures[2] = classical.Nodes(ctx, g)
	r.interleaved, failures[3] = classical.Interleaved(ctx, g)
	r.byRank, failures[4] = blocks.PaperNodes(ctx, g)
	r.auto, failures[5] = f.Nodes(ctx)
	r.renumbered, failures[6] = classical.Interleaved(ctx, ordered)
	return r, cmp.Or(failures[:]...)
}
