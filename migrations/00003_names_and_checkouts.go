package migrations

// This step adds the tables for spent names, for the pins of baselines and for
// checkouts. A baseline of schema 1 followed the latest version of its imports
// and lists, so it is pinned to those that it means now.

import (
	"context"
	"database/sql"
	_ "embed"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/convert"
)

//go:embed 00003/tables.sql
var namesAndCheckouts string

func addNamesAndCheckouts(ctx context.Context, tx *sql.Tx) error {
	if _, err := tx.ExecContext(ctx, namesAndCheckouts); err != nil {
		return err
	}
	return eachID(ctx, tx, `SELECT min(item_id) FROM baselines WHERE item_id > ?`, pinBaseline)
}

func pinBaseline(ctx context.Context, tx *sql.Tx, grammar int64) error {
	var source string
	if err := tx.QueryRowContext(ctx, `SELECT source FROM baselines WHERE item_id = ?`, grammar).Scan(&source); err != nil {
		return err
	}
	const pin = `INSERT OR IGNORE INTO baseline_pins (item_id, kind, source, target_id)
		SELECT ?1, ?2, ?3, id FROM versions WHERE ?5 IN (0, number) AND item_id = coalesce(
			(SELECT id FROM items WHERE kind = ?2 AND name = ?4), (SELECT item_id FROM former_names WHERE kind = ?2 AND name = ?4))
		ORDER BY number DESC LIMIT 1`
	for _, ref := range convert.References(source) {
		kind := "grammar"
		if ref.List {
			kind = "list"
		}
		name, version, _ := strings.Cut(ref.Source, "@")
		number, _ := strconv.Atoi(version) // 0 stands for the latest
		if _, err := tx.ExecContext(ctx, pin, grammar, kind, ref.Source, name, number); err != nil {
			return err
		}
	}
	return nil
}
