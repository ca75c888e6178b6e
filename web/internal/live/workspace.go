package live

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/edit"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// shelf is the library as one request's user sees it. It implements edit.Library.
// It reads each draft once, so that a plan can be made to the revisions that it was planned for.
type shelf struct {
	hub  *Hub
	who  store.Actor
	read map[string]shelved
}

type shelved struct {
	draft    *edit.Draft
	item     store.Item
	revision int64
}

// bytesPerSourceByte is about the memory that a draft's text and syntax tree take.
const bytesPerSourceByte = 12

func (s *session) newShelf() *shelf { return &shelf{s.hub, s.ticket.Who, map[string]shelved{}} }

func (l *shelf) workspace(d *edit.Document) edit.Workspace {
	return edit.Workspace{Document: d, Library: l, Limits: l.hub.Limits}
}

func (l *shelf) Draft(ctx context.Context, name string) (*edit.Draft, error) {
	if known, ok := l.read[name]; ok {
		return known.draft, nil
	}
	item, err := l.hub.Store.Grammar(ctx, l.who, name, store.Viewer)
	var draft store.Draft
	if err == nil {
		draft, err = l.hub.Store.DraftSource(ctx, item.ID)
	}
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, l.hub.safe(err)
	}
	if err := schedule.Hold(ctx, bytesPerSourceByte*int64(len(draft.Source))); err != nil {
		return nil, err
	}
	found := &edit.Draft{Name: name, Source: draft.Source, Editable: Ticket{Item: item}.CanEdit(), Latest: item.Latest}
	if found.Editable {
		links, err := l.hub.Store.Links(ctx, item.ID)
		if err != nil {
			return nil, l.hub.safe(err)
		}
		found.Linked = len(links) > 0
	}
	l.read[name] = shelved{found, item, draft.Revision}
	return found, nil
}

func (l *shelf) Dependents(ctx context.Context, name string) (names []string, hidden int, err error) {
	if _, standard := core.Standard(name); standard {
		return l.importersOf(ctx, name)
	}
	if draft, err := l.Draft(ctx, name); draft == nil {
		return nil, 0, err
	}
	items, hidden, err := l.hub.Store.Dependents(ctx, l.who, l.read[name].item.ID)
	for _, item := range items {
		names = append(names, item.Name)
	}
	return names, hidden, l.hub.safe(err)
}

// importersOf finds the dependents of a standard grammar, which is no item of the library.
// Since one of those may import another, it starts from all that import any.
func (l *shelf) importersOf(ctx context.Context, standard string) (names []string, _ int, _ error) {
	imports, err := l.hub.Store.Imports(ctx, l.who)
	importers := map[string][]string{}
	for _, i := range imports {
		if i.Kind == "standard" {
			i.To = standard
		}
		if i.Kind != "list" {
			importers[i.To] = append(importers[i.To], i.From)
		}
	}
	queue := []string{standard}
	for i := 0; i < len(queue); i++ {
		for _, name := range importers[queue[i]] {
			if !slices.Contains(queue, name) {
				queue = append(queue, name)
			}
		}
	}
	return queue[1:], 0, l.hub.safe(err)
}

func (l *shelf) Texts(name string) corpus.Source {
	return func(ctx context.Context, visit func(corpus.Row)) error {
		id := l.read[name].item.ID
		draft, err := l.hub.Store.Draft(ctx, id)
		if err != nil {
			return l.hub.safe(err)
		}
		now, err := l.hub.Store.Now(ctx, id)
		if err != nil {
			return l.hub.safe(err)
		}
		for _, text := range draft.Samples {
			visit(corpus.Row{Text: text, Now: now})
		}
		stored, err := l.hub.Store.Corpus(ctx, id)
		if err == nil {
			err = l.hub.Store.CorpusSource(id, stored)(ctx, func(row corpus.Row) {
				row.Now = cmp.Or(row.Now, now)
				visit(row)
			})
		}
		if errors.Is(err, store.ErrNotFound) {
			return nil
		}
		return l.hub.safe(err)
	}
}
