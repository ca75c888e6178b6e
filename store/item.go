package store

import (
	"context"
	"database/sql"
	"errors"
	"time"
)

// The kinds of item. Each kind has names of its own.
const (
	kindGrammar = "grammar"
	kindList    = "list"
)

// Item is a grammar or an uploaded list, as one actor sees it.
type Item struct {
	ID       int64     `json:"-"`
	Name     string    `json:"name"`
	Owner    string    `json:"owner"`
	Role     Role      `json:"role"`      // the actor's
	TeamRole Role      `json:"team_role"` // that of everybody who is signed in; None if it is private
	Archived bool      `json:"archived"`
	Origin   string    `json:"origin,omitempty"` // what it was copied from
	Latest   int       `json:"latest_version"`   // 0 if none is published
	Updated  time.Time `json:"updated"`
}

// visibleItems is the one place that decides roles. It defines the table
// "seen": the items that the actor in the named parameters may view. An item's
// roles are those of its home, which is itself unless it is a grammar's list.
const visibleItems = `
WITH seen AS (SELECT * FROM (
	SELECT i.id, i.kind, i.name, u.name AS owner, home.team_role, i.archived,
		-- The name of what it was copied from may be private.
		iif(:all OR home.owner_id = :user OR i.origin LIKE 'std/%', i.origin, '') AS origin,
		CASE
			WHEN :link != 0 THEN i.id = :link
			WHEN :user = 0 THEN 0
			WHEN :all OR home.owner_id = :user THEN 3
			ELSE max(home.team_role,
				coalesce((SELECT role FROM members WHERE item_id = home.id AND user_id = :user), 0))
		END AS role,
		coalesce((SELECT max(number) FROM versions WHERE item_id = i.id), 0) AS latest,
		coalesce((SELECT updated FROM drafts WHERE item_id = i.id),
			(SELECT max(created) FROM versions WHERE item_id = i.id), i.created) AS updated
	FROM items i
	JOIN items home ON home.id = coalesce(i.home_id, i.id)
	JOIN users u ON u.id = home.owner_id
) WHERE role > 0) `

const itemColumns = `seen.id, seen.name, seen.owner, seen.role, seen.team_role, seen.archived, seen.origin, seen.latest, seen.updated`

func (i *Item) columns() []any {
	return []any{&i.ID, &i.Name, &i.Owner, &i.Role, &i.TeamRole, &i.Archived, &i.Origin, &i.Latest, (*unixTime)(&i.Updated)}
}

// with returns the parameters of visibleItems, and then more.
func (a Actor) with(more ...any) []any {
	var link int64
	if a.Link != nil {
		link = a.Link.Grammar
	}
	return append([]any{sql.Named("link", link), sql.Named("user", a.ID), sql.Named("all", a.ownsAll)}, more...)
}

// Grammar returns the grammar of that name if the actor has the role needed. One
// that they may not view is ErrNotFound, word for word like one that is absent.
func (s *Store) Grammar(ctx context.Context, who Actor, name string, need Role) (Item, error) {
	return findItem(ctx, s.reader, who, kindGrammar, name, need)
}

// List is like Grammar, for an uploaded list or entity table.
func (s *Store) List(ctx context.Context, who Actor, name string, need Role) (Item, error) {
	return findItem(ctx, s.reader, who, kindList, name, need)
}

// Item returns a grammar or list as the actor sees it now, whatever its name has become.
func (s *Store) Item(ctx context.Context, who Actor, id int64) (Item, error) {
	var item Item
	const q = visibleItems + `SELECT ` + itemColumns + ` FROM seen WHERE id = :id`
	err := s.reader.QueryRowContext(ctx, q, who.with(sql.Named("id", id))...).Scan(item.columns()...)
	return item, orMissing(err, "it is no longer in the library, or no longer shared with you")
}

func findItem(ctx context.Context, q querier, who Actor, kind, name string, need Role) (Item, error) {
	var item Item
	const find = visibleItems + `SELECT ` + itemColumns + ` FROM seen WHERE kind = :kind AND name = :name`
	err := q.QueryRowContext(ctx, find, who.with(sql.Named("kind", kind), sql.Named("name", name))...).Scan(item.columns()...)
	if errors.Is(err, sql.ErrNoRows) {
		return Item{}, absent(kind, name)
	} else if err != nil {
		return Item{}, err
	}
	if item.Role < need {
		return Item{}, fail(ErrForbidden, "this needs the role %s on the %s %q, and yours is %s", need, kind, name, item.Role)
	}
	return item, nil
}

func absent(kind, name string) error {
	return fail(ErrNotFound, "the library has no %s %.80q that you can see", kind, name)
}

// insertItem adds a private item that the actor owns.
func (s *Store) insertItem(ctx context.Context, tx *sql.Tx, who Actor, kind, name, origin string) (id int64, err error) {
	if who.ID == 0 {
		return 0, fail(ErrForbidden, "sign in to add to the library")
	}
	if err := claimName(ctx, tx, who, kind, name); err != nil {
		return 0, err
	}
	const insert = `INSERT INTO items (kind, name, owner_id, origin, created) VALUES (?, ?, ?, ?, ?) RETURNING id`
	err = tx.QueryRowContext(ctx, insert, kind, name, who.ID, origin, s.now().Unix()).Scan(&id)
	return id, err
}

// Created returns when a grammar was made. With its id, that tells it from the
// grammars of any other library.
func (s *Store) Created(ctx context.Context, grammar int64) (created time.Time, err error) {
	err = s.reader.QueryRowContext(ctx, `SELECT created FROM items WHERE id = ?`, grammar).Scan((*unixTime)(&created))
	return created, orMissing(err, "the grammar was deleted")
}

// Archive puts a grammar away, or brings it back. An archived grammar can be
// read and imported, but not changed.
func (s *Store) Archive(ctx context.Context, grammar int64, archived bool) error {
	return s.exec(ctx, `UPDATE items SET archived = ? WHERE id = ?`, archived, grammar)
}

func checkNotArchived(ctx context.Context, tx *sql.Tx, grammar int64) error {
	var archived bool
	if err := tx.QueryRowContext(ctx, `SELECT archived FROM items WHERE id = ?`, grammar).Scan(&archived); err != nil {
		return orMissing(err, "the grammar was deleted")
	}
	if archived {
		return fail(ErrConflict, "the grammar is archived; an owner can bring it back")
	}
	return nil
}
