package learn

// Rows are regular if a few templates read the marked ones right, match nearly all the others, and agree there with
// the teacher. They get a grammar with no confidences and no catch-all, in which a row of another form does not match.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

const (
	maxTemplates = 4
	evidence     = 20   // values or rows, from which it is safe to say that others are like them
	probedWords  = 8000 // of the sample
)

// probe is some templates, as a grammar that captures each piece.
type probe struct {
	*learner
	templates [][]*piece
	grammar   *core.Grammar
	pieces    map[string]*piece // by capture
}

// newProbe returns templates that read some marked rows right, or nil.
func (l *learner) newProbe(marked []*row, level looseness) *probe {
	p := &probe{learner: l}
	wrong := func(r *row) bool {
		marks, matched := p.read(r, false)
		return !matched && len(r.tokens) > 0 || differences(r.marks, marks) > 0
	}
	fieldsOf := func(r *row) []int { return mapped(r.marks, func(m mark) int { return m.field }) }
	for {
		left := filtered(marked, wrong)
		if len(left) == 0 {
			return p
		}
		if len(p.templates) == maxTemplates {
			break
		}
		fullest := fieldsOf(slices.MaxFunc(left, func(a, b *row) int { return len(a.marks) - len(b.marks) }))
		pieces := newTemplate(filtered(left, func(r *row) bool { return slices.Equal(fieldsOf(r), fullest) }), level)
		if len(fullest) == 0 || pieces == nil || len(pieces) > 100 {
			break
		}
		p.add(pieces)
	}
	return nil
}

// add adds a template. Those with more literals come first, and win where several match.
func (p *probe) add(pieces []*piece) {
	literals := func(pieces []*piece) int {
		return len(filtered(pieces, func(p *piece) bool { return p.literal != "" }))
	}
	p.templates, p.pieces = append(p.templates, pieces), map[string]*piece{}
	slices.SortStableFunc(p.templates, func(a, b []*piece) int { return literals(b) - literals(a) })
	page := &page{learner: &learner{characters: p.characters, oddSpaces: p.oddSpaces}}
	for t, pieces := range p.templates {
		elements := writePieces(pieces, func(i int, piece *piece) string {
			name := fmt.Sprintf("p%d_%d", t, i)
			if p.pieces[name] = piece; piece.pattern == "" {
				return "[" + name + ":Text]"
			}
			return "[" + name + ":" + p.regexp(piece.pattern+"|"+blank) + "]"
		})
		page.add(line{name: "[Record]", alternatives: []string{strings.Join(elements, " ")}})
	}
	p.grammar = p.compile(page.source(nil))
}

// widened makes a pattern take a no-break space for a space. Its first pair passes over an escaped backslash.
var widened = strings.NewReplacer(`\\`, `\\`, `[^\s`, `[^\s\pZ`, `\S`, `[^\s\pZ]`, `\s`, `[\s\pZ]`)

// regexp writes a pattern as a terminal, in the longer way only if the rows need that.
func (p *probe) regexp(pattern string) string {
	if p.wideSpaces {
		pattern = widened.Replace(pattern)
	}
	return "`" + pattern + "`"
}

// read returns a row's marks under the templates. With keep, each piece notes what it matched.
func (p *probe) read(r *row, keep bool) (marks []mark, matched bool) {
	result := p.parse(p.grammar, r.text, false)
	if result.Status != core.StatusMatch {
		return nil, false
	}
	offsets, captures := byteOffsets(r.text), result.Matches[0].Captures
	tokensOf := func(c core.Capture) span {
		tokens, _ := r.cover(span{offsets[c.Start], offsets[c.End]})
		return tokens
	}
	for _, c := range captures {
		if f := p.pieces[c.Name].field; f >= 0 && c.Text != blank && !p.allows(r, mark{f, tokensOf(c)}) {
			return nil, false
		}
	}
	for _, c := range captures {
		piece, tokens := p.pieces[c.Name], tokensOf(c)
		if piece.field >= 0 && c.Text == blank && !slices.Contains(piece.texts(), blank) {
			piece.blank = piece.blank || keep
			continue
		}
		if keep {
			piece.seen = append(piece.seen, use{r, tokens})
		}
		if piece.field >= 0 {
			marks = append(marks, mark{piece.field, tokens})
		}
	}
	return marks, true
}

