package suggest

// A word that joins a line gets that line's value, whatever the word means: 200 ml
// would be 200 grams. So a new word joins a line only on evidence, which is its
// spelling or the rows' labels. Otherwise the edit asks for the word's value.

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// maxSenses bounds the lines that a question offers, and that labels are tried on. Each costs a pass over the grammar.
func (x *search) maxSenses() int { return min(max(1<<20/(len(x.file.Source)+1), 4), 64) }

// Question asks what a new word means. The answer is one of Like, or an expression.
type Question struct {
	Word string `json:"word"`
	Like []Like `json:"like"`

	// To give the word a value of its own, replace the range by Before, an expression and After.
	edit.Range
	Before string `json:"before"`
	After  string `json:"after"`
}

// Like is the answer that a word means the same as a known one.
type Like struct {
	Words []string    `json:"words"` // which all have the value
	Value string      `json:"value"` // as the grammar writes it
	Edits []edit.Edit `json:"edits"`
}

var errNoQuestion = errors.New("this suggestion asks for no value")

// WithValue answers a suggestion's Question with an expression, which it does not check.
func (s Suggestion) WithValue(expression string) (Suggestion, error) {
	q := s.Question
	if q == nil {
		return s, errNoQuestion
	}
	s.Question, s.Edits = nil, []edit.Edit{{Range: q.Range, Insert: q.Before + expression + q.After}}
	return s, nil
}

// WithValueOf answers a suggestion's Question with a word that means the same.
func (s Suggestion) WithValueOf(word string) (Suggestion, error) {
	if s.Question == nil {
		return s, errNoQuestion
	}
	var known []string
	for _, like := range s.Question.Like {
		if slices.Contains(like.Words, lattice.Fold(word, false)) {
			s.Question, s.Edits = nil, like.Edits
			return s, nil
		}
		known = append(known, like.Words[0])
	}
	return s, fmt.Errorf("%.60q is none of the words that can stand there, such as %s", word, strings.Join(known[:min(len(known), 12)], ", "))
}

// sense is a value that some words have.
type sense struct {
	words []string // folded
	value string
	join  change // gives it to the new word
}

// question is a Question while the search runs.
type question struct {
	word   string
	home   int32 // the non-terminal whose value is in question
	senses []sense
	own    func(value string) change // gives the word a line with this value
}

// ask makes an edit wait for its word's value. Meanwhile it borrows one, to find the rows that would match.
func (x *search) ask(e *candidate, q *question) *candidate {
	q.senses = slices.DeleteFunc(q.senses, func(s sense) bool { return s.join.text == "" })
	if len(q.senses) == 0 || q.own("nil").text == "" {
		return nil
	}
	q.senses = q.senses[:min(len(q.senses), x.maxSenses())]
	e.change, e.question = q.senses[0].join, q
	return e
}

// joinQuestion adds an edit's senses to an earlier question about the same word and non-terminal, if there is one.
func (m *mender) joinQuestion(e *candidate) bool {
	q := e.question
	i := slices.IndexFunc(m.found, func(earlier *candidate) bool {
		return earlier.question != nil && !earlier.moves && earlier.question.word == q.word && m.name(earlier.question.home) == m.name(q.home)
	})
	if i < 0 || e.moves {
		return false
	}
	earlier := m.found[i]
	if len(q.senses) > len(earlier.question.senses) { // The one that knows more words gives the new line its shape.
		m.found[i], earlier, q = e, e, earlier.question
	}
	for _, s := range q.senses {
		if known := earlier.question.senses; len(known) < m.maxSenses() && !slices.ContainsFunc(known, func(k sense) bool { return k.value == s.value }) {
			earlier.question.senses, earlier.title = append(known, s), "add "+code(q.word)+" to "+m.name(q.home)
		}
	}
	return true
}

// evident returns the one sense that a word's spelling speaks for, and the word that it is a form of.
func evident(word string, senses []sense) (found *sense, model string) {
	for i := range senses {
		s := &senses[i]
		like := modelFor(word, s.words)
		if text, err := strconv.Unquote(s.value); like == "" && err == nil && lattice.Fold(text, false) == word {
			like = s.words[0]
		}
		switch {
		case like == "":
		case found == nil:
			found, model = s, like
		case found.value != s.value:
			return nil, ""
		}
	}
	return found, model
}

// forgetter returns the node above a leaf whose value no longer depends on the leaf's text, and its child on the way; or nil.
func forgetter(leaf *node) (n, child *node) {
	for child, n = leaf, leaf.parent; n != nil; child, n = n, n.parent {
		if n.rule.Value != nil && !readsText(n.rule, child.symbol) {
			return n, child
		}
	}
	return nil, nil
}

// readsText reports whether a rule's value can see the text of a child.
func readsText(rule *grammar.Rule, child int32) bool {
	return slices.ContainsFunc(rule.Value.Sources, func(s grammar.Source) bool {
		if s.Slot == grammar.None {
			return s.Builtin == expr.Text || s.Builtin == expr.Tokens
		}
		return rule.Slots[s.Slot].Parts || slices.Contains(rule.Slots[s.Slot].Symbols, child)
	})
}

