package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim"
)

// tell puts a counterexample in words. A line that starts with a tab is the user's text: a step, a refused label or a future.
func tell(c *ackbisim.Counterexample) []string {
	if c == nil {
		return nil
	}
	own, other := "A", "B"
	if c.Second {
		own, other = other, own
	}
	steps := indent(stepsOf(c.Trace))
	switch {
	case c.Kind == ackbisim.OnlyWord && len(steps) == 0:
		return []string{fmt.Sprintf("%s accepts the empty word, and %s does not.", own, other)}
	case c.Kind == ackbisim.OnlyWord:
		return slices.Insert(steps, 0, fmt.Sprintf("%s accepts this word, and %s does not:", own, other))
	case c.Kind == ackbisim.OnlyTrace && len(steps) == 0:
		return []string{fmt.Sprintf("%s has the empty trace, and %s has no state.", own, other)}
	case c.Kind == ackbisim.OnlyTrace:
		return slices.Insert(steps, 0, fmt.Sprintf("%s has this trace, and %s has not:", own, other))
	}

	lines := []string{"At the start,"}
	if len(steps) > 0 {
		lines = slices.Insert(steps, 0, "After this trace:")
	}
	var deed string
	var items []string
	switch {
	case c.Kind == ackbisim.OnlyDivergence:
		deed = "diverge"
	case c.Kind == ackbisim.OnlyFutures:
		deed = "be in a state with none of these traces"
		for _, future := range c.Futures {
			items = append(items, strings.Join(stepsOf(future), "\t"))
		}
	case len(c.Refused) == 0:
		deed = "be in a state with no internal step"
	default:
		deed = "refuse all of these actions"
		for _, label := range c.Refused {
			items = append(items, field(label))
		}
	}
	end := "."
	if items != nil {
		end = ":"
	}
	lines = append(lines, fmt.Sprintf("%s can %s, and %s cannot%s", own, deed, other, end))
	return append(lines, indent(items)...)
}

// stepsOf returns a text for each step. With values, the first is for the start, and each other shows those that changed.
func stepsOf(run ackbisim.Run) (steps []string) {
	if run.Values != nil {
		steps = append(steps, changes(nil, run.Values[0]))
	}
	for i, label := range run.Labels {
		step := field(label)
		if run.Values != nil && !maps.Equal(run.Values[i], run.Values[i+1]) {
			step += " " + changes(run.Values[i], run.Values[i+1])
		}
		steps = append(steps, step)
	}
	return steps
}

// noChanges is what changes returns for equal values.
const noChanges = "[]"

func changes(before, after map[string]string) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(after)) {
		if old, known := before[name]; !known || old != after[name] {
			parts = append(parts, field(name)+"="+field(after[name]))
		}
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

func indent(lines []string) []string {
	for i, line := range lines {
		lines[i] = "\t" + line
	}
	return lines
}
