package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/learn"
	"github.com/espalier-ide/espalier/core/table"
)

// bridgeCall is one request, on its way to an answer.
type bridgeCall struct {
	*bridge
	*bridgeRequest
	opts   bridgeFlags
	con    *console
	answer bridgeAnswer
}

func (c *bridgeCall) do(ctx context.Context) (err error) {
	for _, number := range c.Forget {
		delete(c.grammars, number)
	}
	if c.opts, err = c.parseFlags(c.Flags); err != nil {
		return err
	}
	if err := c.opts.Parse.Now.UnmarshalText([]byte(c.Now)); err != nil {
		return err
	}
	switch c.Op {
	case "load":
		return c.load(ctx)
	case "restore":
		return c.restore()
	case "learn":
		return c.learn(ctx)
	}
	g, err := c.compiled(ctx)
	if err != nil {
		return err
	}
	switch c.Op {
	case "parse", "extract":
		return c.parse(ctx, g)
	case "score":
		return c.score(ctx, g)
	}
	return fmt.Errorf("there is no operation %q", c.Op)
}

// parse answers with JSONL, or for extract with the columns of a frame and their buffers.
func (c *bridgeCall) parse(ctx context.Context, g *core.Grammar) error {
	rows, err := newColumnRows(c.parts)
	if err != nil {
		return err
	}
	opts := table.Options{
		Parse: c.opts.Parse.options(), Explain: c.opts.Explain, Workers: c.opts.Workers.workers(),
		PerMatch: c.Every, Hold: true, ReadInto: rows.readInto, Reword: inKeywords,
	}
	opts.Parse.Count, opts.Parse.Trees = c.opts.Count, int(c.opts.Trees)
	if rows.texts.len() == 1 {
		opts.Workers = 1
	}
	if c.Op == "parse" {
		var lines bytes.Buffer
		_, err = table.Run(ctx, g, rows, &lines, opts)
		c.answer.parts = [][]byte{lines.Bytes()}
		return err
	}
	frame, summary, err := table.Frame(ctx, g, rows, rows.texts.len(), opts)
	runReport{Summary: summary}.printProblems(c.con)
	c.answer.Value = frame
	for _, column := range frame {
		c.answer.parts = append(c.answer.parts, column.Buffers...)
	}
	return err
}

// labelled says where the labelled rows are: in the named file, or else in the first part, as a JSON array.
func (c *bridgeCall) labelled() (input inputFlags, paths []string) {
	input.NowColumn = c.opts.NowColumn
	if c.opts.Column != "" {
		input.Column = []string{c.opts.Column}
	}
	if c.Name != "" {
		return input, []string{c.Name}
	}
	if len(c.parts) > 0 {
		c.con.in, input.InputFormat = bytes.NewReader(c.parts[0]), "jsonl"
	}
	return input, nil
}

func (c *bridgeCall) score(ctx context.Context, g *core.Grammar) error {
	var printed bytes.Buffer
	c.con.out = &printed
	command := scoreCommand{JSON: true, Labels: c.opts.Labels, Parse: c.opts.Parse, Workers: c.opts.Workers}
	command.Input, command.Files = c.labelled()
	err := command.score(ctx, c.con, g)
	if c.answer.Value = json.RawMessage(printed.Bytes()); errors.Is(err, exitStatus(exitRows)) {
		return nil // the notes name the rows that are left out
	}
	return err
}

// learn finds the unlabelled texts in the parts after the first.
func (c *bridgeCall) learn(ctx context.Context) error {
	command := learnCommand{Labels: c.opts.Labels, Locale: c.opts.Grammar.Locale, MaxRowBytes: c.opts.Parse.Limits.MaxRowBytes}
	command.Input, command.Files = c.labelled()
	others, err := newColumnRows(c.parts[min(1, len(c.parts)):])
	if err != nil {
		return err
	}
	var unmarked []string
	for row, err := others.Read(); err == nil; row, err = others.Read() {
		if row.Status == "" {
			unmarked = append(unmarked, row.Text)
		}
	}
	result, _, err := command.learn(ctx, c.con, corpus.FromTexts(unmarked))
	if err != nil {
		return err
	}
	for _, note := range result.Notes {
		if note.Kind != learn.MarkNext {
			c.con.note(printable(note.Message))
		}
	}
	c.answer.Value = result
	return nil
}
