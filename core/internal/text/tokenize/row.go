// Package tokenize splits a text into tokens, and numbers the positions between
// them. It is the first stage of building a lattice.
package tokenize

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/html"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/words"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Row is a text with its tokens. A position is a place between tokens together
// with all the white space there. Positions are numbered in text order from 0,
// before the first token, to Last, after the last one; a text without tokens
// has the one position 0.
//
// A block's edge between two tokens of an HTML page is two positions with equal
// offsets. No token starts at the first, and no fragment passes over them.
//
// The zero value is ready for Split, which reuses its memory.
type Row struct {
	Text  string  // what is parsed: the text as given, or a page's visible text
	Start []int32 // by position: the byte of Text where the next token starts
	End   []int32 // by position: the byte of Text where the previous token ends; 0 at position 0

	// Past is empty unless the grammar has @skip. It is set by the lattice.
	Past []int32 // by position: the position after the comments that begin there, or 0

	Overlaps    bool   // Overlapping holds the tokens; otherwise one runs from each position to the next
	Overlapping []Span // positions, in order

	// Where no locale is stated, Split takes the Assumed reading, and Doubts notes what depended on it.
	Assumed locale.Reading
	Doubts  locale.Doubts
	Locale  locale.Locale // the Config's, or else none with the Assumed reading

	Meter *work.Meter // of the latest Split

	config  *Config
	flags   []flag  // by position
	blocks  []int32 // the first positions of blocks' edges
	page    html.Page
	offsets offsets

	cursor       int32  // the position where the last aligned span started
	spans        []Span // bytes of tokens that may overlap
	hits         []Hit
	numbers      []scan.Number
	numbersReady bool
	folder       chars.Folder
	splitter     words.Splitter
}

// flag marks what is unusual about a position.
type flag uint8

const (
	noStart  flag = 1 << iota // no token starts here
	noEnd                     // no token ends here
	wall                      // no fragment passes over: the last position, or the first of a block's edge
	crossing                  // the first position of a block's edge
)

// Span is a pair of positions, or of bytes.
type Span struct{ From, To int32 }

func (s Span) compare(t Span) int {
	return cmp.Or(cmp.Compare(s.From, t.From), cmp.Compare(s.To, t.To))
}

// Last returns the position after the last token.
func (r *Row) Last() int32 { return int32(len(r.Start) - 1) }

// CanStart reports whether a token starts at p.
func (r *Row) CanStart(p int32) bool { return r.flags[p]&noStart == 0 }

// CanEnd reports whether a token ends at p.
func (r *Row) CanEnd(p int32) bool { return r.flags[p]&noEnd == 0 }

// IsWall reports whether no fragment may pass over p.
func (r *Row) IsWall(p int32) bool { return r.flags[p]&wall != 0 }

// Skipped returns the position after the comments that begin at p, or else p.
func (r *Row) Skipped(p int32) int32 {
	if len(r.Past) == 0 {
		return p
	}
	return max(p, r.Past[p])
}

// StartOf returns the byte of Text where something between two positions starts, after any comments.
func (r *Row) StartOf(from, to int32) int32 {
	if past := r.Skipped(from); past < to {
		from = past
	}
	return r.Start[from]
}

// Between returns the text between two positions.
func (r *Row) Between(from, to int32) string { return r.Text[r.StartOf(from, to):r.End[to]] }

// Touching reports whether there is no white space or comment at p.
func (r *Row) Touching(p int32) bool { return r.End[p] == r.Start[p] && r.Skipped(p) == p }

// Break reports whether [Break] holds at p: at a line end, and in HTML at a
// <br>, a block's edge at either end of the text, or the second position of a
// block's edge.
func (r *Row) Break(p int32) bool {
	if r.config.HTML && (p == 0 && r.page.BreakFirst || p == r.Last() && r.page.BreakLast) {
		return true
	}
	from, past := r.End[p], r.Skipped(p)
	if r.config.Characters() && p > 0 { // a line end is a token, and the break follows it
		from = r.Start[p-1]
	}
	gap := r.Text[from:]
	if past < r.Last() {
		gap = r.Text[from:r.Start[past]]
	}
	return !r.BeforeCrossing(p) && HasBreak(gap)
}

