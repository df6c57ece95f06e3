package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"strconv"
	"strings"

	"golang.org/x/term"

	"github.com/ackbisim/ackbisim"
	"github.com/ackbisim/ackbisim/graph"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
)

// This file puts evidence in words, and in JSON.

// toPerson reports whether the standard output is a terminal.
func (a *app) toPerson() bool {
	file, isFile := a.stdout.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// narrate returns a line for each step, and those between that say where the run starts, loops and ends.
func narrate(v *ackbisim.Evidence) (lines []string) {
	end := v.Start
	if end != nil {
		lines = append(lines, "Start in "+sight(nil, *end))
		lines = append(lines, choices(*end)...)
	}
	for i, step := range v.Run {
		if i == v.Loop {
			lines = append(lines, "Then this loop, for ever:")
		}
		lines = append(lines, fmt.Sprintf("%4d  %s", i+1, deed(step)))
		lines = append(lines, choices(step.To)...)
		end = &step.To
	}
	switch {
	case v.Deadlock && isFingerprint(*end):
		lines = append(lines, "This is a deadlock.")
	case v.Deadlock:
		lines = append(lines, field(end.Name)+" is a deadlock.")
	case v.Loop < 0 && len(v.Run) > 0 && v.Run[0].Moves != nil:
		lines = append(lines, "End in "+field(end.Name))
	}
	if !v.Shortest {
		lines = append(lines, "A run with a shorter stem or loop may exist.")
	}
	switch count := len(v.Others) + v.More; {
	case v.Failure != nil:
		lines = append(lines, "The rest of the evidence is not shown: "+printable(v.Failure.Error())+".")
	case count > 0 && len(v.Run) > 0:
		lines = append(lines, "Beside this run, the verdict rests on "+syntax.Count(count, "transition")+":")
	case count > 0:
		lines = append(lines, "The verdict rests on "+syntax.Count(count, "transition")+":")
	}
	for _, step := range v.Others {
		lines = append(lines, "      from "+field(step.From.Name)+": "+deed(step))
	}
	if v.More > 0 {
		lines = append(lines, fmt.Sprintf("      and %d more, which --evidence FILE writes", v.More))
	}
	return lines
}

func choices(at ackbisim.Snapshot) (lines []string) {
	for _, choice := range at.Chosen {
		lines = append(lines, "With "+field(choice))
	}
	return lines
}

// deed describes a step. In a network, the components that move stand for the target, whose name would repeat all the others.
func deed(step ackbisim.Step) string {
	text := field(step.Unhidden)
	if step.Label == graph.Tau && step.Unhidden != step.Label {
		text += " (hidden)"
	} else if step.Unhidden != step.Label {
		text += " (seen as " + field(step.Label) + ")"
	}
	if step.Moves == nil {
		return text + " -> " + sight(step.From.Values, step.To)
	}
	var moves []string
	after := maps.Clone(step.To.Values)
	for _, m := range step.Moves {
		if after[m.Component] == m.To { // a formula has made a value of it
			delete(after, m.Component)
		}
		moves = append(moves, field(m.Component)+": "+field(m.From)+" -> "+field(m.To))
	}
	text += "  {" + strings.Join(moves, ", ") + "}"
	if changed := changes(step.From.Values, after); changed != noChanges {
		text += " " + changed
	}
	return text
}

// sight gives the name of a state, and those of its values that differ from the ones before.
func sight(before map[string]string, at ackbisim.Snapshot) string {
	changed := changes(before, at.Values)
	switch {
	case changed == noChanges:
		return field(at.Name)
	case isFingerprint(at):
		return changed
	}
	return field(at.Name) + " " + changed
}

// isFingerprint reports whether a state has values, and a name that tells a person nothing, as in TLC's dumps.
func isFingerprint(at ackbisim.Snapshot) bool {
	const digits = 10 // which the number of a state has only past a billion
	_, err := strconv.ParseInt(at.Name, 10, 64)
	return len(at.Values) > 0 && err == nil && len(at.Name) >= digits
}

// verdictJSON is one line.
func verdictJSON(v ackbisim.Verdict, doubts []string) (string, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(struct {
		Holds bool `json:"holds"`
		*ackbisim.Evidence
		Complete bool     `json:"complete"`
		Doubts   []string `json:"doubts"`
	}{v.Holds, v.Evidence, v.Evidence.Failure == nil, append([]string{}, doubts...)})
	return strings.TrimSpace(text.String()), err
}
