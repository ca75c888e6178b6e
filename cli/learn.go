package cli

import (
	"cmp"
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
	"github.com/espalier-ide/espalier/core/relearn"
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
	earlier, err := readEarlier(c.Output)
	if err != nil {
		return err
	}
	if earlier.isLearned() {
		c.Locale = cmp.Or(c.Locale, relearn.Locale(earlier.source))
	}
	result, complete, err := c.learn(ctx, con, c.unlabelledRows(con))
	if err == nil && c.Output != "" {
		result.Source, err = earlier.replace(con, result.Source)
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

// earlierGrammar is what the output file holds before learning.
type earlierGrammar struct {
	path, source string
	mode         fs.FileMode
}

// readEarlier finds no source unless path is a regular file.
func readEarlier(path string) (earlierGrammar, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		source, err := os.ReadFile(path)
		return earlierGrammar{path, string(source), info.Mode().Perm()}, err
	}
	return earlierGrammar{path: path}, nil
}

func (e earlierGrammar) isLearned() bool { return relearn.Unstamped(e.source) != e.source }

// replace writes a learned grammar to the file, and returns what it wrote. If the earlier one was learned too, its own lines stay.
func (e earlierGrammar) replace(con *console, source string) (string, error) {
	if e.isLearned() {
		merged, err := relearn.Merge(e.source, source)
		if err != nil {
			return "", fmt.Errorf("%s: %w; correct it, or choose another name", e.path, err)
		}
		if source = merged.Source; merged.Own > 0 {
			con.note(fmt.Sprintf("%s keeps %s written by hand; the report is on the learned lines alone", e.path, core.Counted(merged.Own, "line")))
		}
	}
	if source == e.source {
		return source, nil
	}
	if err := e.backUp(con); err != nil {
		return "", err
	}
	return source, replaceFile(e.path, []byte(source))
}

// backUp copies the grammar, if there is one, to the first of FILE.bak, FILE.2.bak and so on that is free.
func (e earlierGrammar) backUp(con *console) error {
	if e.source == "" {
		return nil
	}
	backup := e.path + ".bak"
	for n := 2; ; n++ {
		if _, err := os.Lstat(backup); errors.Is(err, fs.ErrNotExist) {
			break
		} else if err != nil {
			return err
		}
		backup = fmt.Sprintf("%s.%d.bak", e.path, n)
	}
	if err := os.WriteFile(backup, []byte(e.source), e.mode); err != nil {
		return err
	}
	con.note("the earlier grammar is kept as " + backup)
	return nil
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
