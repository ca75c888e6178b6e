package tokenize

import (
	"fmt"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Tokenizer splits a text into tokens. Tokenizers are comparable.
type Tokenizer interface {
	// split either calls r.addToken for tokens that cover all but the white
	// space, in order, or sets r.Overlaps and fills r.spans with any tokens at all.
	split(r *Row)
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
	{"code", codeTokenizer{}},
	{"characters", charactersTokenizer{}},
}

// Builtin returns the tokenizer of that name.
func Builtin(name string) (Tokenizer, bool) {
	for _, t := range tokenizers {
		if t.name == name {
			return t.Tokenizer, true
		}
	}
	return nil, false
}

// Names lists the built-in tokenizers.
func Names() []string {
	names := make([]string, len(tokenizers))
	for i, t := range tokenizers {
		names[i] = t.name
	}
	return names
}

// Custom wraps a function that emits tokens as bytes, in any order.
// White space at a token's ends is dropped, and so are repeated and empty tokens.
func Custom(split func(text string, emit func(start, end int)) error) Tokenizer {
	return &customTokenizer{split}
}

type customTokenizer struct {
	emitAll func(text string, emit func(start, end int)) error
}

func (t *customTokenizer) split(r *Row) {
	r.Overlaps = true
	text := r.Text
	err := t.emitAll(text, func(start, end int) {
		switch {
		case start < 0 || end < start || end > len(text):
			r.Meter.Fail(fmt.Errorf("the tokenizer gave bytes %d to %d of a text of %d", start, end, len(text)))
		case insideCharacter(text, start) || insideCharacter(text, end):
			r.Meter.Fail(fmt.Errorf("the tokenizer gave bytes %d to %d, which split a character", start, end))
		case r.Meter.HoldFragments(len(r.spans) + 1):
			start = chars.Skip(text[:end], start, chars.Space)
			if start < end {
				r.spans = append(r.spans, Span{int32(start), int32(chars.SkipBack(text, end, chars.Space))})
			}
		}
	})
	r.Meter.Fail(err)
}

func insideCharacter(text string, i int) bool {
	for back := 1; back < utf8.UTFMax && back <= i; back++ {
		if _, size := utf8.DecodeRuneInString(text[i-back:]); size > back {
			return true
		}
	}
	return false
}
