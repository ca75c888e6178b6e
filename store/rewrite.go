package store

import (
	"context"
	"database/sql"
)

// Rewrite is a change to the sources of several drafts.
type Rewrite struct {
	Reason string // as in Replacement
	Drafts []Rewritten
	Fields []RenamedField // of those drafts; see FinishRenames
}

// Rewritten is one draft of a Rewrite.
type Rewritten struct {
	Name, Source string

	// Read is the grammar that the source was made from, and Revision that of its draft then.
	Read     Item
	Revision int64

	// New makes it a grammar of its own, with the owner and the roles of Read,
	// so that all who can run that one can run what it now imports.
	New bool
}

// Rewrite changes all of the drafts or none. It needs the role editor on each, and
// is ErrStale if one has changed since it was read.
func (s *Store) Rewrite(ctx context.Context, who Actor, r Rewrite) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		for _, d := range r.Drafts {
			item, err := findItem(ctx, tx, who, kindGrammar, d.Read.Name, Editor)
			switch {
			case err != nil:
			case item.ID != d.Read.ID:
				err = staleDraft()
			case d.New:
				err = s.splitOff(ctx, tx, who, d)
			default:
				_, err = s.replace(ctx, tx, who, item.ID, Replacement{Source: d.Source, Reason: r.Reason, IfRevision: d.Revision})
			}
			if err != nil {
				return err
			}
		}
		for _, f := range r.Fields {
			const note = `INSERT INTO label_renames (item_id, old_name, new_name) VALUES (?, ?, ?)`
			if _, err := tx.ExecContext(ctx, note, f.Grammar, f.Old, f.New); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Store) splitOff(ctx context.Context, tx *sql.Tx, who Actor, d Rewritten) error {
	item, err := s.insertGrammar(ctx, tx, who, d.Name, "", Draft{Source: d.Source})
	if err != nil {
		return err
	}
	ids := []any{item.ID, d.Read.ID}
	return execAll(ctx, tx,
		statement{`UPDATE items SET (owner_id, team_role) = (SELECT owner_id, team_role FROM items WHERE id = ?2) WHERE id = ?1`, ids},
		statement{`INSERT INTO members SELECT ?1, user_id, role FROM members WHERE item_id = ?2`, ids})
}
