package store

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/edit"
)

// maxDefinitions bounds what Definitions returns.
const maxDefinitions = 200

// FoundName is a name that a search found, in a draft or a standard grammar.
type FoundName struct {
	Grammar string `json:"grammar"`
	Name    string `json:"name"`
	Line    int    `json:"line"`
	Comment string `json:"comment"`

	fit fit
}

// fit is how well a definition answers a search; the lower, the better.
type fit int

const (
	wholeName fit = iota
	startOfName
	inName
	inComment
	noFit
)

func fitOf(symbol edit.OutlineItem, words []string) fit {
	name, joined := strings.ToLower(symbol.Name), strings.Join(words, "")
	holds := func(text string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	}
	switch {
	case symbol.Kind == "import" || symbol.Kind == "extension" || joined == "":
		return noFit
	case name == joined:
		return wholeName
	case strings.HasPrefix(name, joined):
		return startOfName
	case holds(name):
		return inName
	case holds(name + " " + strings.ToLower(symbol.Comment)):
		return inComment
	}
	return noFit
}

// definitionsIn returns the definitions in a source that fit a search, the best first.
func definitionsIn(grammar, source, search string) (found []FoundName) {
	d, err := edit.Open(grammar, source, core.Options{})
	if err != nil { // it is too large to be a grammar
		return nil
	}
	words := strings.Fields(strings.ToLower(strings.NewReplacer("[", " ", "]", " ").Replace(search)))
	for _, symbol := range d.Outline() {
		if fit := fitOf(symbol, words); fit != noFit {
			found = append(found, FoundName{grammar, symbol.Name, symbol.Line, symbol.Comment, fit})
		}
	}
	return best(found)
}

func best(all []FoundName) []FoundName {
	slices.SortStableFunc(all, func(a, b FoundName) int { return cmp.Compare(a.fit, b.fit) })
	return all[:min(len(all), maxDefinitions)]
}

// Definitions searches the names, and their comments, in the drafts that Grammars would
// find and in the standard grammars. It leaves out one grammar, and returns the best first.
func (s *Store) Definitions(ctx context.Context, who Actor, search, except string) (found []FoundName, _ error) {
	search = cleanSearch(search)
	if search == "" {
		return nil, nil
	}
	entries, err := s.entries(ctx, who, search)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if e.Name == except {
			continue
		}
		err := s.parseDraft(ctx, e.ID, func(d Draft) { found = best(append(found, definitionsIn(e.Name, d.Source, search)...)) })
		if err != nil && !errors.Is(err, ErrNotFound) {
			return nil, err
		}
	}
	for _, name := range core.Standards() {
		standard, _ := core.Standard(name)
		if source, err := standard.Read(); err == nil && name != except {
			found = best(append(found, definitionsIn(name, string(source), search)...))
		}
	}
	return found, ctx.Err()
}
