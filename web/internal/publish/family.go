package publish

// A family is a draft with all the drafts that it imports, directly or not: its bases.
// Invariant: a check reads each draft once, so all of its compilations see one text.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

// Base is a draft that has changed, and is published before the grammar that imports it.
type Base struct {
	Name string `json:"name"`
	*Report
}

// member is one grammar of a family.
type member struct {
	item     store.Item
	draft    store.Draft
	resource core.Resource // as an import
	report   *Report       // nil until it has been checked
}

// version returns the number under which the member's draft is published, or will be.
func (m *member) version() int {
	if m.report.Unchanged {
		return m.item.Latest
	}
	return m.report.Version
}

// family is the Resolver of one check.
type family struct {
	*Checker
	top     *member
	members map[string]*member // by name
	checked []*member          // each after its bases
}

func (c *Checker) newFamily(item store.Item, draft store.Draft) *family {
	top := &member{item: item, draft: draft, resource: core.Text(item.Name+store.DraftSuffix, draft.Source)}
	return &family{Checker: c, top: top, members: map[string]*member{item.Name: top}}
}

func (f *family) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	if !strings.Contains(ref.Source, "@") && versionIn(ref.From) == 0 {
		ref.Source += f.meaningOf(ref)
	}
	found, err := f.Options.Resolver.Resolve(ctx, ref)
	id, revision := store.DraftOf(found)
	if err != nil || id == 0 {
		return found, err
	}
	if known := f.members[itemName(found.Name)]; known != nil {
		return known.resource, nil
	}
	item, err := f.Library.Item(ctx, f.Who, id)
	if err != nil {
		return core.Resource{}, &core.FetchError{Err: err}
	}
	source, err := found.Read()
	f.members[itemName(found.Name)] = &member{item: item, draft: store.Draft{Source: string(source), Revision: revision}, resource: found}
	return found, err
}

// meaningOf returns what to add to a draft's unnumbered SOURCE. After an earlier check that is the number
// which it had then. The number is enough, since name@N keeps its meaning through renames.
func (f *family) meaningOf(ref core.Reference) string {
	from := itemName(ref.From)
	if !ref.List && ref.Source != from && slices.Contains(f.With, ref.Source) {
		return store.DraftSuffix
	}
	earlier := f.Checked
	if from != f.top.item.Name {
		earlier = f.Checked.base(from)
	}
	if version := earlier.versionOf(kindOf(ref.List), ref.Source); version > 0 {
		return fmt.Sprintf("@%d", version)
	}
	return ""
}

// check reports on a member, after its bases. Compiling has ruled out a cycle of them.
func (f *family) check(ctx context.Context, m *member) (*core.Grammar, error) {
	opts := f.Options
	opts.Resolver = f
	g, err := f.Compile(ctx, core.Text(m.item.Name, m.draft.Source), opts)
	if err != nil {
		return nil, err
	}
	for _, use := range g.Dependencies() {
		if base := f.memberOf(use.Resource); use.From == m.item.Name && base != nil && base.report == nil {
			if _, err := f.check(ctx, base); err != nil {
				return nil, err
			}
		}
	}
	f.checked = append(f.checked, m)
	return g, f.report(ctx, m, g)
}

// changedOfWith returns those of With that are imported and have changed. Taking the draft of
// any other is needless, and mixes versions where a published import is pinned to its latest.
func (f *family) changedOfWith(ctx context.Context) []string {
	return slices.DeleteFunc(slices.Clone(f.With), func(name string) bool {
		m := f.members[name]
		if m != nil && m != f.top && m.report == nil {
			_, _ = f.check(ctx, m) // one with errors has changed
		}
		return m == nil || m == f.top || m.report != nil && m.report.Unchanged
	})
}

// memberOf returns nil for a resource that is no draft.
func (f *family) memberOf(r core.Resource) *member {
	if name, isDraft := strings.CutSuffix(r.Name, store.DraftSuffix); isDraft {
		return f.members[name]
	}
	return nil
}

// publishing returns the members that would get a version, each after its bases.
func (f *family) publishing() []*member {
	return slices.DeleteFunc(slices.Clone(f.checked), func(m *member) bool { return m != f.top && m.report.Unchanged })
}

// addBases adds the reports on the bases to that on the grammar itself.
func (f *family) addBases(r *Report) {
	for _, m := range f.checked {
		if m == f.top {
			continue
		}
		r.Checked.Bases = append(r.Checked.Bases, CheckedBase{m.item.Name, m.draft.Revision, m.report.Checked})
		if m.report.Unchanged {
			continue
		}
		r.Bases = append(r.Bases, Base{m.item.Name, m.report})
		r.NeedsOverride = r.NeedsOverride || m.report.NeedsOverride
		if r.Refusal == "" {
			r.Refusal = m.refusal()
		}
	}
}

// refusal says why the user cannot publish a base, or returns "".
func (m *member) refusal() string {
	var why string
	switch {
	case m.item.Archived:
		why = "it is archived"
	case m.item.Role < store.Editor:
		why = "only its editors can publish them"
	default:
		return ""
	}
	if m.item.Latest > 0 {
		why += fmt.Sprintf("; you can import %s@%d instead", m.item.Name, m.item.Latest)
	}
	return fmt.Sprintf("the draft of %s has changes that are not published, and %s", m.item.Name, why)
}

// Publications returns what publishing stores: the bases that have changed, and last the grammar itself.
func (r *Report) Publications(message string) (all []store.Publication) {
	for _, each := range slices.Concat(r.Bases, []Base{{Report: r}}) {
		p := each.Publication
		p.Message, p.Forced = message, len(each.Failures) > 0 || len(r.Checked.Breaks) > 0
		all = append(all, p)
	}
	return all
}
