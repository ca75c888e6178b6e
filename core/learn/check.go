package learn

// The written grammar is run by the real engine: to find the marked rows that it still gets wrong, for its examples, and for the report.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/relearn"
)

const (
	maxLines    = 150 - relearn.StampLines // of a file before its fingerprints, unless its fields alone need more
	maxExamples = 3
	triedWords  = 3000 // of the sample, for the report
)

// misread returns the marked rows that a grammar gets wrong.
func (l *learner) misread(g *core.Grammar, rows []*row) []*row {
	if g == nil {
		return rows
	}
	judge := corpus.NewJudge(g)
	return filtered(rows, func(r *row) bool {
		return judge.Of(r.label, r.text, l.parse(g, r.text, false)).Verdict != corpus.Right
	})
}

// spellOut adds a line for each marked row that the grammar gets wrong, as far as there is room.
// Such a line has one rule and no confidence, so it beats any other reading.
func (p *page) spellOut() {
	wrong := p.misread(p.compile(p.source(nil)), p.marked)
	slices.SortStableFunc(wrong, func(a, b *row) int { return len(a.text) - len(b.text) })
	const perRow, margin = 4, 3 // lines
	if strings.Count(p.source(nil), "\n")+perRow*len(wrong)+min(len(wrong), 1)*len(p.fields)/2+margin > maxLines {
		p.blocks = [][]line{p.blocks[0], p.blocks[1], slices.Concat(p.blocks[2:]...)}
	}
	block := []line{comment("Marked rows that the rules above would read otherwise.")}
	room := maxLines - strings.Count(p.source(nil), "\n") - margin
	for _, r := range wrong {
		terms := len(p.terms)
		pattern := p.spelled(r)
		if slices.ContainsFunc(block[1:], func(l line) bool { return strings.EqualFold(l.alternatives[0], pattern) }) {
			continue
		}
		labelled := distinct(slices.Concat(p.labelled, mapped(r.places, func(p place) int { return p.field })))
		if need := len(labelled) - len(p.labelled) + 1 + strings.Count(wrap([]string{pattern}, pageWidth-len("[Record] = "), 0)[0], "\n"); need <= room {
			block, p.labelled, room = append(block, line{name: p.names.ref("Record"), alternatives: []string{pattern}}), labelled, room-need
			p.spelledRows = append(p.spelledRows, r)
		} else {
			p.terms = p.terms[:terms]
		}
	}
	if len(block) > 1 {
		p.add(block...)
	}
}

// spelled returns a pattern that matches only a row, and has its marks as labels.
func (p *page) spelled(r *row) string {
	var pieces []string
	at := 0
	for places := r.places; len(places) > 0; {
		tokens, exact := r.cover(places[0].span)
		n := 1
		for ; n < len(places) && places[n].from < r.tokens[tokens.to-1].to; n++ {
			more, _ := r.cover(places[n].span)
			tokens.to = more.to
		}
		bytes := span{r.tokens[tokens.from].from, r.tokens[tokens.to-1].to}
		if pieces = append(pieces, writeText(r.text[at:bytes.from])); exact {
			pieces = append(pieces, p.withLabel(r, places[0], tokens))
		} else {
			pieces = append(pieces, p.withGroups(r, places[:n], bytes))
		}
		at, places = bytes.to, places[n:]
	}
	pieces = append(pieces, writeText(r.text[at:]))
	return strings.Join(filtered(pieces, func(piece string) bool { return piece != "" }), " ")
}

func (p *page) withLabel(r *row, place place, tokens span) string {
	c, value := place.class, writeText(r.textOf(tokens))
	if _, typed := r.knownAs(p.fields[place.field].class, tokens); typed {
		c = p.fields[place.field].class
	}
	switch {
	case c != nil:
		value = strings.Trim(p.use(term{class: c}), "[]")
	case len(breakable(value)) > 1:
		value = "(" + value + ")"
	case value[0] != '"':
		value = syntax.Quote(value)
	}
	return "[" + p.names.label(place.field) + ":" + value + "]"
}

