package schedule

import (
	"context"
	"sync"

	"github.com/espalier-ide/espalier/core"
)

const (
	quickGrammarBytes = 256 << 10 // a grammar and its imports that have more queue
	keptSizes         = 4096
)

// Compile gives the same result as core.Compile. A large grammar waits for a place,
// since it may take a hundred times its size in memory. That lane is not one of the
// rows', so that nobody's grammar waits for their rows.
func (a Account) Compile(ctx context.Context, grammar core.Resource, opts core.Options) (*core.Grammar, error) {
	admitted := a.admit()
	defer admitted.end()
	grammar, err := admitted.add(ctx, grammar)
	if err != nil {
		return nil, err
	}
	if opts.Resolver != nil {
		opts.Resolver = admitting{opts.Resolver, admitted}
	}
	return core.Compile(ctx, grammar, opts)
}

// Admit begins other work on a grammar's text, under the same rule as Compile. It returns
// the resource to read the grammar by, and end, which must be called even after an error.
func (a Account) Admit(ctx context.Context, grammar core.Resource) (_ core.Resource, end func(), err error) {
	admitted := a.admit()
	grammar, err = admitted.add(ctx, grammar)
	return grammar, admitted.end, err
}

// admission adds up the grammars that one piece of work reads. It is in the
// foreground while they are small, and in the compiling lane once they are large.
type admission struct {
	account Account
	bytes   int64
	large   bool
	leave   func()
}

func (a Account) admit() *admission { return &admission{account: a, leave: a.enterForeground()} }

// add counts a grammar, waits for a place if one is now needed, and returns the resource to read it by.
func (a *admission) add(ctx context.Context, r core.Resource) (core.Resource, error) {
	s, key := a.account.scheduler, [2]string{r.Name, r.Revision}
	size, known := s.sizes.Get(key)
	if r.Size > 0 {
		size = r.Size
	} else if !known {
		r.Read = sync.OnceValues(r.Read)
		data, err := r.Read()
		size = int64(len(data))
		if err == nil && r.Revision != "" { // whoever reads it next reports an error
			s.sizes.Add(key, size)
		}
	}
	a.bytes += size
	if a.bytes > quickGrammarBytes && !a.large {
		leave, err := s.compiles.enter(ctx, a.account.payer)
		if err != nil {
			return r, err
		}
		a.leave()
		a.leave, a.large = leave, true
	}
	return r, nil
}

func (a *admission) end() { a.leave() }

// admitting counts the grammars that a Resolver finds. Lists are read once, into the cache.
type admitting struct {
	core.Resolver
	admission *admission
}

func (a admitting) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	r, err := a.Resolver.Resolve(ctx, ref)
	if err != nil || ref.List {
		return r, err
	}
	return a.admission.add(ctx, r)
}
