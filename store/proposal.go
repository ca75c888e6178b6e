package store

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"time"
	"unicode/utf8"
)

// The states of a proposal.
const (
	ProposalOpen   = "open"
	ProposalMerged = "merged"
	ProposalClosed = "closed"
)

// The limits on proposals. Lengths are in characters.
const (
	maxTitle         = 200
	maxRemark        = 10_000 // a description or a comment
	maxOpenProposals = 20     // of one author, to one grammar
	maxComments      = 1000   // on one proposal
	maxListed        = 500
)

// Proposal is a change to a grammar's draft that waits for an editor, as one actor sees it.
type Proposal struct {
	Grammar     string    `json:"grammar"`
	Number      int       `json:"number"`
	Title       string    `json:"title"`
	Description string    `json:"description"`
	Author      string    `json:"author"`
	Mine        bool      `json:"mine"`
	Fork        string    `json:"fork,omitempty"` // the copy that it was made in, if the actor may view that
	State       string    `json:"state"`
	ClosedBy    string    `json:"closed_by,omitempty"` // or merged
	Revision    int64     `json:"revision"`            // grows with each change of its text
	Comments    int       `json:"comment_count"`
	Created     time.Time `json:"created"`
	Updated     time.Time `json:"updated"`

	Change Change `json:"-"` // only Store.Proposal fills it in

	id, grammarID, authorID int64
}

// Change is a proposed text, with the one that it was made from.
type Change struct {
	Base, Source string
	Fork         int64 // the grammar whose draft Source is, or 0
}

// seenProposals continues visibleItems by a query for the proposals p to the grammars g that the actor may view.
const seenProposals = `SELECT p.id, p.item_id, p.author_id, g.name, p.number, p.title, p.description, author.name, p.author_id = :user,
		coalesce((SELECT name FROM seen WHERE id = p.fork_id), ''), p.state, coalesce(closer.name, ''), p.revision,
		(SELECT count(*) ` + seenComments + `), p.created, p.updated
	FROM proposals p JOIN seen g ON g.id = p.item_id JOIN users author ON author.id = p.author_id LEFT JOIN users closer ON closer.id = p.closer_id `

const seenComments = `FROM comments c WHERE c.proposal_id = p.id AND c.about_id IN (SELECT id FROM seen)`

func (p *Proposal) columns() []any {
	return []any{
		&p.id, &p.grammarID, &p.authorID, &p.Grammar, &p.Number, &p.Title, &p.Description, &p.Author, &p.Mine,
		&p.Fork, &p.State, &p.ClosedBy, &p.Revision, &p.Comments, (*unixTime)(&p.Created), (*unixTime)(&p.Updated),
	}
}

// Proposals lists those to a grammar: the open ones first, and the newest first.
func (s *Store) Proposals(ctx context.Context, who Actor, grammar int64) ([]Proposal, error) {
	const q = visibleItems + seenProposals + `WHERE p.item_id = :id ORDER BY p.state != 'open', p.number DESC LIMIT :most`
	return collect(ctx, s.reader, (*Proposal).columns, q, who.with(sql.Named("id", grammar), sql.Named("most", maxListed))...)
}

// WaitingProposals lists the open proposals that wait for the actor, the oldest first: others' that
// they can merge, and their own on which somebody else has the last word.
func (s *Store) WaitingProposals(ctx context.Context, who Actor) ([]Proposal, error) {
	const q = visibleItems + seenProposals + `WHERE p.state = 'open' AND NOT g.archived AND iif(p.author_id = :user,
		(SELECT c.author_id != :user ` + seenComments + ` ORDER BY c.id DESC LIMIT 1), g.role >= :editor) ORDER BY p.id LIMIT :most`
	return collect(ctx, s.reader, (*Proposal).columns, q, who.with(sql.Named("editor", Editor), sql.Named("most", maxListed))...)
}

// Proposal returns one proposal to a grammar, with its texts.
func (s *Store) Proposal(ctx context.Context, who Actor, grammar int64, number int) (p Proposal, err error) {
	const q = visibleItems + seenProposals + `WHERE p.item_id = :id AND p.number = :number`
	err = s.reader.QueryRowContext(ctx, q, who.with(sql.Named("id", grammar), sql.Named("number", number))...).Scan(p.columns()...)
	if err == nil { // It may have changed meanwhile. The revision must be that of the texts.
		const texts = `SELECT base, source, coalesce(fork_id, 0), revision, state FROM proposals JOIN proposal_texts ON proposal_id = id WHERE id = ?`
		err = s.reader.QueryRowContext(ctx, texts, p.id).Scan(&p.Change.Base, &p.Change.Source, &p.Change.Fork, &p.Revision, &p.State)
	}
	return p, orMissing(err, "this grammar has no proposal %d", number)
}

// ProposalEdit is what a new proposal says, or what changes in one. Nil keeps a part as it is.
type ProposalEdit struct {
	Title, Description *string
	Change             *Change
	State              *string // ProposalOpen or ProposalClosed
}

func (e ProposalEdit) check() error {
	switch {
	case e.Title != nil && (strings.TrimSpace(*e.Title) == "" || utf8.RuneCountInString(*e.Title) > maxTitle):
		return fail(ErrInvalid, "a proposal needs a title of 1 to %d characters", maxTitle)
	case e.Description != nil && utf8.RuneCountInString(*e.Description) > maxRemark:
		return fail(ErrInvalid, "a proposal's description has at most %d characters", maxRemark)
	case e.State != nil && *e.State != ProposalOpen && *e.State != ProposalClosed:
		return fail(ErrInvalid, `a proposal's state can be set to "open" or "closed", not %.40q`, *e.State)
	}
	return nil
}

