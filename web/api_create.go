package web

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"path"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/gallery"
)

type createRequest struct {
	Name    string `json:"name"`    // "" picks a free one
	From    string `json:"from"`    // a grammar to copy: "std/weight", "weights" (its draft) or "weights@3"
	Extend  bool   `json:"extend"`  // import From rather than copy it
	Example string `json:"example"` // one of the gallery
	Team    bool   `json:"team"`    // let the team view it
}

// createGrammar starts a grammar: blank, from the gallery, or as a copy or an extension of another.
func (s *server) createGrammar(w http.ResponseWriter, r *http.Request) (err error) {
	who := actor(r)
	if who.ID == 0 {
		return refuse(http.StatusUnauthorized, "sign in to keep a copy")
	}
	var request createRequest
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	ctx, done := s.working(r)
	defer done()
	start, err := s.startingPoint(ctx, who, request, browserLocale(r))
	if err != nil {
		return err
	}
	if request.Name == "" {
		if request.Name, err = s.store.FreeName(ctx, start.name); err != nil {
			return err
		}
	}
	who.Link = nil // the copy is the visitor's own
	grammar := store.NewGrammar{Name: request.Name, Origin: request.From, Draft: start.draft, CopyOf: start.original}
	if request.Team {
		grammar.TeamRole = store.Viewer
	}
	if err := s.addBases(ctx, &grammar, start.example); err != nil {
		return err
	}
	item, err := s.createWithParts(ctx, who, grammar, start.parts)
	if err != nil {
		return err
	}
	if err := s.addLabelledRows(ctx, item.ID, start.example); err != nil {
		return fmt.Errorf("%s was created, but without the example's rows: %w", item.Name, err)
	}
	w.Header().Set("Location", apiRoot+"/grammars/"+item.Name)
	return writeSaved(w, http.StatusCreated, item, 1)
}

// start is what a new grammar begins with.
type start struct {
	name  string // a suggestion
	draft store.Draft
	parts parts

	example  gallery.Example // if it is one
	original int64           // the library's grammar that it is a copy of, or 0
}

// addLabelledRows gives a new grammar the corpus and the labels of its example, if that has any.
func (s *server) addLabelledRows(ctx context.Context, grammar int64, example gallery.Example) error {
	labels := example.Labels()
	if labels == nil {
		return nil
	}
	file, err := s.store.AddCorpusFile(ctx, grammar, example.Name+".jsonl", strings.NewReader(example.Corpus()))
	if err != nil {
		return err
	}
	var rows store.CorpusRows
	for _, row := range labels {
		rows.Texts = append(rows.Texts, row.Text)
	}
	if err := s.store.SetCorpus(ctx, grammar, store.Corpus{File: file, Reading: store.Reading{Format: "jsonl", Column: "text"}}, rows); err != nil {
		return err
	}
	_, err = s.store.ImportLabels(ctx, grammar, corpus.From(labels), false)
	return err
}

func (s *server) startingPoint(ctx context.Context, who store.Actor, request createRequest, locale string) (start, error) {
	if request.From != "" {
		return s.startFrom(ctx, who, request.From, request.Extend, locale)
	}
	example, ok := gallery.Find(cmp.Or(request.Example, gallery.Blank))
	if !ok {
		return start{}, refuse(http.StatusNotFound, "the gallery has no example %.80q", request.Example)
	}
	draft := store.Draft{Source: withLocale(example.Source(), locale), Samples: example.Samples()}
	return start{name: example.Name, draft: draft, parts: parts{uses: example.Lists()}, example: example}, nil
}

