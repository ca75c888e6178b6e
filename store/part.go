package store

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"

	"github.com/espalier-ide/espalier/core/convert"
)

// Part is an import or a list that enters the library with a grammar, in the same
// transaction. It gets a version at once.
type Part struct {
	Name    string
	Format  string // of a list: "txt", "csv" or "tsv"; "" for a grammar
	Content []byte // a grammar's is .esp text, which names only earlier parts and standard grammars

	// Held, unless nil, is a version in the library. With no Content the part is that very version, and
	// Name is how the texts refer to it. Otherwise the part becomes the next version of that list.
	Held *HeldPart
}

// HeldPart is a version of something that a grammar uses, or of one of its own lists.
type HeldPart struct {
	Item
	Version int
	Own     bool // it is a list that has the grammar's roles

	format string
	digest []byte
	id     int64
}

// Holds reports whether it has a part's content.
func (h *HeldPart) Holds(p Part) bool {
	return h.format == cmp.Or(p.Format, formatXML) && bytes.Equal(h.digest, digest(p.Content))
}

// HeldParts returns what a file that replaces a grammar's draft need not bring in again, the newest first.
func (s *Store) HeldParts(ctx context.Context, who Actor, grammar int64) ([]HeldPart, error) {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return nil, err
	}
	q := visibleItems + usesTable + `, reached (id) AS (
			SELECT :id UNION SELECT id FROM items WHERE home_id = :id
			UNION SELECT uses.target FROM uses JOIN reached ON reached.id = uses.user WHERE reached.id IN (SELECT id FROM seen))
		SELECT ` + itemColumns + `, v.number, items.home_id IS :id, v.format, v.digest, v.id
		FROM reached JOIN seen USING (id) JOIN items USING (id) JOIN versions v ON v.item_id = seen.id WHERE seen.id != :id ORDER BY v.id DESC`
	columns := func(h *HeldPart) []any { return append(h.columns(), &h.Version, &h.Own, &h.format, &h.digest, &h.id) }
	return collect(ctx, s.reader, columns, q, who.with(sql.Named("id", grammar))...)
}

// readyPart is a part that has been parsed, which a transaction must not do.
type readyPart struct {
	Part
	version    Version
	references []convert.Reference
	staged     stagedList
}

// readyParts returns also a function to call after the transaction, even after an error.
func (s *Store) readyParts(ctx context.Context, parts []Part) (ready []readyPart, done func(), err error) {
	done = func() {
		for _, p := range ready {
			s.unstage(ctx, p.staged)
		}
	}
	for _, part := range parts {
		if part.Held != nil && part.Content == nil {
			ready = append(ready, readyPart{Part: part})
			continue
		}
		p := readyPart{Part: part, version: Version{Format: part.Format, Content: part.Content}}
		if part.Format == "" {
			p.version.Format, p.references = formatXML, convert.References(string(part.Content))
			for _, ref := range p.references {
				if err := checkNoDraft(ref); err != nil {
					return ready, done, err
				}
			}
			if p.version.Content, err = toXML(string(part.Content)); err != nil {
				return ready, done, err
			}
		}
		if p.staged, err = s.stageList(ctx, &p.version); err != nil {
			return ready, done, err
		}
		ready = append(ready, p)
	}
	return ready, done, nil
}

// insertParts adds the parts of a grammar. The lists follow its roles.
func (s *Store) insertParts(ctx context.Context, tx *sql.Tx, who Actor, grammar int64, parts []readyPart) error {
	var name string
	if err := tx.QueryRowContext(ctx, `SELECT name FROM items WHERE id = ?`, grammar).Scan(&name); err != nil {
		return err
	}
	versions := map[string]int64{} // by the part's name
	for _, part := range parts {
		if part.Held != nil && part.Content == nil {
			versions[part.Name] = part.Held.id
			continue
		}
		item, err := s.insertPartItem(ctx, tx, who, grammar, part.Part)
		if err != nil {
			return err
		}
		part.version.Message = "Came with " + name
		if versions[part.Name], err = s.insertVersion(ctx, tx, who, item, &part.version, digest(part.Content)); err != nil {
			return err
		}
		if err := part.staged.attach(ctx, tx, versions[part.Name]); err != nil {
			return err
		}
		for _, ref := range part.references {
			if isStandard(ref.Source) {
				continue
			}
			const insert = `INSERT OR IGNORE INTO pins (version_id, kind, source, target_id) VALUES (?, ?, ?, ?)`
			if _, err := tx.ExecContext(ctx, insert, versions[part.Name], kindOf(ref.List), ref.Source, versions[ref.Source]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Store) insertPartItem(ctx context.Context, tx *sql.Tx, who Actor, grammar int64, part Part) (int64, error) {
	if part.Held != nil {
		list, err := findItem(ctx, tx, who, kindList, part.Name, Editor)
		return list.ID, err
	}
	if part.Format != "" {
		return s.insertList(ctx, tx, who, Upload{Name: part.Name, Grammar: grammar})
	}
	item, err := s.insertGrammar(ctx, tx, who, part.Name, "", Draft{Source: string(part.Content)})
	return item.ID, err
}
