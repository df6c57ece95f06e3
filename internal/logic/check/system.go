package check

import (
	"slices"

	"github.com/ackbisim/ackbisim/internal/logic/formula"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// A system is what the evaluator needs to know besides the edges.
type system struct {
	params []lts.Param
	texts  []string // of the labels
	bareI  bool
	used   []lts.Label // the internal action and those on some edge; nil if it does not matter
	limits

	// These are set by show.
	shownTexts []string
	shown      []lts.Label   // by label: the one that the formula sees
	hiding     [][]lts.Label // the other way; nil if each is its own
	alphabet   *formula.Alphabet
}

func newSystem(states int, alphabet []string, bareI bool, values *lts.Values) system {
	sys := system{texts: alphabet, bareI: bareI, limits: limitsFor(states)}
	if values != nil {
		sys.params = values.Params
	}
	return sys
}

// show makes the alphabet that the formula sees.
func (sys *system) show(opts Options) {
	sys.shownTexts, sys.shown = sys.texts, lts.Identity(len(sys.texts))
	if opts.Hide != nil {
		renamed := lts.NewAlphabet()
		sys.hiding = make([][]lts.Label, len(sys.texts))
		for a, text := range sys.texts {
			if lts.Label(a) != lts.Tau {
				sys.shown[a] = renamed.Intern(opts.Hide(text))
			}
			sys.hiding[sys.shown[a]] = append(sys.hiding[sys.shown[a]], lts.Label(a))
		}
		sys.shownTexts = renamed.Texts
	}
	texts := sys.shownTexts
	if sys.used != nil {
		// A network has labels that are cut or never happen, and their values must not get into a sort.
		// They keep their places, under a text that matches nothing.
		texts = slices.Repeat([]string{lts.TauName}, len(texts))
		for _, a := range sys.used {
			texts[sys.shown[a]] = sys.shownTexts[sys.shown[a]]
		}
	}
	sys.alphabet = formula.NewAlphabet(texts, sys.bareI)
	sys.alphabet.Params, sys.alphabet.NotesChoices = sys.params, opts.Evidence != NoEvidence
}

// unhide returns the labels that are shown as some others.
func (sys *system) unhide(shown formula.Labels) formula.Labels {
	if sys.hiding == nil {
		return shown
	}
	labels := formula.Labels{Except: shown.Except}
	for _, a := range shown.Listed {
		labels.Listed = append(labels.Listed, sys.hiding[a]...)
	}
	slices.Sort(labels.Listed)
	return labels
}
