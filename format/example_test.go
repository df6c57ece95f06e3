package format_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/ackbisim/ackbisim/format"
)

func ExampleReadFile() {
	g, err := format.ReadFile(context.Background(), "../examples/lamp.fsm", format.ReadOptions{Observe: []string{"light"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.States(), g.Parameters(), g.Value(1, "light"))
	// Output: 4 [light] on
}

// The content tells the format, and a conversion says what it loses.
func ExampleWrite() {
	ctx := context.Background()
	g, err := format.Read(ctx, strings.NewReader("digraph { initial=idle; idle -> busy [label=request]; busy -> idle }"), format.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	warn := func(message string) { fmt.Println(strings.Split(message, " (")[0]) }
	if err := format.Write(ctx, os.Stdout, g, format.WriteOptions{Format: "aut", Warn: warn}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// des (0,2,2)
	// (0,"request",1)
	// (1,"step",0)
	// the aut format has no state names, so states are numbered
}

func ExampleSyntaxError() {
	_, err := format.Read(context.Background(), strings.NewReader("des (0,1,2)\n(0,a,2)\n"), format.ReadOptions{})
	if fault, ok := errors.AsType[*format.SyntaxError](err); ok {
		fmt.Println(fault.Line, fault.Cause)
	}
	// Output: 2 target state 2 is out of range: the header declares 2 states, 0 to 1
}
