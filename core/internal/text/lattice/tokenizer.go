package lattice

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Tokenizer splits a text into tokens. Tokenizers are comparable.
type Tokenizer interface {
	// split either calls l.addToken for tokens that cover all but the white
	// space, in order, or sets l.overlaps and fills l.spans with any tokens at all.
	split(l *Lattice)
}

var tokenizers = []struct {
	name string
	Tokenizer
}{
	{"space", spaceTokenizer{}},
	{"naive", naiveTokenizer{}},
	{"aggressive", aggressiveTokenizer{}},
	{"nlp", nlpTokenizer{}},
	{"combined", combinedTokenizer{}},
	{"japanese", japaneseTokenizer{}},
}

// BuiltinTokenizer returns the tokenizer of that name.
func BuiltinTokenizer(name string) (Tokenizer, bool) {
	for _, t := range tokenizers {
		if t.name == name {
			return t.Tokenizer, true
		}
	}
	return nil, false
}

// TokenizerNames lists the built-in tokenizers.
func TokenizerNames() []string {
	names := make([]string, len(tokenizers))
	for i, t := range tokenizers {
		names[i] = t.name
	}
	return names
}

// CustomTokenizer wraps a function that emits tokens as bytes, in any order.
// White space at a token's ends is dropped, and so are repeated and empty tokens.
func CustomTokenizer(split func(text string, emit func(start, end int)) error) Tokenizer {
	return &customTokenizer{split}
}

type customTokenizer struct {
	emitAll func(text string, emit func(start, end int)) error
}

func (t *customTokenizer) split(l *Lattice) {
	l.overlaps = true
	text := l.Text
	err := t.emitAll(text, func(start, end int) {
		switch {
		case start < 0 || end < start || end > len(text):
			l.fail(fmt.Errorf("the tokenizer gave bytes %d to %d of a text of %d", start, end, len(text)))
		case insideCharacter(text, start) || insideCharacter(text, end):
			l.fail(fmt.Errorf("the tokenizer gave bytes %d to %d, which split a character", start, end))
		case len(l.spans) >= l.maxEdges:
			l.fail(ErrTooLarge)
		default:
			if start = chars.Skip(text[:end], start, chars.Space); start < end {
				l.spans = append(l.spans, span{int32(start), int32(chars.SkipBack(text, end, chars.Space))})
			}
		}
	})
	if err != nil {
		l.fail(err)
	}
}

func insideCharacter(text string, i int) bool {
	for back := 1; back < utf8.UTFMax && back <= i; back++ {
		if _, size := utf8.DecodeRuneInString(text[i-back:]); size > back {
			return true
		}
	}
	return false
}

func (l *Lattice) addToken(start, end int) {
	l.Start = append(l.Start, int32(start))
	l.End = append(l.End, int32(end))
}

// tokenize numbers the positions.
func (l *Lattice) tokenize() {
	// No text has more tokens than bytes, and memory that is never written costs nothing.
	l.Start = room(l.Start, len(l.Text)+1)
	l.End = append(room(l.End, len(l.Text)+2), 0)
	l.overlaps, l.spans, l.tokens, l.blocks = false, l.spans[:0], l.tokens[:0], l.blocks[:0]
	l.lexer.tokenizer.split(l)
	if l.err != nil {
		return
	}
	if l.overlaps {
		l.placeSpans()
	}
	l.Start = append(l.Start, int32(len(l.Text)))
	if l.lexer.html {
		l.splitBlocks()
	}
	l.flags = room(l.flags, len(l.Start))[:len(l.Start)]
	clear(l.flags)
	for _, p := range l.blocks {
		l.flags[p] = crossing | wall | noStart
		l.flags[p+1] = noEnd
	}
	l.flags[l.Last()] |= wall | noStart
	if l.overlaps {
		l.linkSpans()
	}
}

// placeSpans makes a position of every place where one of l.spans starts or ends.
func (l *Lattice) placeSpans() {
	if len(l.spans) == 0 {
		return
	}
	slices.SortFunc(l.spans, span.compare)
	l.spans = slices.Compact(l.spans)
	const starts, ends = 1, 2
	marks := room(l.flags, len(l.Text)+1)[:len(l.Text)+1] // the flags are not in use yet
	l.flags = marks
	clear(marks)
	last := 0
	for _, s := range l.spans {
		marks[s.from] |= starts
		marks[s.to] |= ends
		last = max(last, int(s.to))
	}
	start := int(l.spans[0].from)
	for i := start + 1; i <= last; i++ {
		if marks[i] != 0 {
			l.addToken(start, chars.SkipBack(l.Text, i, chars.Space))
			start = chars.Skip(l.Text, i, chars.Space)
			i = start
		}
	}
}

// linkSpans turns l.spans into l.tokens, and flags the positions where none starts or ends.
func (l *Lattice) linkSpans() {
	l.cursor = 0
	for _, s := range l.spans {
		if from, to, ok := l.align(s.from, s.to); ok {
			l.tokens = append(l.tokens, span{from, to})
		}
	}
	for p := range l.flags {
		l.flags[p] |= noStart | noEnd
	}
	for _, t := range l.tokens {
		l.flags[t.from] &^= noStart
		l.flags[t.to] &^= noEnd
	}
}

// splitBlocks doubles each position between two tokens that holds a block's edge.
func (l *Lattice) splitBlocks() {
	p, last := int32(0), l.Last()
	for _, at := range l.page.Edges {
		p = seek(l.Start, p, at+1)
		if 0 < p && p < last && l.End[p] <= at && (len(l.blocks) == 0 || l.blocks[len(l.blocks)-1] != p) {
			l.blocks = append(l.blocks, p)
		}
	}
	n := len(l.Start) + len(l.blocks)
	l.Start, l.End = slices.Grow(l.Start, len(l.blocks))[:n], slices.Grow(l.End, len(l.blocks))[:n]
	end := last + 1
	for k := int32(len(l.blocks)); k > 0; k-- {
		p := l.blocks[k-1]
		copy(l.Start[p+k:], l.Start[p:end])
		copy(l.End[p+k:], l.End[p:end])
		l.blocks[k-1], end = p+k-1, p+1
	}
}
