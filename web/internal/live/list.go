package live

import (
	"context"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// byResult reports whether which rows are listed depends on how they parse.
func byResult(w protocol.Watch) bool { return filters[w.Filter] != nil || w.Value.Set }

var filters = map[protocol.Filter]func(now, before corpus.Digest) bool{
	"matched":   func(now, _ corpus.Digest) bool { return now.Matched() },
	"unmatched": func(now, _ corpus.Digest) bool { return now.Unmatched() },
	"limit":     func(now, _ corpus.Digest) bool { return now.Failed() },
	"ambiguous": func(now, _ corpus.Digest) bool { return now.Ambiguous() },
	"gained":    func(now, before corpus.Digest) bool { return now.Since(before) == corpus.Gained },
	"lost":      func(now, before corpus.Digest) bool { return now.Since(before) == corpus.Lost },
	"changed":   func(now, before corpus.Digest) bool { return now.Since(before) == corpus.Changed },
}

// list is the rows that pass a watch's filters.
//
// After an edit it stays as it was until the new run has settled, so the rows
// in view are the first to show what the edit did.
type list struct {
	data    *dataset
	serial  int
	rows    []int32 // nil: all
	settled bool    // it was made from a settled run
	reports int     // the session's count of reports when it was made

	search string
	hits   []bool // by row, for search
}

func (l *list) length() int {
	if l.rows == nil {
		return len(l.data.rows)
	}
	return len(l.rows)
}

func (l *list) at(position int) int {
	if l.rows == nil {
		return position
	}
	return int(l.rows[position])
}

// positionOf returns where a row is listed, or -1.
func (l *list) positionOf(row int) int {
	if l.rows == nil {
		return row
	}
	return slices.Index(l.rows, int32(row))
}

// update makes the list anew if need be. It changes nothing once ctx has ended.
func (l *list) update(ctx context.Context, now state) error {
	w, settled := now.watch, now.run != nil && now.run.settled.Load()
	same := l.data == now.data && l.serial == w.Serial
	if same && (!byResult(w) || l.reports == now.reports || l.settled && !settled) {
		return nil
	}
	next := list{data: now.data, serial: w.Serial, settled: settled, reports: now.reports, search: strings.ToLower(w.Search)}
	if next.hits = l.hits; l.data != next.data || l.search != next.search {
		next.hits = search(ctx, now.data.rows, next.search)
	}
	switch {
	case w.Value.Set && now.run != nil:
		next.rows = now.run.rowsWith(w.Value.Column, w.Value.Value)
	case w.Value.Set:
		next.rows = []int32{}
	case w.Group > 0 && w.Group <= len(now.groups):
		next.rows = now.groups[w.Group-1]
	}
	if filter := filters[w.Filter]; filter != nil || next.hits != nil {
		kept := []int32{}
		for position := range next.length() {
			row := next.at(position)
			if (next.hits == nil || next.hits[row]) && (filter == nil || filter(now.run.digest(row), now.baselineRun.digest(row))) {
				kept = append(kept, int32(row))
			}
		}
		next.rows = slices.Clip(kept)
	}
	if ctx.Err() == nil {
		*l = next
	}
	return ctx.Err()
}

// search tells which rows hold a text that is in lower case; nil if it is empty.
func search(ctx context.Context, rows []string, text string) []bool {
	if text == "" {
		return nil
	}
	hits := make([]bool, len(rows))
	for i, row := range rows {
		if i%1024 == 0 && ctx.Err() != nil {
			break
		}
		hits[i] = strings.Contains(strings.ToLower(row), text)
	}
	return hits
}
