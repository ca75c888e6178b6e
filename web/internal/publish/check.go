package publish

import (
	"context"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
)

// Report says what publishing a draft would do.
type Report struct {
	Revision  int64 `json:"revision"`       // of the draft that was checked
	Version   int   `json:"version"`        // the number that it would get
	Latest    int   `json:"latest_version"` // 0 if there is none
	Unchanged bool  `json:"unchanged"`

	Examples int              `json:"examples"`
	Failures []corpus.Example `json:"failures"`
	Own      *Diff            `json:"behaviour,omitempty"` // against the latest version
	Pins     []string         `json:"pins"`                // the versions that its imports and lists would be pinned to
	Warnings []string         `json:"warnings"`

	Dependents []Dependent `json:"dependents"`
	Hidden     int         `json:"hidden_dependents"` // private to others, and so not run

	NeedsOverride bool `json:"needs_override"`

	Checked Checked `json:"checked"`

	Publication store.Publication `json:"-"`
}

// Dependent is what a grammar would do once it, and all between, took the new version.
type Dependent struct {
	Name   string `json:"name"`
	Breaks bool   `json:"breaks"`
	*Diff
}

// Check reports on a grammar's draft. If the draft has errors, so has Check: a *core.CompileError.
func (c *Checker) Check(ctx context.Context, item store.Item, draft store.Draft) (*Report, error) {
	opts := c.Options
	opts.Resolver = c.asChecked(item.Name)
	g, err := c.Compile(ctx, core.Text(item.Name, draft.Source), opts)
	if err != nil {
		return nil, err
	}
	next, err := c.Library.NextVersion(ctx, item.ID)
	if err != nil {
		return nil, err
	}
	r := &Report{
		Revision: draft.Revision, Version: next, Latest: item.Latest,
		Failures: []corpus.Example{}, Pins: []string{}, Warnings: []string{}, Dependents: []Dependent{},
		Checked:     Checked{Version: next, Uses: []Use{}, Breaks: []string{}},
		Publication: store.Publication{Source: draft.Source},
	}
	if c.Checked != nil {
		r.Publication.Number = next
	}
	for _, e := range c.Test(ctx, g) {
		if r.Examples++; e.Failure != "" {
			r.Failures = append(r.Failures, corpus.Example(e))
		}
	}
	if err := c.checkPins(ctx, item, g, r); err != nil {
		return nil, err
	}
	if item.Latest > 0 && !c.CorpusUntil.IsZero() {
		latest, err := c.latest(ctx, item)
		if err != nil {
			return nil, err
		}
		if r.Own, err = c.compare(ctx, item.ID, latest, build{grammar: g}); err != nil {
			return nil, err
		}
	}
	if err := c.checkDependents(ctx, item, c.substitute(item, draft.Source, g), r); err != nil {
		return nil, err
	}
	r.NeedsOverride = len(r.Failures) > 0 || len(r.Checked.Breaks) > 0
	return r, ctx.Err() // an example that was cut short did not fail
}

func (c *Checker) checkPins(ctx context.Context, item store.Item, g *core.Grammar, r *Report) (err error) {
	for _, use := range g.Dependencies() {
		if _, standard := core.Standard(use.Source); standard || use.From != item.Name {
			continue
		}
		r.Publication.Uses = append(r.Publication.Uses, use)
		r.Checked.Uses = append(r.Checked.Uses, Use{kindOf(use.List), use.Source, versionOf(use.Resource)})
		if slices.Contains(r.Pins, use.Resource.Name) {
			continue
		}
		r.Pins = append(r.Pins, use.Resource.Name)
		find := c.Library.Grammar
		if use.List {
			find = c.Library.List
		}
		target, err := find(ctx, c.Who, itemName(use.Resource.Name), store.Viewer)
		if err != nil {
			return err
		}
		if item.TeamRole > store.None && target.TeamRole == store.None && c.Team {
			r.Warnings = append(r.Warnings, fmt.Sprintf("The team can see %s but not %s, and needs both to run it.", item.Name, target.Name))
		}
	}
	r.Unchanged, err = c.Library.IsLatest(ctx, item.ID, r.Publication)
	return err
}

func (c *Checker) latest(ctx context.Context, item store.Item) (build, error) {
	version, err := c.Options.Resolver.Resolve(ctx, core.Reference{Source: item.Name})
	if err != nil {
		return build{}, err
	}
	return c.compile(ctx, version, c.Options.Resolver)
}

// substitute returns a Resolver that gives the candidate for every version of
// its grammar. What the candidate itself uses is spared, since that may be an
// earlier version of the same grammar.
func (c *Checker) substitute(item store.Item, source string, g *core.Grammar) core.Resolver {
	candidate := core.Text(item.Name+"@next", source)
	spared := map[string]bool{candidate.Name: true}
	for _, use := range g.Dependencies() {
		spared[use.Resource.Name] = true
	}
	library := c.asChecked(candidate.Name)
	return resolverFunc(func(ctx context.Context, ref core.Reference) (core.Resource, error) {
		found, err := library.Resolve(ctx, ref)
		if err == nil && !ref.List && !spared[ref.From] && itemName(found.Name) == item.Name {
			return candidate, nil
		}
		return found, err
	})
}

func (c *Checker) checkDependents(ctx context.Context, item store.Item, next core.Resolver, r *Report) error {
	dependents, hidden, err := c.Library.Dependents(ctx, c.Who, item.ID)
	if err != nil {
		return err
	}
	r.Hidden = hidden
	for _, dependent := range dependents {
		diff, err := c.dependent(ctx, dependent, item.Name, next)
		if err != nil {
			return err
		}
		if diff == nil {
			continue
		}
		r.Dependents = append(r.Dependents, Dependent{dependent.Name, diff.Breaks(), diff})
		if diff.Breaks() {
			r.Checked.Breaks = append(r.Checked.Breaks, dependent.Name)
		}
	}
	return nil
}

// dependent compares a grammar with itself on the candidate. It takes the draft,
// or the latest version if the draft is broken or no longer uses the named
// grammar. If neither uses it after all, the Diff is nil.
func (c *Checker) dependent(ctx context.Context, item store.Item, uses string, next core.Resolver) (broken *Diff, err error) {
	for _, source := range []string{item.Name + "@draft", item.Name}[:min(item.Latest, 1)+1] {
		grammar, err := c.Options.Resolver.Resolve(ctx, core.Reference{Source: source})
		if err != nil {
			return nil, err
		}
		before, err := c.compile(ctx, grammar, c.Options.Resolver)
		if err != nil {
			return nil, err
		}
		if before.grammar == nil {
			broken = &Diff{BeforeErrors: before.errors, Rows: []Row{}, Examples: []corpus.Example{}}
			continue
		}
		if slices.ContainsFunc(before.grammar.Dependencies(), func(d core.Dependency) bool { return !d.List && itemName(d.Resource.Name) == uses }) {
			after, err := c.compile(ctx, grammar, next)
			if err != nil {
				return nil, err
			}
			return c.compare(ctx, item.ID, before, after)
		}
	}
	return broken, nil
}
