package load

import (
	"context"
	"fmt"
)

// Private reports whether a source that has been loaded is a private Resource.
func (l *Loader) Private(from, source string, list bool) bool {
	return l.resolved[Reference{From: from, Source: source, List: list}].Private
}

// NewPublicLoader returns a Loader for the editing aids and converters. They quote the files that they read, so it finds no private one.
func NewPublicLoader(ctx context.Context, opts Options) (*Loader, error) {
	if opts.Resolver != nil {
		opts.Resolver = publicOnly{opts.Resolver}
	}
	return newLoader(ctx, opts), opts.check()
}

type publicOnly struct{ Resolver }

func (p publicOnly) Resolve(ctx context.Context, ref Reference) (Resource, error) {
	r, err := p.Resolver.Resolve(ctx, ref)
	if err == nil && r.Private {
		return Resource{}, errPrivate(ref.Source)
	}
	return r, err
}

// unreadableIfPrivate returns the resource as callers other than the compiler may have it.
func (r Resource) unreadableIfPrivate() Resource {
	if r.Private {
		r.Read = func() ([]byte, error) { return nil, errPrivate(r.Name) }
	}
	return r
}

func errPrivate(name string) error {
	return fmt.Errorf("%s is private: it can be run, but not read", name)
}
