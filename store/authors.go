package store

// Who wrote what. Each save notes the lines that it added and removed, by a hash of their
// text, and publishing clears the notes. Adding and removing a line cancel out, so typing leaves
// one note for the line as it ends up, and an edit that is undone credits nobody.
// A line that is rewritten keeps its authors, and gains one.

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/textdiff"
)

// A save that is larger is not noted line by line. Its author is credited with every line that has no note.
const (
	maxNotedLines    = 2000
	maxComparedLines = 100_000
)

// otherLines is the hash under which such authors are noted.
const otherLines = 0

// lineNote says who brought a line's number of occurrences to what it is.
type lineNote struct {
	balance int
	authors []int64
}

// lineHash leaves out white space, so that formatting takes no line from its author.
func lineHash(line string) int64 {
	h := fnv.New64a()
	for word := range strings.FieldsSeq(line) {
		h.Write([]byte(word))
	}
	return int64(h.Sum64() | 1)
}

// noteAuthor credits a user with what source changes in a draft, which is about to be written if it has the revision.
func noteAuthor(ctx context.Context, tx *sql.Tx, user, grammar int64, source string, revision int64) error {
	var present string
	err := tx.QueryRowContext(ctx, `SELECT source FROM drafts WHERE item_id = ? AND revision = ?`, grammar, revision).Scan(&present)
	if errors.Is(err, sql.ErrNoRows) {
		return staleDraft()
	} else if err != nil {
		return err
	}
	n := &lineNoter{ctx: ctx, tx: tx, user: user, grammar: grammar}
	present, source = textdiff.Trim(present, source)
	if textdiff.Count(present)+textdiff.Count(source) > maxComparedLines {
		return n.noteAll()
	}
	old, next := textdiff.Lines(present), textdiff.Lines(source)
	hunks, changed := textdiff.Hunks(old, next), 0
	for _, h := range hunks {
		changed += h.End - h.Start + h.ReplEnd - h.ReplStart
	}
	if changed > maxNotedLines {
		return n.noteAll()
	}
	for _, h := range hunks {
		n.noteHunk(old[h.Start:h.End], next[h.ReplStart:h.ReplEnd])
	}
	return n.err
}

// noteCreator credits a user with all of a new grammar.
func noteCreator(ctx context.Context, tx *sql.Tx, user, grammar int64) error {
	return (&lineNoter{ctx: ctx, tx: tx, user: user, grammar: grammar}).noteAll()
}

// lineNoter notes one save. After its first error it does nothing.
type lineNoter struct {
	ctx           context.Context
	tx            *sql.Tx
	user, grammar int64
	err           error
}

func (n *lineNoter) noteAll() error {
	note := n.read(otherLines)
	n.write(otherLines, lineNote{0, union(note.authors, n.user)})
	return n.err
}

// noteHunk passes each removed line's authors on to the added line that it became.
func (n *lineNoter) noteHunk(removed, added []string) {
	coauthors := make([][]int64, len(added))
	for i, line := range removed {
		authors := n.count(line, -1, nil)
		if len(authors) == 0 || len(added) == 0 {
			continue
		}
		if len(removed) != len(added) {
			i = mostAlike(line, added)
		}
		coauthors[i] = append(coauthors[i], authors...)
	}
	for i, line := range added {
		n.count(line, 1, coauthors[i])
	}
}

// mostAlike returns the index of the line that shares the longest beginning with another.
func mostAlike(line string, lines []string) (best int) {
	const farthest = 100
	longest := 0
	for i, other := range lines {
		n := 0
		for n < min(len(line), len(other), farthest) && line[n] == other[n] {
			n++
		}
		if n > longest {
			best, longest = i, n
		}
	}
	return best
}

// count notes that a line was added (1) or removed (-1). If that undoes an addition, it returns who had made it.
func (n *lineNoter) count(line string, change int, coauthors []int64) (undone []int64) {
	if strings.TrimSpace(line) == "" {
		return nil
	}
	hash := lineHash(line)
	note := n.read(hash)
	switch {
	case note.balance == 1 && change < 0:
		if n.err == nil {
			_, n.err = n.tx.ExecContext(n.ctx, `DELETE FROM draft_lines WHERE item_id = ? AND line = ?`, n.grammar, hash)
		}
		return note.authors
	case note.balance > 1 && change < 0:
		undone = note.authors
	case note.balance*change > 0:
		note.authors = union(note.authors, append(coauthors, n.user)...)
	case note.balance == 0:
		note.authors = union(coauthors, n.user)
	case note.balance == -1: // it is back, and may have moved
		note.authors = []int64{n.user}
	}
	note.balance += change
	n.write(hash, note)
	return undone
}

