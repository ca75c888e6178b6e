package learn

// Every option that a few examples suggest is proposed. Pruning later removes most of them.

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// The costs from which fitting starts.
const orderCost, soloCost, partCost, listCost = 0.5, 4, 2.7, 0.3

var (
	letters = term{pattern: `[\pL\pM]+`, builtin: "Word"}
	digits  = term{pattern: `\p{Nd}+`, builtin: "Digits"}

	caseShapes = map[string]term{
		"lowercase":   {shape: "lowercase", pattern: `\p{Ll}+`},
		"capitalized": {shape: "capitalized", pattern: `\p{Lu}\p{Ll}+`},
		"capitals":    {shape: "capitals", pattern: `\p{Lu}{2,}`},
		"initial":     {shape: "initial", pattern: `\p{Lu}`},
	}
)

// anyToken is [*], but for the white space that is a token where each character is one.
func (l *learner) anyToken() term {
	if l.characters {
		return term{pattern: `\S`}
	}
	return term{}
}

// literal returns a literal for a text, in one spelling for all letter cases: lower case, if the text ever has that.
func (l *learner) literal(text string) term {
	folded := string(l.folder.Fold(text, false))
	if l.spellings[folded] == "" {
		l.spellings[folded] = text
	}
	if l.characters && !chars.IsASCII(text) { // where literals are not normalized
		return term{literal: text}
	}
	return term{literal: l.spellings[folded]}
}

// shapes returns terms that match a word, other than its literal. The first is the most natural.
func (d *draft) shapes(w word) []term {
	form, length := outline(w.text), utf8.RuneCountInString(w.text)
	own := term{pattern: commonPattern([]string{w.text}, false)}
	counted := term{pattern: commonPattern([]string{w.text}, true)}
	anyWord := term{shape: "word", pattern: d.anyWord}
	cased, hasCase := caseShapes[letterCase(w.text)]
	switch {
	case isSign(w.text):
		return nil
	case d.characters && length == 1:
		return []term{counted}
	case d.characters && len(form) == 1 && !hasCase:
		return []term{own, counted}
	case d.characters && hasCase && form == "a":
		return []term{cased, anyWord}
	case form == "9" && chars.IsASCII(w.text):
		return []term{digits, counted}
	case form == "a":
		found := []term{letters, anyWord}
		if hasCase {
			found[0] = cased
		}
		if length <= 2 {
			found = append(found, term{pattern: []string{`\pL`, `\pL{2}`}[length-1]})
		} else if ending := suffix(w.text, 2); length >= 5 && letterCase(ending) == "lowercase" {
			found = append(found, term{pattern: `\pL+` + ending})
		}
		return found
	case len(form) <= 7 && (hasDigit(w.text) || length <= 5):
		return []term{own, counted, anyWord}
	}
	return []term{anyWord}
}

// suggestion is an option that is not yet in the draft. Its terms end at the first zero one.
type suggestion struct {
	form  form
	field int
	terms [5]term
}

// support is the evidence for suggestions.
type support struct {
	tally[suggestion]
	rows  map[suggestion][]*row // up to three
	words map[optionName]bool   // those whose endings are counted
}

func (s *support) suggest(x *example, form form, field int, terms ...term) {
	key := suggestion{form: form, field: field}
	if x.invented && terms[0].literal != "" && len(terms) == 1 {
		return // which has no words of its own
	}
	copy(key.terms[:], terms)
	s.add(key, math.Min(x.weight, 3))
	if rows := s.rows[key]; len(rows) < 3 && !slices.Contains(rows, x.row) {
		s.rows[key] = append(rows, x.row)
	}
}

