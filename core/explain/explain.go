// Package explain answers questions about a compiled grammar: why a text does not
// match it, which sentences do, what its automaton looks like, and what an edit changes.
package explain

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/draw"
	"github.com/espalier-ide/espalier/core/internal/assist/sample"
	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

type (
	// Failure tells why a text does not match: where it stops (At), what would have gone
	// on there (Expected), what did parse (Partial), and which validators were false (Refused).
	Failure = whynot.Failure

	// Part is a non-terminal or an annotation that covers a piece of the text.
	Part = whynot.Part

	// Refusal is a validator that kept a rule from completing.
	Refusal = whynot.Refusal
)

// WhyNot tells why a text does not match, or returns nil if it does. The limits
// in opts hold for all its work, and reaching one is an error.
func WhyNot(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) (*Failure, error) {
	return whynot.Explain(ctx, g.Compiled().Parser, text, sessionOptions(opts))
}

// Generate returns n distinct sentences, each of which it has parsed with the reference time and
// the limits of opts. One version of Espalier gives the same sentences for the same
// grammar and seed. The search is bounded: it returns fewer than n if it finds
// no more, and an error that says why if it finds none.
func Generate(ctx context.Context, g *core.Grammar, n int, seed uint64, opts core.ParseOptions) ([]string, error) {
	return sample.Sentences(ctx, g.Compiled().Parser, n, seed, session.Options{Now: opts.Now, Limits: opts.Limits})
}

// How much of an automaton DOT draws, unless DOTOptions says otherwise.
const (
	DefaultMaxStates = 200
	DefaultMaxRules  = 12
)

// DOTOptions bounds a drawing of an automaton. The zero value is ready to use.
type DOTOptions struct {
	MaxStates int      // 0 means DefaultMaxStates
	MaxRules  int      // the dotted rules listed in each state; 0 means DefaultMaxRules
	Text      *string  // unless nil, only the states and moves that this text uses are drawn
	Now       core.Now // when Text was written
}

// DOT returns a grammar's split LR(0) ε-DFA in Graphviz's DOT language. Of a
// large one it draws the states nearest to the start, and whole is false.
func DOT(ctx context.Context, g *core.Grammar, opts DOTOptions) (dot string, whole bool, err error) {
	if opts.MaxStates < 0 || opts.MaxRules < 0 {
		return "", false, errors.New("the numbers of states and rules to draw cannot be negative")
	}
	return draw.DOT(ctx, g.Compiled().Parser, opts.Text, opts.Now, cmp.Or(opts.MaxStates, DefaultMaxStates), cmp.Or(opts.MaxRules, DefaultMaxRules))
}

// ViewParams is the JSON that View takes as its parameters.
type ViewParams = draw.Params

// View returns the data of one of the editor's drawings, to be sent as JSON.
// The kinds, their parameters and their results belong to the editor, and may
// change with any version.
func View(ctx context.Context, g *core.Grammar, kind, text string, params json.RawMessage) (any, error) {
	return draw.Draw(ctx, g.Compiled().Parser, kind, text, params)
}
