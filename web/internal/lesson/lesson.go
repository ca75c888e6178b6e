// Package lesson picks from a corpus what a grammar is learned from, alike for the editor and the API.
package lesson

import (
	"cmp"
	"context"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	sampleSize = 5000 // unmarked rows, however large the corpus
	rowBytes   = 400  // besides its text
	heldAtOnce = 1 << 20
)

// Lesson is the input of learning.
type Lesson struct {
	Marked   []corpus.Row // the first of the rows that share a text, and so a label
	Unmarked []string     // an even sample
}

// Read goes through so many rows. The job of ctx is charged for those that it keeps.
func Read(ctx context.Context, rows corpus.Source, total int) (l Lesson, err error) {
	seen, step, owed := map[corpus.Row]bool{}, 1+total/sampleSize, 0
	failure := rows(ctx, func(row corpus.Row) {
		if row.ID%256 == 0 && err == nil {
			err = schedule.Yield(ctx)
		}
		switch key := (corpus.Row{Text: row.Text, Now: row.Now}); {
		case err != nil || row.Status != "":
			return
		case row.Label != nil && !seen[key]:
			seen[key], l.Marked = true, append(l.Marked, row)
		case row.Label == nil && row.ID%step == 0:
			l.Unmarked = append(l.Unmarked, row.Text)
		default:
			return
		}
		if owed += rowBytes + len(row.Text); owed > heldAtOnce {
			err, owed = schedule.Hold(ctx, int64(owed)), 0
		}
	})
	return l, cmp.Or(err, failure)
}
