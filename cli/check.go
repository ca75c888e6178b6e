package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

type checkCommand struct {
	Sources []string      `arg:"" name:"grammar" help:"Grammar files, or names of standard or library grammars."`
	JSON    bool          `name:"json" help:"Print one JSON object with all the diagnostics."`
	Strict  bool          `help:"Exit with status 1 for warnings too, but not for hints."`
	Corpus  []string      `placeholder:"FILE" sep:"none" help:"Parse these rows too, and warn of each rule that matches in many of them and never wins."`
	Now     nowFlag       `placeholder:"TIME" help:"When the corpus was written, for dates such as yesterday: 2026-03-04T09:00, a day alone, or today."`
	Grammar grammarFlags  `embed:""`
	Input   inputFlags    `embed:""`
	Limits  rowLimitFlags `embed:""`
}

func (*checkCommand) Help() string {
	return `Prints each error, warning and hint as file:line:col: severity: message, and nothing for a clean grammar. The exit status is 1 if there is an error.

Examples:

	espalier check weights.esp
	espalier check --strict --json grammars/*.esp
	espalier check entry.esp --corpus server.log`
}

func (c *checkCommand) Run(ctx context.Context, con *console) error {
	if len(c.Corpus)+len(c.Input.Text) > 0 && len(c.Sources) > 1 {
		return errors.New("--corpus and --text take one grammar")
	}
	diagnostics, failed := []core.Diagnostic{}, false
	for _, source := range c.Sources {
		g, err := c.Grammar.compile(ctx, source)
		if broken, ok := errors.AsType[*core.CompileError](err); ok {
			diagnostics, failed = append(diagnostics, broken.Diagnostics...), true
		} else if err != nil {
			return err
		} else {
			losers, err := c.losers(ctx, con, g, source)
			if err != nil {
				return err
			}
			diagnostics = append(append(diagnostics, g.Warnings()...), losers...)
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

// losers warns of the rules that never win on the corpus, if there is one.
func (c *checkCommand) losers(ctx context.Context, con *console, g *core.Grammar, file string) (warnings []core.Diagnostic, err error) {
	if len(c.Corpus)+len(c.Input.Text) == 0 {
		return nil, nil
	}
	rows := labelledRows{con: con, input: c.Input, paths: c.Corpus, limits: c.Limits}
	losers, err := corpus.FindLosers(ctx, g, rows.each, parseFlags{Now: c.Now, Limits: c.Limits}.options())
	for _, l := range losers {
		warnings = append(warnings, core.Diagnostic{
			Severity: l.Severity, Code: "never-wins", File: file, Line: l.Line, Column: 1, EndLine: l.Line, EndColumn: 1, Message: l.Message,
		})
	}
	return warnings, err
}

func (c *checkCommand) print(con *console, diagnostics []core.Diagnostic) error {
	if c.JSON {
		return printJSON(con.out, map[string]any{"diagnostics": diagnostics})
	}
	for _, d := range diagnostics {
		if _, err := fmt.Fprintln(con.out, d); err != nil {
			return err
		}
	}
	return nil
}
