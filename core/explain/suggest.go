package explain

import (
	"context"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/suggest"
)

// RunOptions tunes the parsing of many texts. The zero value is ready to use.
type RunOptions struct {
	Parse   core.ParseOptions
	Workers int // 0 means one for each core
}

// Group is unmatched texts that fail alike. In titles, text stands between backticks.
type Group struct {
	Title       string       `json:"title"`
	Rows        []int        `json:"rows"`        // indexes of the texts, ascending
	Examples    []string     `json:"examples"`    // the most frequent few
	Suggestions []Suggestion `json:"suggestions"` // best first; several groups may have the same one
}

// Suggestion is an edit that has been compiled and run. It breaks no example.
type Suggestion struct {
	Rank    int    `json:"rank"` // from 1, over all groups; the doubtful come last
	Title   string `json:"title"`
	Fixes   int    `json:"fixes"`           // texts that begin to match, in any group
	Changes int    `json:"changes"`         // other texts whose result changes
	Doubt   string `json:"doubt,omitempty"` // why it may be wrong; "" if it looks sensible
	Edits   []Edit `json:"edits"`           // in order, and all in the offsets of the unedited text

	source string
}

// Edit replaces a piece of a grammar's text. Offsets count UTF-16 units, as browsers do.
type Edit struct {
	From   int    `json:"from"`
	To     int    `json:"to"`
	Insert string `json:"insert"`
}

// Suggest groups the texts that a grammar does not match, largest group first,
// and proposes edits that make them match. The grammar is .esp text or in NLTK's
// notation. Its errors are those of [core.Compile]. Which groups and edits it
// finds may change with any version.
func Suggest(ctx context.Context, source core.Resource, opts core.Options, texts []string, run RunOptions) ([]Group, error) {
	found, err := suggest.Run(ctx, suggest.Job{Source: source, Options: opts, Parse: run.Parse, Texts: texts, Workers: run.Workers})
	if err != nil {
		return nil, err
	}
	groups := make([]Group, len(found))
	for i, g := range found {
		groups[i] = Group{Title: g.Title, Rows: g.Rows, Examples: g.Examples, Suggestions: []Suggestion{}}
		for _, s := range g.Suggestions {
			groups[i].Suggestions = append(groups[i].Suggestions, Suggestion{
				Rank: s.Rank, Title: s.Title, Fixes: s.Fixes, Changes: s.Changes, Doubt: s.Doubt,
				Edits: []Edit{difference(s.Before, s.After)}, source: s.Before,
			})
		}
	}
	return groups, nil
}

// Texts returns the grammar's text without and with the edits, in UTF-8 whatever its file's encoding.
func (s Suggestion) Texts() (before, after string) {
	units := toUnits(s.source)
	for _, e := range slices.Backward(s.Edits) {
		units = slices.Replace(units, e.From, e.To, toUnits(e.Insert)...)
	}
	return s.source, string(utf16.Decode(units))
}

func toUnits(text string) []uint16 { return utf16.Encode([]rune(text)) }

// difference returns the one edit that leaves alone what two texts begin and end with.
func difference(before, after string) Edit {
	from := 0
	for {
		r, size := utf8.DecodeRuneInString(before)
		if size == 0 || len(after) < size || before[:size] != after[:size] {
			break
		}
		before, after, from = before[size:], after[size:], from+utf16.RuneLen(r)
	}
	for {
		_, size := utf8.DecodeLastRuneInString(before)
		if size == 0 || len(after) < size || before[len(before)-size:] != after[len(after)-size:] {
			return Edit{From: from, To: from + len(toUnits(before)), Insert: after}
		}
		before, after = before[:len(before)-size], after[:len(after)-size]
	}
}
