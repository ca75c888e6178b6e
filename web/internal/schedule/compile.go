package schedule

import (
	"context"
	"sync"

	"github.com/espalier-ide/espalier/core"
)

const (
	// The memory that compiling takes, for each byte of text.
	perGrammarByte = 150
	perListByte    = 12
	keptPerByte    = 40 // by the compiled grammar

	unmetered = 4 << 20 // a compilation that takes less needs no loan
	keptSizes = 4096
)

// Compile gives the same result as core.Compile. A large grammar or list may wait for memory.
func (a Account) Compile(ctx context.Context, grammar core.Resource, opts core.Options) (*core.Grammar, error) {
	ctx, admitted := a.admit(ctx)
	defer admitted.end()
	grammar, err := admitted.add(ctx, grammar, false)
	if err != nil {
		return nil, err
	}
	if opts.Resolver != nil {
		opts.Resolver = admitting{opts.Resolver, admitted}
	}
	g, err := core.Compile(ctx, grammar, opts)
	if err != nil || admitted.loan == nil {
		return g, err
	}
	admitted.loan.End()
	// An editor has up to three at once, which must fit beside a corpus.
	if err := Keep(ctx, a, g, min(admitted.grammarBytes*keptPerByte, a.scheduler.memory.part(1))); err != nil {
		return nil, err
	}
	return g, nil
}

// Admit begins other work on a grammar's text, under the same rule as Compile. It returns
// the resource to read the grammar by, and end, which must be called even after an error.
func (a Account) Admit(ctx context.Context, grammar core.Resource) (_ core.Resource, end func(), err error) {
	ctx, admitted := a.admit(ctx)
	grammar, err = admitted.add(ctx, grammar, false)
	return grammar, admitted.end, err
}

// admission borrows the memory for the grammars and lists that one piece of work reads.
type admission struct {
	job                     *job
	endJob                  func()
	grammarBytes, listBytes int64
	loan                    *loan
}

func (a Account) admit(ctx context.Context) (context.Context, *admission) {
	ctx, end := a.join(ctx, Brief)
	return ctx, &admission{job: ctx.Value(jobKey{}).(*job), endJob: end}
}

// add counts a resource, waits for memory if need be, and returns the resource to read it by.
func (a *admission) add(ctx context.Context, r core.Resource, list bool) (core.Resource, error) {
	sizes, key := a.job.scheduler.sizes, [2]string{r.Name, r.Revision}
	size, known := sizes.Get(key)
	if known && list { // it was read once, into the cache
		return r, nil
	}
	if r.Size > 0 {
		size = r.Size
	} else if !known {
		r.Read = sync.OnceValues(r.Read)
		data, err := r.Read()
		if err != nil {
			return r, nil //nolint:nilerr // whoever reads it next reports the error
		}
		size = int64(len(data))
	}
	if list {
		a.listBytes += size
	} else {
		a.grammarBytes += size
	}
	if bytes := a.grammarBytes*perGrammarByte + a.listBytes*perListByte; bytes > unmetered {
		if a.loan == nil {
			a.loan = a.job.lend(forCompiling)
		}
		if err := a.loan.Grow(ctx, bytes); err != nil {
			return r, err
		}
	}
	if r.Revision != "" {
		sizes.Add(key, size)
	}
	return r, nil
}

func (a *admission) end() {
	if a.loan != nil {
		a.loan.End()
	}
	a.endJob()
}

// admitting counts what a Resolver finds.
type admitting struct {
	core.Resolver
	admission *admission
}

func (a admitting) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	r, err := a.Resolver.Resolve(ctx, ref)
	if err != nil {
		return r, err
	}
	return a.admission.add(ctx, r, ref.List)
}
