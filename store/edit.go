package store

import (
	"context"
	"database/sql"
	"errors"
	"time"
)

// Edit is the outcome of typing in an editor: a draft's new source, or its new samples.
type Edit struct {
	Who      Actor
	Grammar  int64
	Source   string
	Samples  []string // unless nil, these are saved and not Source
	Revision int64    // that the source, or the samples, must still have

	// Client and Seq name the page that sent the edit, and count its edits.
	Client string
	Seq    int64
}

// pushesKept is how long a closed page may come back and ask what was saved.
const pushesKept = 365 * 24 * time.Hour

// SaveEdits saves edits in one transaction, and so with one wait for the disk.
// It tells for each whether it was left out because its revision had passed.
func (s *Store) SaveEdits(ctx context.Context, edits []Edit) (stale []bool, err error) {
	stale = make([]bool, len(edits))
	err = s.writeFirst(ctx, func(tx *sql.Tx) error {
		for i, e := range edits {
			err := s.saveEdit(ctx, tx, e)
			if stale[i] = errors.Is(err, ErrStale); err != nil && !stale[i] {
				return err
			}
		}
		return nil
	})
	return stale, err
}

func (s *Store) saveEdit(ctx context.Context, tx *sql.Tx, e Edit) (err error) {
	if e.Samples != nil {
		_, err = setSamples(ctx, tx, e.Grammar, e.Samples, e.Revision)
	} else {
		_, err = s.setSource(ctx, tx, e.Who, e.Grammar, e.Source, e.Revision)
	}
	if err != nil {
		return err
	}
	if e.Seq == 1 {
		const forget = `DELETE FROM pushes WHERE item_id = ? AND saved < ?`
		if _, err := tx.ExecContext(ctx, forget, e.Grammar, s.now().Add(-pushesKept).Unix()); err != nil {
			return err
		}
	}
	const note = `INSERT OR REPLACE INTO pushes (item_id, client, samples, seq, saved) VALUES (?, ?, ?, ?, ?)`
	_, err = tx.ExecContext(ctx, note, e.Grammar, e.Client, e.Samples != nil, e.Seq, s.now().Unix())
	return err
}

// LastEdits returns the Seq of a client's last saved edits to a draft's source
// and to its samples, or 0 for none.
func (s *Store) LastEdits(ctx context.Context, grammar int64, client string) (source, samples int64, err error) {
	const read = `SELECT coalesce(max(seq) FILTER (WHERE NOT samples), 0), coalesce(max(seq) FILTER (WHERE samples), 0)
		FROM pushes WHERE item_id = ? AND client = ?`
	err = s.reader.QueryRowContext(ctx, read, grammar, client).Scan(&source, &samples)
	return source, samples, err
}

// Revisions are numbers that change whenever the parts of a grammar's workspace
// do. Corpus and Baseline are 0 if there is none.
type Revisions struct{ Source, Samples, Corpus, Baseline int64 }

// Revisions tells cheaply whether a grammar's workspace has changed.
func (s *Store) Revisions(ctx context.Context, grammar int64) (r Revisions, err error) {
	const read = `SELECT revision, samples_revision, coalesce(texts_id, 0), coalesce(baselines.id, 0)
		FROM drafts JOIN workspaces USING (item_id) LEFT JOIN corpora USING (item_id) LEFT JOIN baselines USING (item_id)
		WHERE item_id = ?`
	err = s.reader.QueryRowContext(ctx, read, grammar).Scan(&r.Source, &r.Samples, &r.Corpus, &r.Baseline)
	return r, orMissing(err, "the grammar was deleted")
}
