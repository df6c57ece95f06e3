package formula

import "context"

// ExpandWithin expands f for no labels, with a limit that a test can reach at once.
func (f Formula) ExpandWithin(ctx context.Context, steps int64) error {
	t := newTable(NewAlphabet(nil, false))
	f, _ = f.readFor(ctx, t)
	u := newUniverse(ctx, f.data, t)
	u.limit = steps
	newExpander(u, guess, cutOff{}).state(f.Root, false)
	return u.err
}