func (n *lineNoter) read(hash int64) (note lineNote) {
	const q = `SELECT balance, authors FROM draft_lines WHERE item_id = ? AND line = ?`
	if err := n.tx.QueryRowContext(n.ctx, q, n.grammar, hash).Scan(&note.balance, jsonInto{&note.authors}); !errors.Is(err, sql.ErrNoRows) {
		n.err = cmp.Or(n.err, err)
	}
	return note
}

func (n *lineNoter) write(hash int64, note lineNote) {
	if n.err == nil {
		authors, _ := json.Marshal(note.authors) // numbers always marshal
		_, n.err = n.tx.ExecContext(n.ctx, `REPLACE INTO draft_lines VALUES (?, ?, ?, ?)`, n.grammar, hash, note.balance, string(authors))
	}
}

func union[T cmp.Ordered](set []T, more ...T) []T {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(set, more))))
}

// Changes compares a grammar's latest version with source, its draft, and tells who made each change.
func (s *Store) Changes(ctx context.Context, grammar int64, source string) (textdiff.Listing, error) {
	var latest Version
	err := s.reader.QueryRowContext(ctx, `SELECT coalesce(max(number), 0) FROM versions WHERE item_id = ?`, grammar).Scan(&latest.Number)
	if err == nil && latest.Number > 0 {
		latest, err = s.Version(ctx, grammar, latest.Number)
	}
	if err != nil {
		return textdiff.Listing{}, err
	}
	blame, err := s.blame(ctx, grammar)
	return textdiff.List(latest.Source, source, blame), err
}

func (s *Store) blame(ctx context.Context, grammar int64) (func(line string, added bool) []string, error) {
	type named struct {
		hash    int64
		balance int
		names   []string
	}
	const q = `SELECT line, balance, (SELECT json_group_array(name ORDER BY name) FROM users WHERE id IN (SELECT value FROM json_each(authors)))
		FROM draft_lines WHERE item_id = ?`
	all, err := collect(ctx, s.reader, func(n *named) []any { return []any{&n.hash, &n.balance, jsonInto{&n.names}} }, q, grammar)
	notes, movers := map[int64]named{}, []string(nil)
	for _, n := range all {
		notes[n.hash] = n
		if n.balance == 0 {
			movers = union(movers, n.names...)
		}
	}
	return func(line string, added bool) []string {
		note, noted := notes[lineHash(line)]
		others, hasOthers := notes[otherLines]
		switch {
		case note.balance != 0 && note.balance > 0 == added:
			return note.names
		case hasOthers:
			return others.names
		case noted:
			return note.names
		case strings.HasPrefix(line, "@import"): // publishing rewrites an import of a draft
			return nil
		}
		return movers // of two lines that swap places, the difference may show either
	}, err
}

// creditVersion records a new version's authors and score. Unless the draft has changed since, its notes are then spent.
func creditVersion(ctx context.Context, tx *sql.Tx, version int64, p Publication, names []string) error {
	authors, _ := json.Marshal(names) // strings always marshal
	batch := []statement{
		{`INSERT INTO version_authors SELECT ?, id FROM users WHERE name IN (SELECT value FROM json_each(?))`, []any{version, string(authors)}},
		{`DELETE FROM draft_lines WHERE item_id = ?1 AND EXISTS (SELECT 1 FROM drafts WHERE item_id = ?1 AND source = ?2)`, []any{p.Grammar, p.Source}},
	}
	if p.Score != nil {
		score, err := json.Marshal(p.Score)
		if err != nil {
			return err
		}
		batch = append(batch, statement{`INSERT INTO version_scores VALUES (?, ?)`, []any{version, string(score)}})
	}
	return execAll(ctx, tx, batch...)
}

// creditColumns are the Authors and the Score of the version v.
const creditColumns = `(SELECT json_group_array(name ORDER BY name) FROM version_authors JOIN users ON id = user_id WHERE version_id = v.id),
	(SELECT score FROM version_scores WHERE version_id = v.id)`
