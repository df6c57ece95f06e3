package formula

import "context"

// ExpandWithin expands f for no labels, with a limit that a test can reach at once.
func (f Formula) ExpandWithin(ctx context.Context, steps int64) error {
	u := newUniverse(ctx, f.data, newTable(NewAlphabet(nil, false)))
	u.limit = steps
	newExpander(u, guess).state(f.Root, false)
	return u.err
}