func (s *server) startFrom(ctx context.Context, who store.Actor, from string, extend bool, locale string) (start, error) {
	name, version, _ := strings.Cut(from, "@")
	_, standard := core.Standard(from)
	if version == "" && !standard && !extend {
		from += "@draft"
	}
	original, err := s.open(ctx, who, from)
	if err != nil {
		return start{}, err
	}
	begin := start{name: "my-" + path.Base(name)}
	var item store.Item
	if begin.draft, item, err = s.copyOf(ctx, who, original); err != nil {
		return start{}, err
	}
	if !standard && !extend {
		begin.original = item.ID
		return begin, nil
	}
	if !standard && who.Link != nil {
		return start{}, refuse(http.StatusConflict, "a share link does not let you import %s; copy it", name)
	}
	g, err := s.compile(ctx, who, original, core.Options{})
	if err != nil {
		return start{}, err
	}
	if standard {
		begin.draft.Samples = exampleTexts(s.test(ctx, who, g))
	} else if strings.Contains(original.Name, "@") {
		from = original.Name // with its version
	} else {
		from = original.Name + store.DraftSuffix
	}
	if extend {
		begin.draft.Source = extension(from, g.Settings())
	}
	begin.draft.Source = withLocale(begin.draft.Source, locale)
	return begin, nil
}

// copyOf returns a draft that behaves like a grammar, with the samples and settings that it has in the library, and its item there.
func (s *server) copyOf(ctx context.Context, who store.Actor, original core.Resource) (store.Draft, store.Item, error) {
	if _, standard := core.Standard(original.Name); standard {
		source, err := original.Read()
		return store.Draft{Source: string(source)}, store.Item{}, err
	}
	name, number := store.NameAndNumber(original.Name)
	item, err := s.store.Grammar(ctx, who, name, store.Viewer)
	if err != nil {
		return store.Draft{}, item, err
	}
	draft, err := s.store.Draft(ctx, item.ID)
	if err == nil && number > 0 {
		draft.Source, err = s.store.AsDraft(ctx, who, item.ID, number)
	}
	return draft, item, err
}

// exampleTexts returns some of a grammar's examples, to serve as samples.
func exampleTexts(examples []core.ExampleResult) (texts []string) {
	for _, example := range examples {
		if !example.Reject && example.Rule == "" && example.Now.IsZero() && len(texts) < 12 {
			texts = append(texts, example.Text)
		}
	}
	return texts
}

// extension returns a grammar that behaves like the one it imports, and invites additions.
func extension(source string, settings core.Settings) string {
	var text strings.Builder
	fmt.Fprintf(&text, "# Extends %s.\n@import %[1]s\n@root %s\n", source, settings.Root)
	for _, setting := range [][3]string{
		{"mode", settings.Mode, "full"}, {"tokenizer", settings.Tokenizer, "aggressive"},
		{"locale", settings.Locale, ""}, {"input", settings.Input, "text"},
	} {
		if setting[1] != setting[2] {
			fmt.Fprintf(&text, "@%s %s\n", setting[0], setting[1])
		}
	}
	fmt.Fprintf(&text, "\n# += adds a rule to any name of %s, also where it uses that name itself:\n", source)
	fmt.Fprintf(&text, "# [%s] += unknown => nil\n", settings.Root)
	return text.String()
}

// addBases gives a new grammar the bases of its example, as drafts that are named after it and import each other's drafts.
func (s *server) addBases(ctx context.Context, g *store.NewGrammar, example gallery.Example) error {
	if example.Name == "" {
		return nil
	}
	names, taken := map[string]string{}, []string{g.Name}
	onDrafts := func(source string) string {
		source, _ = convert.Relink(source, func(ref convert.Reference) (string, error) { // which never fails
			if base, ok := gallery.BaseOf(ref.Source); ok && names[base.Name] != "" {
				return names[base.Name] + store.DraftSuffix, nil
			}
			return ref.Source, nil
		})
		return source
	}
	for _, base := range example.Bases() {
		name, err := s.store.FreeName(ctx, g.Name+"-"+base.Name, taken...)
		if err != nil {
			return err
		}
		names[base.Name], taken = name, append(taken, name)
		draft := store.Draft{Source: onDrafts(base.Source()), Samples: base.Samples()}
		g.Bases = append(g.Bases, store.NewGrammar{Name: name, Draft: draft, TeamRole: g.TeamRole})
	}
	g.Draft.Source = onDrafts(g.Draft.Source)
	return nil
}
