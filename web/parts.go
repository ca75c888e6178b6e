package web

import (
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
)

// parts are the imports and lists that come with a grammar, from a bundle or the
// gallery. The library holds no files, so each becomes an item of its own, named
// after the grammar, and the directives are rewritten to those names.
type parts struct {
	main string // the From of the grammar's own references
	uses []core.Dependency
}

// adoption adds a grammar's parts to the library.
type adoption struct {
	*server
	parts
	who    store.Actor
	prefix string
	names  map[string]string // in the library, by kind and resource name
	made   []int64
}

// createWithParts creates a grammar and its parts, or nothing.
func (s *server) createWithParts(ctx context.Context, who store.Actor, name, origin string, draft store.Draft, p parts) (item store.Item, err error) {
	err = s.adopt(ctx, who, name, draft.Source, p, func(source string) (int64, error) {
		draft.Source = source
		item, err = s.store.Create(ctx, who, name, origin, draft)
		return item.ID, err
	})
	return item, err
}

// adopt adds the parts, and has save store the rewritten source and return the grammar's id.
func (s *server) adopt(ctx context.Context, who store.Actor, name, source string, p parts, save func(source string) (int64, error)) (err error) {
	a := &adoption{server: s, parts: p, who: who, prefix: name, names: map[string]string{}}
	defer func() {
		if err != nil {
			a.undo(context.WithoutCancel(ctx))
		}
	}()
	if source, err = a.relink(ctx, p.main, source); err != nil {
		return err
	}
	if err := s.checkGrammarSize(source); err != nil {
		return err
	}
	grammar, err := save(source)
	if err != nil {
		return err
	}
	return s.store.Attach(ctx, grammar, a.made)
}

func (a *adoption) undo(ctx context.Context) {
	for _, id := range slices.Backward(a.made) {
		if err := a.store.Delete(ctx, a.who, id); err != nil {
			a.log.Warn("a part of a grammar that could not be added stays in the library", "error", err)
		}
	}
}

// relink recurses as deep as the imports go, which core has bounded.
func (a *adoption) relink(ctx context.Context, from, source string) (string, error) {
	return convert.Relink(source, func(ref convert.Reference) (name string, err error) {
		i := slices.IndexFunc(a.uses, func(d core.Dependency) bool {
			return d.Reference == core.Reference{From: from, Source: ref.Source, List: ref.List}
		})
		if _, standard := core.Standard(ref.Source); standard || i < 0 {
			return ref.Source, nil
		}
		part := a.uses[i].Resource
		key := fmt.Sprint(ref.List, part.Name)
		if a.names[key] == "" {
			a.names[key], err = a.add(ctx, part, ref.List)
		}
		return a.names[key], err
	})
}

var notInName = regexp.MustCompile(`[^a-z0-9_]+`)

// nameAfter makes a name for the library from a file's.
func nameAfter(filename string) string {
	base, _, _ := strings.Cut(strings.TrimSuffix(path.Base(filename), path.Ext(filename)), "@")
	return strings.Trim(notInName.ReplaceAllString(strings.ToLower(base), "-"), "-")
}

func (a *adoption) add(ctx context.Context, part core.Resource, list bool) (name string, err error) {
	var content []byte
	if list {
		content, err = part.Read()
	} else {
		content, err = a.relinked(ctx, part)
	}
	if err != nil {
		return "", err
	}
	if name, err = a.store.FreeName(ctx, a.prefix+"-"+nameAfter(part.Name)); err != nil {
		return "", err
	}
	if !list {
		return name, a.addGrammar(ctx, name, string(content))
	}
	if _, err := a.store.PutList(ctx, a.who, store.Upload{Name: name, Format: listFormat(part.Name), Content: content}); err != nil {
		return "", err
	}
	item, err := a.store.List(ctx, a.who, name, store.Owner)
	a.made = append(a.made, item.ID)
	return name, err
}

func (a *adoption) relinked(ctx context.Context, part core.Resource) ([]byte, error) {
	source, err := convert.ToESP(part, core.Options{MaxGrammarBytes: int(a.config.MaxGrammarBytes)})
	if err != nil {
		return nil, usersFault(ctx, err)
	}
	text, err := a.relink(ctx, part.Name, string(source))
	return []byte(text), err
}

// addGrammar publishes a part, since only versions can be imported.
func (a *adoption) addGrammar(ctx context.Context, name, source string) error {
	item, err := a.store.Create(ctx, a.who, name, "", store.Draft{Source: source})
	if err != nil {
		return err
	}
	a.made = append(a.made, item.ID)
	publication := store.Publication{Source: source, Message: "Came with " + a.prefix}
	for _, written := range convert.References(source) {
		ref := core.Reference{From: name, Source: written.Source, List: written.List}
		if _, standard := core.Standard(ref.Source); standard {
			continue
		}
		found, err := a.store.Resolver(a.who).Resolve(ctx, ref)
		if err != nil {
			return err
		}
		publication.Uses = append(publication.Uses, core.Dependency{Reference: ref, Resource: found})
	}
	_, err = a.store.Publish(ctx, a.who, item.ID, publication)
	return err
}
