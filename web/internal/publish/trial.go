package publish

import (
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core"
)

// Trial is a Resolver that runs a grammar as if it, and all that it imports, had taken a draft.
type Trial struct {
	// Sources are the draft and the grammars that it uses, such as lex@draft and units@3. The first of a name
	// stands in for each version of that grammar. What they import themselves stays, since that may be an earlier version.
	Sources []string

	Library core.Resolver
	Family  core.Resolver // finds the Sources and their imports; nil means Library
}

// trialName is the From of the references that a Trial makes, which are neither direct nor pinned.
const trialName = "a trial"

// Resolve implements core.Resolver.
func (t Trial) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	family := t.Family
	if family == nil {
		family = t.Library
	}
	if slices.Contains(t.Sources, ref.From) {
		return family.Resolve(ctx, ref)
	}
	found, err := t.Library.Resolve(ctx, ref)
	i := slices.IndexFunc(t.Sources, func(source string) bool { return itemName(source) == itemName(found.Name) })
	if err != nil || ref.List || ref.From == "" || i < 0 {
		return found, err
	}
	return family.Resolve(ctx, core.Reference{From: trialName, Source: t.Sources[i]})
}

// trialOf returns the Sources of a Trial of a draft, which compiled as g.
func trialOf(draft core.Resource, g *core.Grammar) []string {
	sources := []string{draft.Name}
	for _, use := range g.Dependencies() {
		if _, standard := core.Standard(use.Source); !standard && !use.List && !slices.Contains(sources, use.Resource.Name) {
			sources = append(sources, use.Resource.Name)
		}
	}
	return sources
}
