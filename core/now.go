package core

import (
	"time"

	"github.com/espalier-ide/espalier/core/internal/source/now"
)

// Now is a reference time: the day or moment at which a text was written, which
// gives "yesterday" its meaning. Expressions see it as now. The zero value is none.
type Now = now.Time

// ParseNow reads a reference time in ISO 8601, such as 2026-03-04 or 2026-03-04T09:00.
func ParseNow(text string) (Now, error) { return now.Parse(text) }

// NowAt returns the reference time that t shows in its own location.
func NowAt(t time.Time) Now { return now.At(t) }

// ReadsNow reports whether a reference time can make a difference to the grammar's results.
func (g *Grammar) ReadsNow() bool { return g.parser().ReadsNow() }
