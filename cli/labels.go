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

func (f labelFlags) parse() (expect []table.Expect, err error) {
	for _, flag := range f.Expect {
		e, err := table.ParseExpect(flag)
		if err != nil {
			return nil, err
		}
		expect = append(expect, e)
	}
	return expect, nil
}

// labelledRows are the texts of some files, with the labels that they have.
type labelledRows struct {
	con    *console
	input  inputFlags
	paths  []string
	limits rowLimitFlags

	read       int
	required   bool // a file without labels is an error
	incomplete bool // some row could not be read, and has been named on standard error
}

// rows checks --expect against the grammars, one of which must have each field.
func (f labelFlags) rows(con *console, input inputFlags, paths []string, limits rowLimitFlags, grammars ...*core.Grammar) (*labelledRows, error) {
	expect, err := f.parse()
	if err != nil {
		return nil, err
	}
	if len(expect) > 0 && len(input.Text) > 0 {
		return nil, errors.New("--expect names a column of a file, and --text has none")
	}
	input.labels, input.expect = true, expect
	return &labelledRows{con: con, input: input, paths: paths, limits: limits}, table.CheckExpected(expect, grammars...)
}

// each is a [corpus.Source].
func (r *labelledRows) each(ctx context.Context, visit func(corpus.Row)) error {
	id, labelled := 0, map[string]bool{}
	var files []string
	complete, err := r.input.eachText(ctx, r.con, r.paths, r.limits, func(text rowText) {
		row := corpus.Row{ID: id, Text: text.Text, Now: text.Now, File: text.File, Number: text.Row, Column: text.Column, Label: text.label}
		if text.page {
			row.Input = corpus.Page
		}
		if len(files) == 0 || files[len(files)-1] != row.File {
			files = append(files, row.File)
		}
		if row.Label != nil && row.File != "" {
			labelled[row.File] = true
		}
		visit(row)
		id++
	})
	r.read, r.incomplete = id, !complete
	if bare := slices.IndexFunc(files, func(file string) bool { return file != "" && !labelled[file] }); err == nil && r.required && bare >= 0 {
		return &table.OptionError{Option: "expect", Err: fmt.Errorf("%s: %w", files[bare], table.ErrNoLabels)}
	}
	return err
}

// pointToScore replaces the error of compiling a file whose name says that it holds rows.
func pointToScore(source string, err error) error {
	_, missing := os.Stat(source)
	if err == nil || missing != nil || !slices.Contains([]string{"csv", "tsv", "jsonl", "xlsx", "parquet"}, table.FormatOf(source)) {
		return err
	}
	return fmt.Errorf("%s holds rows, and is not a grammar; to test a grammar on labelled rows, run: espalier score GRAMMAR %[1]s", source)
}
