// Package option names the options that messages advise. A Go caller is told of a field or a function, and a user
// of the command is told of a flag.
package option

import (
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"
)

// An Option is one thing that a user can set, under both its names.
type Option struct {
	flag  string
	field string
	// value turns the flag's argument into Go. It is nil for a switch.
	value func(argument string) string
}

var (
	Dialect      = Option{"--dialect", "ReadOptions.Dialect", strconv.Quote}
	Observe      = Option{"--observe", "ReadOptions.Observe", list}
	Initial      = Option{"--initial", "ReadOptions.Initial", list}
	LabelColumn  = Option{"--label-column", "ReadOptions.LabelColumns", list}
	Split        = Option{"--split", "ReadOptions.Split", func(quoted string) string { return strconv.Quote(strings.Trim(quoted, "'")) }}
	Kind         = Option{"--kind", "ReadOptions.Kind", strconv.Quote}
	Decimals     = Option{"--decimals", "ReadOptions.Decimals", strconv.Quote}
	Rewards      = Option{"--rewards", "ReadOptions.Rewards", list}
	NoActions    = Option{"--no-actions", "ReadOptions.NoActions", nil}
	Intersect    = Option{"compose --intersect", "network.Intersect", nil}
	In           = Option{"--in", "ReadOptions.Format", strconv.Quote}
	Out          = Option{"--out", "WriteOptions.Format", strconv.Quote}
	Tau          = Option{"--tau", "HideOptions.Actions", list}
	Hide         = Option{"--hide", "HideOptions.Patterns", list}
	MultiActions = Option{"--multi-actions", "HideOptions.MultiActions", nil}
	Method       = Option{"--method", "Loader.Method", constant}
	Memory       = Option{"--memory", "WithMemory", strings.TrimSpace}
	Temp         = Option{"--temp", "WithTemp", strconv.Quote}
	Classes      = Option{"--classes", "ReduceOptions.Classes", nil}
	ListLabels   = Option{"info --labels", "Info.Labels", nil}
	Sort         = Option{"--sort", "Formula.WithSort", strconv.Quote}
	Spec         = Option{"--spec", "Formula.WithSpec", nil}
	From         = Option{"--from", "QueryOptions.From", list}
	Names        = Option{"--names", "QueryOptions.ByName", nil}
	Labels       = Option{"--labels", "QueryOptions.Labels", list}
	Count        = Option{"--count", "QueryOptions.CountOnly", nil}
)

// inCommand is a fact about the process, which never changes back: a program is the command, or it is not.
var inCommand atomic.Bool

// SpeakOfFlags makes every later message name flags. Only the command calls it.
func SpeakOfFlags() { inCommand.Store(true) }

// String returns the option's name.
func (o Option) String() string {
	if inCommand.Load() {
		return o.flag
	}
	return o.field
}

// Is returns the option with a value, which is given as the flag takes it: "--observe p,q" or
// `ReadOptions.Observe = []string{"p", "q"}`.
func (o Option) Is(argument string) string {
	switch {
	case inCommand.Load():
		return o.flag + " " + argument
	case strings.Contains(o.field, "With"):
		return o.field + " of " + o.value(argument)
	}
	return o.field + " = " + o.value(argument)
}

func list(argument string) string {
	if argument == "''" { // as a shell spells the empty list
		return "[]string{}"
	}
	return fmt.Sprintf("%#v", strings.Split(strings.Trim(argument, `"`), ","))
}

func constant(argument string) string { return strings.ToUpper(argument[:1]) + argument[1:] }
