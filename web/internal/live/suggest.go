package live

import (
	"context"
	"math/rand/v2"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/suggest"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	shownExample = 120 // characters

	suggestRowBytes = 300 // about what the search keeps for each row

	sampleRows  = 5000
	sampleBytes = 400 << 10
)

// suggest groups the rows that are unmatched or wrong, and keeps each group's rows for the table to be filtered by.
func (s *session) suggest(ctx context.Context, c call, r protocol.SuggestRequest) ([]protocol.Group, error) {
	looked, texts := listing{data: c.data}, c.data.rows
	if r.Sample {
		looked.rows = sampleOf(c.data, c.shownLabels())
	}
	sample := len(looked.rows)
	if len(c.data.faults) > 0 { // a row that could not be read has failed, and no edit can mend it
		looked.rows = looked.where(func(row int) bool { return c.data.row(row).Status == "" })
	}
	if looked.rows != nil {
		texts = make([]string, len(looked.rows))
		for i, row := range looked.rows {
			texts[i] = c.data.rows[row]
		}
	}
	// Rows that need more steps than the slow budget has are no use in judging an edit.
	opts := suggest.Options{Compile: s.options(), Parse: schedule.Slow.Limit(s.parseOptions(c)), Workers: s.account.Workers(schedule.Slow)}
	opts.Parse.MaxMemory = s.hub.Limits.MaxMemory
	opts.Now = func(text int) core.Now { return c.data.ownNow(looked.at(text)) }
	if labels := c.shownLabels(); labels != nil {
		opts.Label = func(text int) *corpus.Label { return labels.of(looked.at(text)) }
	}
	groups, err := onSource(ctx, s, c, 0, func(ctx context.Context) ([]suggest.Group, error) {
		if input := c.data.corpus.Input; input != "" && c.good != nil {
			g, err := input.Grammar(ctx, c.good.grammar)
			if err != nil {
				return nil, err
			}
			opts.Compile.Input = g.Settings().Input
		}
		if err := schedule.Hold(ctx, suggestRowBytes*int64(len(texts))); err != nil {
			return nil, err
		}
		return suggest.Run(ctx, core.Text(c.file, c.source), texts, opts)
	})
	if err != nil {
		return nil, err
	}
	shown, rows := []protocol.Group{}, map[string][]int32{}
	for _, group := range groups {
		for i, example := range group.Examples {
			group.Examples[i] = core.Shorten(example, shownExample)
		}
		indexes := make([]int32, len(group.Rows))
		for i, row := range group.Rows {
			indexes[i] = int32(looked.at(row))
		}
		key := group.Title
		for rows[key] != nil {
			key += "'"
		}
		rows[key] = indexes
		shown = append(shown, protocol.Group{
			Name: groupName("unmatched", key), Title: group.Title, Wrong: group.Wrong,
			Rows: len(indexes), Sample: sample, Examples: group.Examples, Suggestions: group.Suggestions,
		})
	}
	s.setGroups(ctx, c.data, "unmatched", rows)
	return shown, nil
}

// sampleOf returns random rows in ascending order, the same each time. Up to half are drawn from
// those that have labels. It returns nil if they would be so many of all that little time is saved.
func sampleOf(data *dataset, labels *labelSet) []int32 {
	random, drawn, bytes := rand.New(rand.NewPCG(1, 1)), corpus.NewSet(len(data.rows)), 0
	for draws := 0; draws < sampleRows && bytes < sampleBytes; draws++ {
		if 4*draws >= len(data.rows) {
			return nil
		}
		row := random.IntN(len(data.rows))
		if at := draws / 2; labels != nil && draws%2 == 0 && at < len(labels.rows) {
			if len(labels.rows) > sampleRows/2 {
				at = random.IntN(len(labels.rows))
			}
			row = int(labels.rows[at])
		}
		drawn.Add(row)
		bytes += len(data.rows[row])
	}
	return listing{data: data}.where(drawn.Has)
}
