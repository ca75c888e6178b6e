package load

// A source can go wrong in two ways. If it does not exist, or its content is bad,
// that is an error in the grammar, and gets a diagnostic. If it could not be
// fetched, nothing is known about the grammar: the compilation ends with a
// *FetchError, and no cache keeps it.

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/std"
)

// FetchError reports that a source could not be fetched, for a reason that is
// not the grammar's fault, such as a server that is down. Another try may succeed.
type FetchError struct {
	Source string // as a grammar wrote it; Compile fills it in. "" for the grammar itself
	Err    error  // the cause
}

func (e *FetchError) Error() string {
	if e.Source == "" {
		return e.Err.Error()
	}
	return fmt.Sprintf("cannot fetch %s: %v", e.Source, e.Err)
}

// Unwrap returns the cause.
func (e *FetchError) Unwrap() error { return e.Err }

func isFailure(err error) bool {
	_, failed := errors.AsType[*FetchError](err)
	return failed
}

// fetch resolves a source and reads it. After a failure it tries no other, since each might wait for a server.
func fetch[T any](l *Loader, ref Reference, read func(Resource) (T, error)) (v T, err error) {
	if l.failure != nil {
		return v, l.failure
	}
	r, err := l.resolve(ref)
	if err == nil {
		v, err = read(r)
	}
	if failure, ok := errors.AsType[*FetchError](err); ok && l.failure == nil {
		l.failure = &FetchError{Source: ref.Source, Err: failure.Err}
	}
	return v, err
}

func (l *Loader) resolve(ref Reference) (Resource, error) {
	r, ok := l.resolved[ref]
	if !ok {
		var err error
		if r, err = l.find(ref); err != nil {
			return r, err
		}
		l.resolved[ref] = r
	}
	if !slices.ContainsFunc(l.dependencies, func(d Dependency) bool { return d.Reference == ref }) {
		l.dependencies = append(l.dependencies, Dependency{ref, r.unreadableIfPrivate()})
	}
	return r, nil
}

func (l *Loader) find(ref Reference) (Resource, error) {
	if err := l.ctx.Err(); err != nil {
		return Resource{}, err
	}
	if strings.HasPrefix(ref.Source, std.Prefix) {
		r, ok := Standard(ref.Source)
		if !ok || ref.List {
			return r, fmt.Errorf("the standard grammars are %s", strings.Join(std.Names(), ", "))
		}
		return r, nil
	}
	if isPath(ref.Source) && l.confined[ref.From] {
		return Resource{}, fmt.Errorf("a grammar from a library or a bundle cannot read the file %s", ref.Source)
	}
	if l.opts.Resolver == nil {
		return Resource{}, errors.New("only the standard grammars can be found here")
	}
	return l.opts.Resolver.Resolve(l.ctx, ref)
}

// content reads a resource. Since it has been found, any error is a failure to
// fetch it, except from a Resolver that learns only now that there is no such file.
func (r Resource) content() ([]byte, error) {
	data, err := r.Read()
	if err != nil && !isFailure(err) && !errors.Is(err, fs.ErrNotExist) {
		err = &FetchError{Err: err}
	}
	return data, err
}
