package live

import (
	"context"
	"errors"
	"fmt"

	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/collab"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// rewriteAttempts is how often a plan is made again because somebody has typed in one of its drafts.
const rewriteAttempts = 8

// refactor plans a rename or a refactoring, or makes one that the user has seen.
func (s *session) refactor(ctx context.Context, c call, r protocol.RefactorRequest) (protocol.Refactored, error) {
	return onSource(ctx, s, c, schedule.Brief, func(ctx context.Context) (answer protocol.Refactored, err error) {
		if r.Confirm != "" {
			for range rewriteAttempts {
				if answer, err = s.rewrite(ctx, c, r); !errors.Is(err, store.ErrStale) {
					return answer, err
				}
			}
			return answer, errors.New("nothing was changed, because somebody keeps typing in one of these grammars; try again")
		}
		d, err := s.openPlain(c.file, c.source)
		if err != nil {
			return answer, err
		}
		library := s.newShelf()
		if answer.Plan, err = plan(ctx, library.workspace(d), r); err != nil {
			return answer, err
		}
		err = library.keepLabelledColumns(ctx, &answer.Plan)
		if len(answer.Plan.Changes) == 1 && len(answer.Plan.Columns) == 0 {
			answer.Edits = answer.Plan.Changes[0].Edits
		}
		return answer, err
	})
}

// openPlain opens a text with the imports that it names, also on a page that tries it on others.
func (s *session) openPlain(file, source string) (*edit.Document, error) {
	return edit.Open(file, source, s.hub.Options(s.ticket.Who))
}

func plan(ctx context.Context, w edit.Workspace, r protocol.RefactorRequest) (edit.Plan, error) {
	switch r.Action {
	case "rename":
		return w.Rename(ctx, r.From, r.Name)
	case "extract":
		return w.Extract(ctx, r.Range, r.Name)
	case "inline":
		return w.Inline(ctx, r.From)
	case "move":
		if err := store.CheckName(r.Name); err != nil {
			return edit.Plan{}, err
		}
		return w.Move(ctx, r.Range, r.Name)
	}
	return edit.Plan{}, fmt.Errorf("%.40q is not a refactoring", r.Action)
}

// rewrite plans again on the drafts as they are saved, and saves the plan if it is the one that
// was confirmed. Pages that have the drafts open merge it with what is being typed there.
func (s *session) rewrite(ctx context.Context, c call, r protocol.RefactorRequest) (answer protocol.Refactored, _ error) {
	library := s.newShelf()
	own, err := library.Draft(ctx, c.file)
	if err != nil {
		return answer, err
	} else if own == nil {
		return answer, errors.New("this grammar has been renamed or deleted")
	}
	saved := collab.AsEdited(own.Source)
	d, err := s.openPlain(c.file, saved)
	if err != nil {
		return answer, err
	}
	since := edit.Difference(c.source, saved)
	r.From, r.To = since.Shift(r.From), since.Shift(r.To)
	if answer.Plan, err = plan(ctx, library.workspace(d), r); err != nil || answer.Plan.Digest != r.Confirm {
		return answer, err
	}
	rewrite := store.Rewrite{Reason: reasonOf(r)}
	for _, change := range answer.Plan.Changes {
		if len(change.Source) > s.hub.MaxGrammarBytes {
			return answer, fmt.Errorf("%s would be larger than the limit of %d bytes (--max-grammar-bytes)", change.Grammar, s.hub.MaxGrammarBytes)
		}
		from := library.read[change.Grammar]
		if change.New {
			from = library.read[c.file]
		}
		rewrite.Drafts = append(rewrite.Drafts, store.Rewritten{Name: change.Grammar, Source: change.Source, Read: from.item, Revision: from.revision, New: change.New})
	}
	for _, c := range answer.Plan.Columns {
		rewrite.Fields = append(rewrite.Fields, store.RenamedField{Grammar: library.read[c.Grammar].item.ID, Old: c.Old, New: c.New})
	}
	if err := s.hub.Store.Rewrite(ctx, s.ticket.Who, rewrite); errors.Is(err, store.ErrStale) {
		return answer, err
	} else if err != nil {
		return answer, s.hub.safe(err)
	}
	defer s.hub.Changed(0)
	answer.Made = true
	if err := s.hub.Store.FinishRenames(context.WithoutCancel(ctx)); err != nil {
		return answer, fmt.Errorf("the name is changed, but some labels will follow only later: %w", s.hub.safe(err))
	}
	return answer, nil
}

// keepLabelledColumns leaves in a plan only the renamed columns of grammars that have labels, and notes that these follow.
func (l *shelf) keepLabelledColumns(ctx context.Context, p *edit.Plan) error {
	columns := p.Columns
	p.Columns = nil
	for _, c := range columns {
		labelled, _, err := l.hub.Store.LabelUsage(ctx, l.read[c.Grammar].item.ID)
		if err != nil {
			return l.hub.safe(err)
		} else if labelled > 0 {
			p.Columns, p.Notes = append(p.Columns, c), append(p.Notes, fmt.Sprintf("In the labels of %s, %s becomes %s too.", c.Grammar, c.Old, c.New))
		}
	}
	return nil
}

// reasonOf completes "Overwritten by" in the history.
func reasonOf(r protocol.RefactorRequest) string {
	if r.Action == "move" {
		return "moving rules to " + r.Name
	}
	return fmt.Sprintf("renaming to %.80s", r.Name)
}
