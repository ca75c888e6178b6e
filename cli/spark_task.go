package cli

// The workers of a Spark job read and write with the code of run, so that the two
// cannot differ. Spark only moves bytes. The script asks for three steps:
//
//	survey  reads one file to its end, so that any refusal comes before all parsing
//	merge   lays out the columns of all the files, and checks the flags against them
//	parse   writes the results for a share of one file's rows

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
)

// sparkTask is read from standard input, and written back with the step's findings.
type sparkTask struct {
	Step  string      `json:"step"`
	Files []sparkFile `json:"files"` // one, except to merge

	// The layout, which merge finds.
	Columns []string `json:"columns"`
	Parsed  []int    `json:"parsed"`

	Several bool  `json:"several"` // rows carry their file's name
	AsText  []int `json:"as_text"` // the columns whose cells lose their type
	Share   int   `json:"share"`   // the rows whose number leaves this remainder
	Shares  int   `json:"shares"`

	// Frame is the column to parse where the file holds a caller's DataFrame, to
	// which the job's flags for input do not apply.
	Frame     string `json:"frame"`
	Subject   string `json:"subject"`    // of that DataFrame
	NowColumn string `json:"now_column"` // of that DataFrame

	Format  string `json:"format"`  // of the results
	Results string `json:"results"` // the file to write them to
	Cells   string `json:"cells"`   // the Parquet file to write the input's columns to, if any
	Workers int    `json:"workers"`

	Rows    int64  `json:"rows"`
	Matched int64  `json:"matched"`
	Bad     int64  `json:"bad"`     // rows that reached a limit or failed
	Problem string `json:"problem"` // the first of them
}

type sparkFile struct {
	Name     string `json:"name"`
	Path     string `json:"path"` // on this worker
	InFolder bool   `json:"in_folder"`

	Skipped bool     `json:"skipped"`
	Columns []string `json:"columns"`
	Texts   []int    `json:"texts"`
	Places  []int    `json:"places"` // of its columns in the layout
}

// sparkWorker does one task.
type sparkWorker struct {
	*sparkCommand
	con     *console
	grammar *core.Grammar
	task    sparkTask
}

func (c *sparkCommand) runTask(ctx context.Context, con *console) (err error) {
	w := &sparkWorker{sparkCommand: c, con: con}
	if err := json.NewDecoder(con.in).Decode(&w.task); err != nil {
		return fmt.Errorf("the task is not valid: %w", err)
	}
	if w.task.Frame != "" {
		c.Input = inputFlags{Column: []string{w.task.Frame}, NowColumn: w.task.NowColumn, MaxColumns: c.Input.MaxColumns}
		c.Subject = w.task.Subject
	}
	if w.grammar, err = c.Grammar.compile(ctx, c.Source); err != nil {
		return err
	}
	defer tuneRuntime(w.task.Workers)()
	switch {
	case w.task.Step == "merge":
		err = w.merge(ctx)
	case w.task.Step == "survey" && len(w.task.Files) == 1:
		err = w.survey(ctx, &w.task.Files[0])
	case w.task.Step == "parse" && len(w.task.Files) == 1:
		err = w.parse(ctx, &w.task.Files[0])
	default:
		err = fmt.Errorf("there is no step %q for %d files", w.task.Step, len(w.task.Files))
	}
	if err != nil {
		return err
	}
	return json.NewEncoder(con.out).Encode(w.task)
}

func (w *sparkWorker) survey(ctx context.Context, file *sparkFile) error {
	if file.Skipped = file.InFolder && !holdsRows(file.Path); file.Skipped {
		w.con.note(file.Name + ": skipped, since it is neither text nor a table")
		return nil
	}
	return w.read(ctx, file, func(rows *sparkRows) (err error) {
		if w.task.Cells != "" {
			err = w.writeCells(ctx, rows)
		} else {
			err = skipRows(rows)
		}
		w.task.Rows, file.Columns, file.Texts = rows.count, rows.Columns(), rows.TextColumns()
		return err
	})
}

