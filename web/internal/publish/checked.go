package publish

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
)

// Checked is what a report rested on, apart from the draft. Whoever publishes
// sends it back, so that what they were shown is what is published.
type Checked struct {
	Version int      `json:"version"`
	Uses    []Use    `json:"uses"`
	Breaks  []string `json:"breaks"` // the dependents that an override would cover
}

// Use is the version that one SOURCE of the draft meant.
type Use struct {
	Kind    string `json:"kind"`
	Source  string `json:"source"`
	Version int    `json:"version"`
}

// asChecked returns a Resolver in which the unnumbered sources of one grammar mean what they did at the
// earlier check. Adding the number is enough, since name@N keeps its meaning through renames.
func (c *Checker) asChecked(grammar string) core.Resolver {
	if c.Checked == nil {
		return c.Options.Resolver
	}
	return resolverFunc(func(ctx context.Context, ref core.Reference) (core.Resource, error) {
		i := slices.IndexFunc(c.Checked.Uses, func(u Use) bool { return u.Source == ref.Source && u.Kind == kindOf(ref.List) })
		if i >= 0 && ref.From == grammar && !strings.Contains(ref.Source, "@") {
			ref.Source = fmt.Sprintf("%s@%d", ref.Source, c.Checked.Uses[i].Version)
		}
		return c.Options.Resolver.Resolve(ctx, ref)
	})
}

// ChangeSince says what an earlier check did not show and the publisher must see, or returns "".
func (r *Report) ChangeSince(earlier *Checked) string {
	if earlier == nil {
		return ""
	}
	if r.Version != earlier.Version {
		return "another version has been published"
	}
	for _, use := range r.Checked.Uses {
		if !slices.Contains(earlier.Uses, use) {
			return "the draft's imports have changed"
		}
	}
	for _, name := range r.Checked.Breaks {
		if !slices.Contains(earlier.Breaks, name) {
			return "it has begun to break " + name
		}
	}
	return ""
}
