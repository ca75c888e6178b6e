package learn

import (
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// span is a range of a row's bytes, tokens or words. to is exclusive.
type span struct{ from, to int }

func (s span) holds(t span) bool    { return s.from <= t.from && t.to <= s.to }
func (s span) moved(by int) span    { return span{s.from + by, s.to + by} }
func (s span) overlaps(t span) bool { return s.from < t.to && t.from < s.to }

// mark is where a field is.
type mark struct {
	field int
	span
}

// row is a text that is learned from.
type row struct {
	text   string
	tokens []span // bytes, as the engine will cut them; none is white space
	words  []word
	known  []known // what the standard grammars find
	marks  []mark  // tokens, in order. In an unmarked row they are the teacher's.

	invented bool // from pieces of marked rows

	// These are set in a marked row only.
	source *corpus.Row
	label  *corpus.Label // what the grammar is judged by
	places []place       // in order
}

// place is a mark as it was given, in bytes.
type place struct {
	mark
	value string // the expected value, if the label has one
	class *class // what reads the value from the text, if the text does not spell it
}

func (r *row) textOf(tokens span) string {
	if tokens.from >= tokens.to {
		return ""
	}
	return r.text[r.tokens[tokens.from].from:r.tokens[tokens.to-1].to]
}

func (r *row) token(i int) string { return r.textOf(span{i, i + 1}) }

// touching reports whether token i follows another with no white space between.
func (r *row) touching(i int) bool {
	return i > 0 && i < len(r.tokens) && r.tokens[i-1].to == r.tokens[i].from
}

// cover returns the tokens that some bytes overlap, and whether they have just those bytes.
func (r *row) cover(bytes span) (tokens span, exact bool) {
	tokens.from, _ = slices.BinarySearchFunc(r.tokens, bytes.from+1, func(t span, at int) int { return t.to - at })
	tokens.to, _ = slices.BinarySearchFunc(r.tokens, bytes.to, func(t span, at int) int { return t.from - at })
	return tokens, tokens.from < tokens.to && r.tokens[tokens.from].from == bytes.from && r.tokens[tokens.to-1].to == bytes.to
}

// wordsIn returns the words that begin in a range of tokens.
func (r *row) wordsIn(tokens span) []word {
	return r.words[r.wordAt(tokens.from):r.wordAt(tokens.to)]
}

func (r *row) wordAt(token int) int {
	i, _ := slices.BinarySearchFunc(r.words, token, func(w word, at int) int { return w.from - at })
	return i
}

// gap returns the tokens before mark i, or after the last mark.
func (r *row) gap(i int) span {
	gap := span{0, len(r.tokens)}
	if i > 0 {
		gap.from = r.marks[i-1].to
	}
	if i < len(r.marks) {
		gap.to = r.marks[i].from
	}
	return gap
}

// byteOffsets returns where each code point of a text starts, and then the text's length.
func byteOffsets(text string) []int {
	offsets := make([]int, 0, len(text)+1)
	for at := range text {
		offsets = append(offsets, at)
	}
	return append(offsets, len(text))
}

var usualSpace = regexp.MustCompile(`[\s\pZ]`)

func (l *learner) tokenize(r *row) {
	r.tokens = nil
	if l.characters {
		for at := 0; at < len(r.text); {
			class, size := chars.At(r.text, at)
			if class != chars.Space {
				r.tokens = append(r.tokens, span{at, at + size})
			} else if space := r.text[at : at+size]; !usualSpace.MatchString(space) && !strings.Contains(l.oddSpaces, inRegexp(space)) {
				l.oddSpaces += inRegexp(space)
			}
			at += size
		}
		return
	}
	l.lattice.Split(l.ctx, r.text, &tokenize.Config{}, l.rowMeter())
	for p := range l.lattice.Last() {
		r.tokens = append(r.tokens, span{int(l.lattice.Start[p]), int(l.lattice.End[p+1])})
	}
}
