package cli

import (
	"context"
	"fmt"
)

type tokensCommand struct {
	Grammar string       `arg:"" help:"A grammar file, a standard grammar such as std/weight, or a name in the library."`
	Text    string       `required:"" short:"t" placeholder:"TEXT" help:"The text to cut into fragments."`
	Now     nowFlag      `placeholder:"TIME" help:"When the text was written, for dates such as yesterday: 2026-03-04T09:00, a day alone, or today."`
	Flags   grammarFlags `embed:""`
}

func (tokensCommand) Help() string {
	return `Prints, as JSON, all that the grammar's rules could match in the text: its
tokens, the literals and regular expressions that cover several, and the
annotations with their values. Only the annotators that the grammar names run.

Examples:

	espalier tokens std/weight --text "wt:38.8 lbs"
	espalier tokens shop.esp --tokenizer nlp --text totalnetweight`
}

func (c *tokensCommand) Run(ctx context.Context, con *console) error {
	g, err := c.Flags.compile(ctx, c.Grammar)
	if err != nil {
		return err
	}
	fragments, err := g.Fragments(ctx, c.Text, c.Now.Now)
	if err != nil {
		return err
	}
	out := []byte(`{"fragments":[`)
	for i, f := range fragments {
		if i > 0 {
			out = append(out, ',')
		}
		if isTerminal(con.out) {
			out = append(out, "\n  "...)
		}
		out = g.AppendValue(fmt.Appendf(out, `{"start":%d,"end":%d,"text":`, f.Start, f.End), f.Text)
		if f.Annotation != "" {
			out = g.AppendValue(append(out, `,"annotation":`...), f.Annotation)
			out = g.AppendValue(append(out, `,"value":`...), f.Value)
		}
		out = append(out, '}')
	}
	_, err = con.out.Write(append(out, "]}\n"...))
	return err
}
