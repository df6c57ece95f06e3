package prism

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/limit"
	"github.com/ackbisim/ackbisim/internal/base/syntax"
	"github.com/ackbisim/ackbisim/internal/files/lines"
	"github.com/ackbisim/ackbisim/internal/markov"
)

// This file reads the lines of transitions, on every core:
//
//	source [choice] target weight [action]
//	source weight:target... [action]

func (r *reader) readTransitions(t *text, size int64) error {
	declared, err := r.readCounts(t)
	if err != nil {
		return cmp.Or(t.err, err)
	}
	countLine := t.line
	if declared.states > limit.States {
		return t.place(fail.Limit("the file declares %d states; the limit is %d", declared.states, limit.States))
	}
	// A count is believed only as far as the size of the file bears it out.
	const shortestLine, unsized = len("0 0 1\n"), 1 << 22
	room := min(cmp.Or(size/int64(shortestLine), unsized), max(declared.transitions, 0))
	r.Reserve(int(min(room, max(declared.states, declared.choices, 0))), int(room))
	r.Numbered = true

	var states int64 // that are mentioned
	for line, _ := t.peek(); line != nil && !isHeading(line); line, _ = t.peek() {
		if line[0] == '#' {
			t.take()
			return t.errorf("%s starts a file of labels, which belongs beside the .tra file", line)
		}
		t.line, err = lines.Chunks(r.ctx, t, limit.LineBytes, t.line, func() lines.Worker {
			s := &scanner{reader: r, states: declared.states, mentioned: &states}
			if s.states < 0 {
				s.states = limit.States
			}
			return s
		})
		if err != nil {
			return err
		}
	}
	if t.err != nil {
		return t.err
	}
	if err := checkCount(countLine, "transitions", declared.transitions, len(r.Target)); err != nil {
		return err
	}
	if states = max(states, declared.states); states == 0 {
		return fail.Syntax(countLine, "the model has no states")
	}
	if err := r.Arrange(int(states)); err != nil {
		return err
	}
	return checkCount(countLine, "choices", declared.choices, r.Choices())
}

func checkCount(line int, what string, declared int64, found int) error {
	switch {
	case declared < 0 || declared == int64(found):
		return nil
	case declared > int64(found):
		return fail.Syntax(line, "%d %s are declared, but the file has %d; was it cut short?", declared, what, found)
	}
	return fail.Syntax(line, "%d %s are declared, but the file has %d", declared, what, found)
}

// A scanner is one worker.
type scanner struct {
	*reader
	states    int64
	mentioned *int64 // one more than the highest state in the chunks that are committed

	batch   markov.Batch
	lines   uint32 // of the chunk so far
	highest uint32
	err     error
	tails   [1 << tailBits]tail
}

// A tail is the end of a line, from its weight on. A file has few distinct ones, so each is parsed once.
type tail struct {
	text           string
	weight, action uint32
}

const tailBits = 10 // so many tails fit the first-level cache

func (s *scanner) Prepare(text []byte) {
	s.batch.Runs, s.batch.Targets, s.batch.Weights = s.batch.Runs[:0], s.batch.Targets[:0], s.batch.Weights[:0]
	s.lines, s.err = 0, nil
	for len(text) > 0 && s.err == nil {
		text = s.scanPlain(text)
		if len(text) > 0 {
			var line []byte
			line, text, _ = bytes.Cut(text, []byte("\n"))
			s.lines++
			s.err = s.scanAny(line)
		}
	}
}

func (s *scanner) Commit(above int) (int, error) {
	if err := s.AddBatch(&s.batch, above); err != nil {
		return 0, err
	}
	if len(s.batch.Targets) > 0 {
		*s.mentioned = max(*s.mentioned, int64(s.highest)+1)
	}
	last := above + int(s.lines)
	return last, fail.At(last, 0, s.err)
}

// number reads up to seven digits and a blank from a word of text. It returns how many bytes those are, or 0 if the text has something else.
func number(word uint64) (n uint32, length uint) {
	x := word ^ 0x3030303030303030
	end := uint(bits.TrailingZeros64(syntax.NonDigits(x))) &^ 7
	if end == 0 || byte(word>>end) != ' ' {
		return 0, 0
	}
	return syntax.Decimal(x << (64 - end)), end/8 + 1
}

