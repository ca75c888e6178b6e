package live

// Sorting keeps no values, since a million of them may not fit. A round keeps one
// piece of each row's key, and sorts by that. Rows whose pieces are equal, but not
// the hashes of what follows, are parsed again in the next round for the next piece.
// The fewer they are, the longer their pieces. Most columns take one round.

import (
	"bytes"
	"cmp"
	"context"
	"hash/maphash"
	"slices"
	"weak"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	allPieces     = 32 << 20 // bytes, unless the shortest pieces take more
	shortestPiece = 32
	longestPiece  = 256
	longestKey    = 1024 // rows that agree this far count as equal

	roundBytesPerRow = 32 // besides its piece: its hash, and its places in the lists of rows and of ties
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
	result, err := s.sortRows(ctx, now, order)
	if err != nil {
		s.tell(ctx, "the rows cannot be sorted yet", err)
	}
	for isBusy(err) && waitToRetry(ctx) {
		result, err = s.sortRows(ctx, now, order)
	}
	if err == nil {
		s.change(ctx, func() { s.sorted = result })
	}
}

func (s *session) sortRows(ctx context.Context, now state, order order) (*sorted, error) {
	all, final := len(now.data.rows), now.run.isFinished()
	release, err := s.account.Reserve(ctx, int64(all*(pieceWidth(all)+roundBytesPerRow)))
	if err != nil {
		return nil, err
	}
	defer release()
	rows, unmatched := make([]int32, 0, all), []int32{}
	for row := range all {
		if order.byResult && !now.run.digest(row).Matched() {
			unmatched = append(unmatched, int32(row))
		} else {
			rows = append(rows, int32(row))
		}
	}
	job := sorter{keys: s.keysFor(now, order), descending: now.watch.Order.Descending, admit: s.account.Background}
	if err := job.sort(ctx, rows); err != nil {
		return nil, err
	}
	result := &sorted{listing: listing{now.data, append(rows, unmatched...)}, order: now.watch.Order}
	if final {
		result.by = weak.Make(now.run.results)
	}
	return result, keep(ctx, s, result, 4*all)
}

// keysFor returns the pass that writes rows' keys.
func (s *session) keysFor(now state, order order) keyPass {
	key := order.key(now)
	return func(ctx context.Context, rows []int32, put func(row int, key []byte)) error {
		buffers := make(perWorker[[]byte], s.workers(len(rows)))
		visit := func(ctx context.Context, worker, row int, result core.Result) {
			buffers.with(worker, func(buffer *[]byte) {
				*buffer = key(ctx, (*buffer)[:0], row, result)
				put(row, *buffer)
			})
		}
		if order.byResult {
			return s.parseRows(ctx, now.run.build, now.data, rows, visit)
		}
		return corpus.Each(ctx, len(rows), s.turns(schedule.Quick, len(rows)), func(ctx context.Context, worker, i int) {
			visit(ctx, worker, int(rows[i]), core.Result{})
		})
	}
}

// keyPass shows put the key of each of the rows, perhaps several at a time. No key is
// the start of another, and the empty key is that of a row without a value.
type keyPass func(ctx context.Context, rows []int32, put func(row int, key []byte)) error

// sorter sorts rows by their keys. Those without a value come last, and equal ones stay in the file's order.
type sorter struct {
	keys       keyPass
	descending bool
	admit      func(ctx context.Context, work func(context.Context)) error
}

func (s sorter) sort(ctx context.Context, rows []int32) error {
	ties := [][]int32{rows}
	for offset := 0; len(ties) > 0 && offset < longestKey; {
		r := newRound(ties, offset, s.descending)
		if err := s.keys(ctx, r.rows, r.put); err != nil {
			return err
		}
		if err := s.admit(ctx, func(ctx context.Context) { ties = r.sort(ctx, ties) }); err != nil {
			return err
		}
		offset += r.width
	}
	return ctx.Err()
}

// round holds the bytes from offset to offset+width of some rows' keys.
type round struct {
	rows          []int32 // ascending; a row's place here is its index in the slices below
	offset, width int
	descending    bool
	pieces        []byte
	rests         []uint64 // a hash of what follows the piece
	valueless     []bool
}

var restSeed = maphash.MakeSeed()

func pieceWidth(rows int) int { return min(max(allPieces/(1+rows), shortestPiece), longestPiece) }

func newRound(ties [][]int32, offset int, descending bool) *round {
	r := &round{rows: slices.Concat(ties...), offset: offset, descending: descending}
	slices.Sort(r.rows)
	r.width = pieceWidth(len(r.rows))
	r.pieces, r.rests, r.valueless = make([]byte, len(r.rows)*r.width), make([]uint64, len(r.rows)), make([]bool, len(r.rows))
	return r
}

func (r *round) piece(i int32) []byte { return r.pieces[int(i)*r.width:][:r.width] }

func (r *round) indexOf(row int32) int32 {
	i, _ := slices.BinarySearch(r.rows, row)
	return int32(i)
}

func (r *round) put(row int, key []byte) {
	i := r.indexOf(int32(row))
	r.valueless[i] = len(key) == 0
	key = key[min(r.offset, len(key)):]
	r.rests[i] = maphash.Bytes(restSeed, key[copy(r.piece(i), key):])
}

func (r *round) compare(a, b int32) int {
	switch {
	case r.valueless[a] && !r.valueless[b]:
		return 1
	case r.valueless[b] && !r.valueless[a]:
		return -1
	case r.descending:
		a, b = b, a
	}
	return bytes.Compare(r.piece(a), r.piece(b))
}

// sort sorts each of the ties in place, and returns the parts of them that are still undecided.
func (r *round) sort(ctx context.Context, ties [][]int32) (undecided [][]int32) {
	compared := 0
	inOrder := func(a, b int32) int {
		if compared++; compared%4096 == 0 {
			_ = schedule.Yield(ctx) // a sort cannot be stopped halfway
		}
		return cmp.Or(r.compare(a, b), int(a-b))
	}
	for _, tie := range ties {
		for at, row := range tie {
			tie[at] = r.indexOf(row)
		}
		slices.SortFunc(tie, inOrder)
		for start, end := 0, 0; start < len(tie); start = end {
			differ := false
			for ; end < len(tie) && r.compare(tie[start], tie[end]) == 0; end++ {
				differ = differ || r.rests[tie[start]] != r.rests[tie[end]]
			}
			if differ {
				undecided = append(undecided, tie[start:end])
			}
		}
		for at, i := range tie {
			tie[at] = r.rows[i]
		}
	}
	return undecided
}
