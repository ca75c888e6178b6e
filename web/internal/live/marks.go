package live

// The rows that a user marks for learning. Each comes filled in by the grammar, so that the user only corrects it.

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/learn"
	"github.com/espalier-ide/espalier/web/internal/gallery"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// drawUnmarked picks at random, which teaches more than picking the rows that the grammar is least sure of.
func (s *session) drawUnmarked(ctx context.Context, _ call, r protocol.DrawRequest) (int, error) {
	labels, err := s.savedLabels(ctx)
	if err != nil {
		return 0, err
	}
	data := labels.data
	open := func(row int) bool {
		return !labels.of(row).States() && data.row(row).Status == "" && strings.TrimSpace(data.rows[row]) != "" && len(data.rows[row]) <= learn.MaxRowBytes
	}
	for try := 0; try < 100 && len(data.rows) > 0; try++ {
		if row := rand.IntN(len(data.rows)); row != r.Not && open(row) { //nolint:gosec // it need not be secret
			return row, nil
		}
	}
	left := listing{data: data}.where(open)
	if len(left) == 0 {
		return -1, nil
	}
	return int(left[rand.IntN(len(left))]), nil //nolint:gosec // likewise
}

func (s *session) marks(ctx context.Context, c call, r protocol.MarksRequest) (m protocol.Marks, _ error) {
	key, err := c.labelKey(r.Index)
	if err != nil {
		return m, err
	} else if len(key.Text) > learn.MaxRowBytes {
		return m, fmt.Errorf("row %d has more than %d bytes, which is too long to learn from", r.Index+1, learn.MaxRowBytes)
	}
	labels, err := s.savedLabels(ctx)
	if err != nil {
		return m, err
	}
	m = survey(labels.distinct(ctx))
	m.Text = key.Text
	label := cmp.Or(labels.of(r.Index), &corpus.Label{Partial: true})
	m.Spans, m.Saved = label.Spans, !label.Partial
	if label.Partial {
		result := s.fillIn(ctx, c, r)
		m.Spans, m.Guess = slices.Concat(label.Spans, openCaptures(label, result)), corpus.IsGuess(result)
	}
	m.Spans = apart(m.Spans)
	return m, ctx.Err()
}

// survey says what the labelled rows have to learn from.
func survey(rows iter.Seq[corpus.Row]) (m protocol.Marks) {
	for row := range rows {
		if !row.Label.States() {
			continue
		}
		m.Marked++
		if !row.Label.IsFilled() {
			m.Empty++
		}
		for _, span := range row.Label.Spans {
			if len(m.Fields) < corpus.MaxFields && !slices.Contains(m.Fields, span.Field) {
				m.Fields = append(m.Fields, span.Field)
			}
		}
	}
	return m
}

// fillIn parses a row with the newest grammar that compiles. Without one, the row is left blank.
func (s *session) fillIn(ctx context.Context, c call, r protocol.MarksRequest) core.Result {
	var g *core.Grammar
	if r.Learned != "" {
		if merged, err := s.mergedWith(ctx, c, r.Learned); err == nil {
			g, _ = s.compile(ctx, c.file, merged.Source, s.options())
		}
	}
	if g == nil && c.good != nil && !gallery.IsStarter(c.good.source) {
		g = c.good.grammar
	} else if g == nil {
		return core.Result{}
	}
	row := c.data.row(r.Index)
	return row.Parse(ctx, g, schedule.Slow.Limit(s.parseOptions(c)))
}

// openCaptures returns the captures of the fields that a label has no span of, and does not call empty.
func openCaptures(label *corpus.Label, result core.Result) (spans []corpus.Span) {
	for _, match := range result.Matches {
		for _, c := range match.Captures {
			values, valued := label.Values[c.Name]
			stated := valued && len(values) == 0 || slices.ContainsFunc(label.Spans, func(s corpus.Span) bool { return s.Field == c.Name })
			if !stated && c.Start < c.End {
				spans = append(spans, corpus.Span{Field: c.Name, Start: c.Start, End: c.End})
			}
		}
	}
	return spans
}

// apart drops each span that overlaps an earlier one of the list, and sorts the rest.
func apart(spans []corpus.Span) (kept []corpus.Span) {
	for _, span := range spans {
		at, _ := slices.BinarySearchFunc(kept, span.Start, func(s corpus.Span, start int) int { return s.End - 1 - start })
		if at == len(kept) || span.End <= kept[at].Start {
			kept = slices.Insert(kept, at, span)
		}
	}
	return kept
}
