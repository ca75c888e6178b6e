package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

type fmtCommand struct {
	Files           []string `arg:"" optional:"" name:"file" help:"Grammar files (.esp). Without any, or for -, standard input."`
	Write           bool     `short:"w" xor:"result" help:"Write each file in place of printing it."`
	Check           bool     `xor:"result" help:"List the files that are not formatted, and exit with status 1 if there are any."`
	MaxGrammarBytes byteSize `group:"Limits" placeholder:"SIZE" default:"${max_grammar_bytes}" help:"Largest grammar (${default})."`
	MaxNesting      count    `group:"Limits" placeholder:"N" default:"${max_nesting}" help:"Deepest nesting of a pattern (${default})."`
}

func (*fmtCommand) Help() string {
	return `Aligns the rules between blank lines. Comments, literals, expressions and line ends stay as they are. A file with syntax errors is reported and left alone.

Examples:

	espalier fmt -w weights.esp
	espalier fmt --check grammars/*.esp`
}

func (c *fmtCommand) Run(ctx context.Context, con *console) error {
	if len(c.Files) == 0 {
		c.Files = []string{"-"}
	}
	status := exitOK
	for _, path := range c.Files {
		if err := ctx.Err(); err != nil {
			return err
		}
		status = max(status, report(con, c.format(con, path)))
	}
	if status != exitOK {
		return exitStatus(status)
	}
	return nil
}

func (c *fmtCommand) format(con *console, path string) error {
	grammar, err := c.open(con, path)
	if err != nil {
		return err
	}
	grammar.Read = sync.OnceValues(grammar.Read)
	formatted, err := convert.Format(grammar, core.Options{MaxGrammarBytes: int(c.MaxGrammarBytes), MaxNesting: int(c.MaxNesting)})
	if err != nil {
		return err
	}
	switch old, _ := grammar.Read(); { // Format has read it
	case !c.Write && !c.Check:
		_, err = con.out.Write(formatted)
		return err
	case bytes.Equal(old, formatted):
		return nil
	case c.Check:
		fmt.Fprintln(con.out, grammar.Name)
		return exitStatus(exitGrammar)
	}
	return replaceFile(path, formatted)
}

func (c *fmtCommand) open(con *console, path string) (core.Resource, error) {
	switch {
	case path != "-":
		return core.File(path)
	case c.Write:
		return core.Resource{}, errors.New("-w needs the name of a file")
	}
	return pipedGrammar(con, c.MaxGrammarBytes), nil
}
