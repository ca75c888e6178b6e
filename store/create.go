package store

import (
	"context"
	"database/sql"
	"slices"
)

// Create is Add for a private grammar with no parts.
func (s *Store) Create(ctx context.Context, who Actor, name, origin string, d Draft) (Item, error) {
	return s.Add(ctx, who, NewGrammar{Name: name, Origin: origin, Draft: d})
}

// NewGrammar is a grammar with all that it brings into the library.
type NewGrammar struct {
	Name     string
	Origin   string // what it is a copy of, if anything
	Draft    Draft
	Parts    []Part
	TeamRole Role
	Bases    []NewGrammar // whose drafts it imports; they have no parts or bases
	CopyOf   int64        // the grammar that its changes can be proposed to, or 0
}

// Add adds a grammar and its parts in one transaction.
func (s *Store) Add(ctx context.Context, who Actor, g NewGrammar) (item Item, err error) {
	parts, done, err := s.readyParts(ctx, g.Parts)
	defer done()
	if err != nil {
		return Item{}, err
	}
	err = s.write(ctx, func(tx *sql.Tx) (err error) {
		for _, each := range append(slices.Clone(g.Bases), g) {
			if item, err = s.insertGrammar(ctx, tx, who, each.Name, each.Origin, each.Draft); err != nil {
				return err
			}
			item.TeamRole = each.TeamRole
			if _, err := tx.ExecContext(ctx, `UPDATE items SET team_role = ? WHERE id = ?`, each.TeamRole, item.ID); err != nil {
				return err
			}
		}
		if err := noteFork(ctx, tx, item.ID, g.CopyOf); err != nil {
			return err
		}
		return s.insertParts(ctx, tx, who, item.ID, parts)
	})
	return item, err
}

func (s *Store) insertGrammar(ctx context.Context, tx *sql.Tx, who Actor, name, origin string, d Draft) (Item, error) {
	if err := CheckSamples(d.Samples, SamplesSize{}); err != nil {
		return Item{}, err
	}
	id, err := s.insertItem(ctx, tx, who, kindGrammar, name, origin)
	if err != nil {
		return Item{}, err
	}
	const draft = `INSERT INTO drafts (item_id, editor_id, updated, source) VALUES (?, ?, ?, ?)`
	if _, err := tx.ExecContext(ctx, draft, id, who.ID, s.now().Unix(), d.Source); err != nil {
		return Item{}, err
	}
	if err := noteCreator(ctx, tx, who.ID, id); err != nil {
		return Item{}, err
	}
	const workspace = `INSERT INTO workspaces (item_id, samples) VALUES (?, ?)`
	if _, err := tx.ExecContext(ctx, workspace, id, samplesJSON(d.Samples)); err != nil {
		return Item{}, err
	}
	if err := setSettings(ctx, tx, id, d.Settings); err != nil {
		return Item{}, err
	}
	return findItem(ctx, tx, who, kindGrammar, name, Owner)
}

// Seed adds a grammar that the team may view to a library that has never had one.
func (s *Store) Seed(ctx context.Context, name string, d Draft) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		const mark = `INSERT OR IGNORE INTO flags SELECT 'seeded' WHERE NOT EXISTS (SELECT 1 FROM sqlite_sequence WHERE name = 'items')`
		if first, err := affects(tx.ExecContext(ctx, mark)); err != nil || !first {
			return err
		}
		item, err := s.insertGrammar(ctx, tx, Local(), name, "", d)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `UPDATE items SET team_role = ? WHERE id = ?`, Viewer, item.ID)
		return err
	})
}
