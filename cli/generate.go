package cli

import (
	"bufio"
	"context"
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
)

type generateCommand struct {
	Source  string       `arg:"" name:"grammar" help:"A grammar file, or the name of a standard or library grammar."`
	Count   count        `short:"n" placeholder:"N" default:"10" help:"How many sentences (${default})."`
	Seed    uint64       `placeholder:"N" default:"1" help:"The same seed gives the same sentences (${default})."`
	JSON    bool         `name:"json" help:"Print {\"sentences\":[…]}."`
	Grammar grammarFlags `embed:""`
	Parse   parseFlags   `embed:""`
}

func (*generateCommand) Help() string {
	return `Prints one sentence a line. They are distinct, and each has been parsed to make sure that it matches.

Examples:

	espalier generate std/weight -n 20
	espalier generate weights.esp --root Unit --seed 7`
}

func (c *generateCommand) Run(ctx context.Context, con *console) error {
	g, err := c.Grammar.compile(ctx, c.Source)
	if err != nil {
		return err
	}
	sentences, err := explain.Generate(ctx, g, int(c.Count), c.Seed, c.Parse.options())
	if err != nil {
		return err
	}
	if len(sentences) < int(c.Count) {
		defer con.note("found only " + core.Counted(len(sentences), "sentence") + "; the grammar may have no more")
	}
	if c.JSON {
		return printJSON(con.out, map[string]any{"sentences": sentences})
	}
	out, broken := bufio.NewWriter(con.out), false
	for _, sentence := range sentences {
		broken = broken || strings.Contains(sentence, "\n")
		fmt.Fprintln(out, sentence)
	}
	if broken {
		defer con.note("some sentences take several lines; --json keeps them apart")
	}
	return out.Flush()
}
