package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// maxLabelBytes bounds one row's label, as JSON.
const maxLabelBytes = 1 << 20

// Labels are written and read in batches of at most this size.
const (
	labelBatchRows  = 1000
	labelBatchBytes = 1 << 20
)

// ofGrammar picks the rows of labels that belong to the grammar ?1 and are not deleted.
const (
	ofGrammar   = ` item_id = ?1 AND id > ` + lastDeleted + ` `
	lastDeleted = `coalesce((SELECT up_to FROM label_deletions WHERE item_id = ?1), 0)`
)

// textDigest stands for a text among a grammar's labels.
type textDigest [16]byte

func digestOfText(text string) textDigest {
	sum := sha256.Sum256([]byte(text))
	return textDigest(sum[:16])
}

// LabelKey is what a label belongs to: a text, and its own reference time if it has one, since
// "tomorrow" is not always the same day. A key with a time has its text's label until it gets one of its own.
type LabelKey struct {
	Text string
	Now  core.Now
}

// KeyOf returns the key of a row's label.
func KeyOf(row corpus.Row) LabelKey { return LabelKey{row.Text, row.Now} }

func (k LabelKey) digest() textDigest {
	if k.Now.IsZero() {
		return digestOfText(k.Text)
	}
	return digestOfText(k.Now.String() + "\xff" + k.Text) // no text has that byte
}

// datedLabel is a label as it is stored.
type datedLabel struct {
	Now core.Now `json:"now,omitzero"`
	corpus.Label
}

// encodeLabel returns "" for a label that says nothing.
func encodeLabel(key LabelKey, label *corpus.Label) (string, error) {
	if label.IsEmpty() {
		return "", nil
	}
	if err := label.Check(key.Text); err != nil {
		return "", fail(ErrInvalid, "%v", err)
	}
	data, err := json.Marshal(datedLabel{key.Now, *label})
	if len(data) > maxLabelBytes {
		return "", fail(ErrInvalid, "the label of %.40q has %d bytes, and the limit is %d", key.Text, len(data), maxLabelBytes)
	}
	return string(data), err
}

// CheckLabel tells why a row's label cannot be saved.
func CheckLabel(row corpus.Row) error {
	_, err := encodeLabel(KeyOf(row), row.Label)
	return err
}

func decodeLabel(stored string) (label *corpus.Label, err error) {
	if stored != "" {
		err = json.Unmarshal([]byte(stored), &label)
	}
	return label, err
}

// storedLabel is "" and false for a key that has never had a label.
func storedLabel(ctx context.Context, tx *sql.Tx, grammar int64, key LabelKey) (label string, edited bool, err error) {
	digest := key.digest()
	err = tx.QueryRowContext(ctx, `SELECT label, edited FROM labels WHERE`+ofGrammar+`AND digest = ?2`, grammar, digest[:]).Scan(&label, &edited)
	if !errors.Is(err, sql.ErrNoRows) {
		return label, edited, err
	} else if key.Now.IsZero() {
		return "", false, nil
	}
	if label, edited, err = storedLabel(ctx, tx, grammar, LabelKey{Text: key.Text}); err != nil {
		return "", false, err
	}
	shared, err := decodeLabel(label)
	if err == nil {
		label, err = encodeLabel(key, shared)
	}
	return label, edited, err
}

func putLabel(ctx context.Context, tx *sql.Tx, grammar int64, key LabelKey, label string, edited bool) error {
	digest := key.digest()
	_, err := tx.ExecContext(ctx, `REPLACE INTO labels (item_id, digest, edited, label, text) VALUES (?, ?, ?, ?, ?)`, grammar, digest[:], edited, label, key.Text)
	return err
}

// Relabel is an edit of a label. Either may be nil. It runs in a transaction, so it must not parse.
type Relabel func(before *corpus.Label) (after *corpus.Label)

// ChangeLabel edits the label of a text, and returns what it was before.
func (s *Store) ChangeLabel(ctx context.Context, grammar int64, key LabelKey, change Relabel) (before *corpus.Label, err error) {
	err = s.write(ctx, func(tx *sql.Tx) (err error) {
		before, err = changeLabel(ctx, tx, grammar, key, change)
		return err
	})
	return before, err
}

func changeLabel(ctx context.Context, tx *sql.Tx, grammar int64, key LabelKey, change Relabel) (*corpus.Label, error) {
	if err := checkNotArchived(ctx, tx, grammar); err != nil {
		return nil, err
	}
	stored, _, err := storedLabel(ctx, tx, grammar, key)
	if err != nil {
		return nil, err
	}
	before, err := decodeLabel(stored)
	if err != nil {
		return nil, err
	}
	if stored, err = encodeLabel(key, change(before)); err != nil {
		return nil, err
	}
	return before, putLabel(ctx, tx, grammar, key, stored, true)
}

