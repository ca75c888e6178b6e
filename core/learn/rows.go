package learn

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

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

// readMarked fills l.fields and l.marked, and returns the texts of the rows that have no label.
func (l *learner) readMarked(rows []corpus.Row) (unmarked []string, err error) {
	var usable []*corpus.Row
	for i := range rows {
		switch source, label := &rows[i], rows[i].Label; {
		case label == nil || label.Partial && len(label.Spans)+len(label.Values) == 0:
			unmarked = append(unmarked, source.Text)
		case source.Input == "html" || source.Input == corpus.Page:
			return nil, &RowError{*source, errors.New("it is HTML, and a grammar can be learned only from plain text")}
		case len(source.Text) > MaxRowBytes:
			return nil, &RowError{*source, fmt.Errorf("it has more than %d bytes, which is too long to learn from", MaxRowBytes)}
		default:
			if err := label.Check(source.Text); err != nil {
				return nil, &RowError{*source, err}
			}
			usable = append(usable, source)
		}
	}
	if n := countFilled(usable); n < len(usable) {
		l.note(Skipped, "", nil, "The rows after %s have no marks, and were taken to be not yet marked.", rowName(usable[n-1]))
		unmarked, usable = append(unmarked, mapped(usable[n:], func(r *corpus.Row) string { return r.Text })...), usable[:n]
	}
	tokens := 0
	for _, source := range usable {
		if tokens >= maxMarkedTokens {
			l.note(Skipped, "", nil, "Only the first %d of the %d marked rows were used, since more would not make the grammar better.", len(l.marked), len(usable))
			break
		}
		r := &row{text: source.Text, source: source}
		l.tokenize(r)
		l.marked, tokens = append(l.marked, r), tokens+len(r.tokens)+1
	}
	for _, source := range usable[len(l.marked):] {
		unmarked = append(unmarked, source.Text)
	}
	if err := l.placeLabels(); err != nil {
		return nil, err
	}
	l.dropRepeats()
	l.nameFields()
	switch {
	case len(l.fields) == 0:
		return nil, ErrNoMarks
	case len(l.fields) > MaxFields:
		return nil, fmt.Errorf("%w: the marked rows have %d", ErrManyFields, len(l.fields))
	}
	l.chooseTokens()
	return unmarked, nil
}

// countFilled returns how many of the first rows somebody has marked. That is all of them,
// unless they end in far more rows without a mark than chance would put together.
func countFilled(rows []*corpus.Row) int {
	const unlikely = 1e-4
	filled, end := 0, 0
	for i, r := range rows {
		if len(r.Label.Spans) > 0 || !every(slices.Collect(maps.Values(r.Label.Values)), func(values []string) bool { return len(values) == 0 }) {
			filled, end = filled+1, i+1
		}
	}
	if rest := len(rows) - end; rest >= max(10, 2*end) && math.Pow(1-float64(filled)/float64(end+1), float64(rest)) < unlikely {
		return end
	}
	return len(rows)
}

