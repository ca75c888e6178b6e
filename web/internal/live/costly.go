package live

// A row that exceeds the quick budget is costly. A build remembers how far such rows have got,
// so that the table and the passes over all rows share the work on them.

import (
	"context"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// rememberedRows bounds the costly rows whose results a build keeps.
const rememberedRows = 512

// costlyRow records the progress on a row that exceeded the quick budget.
type costlyRow struct {
	next   schedule.Tier // the tier to try; Tiers once result is final
	result core.Result
	charge **build // holds a large result's room in the memory budget
}

// costlyKey drops a row's id, so that rows with one text share the work on it.
func costlyKey(row corpus.Row) corpus.Row {
	row.ID = 0
	return row
}

func newCostlyRows() *lru.Cache[corpus.Row, costlyRow] {
	costly, _ := lru.New[corpus.Row, costlyRow](rememberedRows) // fails only on a size below 1
	return costly
}

// costlyRows are the pending rows in view that a session is working on.
type costlyRows struct {
	build *build
	texts []corpus.Row
}

// wantCostly has pending rows parsed, unless that is under way. The caller holds s.mu.
func (s *session) wantCostly(b *build, texts []corpus.Row) {
	underWay := b == s.costly.build && !slices.ContainsFunc(texts, func(text corpus.Row) bool { return !slices.Contains(s.costly.texts, text) })
	if len(texts) == 0 {
		s.costly = costlyRows{}
		s.catchingUp.stop()
		return
	} else if underWay {
		return
	}
	s.costly = costlyRows{b, texts}
	s.start(&s.catchingUp, func(ctx context.Context) {
		left := slices.Clone(texts)
		for tier := schedule.Slow; tier < schedule.Tiers; tier++ {
			left = slices.DeleteFunc(left, func(text corpus.Row) (final bool) {
				var result core.Result
				parse := func(ctx context.Context) { result, final = b.parse(ctx, text, tier) }
				if s.account.Background(ctx, parse) == nil && final && s.keepResult(ctx, b, text, result) {
					s.start(&s.answering, s.answer)
				}
				return final
			})
		}
	})
}

// keepResult has a build remember the final result of a row in view, and reports whether there
// is memory for that. If not, the large results that it has are dropped, to make room for the next.
func (s *session) keepResult(ctx context.Context, b *build, row corpus.Row, result core.Result) bool {
	if known, _ := b.costly.Peek(costlyKey(row)); known.next == schedule.Tiers {
		return true
	}
	kept := costlyRow{next: schedule.Tiers, result: result, charge: new(*build)}
	err := keep(ctx, s, kept.charge, resultBytes(result))
	if err == nil {
		b.costly.Add(costlyKey(row), kept)
	} else if ctx.Err() == nil {
		s.tell(ctx, "a row's matches cannot be shown", err)
		b.costly.Purge()
	}
	return err == nil
}

// resultBytes estimates the memory of a result.
func resultBytes(result core.Result) (bytes int) {
	const perMatch, perCapture = 250, 120
	for _, m := range result.Matches {
		bytes += perMatch + perCapture*len(m.Captures) + len(m.Text)
	}
	return bytes
}
