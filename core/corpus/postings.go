package corpus

// The words of an Index are kept by blocks of rows. A block hashes each key to a bucket, which lists
// the rows that have some key of that bucket. It keeps no words, so a large vocabulary costs it nothing,
// and two keys in one bucket only make an edit parse a few rows more.

import (
	"context"
	"encoding/binary"
	"math/bits"

	"github.com/espalier-ide/espalier/core/internal/assist/impact"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const (
	blockRows      = 1 << 16
	maxBucketBits  = 15
	longestIndexed = 64 << 10 // bytes; a longer row holds most words anyway
)

// block lists rows by their distance from its first.
type block struct {
	shift     int      // from a mixed key to its bucket
	starts    []uint32 // by bucket: where its list is in lists
	lists     []byte   // a list is the bytes of a Set if it has their length, and else the steps between its rows, as varints
	unindexed Set      // the rows whose keys are not known
}

func (b *block) bucket(key impact.Key) int { return int(uint64(key) * 0x9E3779B97F4A7C15 >> b.shift) }

func (b *block) setBytes() int { return 8 * len(b.unindexed) }

func (b *block) list(bucket int) []byte { return b.lists[b.starts[bucket]:b.starts[bucket+1]] }

// blockBuilder is the working memory of building blocks.
type blockBuilder struct {
	reader  impact.Reader
	buckets []uint16 // those of each row in turn
	ends    []int    // by row: where its buckets end
	tallies []bucketTally
}

type bucketTally struct{ last, bytes uint32 } // last is a row, plus 1

// build indexes the rows from first on. It reads them once, and then knows the size of each list.
func (w *blockBuilder) build(ctx context.Context, x *Index, first int, pay func(bytes int) error) (*block, error) {
	rows := min(x.rows-first, blockRows)
	bucketBits := min(bits.Len(uint(rows))+4, maxBucketBits)
	b := &block{shift: 64 - bucketBits, starts: make([]uint32, 1<<bucketBits+1), unindexed: NewSet(rows)}
	w.buckets, w.ends, w.tallies = w.buckets[:0], w.ends[:0], append(w.tallies[:0], make([]bucketTally, 1<<bucketBits)...)
	for row := range rows {
		if row%(yieldEvery/8) == 0 && work.Yield(ctx) != nil {
			return nil, ctx.Err()
		}
		if !x.IsCopy(first+row) && !w.read(b, uint32(row), x.row(first+row).Text) {
			b.unindexed.Add(row)
		}
		w.ends = append(w.ends, len(w.buckets))
	}
	for bucket, t := range w.tallies {
		b.starts[bucket+1] = b.starts[bucket] + min(t.bytes, uint32(b.setBytes()))
	}
	size := int(b.starts[len(w.tallies)])
	if err := pay(size + 4*len(b.starts) + b.setBytes()); err != nil {
		return nil, err
	}
	b.lists = make([]byte, size)
	w.write(b)
	return b, nil
}

// read notes a row's buckets, and reports whether its keys can be known.
func (w *blockBuilder) read(b *block, row uint32, text string) bool {
	if len(text) > longestIndexed {
		return false
	}
	keys, regular := w.reader.Keys(text)
	for _, key := range keys {
		bucket := b.bucket(key)
		if t := &w.tallies[bucket]; t.last != row+1 {
			t.bytes += uint32(bits.Len32(row+1-t.last)+6) / 7
			t.last, w.buckets = row+1, append(w.buckets, uint16(bucket))
		}
	}
	return regular
}

func (w *blockBuilder) write(b *block) {
	clear(w.tallies)
	start := 0
	for row, end := range w.ends {
		for _, bucket := range w.buckets[start:end] {
			if t, list := &w.tallies[bucket], b.list(int(bucket)); len(list) == b.setBytes() {
				list[row>>3] |= 1 << (row & 7)
			} else {
				t.bytes += uint32(binary.PutUvarint(list[t.bytes:], uint64(uint32(row+1)-t.last)))
				t.last = uint32(row + 1)
			}
		}
		start = end
	}
}

// blockSearch finds the rows of one block after another that may meet a Need.
type blockSearch struct {
	*block
	found map[*impact.Need]Set // in this block, since needs share their parts
	spare []Set
}

func (s *blockSearch) find(into Set, b *block, need *impact.Need) {
	if s.found == nil {
		s.found = map[*impact.Need]Set{}
	}
	s.block = b
	s.add(into, need)
	into.unite(b.unindexed)
	for _, set := range s.found {
		s.spare = append(s.spare, set)
	}
	clear(s.found)
}

// add adds the rows that may meet a need. It recurses on the need's depth, which is bounded.
func (s *blockSearch) add(into Set, need *impact.Need) {
	if need.Parts == nil {
		s.addList(into, s.list(s.bucket(need.Key)))
		return
	}
	set, known := s.found[need]
	if !known {
		set = s.empty()
		if need.All {
			s.addAll(set, need.Parts)
		} else {
			for _, part := range need.Parts {
				s.add(set, part)
			}
		}
		s.found[need] = set
	}
	into.unite(set)
}

// addAll adds to an empty set the rows that may meet all of some needs.
func (s *blockSearch) addAll(into Set, needs []*impact.Need) {
	for _, need := range needs {
		if need.Parts == nil && len(s.list(s.bucket(need.Key))) == 0 {
			return
		}
	}
	s.add(into, needs[0])
	other := s.empty()
	for _, need := range needs[1:] {
		if into.Len() == 0 {
			break
		}
		s.add(other, need)
		for i, word := range other {
			into[i] &= word
		}
		clear(other)
	}
	s.spare = append(s.spare, other)
}

func (s *blockSearch) addList(into Set, list []byte) {
	if len(list) == s.setBytes() {
		for i := range into {
			into[i] |= binary.LittleEndian.Uint64(list[8*i:])
		}
		return
	}
	for row := -1; len(list) > 0; {
		step, size := binary.Uvarint(list)
		row, list = row+int(step), list[size:]
		into.Add(row)
	}
}

// empty returns a set for the block's rows. No block is larger than those before it.
func (s *blockSearch) empty() Set {
	if len(s.spare) == 0 {
		return make(Set, len(s.unindexed))
	}
	set := s.spare[len(s.spare)-1][:len(s.unindexed)]
	s.spare = s.spare[:len(s.spare)-1]
	clear(set)
	return set
}