// placeSpans turns a row's marked spans into places that hold no white space at their ends, and do not overlap.
func (l *learner) placeSpans(r *row) {
	label := r.source.Label
	spans := slices.Clone(label.Spans)
	slices.SortStableFunc(spans, func(a, b corpus.Span) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	// A result that was confirmed in the editor has spans and values, and the root's value, which is the whole text.
	r.label = &corpus.Label{Values: maps.Clone(label.Values)}
	maps.DeleteFunc(r.label.Values, func(field string, values []string) bool {
		return slices.ContainsFunc(spans, func(s corpus.Span) bool { return s.Field == field }) ||
			field == corpus.RootField && (len(spans) > 0 || len(label.Values) > 1 && slices.Equal(values, []string{strings.TrimSpace(r.text)}))
	})
	offsets := byteOffsets(r.text)
	for _, s := range slices.Compact(spans) {
		from, to := offsets[s.Start], offsets[s.End]
		bytes := span{chars.Skip(r.text[:to], from, chars.Space), chars.SkipBack(r.text, to, chars.Space)}
		switch last := len(r.places) - 1; {
		case bytes.from >= bytes.to:
			l.note(Skipped, s.Field, []*row{r}, "In %s, a mark of %s holds only white space, and was left out.", rowName(r.source), s.Field)
		case last >= 0 && r.places[last].overlaps(bytes):
			l.note(Contradiction, s.Field, []*row{r}, "In %s, the %s %s overlaps a mark of %s, and was left out.",
				rowName(r.source), s.Field, quoted(r.text[from:to]), l.fields[r.places[last].field].label)
		default:
			r.places = append(r.places, place{mark: mark{l.fieldOf(s.Field), bytes}})
			s.Start += utf8.RuneCountInString(r.text[from:bytes.from])
			s.End -= utf8.RuneCountInString(r.text[bytes.to:to])
			r.label.Spans = append(r.label.Spans, s)
		}
	}
}

// field is something that the grammar captures.
type field struct {
	label string
	name  string // of its rule
	class *class // the standard rule that gives its value, if any
}

func (l *learner) fieldOf(label string) int {
	f := int(l.fieldNumbers.of(label))
	if f == len(l.fields) {
		l.fields = append(l.fields, field{label: label})
	}
	return f
}

// nameFields puts the fields that have a mark in the order in which rows tend to have them, and names their rules.
func (l *learner) nameFields() {
	var count, position tally[int]
	for _, r := range l.marked {
		for i, p := range r.places {
			count.add(p.field, 1)
			position.add(p.field, (float64(i)+0.5)/float64(len(r.places)))
		}
	}
	order := count.keys
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(position.count[a]/count.count[a], position.count[b]/count.count[b])
	})
	for _, f := range l.fields {
		if count.count[l.fieldOf(f.label)] == 0 {
			l.note(MarkNext, f.label, nil, "No row has a value of %s, so the grammar lacks it. Mark a row that has one.", f.label)
		}
	}
	if len(order) > MaxFields {
		return
	}
	l.fields = mapped(order, func(f int) field { return l.fields[f] })
	for _, r := range l.marked {
		for i := range r.places {
			r.places[i].field = slices.Index(order, r.places[i].field)
		}
	}
	l.names = newNames(l.fields)
}

// dropRepeats keeps the first of the marked rows that have one text.
func (l *learner) dropRepeats() {
	first := map[string]*row{}
	l.marked = filtered(l.marked, func(r *row) bool {
		earlier, repeated := first[r.text]
		switch {
		case !repeated:
			first[r.text] = r
		case slices.Equal(earlier.places, r.places):
			l.repeats[earlier]++
		default:
			l.note(Contradiction, "", []*row{earlier, r}, "The same text is marked differently in %s and in %s. The first was used.", rowName(earlier.source), rowName(r.source))
		}
		return !repeated
	})
}

// chooseTokens makes each character a token if many marks cut a run of letters or digits, and turns places into marks.
// Where only a few do, they are taken for slips, and learned as if they held the whole run.
func (l *learner) chooseTokens() {
	var all, cutting tally[int]
	for _, r := range l.marked {
		for _, p := range r.places {
			all.add(p.field, 1)
			if _, exact := r.cover(p.span); !exact {
				cutting.add(p.field, 1)
			}
		}
	}
	l.characters = cutting.total >= 0.15*all.total || slices.ContainsFunc(cutting.keys, func(f int) bool {
		return cutting.count[f] >= max(2, all.count[f]/2, 0.2*float64(len(l.marked)))
	})
	for _, r := range l.marked {
		l.tokenize(r)
		for _, p := range r.places {
			tokens, exact := r.cover(p.span)
			if !exact {
				label := l.fields[p.field].label
				l.note(Contradiction, label, []*row{r}, "In %s, the %s %s is only a part of %s, though most marks hold whole words.",
					rowName(r.source), label, quoted(r.text[p.from:p.to]), quoted(r.textOf(tokens)))
			}
			if n := len(r.marks); n == 0 || r.marks[n-1].to <= tokens.from {
				r.marks = append(r.marks, mark{p.field, tokens})
			}
		}
	}
}

// drawSample fills l.sample with distinct texts. It strides through them by
// the golden ratio, so that the sample, and each beginning of it, is spread over them all.
func (l *learner) drawSample(texts []string) {
	seen := map[string]bool{}
	for _, r := range l.marked {
		seen[r.text] = true
	}
	stride, tokens := len(texts)*618/1000, 0
	for len(texts) > 1 && new(big.Int).GCD(nil, nil, big.NewInt(int64(stride)), big.NewInt(int64(len(texts)))).Int64() > 1 {
		stride++ // so that it comes to each text once
	}
	for i := 0; i < min(len(texts), maxLookedAt) && tokens < sampleTokens && len(l.sample) < sampleRows; i++ {
		at := i * stride % len(texts)
		if len(texts[at]) > MaxRowBytes || seen[texts[at]] {
			continue
		}
		r := &row{text: strings.Clone(texts[at])}
		if l.tokenize(r); len(r.tokens) > 0 {
			seen[r.text], l.sample, tokens = true, append(l.sample, r), tokens+len(r.tokens)
		}
	}
}
