package prism

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/lts"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// A File is one of those that hold a model.
type File struct {
	Suffix string // as in ".lab" or "2.srew"
	Write  func(io.Writer) error
}

// keywords are the words of PRISM's languages, which it takes for no name.
var keywords = strings.Fields(`A C E F G I P R S U W X array bool clock const ctmc double dtmc endinit endinvariant endmodule
	endobservables endrewards endsystem false filter formula func global init int invariant label max maxmax maxmin mdp min minmax
	minmin module nondeterministic observable observables of pomdp popta prob probabilistic pta rate rewards stochastic system true
	Pmax Pmaxmax Pmaxmin Pmin Pminmax Pminmin Rmax Rmaxmax Rmaxmin Rmin Rminmax Rminmin`)

var spelling = markov.Spelling{
	Format:   "tra",
	Allows:   func(c rune) bool { return c == '_' || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z' },
	Reserves: func(name string) bool { return isDigit(name[0]) || slices.Contains(keywords, name) },
}

// exactly starts a comment that gives the fraction behind a decimal. PRISM reads fractions only under -exact, and skips comments.
const exactly = "# exactly: "

type writer struct {
	ctx context.Context
	*markov.Model
	numbers   []string // by weight
	roundings []markov.Rounding
}

// Files returns those that hold m, with the .tra file first. Each has its heading, so that together they also make a .pexp file.
func Files(ctx context.Context, m *markov.Model, warn func(string)) []File {
	w := &writer{ctx: ctx, Model: m.MarkingInitial(spelling.Format, warn)}
	w.numbers, w.roundings = m.Rounded()
	actions := spelling.Respell("action", m.Actions, warn)
	labels := append([]string{markov.InitLabel}, spelling.Respell("label", w.LabelNames()[1:], warn)...)
	files := []File{{".tra", func(out io.Writer) error { return w.transitions(out, actions) }}}
	if m.Variables != nil {
		variables := spelling.Respell("variable", m.Variables.Names(), warn)
		files = append(files, File{".sta", func(out io.Writer) error { return w.states(out, variables) }})
	}
	files = append(files, File{".lab", func(out io.Writer) error { return w.labels(out, labels) }})

	structures := inPlace(m.Rewards)
	var names []string
	for _, r := range structures {
		names = append(names, r.Name)
	}
	// PRISM pairs the files of a structure by their places, so each has both.
	for i, name := range spelling.Respell("reward structure", names, warn) {
		place, heading := "", structureHeading+"\n"
		if len(names) > 1 {
			place = strconv.Itoa(i + 1)
		}
		if name != "" {
			heading = fmt.Sprintf("%s %q\n", structureHeading, name)
		}
		files = append(files,
			File{place + ".srew", func(out io.Writer) error { return w.stateRewards(out, heading, structures[i].State) }},
			File{place + ".trew", func(out io.Writer) error { return w.choiceRewards(out, heading, structures[i].Choice) }})
	}
	return files
}

// inPlace puts each structure that is known by a number in that place, with no name, so that PRISM's R{2} still means it.
// The others fill the gaps in their order, and any gap that is left has no rewards.
func inPlace(structures []markov.Rewards) (placed []markov.Rewards) {
	var named []markov.Rewards
	taken := map[int]bool{}
	for _, r := range structures {
		place, _ := strconv.Atoi(r.Name)
		if place < 1 || place > markov.MostStructures || strconv.Itoa(place) != r.Name {
			named = append(named, r)
			continue
		}
		placed = append(placed, make([]markov.Rewards, max(0, place-len(placed)))...)
		r.Name = ""
		placed[place-1], taken[place-1] = r, true
	}
	for i := range placed {
		if !taken[i] && len(named) > 0 {
			placed[i], named = named[0], named[1:]
		}
	}
	return append(placed, named...)
}

// section writes a head, and then what format appends for each state.
func (w *writer) section(out io.Writer, head string, format func(text []byte, s lts.State) []byte) error {
	if _, err := io.WriteString(out, head); err != nil {
		return err
	}
	return lines.Write(w.ctx, out, w.States(), w.Grain(), func(text []byte, lo, hi uint32) []byte {
		for s := lo; s < hi; s++ {
			text = format(text, s)
		}
		return text
	})
}

func (w *writer) counts(entries int) string {
	if w.Kind == markov.MDP {
		return fmt.Sprintln(w.States(), w.Choices(), entries)
	}
	return fmt.Sprintln(w.States(), entries)
}

// appendBranches appends a line for each branch of a choice: its source, in an MDP its place, its target, a number and an ending.
// The number is its weight, unless one is given.
func (w *writer) appendBranches(text []byte, s lts.State, choice uint32, number, ending string) []byte {
	const longest = len("4294967295 ")
	var opening [2 * longest]byte // it is copied whole, and the excess is overwritten
	length := syntax.PutNumber(opening[:], s) + 1
	if opening[length-1] = ' '; w.Kind == markov.MDP {
		length += syntax.PutNumber(opening[length:], choice-w.First[s]) + 1
		opening[length-1] = ' '
	}
	first, weights := w.Start[choice], w.Weight
	for i, t := range w.Target[first:w.Start[choice+1]] {
		weight := number
		if weight == "" {
			weight = w.numbers[weights.At(first+uint32(i))]
		}
		n := len(text)
		text = slices.Grow(text, 3*longest+len(weight)+len(ending)+1)
		text = text[:cap(text)]
		*(*[len(opening)]byte)(text[n:]) = opening
		n += length
		n += syntax.PutNumber(text[n:], t)
		text[n] = ' '
		n += 1 + copy(text[n+1:], weight)
		if ending != "" {
			n += copy(text[n:], ending)
		}
		text[n] = '\n'
		text = text[:n+1]
	}
	return text
}

func (w *writer) transitions(out io.Writer, actions []string) error {
	endings := []string{""}
	for _, name := range actions[min(1, len(actions)):] {
		endings = append(endings, " "+name)
	}
	head := fmt.Appendf(nil, "%s (%s)\n%s", headings[Transitions], w.Kind.Title(), w.counts(len(w.Target)))
	for _, r := range w.roundings {
		head = fmt.Appendf(head, "%s%s = %s\n", exactly, r.Decimal, r.Fraction)
	}
	return w.section(out, string(head), func(text []byte, s lts.State) []byte {
		for c, end := w.ChoicesOf(s); c < end; c++ {
			ending := ""
			if actions != nil {
				ending = endings[w.Action.At(c)]
			}
			text = w.appendBranches(text, s, c, "", ending)
		}
		return text
	})
}

func (w *writer) labels(out io.Writer, names []string) error {
	var declared []string
	for k, name := range names {
		declared = append(declared, fmt.Sprintf("%d=%q", k, name))
	}
	start, labels := w.LabelsByState()
	return w.section(out, headings[Labels]+"\n"+strings.Join(declared, " ")+"\n", func(text []byte, s lts.State) []byte {
		if start[s] == start[s+1] {
			return text
		}
		text = append(syntax.AppendNumber(text, s), ':')
		for _, k := range labels[start[s]:start[s+1]] {
			text = syntax.AppendNumber(append(text, ' '), k)
		}
		return append(text, '\n')
	})
}

// states adds a variable with the number of each state, if two have the same values. PRISM would take those for one.
func (w *writer) states(out io.Writer, names []string) error {
	v := w.Variables
	seen := make([]bool, len(v.Vectors))
	numbered := slices.ContainsFunc(v.Of, func(k uint32) bool {
		seen[k] = !seen[k]
		return !seen[k]
	})
	if numbered {
		name := "_state"
		for slices.Contains(names, name) {
			name += "_"
		}
		names = append([]string{name}, names...)
	}
	return w.section(out, headings[States]+"\n("+strings.Join(names, ",")+")\n", func(text []byte, s lts.State) []byte {
		text = append(syntax.AppendNumber(text, s), ":("...)
		if numbered {
			text = append(syntax.AppendNumber(text, s), ',')
		}
		for p := range v.Params {
			text = append(append(text, v.Text(s, p)...), ',')
		}
		return append(text[:len(text)-1], ")\n"...)
	})
}

func (w *writer) stateRewards(out io.Writer, heading string, rewards []markov.Weight) error {
	entries := 0
	for _, reward := range rewards {
		if reward != markov.Zero {
			entries++
		}
	}
	head := heading + headings[StateRewards] + "\n" + fmt.Sprintln(w.States(), entries)
	return w.section(out, head, func(text []byte, s lts.State) []byte {
		if reward := markov.At(rewards, s); reward != markov.Zero {
			text = append(syntax.AppendNumber(text, s), " "+w.numbers[reward]+"\n"...)
		}
		return text
	})
}

// choiceRewards repeats the reward of a choice on each of its branches.
func (w *writer) choiceRewards(out io.Writer, heading string, rewards []markov.Weight) error {
	entries := 0
	for c, reward := range rewards {
		if reward != markov.Zero {
			entries += int(w.Start[c+1] - w.Start[c])
		}
	}
	return w.section(out, heading+headings[BranchRewards]+"\n"+w.counts(entries), func(text []byte, s lts.State) []byte {
		for c, end := w.ChoicesOf(s); c < end; c++ {
			if reward := markov.At(rewards, c); reward != markov.Zero {
				text = w.appendBranches(text, s, c, w.numbers[reward], "")
			}
		}
		return text
	})
}
