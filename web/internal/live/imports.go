package live

// A session records what its grammar imports, so that it can tell when that changes. It also notes
// the drafts that it has read, and looks at the library again whenever one of them is saved.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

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

// dropUnshared forgets the grammars that hold an import or a list which is no longer
// shared with the user. The last good one would otherwise answer for as long as the page is open.
func (s *session) dropUnshared() {
	now := s.snapshot()
	for _, b := range []*build{now.good, now.baseline} {
		if b != nil && b.imports.lost(s.ctx) {
			s.change(s.ctx, func() {
				if s.good == b {
					s.good, s.rerooted = nil, nil
				} else if s.baseline == b {
					s.baseline = nil
					s.send(lostBaseline)
				}
			})
		}
	}
}

// recorder is a Resolver that can tell whether its answers still hold.
type recorder struct {
	core.Resolver
	answers sync.Map // core.Reference → string
}

func (r *recorder) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	resource, err := r.Resolver.Resolve(ctx, ref)
	r.answers.Store(ref, fingerprint(resource, err))
	return resource, err
}

func (r *recorder) references() (refs []core.Reference) {
	for ref := range r.answers.Range {
		refs = append(refs, ref.(core.Reference))
	}
	return refs
}

func (r *recorder) outdated(ctx context.Context) (outdated bool) {
	if r != nil {
		r.answers.Range(func(ref, answer any) bool {
			outdated = fingerprint(r.Resolver.Resolve(ctx, ref.(core.Reference))) != answer
			return !outdated
		})
	}
	return outdated
}

// lost reports whether something that was looked up can no longer be found.
func (r *recorder) lost(ctx context.Context) bool {
	for _, ref := range r.references() {
		if _, err := r.Resolver.Resolve(ctx, ref); errors.Is(err, store.ErrNotFound) {
			return true
		}
	}
	return false
}

func fingerprint(r core.Resource, err error) string {
	return fmt.Sprint(r.Name, "\x00", r.Revision, "\x00", err)
}
