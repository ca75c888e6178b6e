package core

import (
	"time"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/now"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// Now is a reference time: the day or moment at which a text was written, which
// gives "yesterday" its meaning. Expressions see it as now. The zero value is none.
type Now = now.Time

// ParseNow reads a reference time in ISO 8601, such as 2026-03-04 or 2026-03-04T09:00.
func ParseNow(text string) (Now, error) { return now.Parse(text) }

// NowAt returns the reference time that t shows in its own location.
func NowAt(t time.Time) Now { return now.At(t) }

// ReadsNow reports whether a reference time can make a difference to the grammar's results.
func (g *Grammar) ReadsNow() bool { return readsNow(g.parser(), map[*session.Parser]bool{}) }

func readsNow(p *session.Parser, seen map[*session.Parser]bool) bool {
	if seen[p] {
		return false
	}
	seen[p] = true
	tables := p.Grammar()
	for i := range tables.Rules {
		if r := &tables.Rules[i]; r.Live && r.Reads(expr.Now) {
			return true
		}
	}
	for i := range tables.Terminals {
		for _, part := range annotate.Parts(tables.Terminals[i].Source) {
			if inner, ok := part.(*session.Annotator); ok && readsNow(inner.Parser, seen) {
				return true
			}
		}
	}
	return false
}
