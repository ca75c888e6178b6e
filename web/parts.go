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
	prefix string
	names  map[string]string // in the library, by kind and resource name
	taken  []string
	named  []store.Part // each after those that it uses
}

// createWithParts creates a grammar and its parts, or nothing.
func (s *server) createWithParts(ctx context.Context, who store.Actor, g store.NewGrammar, p parts) (_ store.Item, err error) {
	if g.Draft.Source, g.Parts, err = s.nameParts(ctx, g.Name, g.Draft.Source, p); err != nil {
		return store.Item{}, err
	}
	return s.store.Add(ctx, who, g)
}

// nameParts returns a grammar's source and its parts as the library will hold them.
func (s *server) nameParts(ctx context.Context, grammar, source string, p parts) (string, []store.Part, error) {
	n := &partNamer{server: s, parts: p, prefix: grammar, names: map[string]string{}, taken: []string{grammar}}
	source, err := n.relink(ctx, p.main, source)
	if err != nil {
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
			n.names[key], err = n.add(ctx, part, ref.List)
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

func (n *partNamer) add(ctx context.Context, file core.Resource, list bool) (_ string, err error) {
	var part store.Part
	if list {
		part.Format = listFormat(file.Name)
		part.Content, err = file.Read()
	} else {
		part.Content, err = n.relinked(ctx, file)
	}
	if err != nil {
		return "", err
	}
	part.Name, err = n.store.FreeName(ctx, n.prefix+"-"+nameAfter(file.Name), n.taken...)
	n.named, n.taken = append(n.named, part), append(n.taken, part.Name)
	return part.Name, err
}

func (n *partNamer) relinked(ctx context.Context, part core.Resource) ([]byte, error) {
	source, err := convert.ToESP(part, core.Options{MaxGrammarBytes: int(n.config.MaxGrammarBytes)})
	if err != nil {
		return nil, usersFault(ctx, err)
	}
	text, err := n.relink(ctx, part.Name, string(source))
	return []byte(text), err
}