func skipRows(rows table.Source) (err error) {
	for err == nil {
		_, err = rows.Read()
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (w *sparkWorker) merge(ctx context.Context) error {
	in := &inputs{byName: map[string][]int{}}
	for i, file := range w.task.Files {
		var placed inputFile
		in.place(&placed, file.Columns, file.Texts)
		w.task.Files[i].Places = placed.places
	}
	w.task.Columns, w.task.Parsed = in.columns, in.parsed
	_, err := table.Run(ctx, w.grammar, in, io.Discard, w.options())
	return err
}

func (w *sparkWorker) parse(ctx context.Context, file *sparkFile) error {
	if w.task.Cells != "" {
		if err := w.read(ctx, file, func(rows *sparkRows) error { return w.writeCells(ctx, rows) }); err != nil {
			return err
		}
	}
	return w.read(ctx, file, func(rows *sparkRows) error {
		summary, err := w.write(ctx, rows, w.task.Results, w.options())
		w.task.Rows, w.task.Matched, w.task.Bad, w.task.Problem = summary.Rows, summary.Matched, summary.Limited+summary.Failed, summary.Problem
		return err
	})
}

func (w *sparkWorker) options() table.Options {
	opts := table.Options{
		Format: w.task.Format, Parse: w.Parse.options(), Workers: w.task.Workers, Hold: true,
		PerMatch: w.Per == "match", FileColumn: w.task.Several, Subject: w.Subject, Base: w.Base,
	}
	opts.Parse.Count = w.Count
	return opts
}

// read opens the task's share of a file, under the layout if there is one yet.
func (w *sparkWorker) read(ctx context.Context, file *sparkFile, use func(*sparkRows) error) error {
	in, err := w.Input.open(ctx, w.con, []string{file.Path}, int(w.Parse.Limits.MaxRowBytes))
	if err != nil {
		return err
	}
	defer in.Close()
	opened := in.files[0]
	opened.name, in.several = file.Name, w.task.Several
	if file.Places != nil {
		in.columns, in.parsed, in.growing = w.task.Columns, w.task.Parsed, false
		opened.places, opened.moved = file.Places, true
	}
	return use(&sparkRows{inputs: in, task: &w.task})
}

// writeCells writes the rows as Parquet without parsing them. The input's columns come first.
func (w *sparkWorker) writeCells(ctx context.Context, rows *sparkRows) error {
	rows.unparsed = true
	_, err := w.write(ctx, rows, w.task.Cells, table.Options{Format: "parquet", Workers: w.task.Workers})
	return err
}

func (w *sparkWorker) write(ctx context.Context, rows table.Source, path string, opts table.Options) (table.Summary, error) {
	out, err := os.Create(path)
	if err != nil {
		return table.Summary{}, err
	}
	summary, err := table.Run(ctx, w.grammar, rows, out, opts)
	return summary, errors.Join(err, out.Close())
}

// sparkRows is a task's share of a file's rows. Each task reads them all, since
// only reading tells where a row starts.
type sparkRows struct {
	*inputs
	task     *sparkTask
	unparsed bool // only the cells are wanted
	count    int64
}

func (s *sparkRows) Read() (table.Row, error) {
	row, err := s.inputs.Read()
	for err == nil && row.Number%max(s.task.Shares, 1) != s.task.Share {
		row, err = s.inputs.Read()
	}
	if err != nil {
		return row, err
	}
	s.count++
	if s.unparsed {
		row.Status, row.Cells = core.StatusNoMatch, slices.Clone(row.Cells)
		for _, column := range s.task.AsText {
			if column < len(row.Cells) && row.Cells[column].Text != "" {
				row.Cells[column] = table.Cell{Text: row.Cells[column].Text}
			}
		}
	}
	return row, nil
}
