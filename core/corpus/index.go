package corpus

import (
	"context"
	"hash/maphash"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/core/internal/assist/impact"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Index knows which rows of a corpus are equal, and which words each holds. With it, equal rows
// are parsed once, and only the rows that an [Edit] can change are parsed again. It is safe for concurrent use.
type Index struct {
	rows   int
	row    func(id int) Row
	next   []int32 // by ID: the next row that equals it, or 0; nil if all rows differ
	copies Set     // the rows that equal an earlier one

	adding sync.Mutex
	blocks []atomic.Pointer[block] // each nil until its words are added
}

// IndexBytesPerRow is the most memory that an [Index] keeps for a row, besides its words.
const IndexBytesPerRow = 5

// NewIndex finds the rows that are equal in all that a result depends on. row must give the
// same for an ID each time, for the IDs from 0 up to rows. Its error is that of ctx.
func NewIndex(ctx context.Context, rows int, row func(id int) Row) (*Index, error) {
	x := &Index{rows: rows, row: row, copies: NewSet(rows), blocks: make([]atomic.Pointer[block], (rows+blockRows-1)/blockRows)}
	type slot struct {
		tag  uint32
		last int32 // the latest row with a text, plus 1
	}
	slots := make([]slot, 1<<bits.Len(uint(rows+rows/2)))
	for id := range rows {
		if id%yieldEvery == 0 && work.Yield(ctx) != nil {
			return nil, ctx.Err()
		}
		r := row(id)
		h := maphash.String(seed, r.Text)
		if !r.Now.IsZero() {
			h += maphash.Comparable(seed, r.Now)
		}
		at := h & uint64(len(slots)-1)
		for ; slots[at].last != 0; at = (at + 1) & uint64(len(slots)-1) {
			if last := int(slots[at].last - 1); slots[at].tag == uint32(h>>32) && r.equals(row(last)) {
				x.link(last, id)
				break
			}
		}
		slots[at] = slot{uint32(h >> 32), int32(id + 1)}
	}
	return x, nil
}

// yieldEvery is how many rows are indexed between two looks at the context.
const yieldEvery = 256

func (r *Row) equals(other Row) bool {
	return r.Text == other.Text && r.Now == other.Now && r.Input == other.Input && r.Status == "" && other.Status == ""
}

func (x *Index) link(last, id int) {
	if x.next == nil {
		x.next = make([]int32, x.rows)
	}
	x.next[last] = int32(id)
	x.copies.Add(id)
}

// Distinct counts the rows that equal no earlier one.
func (x *Index) Distinct() int { return x.rows - x.copies.Len() }

// IsCopy reports whether a row equals an earlier one.
func (x *Index) IsCopy(id int) bool { return x.copies.Has(id) }

// Next returns the next row that equals one, or else 0.
func (x *Index) Next(id int) int {
	if x.next == nil {
		return 0
	}
	return int(x.next[id])
}

// AddWords indexes the words of the rows, unless that is done. It first calls pay for each
// piece of memory that it keeps, and stops at an error. A later call goes on from there.
// Until a row's words are indexed, each edit that can change some row can change that one.
func (x *Index) AddWords(ctx context.Context, pay func(bytes int) error) error {
	x.adding.Lock()
	defer x.adding.Unlock()
	var b blockBuilder
	for i := range x.blocks {
		if x.blocks[i].Load() != nil {
			continue
		}
		built, err := b.build(ctx, x, i*blockRows, pay)
		if err != nil {
			return err
		}
		x.blocks[i].Store(built)
	}
	return nil
}

// Touched returns the rows whose results an edit can change; more of them once ctx has ended.
// expressions, unless nil, returns the [core.Stats.Expressions] of a row's result before the edit.
func (x *Index) Touched(ctx context.Context, e *Edit, expressions func(id int) uint64) Set {
	touched := x.meeting(ctx, e.impact.Need)
	for id := range x.meeting(ctx, e.impact.NeedToRun).All() {
		if expressions == nil || e.rewrites(expressions(id)) {
			touched.Add(id)
		}
	}
	for id, next := range x.next {
		if next != 0 && touched.Has(id) {
			touched.Add(int(next))
		}
	}
	return touched
}

// meeting returns the rows that may meet a need, but for those that equal an earlier one.
func (x *Index) meeting(ctx context.Context, need *impact.Need) Set {
	found := NewSet(x.rows)
	if need == nil {
		return found
	}
	var search blockSearch
	for i := range x.blocks {
		rows := min(x.rows-i*blockRows, blockRows)
		part := found[i*blockRows/64:][:(rows+63)/64]
		if b := x.blocks[i].Load(); b == nil || need == impact.Always || work.Yield(ctx) != nil {
			part.fill(rows)
		} else {
			search.find(part, b, need)
		}
	}
	for i, copies := range x.copies {
		found[i] &^= copies
	}
	return found
}
