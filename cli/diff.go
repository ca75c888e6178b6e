package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/aymanbagabas/go-udiff"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/explain"
	"github.com/espalier-ide/espalier/core/table"
)

type diffCommand struct {
	Before  string       `arg:"" name:"a" help:"The earlier grammar: a file, or the name of a standard or library grammar."`
	After   string       `arg:"" name:"b" help:"The later grammar."`
	Files   []string     `arg:"" optional:"" name:"file" help:"Files or folders of rows to run both on; - for standard input."`
	Check   bool         `help:"Exit with status 1 if an example begins to fail, or a text is lost or changed."`
	JSON    bool         `name:"json" help:"Print every difference as JSON."`
	All     bool         `short:"a" help:"List every row that differs, not only the first ten of each kind."`
	Workers count        `placeholder:"N" help:"Rows to parse at once. By default, one for each core."`
	Grammar grammarFlags `embed:""`
	Input   inputFlags   `embed:""`
	Parse   parseFlags   `embed:""`
}

func (*diffCommand) Help() string {
	return `Prints how the grammars' texts differ, and then what that does: the examples that begin or cease to fail, and the examples' texts and the rows that are gained, lost or changed.

Examples:

	espalier diff old.esp new.esp products.csv --column weight
	espalier diff weights@3 weights@4 --db team.db --check`
}

// diffReport is the output of diff, in the shape of --json.
type diffReport struct {
	Source       string        `json:"source"` // a unified diff
	Examples     []diffExample `json:"examples"`
	ExampleTexts diffRows      `json:"example_texts"`
	Rows         diffRows      `json:"rows"`

	rowNoun string // what Rows counts; "" if no rows were given
}

type diffExample struct {
	Line    int    `json:"line"`
	Text    string `json:"text"`
	Reject  bool   `json:"reject"`
	Failure string `json:"failure"` // "" if it now passes
}

type diffRows struct {
	Compared    int64     `json:"compared"`
	Gained      int64     `json:"gained"`
	Lost        int64     `json:"lost"`
	Changed     int64     `json:"changed"`
	Differences []diffRow `json:"differences"`

	unsure bool // some row is unreadable, or has status limit or error
}

type diffRow struct {
	rowText // Row is an example's line
	explain.Difference
}

// side is one of the two grammars.
type side struct {
	name    string
	source  core.Resource
	opts    core.Options
	grammar *core.Grammar
}