// testsFor reports whether a value above a leaf names one of some words or their values, and so would not know a new one.
func (x *search) testsFor(leaf *node, words []string) bool {
	words = slices.Clone(words)
	for _, id := range x.g.RulesOf.Of(leaf.parent.symbol) {
		if value := x.g.Rules[id].Syntax.Value.Text; isName(value) {
			words = append(words, lattice.Fold(strings.Trim(value, `"'`), false))
		}
	}
	for n := leaf.parent.parent; n != nil; n = n.parent {
		for _, constant := range constants.FindAllString(n.rule.Syntax.Value.Text, -1) {
			if slices.Contains(words, lattice.Fold(strings.Trim(constant, `"'`), false)) {
				return true
			}
		}
	}
	return false
}

// withValue returns a line's clauses with another value.
func withValue(line *grammar.Rule, value string) string {
	rule := *line.Syntax
	rule.Value.Text = value
	return rule.Clauses()
}

// answered returns the edit with the value that the labels of some rows call for, or nil if they call for none.
// They must tell it from every other value, which labels of spans or of other fields do not.
func (x *search) answered(e *candidate, samples []*row) *candidate {
	samples = slices.DeleteFunc(slices.Clone(samples), func(r *row) bool { return !r.hasValues() })
	if len(samples) > 0 {
		samples = x.affected(x.edited(e.change), samples)
	}
	if len(samples) == 0 {
		return nil
	}
	q := e.question
	fits := func(c change) bool { return 2*x.countRight(x.edited(c), samples) > len(samples) }
	answer := func(c change, value, title string) *candidate {
		if fits(q.own(altered(value))) {
			return nil
		}
		return &candidate{change: c, title: e.title + title, needs: e.needs, odds: e.odds, backed: true}
	}
	fitting := slices.DeleteFunc(slices.Clone(q.senses), func(s sense) bool { return !fits(s.join) })
	if len(fitting) > 0 {
		s := fitting[0]
		if slices.ContainsFunc(fitting, func(other sense) bool { return other.value != s.value }) {
			return nil
		}
		return answer(s.join, s.value, ", as "+code(s.words[0]))
	}
	if value := x.fitted(q.senses[0], samples[0]); value != "" && x.countRight(x.edited(q.own(value)), samples) == len(samples) {
		return answer(q.own(value), value, ", with the value "+code(strings.ReplaceAll(value, "`", "'")))
	}
	return nil
}

// constants finds the texts and numbers in an expression.
var constants = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\b\d+(?:\.\d+)?\b`)

// altered returns an expression with each of its constants changed.
func altered(value string) string {
	return constants.ReplaceAllStringFunc(value, func(constant string) string {
		if _, err := strconv.ParseFloat(constant, 64); err == nil {
			return "7" + constant
		}
		return constant[:1] + "?" + constant[1:]
	})
}

// fitted returns a sense's value with its constants changed to suit a row's label. It returns "" unless the label accounts for each.
func (x *search) fitted(s sense, r *row) string {
	o := x.edited(s.join)
	if o.grammar == nil {
		return ""
	}
	mistakes := o.judge.Of(r.labels[0], r.text, x.parse(o.grammar, r)).Mistakes
	whole := true
	value := constants.ReplaceAllStringFunc(s.value, func(constant string) string {
		for i, m := range mistakes {
			if next := refit(constant, m); next != "" {
				mistakes = slices.Delete(mistakes, i, i+1)
				return next
			}
		}
		whole = false
		return constant
	})
	if !whole || value == s.value {
		return ""
	}
	return value
}

// refit returns the constant that would mend a mistake: a text in place of the wrong one, or a number in proportion.
func refit(constant string, m corpus.Mistake) string {
	number, err := strconv.ParseFloat(constant, 64)
	if err != nil {
		if m.Expected == "" || m.Got != constant[1:len(constant)-1] {
			return ""
		}
		return syntax.Quote(m.Expected)
	}
	expected, err := strconv.ParseFloat(m.Expected, 64)
	got, other := strconv.ParseFloat(m.Got, 64)
	if cmp.Or(err, other) != nil || got == 0 {
		return ""
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number*expected/got, 'g', 9, 64), 64) // it has just been written
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// asked returns the question as its answers would edit the grammar's text.
func (x *search) asked(q *question) *Question {
	const blank = "\uE000" // for private use, and so in no grammar
	own := edit.Difference(x.file.Source, x.applied(q.own(blank)))
	out := &Question{Word: q.word, Range: own.Range}
	out.Before, out.After, _ = strings.Cut(own.Insert, blank)
	for _, s := range q.senses {
		join := edit.Difference(x.file.Source, x.applied(s.join))
		out.Like = append(out.Like, Like{Words: s.words, Value: clip.Shorten(s.value, 200), Edits: []edit.Edit{join}})
	}
	return out
}
