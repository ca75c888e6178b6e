package publish

import (
	"context"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/textdiff"
	"github.com/espalier-ide/espalier/store"
)

// Report says what publishing a draft would do.
type Report struct {
	Revision  int64 `json:"revision"`       // of the draft that was checked
	Version   int   `json:"version"`        // the number that it would get
	Latest    int   `json:"latest_version"` // 0 if there is none
	Unchanged bool  `json:"unchanged"`

	Text  textdiff.Listing `json:"text"`            // against the latest version
	Score *corpus.Score    `json:"score,omitempty"` // on the labelled rows, unless Own has that

	Examples int              `json:"examples"`
	Failures []corpus.Example `json:"failures"`
	Own      *Diff            `json:"behaviour,omitempty"` // against the latest version
	Pins     []string         `json:"pins"`                // the versions that its imports and lists would be pinned to
	Warnings []string         `json:"warnings"`

	Bases   []Base `json:"bases,omitempty"`   // each before those that import it
	Refusal string `json:"refusal,omitempty"` // why this user cannot publish them

	Trial      []string    `json:"trial,omitempty"` // the Sources of the Trial in which the dependents ran
	Dependents []Dependent `json:"dependents"`
	Hidden     int         `json:"hidden_dependents"` // private to others, and so not run

	NeedsOverride bool `json:"needs_override"`

	Checked Checked `json:"checked"`

	Publication store.Publication `json:"-"`
}

// Check reports on a grammar's draft, and on the drafts that it imports. If one has errors, so has Check: a *core.CompileError.
func (c *Checker) Check(ctx context.Context, item store.Item, draft store.Draft) (*Report, error) {
	f := c.newFamily(item, draft)
	g, err := f.check(ctx, f.top)
	if err != nil {
		if changed := f.changedOfWith(ctx); len(changed) < len(c.With) {
			again := *c
			again.With = changed
			return again.Check(ctx, item, draft)
		}
		return nil, err
	}
	r := f.top.report
	r.Trial = trialOf(f.top.resource, g)
	f.addBases(r)
	if err := f.checkDependents(ctx, r); err != nil {
		return nil, err
	}
	r.NeedsOverride = r.NeedsOverride || len(r.Checked.Breaks) > 0
	return r, ctx.Err() // an example that was cut short did not fail
}

// report checks one grammar of a family, apart from its dependents.
func (f *family) report(ctx context.Context, m *member, g *core.Grammar) error {
	next, err := f.Library.NextVersion(ctx, m.item.ID)
	if err != nil {
		return err
	}
	r := &Report{
		Revision: m.draft.Revision, Version: next, Latest: m.item.Latest,
		Failures: []corpus.Example{}, Pins: []string{}, Warnings: []string{}, Dependents: []Dependent{},
		Checked:     Checked{Version: next, Uses: []Use{}, Breaks: []string{}},
		Publication: store.Publication{Grammar: m.item.ID, Source: m.draft.Source},
	}
	m.report = r
	if f.Checked != nil || m != f.top { // a base's number is written into its importers
		r.Publication.Number = next
	}
	if err := f.checkPins(ctx, m.item, g, r); err != nil || r.Unchanged && m != f.top {
		return err
	}
	for _, e := range f.Test(ctx, g) {
		if r.Examples++; e.Failure != "" {
			r.Failures = append(r.Failures, corpus.Example(e))
		}
	}
	r.NeedsOverride = len(r.Failures) > 0
	if err := f.checkText(ctx, m.item, r); err != nil {
		return err
	}
	if m.item.Latest == 0 || f.CorpusUntil.IsZero() {
		r.Score, err = f.score(ctx, m.item.ID, g)
		r.Publication.Score = r.Score
		return err
	}
	latest, err := f.latest(ctx, m.item)
	if err == nil {
		r.Own, err = f.compare(ctx, m.item.ID, latest, build{grammar: g})
	}
	return err
}

func (f *family) checkPins(ctx context.Context, item store.Item, g *core.Grammar, r *Report) (err error) {
	for _, use := range g.Dependencies() {
		if _, standard := core.Standard(use.Source); standard || use.From != item.Name {
			continue
		}
		pin := use.Resource.Name
		if base := f.memberOf(use.Resource); base != nil {
			pin = fmt.Sprintf("%s@%d", base.item.Name, base.version())
			r.Publication.Bases = append(r.Publication.Bases, store.Base{Source: use.Source, Grammar: base.item.ID, Version: base.version()})
		} else {
			r.Publication.Uses = append(r.Publication.Uses, use)
		}
		r.Checked.Uses = append(r.Checked.Uses, Use{kindOf(use.List), use.Source, versionIn(pin)})
		if slices.Contains(r.Pins, pin) {
			continue
		}
		r.Pins = append(r.Pins, pin)
		find := f.Library.Grammar
		if use.List {
			find = f.Library.List
		}
		target, err := find(ctx, f.Who, itemName(pin), store.Viewer)
		if err != nil {
			return err
		}
		if item.TeamRole > store.None && target.TeamRole == store.None && f.Team {
			r.Warnings = append(r.Warnings, fmt.Sprintf("The team can see %s but not %s, and needs both to run it.", item.Name, target.Name))
		}
	}
	r.Unchanged, err = f.Library.IsLatest(ctx, r.Publication)
	return err
}

func (c *Checker) latest(ctx context.Context, item store.Item) (build, error) {
	version, err := c.Options.Resolver.Resolve(ctx, core.Reference{Source: item.Name})
	if err != nil {
		return build{}, err
	}
	return c.compile(ctx, version, c.Options.Resolver)
}
