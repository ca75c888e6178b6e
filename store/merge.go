package store

// Merging a proposal into a draft that others may be typing in.

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/textdiff"
)

// Resolution settles the conflict between these two texts. If the draft's side changes, it no longer applies.
type Resolution struct {
	Draft    string `json:"draft"`
	Proposal string `json:"proposal"`
	Text     string `json:"text"`
}

// Onto returns a draft with the change made, and the conflicts. In those, the text has the change's side.
func (c Change) Onto(draft string) (merged string, conflicts []textdiff.Conflict, err error) {
	conflicts = []textdiff.Conflict{}
	merged, err = textdiff.Merge(c.Base, draft, c.Source, func(conflict textdiff.Conflict) string {
		conflicts = append(conflicts, conflict)
		return conflict.Proposal
	})
	return merged, conflicts, err
}

// Merge is an editor's decision to take a proposal.
type Merge struct {
	Proposal    Proposal // at the revision that they read
	Resolutions []Resolution
	MaxBytes    int // of the draft afterwards
}

// mergedTexts are the draft with what the proposal's author wrote, and then also with what the editor did.
type mergedTexts struct{ proposed, resolved string }

func (m Merge) onto(draft string) (texts mergedTexts, err error) {
	c, unresolved := m.Proposal.Change, 0
	left := map[[2]string][]string{} // by the two sides, which several conflicts may share
	for _, r := range m.Resolutions {
		sides := [2]string{r.Draft, r.Proposal}
		left[sides] = append(left[sides], r.Text)
	}
	var chosen []string
	texts.proposed, err = textdiff.Merge(c.Base, draft, c.Source, func(conflict textdiff.Conflict) string {
		sides := [2]string{conflict.Draft, conflict.Proposal}
		if len(left[sides]) == 0 {
			unresolved++
			return ""
		}
		text := left[sides][0]
		chosen, left[sides] = append(chosen, text), left[sides][1:]
		return asProposed(conflict, text)
	})
	switch {
	case err != nil:
		return texts, err
	case unresolved > 0:
		return texts, fail(ErrConflict, "not merged: the draft and the proposal changed the same lines, and %d of these conflicts have no resolution", unresolved)
	case len(chosen) < len(m.Resolutions):
		return texts, fail(ErrConflict, "not merged: the draft no longer has a conflict that was resolved; read the proposal again")
	}
	texts.resolved, err = textdiff.Merge(c.Base, draft, c.Source, func(textdiff.Conflict) (text string) {
		text, chosen = chosen[0], chosen[1:]
		return text
	})
	if len(texts.resolved) > m.MaxBytes {
		err = fail(ErrTooLarge, "not merged: the grammar would be larger than the limit of %d bytes (--max-grammar-bytes)", m.MaxBytes)
	}
	return texts, err
}

// asProposed returns what stands in a conflict before the editor's own part of a resolution:
// the proposal's side if that was taken, or else the draft's and the proposed lines that stay.
func asProposed(conflict textdiff.Conflict, resolution string) string {
	resolved, proposed := textdiff.Lines(resolution), textdiff.Lines(conflict.Proposal)
	if slices.Equal(resolved, proposed) {
		return resolution
	}
	lines, added := textdiff.Lines(conflict.Draft), map[string]bool{}
	for _, line := range proposed {
		added[line] = true
	}
	for _, line := range lines {
		delete(added, line)
	}
	lines = append(lines, slices.DeleteFunc(resolved, func(line string) bool { return !added[line] })...)
	return strings.Join(append(lines, ""), "\n")
}

// MergeProposal merges a proposal into the draft as it is at that moment, and returns the draft's revision.
func (s *Store) MergeProposal(ctx context.Context, who Actor, m Merge) (revision int64, err error) {
	p := m.Proposal
	if p.State != ProposalOpen {
		return 0, fail(ErrConflict, "the proposal is %s", p.State)
	}
	read, err := s.DraftSource(ctx, p.grammarID)
	if err != nil {
		return 0, err
	}
	texts, err := m.onto(read.Source) // so that the transaction seldom has to
	if err != nil {
		return 0, err
	}
	err = s.write(ctx, func(tx *sql.Tx) error {
		if err := s.closeAsMerged(ctx, tx, who, p); err != nil {
			return err
		}
		draft, err := readDraftWith(ctx, tx, p.grammarID, false)
		if err == nil && draft.Revision != read.Revision {
			texts, err = m.onto(draft.Source)
		}
		if err != nil {
			return err
		}
		revision, err = s.replace(ctx, tx, who, p.grammarID, Replacement{Source: texts.proposed, Reason: fmt.Sprintf("merging proposal %d", p.Number), author: p.authorID})
		if err == nil && texts.resolved != texts.proposed {
			revision, err = s.setSource(ctx, tx, who, p.grammarID, texts.resolved, revision)
		}
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, `UPDATE forks SET base = ? WHERE item_id = ?`, p.Change.Source, p.Change.Fork); err != nil {
			return err
		}
		return setChange(ctx, tx, p.id, Change{draft.Source, texts.resolved, p.Change.Fork})
	})
	return revision, err
}

func (s *Store) closeAsMerged(ctx context.Context, tx *sql.Tx, who Actor, p Proposal) error {
	const update = `UPDATE proposals SET state = 'merged', closer_id = ?, updated = ? WHERE id = ? AND revision = ? AND state = 'open'`
	done, err := affects(tx.ExecContext(ctx, update, who.ID, s.now().Unix(), p.id, p.Revision))
	if err == nil && !done {
		err = fail(ErrStale, "not merged: the proposal has changed since you read it; read it again")
	}
	return err
}
