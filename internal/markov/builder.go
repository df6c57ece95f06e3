package markov

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Options say how to read a model, in any format.
type Options struct {
	Kind      Kind     // Unknown leaves it to the input
	Literal   bool     // decimals mean what they say
	Observe   []string // the labels and variables to keep; nil for all labels
	Rewards   []string // the reward structures to keep; nil for all
	Initial   []string // the names of the initial states; nil for the input's own
	NoActions bool
	Whole     bool // the model is wanted as it is, so its variables are kept unless Observe is set

	Warn  func(message string) // may be nil
	Doubt func(message string) // Warn, for what could turn a verdict; may be nil
}

// A Builder collects a model. Every reader fills one, in three stages:
//
//  1. Open and Add give the branches, in any order.
//  2. After Arrange, states and choices have their numbers, and the other fields of Model can be set.
//  3. Finish checks the whole, and applies the options.
type Builder struct {
	Model
	Decimals
	Options Options
	// Numbered says that the keys of a state's choices must count up from 0, since other files refer to them.
	Numbered bool

	// A run is the branches that were added after one call of Open. Until Arrange, Start and Action go by run.
	state, key []uint32 // by run
	line       []uint32 // by run, and then by choice
	disordered bool

	chain      bool // the input has no choices, whatever else it leaves open
	mu         sync.Mutex
	actions    lts.Interner
	structures lts.Interner // the names of all reward structures, kept or not
	labels     lts.Interner
	averaged   bool
	calculator *Calculator
}

// Fresh is the key of a choice that is like no other of its state.
const Fresh = lts.None

// NewBuilder returns an empty one.
func NewBuilder(o Options) *Builder {
	ignore := func(string) {}
	if o.Warn == nil {
		o.Warn = ignore
	}
	if o.Doubt == nil {
		o.Doubt = o.Warn
	}
	b := &Builder{Options: o, Model: Model{Numbers: NewNumbers()}}
	b.Decimals = Decimals{numbers: b.Numbers, literal: o.Literal, known: map[string]Weight{}}
	b.actions.Intern("")
	return b
}

// Declare takes the kind that the input states, which is Unknown for a chain that does not say which it is. It comes first.
func (b *Builder) Declare(kind Kind) error {
	asked := b.Options.Kind
	switch {
	case kind == Unknown && asked == MDP:
		return fmt.Errorf("%s is given, but the file holds a chain", option.Kind.Is(asked.String()))
	case kind != Unknown && asked != Unknown && kind != asked:
		return fmt.Errorf("%s is given, but the file says %s", option.Kind.Is(asked.String()), kind.Title())
	}
	b.Kind = cmp.Or(kind, asked)
	b.chain = b.Kind != MDP
	return nil
}

// DeclareNamed is Declare for the word by which PRISM or Storm names a type of model.
func (b *Builder) DeclareNamed(name string) error {
	if kind, err := ParseKind(name); err == nil && kind != Unknown {
		return b.Declare(kind)
	}
	return Refuse(name)
}

// Reserve makes room for so many choices and branches. It occupies no memory until they come.
func (b *Builder) Reserve(choices, branches int) {
	for _, list := range []*[]uint32{&b.Start, &b.state, &b.key, &b.line} {
		*list = mem.Grow(*list, choices+1)
	}
	b.Target = mem.Grow(b.Target, branches)
	b.Weight = lts.MakeNarrow(branches, 0)
}

// ActionOf returns the number of the action with some name, for Open. It is safe for several goroutines.
func (b *Builder) ActionOf(name []byte) uint32 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.actions.InternBytes(name)
}

