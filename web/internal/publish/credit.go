package publish

// What a version records besides its text: who wrote it, and its score.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
)

// checkText adds the difference from the latest version to a report, and warns of other people's changes.
func (c *Checker) checkText(ctx context.Context, item store.Item, r *Report) error {
	text, err := r.Publication.Text()
	if err != nil {
		return err
	}
	if r.Text, err = c.Library.Changes(ctx, item.ID, text); err != nil {
		return err
	}
	if !c.Team {
		r.Text.Authors = []string{}
		for i := range r.Text.Lines {
			r.Text.Lines[i].Authors = nil
		}
	}
	others := slices.DeleteFunc(slices.Clone(r.Text.Authors), func(name string) bool { return name == c.Who.Name })
	if len(others) > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The draft of %s holds changes by %s.", item.Name, strings.Join(others, ", ")))
	}
	return nil
}

// score returns g's score on a grammar's labelled rows. It is nil if there are none, or if not all could be run.
func (c *Checker) score(ctx context.Context, grammar int64, g *core.Grammar) (*corpus.Score, error) {
	if labelled, _, err := c.Library.LabelUsage(ctx, grammar); err != nil || labelled == 0 {
		return nil, err
	}
	timed, cancel := context.WithDeadline(ctx, c.ScoreUntil)
	defer cancel()
	var score corpus.Score
	stored, err := c.Library.Corpus(ctx, grammar)
	scorer := corpus.Scorer{Grammar: g, Options: c.ParseOptions, Parse: c.Parse, Workers: c.Workers}
	if err == nil {
		scorer.Options.Now, err = c.Library.Now(ctx, grammar)
	}
	if err == nil {
		err = c.onCorpus(timed, grammar, stored, func(rows corpus.Source) (err error) {
			score, err = scorer.Run(timed, rows)
			return err
		})
	}
	switch {
	case err == nil && score.Rows > 0:
		return &score, nil
	case timed.Err() != nil, errors.Is(err, store.ErrNotFound): // the corpus may have been replaced
		return nil, ctx.Err()
	}
	return nil, err
}