func (c *diffCommand) Run(ctx context.Context, con *console) error {
	before, err := c.load(ctx, c.Before)
	if err != nil {
		return err
	}
	after, err := c.load(ctx, c.After)
	if err != nil {
		return err
	}
	r := &diffReport{Examples: []diffExample{}}
	if r.Source, err = diffSources(before, after); err != nil {
		return err
	}
	r.ExampleTexts.Differences, r.Rows.Differences = []diffRow{}, []diffRow{}
	c.compareExamples(ctx, before, after, r)
	if len(c.Files) > 0 || len(c.Input.Text) > 0 {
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
	case c.Check && r.breaks():
		return exitStatus(exitGrammar)
	case r.Rows.unsure:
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
	sides, asESP := [2]side{before, after}, isNLTK(before.source.Name) != isNLTK(after.source.Name)
	for i, s := range sides {
		texts[i], _ = s.source.Read() // Compile has read it.
		asESP = asESP || !utf8.Valid(texts[i]) || slices.Contains(texts[i], 0) || strings.EqualFold(filepath.Ext(s.source.Name), ".xml")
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

func isNLTK(name string) bool {
	return slices.Contains([]string{".cfg", ".pcfg"}, strings.ToLower(filepath.Ext(name)))
}

func (c *diffCommand) compareExamples(ctx context.Context, before, after side, r *diffReport) {
	old, next := before.grammar.Test(ctx, c.Parse.options()), after.grammar.Test(ctx, c.Parse.options())
	for _, e := range explain.CompareExamples(old, next) {
		r.Examples = append(r.Examples, diffExample(e))
	}
	var rows []diffRow
	seen := map[string]bool{}
	for i, e := range slices.Concat(next, old) {
		if !seen[e.Text] {
			row := diffRow{rowText: rowText{File: after.name, Row: e.Line, Text: e.Text}}
			if i >= len(next) {
				row.File = before.name
			}
			seen[e.Text], rows = true, append(rows, row)
		}
	}
	c.compare(ctx, before, after, rows, &r.ExampleTexts)
}

// compareRows reads the rows in batches, so that memory does not grow with the files.
func (c *diffCommand) compareRows(ctx context.Context, con *console, before, after side, into *diffRows) error {
	const batchRows, batchBytes = 4096, 16 << 20
	var batch []diffRow
	bytes := 0
	complete, err := c.Input.eachText(ctx, con, c.Files, c.Parse.Limits, func(text rowText) {
		batch, bytes = append(batch, diffRow{rowText: text}), bytes+len(text.Text)
		if len(batch) >= batchRows || bytes > batchBytes {
			c.compare(ctx, before, after, batch, into)
			batch, bytes = batch[:0], 0
		}
	})
	if err != nil {
		return err
	}
	c.compare(ctx, before, after, batch, into)
	into.unsure = into.unsure || !complete
	return nil
}

func (c *diffCommand) compare(ctx context.Context, before, after side, rows []diffRow, into *diffRows) {
	unsure := make([]bool, len(rows))
	opts, n := c.Parse.options(), min(cmp.Or(int(c.Workers), runtime.GOMAXPROCS(0)), maxWorkers)
	failed := func(r core.Result) bool { return r.Status == core.StatusLimit || r.Status == core.StatusError }
	var workers sync.WaitGroup
	for first := range n {
		workers.Go(func() {
			for i := first; i < len(rows); i += n {
				old, next := before.parse(ctx, &rows[i], opts), after.parse(ctx, &rows[i], opts)
				rows[i].Difference, _ = explain.Compare(after.grammar, old, next)
				unsure[i] = failed(old) || failed(next)
			}
		})
	}
	workers.Wait()
	into.Compared, into.unsure = into.Compared+int64(len(rows)), into.unsure || slices.Contains(unsure, true)
	for _, d := range rows {
		if d.Change == "" {
			continue
		}
		total := into.count(d.Change)
		if *total++; *total <= listed || c.All || c.JSON {
			into.Differences = append(into.Differences, d)
		}
	}
}

func (s side) parse(ctx context.Context, row *diffRow, opts core.ParseOptions) core.Result {
	g, err := (&table.Row{Page: row.page}).Grammar(ctx, s.grammar)
	if err != nil {
		return core.Result{Status: core.StatusError, Message: err.Error()}
	}
	return g.Parse(ctx, row.Text, opts)
}

func (d *diffRows) count(change string) *int64 {
	switch change {
	case "gained":
		return &d.Gained
	case "lost":
		return &d.Lost
	}
	return &d.Changed
}

func (r *diffReport) breaks() bool {
	return r.Rows.Lost+r.Rows.Changed+r.ExampleTexts.Lost+r.ExampleTexts.Changed > 0 ||
		slices.ContainsFunc(r.Examples, func(e diffExample) bool { return e.Failure != "" })
}

func (r *diffReport) print(w io.Writer, name string) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, cmp.Or(r.Source, "The grammars' texts are the same.\n"))
	if len(r.Examples) > 0 {
		fmt.Fprintln(out)
	}
	for _, e := range r.Examples {
		directive, verdict := "@example", "now passes"
		if e.Reject {
			directive = "@reject"
		}
		if e.Failure != "" {
			verdict = "now fails: " + e.Failure
		}
		fmt.Fprintf(out, "%s:%d: %s %q %s\n", name, e.Line, directive, e.Text, verdict)
	}
	if r.ExampleTexts.Compared > 0 {
		r.ExampleTexts.print(out, "example text", func(file string, line int) string { return fmt.Sprintf("%s:%d", file, line) })
	}
	if r.rowNoun != "" {
		r.Rows.print(out, r.rowNoun, rowName)
	}
	return out.Flush()
}

func (d *diffRows) print(w io.Writer, noun string, place func(file string, number int) string) {
	fmt.Fprintf(w, "\n%s: %s gained, %s lost, %s changed\n", counted(d.Compared, noun), grouped(d.Gained), grouped(d.Lost), grouped(d.Changed))
	words := func(result string) string { return printable(core.Shorten(cmp.Or(result, "no match"), 200)) }
	for _, change := range []string{"lost", "changed", "gained"} {
		left := *d.count(change)
		for _, row := range d.Differences {
			if row.Change == change {
				left--
				where := strings.TrimSpace(place(row.File, row.Row) + " " + printable(row.Column))
				fmt.Fprintf(w, "  %-7s  %s  %q: %s → %s\n", change, where, core.Shorten(row.Text, 80), words(row.Before), words(row.After))
			}
		}
		if left > 0 {
			fmt.Fprintf(w, "  and %s more %s (--all)\n", grouped(left), change)
		}
	}
}
