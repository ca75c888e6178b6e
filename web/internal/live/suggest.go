package live

import (
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
	"github.com/espalier-ide/espalier/core/suggest"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	maxGenerated = 100
	shownExample = 120 // characters

	suggestRowBytes = 300 // about what the search keeps for each row
)

// suggest groups the rows that are unmatched or wrong, and keeps each group's rows for the table to be filtered by.
func (s *session) suggest(ctx context.Context, c call, _ protocol.SuggestRequest) ([]protocol.Group, error) {
	// Rows that need more steps than the slow budget has are no use in judging an edit.
	opts := suggest.Options{Compile: s.options(), Parse: schedule.Slow.Limit(s.parseOptions(c)), Now: c.data.ownNow, Workers: s.account.Workers(schedule.Slow)}
	opts.Parse.MaxMemory = s.hub.Limits.MaxMemory
	if labels := c.shownLabels(); labels != nil {
		opts.Label = labels.of
	}
	groups, err := onSource(ctx, s, c, 0, func(ctx context.Context) ([]suggest.Group, error) {
		if input := c.data.corpus.Input; input != "" && c.good != nil {
			g, err := input.Grammar(ctx, c.good.grammar)
			if err != nil {
				return nil, err
			}
			opts.Compile.Input = g.Settings().Input
		}
		if err := schedule.Hold(ctx, suggestRowBytes*int64(len(c.data.rows))); err != nil {
			return nil, err
		}
		return suggest.Run(ctx, core.Text(c.file, c.source), c.data.rows, opts)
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
			indexes[i] = int32(row)
		}
		key := group.Title
		for rows[key] != nil {
			key += "'"
		}
		rows[key] = indexes
		shown = append(shown, protocol.Group{Name: groupName("unmatched", key), Title: group.Title, Wrong: group.Wrong, Rows: len(indexes), Examples: group.Examples, Suggestions: group.Suggestions})
	}
	s.setGroups(ctx, c.data, "unmatched", rows)
	return shown, nil
}

// generate returns sentences that the last good grammar accepts.
func (s *session) generate(ctx context.Context, c call, r protocol.GenerateRequest) ([]string, error) {
	if c.good == nil {
		return nil, errBroken
	} else if r.Count < 1 || r.Count > maxGenerated {
		return nil, fmt.Errorf("ask for 1 to %d sentences", maxGenerated)
	}
	return schedule.Request(ctx, s.account, schedule.Brief, func(ctx context.Context) ([]string, error) {
		return explain.Generate(ctx, c.good.grammar, r.Count, r.Seed, s.parseOptions(c))
	})
}