func (d *draft) propose() {
	s := &support{rows: map[suggestion][]*row{}, words: map[optionName]bool{}}
	sizes := make([]tally[bool], len(d.fields)) // by whether a mark has several words
	for _, x := range d.examples {
		for i := range len(x.marks) + 1 {
			for _, w := range x.wordsIn(x.gap(i)) {
				d.suggestWord(s, x, otherForm, -1, w)
			}
		}
		for _, m := range x.marks {
			sizes[m.field].add(d.suggestField(s, x, m), x.weight)
		}
	}
	looping := func(f int) bool { return sizes[f].count[true] > 0.01*sizes[f].total }
	taken := map[optionName]int{}
	for _, key := range s.top(len(s.keys), 0) {
		end := slices.Index(append(key.terms[:], term{}), term{})
		o := option{form: key.form, field: key.field, terms: slices.Clone(key.terms[:end])}
		rows, kind := s.rows[key], optionName{o.form, o.field, fmt.Sprint(o.isListed(), end > 1, o.terms[0].literal == "", o.terms[0].isEnding())}
		most, least := mostOptions(&o), 3.0
		if o.field >= 0 && !o.isListed() {
			least = 0.02 * sizes[o.field].total
		}
		inMarked := rows[0].source != nil
		if o.form == headForm || o.form == tailForm {
			least, inMarked = max(3, 0.05*sizes[o.field].total), false
		}
		if o.terms[0].isEnding() {
			least, inMarked = 8, false
		}
		if s.count[key] < least && !inMarked || len(rows) < 2 && !inMarked || taken[kind] >= most || o.field >= 0 && o.form != wholeForm && !looping(o.field) {
			continue
		}
		if taken[kind]++; o.isListed() && len(rows) == 1 {
			o.onlyIn = rows[0]
		}
		d.add(o)
	}
	for f := range d.fields {
		if looping(f) {
			d.add(option{form: loopForm, field: f})
			d.add(option{form: wordForm, field: f, terms: []term{d.anyToken()}})
		}
		if sizes[f].total == 0 { // Each of its marks shares a token with another field's, so its rows will be spelled out.
			d.add(option{form: wholeForm, field: f, terms: []term{d.anyToken()}, cost: levels[len(levels)-1], kept: true, fixed: true})
		}
		if c := d.fields[f].class; c != nil {
			o := d.add(option{form: wholeForm, field: f, terms: []term{{class: c}}})
			o.kept, o.fixed = true, true
		}
	}
	d.add(option{form: otherForm, field: -1, terms: []term{d.anyToken()}, kept: true})
}

// isListed reports whether an option is one entry of a list of words or values.
func (o *option) isListed() bool {
	return len(o.terms) == 1 && o.terms[0].literal != "" && !isSign(o.terms[0].literal)
}

func (t term) isEnding() bool { return strings.HasPrefix(t.pattern, `\pL+`) }

// mostOptions returns how many options of one kind a rule may be offered.
func mostOptions(o *option) int {
	switch {
	case o.form == headForm || o.form == tailForm:
		return 8
	case o.isListed():
		return 50
	case len(o.terms) > 1:
		return 4
	}
	return 10
}

func (d *draft) suggestWord(s *support, x *example, form form, field int, w word) {
	if outline(w.text) != "9" {
		s.suggest(x, form, field, d.literal(w.text))
	}
	for _, t := range d.shapes(w) {
		// An ending counts once for each word that has it.
		if name := (optionName{form, field, w.folded}); !t.isEnding() || !s.words[name] {
			s.words[name] = s.words[name] || t.isEnding()
			s.suggest(x, form, field, t)
		}
	}
}

// suggestField suggests ways to match a mark, and reports whether it has several words.
func (d *draft) suggestField(s *support, x *example, m mark) bool {
	const longestValue = 30 // bytes
	words, text := x.wordsIn(m.span), x.textOf(m.span)
	if _, typed := x.knownAs(d.fields[m.field].class, m.span); typed || len(words) == 0 {
		return false
	}
	if len(words) == 1 {
		d.suggestWord(s, x, wholeForm, m.field, words[0])
	} else {
		for i, w := range []word{words[0], words[len(words)-1]} {
			s.suggest(x, headForm+form(i), m.field, d.literal(w.text))
			if shapes := d.shapes(w); shapes != nil && d.hasRoom() {
				s.suggest(x, headForm+form(i), m.field, shapes[0])
			}
		}
		if len(text) <= longestValue && !hasDigit(text) {
			s.suggest(x, wholeForm, m.field, d.literal(text))
		}
	}
	if len(words) > 1 && len(words) <= len(suggestion{}.terms) {
		s.suggest(x, wholeForm, m.field, mapped(words, func(w word) term { return append(d.shapes(w), d.literal(w.text))[0] })...)
	}
	if form := outline(text); len(words) > 1 && hasDigit(text) && len(form) <= 16 {
		s.suggest(x, wholeForm, m.field, term{pattern: commonPattern([]string{text}, false)})
	}
	if pattern := x.delimited(m.span); pattern != "" && len(words) > 1 {
		s.suggest(x, wholeForm, m.field, term{pattern: pattern})
	}
	for _, w := range words {
		d.suggestWord(s, x, wordForm, m.field, w)
	}
	for _, k := range x.known {
		if k.span == m.span {
			s.suggest(x, wholeForm, m.field, term{class: k.class})
		}
		if m.holds(k.span) && len(words) > 1 {
			s.suggest(x, wordForm, m.field, term{class: k.class})
		}
		if d.hasRoom() && k.from == m.from && k.to < m.to {
			s.suggest(x, headForm, m.field, term{class: k.class})
		}
		if d.hasRoom() && k.from > m.from && k.to == m.to {
			s.suggest(x, tailForm, m.field, term{class: k.class})
		}
	}
	return len(words) > 1
}

