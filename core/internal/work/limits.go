package work

import "cmp"

// The limits on one row, unless Limits sets others. They keep a row under about 10 s and 1 GiB.
const (
	DefaultMaxRowBytes = 16 << 20
	DefaultMaxSteps    = 400_000_000
	DefaultMaxMemory   = 512 << 20 // arenas double as they grow, so the process may hold twice this
)

// Limits bounds what one row may cost. In each field, 0 means the default.
type Limits struct {
	MaxRowBytes int   // the length of the text
	MaxSteps    int64 // the work
	MaxMemory   int64 // in bytes
}

// Offsets and arena indexes have 32 bits, so no limit can be raised past these.
const (
	highestRowBytes = 512 << 20
	highestMemory   = 16 << 30
)

// WithDefaults returns the limits in effect: the default in place of each 0, and none above its highest value.
func (l Limits) WithDefaults() Limits {
	return Limits{
		min(cmp.Or(l.MaxRowBytes, DefaultMaxRowBytes), highestRowBytes),
		cmp.Or(l.MaxSteps, DefaultMaxSteps),
		min(cmp.Or(l.MaxMemory, DefaultMaxMemory), highestMemory),
	}
}

// AtMost returns l lowered to a budget. A field that is 0 in the budget lowers nothing.
func (l Limits) AtMost(budget Limits) Limits {
	l = l.WithDefaults()
	return Limits{
		min(l.MaxRowBytes, cmp.Or(budget.MaxRowBytes, l.MaxRowBytes)),
		min(l.MaxSteps, cmp.Or(budget.MaxSteps, l.MaxSteps)),
		min(l.MaxMemory, cmp.Or(budget.MaxMemory, l.MaxMemory)),
	}
}
