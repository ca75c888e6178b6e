package cli

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/aymanbagabas/go-udiff"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/corpus"
)

type diffCommand struct {
	Before  string       `arg:"" name:"a" help:"The earlier grammar: a file, or the name of a standard or library grammar."`
	After   string       `arg:"" name:"b" help:"The later grammar."`
	Files   []string     `arg:"" optional:"" name:"file" help:"Files or folders of rows to run both on; - for standard input."`
	Check   bool         `help:"Exit with status 1 if an example begins to fail, or a text is lost or changed."`
	Trees   bool         `name:"check-trees" help:"As --check, and also if a text has another tree."`
	JSON    bool         `name:"json" help:"Print every difference as JSON."`
	All     bool         `short:"a" help:"List every row that differs, not only the first ten of each kind."`
	Labels  labelFlags   `embed:""`
	Bare    bool         `name:"no-labels" help:"Do not read the rows' spans as labels."`
	Workers count        `placeholder:"N" help:"Rows to parse at once. By default, one for each core."`
	Grammar grammarFlags `embed:""`
	Input   inputFlags   `embed:""`
	Parse   parseFlags   `embed:""`
}

func (*diffCommand) Help() string {
	return `Prints how the grammars' texts differ, and then what that does: the examples that begin or cease to fail, and the examples' texts and the rows that are gained, lost or changed, or have another tree. Where rows have labels, it says which are better or worse.

Examples:

	espalier diff old.esp new.esp products.csv --column weight
	espalier diff weights@3 weights@4 --db team.db --check`
}

// diffReport is the output of diff, in the shape of --json.
type diffReport struct {
	Source       string           `json:"source"` // a unified diff
	Examples     []corpus.Example `json:"examples"`
	ExampleTexts diffRows         `json:"example_texts"`
	Rows         diffRows         `json:"rows"`

	rowNoun string // what Rows counts; "" if no rows were given
}

type diffRows struct {
	corpus.Counts
	Differences []diffRow `json:"differences"`

	unreadable bool // some row was left out
}

type diffRow struct {
	rowText // Row is an example's line
	corpus.Difference
}

// side is one of the two grammars.
type side struct {
	name    string
	source  core.Resource
	opts    core.Options
	grammar *core.Grammar
}

func (c *diffCommand) Run(ctx context.Context, con *console) error {
	if len(c.Labels.Expect) > 0 && len(c.Files) == 0 {
		return errors.New("--expect names a column of a file, and no file is given")
	}
	if len(c.Labels.Expect) > 0 && c.Bare {
		return errors.New("--expect and --no-labels cannot be used together")
	}
	before, err := c.load(ctx, c.Before)
	if err != nil {
		return err
	}
	after, err := c.load(ctx, c.After)
	if err != nil {
		return err
	}
	r := &diffReport{}
	if r.Source, err = diffSources(before, after); err != nil {
		return err
	}
	r.ExampleTexts.Differences, r.Rows.Differences = []diffRow{}, []diffRow{}
	err = c.compareExamples(ctx, before, after, r)
	if err == nil && len(c.Files)+len(c.Input.Text) > 0 {
		r.rowNoun = c.Input.textNoun()
		err = c.compareRows(ctx, con, before, after, &r.Rows)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	if c.JSON {
		err = printJSON(con.out, r)
	} else {
		err = r.print(con.out, after.name)
	}
	switch {
	case err != nil:
		return err
	case (c.Check || c.Trees) && r.breaks(), c.Trees && r.Rows.OtherTree+r.ExampleTexts.OtherTree > 0:
		return exitStatus(exitGrammar)
	case r.Rows.unreadable || r.Rows.Unsure > 0:
		con.note("some rows have status limit or error, so their results could not be compared in full")
		return exitStatus(exitRows)
	}
	return nil
}

func (c *diffCommand) load(ctx context.Context, arg string) (side, error) {
	grammar, opts, closeLibrary, err := c.Grammar.open(ctx, arg)
	if err != nil {
		return side{}, err
	}
	defer closeLibrary()
	grammar.Read = sync.OnceValues(grammar.Read)
	g, err := core.Compile(ctx, grammar, opts)
	return side{arg, grammar, opts, g}, err
}

// diffSources compares the texts as they are if both are UTF-8 in one notation other than XML, and else both as .esp.
func diffSources(before, after side) (string, error) {
	var texts [2][]byte
	sides, asESP := [2]side{before, after}, convert.NotationOf(before.source.Name).Name != convert.NotationOf(after.source.Name).Name
	for i, s := range sides {
		texts[i], _ = s.source.Read() // Compile has read it.
		asESP = asESP || !utf8.Valid(texts[i]) || slices.Contains(texts[i], 0) || isXML(s.source.Name)
	}
	for i := 0; asESP && i < len(sides); i++ {
		var err error
		if texts[i], err = convert.ToESP(sides[i].source, sides[i].opts); err != nil {
			return "", err
		}
	}
	plain := func(text []byte) string {
		return strings.ReplaceAll(strings.TrimPrefix(string(text), "\uFEFF"), "\r\n", "\n")
	}
	return udiff.Unified(before.name, after.name, plain(texts[0]), plain(texts[1])), nil
}

func (c *diffCommand) compareExamples(ctx context.Context, before, after side, r *diffReport) error {
	old, next := before.grammar.Test(ctx, c.Parse.options()), after.grammar.Test(ctx, c.Parse.options())
	r.Examples = corpus.CompareExamples(old, next)
	rows := corpus.ExampleRows(old, next)
	for i, row := range rows {
		rows[i].File = after.name
		if row.ID >= len(next) {
			rows[i].File = before.name
		}
	}
	undated := *c // an example has its own reference time, or none
	undated.Parse.Now = nowFlag{}
	return undated.compare(ctx, before, after, corpus.From(rows), &r.ExampleTexts)
}

func (c *diffCommand) compareRows(ctx context.Context, con *console, before, after side, into *diffRows) error {
	rows, err := c.Labels.rows(con, c.Input, c.Files, c.Parse.Limits, before.grammar, after.grammar)
	if err != nil {
		return err
	}
	rows.input.labels = !c.Bare
	err = c.compare(ctx, before, after, rows.each, into)
	into.unreadable = rows.incomplete
	return err
}

func (c *diffCommand) compare(ctx context.Context, before, after side, rows corpus.Source, into *diffRows) error {
	diff := corpus.Diff{Before: before.grammar, After: after.grammar, Options: c.Parse.options(), Workers: c.Workers.workers()}
	if !c.All && !c.JSON {
		diff.Listed = listed
	}
	return diff.Run(ctx, rows, &into.Counts, func(row corpus.Row, d corpus.Difference) {
		into.Differences = append(into.Differences, diffRow{rowText{File: row.File, Row: row.Number, Column: row.Column, Text: row.Text, Now: row.Now}, d})
	})
}

func (r *diffReport) breaks() bool {
	return r.Rows.Lost+r.Rows.Changed+r.ExampleTexts.Lost+r.ExampleTexts.Changed > 0 ||
		slices.ContainsFunc(r.Examples, func(e corpus.Example) bool { return e.Failure != "" })
}
