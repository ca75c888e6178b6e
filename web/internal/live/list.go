package live

import (
	"context"
	"strings"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// filters tell whether a row is listed. A row that has not been parsed yet has the zero digest.
var filters = map[protocol.Filter]func(now *state, row int) bool{
	"matched":   byDigest(func(d corpus.Digest) bool { return d.Matched() && !d.Guess() }),
	"guess":     byDigest(corpus.Digest.Guess),
	"unmatched": byDigest(corpus.Digest.Unmatched),
	"limit":     byDigest(corpus.Digest.Failed),
	"ambiguous": byDigest(corpus.Digest.Ambiguous),
	"gained":    byChange(corpus.Gained),
	"lost":      byChange(corpus.Lost),
	"changed":   byChange(corpus.Changed),
	"tree":      byChange(corpus.OtherTree),
	"right":     byVerdict(corpus.Right),
	"wrong":     byVerdict(corpus.Wrong),
	"unchecked": byVerdict(corpus.Unchecked),
	"better":    byTrend(corpus.Better),
	"worse":     byTrend(corpus.Worse),
}

func byDigest(test func(corpus.Digest) bool) func(*state, int) bool {
	return func(now *state, row int) bool { return test(now.run.digest(row)) }
}

func byChange(change corpus.Change) func(*state, int) bool {
	return func(now *state, row int) bool {
		return now.run.digest(row).Since(now.baselineRun.digest(row)) == change
	}
}

// byResult reports whether which rows are listed depends on how they parse.
func byResult(w protocol.Watch) bool { return filters[w.Filter] != nil || w.Value.Set || w.Error != "" }

// list is the rows that pass a watch's filters, in its order.
//
// After an edit it stays as it was until the new run has settled, so the rows
// in view are the first to show what the edit did.
type list struct {
	listing
	serial  int
	group   *group
	sorted  *sorted
	sought  *sought
	settled bool // it was made from a settled run
	reports int  // the session's count of reports when it was made

	search string
	hits   []bool // by row, for search
}

// update makes the list anew if need be. It changes nothing once ctx has ended.
func (l *list) update(ctx context.Context, now state) error {
	w, settled := now.watch, now.run.isSettled()
	same := l.data == now.data && l.serial == w.Serial
	current := l.group == now.group && l.sorted == now.sorted && l.sought == now.sought && (!byResult(w) || l.reports == now.reports)
	if same && (current || byResult(w) && l.settled && !settled) {
		return nil
	}
	valued, whole := now.rowsWithValue()
	if same && l.settled && !whole {
		return nil
	}
	next := list{
		listing: listing{data: now.data}, serial: w.Serial, group: now.group, sorted: now.sorted, sought: now.sought,
		settled: settled && whole, reports: now.reports, search: strings.ToLower(w.Search), hits: l.hits,
	}
	if l.data != next.data || l.search != next.search {
		next.hits = search(ctx, now.data.rows, next.search)
	}
	if now.sorted != nil {
		next.rows = now.sorted.rows
	}
	if next.hits != nil {
		next.rows = next.where(func(row int) bool { return next.hits[row] })
	}
	if filter := filters[w.Filter]; filter != nil {
		next.rows = next.where(func(row int) bool { return filter(&now, row) })
	}
	if w.Error != "" {
		next.rows = next.where(now.hasError)
	}
	if now.group != nil {
		next.keepOnly(now.group.rows)
	}
	if w.Value.Set {
		next.keepOnly(valued)
	}
	if ctx.Err() == nil {
		*l = next
	}
	return ctx.Err()
}

func (l *list) keepOnly(rows []int32) {
	kept := make([]bool, len(l.data.rows))
	for _, row := range rows {
		kept[row] = true
	}
	l.rows = l.where(func(row int) bool { return kept[row] })
}

// search tells which rows hold a text that is in lower case; nil if it is empty.
func search(ctx context.Context, rows []string, text string) []bool {
	if text == "" {
		return nil
	}
	hits := make([]bool, len(rows))
	for i, row := range rows {
		if i%256 == 0 && schedule.Yield(ctx) != nil {
			break
		}
		hits[i] = strings.Contains(strings.ToLower(row), text)
	}
	return hits
}
