package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ackbisim/ackbisim/internal/files/codec"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
	"github.com/ackbisim/ackbisim/internal/plan"
)

// models times reduce on each Markov model, beside peers that get it in their own text with exact weights.
func (c *config) models(ctx context.Context) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	staged := filepath.Join(c.scratch, "staged")
	fmt.Println("| Model | States | Classes | Program | Time | Memory | Times ours | Times our memory |\n|---|--:|--:|---|--:|--:|--:|--:|")
	var disagreement error
	for _, file := range c.files {
		sizes, _, err := c.execute(ctx, []string{self, stageArgument, file, staged}) // in a process of its own: see peakBytes
		if err != nil {
			return err
		}
		var states, added int64
		fmt.Sscan(sizes, &states, &added)
		programs := c.lumpers(staged, added)
		results := make([]result, len(programs))
		for range c.runs {
			for i, p := range programs {
				if res := &results[i]; res.failure == nil {
					res.failure = c.run(ctx, p, file, res)
				}
			}
		}
		ours := results[0]
		if ours.failure != nil {
			return ours.failure
		}
		for i, res := range results {
			figures := fmt.Sprintf("%v | | |", res.failure)
			if res.failure == nil {
				figures = fmt.Sprintf("%s | %s | %s | %s", measures[0].format(res.median(seconds)), measures[1].format(res.median(bytes)),
					rounded(res.median(seconds)/ours.median(seconds), 2), rounded(res.median(bytes)/ours.median(bytes), 2))
			}
			if res.failure == nil && res.answer != ours.answer {
				disagreement = errDisagree
			}
			fmt.Printf("| %s | %d | %d | %s | %s |\n", filepath.Base(file), states, res.answer.states, programs[i].name, figures)
		}
	}
	return disagreement
}

// lumpers lists the programs, with ackbisim first. The text for ltspbisim has so many states added.
func (c *config) lumpers(staged string, added int64) []program {
	quotient := c.output(".tra")
	programs := []program{{
		name:     "ackbisim",
		commands: around([]string{c.ackbisim, "reduce", "--rewards", ""}, quotient),
		answer:   func(string) (size, error) { return readStates(quotient) },
	}}
	if c.boa != "" {
		boa := c.boaProgram()
		boa.stage, boa.commands = nil, func(string) [][]string {
			if c.boaConvert {
				return [][]string{{c.boa, "convert", staged + ".boa.txt"}, {c.boa, "nlogn", staged + ".boa"}}
			}
			return [][]string{{c.boa, "nlogn", staged + ".boa.txt"}}
		}
		programs = append(programs, boa)
	}
	if c.ltspbisim != "" {
		programs = append(programs, program{
			name: "ltspbisim", peer: true,
			commands: func(string) [][]string {
				return [][]string{{c.ltspbisim, "-epbisim", staged + ".aut", c.output(".aut")}}
			},
			answer: func(string) (size, error) {
				s, err := readStates(c.output(".aut"))
				s.states -= added
				return s, err
			},
		})
	}
	return programs
}

// readStates takes the number that ends the header of an .aut file, or that follows the heading of a .tra file.
func readStates(path string) (s size, err error) {
	f, err := os.Open(path)
	if err != nil {
		return s, err
	}
	defer f.Close()
	r := bufio.NewReader(f)
	text, _ := r.ReadString('\n')
	if text = text[strings.LastIndex(text, ",")+1:]; strings.HasPrefix(text, "#") {
		text, _ = r.ReadString('\n')
	}
	s.transitions = unknown
	_, err = fmt.Sscanf(strings.TrimSpace(text), "%d", &s.states)
	return s, err
}

// Given this argument, a model and a stem, bench only writes the model for the peers, and prints its states and how many were added.
const stageArgument = "-stage-model"

