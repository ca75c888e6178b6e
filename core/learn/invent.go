package learn

// With few unmarked rows, a grammar fitted to the marked ones would learn their exact sequences. So more rows are
// invented: two marked rows are spliced at a field that both have, and each field gets a value from some other row.

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// enoughRows is how many unmarked rows make invented ones needless.
const enoughRows = 150

// stretch is a gap of a marked row, or a field.
type stretch struct {
	use
	field int // or -1
}

func stretchesOf(r *row) (all []stretch) {
	for i, m := range r.marks {
		all = append(all, stretch{use{r, r.gap(i)}, -1}, stretch{use{r, m.span}, m.field})
	}
	return append(all, stretch{use{r, r.gap(len(r.marks))}, -1})
}

func (l *learner) inventRows() (rows []*row) {
	const most, mostTokens = 400, 6000
	random := rand.New(rand.NewPCG(3, 3))
	byField := map[int][]stretch{}
	for _, r := range l.marked {
		for _, s := range stretchesOf(r) {
			byField[s.field] = append(byField[s.field], s)
		}
	}
	another := func(f int) stretch { return byField[f][random.IntN(len(byField[f]))] }
	for count := 0; len(rows) < most && count < mostTokens; {
		stretches := stretchesOf(l.marked[random.IntN(len(l.marked))])
		if at := random.IntN(len(stretches)); stretches[at].field >= 0 {
			joint := another(stretches[at].field)
			rest := stretchesOf(joint.row)
			stretches = append(stretches[:at], rest[slices.Index(rest, joint):]...)
		}
		r := joined(stretches, another)
		tokens := r.tokens
		if l.tokenize(r); slices.Equal(r.tokens, tokens) { // as they are, unless two have run together
			rows = append(rows, r)
		}
		count += len(tokens) + 1
	}
	return rows
}

// joined makes a row with the white space before each stretch, and the tokens, words and classes of what fills it.
func joined(stretches []stretch, another func(field int) stretch) *row {
	r := &row{invented: true}
	var text strings.Builder
	for _, s := range filtered(stretches, func(s stretch) bool { return s.from < s.to }) {
		if !s.row.touching(s.from) {
			text.WriteByte(' ')
		}
		if s.field >= 0 {
			s = another(s.field)
		}
		by := len(r.tokens) - s.from
		if s.field >= 0 {
			r.marks = append(r.marks, mark{s.field, s.moved(by)})
		}
		for _, k := range s.row.known {
			if s.holds(k.span) {
				r.known = append(r.known, known{class: k.class, span: k.moved(by)})
			}
		}
		for _, w := range s.row.wordsIn(s.span) {
			r.words = append(r.words, word{w.moved(by), w.text, w.folded})
		}
		for _, token := range s.row.tokens[s.from:s.to] {
			r.tokens = append(r.tokens, token.moved(text.Len()-s.row.tokens[s.from].from))
		}
		text.WriteString(s.text())
	}
	r.text = text.String()
	return r
}
