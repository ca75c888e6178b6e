package store

// A pin records which version a SOURCE meant when a grammar was published, or
// was made the baseline. What is pinned cannot be deleted.

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

type pin struct {
	kind, source string
	target       int64
}

// pinsOf picks out what a draft's own directives found among the library's versions.
func pinsOf(uses []core.Dependency) (pins []pin) {
	for _, use := range uses {
		if target, ok := versionID(use.Resource); ok && !strings.Contains(use.From, "@") {
			pins = withPin(pins, pin{kindOf(use.List), use.Source, target})
		}
	}
	return pins
}

// versionID returns the id of a version, which is its resource's revision.
func versionID(r core.Resource) (id int64, ok bool) {
	id, err := strconv.ParseInt(r.Revision, 10, 64)
	return id, err == nil
}

func withPin(pins []pin, p pin) []pin {
	if slices.Contains(pins, p) {
		return pins
	}
	return append(pins, p)
}

// insertPins adds the pins of a version or a baseline to its table.
func insertPins(ctx context.Context, tx *sql.Tx, table string, holder int64, pins []pin) error {
	for _, p := range pins {
		insert := `INSERT INTO ` + table + ` SELECT ?, ?, ?, id FROM versions WHERE id = ?`
		if found, err := affects(tx.ExecContext(ctx, insert, holder, p.kind, p.source, p.target)); err != nil {
			return err
		} else if !found {
			return fail(ErrConflict, "the %s %s was deleted meanwhile", p.kind, p.source)
		}
	}
	return nil
}

// Pin is what one SOURCE of a published grammar stands for.
type Pin struct {
	Kind    string `json:"kind"`   // "grammar" or "list"
	Source  string `json:"source"` // as written
	Name    string `json:"name"`   // as it is called now
	Version int    `json:"version"`
}

// versionPins is a query for the pins of version :number of the grammar :id.
const versionPins = `SELECT p.* FROM versions v JOIN pins p ON p.version_id = v.id WHERE v.item_id = :id AND v.number = :number`

// Pins returns the pins of a version, as far as the actor may see their targets.
func (s *Store) Pins(ctx context.Context, who Actor, grammar int64, number int) ([]Pin, error) {
	const q = visibleItems + `SELECT p.kind, p.source, seen.name, target.number FROM (` + versionPins + `) p
		JOIN versions target ON target.id = p.target_id JOIN seen ON seen.id = target.item_id ORDER BY p.kind, p.source`
	return collect(ctx, s.reader, (*Pin).columns, q, who.with(sql.Named("id", grammar), sql.Named("number", number))...)
}

func (p *Pin) columns() []any { return []any{&p.Kind, &p.Source, &p.Name, &p.Version} }

// writtenName is an expression for the name in the source of the pin p.
const writtenName = `substr(p.source, 1, instr(p.source || '@', '@') - 1)`

// AsDraft returns a text that gives the results of a version when it is a draft:
// each SOURCE that has come to mean something else is numbered as it was pinned.
func (s *Store) AsDraft(ctx context.Context, who Actor, grammar int64, number int) (string, error) {
	v, err := s.Version(ctx, grammar, number)
	if err != nil {
		return "", err
	}
	written := `CAST(substr(p.source, instr(p.source || '@', '@') + 1) AS INTEGER)`
	moved := versionPins + ` AND p.target_id IS NOT (SELECT max(meant.id) FROM versions meant
		WHERE meant.item_id = ` + bySource("p.kind", writtenName, written) + ` AND ` + written + ` IN (0, meant.number))`
	return s.numbered(ctx, v.Source, moved, who.with(sql.Named("id", grammar), sql.Named("number", number)))
}

// numbered writes the pins that a query finds into a grammar's text. It keeps
// the written name where the actor may not see the present one.
func (s *Store) numbered(ctx context.Context, source, query string, args []any) (string, error) {
	q := visibleItems + `SELECT p.kind, p.source, coalesce(seen.name, ` + writtenName + `), target.number FROM (` + query + `) p
		JOIN versions target ON target.id = p.target_id LEFT JOIN seen ON seen.id = target.item_id`
	pins, err := collect(ctx, s.reader, (*Pin).columns, q, args...)
	if err != nil {
		return "", err
	}
	return convert.Relink(source, func(ref convert.Reference) (string, error) {
		for _, p := range pins {
			if p.Kind == kindOf(ref.List) && p.Source == ref.Source {
				return numberedSource(p.Name, p.Version), nil
			}
		}
		return ref.Source, nil
	})
}
