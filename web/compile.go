package web

import (
	"context"
	"net/http"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

// compileOptions adds the actor's view of the library, the cache and the limits to opts.
func (s *server) compileOptions(who store.Actor, opts core.Options) core.Options {
	opts.Resolver, opts.Cache = s.store.Resolver(who), s.cache
	if who.Link != nil {
		opts.Resolver = guestResolver{opts.Resolver}
	}
	opts.MaxGrammarBytes, opts.MaxNesting, opts.MaxImportDepth = int(s.config.MaxGrammarBytes), s.config.MaxNesting, s.config.MaxImportDepth
	return opts
}

// guestResolver marks all that a shared grammar imports as private: a share link
// lets its holder run the grammar's imports and lists, not read them.
type guestResolver struct{ core.Resolver }

func (g guestResolver) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	resource, err := g.Resolver.Resolve(ctx, ref)
	resource.Private = true
	return resource, err
}

// compile compiles a grammar with the imports and lists that the actor may view.
func (s *server) compile(ctx context.Context, who store.Actor, grammar core.Resource, opts core.Options) (*core.Grammar, error) {
	return s.scheduler.For(who).Compile(ctx, grammar, s.compileOptions(who, opts))
}

// parseOptions holds the server's limits on one text.
func (s *server) parseOptions() core.ParseOptions {
	return core.ParseOptions{Limits: s.config.Limits}
}

// parse is g.Parse, charged to the actor.
func (s *server) parse(ctx context.Context, who store.Actor, g *core.Grammar, text string, opts core.ParseOptions) core.Result {
	result := s.scheduler.For(who).Parse(ctx, g, text, opts)
	s.metrics.parsed(result.Status)
	return result
}

// test is g.Test under the server's limits, charged to the actor.
func (s *server) test(ctx context.Context, who store.Actor, g *core.Grammar) []core.ExampleResult {
	return s.scheduler.For(who).Test(ctx, g, s.parseOptions())
}

// working bounds the time that a request spends compiling and parsing.
func (s *server) working(r *http.Request) (context.Context, context.CancelFunc) {
	return context.WithTimeout(r.Context(), s.config.RequestTimeout)
}

// open finds a grammar by a SOURCE: "std/weight", "weights", "weights@3" or "weights@draft".
// A share link opens its grammar's draft and nothing else.
func (s *server) open(ctx context.Context, who store.Actor, source string) (core.Resource, error) {
	if standard, ok := core.Standard(source); ok {
		return standard, nil
	}
	if strings.HasPrefix(source, "std/") {
		return core.Resource{}, refuse(http.StatusNotFound, "there is no %.80s; the standard grammars are %s", source, strings.Join(core.Standards(), ", "))
	}
	if who.Link != nil {
		item, err := s.store.Grammar(ctx, who, strings.TrimSuffix(source, "@draft"), store.Viewer)
		if err != nil {
			return core.Resource{}, err
		}
		source = item.Name + "@draft"
	}
	return s.store.Resolver(who).Resolve(ctx, core.Reference{Source: source})
}

func (s *server) checkGrammarSize(source string) error {
	if int64(len(source)) > s.config.MaxGrammarBytes {
		return refuse(http.StatusRequestEntityTooLarge, "the grammar is larger than the limit of %s (--max-grammar-bytes)", byteSize(s.config.MaxGrammarBytes))
	}
	return nil
}
