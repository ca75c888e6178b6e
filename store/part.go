package store

import (
	"context"
	"database/sql"

	"github.com/espalier-ide/espalier/core/convert"
)

// Part is an import or a list that enters the library with a grammar, in the same
// transaction. It gets a version at once, since only versions can be imported.
type Part struct {
	Name    string
	Format  string // of a list: "txt", "csv" or "tsv"; "" for a grammar
	Content []byte // a grammar's is .esp text, which names only earlier parts and standard grammars
}

// readyPart is a part that has been parsed, which a transaction must not do.
type readyPart struct {
	Part
	version    Version
	references []convert.Reference
}

func readyParts(parts []Part) (ready []readyPart, err error) {
	for _, part := range parts {
		p := readyPart{Part: part, version: Version{Format: part.Format, Content: part.Content}}
		if part.Format == "" {
			p.version.Format, p.references = formatXML, convert.References(string(part.Content))
			if p.version.Content, err = toXML(string(part.Content)); err != nil {
				return nil, err
			}
		}
		ready = append(ready, p)
	}
	return ready, nil
}

// insertParts adds the parts of a grammar. The lists follow its roles.
func (s *Store) insertParts(ctx context.Context, tx *sql.Tx, who Actor, grammar int64, parts []readyPart) error {
	var name string
	if err := tx.QueryRowContext(ctx, `SELECT name FROM items WHERE id = ?`, grammar).Scan(&name); err != nil {
		return err
	}
	versions := map[string]int64{} // by the part's name
	for _, part := range parts {
		item, err := s.insertPartItem(ctx, tx, who, grammar, part.Part)
		if err != nil {
			return err
		}
		part.version.Message = "Came with " + name
		if versions[part.Name], err = s.insertVersion(ctx, tx, who, item, &part.version, digest(part.Content)); err != nil {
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
	if part.Format != "" {
		return s.insertList(ctx, tx, who, Upload{Name: part.Name, Grammar: grammar})
	}
	item, err := s.insertGrammar(ctx, tx, who, part.Name, "", Draft{Source: string(part.Content)})
	return item.ID, err
}