// delimited returns a regular expression for some tokens as all that comes before a closing mark or white space, or "".
func (r *row) delimited(tokens span) string {
	text, next := r.textOf(tokens), ""
	if tokens.to < len(r.tokens) {
		next = r.token(tokens.to)
	}
	switch spaced := containsSpace(text); {
	case !spaced && !r.touching(tokens.to):
		return `\S+`
	case slices.Contains([]string{`"`, ")", "]", ">", "|", ";", "”", "»"}, next) && !strings.Contains(text, next):
		return "[^" + inClass(next) + "]+"
	}
	return ""
}

// setCosts starts each option with a confidence like the share of its matches that are right, and
// removes the entries of lists that are mostly wrong. The rarer entries of a list share one cost.
func (d *draft) setCosts() {
	const leastShare, common = 0.25, 15
	right, all, length := make([]float64, len(d.options)), make([]float64, len(d.options)), make([]float64, len(d.options))
	for _, x := range d.examples {
		for from := range x.tokens {
			for _, e := range x.edges[x.first[from]:x.first[from+1]] {
				if all[e.option] += x.weight; e.right {
					right[e.option] += x.weight
					length[e.option] += x.weight * float64(len(x.wordsIn(span{from, int(e.to)})))
				}
			}
		}
	}
	var tokens tally[int] // by field
	for _, x := range d.examples {
		outside := len(x.words)
		for _, m := range x.marks {
			words := len(x.wordsIn(m.span))
			tokens.add(m.field, x.weight*float64(words))
			outside -= words
		}
		tokens.add(-1, x.weight*(float64(outside)+0.01))
	}
	lists := map[optionName]*option{}
	for _, o := range d.options {
		if o.terms == nil || o.fixed {
			continue
		}
		share := (right[o.id] + 0.1) / (all[o.id] + 1)
		if o.field >= 0 && d.fields[o.field].class != nil && o.form != wordForm {
			o.floor = levels[1] // so that the standard rule gives the value
		}
		// A part of the field's frequency is taken out, or it would count again at each word.
		words := max(1, length[o.id]/(right[o.id]+0.01))
		o.cost = max(o.floor, 1.1*words-1.6*math.Log(share)+0.5*math.Log(tokens.count[o.field]/tokens.total))
		switch list := (optionName{form: o.form, field: o.field}); {
		case o.terms[0].isEnding() && share < (1+tokens.count[o.field]/tokens.total)/2.5, o.isListed() && share < leastShare:
			o.cost = removed
		case !o.isListed():
		case right[o.id] < common && lists[list] != nil:
			o.tie, o.cost = lists[list], lists[list].cost
		case right[o.id] < common:
			lists[list], o.cost = o, max(o.floor, listCost)
		}
	}
}

// proposeParts offers each field alone, beside the words that are often beside it, and with its usual neighbours.
func (d *draft) proposeParts() {
	const mostParts = 80
	var parts tally[string]
	elements, rows := map[string][]element{}, map[string]int{}
	var marks tally[int]
	for _, x := range d.examples {
		suggest := func(part ...element) {
			text := d.names.elements(part)
			parts.add(text, min(x.weight, 3))
			elements[text] = part
			rows[text]++
		}
		cue := func(w word) element { return literalElement(d.literal(w.text)) }
		for i, m := range x.marks {
			marks.add(m.field, min(x.weight, 3))
			f, before, after := element{field: m.field}, x.wordsIn(x.gap(i)), x.wordsIn(x.gap(i+1))
			if n := len(before); n > 0 {
				if suggest(cue(before[n-1]), f); n > 1 {
					suggest(cue(before[n-2]), cue(before[n-1]), f)
				}
				if len(after) > 0 && isSign(before[n-1].text) && isSign(after[0].text) {
					suggest(cue(before[n-1]), f, cue(after[0]))
				}
			}
			if len(after) > 0 {
				suggest(f, cue(after[0]))
			}
			if i+1 < len(x.marks) && len(after) <= 2 {
				suggest(slices.Concat([]element{f}, mapped(after, cue), []element{{field: x.marks[i+1].field}})...)
			}
		}
	}
	for f := range d.fields {
		d.add(option{form: partForm, field: -1, elements: []element{{field: f}}, cost: soloCost, kept: true})
	}
	taken := 0
	for _, text := range parts.top(len(parts.keys), 2) {
		rarest := math.Inf(1)
		for _, e := range elements[text] {
			if e.field >= 0 {
				rarest = min(rarest, marks.count[e.field])
			}
		}
		if parts.count[text] >= 0.03*rarest && rows[text] > 1 && taken < mostParts {
			d.add(option{form: partForm, field: -1, elements: elements[text], cost: partCost})
			taken++
		}
	}
	d.add(option{form: catchAllForm, field: -1, cost: levels[1], floor: levels[1], kept: true})
}
