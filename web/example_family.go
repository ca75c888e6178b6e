package web

import (
	"context"

	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/gallery"
)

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
