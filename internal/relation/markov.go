package relation

import (
	"github.com/ackbisim/ackbisim/internal/base/fail"
	"github.com/ackbisim/ackbisim/internal/minimise/lump"
)

// ForModel returns the options for a Markov model, or refuses what has no meaning for one.
func (o Options) ForModel() (lump.Options, error) {
	if err := o.Relation.need("meaning for a Markov model", func(r row) bool { return r.lumping != nil }); err != nil {
		return lump.Options{}, err
	}
	options := *o.Relation.row().lumping
	options.KeepUnreachable, options.Canonical = o.KeepUnreachable, o.Canonical
	switch {
	case o.Depth != nil:
		return options, fail.Unsupported("a depth is not offered for a Markov model")
	case o.Canonical && o.KeepUnreachable:
		return options, fail.Unsupported("a canonical form has no unreachable states")
	}
	return options, nil
}

// CheckForAny is Check for a system that may yet prove to be a Markov model.
func (o Options) CheckForAny() error {
	if _, err := o.ForModel(); err == nil {
		return nil
	}
	return o.Check()
}
