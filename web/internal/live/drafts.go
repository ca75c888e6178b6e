package live

// A grammar may import another's draft. Each session notes the drafts that it
// has read, and looks at the library again whenever one of them is saved.

import (
	"context"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/publish"
)

// options are those that the page's own text is compiled with.
func (s *session) options() core.Options {
	options := s.hub.Options(s.ticket.Who)
	options.Resolver = draftWatcher{options.Resolver, s}
	if len(s.ticket.Trial) > 0 {
		options.Resolver = publish.Trial{Sources: s.ticket.Trial, Library: options.Resolver}
	}
	return options
}

type draftWatcher struct {
	core.Resolver
	s *session
}

func (w draftWatcher) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	found, err := w.Resolver.Resolve(ctx, ref)
	if grammar, _ := store.DraftOf(found); grammar != 0 {
		if _, known := w.s.drafts.LoadOrStore(grammar, true); !known {
			return w.Resolver.Resolve(ctx, ref) // a save since the first reading has told nobody
		}
	}
	return found, err
}

func (s *session) readsDraft(grammar int64) bool {
	_, reads := s.drafts.Load(grammar)
	return reads
}

// draftSaved is Changed for a keystroke, of which the grammar's own sessions learn from their room.
func (h *Hub) draftSaved(grammar int64) {
	h.wake(func(s *session) bool { return s.readsDraft(grammar) })
}

// newerVersions lists the numbered imports and lists of the page's text that have a later version.
// It asks through the recorder, so that the next version to be published is noticed too.
func (s *session) newerVersions(ctx context.Context, file string, imports *recorder) []protocol.Newer {
	newer := []protocol.Newer{}
	if s.ticket.Fixed != nil || s.ticket.Who.Link != nil || len(s.ticket.Trial) > 0 {
		return newer
	}
	for _, ref := range imports.references() {
		if ref.From != file || !strings.Contains(ref.Source, "@") || strings.HasSuffix(ref.Source, store.DraftSuffix) {
			continue
		}
		if use, err := publish.Locate(ctx, imports, ref); err == nil && use.Newer && use.Name != file {
			newer = append(newer, protocol.Newer{Source: ref.Source, List: ref.List, Name: use.Name, Version: use.Version, Latest: use.Latest})
		}
	}
	slices.SortFunc(newer, func(a, b protocol.Newer) int { return strings.Compare(a.Source, b.Source) })
	return newer
}
