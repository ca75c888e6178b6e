package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/table"
)

// labelFlags say where the rows' labels are.
type labelFlags struct {
	Expect []string `group:"Input" short:"e" sep:"none" placeholder:"FIELD=COLUMN" help:"The column that holds the right values of a capture, or of a key of the root's value. Repeat it for each field. Without it, the labels are the rows' spans."`
}

// labelledRows are the texts of some files, with the labels that they have.
type labelledRows struct {
	con    *console
	input  inputFlags
	paths  []string
	limits rowLimitFlags

	read       int
	unlabelled int  // of those
	required   bool // a file without labels is an error
	incomplete bool // some row could not be read, and has been named on standard error
}

// rows checks --expect against the grammars, if there are any. One of them must have each field.
func (f labelFlags) rows(con *console, input inputFlags, paths []string, limits rowLimitFlags, grammars ...*core.Grammar) (*labelledRows, error) {
	if len(f.Expect) > 0 && len(input.Text) > 0 {
		return nil, errors.New("--expect names a column of a file, and --text has none")
	}
	input.labels = true
	for _, flag := range f.Expect {
		expect, err := table.ParseExpect(flag)
		if err != nil {
			return nil, err
		}
		input.expect = append(input.expect, expect)
	}
	rows := &labelledRows{con: con, input: input, paths: paths, limits: limits}
	if len(grammars) == 0 {
		return rows, nil
	}
	return rows, table.CheckExpected(input.expect, grammars...)
}

// each is a [corpus.Source].
func (r *labelledRows) each(ctx context.Context, visit func(corpus.Row)) error {
	type file struct {
		name     string
		labelled bool
	}
	var files []file
	r.read, r.unlabelled = 0, 0
	complete, err := r.input.eachText(ctx, r.con, r.paths, r.limits, func(text rowText) {
		row := corpus.Row{ID: r.read, Text: text.Text, Now: text.Now, File: text.File, Number: text.Row, Column: text.Column, Label: text.label}
		if text.page {
			row.Input = corpus.Page
		}
		if len(files) == 0 || files[len(files)-1].name != row.File {
			files = append(files, file{name: row.File})
		}
		if row.Label == nil {
			r.unlabelled++
		} else {
			files[len(files)-1].labelled = true
		}
		visit(row)
		r.read++
	})
	r.incomplete = !complete
	bare := slices.IndexFunc(files, func(f file) bool { return !f.labelled })
	switch {
	case err != nil || !r.required || bare < 0:
		return err
	case files[bare].name == "":
		return &table.OptionError{Option: "expect", Err: table.ErrNoLabels}
	}
	return &table.OptionError{Option: "expect", Err: fmt.Errorf("%s: %w", files[bare].name, table.ErrNoLabels)}
}

// pointToScore replaces the error of compiling a file whose name says that it holds rows.
func pointToScore(source string, err error) error {
	_, missing := os.Stat(source)
	if err == nil || missing != nil || !slices.Contains([]string{"csv", "tsv", "jsonl", "xlsx", "parquet"}, table.FormatOf(source)) {
		return err
	}
	return fmt.Errorf("%s holds rows, and is not a grammar; to test a grammar on labelled rows, run: espalier score GRAMMAR %[1]s", source)
}
