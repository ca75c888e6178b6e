package store

import (
	"context"
	"encoding/json"
	"time"
)

// ReplacedDraft is what a draft held before Replace overwrote it.
type ReplacedDraft struct {
	ID       int64     `json:"id"`
	By       string    `json:"by"` // who overwrote it
	Reason   string    `json:"reason"`
	Replaced time.Time `json:"replaced"`

	// Only Store.ReplacedDraft fills these in.
	Source  string   `json:"-"`
	Samples []string `json:"-"`
}

func (d *ReplacedDraft) columns() []any {
	return []any{&d.ID, &d.By, &d.Reason, (*unixTime)(&d.Replaced)}
}

// ReplacedDrafts lists a grammar's replaced drafts, the newest first.
func (s *Store) ReplacedDrafts(ctx context.Context, grammar int64) ([]ReplacedDraft, error) {
	const q = `SELECT d.id, u.name, d.reason, d.replaced FROM replaced_drafts d JOIN users u ON u.id = d.user_id
		WHERE d.item_id = ? ORDER BY d.id DESC`
	return collect(ctx, s.reader, (*ReplacedDraft).columns, q, grammar)
}

// ReplacedDraft returns one of a grammar's replaced drafts, with its content.
func (s *Store) ReplacedDraft(ctx context.Context, grammar, id int64) (ReplacedDraft, error) {
	const q = `SELECT d.id, u.name, d.reason, d.replaced, d.source, d.samples FROM replaced_drafts d JOIN users u ON u.id = d.user_id
		WHERE d.item_id = ? AND d.id = ?`
	var d ReplacedDraft
	var samples []byte
	if err := s.reader.QueryRowContext(ctx, q, grammar, id).Scan(append(d.columns(), &d.Source, &samples)...); err != nil {
		return d, orMissing(err, "this grammar has no replaced draft %d", id)
	}
	return d, json.Unmarshal(samples, &d.Samples)
}
