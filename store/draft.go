package store

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
)

// Draft is what a grammar's editor holds. Its source may well be broken.
type Draft struct {
	Source          string          `json:"source"`
	Revision        int64           `json:"revision"` // grows with each change of Source
	Samples         []string        `json:"samples"`
	SamplesRevision int64           `json:"samples_revision"`
	Settings        json.RawMessage `json:"settings"` // an object whose keys are the editor's
}

// The limits on a draft's samples.
const (
	MaxSamples      = 10_000
	MaxSamplesBytes = 8 << 20
)

// SamplesSize is what the limits on samples count.
type SamplesSize struct{ Count, Bytes int }

// SizeOf measures samples.
func SizeOf(samples []string) SamplesSize {
	size := SamplesSize{Count: len(samples)}
	for _, sample := range samples {
		size.Bytes += len(sample)
	}
	return size
}

// CheckSamples refuses samples that are past the limits, unless those that they
// replace were no less so: what a draft holds can always be cut down.
func CheckSamples(samples []string, replaced SamplesSize) error {
	if size := SizeOf(samples); size.Count > max(MaxSamples, replaced.Count) || size.Bytes > max(MaxSamplesBytes, replaced.Bytes) {
		return fail(ErrTooLarge, "a grammar holds at most %d samples, of %d MiB in all; load more as a corpus", MaxSamples, MaxSamplesBytes>>20)
	}
	return nil
}

// Draft returns a grammar's draft.
func (s *Store) Draft(ctx context.Context, grammar int64) (d Draft, err error) {
	bytes, err := s.DraftBytes(ctx, grammar)
	if err != nil {
		return d, err
	}
	err = paidFor(ctx, toRead*bytes, func() error {
		d, err = readDraft(ctx, s.reader, grammar)
		return err
	})
	return d, err
}

// DraftSource is Draft without the samples.
func (s *Store) DraftSource(ctx context.Context, grammar int64) (Draft, error) {
	return readDraftWith(ctx, s.reader, grammar, false)
}

// parseDraft calls parse with a grammar's draft, without its samples, once the memory for parsing it is paid for.
func (s *Store) parseDraft(ctx context.Context, grammar int64, parse func(Draft)) error {
	d, err := s.DraftSource(ctx, grammar)
	if err != nil {
		return err
	}
	return paidFor(ctx, toParse*len(d.Source), func() error {
		parse(d)
		return nil
	})
}

// DraftBytes returns the size of a grammar's draft, and reads none of it.
func (s *Store) DraftBytes(ctx context.Context, grammar int64) (bytes int, err error) {
	const q = `SELECT octet_length(source) + octet_length(samples) FROM drafts JOIN workspaces USING (item_id) WHERE item_id = ?`
	err = s.reader.QueryRowContext(ctx, q, grammar).Scan(&bytes)
	return bytes, orMissing(err, "the grammar was deleted")
}

func readDraft(ctx context.Context, q querier, grammar int64) (Draft, error) {
	return readDraftWith(ctx, q, grammar, true)
}

// readDraftWith can leave out the samples, which may be large.
func readDraftWith(ctx context.Context, q querier, grammar int64, withSamples bool) (Draft, error) {
	const read = `SELECT source, revision, iif(?, samples, '[]'), samples_revision, settings
		FROM drafts JOIN workspaces USING (item_id) WHERE item_id = ?`
	var d Draft
	var samples []byte
	err := q.QueryRowContext(ctx, read, withSamples, grammar).Scan(&d.Source, &d.Revision, &samples, &d.SamplesRevision, (*[]byte)(&d.Settings))
	if err != nil {
		return d, orMissing(err, "the grammar was deleted")
	}
	return d, json.Unmarshal(samples, &d.Samples)
}

// Replacement is a change that overwrites a draft as a whole.
type Replacement struct {
	Source   string
	Samples  []string        // nil keeps them
	Settings json.RawMessage // nil keeps them
	Reason   string          // completes "Overwritten by", as in "restoring version 2"
	Parts    []Part          // that Source names

	// EditSamples, unless nil, makes Samples from those that the draft has at that moment.
	EditSamples func(present []string) []string

	// IfRevision, unless 0, is the revision that the draft must still have.
	IfRevision int64

	author int64 // who wrote Source, if that is not who replaces the draft
}

