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
	"slices"
)

// Checkout is one push or pull of a file.
type Checkout struct {
	Place  string `json:"place"`  // stands for the host and the path
	Base   string `json:"base"`   // the digest of the file's text as the library holds it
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
	File  string `json:"file"`  // of the actor's last checkout of any item at this place
	Kept  bool   `json:"kept"`  // the file's text is not the item's, but a version or a replaced draft has it

	// Base is the digest of the text that the file is taken to descend from, or "" if the
	// actor has no checkout of the item. BaseText is that text, if the item has
	// changed since and its history holds it. With no Base, it is the item's last other text.
	Base     string  `json:"base"`
	BaseText *string `json:"base_text,omitempty"`

	Users []CheckoutUser `json:"users"`
}

// CheckoutUser is a grammar whose draft follows the latest version of an item.
type CheckoutUser struct {
	Grammar string `json:"grammar"` // "" if the actor may not see it
	Place   string `json:"place"`   // of the item's file, if the grammar was pushed with one
}

// checkoutsKept bounds one account's checkouts of one item.
const checkoutsKept = 100

// CheckoutState describes an item to the holder of a file at place, whose text has the given digest.
func (s *Store) CheckoutState(ctx context.Context, who Actor, item Item, place, text string) (c CheckoutState, err error) {
	const read = `SELECT coalesce(d.revision, v.number), d.source, v.digest,
			coalesce((SELECT file FROM checkouts WHERE user_id = ?2 AND place = ?3 ORDER BY id DESC LIMIT 1), '')
		FROM items i LEFT JOIN drafts d ON d.item_id = i.id
		LEFT JOIN versions v ON v.id = (SELECT max(id) FROM versions WHERE item_id = i.id) WHERE i.id = ?1`
	var draft sql.NullString
	var sum []byte
	if err := s.reader.QueryRowContext(ctx, read, item.ID, who.ID, place).Scan(&c.Revision, &draft, &sum, &c.File); err != nil {
		return c, orMissing(err, "%s was deleted", item.Name)
	}
	if draft.Valid {
		sum = digest([]byte(draft.String))
	}
	c.Digest = hex.EncodeToString(sum)
	if c.Base, c.Known, err = s.baseOf(ctx, who, item.ID, place, c.Digest); err != nil {
		return c, err
	}
	if text != "" && text != c.Digest {
		if err := s.searchHistory(ctx, item, text, &c); err != nil {
			return c, err
		}
	}
	c.Users, err = s.checkoutUsers(ctx, who, item.ID)
	return c, err
}

// baseOf returns the base of the actor's last checkout at a place.
//
// A file elsewhere may be a copy of any checkout, so it gets the newest base that is out of
// date; after a fresh pull, which is the likelier origin, only pulls count. But an account
// whose own push is the last change has no stale files, since a CI job starts in a new place
// each time. That does not go for the local user, who may be several people.
func (s *Store) baseOf(ctx context.Context, who Actor, item int64, place, present string) (base string, known bool, err error) {
	const mine = `SELECT place, base, pushed FROM checkouts WHERE item_id = ? AND user_id = ? ORDER BY id DESC`
	all, err := collect(ctx, s.reader, func(c *Checkout) []any { return []any{&c.Place, &c.Base, &c.Pushed} }, mine, item, who.ID)
	if err != nil || len(all) == 0 {
		return "", false, err
	}
	here := slices.IndexFunc(all, func(c Checkout) bool { return c.Place == place })
	pushed := slices.IndexFunc(all, func(c Checkout) bool { return c.Pushed })
	justPulled := !all[0].Pushed && all[0].Base == present
	outdated := slices.IndexFunc(all, func(c Checkout) bool { return c.Base != present && (!c.Pushed || !justPulled) })
	switch {
	case here >= 0:
		return all[here].Base, true, nil
	case outdated < 0, who != Local() && pushed >= 0 && all[pushed].Base == present:
		return present, false, nil
	}
	return all[outdated].Base, false, nil
}

// searchHistory fills in Kept and BaseText, from the part of the history that the actor may read.
func (s *Store) searchHistory(ctx context.Context, item Item, text string, c *CheckoutState) error {
	baseVersion := 0
	consider := func(number int, stored []byte, source string) {
		sum := hex.EncodeToString(stored)
		c.Kept = c.Kept || sum == text
		if c.BaseText == nil && sum != c.Digest && (sum == c.Base || c.Base == "") {
			c.BaseText, baseVersion = &source, number
		}
	}
	if item.Role >= Editor {
		if err := s.eachReplacedSource(ctx, item.ID, func(source string) { consider(0, digest([]byte(source)), source) }); err != nil {
			return err
		}
	}
	type version struct {
		number int
		digest []byte
	}
	const history = `SELECT number, digest FROM versions WHERE item_id = ? ORDER BY number DESC`
	versions, err := collect(ctx, s.reader, func(v *version) []any { return []any{&v.number, &v.digest} }, history, item.ID)
	for _, v := range versions {
		consider(v.number, v.digest, "")
	}
	if err != nil || baseVersion == 0 {
		return err
	}
	v, err := s.Version(ctx, item.ID, baseVersion)
	if v.Format != formatXML {
		v.Source = string(v.Content)
	}
	c.BaseText = &v.Source
	return err
}

// checkoutUsers names only the grammars that the actor may see, and leaves the rest out unless they were pushed with a file.
func (s *Store) checkoutUsers(ctx context.Context, who Actor, item int64) ([]CheckoutUser, error) {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return nil, err
	}
	q := visibleItems + `SELECT DISTINCT coalesce(seen.name, ''), coalesce(c.place, '') FROM draft_uses d
		LEFT JOIN seen ON seen.id = d.item_id LEFT JOIN checkout_users c ON c.grammar_id = d.item_id AND c.item_id = :id
		WHERE d.number <= 0 AND ` + byAnyName("d.kind", "d.name") + ` = :id AND coalesce(seen.name, c.place) IS NOT NULL ORDER BY 1`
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
