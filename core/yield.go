package core

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// WithYield returns a context under which compiling and parsing call yield, before each
// text and now and then within long work. yield may sleep, to let more urgent work go first.
func WithYield(ctx context.Context, yield func()) context.Context { return work.WithYield(ctx, yield) }
