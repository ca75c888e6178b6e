package tokenize

import (
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/words"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Config says how a grammar's texts are split.
type Config struct {
	Tokenizer  Tokenizer // nil means aggressive
	Locale     locale.Locale
	HTML       bool
	Vocabulary func() *words.Vocabulary // the grammar's own words, which nlp and combined prefer
}

// Split fills r with the tokens of a text that is within the row limit. If the meter has stopped by the end, r is good only for another Split.
func (r *Row) Split(ctx context.Context, text string, c *Config, meter *work.Meter) {
	r.config, r.Meter, r.Text, r.numbersReady = c, meter, text, false
	r.Past = r.Past[:0]
	r.offsets.reset(text)
	r.Locale, r.Doubts = c.Locale, locale.Doubts{}
	if !r.Locale.Stated() {
		r.Locale.Reading = r.Assumed
	}
	if c.HTML {
		meter.Fail(r.page.Parse(ctx, text))
		r.Text = r.page.Text
	}
	if meter.Err() == nil {
		r.tokenize()
	}
}

func (r *Row) addToken(start, end int) {
	r.Start = append(r.Start, int32(start))
	r.End = append(r.End, int32(end))
}

// tokenize numbers the positions.
func (r *Row) tokenize() {
	// No text has more tokens than bytes, and memory that is never written costs nothing.
	r.Start = work.Room(r.Start, len(r.Text)+1)
	r.End = append(work.Room(r.End, len(r.Text)+2), 0)
	r.Overlaps, r.spans, r.Overlapping, r.blocks, r.cursor = false, r.spans[:0], r.Overlapping[:0], r.blocks[:0], 0
	if t := r.config.Tokenizer; t != nil {
		t.split(r)
	} else {
		aggressiveTokenizer{}.split(r)
	}
	if r.Meter.Err() != nil {
		return
	}
	if r.Overlaps {
		r.placeSpans()
	}
	r.Start = append(r.Start, int32(len(r.Text)))
	if r.config.HTML {
		r.splitBlocks()
	}
	r.flags = work.Room(r.flags, len(r.Start))[:len(r.Start)]
	clear(r.flags)
	for _, p := range r.blocks {
		r.flags[p] = crossing | wall | noStart
		r.flags[p+1] = noEnd
	}
	r.flags[r.Last()] |= wall | noStart
	if r.Overlaps {
		r.linkSpans()
	}
}

// placeSpans makes a position of every place where one of r.spans starts or ends.
func (r *Row) placeSpans() {
	if len(r.spans) == 0 {
		return
	}
	slices.SortFunc(r.spans, Span.compare)
	r.spans = slices.Compact(r.spans)
	const starts, ends = 1, 2
	marks := work.Room(r.flags, len(r.Text)+1)[:len(r.Text)+1] // the flags are not in use yet
	r.flags = marks
	clear(marks)
	last := 0
	for _, s := range r.spans {
		marks[s.From] |= starts
		marks[s.To] |= ends
		last = max(last, int(s.To))
	}
	start := int(r.spans[0].From)
	for i := start + 1; i <= last; i++ {
		if marks[i] != 0 {
			r.addToken(start, chars.SkipBack(r.Text, i, chars.Space))
			start = chars.Skip(r.Text, i, chars.Space)
			i = start
		}
	}
}

// linkSpans turns r.spans into r.Overlapping, and flags the positions where none starts or ends.
func (r *Row) linkSpans() {
	for _, s := range r.spans {
		if from, to, ok := r.Align(s.From, s.To); ok {
			r.Overlapping = append(r.Overlapping, Span{from, to})
		}
	}
	for p := range r.flags {
		r.flags[p] |= noStart | noEnd
	}
	for _, t := range r.Overlapping {
		r.flags[t.From] &^= noStart
		r.flags[t.To] &^= noEnd
	}
}

// splitBlocks doubles each position between two tokens that holds a block's edge.
func (r *Row) splitBlocks() {
	p, last := int32(0), r.Last()
	for _, at := range r.page.Edges {
		p = seek(r.Start, p, at+1)
		if 0 < p && p < last && r.End[p] <= at && (len(r.blocks) == 0 || r.blocks[len(r.blocks)-1] != p) {
			r.blocks = append(r.blocks, p)
		}
	}
	n := len(r.Start) + len(r.blocks)
	r.Start, r.End = slices.Grow(r.Start, len(r.blocks))[:n], slices.Grow(r.End, len(r.blocks))[:n]
	end := last + 1
	for k := int32(len(r.blocks)); k > 0; k-- {
		p := r.blocks[k-1]
		copy(r.Start[p+k:], r.Start[p:end])
		copy(r.End[p+k:], r.End[p:end])
		r.blocks[k-1], end = p+k-1, p+1
	}
}

// Align returns the positions of a span of bytes, if it starts where a token
// starts, ends where one ends and lies in one block. It is quickest on spans in order.
func (r *Row) Align(start, end int32) (from, to int32, ok bool) {
	if r.Start[r.cursor] > start {
		r.cursor = 0
	}
	from = seek(r.Start, r.cursor, start)
	if from < r.Last() && r.BeforeCrossing(from) {
		from++
	}
	if from >= r.Last() || r.Start[from] != start || r.flags[from]&noStart != 0 {
		return 0, 0, false
	}
	r.cursor = from
	to = seek(r.End, from+1, end)
	if to > r.Last() || r.End[to] != end || r.flags[to]&noEnd != 0 {
		return 0, 0, false
	}
	return from, to, len(r.blocks) == 0 || !r.Crosses(from, to)
}

// Crosses reports whether a block's edge lies between two positions.
func (r *Row) Crosses(from, to int32) bool {
	k, _ := slices.BinarySearch(r.blocks, from)
	return k < len(r.blocks) && r.blocks[k] < to
}

// Cut makes p the last position. A later call may move the end on again, up to where it first was.
func (r *Row) Cut(p int32) { r.Start, r.End = r.Start[:p+1], r.End[:p+1] }

// seek returns the first index, from i on, whose offset is at least b, by steps that double.
func seek(offsets []int32, i, b int32) int32 {
	n := int32(len(offsets))
	if i >= n || offsets[i] >= b {
		return i
	}
	step := int32(1)
	for ; i+step < n && offsets[i+step] < b; step *= 2 {
		i += step
	}
	for step /= 2; step > 0; step /= 2 {
		if i+step < n && offsets[i+step] < b {
			i += step
		}
	}
	return i + 1
}