// exactGrammar returns a grammar for regular rows with its estimated F1, or nil. rival is the teacher's estimate.
func (l *learner) exactGrammar(rival float64) (*page, float64) {
	sample := firstWords(l.sample, probedWords)
	best, level, coverage := (*probe)(nil), sameShapes, -1.0
	var agreed agreement
	for loose := sameShapes; loose <= sameEdges && coverage < 0.998; loose++ {
		p := l.newProbe(l.marked, loose)
		if p == nil || len(sample)+len(l.marked) < evidence && loose == sameShapes && l.newProbe(l.marked, sameWords) != nil {
			continue // Where nothing shows how rows vary, shapes are too much to assume.
		}
		var a agreement
		matched := 0
		for _, r := range slices.Concat(l.marked, sample) {
			if marks, ok := p.read(r, true); ok {
				matched++
				a.add(r.marks, marks)
			}
		}
		if share := float64(matched) / float64(len(l.marked)+len(sample)); share > coverage+0.001 {
			best, level, coverage, agreed = p, loose, share, a
		}
	}
	if best == nil {
		return nil, 0
	}
	var unseen agreement
	misled := false // whether a row that was left out matched wrongly
	folds(l.marked, func(kept, left []*row) {
		p := l.newProbe(kept, level)
		if level == sameShapes && len(kept) < evidence {
			p = cmp.Or(l.newProbe(kept, sameWords), p)
		}
		p = cmp.Or(p, &probe{learner: l})
		for _, r := range left {
			marks, matched := p.read(r, false)
			unseen.add(r.marks, marks)
			misled = misled || matched && differences(r.marks, marks) > 0
		}
	})
	sure, few := every(best.templates, anchored), len(l.marked) < fewestToEstimate
	regular := sure && (len(l.marked) == 1 || few && !misled && unseen.f1() >= 60 || unseen.f1() >= max(80, rival-1))
	if len(sample) >= evidence {
		// The more rows are marked, the better a grammar with confidences would do on those that are left out.
		covers := coverage >= 1-min(0.07, 0.15/float64(len(l.marked))+0.002)
		trusted := few && len(best.templates) <= 2 || !misled && unseen.f1() >= 60 || unseen.f1() >= rival-1
		regular = covers && (agreed.f1() >= 97 || sure && agreed.f1() >= 70 && trusted)
	}
	if !regular {
		return nil, 0
	}
	for narrowing := toClasses; narrowing >= notAtAll; narrowing-- {
		notes := len(l.notes)
		p := best.write(narrowing)
		g := l.compile(p.source(nil))
		lost := filtered(sample, func(r *row) bool { return l.parse(g, r.text, false).Status != core.StatusMatch })
		if len(l.misread(g, l.marked)) == 0 && float64(len(lost)) <= (1.003-coverage)*float64(len(sample)+len(l.marked)) {
			return p, min(unseen.f1(), 200*coverage/(1+coverage))
		}
		l.notes = l.notes[:notes]
	}
	return nil, 0
}

// narrowing is how far a template's patterns are fitted to what they matched.
type narrowing int

const (
	notAtAll narrowing = iota
	toShapes
	toClasses
)

