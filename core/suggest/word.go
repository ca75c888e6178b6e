package suggest

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// wordEdit lets a phrase stand where the trial's literal does.
func (m *mender) wordEdit(t *trial, phrase string, fault *tally) *candidate {
	leaf := t.leaf()
	if leaf == nil || !m.isLiteral(leaf.symbol) {
		return nil
	}
	rule, places := leaf.parent.rule, leaf.parent.places()
	if places == nil {
		return nil
	}
	at := places[slices.Index(leaf.parent.children, leaf)]
	part, parent := enclosing(rule, at, at)
	if exact := m.g.Terminals[m.g.Symbols[leaf.symbol].Terminal].Exact; !exact || part.Exact {
		phrase = strings.ToLower(phrase)
	}
	var e *candidate
	var known []string
	if part == alternativeAt(rule, at) {
		e, known = m.addToClass(rule, phrase)
	} else {
		e, known = m.addBeside(rule, part, parent, phrase)
		if e != nil && rule.Value != nil && len(rule.Value.Inputs) == 0 && !resembles(lattice.Fold(phrase, false), known) {
			e.distrust("it would have the value of " + code(part.Text))
		}
	}
	if e != nil {
		if e.need(phrase); strings.Contains(phrase, " ") && slices.ContainsFunc(strings.Fields(phrase), m.isKnown) {
			e.distrust("the grammar has another use for one of its words")
		}
		judgeWord(e, lattice.Fold(phrase, false), known, fault)
	}
	return e
}

// addToClass adds a word to the non-terminal of a rule, and returns the words that it has.
func (m *mender) addToClass(rule *grammar.Rule, phrase string) (*candidate, []string) {
	var known []string
	var valued string // the last constant that a line gives its words
	var fitting, plain, last *grammar.Rule
	title, folded, nearest := "add "+code(phrase)+" to "+m.name(rule.LHS), lattice.Fold(phrase, false), ""
	gap := func(word string) int { return max(len(word)-len(folded), len(folded)-len(word)) }
	for _, id := range m.g.RulesOf.Of(rule.LHS) {
		line := &m.g.Rules[id]
		words := wordsOf(line)
		for _, word := range words {
			if isVariant(folded, word) && (fitting == nil || gap(word) < gap(nearest)) {
				fitting, nearest = line, word
			}
		}
		if len(words) > 0 && m.editable(line) && line.Syntax.Clauses() == "" {
			plain = line
		}
		if len(words) > 0 && line.Value != nil && len(line.Value.Inputs) == 0 {
			valued = line.Syntax.Value.Text
		}
		known, last = append(known, words...), line
	}
	if fitting != nil && fitting.Value != nil {
		title += ", beside " + code(nearest)
	}
	value := cmp.Or(valued, rule.Syntax.Value.Text)
	switch {
	case fitting != nil && m.editable(fitting):
		return newCandidate(appendChoice(&fitting.Syntax.Pattern, phrase), title, 1), known
	case fitting != nil:
		return newCandidate(m.newLine(fitting, literal(phrase), fitting.Syntax.Clauses()), title, 1), known
	case plain != nil:
		return newCandidate(appendChoice(&plain.Syntax.Pattern, phrase), title, 1), known
	case value == "":
		return newCandidate(m.newLine(last, literal(phrase), ""), title, 1), known
	case strings.HasPrefix(value, `"`) || strings.HasPrefix(value, "'"):
		return newCandidate(m.newLine(last, literal(phrase), "=> "+syntax.Quote(casedLike(value, phrase))), title, 1), known
	}
	e := newCandidate(m.newLine(last, literal(phrase), "=> "+value), title, 1)
	if e != nil {
		e.distrust("its value is a copy of another line's, for you to correct")
	}
	return e, known
}

// casedLike writes a text in capitals if the model has no other letters.
func casedLike(model, text string) string {
	if strings.ContainsFunc(model, unicode.IsUpper) && !strings.ContainsFunc(model, unicode.IsLower) {
		return strings.ToUpper(text)
	}
	return text
}

// appendChoice adds an alternative to a choice, or to a line's only one.
func appendChoice(p *syntax.Pattern, phrase string) change {
	if p.Kind == syntax.Choice {
		p = &p.Items[len(p.Items)-1]
	}
	return insertAt(p.Span.End, " | "+literal(phrase).String())
}

// addBeside lets a phrase stand for a literal inside a longer pattern, and returns the words that stand there now.
func (m *mender) addBeside(rule *grammar.Rule, part, parent *syntax.Pattern, phrase string) (*candidate, []string) {
	title := "allow " + code(phrase) + " in place of " + code(part.Text) + " in " + m.name(rule.LHS)
	known := []string{lattice.Fold(part.Text, false)}
	if parent.Kind == syntax.Choice {
		for _, item := range parent.Items {
			if item.Kind == syntax.Literal && item.Text != part.Text {
				known = append(known, lattice.Fold(item.Text, false))
			}
		}
		part = parent
	}
	switch {
	case !m.editable(rule):
		return newCandidate(m.variant(rule, part, literal(phrase)), title, 0.7), known
	case part == parent:
		return newCandidate(appendChoice(parent, phrase), title, 0.9), known
	}
	return newCandidate(change{part.Span, "(" + m.file.Text(part.Span) + " | " + literal(phrase).String() + ")"}, title, 0.7), known
}

// judgeWord weighs a new word against those that it joins, and by where else the corpus has it.
func judgeWord(e *candidate, word string, known []string, fault *tally) {
	longest := 0
	for _, k := range known {
		longest = max(longest, utf8.RuneCountInString(k))
	}
	e.odds *= 1 + float64(min(len(known), 20))/100 // A long list is likelier to be open.
	switch {
	case slices.ContainsFunc(known, func(k string) bool { return isVariant(word, k) }):
		e.odds, e.backed = 4*e.odds, true
	case !slices.ContainsFunc(known, func(k string) bool { return isSign(k) == isSign(word) }):
		e.distrust("it is another kind of token than those that stand there")
	case resembles(word, known):
		e.odds, e.backed = e.odds*(1+2/math.Sqrt(float64(len(known)))), true // Among many words, some are alike by chance.
	case fault != nil && fault.elsewhere > 0.5:
		e.distrust("the word mostly occurs in other places")
	case !isSign(word) && utf8.RuneCountInString(word) > 2*longest+1:
		e.distrust("it is much longer than the words that stand there")
	}
}

// isSign reports whether a word is punctuation or an operator. A symbol such as £ or ° does the work of a word.
func isSign(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return !unicode.In(r, unicode.P, unicode.Sm, unicode.Z) })
}
