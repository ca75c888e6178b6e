package lattice

import (
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/words"
)

// splitWork is the work of splitting one byte of letters into words.
const splitWork = 16

// nlpTokenizer is aggressive, except that it splits runs of letters into words and keeps numbers whole.
type nlpTokenizer struct{}

func (nlpTokenizer) split(l *Lattice) {
	text, numbers, vocabulary := l.Text, l.allNumbers(), l.lexer.vocabulary()
	for i := 0; i < len(text) && l.err == nil; {
		class, end := aggressiveEnd(text, i)
		for len(numbers) > 0 && int(numbers[0].Start) < i {
			numbers = numbers[1:]
		}
		switch {
		case len(numbers) > 0 && int(numbers[0].Start) == i:
			end = chars.Skip(text, int(numbers[0].End), chars.Mark)
			l.addToken(i, end)
		case class == chars.Letter:
			l.addWords(i, end, vocabulary)
		case class != chars.Space:
			l.addToken(i, end)
		}
		i = end
	}
}

func (l *Lattice) addWords(start, end int, vocabulary *words.Vocabulary) {
	for start < end {
		run := start
		for _, offset := range l.splitter.Split(l.Text[run:end], vocabulary) {
			l.addToken(start, run+offset)
			start = run + offset
		}
		if !l.spend(splitWork * (start - run)) {
			return
		}
	}
}

func (x *Lexer) gatherWords() *words.Vocabulary {
	var texts []string
	for _, t := range x.terminals {
		if t.Kind == Literal {
			texts = append(texts, t.Text)
		}
	}
	return words.NewVocabulary(texts)
}

// combinedTokenizer yields the tokens of both aggressive and nlp.
type combinedTokenizer struct{}

func (combinedTokenizer) split(l *Lattice) {
	aggressiveTokenizer{}.split(l)
	plain := room(l.tokens, len(l.Start)) // the tokens are not in use yet
	for i, start := range l.Start {
		plain = append(plain, span{start, l.End[i+1]})
	}
	l.tokens, l.Start, l.End = plain[:0], l.Start[:0], l.End[:1]
	nlpTokenizer{}.split(l)
	l.spans = room(l.spans, len(plain)+len(l.Start))
	for i, start := range l.Start {
		word := span{start, l.End[i+1]}
		for ; len(plain) > 0 && plain[0].compare(word) < 0; plain = plain[1:] {
			l.spans = append(l.spans, plain[0])
		}
		if len(plain) > 0 && plain[0] == word {
			plain = plain[1:]
		}
		l.spans = append(l.spans, word)
	}
	l.spans = append(l.spans, plain...)
	l.overlaps, l.Start, l.End = true, l.Start[:0], l.End[:1]
}
