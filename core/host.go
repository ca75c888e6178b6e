package core

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// Host shares a machine among jobs, as a server does among its users. It may make
// compiling and parsing wait, for the processor or for memory, but never changes a result.
type Host = work.Host

// Loan is the working memory that a [Host] lends to one row.
type Loan = work.Loan

// WithHost returns a context whose compiling and parsing are done under a Host.
func WithHost(ctx context.Context, host Host) context.Context { return work.WithHost(ctx, host) }
