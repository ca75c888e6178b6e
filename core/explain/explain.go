// Package explain answers questions about a grammar: why a text does not match,
// and what its automaton looks like.
package explain

import (
	"context"
	"encoding/json"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/draw"
)

// ViewParams is the JSON that View takes as its parameters.
type ViewParams = draw.Params

// View returns the data of one of the editor's drawings, to be sent as JSON.
// The kinds, their parameters and their results belong to the editor, and may
// change with any version.
func View(ctx context.Context, g *core.Grammar, kind, text string, params json.RawMessage) (any, error) {
	return draw.Draw(ctx, g.Compiled().Parser, kind, text, params)
}