// withGroups is for marks that cut a token, which only the named groups of a regular expression can.
func (p *page) withGroups(r *row, places []place, bytes span) string {
	var b strings.Builder
	for _, place := range places {
		fmt.Fprintf(&b, "%s(?P<%s>%s)", inRegexp(r.text[bytes.from:place.from]), p.names.label(place.field), inRegexp(r.text[place.from:place.to]))
		bytes.from = place.to
	}
	return "`" + b.String() + inRegexp(r.text[bytes.from:bytes.to]) + "`"
}

// finish adds examples to a grammar, and reports on it.
func (l *learner) finish(p *page, result *Result) {
	source := p.source(nil)
	g := l.compile(source)
	wrong := l.misread(g, l.marked)
	result.Marked, result.Right = len(l.marked), len(l.marked)-len(wrong)
	l.noteMissed(wrong, filtered(l.marked, func(r *row) bool { return slices.Contains(p.spelledRows, r) }))
	right := filtered(l.marked, func(r *row) bool { return !slices.Contains(wrong, r) })
	right = filtered(right, func(r *row) bool { return !slices.Contains(p.spelledRows, r) })
	stamped, err := relearn.Merge("", p.source(l.examples(g, right, maxLines-strings.Count(source, "\n")-1)))
	l.meter.Fail(err)
	result.Source = stamped.Source

	var unmatched *row
	for _, r := range firstWords(l.sample, triedWords) {
		found := l.parse(g, r.text, false)
		if result.Tried++; corpus.IsGuess(found) {
			result.Guesses++
		} else if found.Status != core.StatusMatch {
			result.Unmatched, unmatched = result.Unmatched+1, r
		}
	}
	if unmatched != nil {
		l.note(MarkNext, "", nil, "Some rows do not match. If they should, mark one, such as %s.", quoted(unmatched.text))
	}
}

// examples returns @example lines for a few short rows that have many fields between them.
func (l *learner) examples(g *core.Grammar, rows []*row, room int) (examples []string) {
	shown := map[int]bool{}
	for len(rows) > 0 && len(examples) < maxExamples {
		worth := func(r *row) int {
			unshown := filtered(r.marks, func(m mark) bool { return !shown[m.field] })
			return 40*len(unshown) + 100*min(len(r.marks), 1) - len(r.text) - 10*max(0, width(r.text)-100)
		}
		r := slices.MaxFunc(rows, func(a, b *row) int { return worth(a) - worth(b) })
		rows = filtered(rows, func(other *row) bool { return other != r })
		example := l.example(g, r)
		if room -= 1 + strings.Count(example, "\n"); example == "" || room < 0 || len(examples) > 0 && width(r.text) > 100 {
			break
		}
		for _, m := range r.marks {
			shown[m.field] = true
		}
		examples = append(examples, example)
	}
	return examples
}

func (l *learner) example(g *core.Grammar, r *row) string {
	result := l.parse(g, r.text, false)
	if result.Status != core.StatusMatch {
		return ""
	}
	var names []string
	values := map[string][]any{}
	for _, c := range result.Matches[0].Captures {
		names, values[c.Name] = append(names, c.Name), append(values[c.Name], c.Value)
	}
	entries := mapped(distinct(names), func(label string) string {
		key := l.fields[slices.IndexFunc(l.fields, func(f field) bool { return f.label == label })].name
		if strings.ContainsFunc(key, func(r rune) bool { return kindOf(r) == sign && r != '_' }) || firstKind(key) == digit {
			key = syntax.Quote(key)
		}
		items := mapped(values[label], func(value any) string { return string(g.AppendValue(nil, value)) })
		return key + ": [" + strings.Join(items, ", ") + "],"
	})
	start := "@example " + syntax.Quote(r.text)
	if len(entries) == 0 {
		return start
	}
	if example := start + " => {" + strings.TrimSuffix(strings.Join(entries, " "), ",") + "}"; width(example) <= pageWidth {
		return example
	}
	return start + " => {\n  " + strings.TrimSuffix(strings.Join(fill(entries, " ", pageWidth-3), "\n  "), ",") + "}"
}
