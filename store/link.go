package store

import (
	"context"
	"database/sql"
	"time"
)

// ShareLink describes a share link to its grammar's owners. Its Token is known only when it is made.
type ShareLink struct {
	ID      int64     `json:"id"`
	Label   string    `json:"label"`
	Corpus  bool      `json:"corpus"`
	Author  string    `json:"author"`
	Created time.Time `json:"created"`
	Token   string    `json:"-"`
}

// NewLink makes a share link. Through it the grammar may use what the whole team
// can view, its own lists, and the private items that it uses at this moment.
// So an editor cannot later import an owner's secrets and read them by the link.
func (s *Store) NewLink(ctx context.Context, who Actor, grammar int64, label string, corpus bool) (ShareLink, error) {
	if err := checkCaption(label); err != nil {
		return ShareLink{}, err
	}
	if err := s.digestDrafts(ctx); err != nil {
		return ShareLink{}, err
	}
	link := ShareLink{Label: label, Corpus: corpus, Author: who.Name, Token: newSecret()}
	err := s.write(ctx, func(tx *sql.Tx) error {
		const insert = `INSERT INTO links (item_id, hash, user_id, label, corpus, created) VALUES (?, ?, ?, ?, ?, ?) RETURNING id, created`
		err := tx.QueryRowContext(ctx, insert, grammar, hashSecret(link.Token), who.ID, label, corpus, s.now().Unix()).
			Scan(&link.ID, (*unixTime)(&link.Created))
		if err != nil {
			return err
		}
		grant := `WITH RECURSIVE used (id) AS (` + versionsOfDrafts("(?2)") + `
				UNION SELECT target_id FROM pins JOIN used ON used.id = pins.version_id)
			INSERT INTO link_grants (link_id, item_id) SELECT DISTINCT ?1, item_id FROM versions JOIN used USING (id)`
		_, err = tx.ExecContext(ctx, grant, link.ID, grammar)
		return err
	})
	return link, err
}

// versionsOfDrafts is a query for the ids of the versions that the drafts of a set of grammars name.
func versionsOfDrafts(grammars string) string {
	return `SELECT (SELECT max(id) FROM versions WHERE item_id = ` + bySource("d.kind", "d.name", "d.number") + ` AND d.number IN (0, number))
		FROM draft_uses d WHERE d.item_id IN ` + grammars
}

// Links lists a grammar's share links.
func (s *Store) Links(ctx context.Context, grammar int64) ([]ShareLink, error) {
	const q = `SELECT l.id, l.label, l.corpus, u.name, l.created FROM links l JOIN users u ON u.id = l.user_id
		WHERE l.item_id = ? ORDER BY l.id`
	columns := func(l *ShareLink) []any { return []any{&l.ID, &l.Label, &l.Corpus, &l.Author, (*unixTime)(&l.Created)} }
	return collect(ctx, s.reader, columns, q, grammar)
}

// RevokeLink ends one of a grammar's share links.
func (s *Store) RevokeLink(ctx context.Context, grammar, id int64) error {
	return s.remove(ctx, "link", `DELETE FROM links WHERE item_id = ? AND id = ?`, grammar, id)
}

// workingLinks is a table of the links that work. A link stops working when it
// is revoked, and while whoever made it is disabled or no longer an owner.
const workingLinks = `(SELECT l.* FROM links l JOIN users u ON u.id = l.user_id JOIN items i ON i.id = l.item_id
	WHERE NOT u.disabled AND (u.id = i.owner_id OR
		EXISTS (SELECT 1 FROM members WHERE item_id = i.id AND user_id = u.id AND role = 3)))`

// ByLink returns the working share link that has this token.
func (s *Store) ByLink(ctx context.Context, token string) (*Link, error) {
	const q = `SELECT id, item_id, corpus, user_id FROM ` + workingLinks + ` WHERE hash = ?`
	var link Link
	if err := s.reader.QueryRowContext(ctx, q, hashSecret(token)).Scan(&link.ID, &link.Grammar, &link.Corpus, &link.author); err != nil {
		return nil, orMissing(err, "this share link is unknown, or was revoked")
	}
	return &link, nil
}

// throughLink returns an item that a link's grammar may use; see NewLink.
func (s *Store) throughLink(ctx context.Context, link *Link, id int64) (Item, error) {
	item, err := s.Item(ctx, Actor{ID: link.author}, id)
	if err != nil || item.TeamRole > None || id == link.Grammar {
		return item, err
	}
	const granted = `SELECT 1 FROM link_grants WHERE link_id = ?1 AND item_id = ?2
		UNION SELECT 1 FROM items WHERE id = ?2 AND home_id = ?3`
	err = s.reader.QueryRowContext(ctx, granted, link.ID, id, link.Grammar).Scan(new(int))
	return item, orMissing(err, "the link does not carry it")
}
