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
	Draft   bool `json:"draft"`   // Source is a draft, so Version and Latest are 0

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

// Locate finds the version that a draft's SOURCE means in the library, and the latest one.
func Locate(ctx context.Context, library core.Resolver, ref core.Reference) (Import, error) {
	use := Import{Source: ref.Source, Kind: kindOf(ref.List), Name: ref.Source}
	found, err := library.Resolve(ctx, ref)
	if err != nil {
		return use, err
	}
	use.Name, use.Version = itemName(found.Name), versionIn(found.Name)
	use.Follows, use.Draft = !strings.Contains(use.Source, "@"), use.Version == 0
	if use.Draft {
		return use, nil
	}
	ref.Source = use.Name
	found, err = library.Resolve(ctx, ref)
	use.Latest = versionIn(found.Name)
	use.Newer = use.Version < use.Latest
	return use, err
}

// locate is Locate, but where the draft follows the latest version, it looks at what the published grammar is pinned to.
func (c *Checker) locate(ctx context.Context, item store.Item, use *Import, pins []store.Pin) (err error) {
	*use, err = Locate(ctx, c.Options.Resolver, core.Reference{From: item.Name, Source: use.Source, List: use.Kind == "list"})
	for _, pin := range pins {
		if use.Follows && pin.Kind == use.Kind && pin.Name == use.Name {
			use.Version, use.Newer = pin.Version, pin.Version < use.Latest
		}
	}
	return err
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
