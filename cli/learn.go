package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/schollz/progressbar/v3"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/learn"
	"github.com/espalier-ide/espalier/core/table"
)

type learnCommand struct {
	Files        []string   `arg:"" optional:"" name:"file" help:"Files or folders of marked rows. By default, standard input."`
	Labels       labelFlags `embed:""`
	Corpus       []string   `group:"Input" sep:"none" placeholder:"FILE" help:"A file or folder of more such rows, which need no labels."`
	CorpusColumn string     `group:"Input" placeholder:"NAME" help:"The column that holds the text in --corpus. By default, that of --column."`
	Output       string     `short:"o" placeholder:"GRAMMAR.esp" help:"Write the grammar to this file, and not to standard output."`
	Locale       string     `placeholder:"TAG" help:"How numbers and dates read, such as en-GB or de. It becomes the grammar's @locale."`
	JSON         bool       `name:"json" help:"Print the grammar and the report on it as JSON."`
	Quiet        bool       `short:"q" help:"Print no report."`
	Input        inputFlags `embed:""`
	MaxRowBytes  byteSize   `group:"Limits" placeholder:"SIZE" default:"${max_row_bytes}" help:"Longest row that is read (${default})."`
}

func (*learnCommand) Help() string {
	return `Writes a grammar whose captures are named by the labels, and says how right it expects it to be. The labels are the rows' "spans", or the columns that --expect names. Unlabelled rows make the grammar better. The same input gives the same grammar.

Examples:

	espalier learn marked.jsonl --corpus addresses.txt -o address.esp
	espalier learn items.csv --column title --expect Brand=brand --expect Size=size`
}

func (c *learnCommand) Run(ctx context.Context, con *console) error {
	if slices.ContainsFunc(slices.Concat(c.Files, c.Corpus), func(path string) bool { return c.Output != "" && samePath(path, c.Output) }) {
		return fmt.Errorf("%s is an input, and is never written over; choose another name", c.Output)
	}
	result, complete, err := c.learn(ctx, con, c.unlabelledRows(con))
	if err == nil && c.Output != "" {
		err = writeLearned(con, c.Output, result.Source)
	}
	switch {
	case err != nil:
	case c.JSON:
		err = printJSON(con.out, result)
	case c.Output == "":
		_, err = io.WriteString(con.out, result.Source)
	}
	if err != nil {
		return err
	}
	if !c.Quiet && !c.JSON {
		reportLearned(con, result)
	}
	if !complete {
		return exitStatus(exitRows)
	}
	return nil
}

// unlabelledRows returns the rows of --corpus.
func (c *learnCommand) unlabelledRows(con *console) corpus.Source {
	all := corpus.From(nil)
	for _, path := range c.Corpus {
		rows := &labelledRows{con: con, input: c.Input, paths: []string{path}, limits: rowLimitFlags{MaxRowBytes: c.MaxRowBytes}}
		if format := table.FormatOf(path); c.CorpusColumn != "" {
			rows.input.Column = []string{c.CorpusColumn}
		} else if format == "" || format == "text" {
			rows.input.Column = nil
		}
		all = all.Then(rows.each)
	}
	return all
}

// learn learns from the files, and then from more rows. complete is false if some row of the files could not be read.
func (c *learnCommand) learn(ctx context.Context, con *console, more corpus.Source) (_ *learn.Result, complete bool, err error) {
	if len(c.Input.Text) > 0 {
		return nil, false, errors.New("--text has no labels to learn from; name a file of marked rows")
	}
	rows, err := c.Labels.rows(con, c.Input, c.Files, rowLimitFlags{MaxRowBytes: c.MaxRowBytes})
	if err != nil {
		return nil, false, err
	}
	rows.required = true
	opts := learn.Options{Locale: c.Locale}
	if !c.Quiet && isTerminal(con.err) {
		bar := progressbar.NewOptions(101, progressbar.OptionSetWriter(con.err), progressbar.OptionSetWidth(24), progressbar.OptionSetPredictTime(false))
		defer func() { _ = bar.Clear() }()
		opts.Progress = func(done float64) { _ = bar.Set(int(100 * done)) }
	}
	result, err := learn.From(ctx, corpus.Source(rows.each).Then(more), opts)
	return result, !rows.incomplete, err
}

// writeLearned keeps a copy of another grammar that is in the way, since it may have been edited.
func writeLearned(con *console, path, source string) error {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		old, err := os.ReadFile(path)
		if err != nil || string(old) == source {
			return err
		}
		backup := path + ".bak"
		for n := 2; ; n++ {
			if _, err := os.Lstat(backup); errors.Is(err, fs.ErrNotExist) {
				break
			} else if err != nil {
				return err
			}
			backup = fmt.Sprintf("%s.%d.bak", path, n)
		}
		if err := os.WriteFile(backup, old, info.Mode().Perm()); err != nil {
			return err
		}
		con.note("the earlier grammar is kept as " + backup)
	}
	return replaceFile(path, []byte(source))
}

func reportLearned(con *console, r *learn.Result) {
	fmt.Fprintf(con.err, "%s, %s right\n", core.Counted(r.Marked, "marked row"), grouped(int64(r.Right)))
	if r.Estimate != nil {
		fmt.Fprintf(con.err, "Estimated F1 on other rows: %.0f, by leaving marked rows out\n", *r.Estimate)
	}
	if r.Tried > 0 {
		fmt.Fprintf(con.err, "Of %s tried, %s matched a rule, %s only the catch-all (guesses) and %s nothing\n", core.Counted(r.Tried, "unlabelled row"),
			grouped(int64(r.Tried-r.Guesses-r.Unmatched)), grouped(int64(r.Guesses)), grouped(int64(r.Unmatched)))
	} else {
		fmt.Fprintln(con.err, "Unlabelled rows make a grammar better; name a file of them with --corpus.")
	}
	for _, note := range r.Notes {
		fmt.Fprintln(con.err, printable(note.Message))
	}
}
