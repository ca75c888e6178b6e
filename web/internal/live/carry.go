package live

// A run parses only the rows that its edit can change. The others keep their
// results from an earlier run, its base: the last one, or else the last that finished.
//
// Invariant: a run that has finished holds what a pass over all rows would have given. Only which
// values are counted may differ, in a column that has too many, as it does from one pass to another.

import (
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/live/tally"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// bases are the runs that the next one can start from. Nothing writes to them any more when it does.
type bases struct{ last, finished *run }

// carry is what a run can take over from a base.
type carry struct {
	base       *run
	stale      corpus.Set   // the rows that must be parsed
	footprints []*footprint // of the other rows, by their numbers, with their new lines
	idle       bool         // no row must be parsed, and the columns are the same
}

// beginRun gives a run what still holds of an earlier one, puts it in place, and returns the rows that it has to parse.
func (s *session) beginRun(ctx context.Context, r *run, place **run) (left listing, err error) {
	var c *carry
	if err := s.account.Background(ctx, func(ctx context.Context) { c = r.bestCarry(ctx, s.basesFor(r)) }); err != nil {
		return left, err
	}
	stale := len(r.data.rows)
	if c != nil {
		stale = c.stale.Len()
	}
	if !s.awaitPause(ctx, stale) {
		return left, ctx.Err()
	}
	if bytes := runBytesPerRow * len(r.data.rows); (c == nil || !c.idle) && !keepSoon(ctx, s, r.results, bytes) {
		c = nil // whose base may hold the room
		if err := s.keepAlone(ctx, r, bytes); err != nil {
			return left, err
		}
	}
	err = s.account.Background(ctx, func(context.Context) {
		if c == nil {
			r.startEmpty()
		} else {
			r.takeOver(c)
			if scoring := s.snapshot().scoring; r.footprints != nil && scoring != nil && scoring.build == r.build {
				scoring.takeOver(c.base.scoring.Load(), c.stale)
			}
		}
		left = r.left()
	})
	s.change(ctx, func() {
		*place = r
		if r.footprints != nil {
			s.bases[r.data] = bases{r, s.bases[r.data].finished}
			s.keepIndexing()
		}
	})
	return left, err
}

// keepAlone charges a run for memory that is short. It lets go of the earlier runs, and waits for the room.
func (s *session) keepAlone(ctx context.Context, r *run, bytes int) error {
	s.change(ctx, func() { clear(s.bases) })
	return keep(ctx, s, r.results, bytes)
}

// basesFor leaves the baseline's run only a base that has finished, since the last one may still be running.
func (s *session) basesFor(r *run) bases {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r.footprints == nil {
		return bases{finished: s.bases[r.data].finished}
	}
	return s.bases[r.data]
}

// bestCarry returns the carry that leaves r the fewest rows to parse, or nil.
func (r *run) bestCarry(ctx context.Context, from bases) (best *carry) {
	for _, base := range slices.Compact([]*run{from.last, from.finished}) {
		if base == nil || best != nil && best.idle {
			continue
		}
		if c := r.carryFrom(ctx, base); c != nil && (best == nil || c.stale.Len() < best.stale.Len()) {
			best = c
		}
	}
	return best
}

// carryFrom returns nil if no result is sure to hold.
func (r *run) carryFrom(ctx context.Context, base *run) *carry {
	edit := r.build.editSince(ctx, base.build, r.data)
	if edit == nil || edit.IsTotal() {
		return nil
	}
	kept, _ := base.footprints.snapshot()
	c := &carry{base: base, stale: r.data.index.Touched(ctx, edit, func(row int) uint64 {
		if f := kept[base.numbers[row]]; f != nil {
			return f.expressions
		}
		return 0 // it is stale anyway
	})}
	for number, f := range kept {
		kept[number] = f.after(edit)
	}
	c.footprints = make([]*footprint, len(kept))
	for row, number := range base.numbers {
		if f := kept[number]; f == nil {
			c.stale.Add(row)
		} else if c.footprints[number] == nil && !c.stale.Has(row) {
			c.footprints[number] = f
		}
	}
	c.idle = c.stale.Len() == 0 && slices.Equal(base.build.captures, r.build.captures)
	return c
}

// editSince compares b with an earlier build, as they parse some data. It returns nil if all rows must be parsed for another reason.
func (b *build) editSince(ctx context.Context, earlier *build, data *dataset) *corpus.Edit {
	if b.options[schedule.Quick].Now != earlier.options[schedule.Quick].Now && (b.grammar.ReadsNow() || earlier.grammar.ReadsNow()) {
		return nil
	}
	if b.countsTrees != earlier.countsTrees {
		return nil
	}
	before, err := data.corpus.Input.Grammar(ctx, earlier.grammar)
	if err != nil {
		return nil
	}
	after, err := data.corpus.Input.Grammar(ctx, b.grammar)
	if err != nil {
		return nil
	}
	if (before.FastPath() == nil) != (after.FastPath() == nil) { // the rows on the fast path are counted
		return nil
	}
	return data.index.Edit(before, after)
}

// after returns the footprint after an edit that does not touch its rows, or nil if they must be parsed all the same. f may be nil.
func (f *footprint) after(edit *corpus.Edit) *footprint {
	if f == nil || f.fragile && !edit.IsIdle() {
		return nil
	}
	if f.validatorErrors > 0 && (!edit.IsIdle() || edit.MovesRules()) { // for the sake of their message
		return nil
	}
	moved := *f
	var known bool
	if moved.Lines, known = edit.Move(f.Lines); !known {
		return nil
	}
	return &moved
}

// takeOver gives r the results of the rows that are not stale.
func (r *run) takeOver(c *carry) {
	if r.footprints != nil {
		r.footprints = newFootprints(c.footprints)
		if slices.ContainsFunc(c.footprints, func(f *footprint) bool { return f != nil && f.validatorErrors > 0 }) {
			_, r.footprints.validatorError = c.base.footprints.snapshot()
		}
	}
	if c.idle {
		r.results = c.base.results
		return
	}
	r.digests = slices.Clone(c.base.digests)
	for row := range c.stale.All() {
		r.digests[row] = 0
	}
	if r.footprints == nil {
		return
	}
	r.numbers = slices.Clone(c.base.numbers)
	for row := range c.stale.All() {
		r.numbers[row] = 0
	}
	for _, f := range c.footprints {
		if f != nil {
			r.grown.Add(f.bytes())
		}
	}
	r.values = tally.New(r.build.columns(), len(r.workers), &r.grown.Int64)
	r.values.TakeOver(c.base.values, c.stale)
}

// takeOver gives s the outcomes of the rows that are not stale, if both scorings judge alike. Either may be nil.
func (s *scoring) takeOver(earlier *scoring, stale corpus.Set) {
	if s == nil || earlier == nil || s.judging != earlier.judging || s.labels != earlier.labels {
		return
	}
	for at, row := range s.labels.rows {
		if !stale.Has(int(row)) {
			s.outcomes[at].Store(earlier.outcomes[at].Load())
		}
	}
}

// keepIndexing has the words of the session's data indexed, as far as there is memory to spare.
// Those of a page's source are of no use. The caller holds s.mu.
func (s *session) keepIndexing() {
	index, input := s.data.index, s.data.corpus.Input
	if s.indexed || input == corpus.Page || input == "html" {
		return
	}
	s.indexed = true
	s.start(&s.indexing, func(ctx context.Context) {
		_ = s.account.Background(ctx, func(ctx context.Context) { // without the words, edits only take longer
			_ = index.AddWords(ctx, func(bytes int) error {
				if bytes <= trifle {
					return nil
				}
				return schedule.KeepSpare(s.account, index, int64(bytes))
			})
		})
	})
}