// Open says to which choice the next branches belong: the one of state s with some key. In a chain the key and the action do not count.
func (b *Builder) Open(s lts.State, key, action uint32, line int) error {
	if b.chain {
		key, action = 0, Unnamed
	}
	runs := len(b.state)
	if last := runs - 1; last >= 0 && s <= b.state[last] {
		if s == b.state[last] && key == b.key[last] && key != Fresh {
			return b.checkAction(uint32(last), action, line)
		}
		b.disordered = b.disordered || s < b.state[last] || key < b.key[last]
	}
	if uint64(max(runs, len(b.Target))) >= limit.Transitions {
		return fail.At(line, 0, errTooMany())
	}
	b.state = append(mem.Regrow(b.state, 1), s)
	b.key = append(mem.Regrow(b.key, 1), key)
	b.line = append(mem.Regrow(b.line, 1), uint32(min(uint64(line), math.MaxUint32)))
	b.Start = append(mem.Regrow(b.Start, 1), uint32(len(b.Target)))
	if !b.chain {
		b.Action.Put(uint32(runs), action)
	}
	return nil
}

func errTooMany() error {
	return fail.Limit("the model has more choices or transitions than the limit of %d", uint64(limit.Transitions))
}

func (b *Builder) checkAction(run, action uint32, line int) error {
	if b.chain || b.Action.At(run) == action {
		return nil
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return fail.Syntax(line, "this branch has the action %s, but its choice has %s on line %d",
		syntax.Quote(b.actions.Texts[action]), syntax.Quote(b.actions.Texts[b.Action.At(run)]), b.line[run])
}

// Add gives the open choice a branch.
func (b *Builder) Add(target lts.State, w Weight) {
	b.Weight.Put(uint32(len(b.Target)), w)
	b.Target = append(mem.Regrow(b.Target, 1), target)
}

// A Batch is some runs that a worker has collected.
type Batch struct {
	Runs    []Run
	Targets []lts.State
	Weights []Weight
}

// A Run is the arguments of Open, and where its branches end in the batch. Its line counts from the batch's own start.
type Run struct{ State, Key, Action, Line, End uint32 }

// AddBatch is Open and Add for a batch that lies below so many lines.
func (b *Builder) AddBatch(batch *Batch, above int) error {
	first := len(b.Target)
	b.Weight.Put(uint32(first), batch.Weights...)
	all := append(mem.Regrow(b.Target, len(batch.Targets)), batch.Targets...)
	b.Target = all[:first]
	for _, r := range batch.Runs {
		if err := b.Open(r.State, r.Key, r.Action, above+int(r.Line)); err != nil {
			return err
		}
		b.Target = all[:first+int(r.End)]
	}
	return nil
}

// Arrange ends the branches. No source or target may be past the states.
func (b *Builder) Arrange(states int) error {
	switch {
	case uint64(len(b.Target)) > limit.Transitions:
		return errTooMany()
	case states > limit.States:
		return fail.Limit("the model has %d states; the limit is %d", states, limit.States)
	case states-len(b.Target)-len(b.state) > limit.IsolatedStates:
		return fail.Limit("the model has %d states, of which more than the limit of %d are on no transition", states, limit.IsolatedStates)
	}
	b.Start = append(mem.Regrow(b.Start, 1), uint32(len(b.Target)))
	if b.disordered {
		if err := b.sortRuns(); err != nil {
			return err
		}
	}
	defer mem.Release(b.state)
	defer mem.Release(b.key)
	if b.chain && len(b.state) == states {
		return nil
	}
	first := mem.Make[uint32](states + 1) // by state: its first run
	run := uint32(0)
	for s := range lts.State(states) {
		for ; int(run) < len(b.state) && b.state[run] == s; run++ {
			if key := b.key[run]; b.Numbered && key != Fresh && key != run-first[s] {
				return fail.Syntax(int(b.line[run]), "state %s has a choice %d, but no choice %d", b.Name(s), key, run-first[s])
			}
		}
		first[s+1] = run
	}
	if !b.chain {
		b.First = first
		return nil
	}
	b.Start, b.line = pick(b.Start, first), pick(append(b.line, 0), first) // a state with no run gets an empty row
	return nil
}

// sortRuns puts the runs in order, and joins those of one choice.
func (b *Builder) sortRuns() error {
	state, key, line := b.state, b.key, b.line
	start, target, weight, action := b.Start, b.Target, b.Weight, b.Action
	order := lts.Identity(len(state))
	slices.SortFunc(order, func(i, j uint32) int {
		return cmp.Or(cmp.Compare(state[i], state[j]), cmp.Compare(key[i], key[j]), cmp.Compare(i, j))
	})
	b.state, b.key, b.line, b.Start, b.Target, b.Action = nil, nil, nil, nil, nil, lts.Narrow{}
	b.Reserve(len(order), len(target))
	for _, run := range order {
		named := uint32(Unnamed)
		if !b.chain {
			named = action.At(run)
		}
		if err := b.Open(state[run], key[run], named, int(line[run])); err != nil {
			return err
		}
		for e := start[run]; e < start[run+1]; e++ {
			b.Add(target[e], weight.At(e))
		}
	}
	b.Start = append(b.Start, uint32(len(b.Target)))
	mem.Release(target)
	return nil
}

// Label returns the index in Labels of the one with some name, which it adds if it is new. Until Finish its states may
// be in any order, and the label InitLabel stands for the initial states.
func (b *Builder) Label(name string) int {
	k := int(b.labels.Intern(name))
	if k == len(b.Labels) {
		b.Labels = append(b.Labels, Label{Name: b.labels.Texts[k]})
	}
	return k
}

// Mark gives a state a label.
func (b *Builder) Mark(s lts.State, label int) {
	b.Labels[label].States = append(b.Labels[label].States, s)
}

// WantsVariables reports whether the options may keep any. It is asked once the labels are known.
func (b *Builder) WantsVariables() bool {
	if b.Options.Observe == nil {
		return b.Options.Whole
	}
	return slices.ContainsFunc(b.Options.Observe, func(name string) bool { return !b.labels.Has(name) })
}

// Structure returns the index in Rewards of the structure that has some name or, with none, some place from 1.
// It adds one that is new. If the options do not keep it, it reports false, and its numbers need not be read.
func (b *Builder) Structure(name string, place int) (index int, kept bool) {
	name = cmp.Or(name, strconv.Itoa(place))
	b.structures.Intern(name)
	if b.Options.Rewards != nil && !slices.Contains(b.Options.Rewards, name) {
		return 0, false
	}
	index = slices.IndexFunc(b.Rewards, func(r Rewards) bool { return r.Name == name })
	if index < 0 {
		index, b.Rewards = len(b.Rewards), append(b.Rewards, Rewards{Name: name})
	}
	return index, true
}

// MostStructures bounds the reward structures of a file, each of which takes memory for every state.
const MostStructures = 1 << 8

// Earn adds to a reward in a list of Rewards, which it lengthens as needed.
func (b *Builder) Earn(list *[]Weight, i uint32, w Weight) {
	if w == Zero {
		return
	}
	if missing := int(i) + 1 - len(*list); missing > 0 {
		*list = append(*list, make([]Weight, missing)...)
	}
	if earlier := (*list)[i]; earlier != Zero {
		w = b.Calculator().Sum(Row{MakeBranch(0, earlier), MakeBranch(0, w)})
	}
	(*list)[i] = w
}

// EarnOnBranches is Earn for a choice whose branches, in the order of their adding, have rewards. It earns their mean.
func (b *Builder) EarnOnBranches(structure int, choice uint32, rewards []Weight) {
	if len(rewards) == 0 {
		return
	}
	w := rewards[0]
	if slices.ContainsFunc(rewards, func(other Weight) bool { return other != w }) {
		var row [16]Branch // most are short, and then stay on the stack
		w, b.averaged = b.Calculator().Mean(b.AppendRow(row[:0], choice, nil), rewards), true
	}
	b.Earn(&b.Rewards[structure].Choice, choice, w)
}

// Calculator returns one for the goroutine that builds. It is fastest if most weights have been read before the first call.
func (b *Builder) Calculator() *Calculator {
	if b.calculator == nil {
		b.calculator = b.Numbers.Scale().Calculator()
	}
	return b.calculator
}
