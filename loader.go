package ackbisim

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ackbisim/ackbisim/format"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/opaque"
	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/plan"
	"github.com/ackbisim/ackbisim/network"
)

// A Loader says how to read the systems of one question. The zero value suits most uses.
// Each system keeps the options as they were when it was named.
//
// Name all the systems before using any: some warnings, such as that an action to hide
// is in none of them, wait for the last. A Loader and its systems are for one goroutine at a time.
//
//lint:ignore U1000 package opaque uses the box, through the method that it promotes
type Loader struct {
	// Warn, among these, also hears of labels that another tool would read differently.
	format.ReadOptions
	Hide   graph.HideOptions
	Method Method

	// Opening, unless nil, is told of each file that a network names or that lies beside a .tra file, before that is read. An error from it ends the reading.
	Opening func(path string) error

	common // what its systems share
}

type common = opaque.Box[plan.Common]

// File names the system in a file. It is opened by each call that needs it.
func (l *Loader) File(path string) *System {
	s := l.system(path)
	opaque.Inside(s).Path = path
	opaque.Inside(s).Connect = func() (io.Reader, func(), error) {
		f, err := os.Open(path)
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, nil, fmt.Errorf("cannot read %s: %w", path, cause.Err)
		}
		return f, func() { f.Close() }, nil
	}
	return s
}

// Stream names the system that r yields. It can be read only once, so ask it one question, or
// call [System.Graph] first. The name is for messages, and its extension may tell the format.
func (l *Loader) Stream(r io.Reader, name string) *System {
	s, used := l.system(name), false
	opaque.Inside(s).Connect = func() (io.Reader, func(), error) {
		if used {
			return nil, nil, fmt.Errorf("%s can be read only once", name)
		}
		used = true
		return r, func() {}, nil
	}
	return s
}

// Network names a network as a system. Its state numbers, for Initial and elsewhere, are those that [Flat] gives.
func (l *Loader) Network(n *network.Network, name string) *System {
	s := l.system(name)
	opaque.Inside(s).Network = *opaque.Inside(n)
	return s
}

func (l *Loader) system(name string) *System {
	common := opaque.Inside(l)
	common.Inputs++
	return systemOf(plan.Input{
		Name:   name,
		Format: l.Format,
		Read: codec.ReadOptions{
			Dialect:      l.Dialect,
			Observe:      l.Observe,
			Initial:      l.Initial,
			LabelColumns: l.LabelColumns,
			Split:        l.Split,
			Warn:         l.Warn,
			Opening:      l.Opening,
			Model:        codec.ModelOptions{Kind: l.Kind, Decimals: l.Decimals, Rewards: l.Rewards, NoActions: l.NoActions},
		},
		Threads: l.Threads,
		Hide:    plan.Hiding(l.Hide),
		Method:  plan.Method(l.Method),
		Common:  common,
	})
}
