package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/edit"
)

// Entry is a grammar as the library shows it.
type Entry struct {
	Item
	Summary     string `json:"summary"`
	Lines       int    `json:"lines"`
	Unpublished bool   `json:"unpublished"` // the draft differs from the latest version

	// These tell where a search found its words: at the definition that fits best, or else on the first line that holds the first.
	Excerpt string `json:"excerpt,omitempty"`
	Line    int    `json:"line,omitempty"`
	Comment string `json:"comment,omitempty"` // of the definition

	fit fit
}

// Grammars returns the grammars that the actor may view, the last changed first.
// A search keeps those in whose name, draft or messages each of its words starts a word.
// Those whose name or definitions fit it best then come first.
func (s *Store) Grammars(ctx context.Context, who Actor, search string) ([]Entry, error) {
	search = cleanSearch(search)
	entries, err := s.entries(ctx, who, search)
	if err != nil || search == "" {
		return entries, err
	}
	for i := range entries {
		err := s.parseDraft(ctx, entries[i].ID, func(d Draft) { entries[i].locate(d.Source, search) })
		if err != nil && !errors.Is(err, ErrNotFound) {
			return nil, err
		}
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(a.fit, b.fit) })
	return entries, nil
}

func cleanSearch(search string) string { return strings.TrimSpace(core.Shorten(search, 200)) }

func (s *Store) entries(ctx context.Context, who Actor, search string) ([]Entry, error) {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return nil, err
	}
	q := visibleItems + `SELECT ` + itemColumns + `, coalesce(d.summary, ''), coalesce(d.lines, 0), v.id IS NULL OR v.digest IS NOT d.digest
		FROM seen LEFT JOIN digests d ON d.item_id = seen.id
		LEFT JOIN versions v ON v.item_id = seen.id AND v.number = seen.latest
		WHERE seen.kind = 'grammar'`
	args := who.with()
	if search != "" {
		q += ` AND seen.id IN (SELECT docid FROM search WHERE words MATCH :match)`
		args = append(args, sql.Named("match", matchQuery(search)))
	}
	columns := func(e *Entry) []any { return append(e.columns(), &e.Summary, &e.Lines, &e.Unpublished) }
	return collect(ctx, s.reader, columns, q+` ORDER BY seen.updated DESC, seen.id DESC`, args...)
}

func (e *Entry) locate(source, search string) {
	e.fit = fitOf(edit.OutlineItem{Name: e.Name}, strings.Fields(strings.ToLower(search)))
	if found := definitionsIn(e.Name, source, search); found != nil {
		e.Line, e.Comment, e.fit = found[0].Line, found[0].Comment, min(e.fit, found[0].fit)
	}
	word, number := strings.ToLower(strings.Fields(search)[0]), 0
	for line := range strings.Lines(source) {
		number++
		if number == e.Line || e.Line == 0 && strings.Contains(strings.ToLower(line), word) {
			e.Line, e.Excerpt = number, core.Shorten(strings.Join(strings.Fields(line), " "), 160)
			return
		}
	}
}

// segment splits a text into words. SQLite's tokenizer does not
// split scripts that are written without spaces, so each of their characters
// becomes a word, and a search for several is a search for a phrase.
func segment(text string) []string {
	var spaced strings.Builder
	for _, c := range norm.NFKC.String(text) {
		switch {
		case c > unicode.MaxLatin1 && (c == 'ー' || unicode.In(c, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai)):
			spaced.WriteString(" " + string(c) + " ")
		case unicode.IsLetter(c) || unicode.IsNumber(c) || unicode.IsMark(c):
			spaced.WriteRune(c)
		default:
			spaced.WriteByte(' ')
		}
	}
	return strings.Fields(spaced.String())
}

var hump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

// searchWords returns what is indexed of a text: its words, and the parts of
// names such as PoliticalPerson.
func searchWords(text string) string {
	words := segment(text)
	for _, word := range words {
		if hump.MatchString(word) {
			words = append(words, hump.ReplaceAllString(word, "$1 $2"))
		}
	}
	return strings.Join(words, " ")
}

// matchQuery quotes each word, so that nothing typed is read as an operator.
func matchQuery(search string) string {
	var phrases []string
	for _, field := range strings.Fields(search) {
		if words := segment(field); len(words) > 0 {
			phrases = append(phrases, `"`+strings.Join(words, " ")+`*"`)
		}
	}
	return strings.Join(phrases, " ")
}
