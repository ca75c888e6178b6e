package live

// A pass parses rows in the background. Every row has a turn under the quick
// budget before any gets a greater one, so costly rows hold up no others.

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// rowsPerWorker is the number of rows that make another worker worth starting.
const rowsPerWorker = 256

// visitor is shown each result of a pass, in no fixed order. Workers call it at
// the same time, each under its own number.
type visitor func(ctx context.Context, worker, row int, result core.Result)

// parseRows shows visit the final result of each of the rows. It parses equal ones once.
func (s *session) parseRows(ctx context.Context, b *build, data *dataset, rows []int32, visit visitor) error {
	if len(rows) == 0 {
		return ctx.Err()
	}
	wanted, follows := corpus.NewSet(len(data.rows)), corpus.NewSet(len(data.rows))
	for _, row := range rows {
		wanted.Add(int(row))
		if next := data.index.Next(int(row)); next != 0 {
			follows.Add(next)
		}
	}
	visitEqual := func(ctx context.Context, worker, row int, result core.Result) {
		visit(ctx, worker, row, result)
		for row = data.index.Next(row); row != 0 && wanted.Has(row); row = data.index.Next(row) {
			visit(ctx, worker, row, result)
		}
	}
	firsts := slices.DeleteFunc(slices.Clone(rows), func(row int32) bool { return follows.Has(int(row)) })
	left, err := s.parseTier(ctx, b, listing{data, firsts}, schedule.Quick, visitEqual)
	if err != nil {
		return err
	}
	return s.parseCostly(ctx, b, left, visitEqual)
}

// parseCostly parses the rows that the quick budget was too small for, one in each turn.
func (s *session) parseCostly(ctx context.Context, b *build, left listing, visit visitor) (err error) {
	for tier := schedule.Slow; tier < schedule.Tiers && err == nil; tier++ {
		left, err = s.parseTier(ctx, b, left, tier, visit)
	}
	return err
}

// parseTier parses rows under one tier's budget, and returns those that need a greater one.
func (s *session) parseTier(ctx context.Context, b *build, rows listing, tier schedule.Tier, visit visitor) (listing, error) {
	var mu sync.Mutex
	left := []int32{}
	err := corpus.Each(ctx, rows.length(), s.turns(tier, rows.length()), func(ctx context.Context, worker, position int) {
		row := rows.at(position)
		if result, final := b.parse(ctx, rows.data.row(row), tier); final {
			visit(ctx, worker, row, result)
			return
		}
		mu.Lock()
		defer mu.Unlock()
		left = append(left, int32(row))
	})
	slices.Sort(left)
	return listing{rows.data, left}, err
}

// rowsInBatch is the most rows that share the cost of taking a scanner and of looking at the clock.
const rowsInBatch = 64

// inBatches has scan parse some rows under the quick budget, and returns those that it leaves.
func (s *session) inBatches(ctx context.Context, all listing, scan func(ctx context.Context, worker int, rows []int32) (left []int32)) (listing, error) {
	var mu sync.Mutex
	left, size := []int32{}, min(rowsInBatch, 1+len(all.rows)/rowsPerWorker)
	err := corpus.Each(ctx, (len(all.rows)+size-1)/size, s.turns(schedule.Quick, len(all.rows)), func(ctx context.Context, worker, batch int) {
		if costly := scan(ctx, worker, all.rows[batch*size:min((batch+1)*size, len(all.rows))]); len(costly) > 0 {
			mu.Lock()
			defer mu.Unlock()
			left = append(left, costly...)
		}
	})
	slices.Sort(left)
	return listing{all.data, left}, cmp.Or(err, ctx.Err())
}

// workers is the most that a pass over so many rows has.
func (s *session) workers(rows int) int {
	return min(s.account.Workers(schedule.Quick), 1+rows/rowsPerWorker)
}

// turns has each turn of a pass wait for the account's share of the cores.
func (s *session) turns(tier schedule.Tier, rows int) corpus.Options {
	opts := corpus.Options{Workers: 1, Admit: s.account.Background}
	if tier == schedule.Quick {
		opts.Workers, opts.Turn = s.workers(rows), schedule.Turn
	}
	return opts
}
