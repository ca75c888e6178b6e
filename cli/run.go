package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"golang.org/x/term"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
)

type runCommand struct {
	Source string   `arg:"" name:"grammar" help:"A grammar file, a standard grammar such as std/weight, or a library's such as weights@3."`
	Files  []string `arg:"" name:"file" optional:"" help:"Files or folders. With none, or with -, standard input."`

	Input inputFlags `embed:""`

	Output    string   `group:"Output" short:"o" placeholder:"FILE" help:"Write to this file, whole or not at all, in the format that its name implies."`
	Format    string   `group:"Output" short:"f" placeholder:"FORMAT" enum:",table,jsonl,csv,tsv,xlsx,parquet,ntriples,turtle" default:"" help:"table, jsonl, csv, tsv, xlsx, parquet, ntriples or turtle. By default a table on a terminal, else jsonl."`
	Select    []string `group:"Output" placeholder:"NAME" help:"Write only these columns, in this order. Also row, match (its text), match_start, match_end, matches, confidence and message."`
	Keep      []string `group:"Output" placeholder:"COLUMN" help:"Repeat these input columns in jsonl, under fields."`
	Per       string   `group:"Output" placeholder:"WHAT" enum:"row,match" default:"row" help:"Give a table one line for each row, or for each match."`
	Unmatched string   `group:"Output" placeholder:"FILE" help:"Also write the rows that do not match to this file."`
	Subject   string   `group:"Output" placeholder:"COLUMN" help:"The column that names the subject of a row's triples. By default, the row's number."`
	Base      string   `group:"Output" placeholder:"IRI" help:"What the IRIs of triples start with (urn:espalier:)."`
	BOM       bool     `group:"Output" name:"bom" help:"Start CSV with a byte order mark, by which Excel knows UTF-8."`
	Count     bool     `group:"Output" help:"Count each match's parse trees."`
	Trees     count    `group:"Output" placeholder:"K" help:"List each match's K best parse trees."`
	Explain   bool     `group:"Output" help:"Say why a row does not match, or which lines made its matches and why they won."`
	Stats     bool     `group:"Output" help:"End standard error with a line of JSON: counts, times and the engines that ran."`
	Quiet     bool     `group:"Output" short:"q" help:"Show no warnings about the grammar, no progress bar and no summary."`

	Grammar grammarFlags `embed:""`
	Parse   parseFlags   `embed:""`
	Workers count        `group:"Parsing" placeholder:"N" help:"How many cores to use. By default, all."`
}

func (*runCommand) Help() string {
	return `Reads text, CSV, TSV, JSONL, XLSX, Parquet and HTML, plain or compressed, and writes one result for each row, in order.

Exit status: 0 it ran, matched or not; 1 the grammar has errors; 2 bad usage or unreadable input; 3 some row reached a limit or failed.

Examples:

	espalier run std/weight --text "wt:38.8 lbs"
	espalier run weights.esp items.csv --column title -o weights.csv --unmatched rest.csv
	espalier run weights.esp items.xlsx --column title --subject sku -o weights.nt
	espalier run std/weight items.csv -c title -c description --select sku,title_grams,description_grams
	espalier run english.cfg sentences.txt --count --trees 3
	espalier run weights@3 --db team.db exports/ --column title -o weights.parquet`
}

func (c *runCommand) Run(ctx context.Context, con *console) error {
	start := time.Now()
	g, err := c.Grammar.compile(ctx, c.Source)
	if err != nil {
		return err
	}
	compileTime := time.Since(start)
	if !c.Quiet {
		printWarnings(con, g, c.Source)
	}
	in, err := c.Input.open(ctx, con, c.Files, int(c.Parse.Limits.MaxRowBytes))
	if err != nil {
		return err
	}
	defer in.Close()

	opts, err := c.options(con, in)
	if err != nil {
		return err
	}
	summary, err := c.write(ctx, con, g, in, opts)
	if err != nil {
		return err
	}
	report := runReport{summary, opts.Workers, compileTime, time.Since(start)}
	if !c.Quiet && len(c.Input.Text) == 0 {
		report.printSummary(con, c.Output, opts.Format)
	}
	report.printProblems(con)
	if c.Stats {
		report.printStats(con, obstacleOf(ctx, g, in, &opts.Parse))
	}
	if summary.Limited+summary.Failed > 0 {
		return exitStatus(exitRows)
	}
	return nil
}

