package schedule

import (
	"context"
	"runtime"
	"sync"
	"weak"

	"github.com/espalier-ide/espalier/core"
)

const (
	// The memory that compiling takes for each byte of text, and what is kept afterwards.
	perGrammarByte, keptPerGrammarByte = 180, 40
	perListByte, keptPerListByte       = 12, 6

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
	if err == nil {
		err = admitted.keep(ctx, g)
	}
	if err != nil {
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

type resourceKey struct{ name, revision string }

// admission borrows the memory for the grammars and lists that one piece of work reads.
type admission struct {
	job                     *job
	endJob                  func()
	grammarBytes, listBytes int64
	loan                    *loan
	lists                   map[resourceKey]int64 // the sizes of the large ones
}

func (a Account) admit(ctx context.Context) (context.Context, *admission) {
	ctx, end := a.join(ctx, Brief)
	return ctx, &admission{job: ctx.Value(jobKey{}).(*job), endJob: end, lists: map[resourceKey]int64{}}
}

// add counts a resource, waits for memory if need be, and returns the resource to read it by.
func (a *admission) add(ctx context.Context, r core.Resource, list bool) (core.Resource, error) {
	sizes, key := a.job.scheduler.sizes, resourceKey{r.Name, r.Revision}
	size, known := sizes.Get(key)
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
	if list && r.Revision != "" && size*keptPerListByte > smallData {
		a.lists[key] = size
	}
	if !list {
		a.grammarBytes += size
	} else if !known { // or else it is in the cache
		a.listBytes += size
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

// keep charges for a compiled grammar and its lists, until it is garbage. Neither counts in full if it
// is very large: an editor has up to three grammars at once, and the limits on their size must be within reach.
func (a *admission) keep(ctx context.Context, g *core.Grammar) error {
	account, m := a.job.Account, a.job.scheduler.memory
	if a.loan != nil {
		a.loan.End()
		if err := Keep(ctx, account, g, min(a.grammarBytes*keptPerGrammarByte, m.part(1))); err != nil {
			return err
		}
	}
	for key, size := range a.lists {
		charge, err := account.listCharge(ctx, key, min(size*keptPerListByte, m.part(besidesLargest)))
		if err != nil {
			return err
		}
		runtime.AddCleanup(g, func(*resourceKey) {}, charge) // which keeps it from being collected
	}
	return nil
}

// listCharge returns what holds a list's room in the budget. All the grammars that use the list share it, and the first pays.
func (a Account) listCharge(ctx context.Context, key resourceKey, bytes int64) (*resourceKey, error) {
	if known, ok := a.scheduler.lists.Get(key); ok {
		if charge := known.Value(); charge != nil {
			return charge, nil
		}
	}
	charge := new(key)
	if err := Keep(ctx, a, charge, bytes); err != nil {
		return nil, err
	}
	a.scheduler.lists.Add(key, weak.Make(charge))
	return charge, nil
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
