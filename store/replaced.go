package store

// A replaced draft's source and its samples are each stored whole, or as a delta from
// the next replaced draft's. So the library grows by what a replacement changed.
//
// Invariant: the newest one's deltas are from the draft itself. Before the draft is
// edited by hand they are made whole, and the next replacement makes deltas of them again.

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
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
	const q = `SELECT d.id, u.name, d.reason, d.replaced FROM replaced_drafts d JOIN users u ON u.id = d.user_id
		WHERE d.item_id = ? AND d.id = ?`
	var d ReplacedDraft
	if err := s.reader.QueryRowContext(ctx, q, grammar, id).Scan(d.columns()...); err != nil {
		return d, orMissing(err, "this grammar has no replaced draft %d", id)
	}
	var source []string
	err := errors.Join(
		s.eachReplaced(ctx, sourcePart, grammar, id, id, func(lines []string) { source = lines }),
		s.eachReplaced(ctx, samplesPart, grammar, id, id, func(lines []string) { d.Samples = lines }))
	d.Source = strings.Join(source, "")
	return d, err
}

// eachReplacedSource shows the sources of a grammar's replaced drafts, the newest first.
func (s *Store) eachReplacedSource(ctx context.Context, grammar int64, visit func(source string)) error {
	return s.eachReplaced(ctx, sourcePart, grammar, math.MaxInt64, 0, func(lines []string) { visit(strings.Join(lines, "")) })
}

// eachReplaced shows a part of the replaced drafts whose ids go from newest down to oldest.
func (s *Store) eachReplaced(ctx context.Context, p draftPart, grammar, newest, oldest int64, visit func(lines []string)) error {
	tx, err := s.reader.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	// The chain starts at the nearest one that is whole, or else at the draft.
	const chain = `WITH d AS (SELECT id, delta FROM replaced_drafts LEFT JOIN replaced_deltas ON replaced_id = id AND part = ?1 WHERE item_id = ?2)
		SELECT id FROM d WHERE id >= ?4 AND id <= coalesce((SELECT min(id) FROM d WHERE id >= ?3 AND delta IS NULL), id) ORDER BY id DESC`
	ids, err := collect(ctx, tx, only[int64], chain, p.name, grammar, newest, oldest)
	if err != nil || len(ids) == 0 {
		return err
	}
	lines, err := p.read(ctx, tx, p.table, "item_id", grammar)
	for i := 0; i < len(ids) && err == nil; i++ {
		if lines, err = p.replaced(ctx, tx, ids[i], lines); err == nil && ids[i] <= newest {
			visit(lines)
		}
	}
	return err
}

// draftPart is a draft's source or its samples, as lines.
type draftPart struct {
	name, table string // of its column, which replaced_drafts has too
	split       func(stored string) ([]string, error)
	join        func(lines []string) string
}

var (
	sourcePart = draftPart{
		name: "source", table: "drafts", join: func(lines []string) string { return strings.Join(lines, "") },
		split: func(stored string) ([]string, error) { return linesOf(stored), nil },
	}
	samplesPart = draftPart{
		name: "samples", table: "workspaces", join: samplesJSON,
		split: func(stored string) (lines []string, err error) {
			err = json.Unmarshal([]byte(stored), &lines)
			return lines, err
		},
	}
)

func linesOf(text string) []string { return slices.Collect(strings.Lines(text)) }

func (p draftPart) read(ctx context.Context, tx *sql.Tx, table, key string, id int64) ([]string, error) {
	var stored string
	if err := tx.QueryRowContext(ctx, `SELECT `+p.name+` FROM `+table+` WHERE `+key+` = ?`, id).Scan(&stored); err != nil {
		return nil, err
	}
	return p.split(stored)
}

