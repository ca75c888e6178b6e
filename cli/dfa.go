package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/espalier-ide/espalier/core/explain"
)

type dfaCommand struct {
	Grammar   string       `arg:"" help:"A grammar file, a standard grammar such as std/weight, or a name in the library."`
	Text      *string      `short:"t" placeholder:"TEXT" help:"Draw only the states and moves that this text uses."`
	Now       nowFlag      `placeholder:"TIME" help:"When that text was written, for dates such as yesterday: 2026-03-04T09:00, a day alone, or today."`
	MaxStates int          `default:"200" placeholder:"N" help:"Draw at most this many states (${default})."`
	MaxRules  int          `default:"12" placeholder:"N" help:"List at most this many dotted rules in a state (${default})."`
	Flags     grammarFlags `embed:""`
}

func (dfaCommand) Help() string {
	return `Prints the split LR(0) automaton in Graphviz's DOT language. Kernel states are
filled. Non-kernel states, which hold the rules that are only predicted, are
dashed, as are the ε-moves that lead to them. A double border marks the states
in which the root is complete.

Examples:

	espalier dfa weight.esp | dot -Tsvg > weight.svg
	espalier dfa std/date --text "4 March 2006" | dot -Tpdf > date.pdf`
}

func (c *dfaCommand) Run(ctx context.Context, con *console) error {
	if c.MaxStates < 1 || c.MaxRules < 1 {
		return errors.New("--max-states and --max-rules must be at least 1")
	}
	g, err := c.Flags.compile(ctx, c.Grammar)
	if err != nil {
		return err
	}
	dot, whole, err := explain.DOT(ctx, g, explain.DOTOptions{MaxStates: c.MaxStates, MaxRules: c.MaxRules, Text: c.Text, Now: c.Now.Now})
	if err != nil {
		return err
	}
	if !whole {
		fmt.Fprintf(con.err, "only a part is drawn, as its caption says; --max-states allows more than %d states\n", c.MaxStates)
	}
	_, err = io.WriteString(con.out, dot)
	return err
}
