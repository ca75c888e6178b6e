package store

import (
	"context"
	"database/sql"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
)

// Comment is a remark on a proposal.
type Comment struct {
	ID      int64     `json:"id"`
	Author  string    `json:"author"`
	Mine    bool      `json:"mine"`
	Created time.Time `json:"created"`
	Text    string    `json:"text"`
	On      Place     `json:"on,omitzero"`
}

// Place is the line or row that a comment is about. The zero Place is the whole proposal.
type Place struct {
	Where   string `json:"where"`             // "before" or "after" for a line of either text; "sample", "example" or "corpus" for a row
	Number  int    `json:"number"`            // from 1, when the comment was written
	Text    string `json:"text"`              // by which it is found again, wherever it has moved
	Grammar string `json:"grammar,omitempty"` // for a dependent's row, which only its viewers see
}

// maxQuote bounds the text of a Place, in characters.
const maxQuote = 600

// Comments returns those on a proposal that the actor may see, the oldest first.
func (s *Store) Comments(ctx context.Context, who Actor, p Proposal) ([]Comment, error) {
	const q = visibleItems + `SELECT c.id, u.name, c.author_id = :user, c.created, c.text, c.place, c.number, c.quote, iif(seen.id = :grammar, '', seen.name)
		FROM comments c JOIN seen ON seen.id = c.about_id JOIN users u ON u.id = c.author_id WHERE c.proposal_id = :id ORDER BY c.id`
	columns := func(c *Comment) []any {
		return []any{&c.ID, &c.Author, &c.Mine, (*unixTime)(&c.Created), &c.Text, &c.On.Where, &c.On.Number, &c.On.Text, &c.On.Grammar}
	}
	return collect(ctx, s.reader, columns, q, who.with(sql.Named("id", p.id), sql.Named("grammar", p.grammarID))...)
}

func checkComment(text string, on Place) error {
	isRow := slices.Contains([]string{"sample", "example", "corpus"}, on.Where)
	switch {
	case strings.TrimSpace(text) == "" || utf8.RuneCountInString(text) > maxRemark:
		return fail(ErrInvalid, "a comment has 1 to %d characters", maxRemark)
	case on == Place{}:
		return nil
	case !isRow && on.Where != "before" && on.Where != "after":
		return fail(ErrInvalid, `"where" must be before or after for a line, or sample, example or corpus for a row, and not %.40q`, on.Where)
	case on.Number < 1:
		return fail(ErrInvalid, "lines and rows are numbered from 1")
	case !isRow && on.Grammar != "":
		return fail(ErrInvalid, "only a row can be another grammar's")
	}
	return nil
}

// AddComment comments on a proposal.
func (s *Store) AddComment(ctx context.Context, who Actor, p Proposal, text string, on Place) error {
	if err := checkComment(text, on); err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		about, err := Item{ID: p.grammarID}, checkNotArchived(ctx, tx, p.grammarID)
		if err == nil && on.Grammar != "" {
			about, err = findItem(ctx, tx, who, kindGrammar, on.Grammar, Viewer)
		}
		if err != nil {
			return err
		}
		const insert = `INSERT INTO comments (proposal_id, author_id, about_id, place, number, quote, created, text)
			VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) RETURNING (SELECT count(*) FROM comments other WHERE other.proposal_id = ?1)`
		var count int
		err = tx.QueryRowContext(ctx, insert, p.id, who.ID, about.ID, on.Where, on.Number, core.Head(on.Text, maxQuote), s.now().Unix(), text).Scan(&count)
		if err == nil && count > maxComments {
			err = fail(ErrConflict, "a proposal takes at most %d comments", maxComments)
		}
		return err
	})
}

// DeleteComment removes one of the actor's own comments.
func (s *Store) DeleteComment(ctx context.Context, who Actor, p Proposal, id int64) error {
	rows, err := s.execCounting(ctx, `DELETE FROM comments WHERE id = ? AND proposal_id = ? AND author_id = ?`, id, p.id, who.ID)
	if err == nil && rows == 0 {
		err = fail(ErrNotFound, "you have no comment %d on this proposal", id)
	}
	return err
}
