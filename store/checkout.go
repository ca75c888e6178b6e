package store

// A checkout records that a file was pushed to an item or pulled from it, so that
// the next push or pull can tell which side has changed since. The record is kept
// here and not beside the file, so it serves a fresh clone too. Clients choose the
// places and compare the digests; all digests are SHA-256 in hexadecimal.

import (
	"context"
	"database/sql"
	"encoding/hex"
	"encoding/json"
)

// Checkout is one push or pull of a file.
type Checkout struct {
	Place  string `json:"place"`  // stands for the host and the path
	Base   string `json:"base"`   // the digest of the draft or list that the file then matched
	File   string `json:"file"`   // the digest of the file's bytes
	Pushed bool   `json:"pushed"` // as opposed to pulled
	Forced bool   `json:"forced"` // it took the place of the files that other grammars named

	Users []int64 `json:"-"` // the grammars that were pushed with it, and name it by its path
}

// CheckoutState is what push and pull need to know about an item and one file.
type CheckoutState struct {
	Revision int64  `json:"revision"` // of the draft; for a list, its latest version
	Digest   string `json:"digest"`   // of the draft, or of the list's latest version

	Known bool   `json:"known"` // the actor has a checkout of the item at this place
	Base  string `json:"base"`  // of that checkout
	File  string `json:"file"`  // of the actor's last checkout of any item at this place

	LastPush string `json:"last_push"` // the base of the actor's last push, from any place
	Kept     bool   `json:"kept"`      // a version or a replaced draft has the digest asked about

	Users []CheckoutUser `json:"users"`
}

// CheckoutUser is a grammar that uses an item, and was pushed with a file for it.
type CheckoutUser struct {
	Grammar string `json:"grammar"` // "" if the actor may not see it
	Place   string `json:"place"`   // of the item's file
}

// checkoutsKept bounds one account's checkouts of one item, since each CI job may have another place.
const checkoutsKept = 100

// CheckoutState describes an item to the holder of a file at place, whose text has the given digest.
func (s *Store) CheckoutState(ctx context.Context, who Actor, item Item, place, text string) (c CheckoutState, err error) {
	const read = `SELECT coalesce(d.revision, v.number), d.source, v.digest, here.id IS NOT NULL, coalesce(here.base, ''),
			coalesce((SELECT file FROM checkouts WHERE user_id = ?2 AND place = ?3 ORDER BY id DESC LIMIT 1), ''),
			coalesce((SELECT base FROM checkouts WHERE item_id = ?1 AND user_id = ?2 AND pushed ORDER BY id DESC LIMIT 1), '')
		FROM items i LEFT JOIN drafts d ON d.item_id = i.id
		LEFT JOIN versions v ON v.id = (SELECT max(id) FROM versions WHERE item_id = i.id)
		LEFT JOIN checkouts here ON here.item_id = i.id AND here.user_id = ?2 AND here.place = ?3
		WHERE i.id = ?1`
	var draft sql.NullString
	var sum []byte
	err = s.reader.QueryRowContext(ctx, read, item.ID, who.ID, place).Scan(&c.Revision, &draft, &sum, &c.Known, &c.Base, &c.File, &c.LastPush)
	if err != nil {
		return c, orMissing(err, "%s was deleted", item.Name)
	}
	if draft.Valid {
		sum = digest([]byte(draft.String))
	}
	c.Digest = hex.EncodeToString(sum)
	if text != "" && text != c.Digest {
		if c.Kept, err = s.keepsText(ctx, item, text); err != nil {
			return c, err
		}
	}
	c.Users, err = s.checkoutUsers(ctx, who, item.ID)
	return c, err
}

// keepsText reports whether a text is in the part of an item's history that the actor may read.
func (s *Store) keepsText(ctx context.Context, item Item, text string) (kept bool, err error) {
	const published = `SELECT EXISTS (SELECT 1 FROM versions WHERE item_id = ? AND lower(hex(digest)) = ?)`
	if err := s.reader.QueryRowContext(ctx, published, item.ID, text).Scan(&kept); err != nil || kept || item.Role < Editor {
		return kept, err
	}
	rows, err := s.reader.QueryContext(ctx, `SELECT source FROM replaced_drafts WHERE item_id = ? ORDER BY id DESC`, item.ID)
	if err != nil {
		return false, err
	}
	defer rows.Close()
	for !kept && rows.Next() {
		var source sql.RawBytes
		if err := rows.Scan(&source); err != nil {
			return false, err
		}
		kept = hex.EncodeToString(digest(source)) == text
	}
	return kept, rows.Err()
}

// checkoutUsers leaves out the grammars whose drafts have stopped following the item.
func (s *Store) checkoutUsers(ctx context.Context, who Actor, item int64) ([]CheckoutUser, error) {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return nil, err
	}
	q := visibleItems + `SELECT coalesce(seen.name, ''), c.place FROM checkout_users c LEFT JOIN seen ON seen.id = c.grammar_id
		WHERE c.item_id = :id AND EXISTS (SELECT 1 FROM draft_uses d
			WHERE d.item_id = c.grammar_id AND d.number = 0 AND ` + byAnyName("d.kind", "d.name") + ` = :id)
		ORDER BY 1`
	columns := func(u *CheckoutUser) []any { return []any{&u.Grammar, &u.Place} }
	return collect(ctx, s.reader, columns, q, who.with(sql.Named("id", item))...)
}

// SaveCheckout records a push or a pull. Grammars that shared a file with one of
// its users are taken to share the new place too, as they do in another clone.
func (s *Store) SaveCheckout(ctx context.Context, who Actor, item int64, c Checkout) error {
	users, _ := json.Marshal(append([]int64{}, c.Users...)) // numbers always marshal
	return s.write(ctx, func(tx *sql.Tx) error {
		return execAll(ctx, tx,
			statement{`REPLACE INTO checkouts (item_id, user_id, place, base, file, pushed) VALUES (?, ?, ?, ?, ?, ?)`,
				[]any{item, who.ID, c.Place, c.Base, c.File, c.Pushed}},
			statement{`DELETE FROM checkouts WHERE id IN
				(SELECT id FROM checkouts WHERE item_id = ? AND user_id = ? ORDER BY id DESC LIMIT -1 OFFSET ?)`, []any{item, who.ID, checkoutsKept}},
			statement{`UPDATE checkout_users SET place = ?2 WHERE item_id = ?1 AND (?4 OR place IN
				(SELECT place FROM checkout_users WHERE item_id = ?1 AND grammar_id IN (SELECT value FROM json_each(?3))))`,
				[]any{item, c.Place, string(users), c.Forced}},
			statement{`REPLACE INTO checkout_users (item_id, grammar_id, place) SELECT ?, value, ? FROM json_each(?)`, []any{item, c.Place, string(users)}},
		)
	})
}
