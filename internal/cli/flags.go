package cli

import (
	"encoding/csv"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// formatFlag gives cmd a flag whose values the shell can complete.
func formatFlag(cmd *cobra.Command, value *string, name, usage string, formats []string) {
	cmd.Flags().StringVar(value, name, "", usage+": "+strings.Join(formats, ", "))
	complete(cmd, name, formats...)
}

// A nameList is a flag such as --tau a,b(1,2), which may repeat. It is nil until the flag is given.
type nameList []string

func (l *nameList) Set(text string) error {
	if *l == nil {
		*l = nameList{}
	}
	for _, name := range syntax.Split(text, ',') {
		name = strings.TrimSpace(name)
		if name != "" {
			*l = append(*l, name)
		}
	}
	return nil
}

func (l *nameList) String() string { return strings.Join(*l, ",") }

func (*nameList) Type() string { return "NAMES" }

// A stateList is a flag such as --from '(0, 1),"a,b"', which may repeat. Its names are nil until the flag is given.
type stateList struct {
	names *[]string
	read  func(item string) []string // the names in one item of the list
}

func (l stateList) Set(text string) error {
	if *l.names == nil {
		*l.names = []string{}
	}
	if text == "" {
		return nil
	}
	// An escaped quote, as field prints it, must not count as a quote. The mask keeps every length.
	masked := strings.NewReplacer(`\\`, "__", `\"`, "__").Replace(text)
	at := 0
	for _, item := range syntax.Split(masked, ',') {
		*l.names = append(*l.names, l.read(text[at:at+len(item)])...)
		at += len(item) + 1
	}
	return nil
}

func (l stateList) String() string { return strings.Join(*l.names, ",") }

func (stateList) Type() string { return "STATES" }

// trimmed reads an item as a nameList does.
func trimmed(item string) []string {
	if item = strings.TrimSpace(item); item != "" {
		return []string{item}
	}
	return nil
}

// csvFields reads an item as CSV, unless it is none, or has its commas within brackets that close.
func csvFields(item string) []string {
	records, err := csv.NewReader(strings.NewReader(item)).ReadAll()
	if err != nil || len(records) != 1 {
		return []string{item}
	}
	if opened := strings.Count(item, "("); item[0] != '"' && opened > 0 && opened == strings.Count(item, ")") {
		return []string{item}
	}
	return records[0]
}

// An integer is a flag that means the same on any machine: a number that is too large for an int
// becomes the largest. pflag's own Int would keep its low bits.
type integer int

func (i *integer) Set(text string) error {
	n, err := strconv.ParseInt(text, 0, strconv.IntSize)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return errors.New("expected a whole number")
	}
	*i = integer(n)
	return nil
}

func (i *integer) String() string { return strconv.Itoa(int(*i)) }

func (*integer) Type() string { return "N" }

type method ackbisim.Method

func (m *method) Set(name string) error {
	parsed, err := ackbisim.ParseMethod(name)
	*m = method(parsed)
	return err
}

func (m *method) String() string { return ackbisim.Method(*m).String() }

func (*method) Type() string { return "METHOD" }

type threadCount int

func (c *threadCount) Set(text string) error {
	n, err := strconv.Atoi(text) // the largest int, if the number is larger
	if err != nil && !errors.Is(err, strconv.ErrRange) || n < 0 {
		return errors.New("expected a positive number, or 0 for every core")
	}
	*c = threadCount(n)
	return nil
}

func (c *threadCount) String() string { return strconv.Itoa(int(*c)) }

func (*threadCount) Type() string { return "N" }

// memoryFlag gives cmd the flag --memory.
func memoryFlag(cmd *cobra.Command, bytes *int64) {
	cmd.Flags().Var((*byteCount)(bytes), "memory", "hold at most about `SIZE` of an .ack file's edges, such as 16MiB or 2GiB")
}

type byteCount int64

func (c *byteCount) Set(text string) error {
	digits := strings.TrimRight(text, "kKmMgGiIbB ")
	unit := strings.TrimSpace(strings.ToLower(text[len(digits):]))
	n, err := strconv.ParseUint(digits, 10, 32)
	for i, prefix := range []string{"k", "m", "g"} {
		if err == nil && n > 0 && (unit == prefix || unit == prefix+"b" || unit == prefix+"ib") {
			*c = byteCount(n << (10 * (i + 1)))
			return nil
		}
	}
	return errors.New("expected a positive number with KiB, MiB or GiB")
}

func (c *byteCount) String() string {
	if *c == 0 {
		return "" // so that help shows no default
	}
	return fmt.Sprint(int64(*c)>>20, "MiB")
}

func (*byteCount) Type() string { return "SIZE" }

// equivalenceFlag gives cmd the flag -e, which sets value.
func equivalenceFlag(cmd *cobra.Command, value *ackbisim.Equivalence) {
	var names []string
	for _, e := range ackbisim.Equivalences() {
		names = append(names, e.String())
	}
	cmd.Flags().VarP(equivalenceValue{value}, "equivalence", "e", "use the equivalence `EQ`: "+strings.Join(names, ", "))
	complete(cmd, "equivalence", names...)
}

type equivalenceValue struct{ *ackbisim.Equivalence }

func (v equivalenceValue) Set(name string) (err error) {
	*v.Equivalence, err = ackbisim.ParseEquivalence(name)
	return err
}

func (equivalenceValue) Type() string { return "EQ" }

// complete lets the shell complete the values of a flag.
func complete(cmd *cobra.Command, flag string, values ...string) {
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}
