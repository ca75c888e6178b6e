package migrations

// The language gained counts and <!, which give a new meaning to a few literals.
// This step respells the drafts that hold one. A version is XML, whose reader does
// the same, so only the digest of its text changes. What was derived from the drafts
// is derived again, since an import of a draft now counts as one.

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

func respellLiterals(ctx context.Context, tx *sql.Tx) error {
	for table, also := range map[string]string{"drafts": ", revision = revision + 1", "replaced_drafts": "", "baselines": ""} {
		err := eachID(ctx, tx, `SELECT min(rowid) FROM `+table+` WHERE rowid > ?`, func(ctx context.Context, tx *sql.Tx, id int64) error {
			var source string
			if err := tx.QueryRowContext(ctx, `SELECT source FROM `+table+` WHERE rowid = ?`, id).Scan(&source); err != nil {
				return err
			}
			_, err := tx.ExecContext(ctx, `UPDATE `+table+` SET source = ?1`+also+` WHERE rowid = ?2 AND source != ?1`, convert.UpgradeESP(source), id)
			return err
		})
		if err != nil {
			return fmt.Errorf("respelling %s: %w", table, err)
		}
	}
	var trigger string
	if err := tx.QueryRowContext(ctx, `SELECT sql FROM sqlite_schema WHERE name = 'versions_are_immutable'`).Scan(&trigger); err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, `DROP TRIGGER versions_are_immutable; UPDATE digests SET revision = 0`); err != nil {
		return err
	}
	if err := eachID(ctx, tx, `SELECT min(id) FROM versions WHERE id > ? AND format = 'xml'`, renewDigest); err != nil {
		return fmt.Errorf("reading a version: %w", err)
	}
	_, err := tx.ExecContext(ctx, trigger)
	return err
}

func renewDigest(ctx context.Context, tx *sql.Tx, version int64) error {
	var content string
	if err := tx.QueryRowContext(ctx, `SELECT content FROM versions WHERE id = ?`, version).Scan(&content); err != nil {
		return err
	}
	// One past the default limits keeps its digest, which only tells whether a draft differs from it.
	if text, err := convert.ToESP(core.Text("grammar.xml", content), core.Options{}); err == nil {
		digest := sha256.Sum256(text)
		_, err = tx.ExecContext(ctx, `UPDATE versions SET digest = ?1 WHERE id = ?2 AND digest != ?1`, digest[:], version)
		return err
	}
	return nil
}
