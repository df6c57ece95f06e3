package scale

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/lts"
)

// Options say what to read a system for.
type Options struct {
	Bisimulation lts.Bisimulation          // the one that Reduce uses
	Rename       func(label string) string // of each visible label, unless nil
	Team         Team                      // or nil to work alone
	Reserve      int64                     // bytes of the budget to leave for others, such as a compressor
}

// Read takes a system, or in a team this member's part of its edges. The System keeps ctx, and its budget.
// If that is too small, the error here or later is a [job.Shortage].
func Read(ctx context.Context, s *lts.Stream, o Options) (*System, error) {
	return read(ctx, s, o, defaultTuning())
}

func read(ctx context.Context, s *lts.Stream, o Options, t tuning) (y *System, err error) {
	defer func() {
		if err != nil && y != nil {
			y.Close()
			y = nil
		}
	}()
	defer catch(&err)
	team := cmp.Or[Team](o.Team, new(solo))
	y = &System{kind: kind{Bisimulation: o.Bisimulation}}
	planFor := func(members int) plan { return y.kind.plan(int64(s.States), s.Edges, s.Values != nil, members) }
	y.m = newMember(newSpace(ctx, t, planFor(team.Size()), o.Reserve), team)
	y.m.setPatience(s.Edges, planFor(1))

	b := y.m.newBuilder(s.States)
	y.Edges = y.m.total(b.addAll(s))
	if planned := s.Values; s.Finish != nil {
		must(s.Finish(y.m.total))
		if s.Values != planned {
			y.m.takeUnplanned((4 + valueBytes) * int64(s.States))
		}
	}
	if s.States > b.states {
		b.addState(b.rank)
	}
	if s.Values != nil && b.size > 1 {
		must(fail.Unsupported("a system with state values cannot be shared among processes"))
	}
	y.Outline = s.Outline
	y.g = b.finish(s.Initial, y.agreeOnLabels(o.Rename), nil)
	if s.Values != nil {
		y.g.value, y.g.values = s.Values.Of, len(s.Values.Vectors)
	}
	y.kind.diverges = lts.Label(len(y.Alphabet))
	return y, nil
}

// addAll adds the edges of a stream, and returns their number.
// Until all have read their parts, members number labels apart, and interleave those numbers.
func (b *builder) addAll(s *lts.Stream) (added int64) {
	share, labels := s.Edges/int64(b.size)+1, 0
	b.collect(func() {
		must(s.Each(b.ctx, func(source []lts.State, label []lts.Label, target []lts.State) {
			if len(s.Alphabet) > mostLabels/b.size {
				must(fail.Limit("there are more labels than the limit of %d", mostLabels/b.size))
			}
			for i, from := range source {
				b.add(from, lts.MakeStep(label[i]*uint32(b.size)+uint32(b.rank), target[i]))
			}
			added += int64(len(source))
			b.tick(len(source))
			if b.size > 1 {
				b.progress("reading", int(added), int(share))
			}
			b.takeLabels(s.Alphabet[labels:], share-added, len(source))
			labels = len(s.Alphabet)
		}))
	})
	return added
}

// mostLabels leaves the top bit of a step for the names of lists, and two labels for marks.
const mostLabels = 1<<31 - 3

// setPatience lets a team give up once its exchanges have cost as much as one member would take
// for all the work, provided that the first has the memory for that. A chain takes a round for each state.
func (m *member) setPatience(edges int64, alone plan) {
	const edgesPerExchange, least = 256, 20_000 // an exchange takes some ten microseconds
	if m.size > 1 && m.anyone(m.rank == 0 && alone.most+heapSlack < m.room) {
		m.patience = least + edges/edgesPerExchange
	}
}

// agreeOnLabels makes one alphabet of those of the members, in the order of the input.
// It returns the label that each interleaved number stands for, or nil if that is itself.
func (y *System) agreeOnLabels(rename func(string) string) []lts.Label {
	y.BareI = y.m.anyone(y.BareI)
	texts := y.m.shareTexts(y.Alphabet)
	found, alphabet := lts.NewAlphabet(), lts.NewAlphabet()
	longest := len(slices.MaxFunc(texts, func(a, b []string) int { return len(a) - len(b) }))
	table := make([]lts.Label, longest*len(texts))
	for rank, list := range texts {
		for a, text := range list {
			if text == lts.TauName {
				continue
			}
			found.Intern(text)
			if rename != nil {
				text = rename(text)
			}
			table[a*len(texts)+rank] = alphabet.Intern(text)
		}
	}
	y.Found, y.Alphabet = found.Texts, alphabet.Texts
	if len(table) == len(y.Alphabet) && len(texts) == 1 {
		return nil
	}
	return table
}

// shareTexts returns the texts of every member.
func (m *member) shareTexts(own []string) [][]string {
	all := make([][]string, m.size)
	all[m.rank] = own
	m.deliver(func() {
		for _, text := range own {
			words := []uint64{uint64(len(text))}
			for padded := []byte(text + "\x00\x00\x00\x00\x00\x00\x00"); len(padded) >= 8; padded = padded[8:] {
				words = append(words, binary.LittleEndian.Uint64(padded))
			}
			for to := range m.size {
				if to != m.rank {
					m.send(to, words...)
				}
			}
			m.tick(0)
		}
	}, func(from int, words []uint64) {
		for len(words) > 0 {
			length := words[0]
			var text []byte
			for words = words[1:]; uint64(len(text)) < length; words = words[1:] {
				text = binary.LittleEndian.AppendUint64(text, words[0])
			}
			all[from] = append(all[from], string(text[:length]))
		}
	})
	return all
}
