package store

// A saved baseline never moves. Its versions and lists are pinned, and it keeps a
// copy of each draft that it imports.

import (
	"context"
	"database/sql"
	"errors"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

// PinBaseline keeps a source for the draft's results to be compared with, and
// what it found when it was compiled. The source "" drops the baseline.
func (s *Store) PinBaseline(ctx context.Context, grammar int64, source string, uses []core.Dependency) error {
	drafts, pins, err := copyDrafts(uses)
	if err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `DELETE FROM baselines WHERE item_id = ?`, grammar); err != nil || source == "" {
			return err
		}
		batch := []statement{{`INSERT INTO baselines (item_id, id, source) VALUES (?, random() | 1, ?)`, []any{grammar, source}}}
		for base, text := range drafts {
			batch = append(batch, statement{`INSERT INTO baseline_drafts SELECT ?, id, ? FROM items WHERE id = ?`, []any{grammar, text, base}})
		}
		if err := execAll(ctx, tx, batch...); err != nil {
			return err
		}
		return insertPins(ctx, tx, "baseline_pins", grammar, pins)
	})
}

// copyDrafts returns the drafts among some dependencies, by grammar and with their
// own versions and lists numbered, and the pins of both those and the main grammar.
func copyDrafts(uses []core.Dependency) (drafts map[int64]string, pins []pin, err error) {
	drafts, pins = map[int64]string{}, pinsOf(uses)
	found := map[core.Reference]core.Resource{}
	for _, use := range uses {
		found[use.Reference] = use.Resource
	}
	for _, use := range uses {
		base, _ := DraftOf(use.Resource)
		if _, copied := drafts[base]; base == 0 || copied {
			continue
		}
		text, err := use.Resource.Read()
		if err != nil {
			return nil, nil, err
		}
		drafts[base], _ = convert.Relink(string(text), func(ref convert.Reference) (string, error) { // which never fails
			target := found[core.Reference{From: use.Resource.Name, Source: ref.Source, List: ref.List}]
			id, ok := versionID(target)
			if !ok {
				return ref.Source, nil
			}
			source, _, _ := strings.Cut(target.Name, ".")
			pins = withPin(pins, pin{kindOf(ref.List), source, id})
			return source, nil
		})
	}
	return drafts, pins, nil
}

// Baseline returns the source that PinBaseline kept, with every version and list numbered.
// Compile it through BaselineResolver.
func (s *Store) Baseline(ctx context.Context, grammar int64) (source string, err error) {
	if err := s.reader.QueryRowContext(ctx, `SELECT source FROM baselines WHERE item_id = ?`, grammar).Scan(&source); err != nil {
		return "", orMissing(err, "no baseline is saved")
	}
	return s.numbered(ctx, source, `SELECT * FROM baseline_pins WHERE item_id = :id`, Local().with(sql.Named("id", grammar)))
}

// BaselineResolver answers as library does, but with the drafts as they were when a grammar's baseline was saved.
func (s *Store) BaselineResolver(grammar int64, library core.Resolver) core.Resolver {
	return baselineResolver{s, grammar, library}
}

type baselineResolver struct {
	*Store
	grammar int64
	library core.Resolver // which decides who may read a draft
}

func (r baselineResolver) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	found, err := r.library.Resolve(ctx, ref)
	base, _ := DraftOf(found)
	if err != nil || base == 0 {
		return found, err
	}
	var source string
	const q = `SELECT source FROM baseline_drafts WHERE item_id = ? AND base_id = ?`
	switch err := r.reader.QueryRowContext(ctx, q, r.grammar, base).Scan(&source); {
	case errors.Is(err, sql.ErrNoRows):
		return core.Resource{}, fail(ErrNotFound, "%s is no longer the grammar that the baseline was saved with", ref.Source)
	case err != nil:
		return core.Resource{}, &core.FetchError{Err: err}
	}
	return core.Text(found.Name, source), nil
}
