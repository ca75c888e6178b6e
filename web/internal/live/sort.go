package live

import (
	"context"
	"slices"
	"weak"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/live/keysort"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// sorted is all the rows of a dataset in an order. It never changes.
type sorted struct {
	listing
	order protocol.Order
	by    weak.Pointer[results] // those that gave the order, if they were final
}

// sorting reports whether the watch's order is on its way.
func (now state) sorting() bool {
	by := now.watch.Order.By
	return by != "" && now.sorted == nil && (now.good != nil || !orders[by].byResult)
}

// keepSorted puts the rows in the watch's order, once the results that it needs are there.
// Until then they stay in the order that the last results gave.
func (s *session) keepSorted(ctx context.Context) {
	now := s.snapshot()
	order, wanted := orders[now.watch.Order.By]
	if !wanted || order.byResult && !now.run.isSettled() {
		return
	}
	if order.byResult && now.sorted != nil && now.sorted.by.Value() == now.run.results {
		return
	}
	s.persist(ctx, "the rows cannot be sorted yet", func() error {
		result, err := s.sortRows(ctx, now, order)
		if err == nil {
			s.change(ctx, func() { s.sorted = result })
		}
		return err
	})
}

func (s *session) sortRows(ctx context.Context, now state, order order) (*sorted, error) {
	all, final := len(now.data.rows), now.run.isFinished()
	release, err := s.account.Reserve(ctx, keysort.Bytes(all))
	if err != nil {
		return nil, err
	}
	defer release()
	rows, keyed := make([]int32, all), 0
	for row := range all { // those without a match fill it from the end
		if order.byResult && !now.run.digest(row).Matched() {
			rows[all-1-(row-keyed)] = int32(row)
		} else {
			rows[keyed] = int32(row)
			keyed++
		}
	}
	slices.Reverse(rows[keyed:])
	sorter := keysort.Sorter{Keys: s.keysFor(now, order), Descending: now.watch.Order.Descending, Admit: s.account.Background}
	if err := sorter.Sort(ctx, rows[:keyed]); err != nil {
		return nil, err
	}
	result := &sorted{listing: listing{now.data, rows}, order: now.watch.Order}
	if final {
		result.by = weak.Make(now.run.results)
	}
	return result, keep(ctx, s, result, 4*all)
}

// keysFor returns the pass that writes rows' keys.
func (s *session) keysFor(now state, order order) keysort.Keys {
	key := order.key(now)
	return func(ctx context.Context, rows []int32, put func(row int, key []byte)) error {
		buffers := make([][]byte, s.workers(len(rows)))
		visit := func(ctx context.Context, worker, row int, result core.Result) {
			buffers[worker] = key(ctx, buffers[worker][:0], row, result)
			put(row, buffers[worker])
		}
		if order.byResult {
			return s.parseRows(ctx, now.run.build, now.data, rows, visit)
		}
		return corpus.Each(ctx, len(rows), s.turns(schedule.Quick, len(rows)), func(ctx context.Context, worker, i int) {
			visit(ctx, worker, int(rows[i]), core.Result{})
		})
	}
}