// LabelImport counts the rows with labels in a file.
type LabelImport struct {
	Saved     int `json:"saved"`     // their texts have their labels now
	Kept      int `json:"kept"`      // their texts keep other labels, which were made in the editor
	Conflicts int `json:"conflicts"` // an earlier row has the same text and another label, which counts
}

// ImportLabels saves the labels of rows, a batch at a time. Only with force does
// it replace one that was made in the editor. If it fails, earlier batches stay.
func (s *Store) ImportLabels(ctx context.Context, grammar int64, rows corpus.Source, force bool) (LabelImport, error) {
	im := labelImporter{grammar: grammar, force: force, seen: map[textDigest]uint64{}}
	err := inBatches(ctx, rows, func(row corpus.Row) bool { return row.Label != nil }, func(batch []corpus.Row) error {
		return s.writeBulk(ctx, func(tx *sql.Tx) error {
			err := checkNotArchived(ctx, tx, grammar)
			for i := 0; i < len(batch) && err == nil; i++ {
				err = im.add(ctx, tx, &batch[i])
			}
			return err
		})
	})
	return im.LabelImport, err
}

type labelImporter struct {
	LabelImport
	grammar int64
	force   bool
	seen    map[textDigest]uint64 // a hash of each text's first label
}

func (im *labelImporter) add(ctx context.Context, tx *sql.Tx, row *corpus.Row) error {
	key := KeyOf(*row)
	label, err := encodeLabel(key, row.Label)
	if err != nil {
		return err
	}
	digest, hash := key.digest(), digestOfText(label).short()
	if first, ok := im.seen[digest]; ok && first != hash {
		im.Conflicts++
		return nil
	}
	im.seen[digest] = hash
	switch stored, edited, err := storedLabel(ctx, tx, im.grammar, key); {
	case err != nil:
		return err
	case stored == label:
		im.Saved++
		return nil
	case edited && !im.force:
		im.Kept++
		return nil
	}
	im.Saved++
	return putLabel(ctx, tx, im.grammar, key, label, false)
}

// inBatches passes on the rows that are wanted, some at a time, until use fails.
func inBatches(ctx context.Context, rows corpus.Source, wanted func(corpus.Row) bool, use func([]corpus.Row) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var batch []corpus.Row
	size := 0
	flush := func() {
		if len(batch) > 0 && ctx.Err() == nil {
			if err := use(batch); err != nil {
				stop(err)
			}
		}
		batch, size = batch[:0], 0
	}
	err := rows(ctx, func(row corpus.Row) {
		if wanted(row) {
			batch, size = append(batch, row), size+len(row.Text)
		}
		if len(batch) == labelBatchRows || size >= labelBatchBytes {
			flush()
		}
	})
	if err == nil {
		flush()
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// DeleteLabels deletes all of a grammar's labels at once, and its spot check.
func (s *Store) DeleteLabels(ctx context.Context, grammar int64) error {
	err := s.write(ctx, func(tx *sql.Tx) error {
		return execAll(ctx, tx,
			markLabelsDeleted(grammar),
			statement{`DELETE FROM spot_checks WHERE item_id = ?`, []any{grammar}})
	})
	if err == nil {
		err = s.dropDeletedLabels(context.WithoutCancel(ctx))
	}
	if err != nil {
		return err
	}
	return s.shrink(ctx)
}

func markLabelsDeleted(grammar int64) statement {
	return statement{`REPLACE INTO label_deletions SELECT ?1, id FROM labels WHERE item_id = ?1 ORDER BY id DESC LIMIT 1`, []any{grammar}}
}

// dropDeletedLabels removes the rows of the labels that are marked as deleted, a batch at a time.
func (s *Store) dropDeletedLabels(ctx context.Context) error {
	const some = `SELECT id FROM label_deletions CROSS JOIN labels USING (item_id) WHERE id <= up_to LIMIT ?`
	for {
		if left, err := collect(ctx, s.reader, only[int64], some, 1); err != nil || len(left) == 0 {
			return err
		}
		err := s.writeBulk(ctx, func(tx *sql.Tx) error {
			return execAll(ctx, tx, statement{`DELETE FROM labels WHERE id IN (` + some + `)`, []any{labelBatchRows}})
		})
		if err != nil {
			return err
		}
	}
}
