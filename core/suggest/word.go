package suggest

import (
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
	rule := leaf.parent.rule
	part, parent := leaf.part()
	if part == nil {
		return nil
	}
	if exact := m.g.Terminals[m.g.Symbols[leaf.symbol].Terminal].Exact; !exact || part.Exact {
		phrase = strings.ToLower(phrase)
	}
	var e *candidate
	var known []string
	if words := wordPattern(rule); part == words || parent == words && words.Kind == syntax.Choice {
		e, known = m.addToClass(leaf, phrase)
	} else {
		e, known = m.addBeside(rule, part, parent, phrase)
		e = m.unlessForgotten(e, leaf, phrase, known)
	}
	if e == nil {
		return nil
	}
	e.need(phrase)
	if strings.Contains(phrase, " ") && slices.ContainsFunc(strings.Fields(phrase), m.isKnown) {
		e.distrust("the grammar has another use for one of its words")
	}
	if !e.evident && e.question == nil && m.testsFor(leaf, known) {
		e.distrust("a value tests for the known words, and would not know this one")
	}
	if !e.evident && e.question == nil && rule.Module.IsStandardImport() {
		e.distrust("only its place in the row suggests that it is such a word")
	}
	judgeWord(e, lattice.Fold(phrase, false), known, fault)
	return e
}

// sensesOf lists the lines of a non-terminal that have words, each with the change that adds a phrase to it.
func (m *mender) sensesOf(symbol int32, phrase string) (senses []sense) {
	for _, id := range m.g.RulesOf.Of(symbol) {
		line := &m.g.Rules[id]
		if words := wordsOf(line); len(words) > 0 {
			senses = append(senses, sense{words, line.Syntax.Value.Text, m.addToLine(line, phrase)})
		}
	}
	return senses
}

func (m *mender) addToLine(line *grammar.Rule, phrase string) change {
	switch words := wordPattern(line); {
	case !m.editable(line) && words == &line.Syntax.Pattern:
		return m.newLine(line, literal(phrase), line.Syntax.Clauses())
	case !m.editable(line):
		return m.variant(line, words, literal(phrase))
	case words.Kind == syntax.Choice || words == &line.Syntax.Pattern:
		return appendChoice(words, phrase)
	default:
		return m.either(words, phrase)
	}
}

// addToClass adds a word to the non-terminal above a leaf, and returns the words that it has.
func (m *mender) addToClass(leaf *node, phrase string) (*candidate, []string) {
	symbol, folded := leaf.parent.symbol, lattice.Fold(phrase, false)
	rules, senses := m.g.RulesOf.Of(symbol), m.sensesOf(symbol, phrase)
	last := &m.g.Rules[rules[len(rules)-1]]
	var known []string
	for _, s := range senses {
		known = append(known, s.words...)
	}
	title := "add " + code(phrase) + " to " + m.name(symbol)
	if s, model := evident(folded, senses); s != nil {
		if s.value != "" {
			title += ", beside " + code(model)
		}
		e := newCandidate(s.join, title, 1)
		if e != nil {
			e.evident = true
		}
		return e, known
	}
	if line := m.plainLine(rules); line != nil {
		return m.unlessForgotten(newCandidate(m.addToLine(line, phrase), title, 1), leaf, phrase, known), known
	}
	own := func(value string) change { return m.newLine(last, literal(phrase), "=> "+value) }
	valued := slices.DeleteFunc(slices.Clone(senses), func(s sense) bool { return s.value == "" })
	switch {
	case len(valued) == 0:
		return m.unlessForgotten(newCandidate(m.newLine(last, literal(phrase), ""), title, 1), leaf, phrase, known), known
	case m.isStandardName(symbol): // Its values are codes, which a word cannot make up.
	case !slices.ContainsFunc(valued, func(s sense) bool { return !isName(s.value) }) && !m.testsFor(leaf, known): // The word can be its own value.
		return newCandidate(own(syntax.Quote(casedLike(valued[len(valued)-1].value, phrase))), title, 1), known
	}
	return m.ask(&candidate{title: title, odds: 1}, &question{phrase, symbol, valued, own}), known
}

// plainLine returns the last line of words that has no clauses and can be changed, or nil.
func (m *mender) plainLine(rules []int32) *grammar.Rule {
	for _, id := range slices.Backward(rules) {
		if line := &m.g.Rules[id]; len(wordsOf(line)) > 0 && m.editable(line) && line.Syntax.Clauses() == "" {
			return line
		}
	}
	return nil
}

// isName reports whether a value is a quoted text without digits, such as "kg" or "USD".
func isName(value string) bool {
	return constants.FindString(value) == value && strings.ContainsFunc(value, unicode.IsLetter) && !strings.ContainsFunc(value, unicode.IsDigit)
}

// unlessForgotten returns an edit that puts a phrase among known words. If a value further up would not tell it
// from them, and nothing shows that they mean the same, the edit asks.
func (m *mender) unlessForgotten(e *candidate, leaf *node, phrase string, known []string) *candidate {
	n, child := forgetter(leaf)
	if e == nil || n == nil {
		return e
	}
	e.evident = modelFor(lattice.Fold(phrase, false), known) != ""
	if e.evident {
		return e
	}
	part, parent := child.part()
	if part == nil {
		return nil
	}
	if parent != nil && parent.Kind == syntax.Choice && parent != &n.rule.Syntax.Pattern {
		part = parent
	}
	own := func(value string) change {
		return m.variantWith(n.rule, part, literal(phrase), withValue(n.rule, value))
	}
	return m.ask(e, &question{phrase, n.symbol, []sense{{known, n.rule.Syntax.Value.Text, e.change}}, own})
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
	return newCandidate(m.either(part, phrase), title, 0.7), known
}

// either turns a part into a choice between it and a phrase.
func (m *mender) either(part *syntax.Pattern, phrase string) change {
	return change{part.Span, "(" + m.file.Text(part.Span) + " | " + literal(phrase).String() + ")"}
}

// judgeWord weighs a new word against those that it joins, and by where else the corpus has it.
func judgeWord(e *candidate, word string, known []string, fault *tally) {
	longest := 0
	for _, k := range known {
		longest = max(longest, utf8.RuneCountInString(k))
	}
	e.odds *= 1 + float64(min(len(known), 20))/100 // A long list is likelier to be open.
	alike := resembles(word, known)
	if fault != nil && (fault.likeness > 1 || !alike) { // Spelling outweighs unusual rows.
		e.odds *= fault.likeness
	}
	switch {
	case e.evident || modelFor(word, known) != "":
		e.odds, e.backed = 4*e.odds, true
	case !slices.ContainsFunc(known, func(k string) bool { return isSign(k) == isSign(word) }):
		e.distrust("it puts a sign in place of a word, or a word in place of a sign")
	case alike:
		e.odds, e.backed = e.odds*(1+2/math.Sqrt(float64(len(known)))), true // Among many words, some are alike by chance.
	case fault != nil && fault.likeness < 1.0/3:
		e.distrust("its rows have few words in common with the rows that match")
	case fault != nil && fault.elsewhere > 0.5:
		e.distrust("the word mostly occurs in other places")
	case !isSign(word) && utf8.RuneCountInString(word) > 2*longest+1:
		e.distrust("it is much longer than the words that stand there")
	}
}

// isSign reports whether a word is punctuation or an operator. A symbol such as £ or ° does the work of a word.
func isSign(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return !unicode.In(r, unicode.P, unicode.Sm, unicode.White_Space) })
}
