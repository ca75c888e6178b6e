package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/espalier-ide/espalier/core/corpus"
)

// undoableVerdicts is how many of the last verdicts can be taken back.
const undoableVerdicts = 20

// SpotCheck is some rows of a corpus in a random order, and the verdicts on the first of them.
type SpotCheck struct {
	ID       int64           `json:"id"` // another with each drawing; 0 if there has been none
	Corpus   int64           `json:"corpus"`
	Rows     []int32         `json:"rows"`
	Verdicts []SpotVerdict   `json:"verdicts"`
	Earlier  []*corpus.Label `json:"earlier"` // the labels that the last verdicts replaced
}

// SpotVerdict is what somebody said of a row's result.
type SpotVerdict struct {
	Right   bool   `json:"right"`
	Matched bool   `json:"matched"`
	Result  string `json:"result"` // a hash of its values
}

// SpotCheck returns the grammar's, or a zero one if it has none on this corpus.
func (s *Store) SpotCheck(ctx context.Context, grammar, corpusID int64) (SpotCheck, error) {
	check, err := readSpotCheck(ctx, s.reader, grammar)
	if check.Corpus != corpusID {
		return SpotCheck{}, err
	}
	return check, err
}

func readSpotCheck(ctx context.Context, q querier, grammar int64) (check SpotCheck, err error) {
	var content []byte
	err = q.QueryRowContext(ctx, `SELECT content FROM spot_checks WHERE item_id = ?`, grammar).Scan(&content)
	if errors.Is(err, sql.ErrNoRows) {
		return check, nil
	} else if err != nil {
		return check, err
	}
	err = json.Unmarshal(content, &check)
	return check, err
}

// changeSpotCheck saves what change leaves of the grammar's.
func (s *Store) changeSpotCheck(ctx context.Context, grammar int64, change func(*sql.Tx, *SpotCheck) error) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		if err := checkNotArchived(ctx, tx, grammar); err != nil {
			return err
		}
		check, err := readSpotCheck(ctx, tx, grammar)
		if err != nil {
			return err
		}
		if err := change(tx, &check); err != nil {
			return err
		}
		content, err := json.Marshal(check)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `REPLACE INTO spot_checks (item_id, content) VALUES (?, ?)`, grammar, string(content))
		return err
	})
}

// StartSpotCheck replaces the grammar's by one of these rows. The labels that the old one gave stay.
func (s *Store) StartSpotCheck(ctx context.Context, grammar, corpusID int64, rows []int32) error {
	return s.changeSpotCheck(ctx, grammar, func(_ *sql.Tx, check *SpotCheck) error {
		*check = SpotCheck{ID: check.ID + 1, Corpus: corpusID, Rows: rows}
		return nil
	})
}

func (c *SpotCheck) isStill(seen SpotCheck) error {
	if c.ID != seen.ID || c.Corpus != seen.Corpus || len(c.Verdicts) != len(seen.Verdicts) {
		return fail(ErrStale, "somebody else is checking this sample too")
	}
	return nil
}

// AddSpotVerdict adds the verdict on the next row of a check that has not changed
// since it was seen, and with it edits the label of that row's text.
func (s *Store) AddSpotVerdict(ctx context.Context, grammar int64, seen SpotCheck, verdict SpotVerdict, key LabelKey, change Relabel) error {
	return s.changeSpotCheck(ctx, grammar, func(tx *sql.Tx, check *SpotCheck) error {
		if err := check.isStill(seen); err != nil {
			return err
		}
		before, err := changeLabel(ctx, tx, grammar, key, change)
		check.Verdicts = append(check.Verdicts, verdict)
		check.Earlier = append(check.Earlier[max(0, len(check.Earlier)+1-undoableVerdicts):], before)
		return err
	})
}

// UndoSpotVerdict takes back the last verdict, and gives that row's text the label that it had.
func (s *Store) UndoSpotVerdict(ctx context.Context, grammar int64, seen SpotCheck, key LabelKey) error {
	return s.changeSpotCheck(ctx, grammar, func(tx *sql.Tx, check *SpotCheck) error {
		if err := check.isStill(seen); err != nil {
			return err
		}
		last := len(check.Earlier) - 1
		if last < 0 {
			return fail(ErrConflict, "only the last %d verdicts can be taken back", undoableVerdicts)
		}
		_, err := changeLabel(ctx, tx, grammar, key, func(*corpus.Label) *corpus.Label { return check.Earlier[last] })
		check.Verdicts, check.Earlier = check.Verdicts[:len(check.Verdicts)-1], check.Earlier[:last]
		return err
	})
}
