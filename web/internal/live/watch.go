package live

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	maxVisible = 200
	margin     = 15 // rows sent on either side of those in view, if there is time

	// After these times an answer goes out as it is, and the rows in view that it lacks follow.
	visibleTime = 80 * time.Millisecond
	marginTime  = 4 * time.Millisecond

	sortingTime = 150 * time.Millisecond // after which rows are sent in the file's order, until theirs is known
)

func (s *session) setWatch(w protocol.Watch) error {
	if w.Offset < 0 || w.Count < 0 || w.Count > maxVisible {
		return fmt.Errorf("a page may watch up to %d rows", maxVisible)
	} else if _, known := orders[w.Order.By]; !known && w.Order.By != "" {
		return fmt.Errorf("there is no order %.20q", w.Order.By)
	} else if filters[w.Filter] == nil && w.Filter != "all" && w.Filter != "" {
		return fmt.Errorf("there is no filter %.20q", w.Filter)
	}
	s.change(s.ctx, func() { s.watch = w })
	return nil
}

// setSamples takes in the samples that the page shows, saved or not.
func (s *session) setSamples(m protocol.Samples) error {
	if err := store.CheckSamples(m.Texts, s.savedSamples()); err != nil {
		return err
	}
	samples := &dataset{name: protocol.SamplesData, rows: m.Texts}
	if err := keep(s.ctx, s, samples, store.SizeOf(m.Texts).Bytes); err != nil {
		return err
	}
	if err := samples.findEqualRows(s.ctx); err != nil {
		return err
	}
	s.mu.Lock()
	s.samples = samples
	s.mu.Unlock()
	return s.setWatch(m.Watch)
}

// answer sends the rows in view. Those that are too costly to wait for go as pending.
func (s *session) answer(ctx context.Context) {
	if s.snapshot().sorting() && !sleep(ctx, sortingTime) {
		return // the order has come, and with it another answer
	}
	_ = s.account.Run(ctx, schedule.Brief, s.sendRows) // fails only if newer work has replaced it
}

func (s *session) sendRows(ctx context.Context) {
	now, began := s.snapshot(), time.Now()
	w := now.watch
	if w.Count == 0 || s.list.update(ctx, now) != nil || now.isLoading() {
		return
	}
	m := protocol.Rows{Serial: w.Serial, Total: s.list.length(), Position: -1, Sorting: now.sorting()}
	if now.good != nil {
		m.Revision, m.Columns, m.Fields = now.good.revision, now.good.captures, now.good.fields
	}
	var pending []corpus.Row
	describe := func(index int, selected bool) protocol.Row {
		r := now.describe(ctx, index, selected, time.Since(began) < visibleTime)
		if r.Status == protocol.StatusPending && now.good != nil {
			pending = append(pending, costlyKey(now.data.row(index)))
		}
		return r
	}
	if w.Selected >= 0 && w.Selected < len(now.data.rows) {
		m.Selected, m.Position = new(describe(w.Selected, true)), s.list.positionOf(w.Selected)
	}
	first := max(0, min(w.Offset, m.Total-w.Count))
	last := min(first+w.Count, m.Total)
	for position := first; position < last; position++ {
		m.Rows = append(m.Rows, describe(s.list.at(position), false))
	}
	m.Offset = first
	for i := 0; i < margin && time.Since(began) < marginTime; i++ {
		if last+i < m.Total {
			m.Rows = append(m.Rows, now.describe(ctx, s.list.at(last+i), false, true))
		}
		if m.Offset > 0 {
			m.Offset--
			m.Rows = slices.Insert(m.Rows, 0, now.describe(ctx, s.list.at(m.Offset), false, true))
		}
	}
	s.change(ctx, func() {
		s.send(m)
		s.wantCostly(now.good, pending)
	})
}

// describe returns a row of the table. It parses only if it may, and under the quick budget.
func (now state) describe(ctx context.Context, index int, selected, mayParse bool) protocol.Row {
	text, result := now.data.rows[index], core.Result{Status: protocol.StatusPending}
	if now.good != nil {
		if known, ok := now.good.costly.Get(costlyKey(now.data.row(index))); ok && known.next == schedule.Tiers {
			result = known.result
		} else if !ok && mayParse {
			if parsed, final := now.good.parse(ctx, now.data.row(index), schedule.Quick); final {
				result = parsed
			}
		}
	}
	r, digest := now.good.describe(index, text, result, selected)
	r.Now = now.data.ownNow(index)
	if now.baseline != nil && digest != 0 {
		now.compare(ctx, &r, result, digest, selected)
	}
	now.addLabel(ctx, &r, result, selected)
	return r
}

// compare adds to a row how its result differs from the baseline's. Only the selected row gets its two trees.
func (now state) compare(ctx context.Context, r *protocol.Row, result core.Result, digest corpus.Digest, selected bool) {
	row, before := now.data.row(r.Index), now.baselineRun.digest(r.Index)
	r.Change = digest.Since(before)
	if before != 0 && r.Change == corpus.Unchanged {
		return
	}
	was, final := now.baseline.parse(ctx, row, schedule.Quick)
	if !final {
		return
	}
	r.Change = digest.Since(corpus.DigestOf(was))
	if r.Change == corpus.OtherTree && selected {
		old, next := now.baseline.withTrees(ctx, row, 1), now.good.withTrees(ctx, row, 1)
		if old.Status == core.StatusMatch && next.Status == core.StatusMatch {
			was, result = old, next
		}
	}
	if r.Change != corpus.Unchanged {
		difference, _ := corpus.Compare(now.good.grammar, was, result)
		r.Difference, r.ChangeCount = new(difference.Shorten()), len(difference.Fields)
	}
}

// rowText returns a row's whole text.
func (s *session) rowText(_ context.Context, c call, m protocol.TextRequest) (string, error) {
	return c.text(m.Index)
}

func (now state) text(index int) (string, error) {
	if index < 0 || index >= len(now.data.rows) {
		return "", fmt.Errorf("there is no row %d", index+1)
	}
	return now.data.rows[index], nil
}
