package tokenize

import (
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/words"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// splitWork is the work of splitting one byte of letters into words.
const splitWork = 16

// nlpTokenizer is aggressive, except that it splits runs of letters into words and keeps numbers whole.
type nlpTokenizer struct{}

func (nlpTokenizer) split(r *Row) {
	text, numbers, vocabulary := r.Text, r.Numbers(), r.config.Vocabulary()
	for i := 0; i < len(text) && r.Meter.Err() == nil; {
		class, end := aggressiveEnd(text, i)
		for len(numbers) > 0 && int(numbers[0].Start) < i {
			numbers = numbers[1:]
		}
		switch {
		case len(numbers) > 0 && int(numbers[0].Start) == i:
			end = chars.Skip(text, int(numbers[0].End), chars.Mark)
			r.addToken(i, end)
		case class == chars.Letter:
			r.addWords(i, end, vocabulary)
		case class != chars.Space:
			r.addToken(i, end)
		}
		i = end
	}
}

func (r *Row) addWords(start, end int, vocabulary *words.Vocabulary) {
	for start < end {
		run := start
		for _, offset := range r.splitter.Split(r.Text[run:end], vocabulary) {
			r.addToken(start, run+offset)
			start = run + offset
		}
		if !r.Meter.Scan(splitWork * (start - run)) {
			return
		}
	}
}

// combinedTokenizer yields the tokens of both aggressive and nlp.
type combinedTokenizer struct{}

func (combinedTokenizer) split(r *Row) {
	aggressiveTokenizer{}.split(r)
	plain := work.Room(r.Overlapping, len(r.Start)) // the tokens are not in use yet
	for i, start := range r.Start {
		plain = append(plain, Span{start, r.End[i+1]})
	}
	r.Overlapping, r.Start, r.End = plain[:0], r.Start[:0], r.End[:1]
	nlpTokenizer{}.split(r)
	r.spans = work.Room(r.spans, len(plain)+len(r.Start))
	for i, start := range r.Start {
		word := Span{start, r.End[i+1]}
		for ; len(plain) > 0 && plain[0].compare(word) < 0; plain = plain[1:] {
			r.spans = append(r.spans, plain[0])
		}
		if len(plain) > 0 && plain[0] == word {
			plain = plain[1:]
		}
		r.spans = append(r.spans, word)
	}
	r.spans = append(r.spans, plain...)
	r.Overlaps, r.Start, r.End = true, r.Start[:0], r.End[:1]
}
