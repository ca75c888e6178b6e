package publish

import "slices"

// Checked is what a report rested on, apart from the draft. Whoever publishes
// sends it back, so that what they were shown is what is published.
type Checked struct {
	Version int      `json:"version"`
	Uses    []Use    `json:"uses"`
	Breaks  []string `json:"breaks"` // the dependents that an override would cover

	Bases []CheckedBase `json:"bases,omitempty"` // changed or not
}

// Use is the version that one SOURCE of the draft meant.
type Use struct {
	Kind    string `json:"kind"`
	Source  string `json:"source"`
	Version int    `json:"version"`
}

// CheckedBase is what the report on an imported draft rested on.
type CheckedBase struct {
	Name     string `json:"name"`
	Revision int64  `json:"revision"`
	Checked
}

// base returns nil if there was no earlier check, or none of that draft.
func (c *Checked) base(name string) *Checked {
	if c != nil {
		if i := slices.IndexFunc(c.Bases, func(b CheckedBase) bool { return b.Name == name }); i >= 0 {
			return &c.Bases[i].Checked
		}
	}
	return nil
}

// versionOf returns 0 if there was no earlier check, or none of that SOURCE.
func (c *Checked) versionOf(kind, source string) int {
	if c != nil {
		if i := slices.IndexFunc(c.Uses, func(u Use) bool { return u.Kind == kind && u.Source == source }); i >= 0 {
			return c.Uses[i].Version
		}
	}
	return 0
}

// ChangeSince says what an earlier check did not show and the publisher must see, or returns "".
func (r *Report) ChangeSince(earlier *Checked) string {
	if earlier == nil {
		return ""
	}
	if r.Version != earlier.Version {
		return "another version has been published"
	}
	for _, base := range r.Checked.Bases {
		same := func(b CheckedBase) bool {
			return b.Name == base.Name && b.Revision == base.Revision && b.Version == base.Version && slices.Equal(b.Uses, base.Uses)
		}
		if !slices.ContainsFunc(earlier.Bases, same) {
			return base.Name + " has changed"
		}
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