// scanPlain takes lines for as long as they have single blanks and a known tail, and returns the rest. It is a faster way to what scanAny does.
func (s *scanner) scanPlain(text []byte) []byte {
	padded := text[:len(text)+8]
	word := func(at uint) uint64 { return binary.LittleEndian.Uint64(padded[at:]) }
	var source, key uint32
	var opening, mask uint64 // the source of the last line with its blank, and which bytes of a word those are
	var length, line uint
	for line < uint(len(text)) {
		if first := word(line); mask == 0 || first&mask != opening {
			if source, length = number(first); length == 0 {
				break
			}
			mask = 1<<(8*length) - 1
			opening, source = first&mask, source-s.first // which wraps round if it is too low
		}
		at := line + length
		if s.Kind == markov.MDP {
			var digits uint
			if key, digits = number(word(at)); digits == 0 {
				break
			}
			at += digits
		}
		target, digits := number(word(at))
		if target, at = target-s.first, at+digits; digits == 0 || int64(max(source, target)) >= s.states {
			break
		}
		end := at + uint(bytes.IndexByte(text[at:], '\n'))
		known := s.slot(text[at:end])
		if known.text != string(text[at:end]) || end == at {
			break
		}
		s.lines++
		s.add(source, key, known.action, target, known.weight)
		line = end + 1
	}
	return text[line:]
}

// slot returns where a tail is kept. It goes by its first and last eight bytes, and may read past its end.
func (s *scanner) slot(text []byte) *tail {
	word := binary.LittleEndian.Uint64(text[:8])
	if len(text) < 8 {
		word <<= 8 * (8 - len(text))
	} else {
		word += 31 * binary.LittleEndian.Uint64(text[len(text)-8:])
	}
	return &s.tails[(word^word>>29)*0x9e3779b97f4a7c15>>(64-tailBits)] // the factor is 2^64 over the golden ratio
}

func (s *scanner) add(source, key, action, target, weight uint32) {
	b := &s.batch
	b.Targets, b.Weights = append(b.Targets, target), append(b.Weights, weight)
	s.highest = max(s.highest, source, target)
	if n := len(b.Runs); n > 0 {
		// In a chain, actions do not count. Branches with the key Fresh are of one choice only if they are on one line.
		if r := &b.Runs[n-1]; r.State == source && r.Key == key && (r.Action == action || s.Kind != markov.MDP) && (key != markov.Fresh || r.Line == s.lines) {
			r.End++
			return
		}
	}
	b.Runs = append(b.Runs, markov.Run{State: source, Key: key, Action: action, Line: s.lines, End: uint32(len(b.Targets))})
}

// scanAny defines what a line means.
func (s *scanner) scanAny(line []byte) error {
	fields := bytes.Fields(line)
	if len(fields) == 0 || fields[0][0] == '#' {
		return nil
	}
	if string(fields[0]) == "-" {
		return errors.New("initial states in a .tra file are PRISM's form for a POMDP, which is not supported")
	}
	source, err := parseState(fields[0], s.first, s.states)
	if err != nil {
		return err
	}
	if len(fields) > 1 && bytes.Contains(fields[1], []byte(":")) {
		return s.scanRow(source, fields[1:])
	}
	numbers, form := 2, "source target weight [action]"
	if s.Kind == markov.MDP {
		numbers, form = 3, "source choice target weight [action]"
	}
	if len(fields) <= numbers {
		return fmt.Errorf("expected %s, found %s", form, syntax.Quote(bytes.TrimSpace(line)))
	}
	var key int64
	if s.Kind == markov.MDP {
		var ok bool
		if key, ok = parseCount(fields[1]); !ok || key >= limit.Transitions {
			return fmt.Errorf("%s is not the number of a choice", syntax.Quote(fields[1]))
		}
	}
	target, err := parseState(fields[numbers-1], s.first, s.states)
	if err != nil {
		return err
	}
	t := tail{}
	if t.weight, err = s.ParseWeight(fields[numbers]); err != nil {
		return err
	}
	if rest := fields[numbers+1:]; len(rest) > 1 || len(rest) == 1 && s.Kind != markov.MDP && isDigit(rest[0][0]) {
		return fmt.Errorf("expected %s, found %s", form, syntax.Quote(bytes.TrimSpace(line)))
	} else if len(rest) == 1 {
		t.action = s.ActionOf(rest[0])
	}
	text := line
	for _, field := range fields[:numbers] {
		text = text[bytes.Index(text, field)+len(field):]
	}
	text = text[1:] // past the blank, as in scanPlain
	t.text = string(text)
	*s.slot(text) = t
	s.add(source, uint32(key), t.action, target, t.weight)
	return nil
}

// scanRow takes the branches of a choice that has a line of its own.
func (s *scanner) scanRow(source uint32, fields [][]byte) error {
	action := uint32(markov.Unnamed)
	if last := fields[len(fields)-1]; !bytes.Contains(last, []byte(":")) {
		action, fields = s.ActionOf(last), fields[:len(fields)-1]
	}
	for _, field := range fields {
		parts := bytes.Split(field, []byte(":"))
		if len(parts) < 2 || len(parts) > 3 || len(parts) == 3 && s.Kind == markov.MDP { // a chain's branch may have an action
			return fmt.Errorf("expected weight:target, found %s", syntax.Quote(field))
		}
		w, err := s.ParseWeight(parts[0])
		if err != nil {
			return err
		}
		target, err := parseState(parts[1], s.first, s.states)
		if err != nil {
			return err
		}
		s.add(source, markov.Fresh, action, target, w)
	}
	return nil
}
