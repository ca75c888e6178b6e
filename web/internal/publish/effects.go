package publish

import (
	"context"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

// Effects is what a change to a draft does to its results, and to those of the grammars that use it.
type Effects struct {
	Own        *Diff       `json:"behaviour"`
	Dependents []Dependent `json:"dependents"`
	Hidden     int         `json:"hidden_dependents"` // private to others, and so not run

	// AsProposed is for the caller to set, if the earlier text is not the draft as it is now.
	AsProposed bool `json:"as_proposed"`
}

// Effects compares two texts of a grammar. Dependents run as if they had taken first one and then the other.
func (c *Checker) Effects(ctx context.Context, item store.Item, before, after string, withDependents bool) (e *Effects, err error) {
	var builds [2]build
	trials := [2]core.Resolver{c.Options.Resolver}
	for i, text := range []string{before, after} {
		f := c.newFamily(item, store.Draft{Source: text})
		if builds[i], err = c.compile(ctx, core.Text(item.Name, text), f); err != nil {
			return nil, err
		}
		if g := builds[i].grammar; g != nil {
			trials[i] = Trial{Sources: trialOf(f.top.resource, g), Library: c.Options.Resolver, Family: f}
		}
	}
	e = &Effects{Dependents: []Dependent{}}
	if e.Own, err = c.compare(ctx, item.ID, builds[0], builds[1]); err != nil || !withDependents || builds[1].grammar == nil {
		return e, err
	}
	dependents, hidden, err := c.Library.Dependents(ctx, c.Who, item.ID)
	if err != nil {
		return nil, err
	}
	e.Hidden = hidden
	isChanged := func(d core.Dependency) bool { return !d.List && itemName(d.Resource.Name) == item.Name }
	for _, dependent := range dependents {
		d, _, err := c.dependent(ctx, dependent, trials[0], trials[1], isChanged)
		if err != nil {
			return nil, err
		}
		if d.Diff != nil {
			e.Dependents = append(e.Dependents, d)
		}
	}
	return e, nil
}
