package web

import (
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/store"
)

// parts are the imports and lists that come with a grammar, from a bundle or the
// gallery. The library holds no files, so each becomes an item of its own, named
// after the grammar, and the directives are rewritten to those names.
type parts struct {
	main string // the From of the grammar's own references
	uses []core.Dependency
}

// partNamer gives a grammar's parts their names in the library. It stores nothing.
type partNamer struct {
	*server
	parts
	who    store.Actor
	held   []store.HeldPart // what the library has already, if the grammar exists
	prefix string
	names  map[string]string // in the library, by kind and resource name
	taken  []string
	named  []store.Part // each after those that it uses
}

// createWithParts creates a grammar and its parts, or nothing.
func (s *server) createWithParts(ctx context.Context, who store.Actor, g store.NewGrammar, p parts) (_ store.Item, err error) {
	if g.Draft.Source, g.Parts, err = s.nameParts(ctx, who, store.Item{Name: g.Name}, g.Draft.Source, p); err != nil {
		return store.Item{}, err
	}
	return s.store.Add(ctx, who, g)
}

// nameParts returns a grammar's source and its parts as the library will hold them. A new grammar has only a name.
func (s *server) nameParts(ctx context.Context, who store.Actor, grammar store.Item, source string, p parts) (_ string, _ []store.Part, err error) {
	n := &partNamer{server: s, parts: p, who: who, prefix: grammar.Name, names: map[string]string{}, taken: []string{grammar.Name}}
	if grammar.ID != 0 && len(p.uses) > 0 {
		if n.held, err = s.store.HeldParts(ctx, who, grammar.ID); err != nil {
			return "", nil, err
		}
	}
	if source, err = n.relink(ctx, p.main, source); err != nil {
		return "", nil, err
	}
	return source, n.named, s.checkGrammarSize(source)
}

// relink recurses as deep as the imports go, which core has bounded.
func (n *partNamer) relink(ctx context.Context, from, source string) (string, error) {
	return convert.Relink(source, func(ref convert.Reference) (name string, err error) {
		i := slices.IndexFunc(n.uses, func(d core.Dependency) bool {
			return d.Reference == core.Reference{From: from, Source: ref.Source, List: ref.List}
		})
		if _, standard := core.Standard(ref.Source); standard || i < 0 {
			return ref.Source, nil
		}
		part := n.uses[i].Resource
		key := fmt.Sprint(ref.List, part.Name)
		if n.names[key] == "" {
			n.names[key], err = n.add(ctx, part, ref)
		}
		return n.names[key], err
	})
}

var notInName = regexp.MustCompile(`[^a-z0-9_]+`)

// nameAfter makes a name for the library from a file's.
func nameAfter(filename string) string {
	base, _, _ := strings.Cut(strings.TrimSuffix(path.Base(filename), path.Ext(filename)), "@")
	return strings.Trim(notInName.ReplaceAllString(strings.ToLower(base), "-"), "-")
}

func (n *partNamer) add(ctx context.Context, file core.Resource, ref convert.Reference) (_ string, err error) {
	var part store.Part
	if ref.List {
		part.Format = listFormat(file.Name)
		part.Content, err = file.Read()
	} else {
		part.Content, err = n.relinked(ctx, file)
	}
	if err != nil {
		return "", err
	}
	same, err := n.sameAs(ctx, part)
	switch own := n.ownList(nameAfter(file.Name)); {
	case err != nil:
		return "", err
	case same != nil:
		part = store.Part{Name: fmt.Sprintf("%s@%d", same.Name, same.Version), Held: same}
		if same.Version == same.Latest && ref.Source != part.Name && !n.touches(same) {
			part.Name = same.Name
		}
	case ref.List && own != nil:
		part.Name, part.Held = own.Name, own
	default:
		part.Name, err = n.store.FreeName(ctx, n.prefix+"-"+nameAfter(file.Name), n.taken...)
	}
	n.named, n.taken = append(n.named, part), append(n.taken, part.Name)
	return part.Name, err
}

// sameAs returns the held version that has a part's content, and is pinned to the parts that it names; or nil.
func (n *partNamer) sameAs(ctx context.Context, part store.Part) (*store.HeldPart, error) {
	differs := func(pin store.Pin) bool {
		return !slices.ContainsFunc(n.named, func(p store.Part) bool {
			return p.Name == pin.Source && p.Held != nil && p.Content == nil && p.Held.Name == pin.Name && p.Held.Version == pin.Version
		})
	}
	for i := range n.held {
		if h := &n.held[i]; h.Holds(part) {
			pins, err := n.store.Pins(ctx, n.who, h.ID, h.Version)
			if err != nil || !slices.ContainsFunc(pins, differs) {
				return h, err
			}
		}
	}
	return nil, nil
}

// ownList returns the grammar's own list that came from a file of this name, unless another part has it.
func (n *partNamer) ownList(file string) *store.HeldPart {
	for i := range n.held {
		if h := &n.held[i]; h.Own && (h.Name == file || h.Name == n.prefix+"-"+file) && !n.touches(h) {
			return h
		}
	}
	return nil
}

// touches reports whether an earlier part is a version of the same item.
func (n *partNamer) touches(h *store.HeldPart) bool {
	return slices.ContainsFunc(n.named, func(p store.Part) bool { return p.Held != nil && p.Held.ID == h.ID })
}

func (n *partNamer) relinked(ctx context.Context, part core.Resource) ([]byte, error) {
	source, err := convert.ToESP(part, core.Options{MaxGrammarBytes: int(n.config.MaxGrammarBytes)})
	if err != nil {
		return nil, usersFault(ctx, err)
	}
	text, err := n.relink(ctx, part.Name, string(source))
	return []byte(text), err
}
