package scale

import (
	"errors"
	"slices"
	"unsafe"
)

// A Team is the members that share a reduction. All make the same calls in the same order, each from one goroutine.
// Whoever runs a member that gets an error must see to it that the others hear that it has left.
type Team interface {
	Rank() int // of this member, from 0
	Size() int
	// Exchange sends out[r] to each member r, and note to all. It returns what each sent, which lasts until the next call.
	// If a member has left, it returns ErrLeft.
	Exchange(out [][]uint64, note uint64) (in [][]uint64, notes []uint64, err error)
	// Leave ends this member's part in the team, and tells what the team has done. Further calls do nothing.
	Leave(Work)
}

// ErrLeft says that the work has passed out of a member's hands: to the first member, or to one that has failed.
var ErrLeft = errors.New("the team has broken up")

// ErrBetterAlone is what all the members of a team return together, if the first would be faster alone and has the memory.
var ErrBetterAlone = errors.New("this system is better reduced by one process")

// solo is the team of one.
type solo struct{ note [1]uint64 }

func (*solo) Rank() int  { return 0 }
func (*solo) Size() int  { return 1 }
func (*solo) Leave(Work) {}

func (t *solo) Exchange(out [][]uint64, note uint64) ([][]uint64, []uint64, error) {
	t.note[0] = note
	return out, t.note[:], nil
}

// A member is one worker of a team, with its memory and its mail.
type member struct {
	*space
	team       Team
	rank, size int

	out      [][]uint64 // by member: the words not yet sent
	sent     [][]uint64 // the last out, which may be what is being received
	load     int        // words queued and edges visited since the last exchange
	receive  func(from int, words []uint64)
	patience int64 // the exchange at which to give up with ErrBetterAlone, or 0
}

func newMember(sp *space, team Team) *member {
	size := team.Size()
	return &member{space: sp, team: team, rank: team.Rank(), size: size, out: make([][]uint64, size), sent: make([][]uint64, size)}
}

// converse runs work on every member, and again for as long as any has sent something. Whatever
// is sent comes to receive, in whole messages, at a tick or between two runs. It may send in turn.
func (m *member) converse(work func(), receive func(from int, words []uint64)) {
	m.receive = receive
	work()
	for m.exchange(false) {
		work()
	}
}

// deliver is converse for work that is done once.
func (m *member) deliver(work func(), receive func(from int, words []uint64)) {
	m.receive = receive
	work()
	for m.exchange(false) {
	}
}

func (m *member) send(to int, words ...uint64) {
	m.out[to] = append(m.out[to], words...)
	m.load += len(words)
}

// tick counts some work, and now and then exchanges the mail. A member with nothing to say
// must do so too, since the others wait for it.
func (m *member) tick(work int) {
	m.load += 1 + work/8 // an edge is that much cheaper than a word
	if m.load >= m.tuning.batchWords {
		must(m.ctx.Err())
		m.exchange(true)
	}
}

// exchange reports whether any member was busy, or sent something.
func (m *member) exchange(busy bool) bool {
	var note uint64
	for to, words := range m.out {
		busy = busy || len(words) > 0
		if to != m.rank {
			m.work.Sent += 8 * int64(len(words))
		}
	}
	if !busy && m.size == 1 { // rounds that touch one state come here often
		return false
	}
	if busy {
		note = 1
	}
	in, notes := m.meet(note)
	m.out, m.sent, m.load = m.sent, m.out, 0
	for to := range m.out {
		m.out[to] = m.out[to][:0]
	}
	for from, words := range in {
		if len(words) > 0 {
			m.receive(from, words)
		}
	}
	return slices.Contains(notes, 1)
}

func (m *member) meet(note uint64) (in [][]uint64, notes []uint64) {
	m.work.Exchanges++
	if m.work.Exchanges == m.patience {
		must(ErrBetterAlone)
	}
	in, notes, err := m.team.Exchange(m.out, note)
	must(err)
	return in, notes
}

// sum adds up a number from each member: from those of lower rank, and from all. It cannot be called within a conversation.
func (m *member) sum(n int64) (before, total int64) {
	if m.size == 1 {
		return 0, n
	}
	_, notes := m.meet(uint64(n))
	for rank, note := range notes {
		if rank == m.rank {
			before = total
		}
		total += int64(note)
	}
	return before, total
}

func (m *member) total(n int64) int64 {
	_, total := m.sum(n)
	return total
}

// anyone reports whether something holds for any member.
func (m *member) anyone(holds bool) bool {
	if holds {
		return m.total(1) > 0
	}
	return m.total(0) > 0
}

// pair makes a word of two numbers, and unpair takes it apart.
func pair(high, low uint32) uint64 { return uint64(high)<<32 | uint64(low) }

func unpair(word uint64) (high, low uint32) { return uint32(word >> 32), uint32(word) }

// home returns the member that keeps what is known of a block, and its index there. Blocks are dealt out in turn.
func (m *member) home(block uint32) (rank int, index uint32) {
	if m.size == 1 {
		return 0, block
	}
	return int(block % uint32(m.size)), block / uint32(m.size)
}

// cast views words as steps, or steps as words.
func cast[To, From ~uint64](s []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}
