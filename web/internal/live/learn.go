package live

// Learning a grammar from the labels of the corpus, and merging it into the page's text.

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/learn"
	"github.com/espalier-ide/espalier/core/relearn"
	"github.com/espalier-ide/espalier/core/textdiff"
	"github.com/espalier-ide/espalier/web/internal/gallery"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// comparedRows bounds the labelled rows on which a merged grammar is tried.
const comparedRows = 500

// savedLabels returns the labels of the corpus with all that the page has been told is saved.
func (s *session) savedLabels(ctx context.Context) (*labelSet, error) {
	s.mu.Lock()
	data := s.corpus // also while the table shows the samples
	s.mu.Unlock()
	if data.corpus.ID == 0 {
		return nil, errNoCorpus
	}
	labels, err := s.newestLabels(ctx, data)
	return labels, s.hub.safe(err)
}

// distinct yields the rows that have labels, but only the first of those that are equal and so share one. It stops when ctx ends.
func (l *labelSet) distinct(ctx context.Context) iter.Seq[corpus.Row] {
	return func(yield func(corpus.Row) bool) {
		for at, id := range l.rows {
			if at%1024 == 0 && schedule.Yield(ctx) != nil {
				return
			}
			row := l.data.row(int(id))
			row.Label = l.labels[at]
			if !l.data.index.IsCopy(row.ID) && !yield(row) {
				return
			}
		}
	}
}

// all is a corpus.Source of all the rows, with their labels.
func (l *labelSet) all(ctx context.Context, visit func(corpus.Row)) error {
	for id := 0; id < len(l.data.rows) && ctx.Err() == nil; id++ {
		row := l.data.row(id)
		row.Label = l.of(id)
		visit(row)
	}
	return ctx.Err()
}

func (s *session) learn(ctx context.Context, c call, _ protocol.LearnRequest) (none learn.Result, _ error) {
	labels, err := s.savedLabels(ctx)
	if err != nil {
		return none, err
	}
	var reported time.Time
	opts := learn.Options{Locale: relearn.Locale(c.source), Progress: func(done float64) {
		if time.Since(reported) > statsEvery {
			reported = time.Now()
			s.send(protocol.Progress{ID: c.id, Done: int64(100 * done), Total: 100})
		}
	}}
	result, err := schedule.Request(ctx, s.account, 0, func(ctx context.Context) (*learn.Result, error) {
		return learn.From(ctx, labels.all, opts)
	})
	if err != nil {
		return none, err
	}
	return *result, nil
}

// mergedWith returns the page's text with a learned one merged in. What a new grammar starts as is nobody's own.
func (s *session) mergedWith(ctx context.Context, c call, learned string) (relearn.Merged, error) {
	return onSource(ctx, s, c, schedule.Brief, func(ctx context.Context) (relearn.Merged, error) {
		if err := schedule.Hold(ctx, relearn.Memory(c.source, learned)); err != nil {
			return relearn.Merged{}, err
		} else if gallery.IsStarter(c.source) {
			return relearn.Merge("", learned)
		}
		return relearn.Merge(c.source, learned)
	})
}

func (s *session) merge(ctx context.Context, c call, r protocol.MergeRequest) (none protocol.Merged, _ error) {
	labels, err := s.savedLabels(ctx)
	if err != nil {
		return none, err
	}
	merged, err := s.mergedWith(ctx, c, r.Learned)
	if err != nil {
		return none, err
	}
	m := protocol.Merged{Revision: c.revision, Source: merged.Source, First: gallery.IsStarter(c.source), Own: merged.Own}
	m.Listing = textdiff.List(relearn.Unstamped(c.source), relearn.Unstamped(merged.Source), nil)
	g, err := s.compile(ctx, c.file, merged.Source, s.options())
	if broken, ok := errors.AsType[*core.CompileError](err); ok {
		m.Problem = broken.Error()
		return m, nil
	} else if err != nil {
		return none, err
	}
	var rows []corpus.Row
	for row := range labels.distinct(ctx) {
		if rows = append(rows, row); len(rows) == comparedRows {
			break
		}
	}
	m.Labelled = int64(len(rows))
	if m.After, err = s.rowsRight(ctx, c, g, rows); err == nil && c.good != nil {
		m.Before, err = s.rowsRight(ctx, c, c.good.grammar, rows)
	}
	return m, err
}

func (s *session) rowsRight(ctx context.Context, c call, g *core.Grammar, rows []corpus.Row) (int64, error) {
	scorer := corpus.Scorer{Grammar: g, Options: s.parseOptions(c), Parse: s.account.Parse, Workers: 1}
	score, err := schedule.Request(ctx, s.account, schedule.Brief, func(ctx context.Context) (corpus.Score, error) {
		return scorer.Run(ctx, corpus.From(rows))
	})
	return score.RowsRight, err
}
