package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// holdersTable continues usesTable by the grammars that keep the item :id from being deleted.
const holdersTable = `, holders AS (SELECT user AS id FROM uses WHERE target = :id AND user != :id UNION
	SELECT p.item_id FROM baseline_pins p JOIN versions v ON v.id = p.target_id WHERE v.item_id = :id AND p.item_id != :id UNION
	SELECT item_id FROM baseline_drafts WHERE base_id = :id AND item_id != :id) `

// FormerUsers returns the grammars that use an item only in an earlier version or a saved
// baseline: those that the actor may view, and the number of the rest.
func (s *Store) FormerUsers(ctx context.Context, who Actor, item int64) (visible []Item, hidden int, err error) {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return nil, 0, err
	}
	with := visibleItems + usesTable + holdersTable + `, found AS (SELECT id FROM holders EXCEPT SELECT user FROM uses WHERE target = :id AND current) `
	return visibleOf(ctx, s.reader, with, who.with(sql.Named("id", item)))
}

// Delete removes a grammar or a list with all its versions, unless another
// grammar uses it in its draft, a version or its baseline. A grammar's lists stay.
func (s *Store) Delete(ctx context.Context, who Actor, item int64) error {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return err
	}
	const owned = `SELECT id FROM blobs WHERE item_id = ?1 UNION SELECT blob_id FROM version_blobs JOIN versions v ON v.id = version_id WHERE item_id = ?1`
	blobs, err := collect(ctx, s.reader, only[int64], owned, item)
	if err != nil {
		return err
	}
	err = s.write(ctx, func(tx *sql.Tx) error {
		with := visibleItems + usesTable + holdersTable + `, found AS (SELECT id FROM holders) `
		users, hidden, err := visibleOf(ctx, tx, with, who.with(sql.Named("id", item)))
		if err != nil {
			return err
		}
		if len(users)+hidden > 0 {
			return inUse(users, hidden)
		}
		return execAll(ctx, tx,
			spendNames(`SELECT kind, name, id AS item_id FROM items WHERE id = ?1 UNION ALL SELECT * FROM former_names WHERE item_id = ?1`, item),
			statement{`REPLACE INTO members SELECT list.id, user_id, role FROM members JOIN items list ON list.home_id = members.item_id
				WHERE members.item_id = ?`, []any{item}},
			statement{`UPDATE items SET (owner_id, team_role) = (SELECT owner_id, team_role FROM items WHERE id = ?1) WHERE home_id = ?1`, []any{item}},
			markLabelsDeleted(item),
			statement{`DELETE FROM search WHERE docid = ?`, []any{item}},
			statement{`DELETE FROM items WHERE id = ?`, []any{item}},
		)
	})
	if err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	return errors.Join(s.dropDeletedLabels(ctx), s.dropBlobs(ctx, blobs...))
}

func inUse(users []Item, hidden int) error {
	var names []string
	for _, user := range users {
		names = append(names, user.Name)
	}
	if hidden > 0 {
		names = append(names, fmt.Sprintf("%d that you cannot see", hidden))
	}
	return fail(ErrConflict, "it cannot be deleted while other grammars use it, in their drafts, versions or saved baselines: %s", strings.Join(names, ", "))
}
