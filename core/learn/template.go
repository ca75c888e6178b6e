package learn

// A template is the line that some marked rows have in common: their fields, and between those
// literals and parts that vary. Its patterns are loose, so that it can show what the unmarked rows hold.

import (
	"fmt"
	"slices"
	"strings"
)

// looseness is how much a template takes for granted.
type looseness int

const (
	sameShapes looseness = iota // a part with digits or signs keeps its shape
	sameWords                   // the words between the fields stay
	sameSigns                   // only the signs stay
	sameEdges                   // only the signs beside the fields stay
)

// piece is a literal, a field, or a part that varies and is no field.
type piece struct {
	literal  string
	field    int    // or -1
	pattern  string // unless it is a literal; "" means [Text]
	uses     []use  // in the marked rows
	seen     []use  // in the others
	optional bool
	blank    bool // a field that some row has a dash in place of
}

const blank = "-"

func (p *piece) texts() []string { return mapped(p.uses, use.text) }

func (p *piece) isSign() bool { return p != nil && p.literal != "" && isSign(p.literal) }

// newTemplate returns the pieces of some rows that have the same fields, or nil.
func newTemplate(rows []*row, level looseness) (pieces []*piece) {
	for i := range len(rows[0].marks) + 1 {
		pieces = append(pieces, gapPieces(rows, i, level)...)
		if i < len(rows[0].marks) {
			pieces = append(pieces, &piece{field: rows[0].marks[i].field, uses: mapped(rows, func(r *row) use { return use{r, r.marks[i].span} })})
		}
	}
	around := slices.Concat([]*piece{nil}, pieces, []*piece{nil})
	for i, p := range pieces {
		if p.literal == "" && !p.setPattern(around[i], around[i+2], level) {
			return nil
		}
	}
	return pieces
}

// gapPieces returns the words that a gap of all the rows begins and ends with, and one piece for the rest.
func gapPieces(rows []*row, i int, level looseness) []*piece {
	gaps := mapped(rows, func(r *row) []word { return r.wordsIn(r.gap(i)) })
	parallel := every(gaps, func(gap []word) bool {
		return slices.EqualFunc(gap, gaps[0], func(a, b word) bool { return a.folded == b.folded || !isSign(a.text) && !isSign(b.text) })
	})
	var ends [2][]*piece
	for side := range ends {
		for every(gaps, func(gap []word) bool { return len(gap) > 0 }) {
			p := &piece{field: -1}
			for k, gap := range gaps {
				p.uses = append(p.uses, use{rows[k], gap[side*(len(gap)-1)].span})
			}
			text := p.uses[0].text()
			same := every(p.texts(), func(other string) bool { return other == text })
			numbers := every(p.texts(), func(other string) bool { return outline(other) == outline(text) && hasDigit(other) })
			if !same && !parallel && !numbers || level == sameEdges && !isSign(text) {
				break
			}
			if same && (isSign(text) || level <= sameWords && !hasDigit(text)) {
				p.literal = text
			}
			ends[side] = slices.Insert(ends[side], (1-side)*len(ends[side]), p)
			gaps = mapped(gaps, func(gap []word) []word { return gap[1-side : len(gap)-side] })
		}
	}
	rest := &piece{field: -1}
	for k, gap := range gaps {
		if rest.optional = rest.optional || len(gap) == 0; len(gap) > 0 {
			rest.uses = append(rest.uses, use{rows[k], span{gap[0].from, gap[len(gap)-1].to}})
		}
	}
	if rest.uses != nil {
		ends[0] = append(ends[0], rest)
	}
	return append(ends[0], ends[1]...)
}

// setPattern chooses a pattern that ends where the next piece begins, and reports whether there is one.
func (p *piece) setPattern(previous, next *piece, level looseness) bool {
	texts := p.texts()
	touches := func(edge func(use) int) bool {
		return slices.ContainsFunc(p.uses, func(u use) bool { return u.row.touching(edge(u)) })
	}
	touchesNext := touches(func(u use) int { return u.to })
	if touchesNext && !next.isSign() || touches(func(u use) int { return u.from }) && !previous.isSign() {
		// Only its length tells where a run of digits or letters is cut.
		p.pattern = commonPattern(texts, slices.ContainsFunc(p.uses, func(u use) bool { return u.row.cutsRun(u.from) || u.row.cutsRun(u.to) }))
		return p.pattern != ""
	}
	shape, spaced := commonPattern(texts, false), slices.ContainsFunc(texts, containsSpace)
	stops := next.isSign() && width(next.literal) == 1 && !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, next.literal) })
	if p.field < 0 && level == sameEdges {
		spaced, shape = true, ""
	}
	words := len(strings.Fields(texts[0]))
	switch enclosed := previous == nil || previous.isSign(); {
	case shape != "" && level == sameShapes && len(outline(texts[0])) <= 20 && (hasDigit(texts[0]) || !spaced && outline(texts[0]) != "a"):
		p.pattern = shape
	case stops && (spaced || enclosed && level >= sameSigns):
		if touchesNext || level < sameEdges {
			p.pattern = "[^" + inClass(next.literal) + "]+"
		}
	case stops && touchesNext:
		p.pattern = `[^\s` + inClass(next.literal) + "]+"
	case touchesNext:
		if level <= sameWords && hasDigit(texts[0]) {
			p.pattern = shape
		}
	case !spaced:
		p.pattern = `\S+`
	case next != nil && words > 1 && every(texts, func(text string) bool { return hasDigit(text) && len(strings.Fields(text)) == words }):
		p.pattern = fmt.Sprintf(`\S+(\s+\S+){%d}`, words-1)
	}
	return true
}

func (r *row) cutsRun(i int) bool {
	return r.touching(i) && firstKind(r.token(i-1)).broad() == firstKind(r.token(i)).broad()
}

// anchored reports whether a sign, a literal or the look of a piece shows where each piece of a template ends.
func anchored(pieces []*piece) bool {
	plain := func(p *piece) bool {
		return p.literal == "" && !every(p.texts(), func(text string) bool { return hasDigit(text) || letterCase(text) == "capitals" })
	}
	for i, p := range pieces[1:] {
		if previous := pieces[i]; plain(p) && plain(previous) && (p.pattern == "" || previous.pattern == "") {
			return false
		}
	}
	return true
}

// writePieces returns the elements of a line. A sign that stands apart must do so, where it could otherwise be taken for a part of free text.
func writePieces(pieces []*piece, write func(i int, p *piece) string) (elements []string) {
	for i, p := range pieces {
		text := writeLiteral(p.literal)
		if p.literal == "" {
			text = write(i, p)
		} else if i > 0 && pieces[i-1].literal == "" && pieces[i-1].pattern == "" && p.isSign() && every(p.uses, func(u use) bool { return !u.row.touching(u.from) }) {
			text = "!~ " + text
		}
		if p.optional {
			text += "?"
		}
		elements = append(elements, text)
	}
	return elements
}