// HasBreak reports whether the white space between two tokens holds a line end.
func HasBreak(gap string) bool {
	return gap != " " && strings.ContainsAny(gap, "\n\r\v\f\u0085\u2028\u2029")
}

// BeforeCrossing reports whether p is the first position of a block's edge.
func (r *Row) BeforeCrossing(p int32) bool { return r.flags[p]&crossing != 0 }

// AppendTokens appends the texts of the tokens between two positions. Where tokens
// overlap, it takes the longest that fits, from left to right.
func (r *Row) AppendTokens(texts []string, from, to int32) []string {
	texts = slices.Grow(texts, int(max(to-from, 0)))
	for p := from; p < to; {
		next := p + 1
		if r.Overlaps {
			k := sort.Search(len(r.Overlapping), func(k int) bool {
				return r.Overlapping[k].From > p || r.Overlapping[k].From == p && r.Overlapping[k].To > to
			})
			if k > 0 && r.Overlapping[k-1].From == p {
				next = r.Overlapping[k-1].To
			}
		}
		if r.flags[p]&noStart == 0 {
			texts = append(texts, r.Text[r.Start[p]:r.End[next]])
		}
		p = next
	}
	return texts
}

// TokenSpans returns every token as bytes of Text, by start and then by end.
func (r *Row) TokenSpans() [][2]int32 {
	var spans [][2]int32
	for from, to := range r.EachToken {
		spans = append(spans, [2]int32{r.Start[from], r.End[to]})
	}
	return spans
}

// EachToken yields the positions of every token, in order.
func (r *Row) EachToken(yield func(from, to int32) bool) {
	if r.Overlaps {
		for _, t := range r.Overlapping {
			if t.To <= r.Last() && !yield(t.From, t.To) {
				return
			}
		}
		return
	}
	for p := range r.Last() {
		if r.flags[p]&noStart == 0 && !yield(p, p+1) {
			return
		}
	}
}

// IsWord reports whether the token between two positions is all letters.
func (r *Row) IsWord(from, to int32) bool {
	token := r.Between(from, to)
	class, t := chars.ByByte[token[0]], r.config.Tokenizer
	if class <= chars.Digit && (t == nil || t == aggressiveTokenizer{}) {
		return class == chars.Letter // an ASCII first byte tells
	}
	return chars.SkipWord(token, 0) == len(token)
}

// Within reports whether the bytes of Text from start to end lie in one HTML element with one of these names.
func (r *Row) Within(start, end int32, tags []string) bool {
	return r.config.HTML && r.page.Within(start, end, tags)
}

// Touches reports whether some of the bytes from start to end lie in an HTML element with one of these names.
func (r *Row) Touches(start, end int32, tags []string) bool {
	return r.config.HTML && r.page.Touches(start, end, tags)
}

// Href returns the address of the first link that holds some of the bytes from start to end, or "".
func (r *Row) Href(start, end int32) string {
	if !r.config.HTML {
		return ""
	}
	return r.page.Href(start, end)
}

// Numbers returns the numbers of the text, which it reads once.
func (r *Row) Numbers() []scan.Number {
	switch {
	case r.numbersReady:
	case r.config.Tokenizer == codeTokenizer{}:
		r.numbers = scan.AppendCodeNumbers(r.numbers[:0], r.Text)
	default:
		r.numbers = scan.AppendNumbers(r.numbers[:0], r.Text, &r.Locale)
		if !r.Locale.Stated() && slices.ContainsFunc(r.numbers, func(n scan.Number) bool { return n.Doubtful }) {
			r.Doubts.DecimalMark = true
		}
	}
	r.numbersReady = true
	return r.numbers
}

// Number returns one of Numbers, which must have been called.
func (r *Row) Number(i int32) *scan.Number { return &r.numbers[i] }

// Links returns the links of an HTML page.
func (r *Row) Links() []html.Link {
	if !r.config.HTML {
		return nil
	}
	return r.page.Links
}
