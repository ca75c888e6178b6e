package store

// What is derived from a draft (its summary, its imports, its words for search)
// is brought up to date when somebody needs it, so that saving stays cheap.
// Invariant: a draft whose revision is the one in digests has all three current.

import (
	"context"
	"database/sql"
	"errors"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

// indexedChars bounds the text whose words are indexed, since saves wait for that.
const indexedChars = 500_000

func (s *Store) digestDrafts(ctx context.Context) error {
	const stale = `SELECT d.item_id FROM drafts d LEFT JOIN digests USING (item_id) WHERE digests.revision IS NOT d.revision`
	ids, err := collect(ctx, s.reader, only[int64], stale)
	if err != nil || len(ids) == 0 {
		return err
	}
	// Parsing a large draft takes much memory, so those who need it at once share the work.
	s.digesting.Lock()
	defer s.digesting.Unlock()
	ids, err = collect(ctx, s.reader, only[int64], stale)
	if err != nil {
		return err
	}
	for _, id := range ids {
		if err := s.digestDraft(ctx, id); err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
	}
	return nil
}

// digestDraftsIfRoom is for those who only read, and still can on a full disk.
func (s *Store) digestDraftsIfRoom(ctx context.Context) error {
	if err := s.digestDrafts(ctx); !errors.Is(err, ErrFull) {
		return err
	}
	return nil
}

func (s *Store) digestDraft(ctx context.Context, id int64) error {
	var draft Draft
	var references []convert.Reference
	var words string
	err := s.parseDraft(ctx, id, func(d Draft) {
		draft, references, words = d, convert.References(d.Source), searchWords(core.Head(d.Source, indexedChars))
	})
	if err != nil {
		return err
	}
	lines := strings.Count(strings.TrimRight(draft.Source, "\n"), "\n") + 1
	return s.write(ctx, func(tx *sql.Tx) error {
		var titles string
		const read = `SELECT name || ' ' || coalesce((SELECT group_concat(message, ' ') FROM versions WHERE item_id = items.id), '')
			FROM items WHERE id = ?`
		if err := tx.QueryRowContext(ctx, read, id).Scan(&titles); err != nil {
			return orMissing(err, "the grammar was deleted")
		}
		batch := []statement{
			{`REPLACE INTO digests (item_id, revision, digest, summary, lines) VALUES (?, ?, ?, ?, ?)`,
				[]any{id, draft.Revision, digest([]byte(draft.Source)), Summary(draft.Source), lines}},
			{`DELETE FROM search WHERE docid = ?`, []any{id}},
			{`INSERT INTO search (docid, words) VALUES (?, ?)`, []any{id, searchWords(titles) + " " + words}},
			{`DELETE FROM draft_uses WHERE item_id = ?`, []any{id}},
		}
		for _, ref := range references {
			name, number, ok := splitSource(ref.Source)
			if isStandard(ref.Source) {
				name, ok = ref.Source, true
			}
			if ok {
				batch = append(batch, statement{`REPLACE INTO draft_uses VALUES (?, ?, ?, ?)`, []any{id, kindOf(ref.List), name, number}})
			}
		}
		return execAll(ctx, tx, batch...)
	})
}

func forgetDigest(ctx context.Context, tx *sql.Tx, id int64) error {
	_, err := tx.ExecContext(ctx, `UPDATE digests SET revision = 0 WHERE item_id = ?`, id)
	return err
}

// Summary returns the comment that opens a grammar, up to the first line that ends a sentence.
func Summary(source string) string {
	const most = 200
	var text string
	for line := range strings.Lines(strings.TrimLeft(source, "\ufeff \t\r\n")) {
		comment, ok := strings.CutPrefix(strings.TrimSpace(line), "#")
		if comment = strings.Trim(comment, "# \t"); !ok || comment == "" || strings.HasSuffix(text, ".") || len(text) > most {
			break
		}
		text += " " + comment
	}
	return core.Shorten(strings.TrimSpace(text), most)
}
