package explain

import (
	"cmp"
	"context"
	"errors"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/draw"
)

// How much of an automaton DOT draws, unless DOTOptions says otherwise.
const (
	DefaultMaxStates = 200
	DefaultMaxRules  = 12
)

// DOTOptions bounds a drawing of an automaton. The zero value is ready to use.
type DOTOptions struct {
	MaxStates int     // 0 means DefaultMaxStates
	MaxRules  int     // the dotted rules listed in each state; 0 means DefaultMaxRules
	Text      *string // unless nil, only the states and moves that this text uses are drawn
}

// DOT returns a grammar's split LR(0) ε-DFA in Graphviz's DOT language. Of a
// large one it draws the states nearest to the start, and whole is false.
func DOT(ctx context.Context, g *core.Grammar, opts DOTOptions) (dot string, whole bool, err error) {
	if opts.MaxStates < 0 || opts.MaxRules < 0 {
		return "", false, errors.New("the numbers of states and rules to draw cannot be negative")
	}
	return draw.DOT(ctx, g.Compiled().Parser, opts.Text, cmp.Or(opts.MaxStates, DefaultMaxStates), cmp.Or(opts.MaxRules, DefaultMaxRules))
}
