package web

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/templates"
	"github.com/espalier-ide/espalier/web/internal/gallery"
)

// seed gives a new library its first grammar.
func (s *server) seed(ctx context.Context) error {
	first, _ := gallery.Find(gallery.First)
	return s.store.Seed(ctx, first.Name, store.Draft{Source: first.Source(), Samples: first.Samples()})
}

func (s *server) libraryPage(w http.ResponseWriter, r *http.Request) (err error) {
	ctx, who := r.Context(), actor(r)
	page := templates.LibraryData{Search: strings.TrimSpace(r.URL.Query().Get("q")), Outdated: map[string]bool{}}
	entries, err := s.store.Grammars(ctx, who, page.Search)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.Archived {
			page.Archived = append(page.Archived, entry)
		} else {
			page.Grammars = append(page.Grammars, entry)
		}
	}
	if page.Lists, err = s.store.Lists(ctx, who); err != nil {
		return err
	}
	page.Lists = slices.DeleteFunc(page.Lists, func(l store.ListEntry) bool { return !holdsWords(l.Name, page.Search) })
	if page.Audiences, err = s.store.Audiences(ctx, who); err != nil {
		return err
	}
	imports, err := s.store.Imports(ctx, who)
	if err != nil {
		return err
	}
	for _, use := range imports {
		page.Outdated[use.From] = page.Outdated[use.From] || use.Version < use.Latest
	}
	if page.Standards, err = standardCards(page.Search); err != nil {
		return err
	}
	if page.Search == "" {
		if page.Waiting, err = s.store.WaitingProposals(ctx, who); err != nil {
			return err
		}
	}
	page.Examples = exampleCards(page.Search)
	if page.Search == "" && len(entries) == 1 && entries[0].Name == gallery.First && entries[0].Latest == 0 && !entries[0].Archived {
		page.Welcome = true
	}
	return render(w, r, http.StatusOK, templates.Library(s.visitor(r), page))
}

// holdsWords is the search for what is not in the library's index.
func holdsWords(text, search string) bool {
	text = strings.ToLower(text)
	return !slices.ContainsFunc(strings.Fields(strings.ToLower(search)), func(word string) bool { return !strings.Contains(text, word) })
}

func standardCards(search string) (cards []templates.Standard, err error) {
	for _, name := range core.Standards() {
		grammar, _ := core.Standard(name)
		source, err := grammar.Read()
		if err != nil {
			return nil, err
		}
		if holdsWords(name+" "+string(source), search) {
			cards = append(cards, templates.Standard{Name: name, Summary: store.Summary(string(source))})
		}
	}
	return cards, nil
}

func exampleCards(search string) (cards []templates.Example) {
	for _, e := range gallery.Examples() {
		if holdsWords(e.Title+" "+strings.Join(e.Topics, " ")+" "+e.Source(), search) {
			cards = append(cards, templates.Example{
				Name: e.Name, Title: e.Title, Summary: store.Summary(e.Source()), Topics: e.Topics,
				Before: e.Before, Match: e.Match, After: e.After, Value: e.Value, Labelled: e.Corpus() != "",
			})
		}
	}
	return cards
}