func (p *probe) write(how narrowing) *page {
	page := &page{learner: p.learner, plainRoot: true}
	// Several lone dashes in a row stand for missing values, as in a web log. Unless there are many rows, any later field may then be a dash too.
	for _, pieces := range p.templates {
		dashes := filtered(pieces, func(piece *piece) bool {
			return piece.literal == blank && every(piece.uses, func(u use) bool { return !u.row.touching(u.from) && !u.row.touching(u.to) })
		})
		for _, piece := range pieces {
			last := len(dashes) - 1
			piece.blank = piece.blank || last > 0 && piece.field >= 0 && len(piece.seen) < evidence && piece.uses[0].from > dashes[last].uses[0].from
		}
	}
	// patterns returns the alternatives that match what some pieces did.
	patterns := func(pieces ...*piece) []string {
		var texts []string
		for _, piece := range pieces {
			texts = append(texts, mapped(piece.seen, use.text)...)
		}
		sure, values := len(texts) >= evidence, distinct(texts)
		switch {
		case how == notAtAll || len(texts) == 0:
		case pieces[0].field < 0 && len(values) <= 4 && (sure || len(values) == 1 && !hasDigit(values[0])):
			return mapped(values, writeLiteral)
		case commonPattern(values, sure) != "" && len(outline(values[0])) <= 24 && (sure || every(values, hasDigit) && !p.characters):
			return []string{p.regexp(commonPattern(values, sure))}
		}
		if slices.ContainsFunc(pieces, func(piece *piece) bool { return piece.pattern == "" }) {
			page.plainRoot = page.plainRoot && pieces[0].field >= 0
			return []string{p.names.annotator("Text")}
		}
		return distinct(mapped(pieces, func(piece *piece) string { return p.regexp(piece.pattern) }))
	}
	lines := mapped(p.templates, func(pieces []*piece) []string {
		return writePieces(pieces, func(_ int, piece *piece) string {
			switch {
			case piece.field < 0:
				return oneOf(patterns(piece))
			case piece.blank:
				return oneOf([]string{p.names.field(piece.field), blank})
			}
			return p.names.field(piece.field)
		})
	})
	page.add(mapped(withOptions(lines), func(pattern string) line {
		return line{name: p.names.ref("Record"), alternatives: []string{pattern}}
	})...)

	var block []line
	for f := range p.fields {
		pieces := filtered(slices.Concat(p.templates...), func(piece *piece) bool { return piece.field == f })
		if p.fields[f].class = nil; how == toClasses {
			p.setClass(f, slices.Concat(mapped(pieces, func(piece *piece) []use { return piece.seen })...), 0.999)
		}
		if c := p.fields[f].class; c != nil {
			block = append(block, line{name: p.names.field(f), alternatives: []string{page.use(term{class: c})}})
		} else if len(pieces) > 0 {
			block = append(block, line{name: p.names.field(f), alternatives: patterns(pieces...)})
		}
	}
	page.add(block...)
	return page
}

// withOptions joins lines. One that only lacks a stretch of a longer one makes that stretch optional.
func withOptions(lines [][]string) (patterns []string) {
	joined := make([]bool, len(lines))
	for i, long := range lines {
		if joined[i] {
			continue
		}
		var stretches []span
		for k, short := range lines {
			if k <= i || joined[k] || len(short) >= len(long) {
				continue
			}
			from := 0
			for from < len(short) && short[from] == long[from] {
				from++
			}
			stretch := span{from, from + len(long) - len(short)}
			if slices.Equal(short[from:], long[stretch.to:]) && !slices.ContainsFunc(stretches, stretch.overlaps) {
				stretches, joined[k] = append(stretches, stretch), true
			}
		}
		long = slices.Clone(long)
		slices.SortFunc(stretches, func(a, b span) int { return b.from - a.from })
		for _, s := range stretches {
			text := strings.Join(long[s.from:s.to], " ")
			if s.to-s.from > 1 || strings.HasPrefix(text, "!~") || strings.HasSuffix(text, "?") {
				text = "(" + text + ")"
			}
			long = slices.Replace(long, s.from, s.to, text+"?")
		}
		patterns = append(patterns, strings.Join(long, " "))
	}
	return patterns
}