// Propose opens a proposal, and returns its number. The edit has a title and a change.
func (s *Store) Propose(ctx context.Context, who Actor, grammar int64, e ProposalEdit) (number int, err error) {
	if err := e.check(); err != nil {
		return 0, err
	}
	err = s.write(ctx, func(tx *sql.Tx) error {
		if err := checkNotArchived(ctx, tx, grammar); err != nil {
			return err
		}
		p := Proposal{grammarID: grammar, authorID: who.ID}
		const insert = `INSERT INTO proposals (item_id, number, author_id, created, updated, title, description)
			SELECT ?1, coalesce(max(number), 0) + 1, ?2, ?3, ?3, ?4, coalesce(?5, '') FROM proposals WHERE item_id = ?1 RETURNING id, number`
		if err := tx.QueryRowContext(ctx, insert, grammar, who.ID, s.now().Unix(), e.Title, e.Description).Scan(&p.id, &number); err != nil {
			return err
		}
		if err := checkOpenProposals(ctx, tx, p); err != nil {
			return err
		}
		return setChange(ctx, tx, p.id, *e.Change)
	})
	return number, err
}

func checkOpenProposals(ctx context.Context, tx *sql.Tx, p Proposal) error {
	var open int
	const q = `SELECT count(*) FROM proposals WHERE item_id = ? AND author_id = ? AND state = 'open'`
	if err := tx.QueryRowContext(ctx, q, p.grammarID, p.authorID).Scan(&open); err != nil || open <= maxOpenProposals {
		return err
	}
	return fail(ErrConflict, "one person can have at most %d open proposals to a grammar; close one first", maxOpenProposals)
}

func setChange(ctx context.Context, tx *sql.Tx, proposal int64, c Change) error {
	return execAll(ctx, tx,
		statement{`REPLACE INTO proposal_texts VALUES (?, ?, ?)`, []any{proposal, c.Base, c.Source}},
		statement{`UPDATE proposals SET fork_id = (SELECT id FROM items WHERE id = ?) WHERE id = ?`, []any{c.Fork, proposal}})
}

// EditProposal changes a proposal that is not merged. Its author may change all of it, and an editor its state.
func (s *Store) EditProposal(ctx context.Context, who Actor, role Role, p Proposal, e ProposalEdit) error {
	switch {
	case !p.Mine && (e.Title != nil || e.Description != nil || e.Change != nil):
		return fail(ErrForbidden, "only its author, %s, can change what a proposal says", p.Author)
	case !p.Mine && role < Editor:
		return fail(ErrForbidden, "only its author and the grammar's editors can close or reopen a proposal")
	}
	if err := e.check(); err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		if err := checkNotArchived(ctx, tx, p.grammarID); err != nil {
			return err
		}
		const update = `UPDATE proposals SET title = coalesce(?1, title), description = coalesce(?2, description), state = coalesce(?3, state),
			closer_id = CASE ?3 WHEN 'open' THEN NULL WHEN 'closed' THEN ?4 ELSE closer_id END, revision = revision + ?5, updated = ?6
			WHERE id = ?7 AND state != 'merged'`
		if done, err := affects(tx.ExecContext(ctx, update, e.Title, e.Description, e.State, who.ID, e.Change != nil, s.now().Unix(), p.id)); err != nil {
			return err
		} else if !done {
			return fail(ErrConflict, "the proposal is merged, and can no longer change")
		}
		if err := checkOpenProposals(ctx, tx, p); err != nil || e.Change == nil {
			return err
		}
		return setChange(ctx, tx, p.id, *e.Change)
	})
}

// Review is what a grammar's pages say about proposals.
type Review struct {
	Open     int    // proposals to it
	Original string // the grammar that it is a copy of, if the actor may propose its changes there
}

// ReviewOf returns a grammar's Review.
func (s *Store) ReviewOf(ctx context.Context, who Actor, grammar Item) (r Review, err error) {
	const q = visibleItems + `SELECT (SELECT count(*) FROM proposals WHERE item_id = :id AND state = 'open'),
		coalesce((SELECT name FROM forks JOIN seen ON seen.id = original_id WHERE item_id = :id AND :edits AND NOT archived), '')`
	err = s.reader.QueryRowContext(ctx, q, who.with(sql.Named("id", grammar.ID), sql.Named("edits", grammar.Role >= Editor))...).Scan(&r.Open, &r.Original)
	return r, err
}

// ForkChange returns what a copy's draft has changed since it was made from the original, or was last merged into it.
func (s *Store) ForkChange(ctx context.Context, fork, original Item) (Change, error) {
	c := Change{Fork: fork.ID}
	const q = `SELECT base, source FROM forks JOIN drafts USING (item_id) WHERE item_id = ? AND original_id = ?`
	err := s.reader.QueryRowContext(ctx, q, fork.ID, original.ID).Scan(&c.Base, &c.Source)
	if errors.Is(err, sql.ErrNoRows) {
		err = fail(ErrInvalid, "%s is not known to be a copy of %s; propose its text instead", fork.Name, original.Name)
	}
	return c, err
}

// noteFork records that a new grammar is a copy of another, unless that is 0.
func noteFork(ctx context.Context, tx *sql.Tx, fork, original int64) error {
	const insert = `INSERT INTO forks SELECT item_id, items.id, source FROM drafts, items WHERE item_id = ? AND items.id = ?`
	_, err := tx.ExecContext(ctx, insert, fork, original)
	return err
}
