package publish

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
)

// Dependent is what a grammar would do once it, and all between, took the new version.
type Dependent struct {
	Name    string `json:"name"`
	Version int    `json:"version"` // that was run; 0 for the draft
	Breaks  bool   `json:"breaks"`
	*Diff
}

// checkDependents runs the grammars outside the family that use what would be published.
func (f *family) checkDependents(ctx context.Context, r *Report) error {
	var ids []int64
	for _, m := range f.publishing() {
		ids = append(ids, m.item.ID)
	}
	dependents, hidden, err := f.Library.Dependents(ctx, f.Who, ids...)
	if err != nil {
		return err
	}
	r.Hidden = hidden
	for _, item := range dependents {
		if m := f.members[item.Name]; m != nil && m.report != nil {
			continue
		}
		next := Trial{Sources: r.Trial, Library: f.Options.Resolver, Family: f}
		d, before, err := f.dependent(ctx, item, resolverFunc(f.asPublished), next, f.isReplaced)
		if err != nil {
			return err
		}
		if d.Diff == nil {
			continue
		}
		if before != nil {
			r.Warnings = append(r.Warnings, f.mixing(item.Name, before)...)
		}
		r.Dependents = append(r.Dependents, d)
		if d.Breaks {
			r.Checked.Breaks = append(r.Checked.Breaks, item.Name)
		}
	}
	return nil
}

// dependent compares a grammar under two resolvers, and returns it as it is under the first. It takes the draft, or the
// latest version if the draft is broken or no longer uses what changes. If neither uses that after all, the Diff is nil.
func (c *Checker) dependent(ctx context.Context, item store.Item, old, next core.Resolver, changes func(core.Dependency) bool) (Dependent, *core.Grammar, error) {
	d := Dependent{Name: item.Name}
	for _, source := range []string{item.Name + store.DraftSuffix, item.Name}[:min(item.Latest, 1)+1] {
		grammar, err := c.Options.Resolver.Resolve(ctx, core.Reference{Source: source})
		if err != nil {
			return d, nil, err
		}
		before, err := c.compile(ctx, grammar, old)
		if err != nil {
			return d, nil, err
		}
		if before.grammar == nil {
			d.Diff = &Diff{BeforeErrors: before.errors, Rows: []Row{}, Examples: []corpus.Example{}}
			continue
		}
		if slices.ContainsFunc(before.grammar.Dependencies(), changes) {
			after, err := c.compile(ctx, grammar, next)
			if err == nil {
				d.Diff, err = c.compare(ctx, item.ID, before, after)
			}
			d.Version, d.Breaks = versionIn(grammar.Name), err == nil && d.Diff.Breaks()
			return d, before.grammar, err
		}
	}
	return d, nil, nil
}

// isReplaced reports whether a dependency is a grammar that would get a new version.
func (f *family) isReplaced(d core.Dependency) bool {
	m := f.members[itemName(d.Resource.Name)]
	return !d.List && m != nil && m.report != nil && (m == f.top || !m.report.Unchanged)
}

// asPublished resolves the drafts that would be published to their latest versions. A
// dependent that imports such a draft has the change already, and would otherwise show no difference.
func (f *family) asPublished(ctx context.Context, ref core.Reference) (core.Resource, error) {
	found, err := f.Options.Resolver.Resolve(ctx, ref)
	if m := f.memberOf(found); err == nil && m != nil && m.report != nil && m.item.Latest > 0 {
		return f.Options.Resolver.Resolve(ctx, core.Reference{From: ref.From, Source: m.item.Name})
	}
	return found, err
}

// mixing warns of a draft that follows the latest version of a grammar, and also gets it through a version that would stay behind.
func (f *family) mixing(dependent string, g *core.Grammar) (warnings []string) {
	uses := slices.DeleteFunc(g.Dependencies(), func(d core.Dependency) bool { return !f.isReplaced(d) })
	for _, pinned := range uses {
		name, holder := itemName(pinned.Resource.Name), itemName(pinned.From)
		if versionIn(pinned.From) == 0 || f.isReplaced(core.Dependency{Resource: core.Resource{Name: holder}}) {
			continue
		}
		follows := func(d core.Dependency) bool {
			return versionIn(d.From) == 0 && !strings.Contains(d.Source, "@") && itemName(d.Resource.Name) == name
		}
		if slices.ContainsFunc(uses, follows) {
			warnings = append(warnings, fmt.Sprintf("The draft of %s would mix two versions of %s, which is an error, until %s is published again.", dependent, name, holder))
		}
	}
	return slices.Compact(warnings)
}
