package publish

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
)

// Import is a SOURCE that a draft names.
type Import struct {
	Source string `json:"source"` // as written
	Kind   string `json:"kind"`   // "grammar", "list" or "standard"
	Name   string `json:"name"`   // as it is called now

	// Version is the one written in Source. Where Source follows the latest, it is
	// the one that the grammar's own latest version was pinned to, if any.
	Version int  `json:"version"`
	Latest  int  `json:"latest"`
	Newer   bool `json:"newer"`
	Follows bool `json:"follows"` // Source has no number, so the draft already runs Latest

	Problem string `json:"problem,omitempty"` // why it does not resolve
}

// Imports lists what a draft uses, and which of those have a newer version.
func (c *Checker) Imports(ctx context.Context, item store.Item, source string) ([]Import, error) {
	pins, err := c.Library.Pins(ctx, c.Who, item.ID, item.Latest)
	if err != nil {
		return nil, err
	}
	imports := []Import{}
	for _, ref := range convert.References(source) {
		use := Import{Source: ref.Source, Kind: kindOf(ref.List), Name: ref.Source}
		if slices.ContainsFunc(imports, func(i Import) bool { return i.Source == use.Source && (i.Kind == "list") == ref.List }) {
			continue
		}
		if _, standard := core.Standard(ref.Source); standard {
			use.Kind = "standard"
		} else if err := c.locate(ctx, item, &use, pins); errors.Is(err, store.ErrNotFound) || errors.Is(err, store.ErrInvalid) {
			use.Problem = err.Error()
		} else if err != nil {
			return nil, err
		}
		imports = append(imports, use)
	}
	return imports, nil
}

func kindOf(list bool) string {
	if list {
		return "list"
	}
	return "grammar"
}

func (c *Checker) locate(ctx context.Context, item store.Item, use *Import, pins []store.Pin) error {
	version := func(source string) (int, error) {
		found, err := c.Options.Resolver.Resolve(ctx, core.Reference{From: item.Name, Source: source, List: use.Kind == "list"})
		if err != nil {
			return 0, err
		}
		use.Name = itemName(found.Name)
		return versionOf(found), nil
	}
	var err error
	if use.Version, err = version(use.Source); err != nil {
		return err
	}
	if use.Latest, err = version(use.Name); err != nil {
		return err
	}
	use.Follows = !strings.Contains(use.Source, "@")
	for _, pin := range pins {
		if use.Follows && pin.Kind == use.Kind && pin.Name == use.Name {
			use.Version = pin.Version
		}
	}
	use.Newer = use.Version < use.Latest
	return nil
}

// At returns a grammar's source with this import set to a version.
func (i Import) At(source string, version int) string {
	relinked, _ := convert.Relink(source, func(ref convert.Reference) (string, error) { // which never fails
		if ref.Source == i.Source && kindOf(ref.List) == i.Kind {
			return fmt.Sprintf("%s@%d", i.Name, version), nil
		}
		return ref.Source, nil
	})
	return relinked
}