// replaced returns the part of a replaced draft, given that of the next.
func (p draftPart) replaced(ctx context.Context, tx *sql.Tx, id int64, next []string) ([]string, error) {
	var delta string
	err := tx.QueryRowContext(ctx, `SELECT delta FROM replaced_deltas WHERE replaced_id = ? AND part = ?`, id, p.name).Scan(&delta)
	if errors.Is(err, sql.ErrNoRows) {
		return p.read(ctx, tx, "replaced_drafts", "id", id)
	} else if err != nil {
		return nil, err
	}
	return applyDelta(delta, next)
}

// newest returns the id of the grammar's newest replaced draft, or 0, and whether it has the part as a delta.
func (p draftPart) newest(ctx context.Context, tx *sql.Tx, grammar int64) (id int64, isDelta bool, err error) {
	const q = `SELECT last, EXISTS (SELECT 1 FROM replaced_deltas WHERE replaced_id = last AND part = ?)
		FROM (SELECT coalesce(max(id), 0) AS last FROM replaced_drafts WHERE item_id = ?)`
	err = tx.QueryRowContext(ctx, q, p.name, grammar).Scan(&id, &isDelta)
	return id, isDelta, err
}

// store sets the part of a replaced draft: to a delta, or if that is "" to lines.
func (p draftPart) store(ctx context.Context, tx *sql.Tx, id int64, delta string, lines []string) error {
	whole, note := "", statement{`REPLACE INTO replaced_deltas VALUES (?, ?, ?)`, []any{id, p.name, delta}}
	if delta == "" {
		whole, note = p.join(lines), statement{`DELETE FROM replaced_deltas WHERE replaced_id = ? AND part = ?`, []any{id, p.name}}
	}
	return execAll(ctx, tx, note, statement{`UPDATE replaced_drafts SET ` + p.name + ` = ? WHERE id = ?`, []any{whole, id}})
}

// detach makes the newest replaced draft independent of the draft, which is about to change.
func (p draftPart) detach(ctx context.Context, tx *sql.Tx, grammar int64) error {
	id, isDelta, err := p.newest(ctx, tx, grammar)
	if err != nil || !isDelta {
		return err
	}
	lines, err := p.read(ctx, tx, p.table, "item_id", grammar)
	if err == nil {
		lines, err = p.replaced(ctx, tx, id, lines)
	}
	if err != nil {
		return err
	}
	return p.store(ctx, tx, id, "", lines)
}

// attach undoes detach, where a delta saves room.
func (p draftPart) attach(ctx context.Context, tx *sql.Tx, grammar int64) error {
	id, isDelta, err := p.newest(ctx, tx, grammar)
	if err != nil || id == 0 || isDelta {
		return err
	}
	lines, err := p.read(ctx, tx, "replaced_drafts", "id", id)
	if err != nil {
		return err
	}
	present, err := p.read(ctx, tx, p.table, "item_id", grammar)
	if delta := deltaOf(lines, present); err == nil && delta != "" {
		return p.store(ctx, tx, id, delta, nil)
	}
	return err
}

// keepReplaced adds a replaced draft for old, which must become next in the same transaction.
func (s *Store) keepReplaced(ctx context.Context, tx *sql.Tx, who Actor, grammar int64, old Draft, next Replacement) error {
	if err := errors.Join(sourcePart.attach(ctx, tx, grammar), samplesPart.attach(ctx, tx, grammar)); err != nil {
		return err
	}
	const insert = `INSERT INTO replaced_drafts (item_id, user_id, reason, replaced, samples, source) VALUES (?, ?, ?, ?, '', '') RETURNING id`
	var id int64
	if err := tx.QueryRowContext(ctx, insert, grammar, who.ID, next.Reason, s.now().Unix()).Scan(&id); err != nil {
		return err
	}
	source, samples := linesOf(old.Source), unchanged
	if err := sourcePart.store(ctx, tx, id, deltaOf(source, linesOf(next.Source)), source); err != nil {
		return err
	}
	if !slices.Equal(old.Samples, next.Samples) { // or else both may have been left out
		samples = deltaOf(old.Samples, next.Samples)
	}
	return samplesPart.store(ctx, tx, id, samples, old.Samples)
}
