package learn

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// Note is something that the person who marks rows should know.
type Note struct {
	Kind    NoteKind `json:"kind"`
	Message string   `json:"message"`         // whole sentences, which name their rows
	Field   string   `json:"field,omitempty"` // if it is about one
	Rows    []int    `json:"rows,omitempty"`  // the ID of each marked row that it is about
}

// NoteKind is what a Note is about.
type NoteKind string

// The kinds of Note.
const (
	Contradiction NoteKind = "contradiction" // marks that disagree
	Missed        NoteKind = "missed"        // marked rows that the grammar gets wrong, or only spells out
	Skipped       NoteKind = "skipped"       // marks or values that could not be used
	MarkNext      NoteKind = "mark_next"     // what to mark to get a better grammar
)

// maxNotes is the most notes of one kind.
const maxNotes = 10

func (l *learner) note(kind NoteKind, field string, rows []*row, format string, args ...any) {
	if len(filtered(l.notes, func(n Note) bool { return n.Kind == kind })) < maxNotes {
		l.notes = append(l.notes, Note{kind, fmt.Sprintf(format, args...), field, mapped(rows, func(r *row) int { return r.source.ID })})
	}
}

func rowName(row *corpus.Row) string {
	number := row.Number
	if number == 0 {
		number = row.ID + 1
	}
	return strings.TrimSpace(fmt.Sprintf("%s row %d", row.File, number))
}

// maxListed is how many rows or labels a note names.
const maxListed = 8

func quoted(text string) string { return strconv.Quote(core.Shorten(text, 80)) }

// noteContradictions names the phrases that are marked in one row, and marked otherwise in another
// though they have the same neighbours there. A row's edge counts as a neighbour.
func (l *learner) noteContradictions() {
	type setting struct{ before, phrase, after string }
	settingOf := func(r *row, words span) (s setting) {
		s.phrase = strings.Join(mapped(r.words[words.from:words.to], func(w word) string { return w.folded }), " ")
		if words.from > 0 {
			s.before = r.words[words.from-1].folded
		}
		if words.to < len(r.words) {
			s.after = r.words[words.to].folded
		}
		return s
	}
	type sighting struct {
		row *row
		mark
	}
	const longest = 6 // words
	marked := map[setting]sighting{}
	for _, r := range l.marked {
		for _, m := range r.marks {
			s := settingOf(r, span{r.wordAt(m.from), r.wordAt(m.to)})
			bareNumber := isSign(s.before+s.after) && hasDigit(s.phrase) // which only its place in the row explains
			if marked[s].row == nil && !bareNumber {
				marked[s] = sighting{r, m}
			}
		}
	}
	for _, r := range l.marked {
		for from := range r.words {
			for to := from + 1; to <= min(from+longest, len(r.words)); to++ {
				s := settingOf(r, span{from, to})
				other, tokens := marked[s], span{r.words[from].from, r.words[to-1].to}
				if other.row == nil || other.row == r {
					continue
				}
				if here, differs := l.differs(r, mark{other.field, tokens}); differs {
					label := l.fields[other.field].label
					l.note(Contradiction, label, []*row{other.row, r}, "%s is marked as %s in %s, but %s in %s, between the same neighbours.",
						quoted(r.textOf(tokens)), label, rowName(other.row.source), here, rowName(r.source))
					delete(marked, s)
				}
			}
		}
	}
}

// differs says what a row has in place of a mark, unless it has the mark or one that holds it and more.
func (l *learner) differs(r *row, want mark) (string, bool) {
	for _, m := range r.marks {
		if m.span == want.span {
			return "as " + l.fields[m.field].label, m.field != want.field
		}
		if m.overlaps(want.span) {
			return "", false
		}
	}
	return "not at all", true
}

func (l *learner) noteMissed(wrong, spelled []*row) {
	names := func(rows []*row) string {
		return core.Listed(mapped(rows, func(r *row) string { return rowName(r.source) }), "and", maxListed)
	}
	if len(wrong) > 0 {
		l.note(Missed, "", wrong, "The grammar gets %s wrong. Check the marks there, or write rules for them.", names(wrong))
	}
	if len(spelled) > 0 {
		l.note(Missed, "", spelled, "No general rule fits %s, so the grammar has a line for just that text. Check the marks there.", names(spelled))
	}
}

// noteNext says what to mark next.
func (l *learner) noteNext(exact bool) {
	const enough = 10
	var rare []string
	for f := range l.fields {
		if len(usesOf(f, l.marked)) == 1 && len(l.marked) > 1 {
			rare = append(rare, l.fields[f].label)
		}
	}
	switch {
	case len(rare) == 1:
		l.note(MarkNext, rare[0], nil, "%s is marked only once. Mark more rows that have it.", rare[0])
	case len(rare) > 1:
		l.note(MarkNext, "", nil, "%s are marked only once each. Mark more rows that have them.", core.Listed(rare, "and", maxListed))
	}
	switch {
	case len(l.marked) < fewestToEstimate && exact:
		l.note(MarkNext, "", nil, "Mark at least %d rows, chosen at random, to learn how right the grammar is on others.", fewestToEstimate)
	case len(l.marked) < enough && !exact:
		l.note(MarkNext, "", nil, "Mark more rows, chosen at random: text of this kind needs at least %d, and gains from 50.", enough)
	}
}
