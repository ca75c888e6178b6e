package schedule

import (
	"context"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core"
)

const (
	quickGrammarBytes = 256 << 10 // a grammar and its imports that have more queue
	keptSizes         = 4096
)

// Compiler bounds how many large grammars are compiled at once, since one may take
// a hundred times its size in memory. Its lane is not that of the parses, so
// that nobody's grammar waits for their rows. It is safe for concurrent use.
type Compiler struct {
	lanes *Lanes
	sizes *lru.Cache[[2]string, int64] // by name and revision
}

// NewCompiler returns a Compiler with as many places as New gives.
func NewCompiler() *Compiler {
	sizes, _ := lru.New[[2]string, int64](keptSizes) // The size is positive.
	return &Compiler{lanes: New(), sizes: sizes}
}

// Compile gives the same result as core.Compile.
func (c *Compiler) Compile(ctx context.Context, user int64, grammar core.Resource, opts core.Options) (*core.Grammar, error) {
	a := c.Begin(user)
	defer a.End()
	grammar, err := a.Add(ctx, grammar)
	if err != nil {
		return nil, err
	}
	if opts.Resolver != nil {
		opts.Resolver = admitting{opts.Resolver, a}
	}
	return core.Compile(ctx, grammar, opts)
}

// Admission adds up the grammars that one piece of work reads, and takes a place once they are large.
type Admission struct {
	compiler    *Compiler
	user, bytes int64
	leave       func()
}

// Begin starts a piece of work, which must End.
func (c *Compiler) Begin(user int64) *Admission { return &Admission{compiler: c, user: user} }

// Add counts a grammar, waits for a place if one is now needed, and returns the resource to read it by.
func (a *Admission) Add(ctx context.Context, r core.Resource) (_ core.Resource, err error) {
	key := [2]string{r.Name, r.Revision}
	size, known := a.compiler.sizes.Get(key)
	if r.Size > 0 {
		size = r.Size
	} else if !known {
		r.Read = sync.OnceValues(r.Read)
		data, err := r.Read()
		if size = int64(len(data)); err == nil && r.Revision != "" { // whoever reads it next reports an error
			a.compiler.sizes.Add(key, size)
		}
	}
	if a.bytes += size; a.bytes > quickGrammarBytes && a.leave == nil {
		a.leave, err = a.compiler.lanes.Enter(ctx, a.user)
	}
	return r, err
}

// End gives the place back, if one was taken.
func (a *Admission) End() {
	if a.leave != nil {
		a.leave()
	}
}

// admitting counts the grammars that a Resolver finds. Lists are read once, into the cache.
type admitting struct {
	core.Resolver
	admission *Admission
}

func (a admitting) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	r, err := a.Resolver.Resolve(ctx, ref)
	if err != nil || ref.List {
		return r, err
	}
	return a.admission.Add(ctx, r)
}
