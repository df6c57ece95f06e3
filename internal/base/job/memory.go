package job

import (
	"context"
	"fmt"

	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/base/mem"
	"github.com/ackbisim/ackbisim/internal/base/option"
)

type memoryKey struct{}

// WithMemory returns a context whose work keeps the whole process within so many bytes. If that is not positive, ctx decides.
func WithMemory(ctx context.Context, bytes int64) context.Context {
	if bytes <= 0 {
		return ctx
	}
	return context.WithValue(ctx, memoryKey{}, bytes)
}

// Memory returns how many bytes the whole process may occupy. Unless it was told, that is what it has now
// and what is available, which takes some system calls to find: ask once for a task, not in a loop.
func Memory(ctx context.Context) int64 {
	if bytes, told := ctx.Value(memoryKey{}).(int64); told {
		return bytes
	}
	return mem.Resident() + mem.Available()
}

// Spare returns how much of Memory the process does not occupy yet. It may be negative.
func Spare(ctx context.Context) int64 { return Memory(ctx) - mem.Resident() }

type roomKey struct{}

// WithRoom returns a context whose engine has so many bytes for its own tables. It is for engines that run side by side.
func WithRoom(ctx context.Context, bytes int64) context.Context {
	return context.WithValue(ctx, roomKey{}, bytes)
}

// Room returns how many bytes an engine that starts now may take: what WithRoom gave it, or else all that is spare.
// An engine that needs more gives up with a limit, and frees what it has.
func Room(ctx context.Context) int64 { return RoomHolding(ctx, 0) }

// RoomHolding is Room for an engine that has started. What it holds is part of its room, though no longer spare.
func RoomHolding(ctx context.Context, held int64) int64 {
	if bytes, told := ctx.Value(roomKey{}).(int64); told {
		return bytes
	}
	const least = 1 << 20 // the runtime varies by more than this, so to refuse it would save nothing
	return max(Spare(ctx)+held, least)
}

// CheckRoom returns a Shortage unless so many more bytes fit in the Room.
func CheckRoom(ctx context.Context, bytes int64) error {
	const few = 1 << 20 // asking takes longer than filling these
	if bytes <= few {
		return nil
	}
	if room := Room(ctx); bytes > room {
		budget := Memory(ctx)
		return TooLittleMemory(budget, budget+bytes-room)
	}
	return nil
}

// HasBudget reports whether ctx was told how much memory to use.
func HasBudget(ctx context.Context) bool { return ctx.Value(memoryKey{}) != nil }

// A Shortage is the refusal of a budget, with one that would do. It wraps a [fault.LimitError].
type Shortage struct {
	Budget, Enough int64  // bytes, for the whole process
	Least          int64  // would do for a small quotient, or 0
	Doubt          string // why Enough may not do after all, or empty
}

func (s *Shortage) Error() string { return s.Unwrap().Error() }

func (s *Shortage) Unwrap() error {
	advice := option.Memory.Is(fmt.Sprintf("%dMiB", s.Enough>>20+1))
	if s.Doubt == "" {
		advice += " would do"
	} else {
		advice += " should do, " + s.Doubt
	}
	if s.Least > s.Budget && s.Least < s.Enough/2 {
		advice += fmt.Sprintf(", and as little as %d MiB if many states merge", s.Least>>20+1)
	}
	return fail.Limit("%d MiB of memory is too little for this system; %s", s.Budget>>20, advice)
}

// TooLittleMemory returns a Shortage.
func TooLittleMemory(budget, enough int64) error { return &Shortage{Budget: budget, Enough: enough} }
