package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/espalier-ide/espalier/core"
)

type testCommand struct {
	Sources []string      `arg:"" name:"grammar" help:"Grammar files, or names of standard or library grammars."`
	Verbose bool          `short:"v" help:"List the examples that pass too."`
	Grammar grammarFlags  `embed:""`
	Limits  rowLimitFlags `embed:""`
}

func (*testCommand) Help() string {
	return `Prints each failure with its line, and a count for each grammar. The exit status is 1 if an example fails or a grammar has errors.

Examples:

	espalier test weights.esp
	espalier test grammars/*.esp`
}

func (c *testCommand) Run(ctx context.Context, con *console) error {
	var verdict error
	for _, source := range c.Sources {
		g, err := c.Grammar.compile(ctx, source)
		err = pointToScore(source, err)
		if broken, ok := errors.AsType[*core.CompileError](err); ok {
			printErrors(con, broken)
			verdict = exitStatus(exitGrammar)
			continue
		} else if err != nil {
			return err
		}
		results := g.Test(ctx, core.ParseOptions{Limits: c.Limits.limits()})
		if err := ctx.Err(); err != nil {
			return err
		}
		if c.print(con, source, results) > 0 {
			verdict = exitStatus(exitGrammar)
		}
	}
	return verdict
}

func (c *testCommand) print(con *console, source string, results []core.ExampleResult) (failed int) {
	for _, result := range results {
		directive := "@example"
		if result.Reject {
			directive = "@reject"
		}
		if result.Rule != "" {
			directive += " [" + result.Rule + "]"
		}
		if result.Failure != "" {
			failed++
			fmt.Fprintf(con.out, "%s:%d: FAIL %s %q: %s\n", source, result.Line, directive, result.Text, result.Failure)
		} else if c.Verbose {
			fmt.Fprintf(con.out, "%s:%d: ok %s %q\n", source, result.Line, directive, result.Text)
		}
	}
	if len(results) == 0 {
		fmt.Fprintf(con.out, "%s: no @example or @reject lines\n", source)
	} else {
		fmt.Fprintf(con.out, "%s: %d passed, %d failed\n", source, len(results)-failed, failed)
	}
	return failed
}