func (c *runCommand) options(con *console, in *inputs) (opts table.Options, err error) {
	if c.Output == "-" {
		c.Output = ""
	}
	opts = table.Options{
		Format: c.Format, Parse: c.Parse.options(), Explain: c.Explain,
		Workers: c.Workers.workers(),
		Select:  c.Select, Keep: c.Keep, PerMatch: c.Per == "match", FileColumn: in.several,
		RawCSV: c.Input.RawCSV, BOM: c.BOM, Subject: c.Subject, Base: c.Base, Hold: c.Output != "" || !answersLive(con, in),
		UnmatchedFormat: table.FormatOf(c.Unmatched), UnmatchedReading: in.opts, ReadInto: in.readInto, Warn: con.note,
	}
	opts.Parse.Count, opts.Parse.Trees = c.Count, int(c.Trees)
	byName := table.FormatOf(c.Output)
	if c.Output == "" && isTerminal(con.out) {
		byName = "table"
		opts.Width, _, _ = term.GetSize(int(con.out.(*os.File).Fd()))
	} else if byName == "" || byName == "text" || byName == "html" {
		byName = "jsonl"
	}
	opts.Format = cmp.Or(opts.Format, byName)
	if err := checkOutputName(c.Output, c.Format != ""); err != nil {
		return opts, &table.OptionError{Option: "format", Err: err}
	}
	return opts, checkOutputName(c.Unmatched, opts.UnmatchedFormat == "html")
}

// answersLive reports whether whoever sends the rows may be waiting for their results.
func answersLive(con *console, in *inputs) bool {
	if info := infoOf(con.out); info != nil && info.Mode().IsRegular() {
		return false
	}
	return slices.ContainsFunc(in.files, func(file *inputFile) bool { return file.info == nil || !file.info.Mode().IsRegular() })
}

// infoOf returns nil for a stream that is no file.
func infoOf(stream io.Writer) (info os.FileInfo) {
	if file, ok := stream.(*os.File); ok {
		info, _ = file.Stat()
	}
	return info
}

// write parses the rows into the output files, which appear only if all goes well.
func (c *runCommand) write(ctx context.Context, con *console, g *core.Grammar, in *inputs, opts table.Options) (summary table.Summary, err error) {
	protected := c.filesRead(g, in)
	if err := c.checkDestinations(con, opts.Format, protected); err != nil {
		return summary, err
	}
	if err := in.checkOutside(c.Output, c.Unmatched); err != nil {
		return summary, err
	}
	var files []*outputFile
	results := con.out
	for _, destination := range []struct {
		path   string
		writer *io.Writer
	}{{c.Output, &results}, {c.Unmatched, &opts.Unmatched}} {
		if destination.path != "" {
			file, err := createOutput(destination.path, protected)
			if err != nil {
				return summary, err
			}
			defer file.discard()
			files, *destination.writer = append(files, file), file
		}
	}
	if !c.Quiet && isTerminal(con.err) && (c.Output != "" || !isTerminal(con.out)) {
		bar := newProgress(con, in)
		defer bar.clear()
		opts.Progress = bar.update
	}
	defer tuneRuntime(opts.Workers)()
	if summary, err = table.Run(ctx, g, in, results, opts); err != nil {
		return summary, err
	}
	return summary, commitAll(files...)
}

// filesRead returns the files that the run reads, the grammar's too.
func (c *runCommand) filesRead(g *core.Grammar, in *inputs) (files []os.FileInfo) {
	paths := []string{c.Source, c.Grammar.Source.Library.DB}
	for _, dependency := range g.Dependencies() {
		paths = append(paths, dependency.Resource.Name)
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			files = append(files, info)
		}
	}
	for _, file := range in.files {
		if file.info != nil {
			files = append(files, file.info)
		}
	}
	return files
}

func (c *runCommand) checkDestinations(con *console, format string, protected []os.FileInfo) error {
	if c.Output != "" {
		if c.Unmatched != "" && c.Output != os.DevNull && samePath(c.Output, c.Unmatched) {
			return errors.New("-o and --unmatched name the same file")
		}
		return nil
	}
	if (format == "xlsx" || format == "parquet") && isTerminal(con.out) {
		return fmt.Errorf("%s is not for a terminal; add -o FILE.%[1]s", format)
	}
	if info := infoOf(con.out); info != nil && isAmong(info, protected) {
		return errors.New("standard output is one of the inputs")
	}
	return nil
}
