package explain

import (
	"context"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/sample"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

// Generate returns n distinct sentences, each of which it has parsed within the
// limits of opts. One version of Espalier gives the same sentences for the same
// grammar and seed. The search is bounded: it returns fewer than n if it finds
// no more, and an error that says why if it finds none.
func Generate(ctx context.Context, g *core.Grammar, n int, seed uint64, opts core.ParseOptions) ([]string, error) {
	return sample.Sentences(ctx, g.Compiled().Parser, n, seed, session.Options{Limits: opts.Limits})
}
