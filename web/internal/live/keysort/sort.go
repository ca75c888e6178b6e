// Package keysort sorts many rows by keys that are computed on demand.
//
// It keeps no whole keys, since a million of them may not fit. A round keeps one
// piece of each row's key, and sorts by that. Rows whose pieces are equal, but not
// the hashes of what follows, are asked for their keys again in the next round.
// The fewer they are, the longer their pieces. Most sorts take one round.
package keysort

import (
	"bytes"
	"cmp"
	"context"
	"hash/maphash"
	"slices"

	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	allPieces     = 32 << 20 // bytes, unless the shortest pieces take more
	shortestPiece = 32
	longestPiece  = 256

	roundBytesPerRow = 32 // besides its piece: its hash, and its places in the lists of rows and of ties
)

// Bytes returns about the most memory that sorting so many rows takes.
func Bytes(rows int) int64 { return int64(rows) * int64(pieceWidth(rows)+roundBytesPerRow) }

// Keys shows put the key of each of the rows, perhaps several at a time. No key is
// the start of another, and the empty key is that of a row without a value.
type Keys func(ctx context.Context, rows []int32, put func(row int, key []byte)) error

// Sorter sorts rows by their keys. Those without a value come last, and equal ones are ordered by their numbers.
type Sorter struct {
	Keys       Keys
	Descending bool
	Admit      func(ctx context.Context, work func(context.Context)) error // runs the comparisons of a round
}

// Sort sorts rows in place.
func (s Sorter) Sort(ctx context.Context, rows []int32) error {
	r := newRound(len(rows), s.Descending)
	for ties := [][]int32{rows}; len(ties) > 0 && r.offset < LongestKey; r.offset += r.width {
		r.begin(ties)
		if err := s.Keys(ctx, r.rows, r.put); err != nil {
			return err
		}
		if err := s.Admit(ctx, func(ctx context.Context) { ties = r.sort(ctx, ties) }); err != nil {
			return err
		}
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

// newRound allocates the memory that all the rounds of a sort use.
func newRound(rows int, descending bool) *round {
	return &round{
		rows: make([]int32, 0, rows), descending: descending,
		pieces: make([]byte, rows*pieceWidth(rows)), rests: make([]uint64, rows), valueless: make([]bool, rows),
	}
}

// begin prepares a round for the rows of some ties.
func (r *round) begin(ties [][]int32) {
	r.rows = r.rows[:0]
	for _, tie := range ties {
		r.rows = append(r.rows, tie...)
	}
	slices.Sort(r.rows)
	r.width = min(len(r.pieces)/max(1, len(r.rows)), longestPiece)
	clear(r.pieces)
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