func stageModel(path, stem string) error {
	input := plan.Input{Name: path, Path: path, Read: codec.ReadOptions{Model: codec.ModelOptions{Rewards: []string{}}}}
	input.Connect = func() (io.Reader, func(), error) {
		f, err := os.Open(path)
		return f, func() { f.Close() }, err
	}
	m, err := input.Start().KeepModel(context.Background())
	if err != nil {
		return err
	}
	observations := m.Observations()
	if observations == nil {
		observations = make([]uint32, m.States())
	}
	added := 0
	if m.Kind == markov.CTMC {
		added = 1
	}
	fmt.Println(m.States(), added)
	return cmp.Or(writeText(stem+".boa.txt", m, observations, writeForBoa), writeText(stem+".aut", m, observations, writeForMCRL2))
}

func writeText(path string, m *markov.Model, observations []uint32, write func(*bufio.Writer, *markov.Model, []uint32) error) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	return errors.Join(write(w, m, observations), w.Flush(), f.Close())
}

// writeForBoa scales the weights to integers. Observations and actions are tags, which have one byte.
func writeForBoa(w *bufio.Writer, m *markov.Model, observations []uint32) error {
	unit := big.NewInt(1)
	for _, x := range m.Numbers.Values() {
		unit.Mul(unit, new(big.Int).Quo(x.Denom(), new(big.Int).GCD(nil, nil, unit, x.Denom())))
	}
	var scaled []string
	for _, x := range m.Numbers.Values() {
		scaled = append(scaled, new(big.Rat).Mul(x, new(big.Rat).SetInt(unit)).RatString())
	}
	if slices.Max(observations) > math.MaxUint8 || len(m.Actions) > math.MaxUint8 {
		return errors.New("boa has too few tags for this model")
	}
	writeRow := func(tag, choice uint32) {
		var branches []string
		for _, b := range m.AppendRow(nil, choice, nil) {
			branches = append(branches, fmt.Sprintf("@%d:%s", b.Target(), scaled[b.Weight()]))
		}
		fmt.Fprintf(w, "Add[%d]{%s}", tag, strings.Join(branches, ","))
	}
	for s := range lts.State(m.States()) {
		if m.Kind != markov.MDP {
			writeRow(observations[s], s)
			w.WriteString("\n")
			continue
		}
		fmt.Fprintf(w, "Set[%d]{", observations[s])
		for c, end := m.ChoicesOf(s); c < end; c++ {
			writeRow(uint32(max(0, slices.Index(m.Actions, m.ActionName(c)))), c)
			if c+1 < end {
				w.WriteString(",")
			}
		}
		w.WriteString("}\n")
	}
	return nil
}

// writeForMCRL2 puts observations into the actions. It divides rates by more than any exit rate, and one more state gets the rest.
func writeForMCRL2(w *bufio.Writer, m *markov.Model, observations []uint32) error {
	c, whole, states := m.Numbers.Scale().Calculator(), big.NewRat(1, 1), m.States()
	if m.Kind == markov.CTMC {
		most := markov.Zero
		for s := range uint32(m.States()) {
			if exit := c.Sum(m.AppendRow(nil, s, nil)); c.Compare(exit, most) > 0 {
				most = exit
			}
		}
		whole.SetInt(new(big.Int).Quo(c.At(most).Num(), c.At(most).Denom())).Add(whole, big.NewRat(1, 1))
		states++
	}
	var fractions []string
	for _, x := range m.Numbers.Values() {
		fractions = append(fractions, new(big.Rat).Quo(x, whole).String())
	}
	if len(m.Initial) != 1 {
		return errors.New("the model must have one initial state")
	}
	fmt.Fprintf(w, "des (%d,%d,%d)\n", m.Initial[0], m.Choices(), states)
	for s := range lts.State(m.States()) {
		for choice, end := m.ChoicesOf(s); choice < end; choice++ {
			row := m.AppendRow(nil, choice, nil)
			if m.Kind == markov.CTMC {
				row = append(row, markov.MakeBranch(uint32(m.States()), markov.Zero))
			}
			fmt.Fprintf(w, `(%d,"o%d_%s",`, s, observations[s], m.ActionName(choice))
			for _, b := range row[:len(row)-1] {
				fmt.Fprintf(w, "%d %s ", b.Target(), fractions[b.Weight()])
			}
			fmt.Fprintf(w, "%d)\n", row[len(row)-1].Target())
		}
	}
	return nil
}