// Replace overwrites a draft and returns its revision. What the draft held can
// be got back from ReplacedDrafts.
func (s *Store) Replace(ctx context.Context, who Actor, grammar int64, r Replacement) (revision int64, err error) {
	parts, done, err := s.readyParts(ctx, r.Parts)
	defer done()
	if err != nil {
		return 0, err
	}
	err = s.write(ctx, func(tx *sql.Tx) (err error) {
		if revision, err = s.replace(ctx, tx, who, grammar, r); err != nil {
			return err
		}
		return s.insertParts(ctx, tx, who, grammar, parts)
	})
	return revision, err
}

// replace is Replace within a transaction, and without the parts.
func (s *Store) replace(ctx context.Context, tx *sql.Tx, who Actor, grammar int64, r Replacement) (revision int64, err error) {
	old, err := readDraftWith(ctx, tx, grammar, r.Samples != nil || r.EditSamples != nil)
	if err != nil {
		return 0, err
	}
	if err := checkNotArchived(ctx, tx, grammar); err != nil {
		return 0, err
	}
	if revision = old.Revision; r.IfRevision != 0 && r.IfRevision != revision {
		return 0, staleDraft()
	}
	if r.EditSamples != nil {
		r.Samples = r.EditSamples(slices.Clone(old.Samples))
	} else if r.Samples == nil {
		r.Samples = old.Samples
	}
	if err := CheckSamples(r.Samples, SizeOf(old.Samples)); err != nil {
		return 0, err
	}
	newSource, newSamples := r.Source != old.Source, !slices.Equal(r.Samples, old.Samples)
	if newSource || newSamples {
		if err := s.keepReplaced(ctx, tx, who, grammar, old, r); err != nil {
			return 0, err
		}
	}
	if newSource {
		if revision, err = s.updateSource(ctx, tx, Actor{ID: cmp.Or(r.author, who.ID)}, grammar, r.Source, old.Revision); err != nil {
			return 0, err
		}
	}
	if newSamples {
		if _, err := updateSamples(ctx, tx, grammar, r.Samples, 0); err != nil {
			return 0, err
		}
	}
	if bytes.Equal(r.Settings, old.Settings) {
		return revision, nil
	}
	return revision, setSettings(ctx, tx, grammar, r.Settings)
}

// setSource changes the source of a draft that still has the given revision,
// and returns the next one. It keeps no copy, so it suits edits made by hand.
func (s *Store) setSource(ctx context.Context, tx *sql.Tx, who Actor, grammar int64, source string, revision int64) (int64, error) {
	if err := sourcePart.detach(ctx, tx, grammar); err != nil {
		return 0, err
	}
	return s.updateSource(ctx, tx, who, grammar, source, revision)
}

func (s *Store) updateSource(ctx context.Context, tx *sql.Tx, who Actor, grammar int64, source string, revision int64) (int64, error) {
	if err := noteAuthor(ctx, tx, who.ID, grammar, source, revision); err != nil {
		return 0, err
	}
	const update = `UPDATE drafts SET source = ?, revision = revision + 1, editor_id = ?, updated = ?
		WHERE item_id = ? AND revision = ?`
	changed, err := affects(tx.ExecContext(ctx, update, source, who.ID, s.now().Unix(), grammar, revision))
	if err == nil && !changed {
		err = staleDraft()
	}
	return revision + 1, err
}

func staleDraft() error {
	return fail(ErrStale, "the draft has changed since you read it; read it again")
}

// setSamples is like setSource. Unless ifRevision is 0, the samples must still have that one.
func setSamples(ctx context.Context, tx *sql.Tx, grammar int64, samples []string, ifRevision int64) (int64, error) {
	if err := samplesPart.detach(ctx, tx, grammar); err != nil {
		return 0, err
	}
	return updateSamples(ctx, tx, grammar, samples, ifRevision)
}

func updateSamples(ctx context.Context, tx *sql.Tx, grammar int64, samples []string, ifRevision int64) (revision int64, err error) {
	const update = `UPDATE workspaces SET samples = ?1, samples_revision = samples_revision + 1
		WHERE item_id = ?2 AND ?3 IN (0, samples_revision) RETURNING samples_revision`
	err = tx.QueryRowContext(ctx, update, samplesJSON(samples), grammar, ifRevision).Scan(&revision)
	if errors.Is(err, sql.ErrNoRows) {
		err = fail(ErrStale, "the samples have changed since you read them; read them again")
	}
	return revision, err
}

func samplesJSON(samples []string) string {
	text, _ := json.Marshal(append([]string{}, samples...)) // strings always marshal
	return string(text)
}
