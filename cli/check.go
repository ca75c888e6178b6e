package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core"
)

type checkCommand struct {
	Sources []string     `arg:"" name:"grammar" help:"Grammar files, or names of standard or library grammars."`
	JSON    bool         `name:"json" help:"Print one JSON object with all the diagnostics."`
	Strict  bool         `help:"Exit with status 1 for warnings too, but not for hints."`
	Grammar grammarFlags `embed:""`
}

func (*checkCommand) Help() string {
	return `Prints each error, warning and hint as file:line:col: severity: message, and nothing for a clean grammar. The exit status is 1 if there is an error.

Examples:

	espalier check weights.esp
	espalier check --strict --json grammars/*.esp`
}

func (c *checkCommand) Run(ctx context.Context, con *console) error {
	diagnostics, failed := []core.Diagnostic{}, false
	for _, source := range c.Sources {
		g, err := c.Grammar.compile(ctx, source)
		if broken, ok := errors.AsType[*core.CompileError](err); ok {
			diagnostics, failed = append(diagnostics, broken.Diagnostics...), true
		} else if err != nil {
			return err
		} else {
			diagnostics = append(diagnostics, g.Warnings()...)
		}
	}
	if err := c.print(con, diagnostics); err != nil {
		return err
	}
	if failed || c.Strict && slices.ContainsFunc(diagnostics, func(d core.Diagnostic) bool { return d.Severity != "hint" }) {
		return exitStatus(exitGrammar)
	}
	return nil
}

func (c *checkCommand) print(con *console, diagnostics []core.Diagnostic) error {
	if c.JSON {
		out := json.NewEncoder(con.out)
		out.SetEscapeHTML(false)
		return out.Encode(map[string]any{"diagnostics": diagnostics})
	}
	for _, d := range diagnostics {
		if _, err := fmt.Fprintln(con.out, d); err != nil {
			return err
		}
	}
	return nil
}
