package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/table"
)

type scoreCommand struct {
	Source  string       `arg:"" name:"grammar" help:"A grammar file, or the name of a standard or library grammar."`
	Files   []string     `arg:"" optional:"" name:"file" help:"Files or folders of labelled rows. By default, standard input."`
	Labels  labelFlags   `embed:""`
	JSON    bool         `name:"json" help:"Print the score as JSON."`
	MinF1   float64      `name:"min-f1" placeholder:"N" help:"Exit with status 1 if F1 is below N percent."`
	All     bool         `short:"a" help:"First list every mistake, with its row."`
	Workers count        `placeholder:"N" help:"Rows to parse at once. By default, one for each core."`
	Grammar grammarFlags `embed:""`
	Input   inputFlags   `embed:""`
	Parse   parseFlags   `embed:""`
}

func (*scoreCommand) Help() string {
	return `Prints precision, recall and F1 in percent, over all and by field, and the commonest errors. The labels are the rows' "spans", or the columns that --expect names.

Examples:

	espalier score address.esp addresses.jsonl --min-f1 90
	espalier score std/weight items.csv --column title --expect grams=net_grams`
}

// examplesShown is how many rows the report shows for each kind of error.
const examplesShown = 2

// scoreReport collects what score prints besides the figures.
type scoreReport struct {
	out      *bufio.Writer
	all      bool
	examples map[corpus.Group][]string
}

func (c *scoreCommand) Run(ctx context.Context, con *console) error {
	switch {
	case !(c.MinF1 >= 0 && c.MinF1 <= 100):
		return fmt.Errorf("--min-f1 is in percent, so it must be from 0 to 100, not %v", c.MinF1)
	case c.All && c.JSON:
		return errors.New("--all and --json cannot be used together")
	}
	g, err := c.Grammar.compile(ctx, c.Source)
	if err != nil {
		return pointToScore(c.Source, err)
	}
	return c.score(ctx, con, g)
}

func (c *scoreCommand) score(ctx context.Context, con *console, g *core.Grammar) error {
	rows, err := c.Labels.rows(con, c.Input, c.Files, c.Parse.Limits, g)
	if err != nil {
		return err
	}
	rows.required = true
	r := &scoreReport{out: bufio.NewWriter(con.out), all: c.All, examples: map[corpus.Group][]string{}}
	scorer := corpus.Scorer{Grammar: g, Options: c.Parse.options(), Workers: min(cmp.Or(int(c.Workers), runtime.GOMAXPROCS(0)), maxWorkers)}
	defer tuneRuntime(scorer.Workers)()
	if !c.JSON {
		scorer.Wrong = r.note
	}
	score, err := scorer.Run(ctx, rows.each)
	switch {
	case err != nil:
		return err
	case rows.read == 0:
		return errors.New("there are no rows to score")
	case score.Rows == 0:
		return &table.OptionError{Option: "expect", Err: table.ErrNoLabels}
	case c.JSON:
		err = printJSON(con.out, score)
	default:
		err = r.print(&score)
	}
	if err != nil {
		return err
	}
	if rows.unlabelled > 0 {
		con.note("the score leaves out " + core.Counted(rows.unlabelled, "row") + " without a label")
	}
	noteLackedFields(con, g, &score)
	return c.verdict(con, &score, rows.incomplete)
}

func (c *scoreCommand) verdict(con *console, score *corpus.Score, incomplete bool) error {
	failed := score.Errors[corpus.Group{Kind: corpus.Failed}]
	if failed > 0 {
		con.note(fmt.Sprintf("%s had the status error or limit, which counts as wrong", core.Counted(failed, "row")))
	}
	if rejected := score.Errors[corpus.Group{Kind: corpus.Rejected}]; rejected > 0 {
		con.note(fmt.Sprintf("precision, recall and F1 leave out %s marked wrong without the right values", core.Counted(rejected, "row")))
	}
	switch {
	case score.F1() < c.MinF1:
		con.note(fmt.Sprintf("F1 is %.3f, below --min-f1 %v", score.F1(), c.MinF1))
		return exitStatus(exitGrammar)
	case incomplete:
		return exitStatus(exitRows)
	}
	return nil
}

// noteLackedFields names the labels that the grammar cannot get right, whatever the text.
func noteLackedFields(con *console, g *core.Grammar, score *corpus.Score) {
	known := append(corpus.NewJudge(g).Fields(), corpus.RootField)
	lacked := slices.DeleteFunc(score.FieldNames(), func(field string) bool { return slices.Contains(known, field) })
	if len(lacked) == 0 {
		return
	}
	message := "the grammar has no capture named " + printable(core.Shorten(strings.Join(lacked, ", "), 300)) + ", so those labels count as misses"
	if root := g.Settings().Root; slices.Contains(lacked, root) {
		message += "; to capture the root, add @capture " + root
	}
	con.note(message)
}

func (r *scoreReport) note(row *corpus.Row, mistakes []corpus.Mistake) {
	for i := range mistakes {
		m := &mistakes[i]
		group := m.Group()
		if r.all {
			fmt.Fprintf(r.out, "%s: %s\n", printable(group.String()), describeMistake(row, m))
		}
		if shown := r.examples[group]; len(shown) < examplesShown && (i == 0 || mistakes[i-1].Group() != group) {
			r.examples[group] = append(shown, describeMistake(row, m))
		}
	}
}

func describeMistake(row *corpus.Row, m *corpus.Mistake) string {
	place := fmt.Sprintf("%s %q", rowName(row.File, row.Number), core.Shorten(row.Text, 80))
	quoted := func(text string) string {
		if text == "" {
			return "nothing"
		}
		return fmt.Sprintf("%q", core.Shorten(text, 60))
	}
	switch m.Kind {
	case corpus.Failed:
		return place + ": " + printable(m.Got)
	case corpus.Rejected:
		return place
	case corpus.NoMatch:
		return fmt.Sprintf("%s: expected %s %s", place, printable(m.Field), quoted(m.Expected))
	case corpus.WrongField:
		return place + ": " + quoted(m.Expected)
	}
	return fmt.Sprintf("%s: expected %s, got %s", place, quoted(m.Expected), quoted(m.Got))
}

func (r *scoreReport) print(score *corpus.Score) error {
	if r.all && len(r.examples) > 0 {
		fmt.Fprintln(r.out)
	}
	fmt.Fprintf(r.out, "%s, %s right (%s%%)\n\n", core.Counted(score.Rows, "row"), grouped(score.RowsRight), corpus.Percent(100*float64(score.RowsRight)/float64(score.Rows)))
	printFigures(r.out, score)
	kinds := score.Report().Errors
	if len(kinds) > 0 {
		fmt.Fprintln(r.out, "\nCommonest errors")
	}
	for _, e := range kinds[:min(len(kinds), listed)] {
		fmt.Fprintf(r.out, "  %s: %s\n", printable(e.Title), core.Counted(e.Rows, "row"))
		for _, example := range r.examples[e.Group] {
			fmt.Fprintf(r.out, "    %s\n", example)
		}
	}
	if more := len(kinds) - listed; more > 0 && !r.all {
		fmt.Fprintf(r.out, "  and %s (--all)\n", core.Counted(more, "more kind"))
	}
	return r.out.Flush()
}

func printFigures(w io.Writer, score *corpus.Score) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "Field\tPrecision  Recall     F1   Expected      Found")
	line := func(name string, t corpus.Tally) {
		share := func(percent float64, of int64) string {
			if of == 0 {
				return "-"
			}
			return corpus.Percent(percent)
		}
		fmt.Fprintf(columns, "%s\t%9s  %6s  %5s  %9s  %9s\n", cmp.Or(printable(name), "(all)"),
			share(t.Precision(), t.Found), share(t.Recall(), t.Expected), corpus.Percent(t.F1()), grouped(t.Expected), grouped(t.Found))
	}
	line("", score.Tally)
	for _, name := range score.FieldNames() {
		line(name, score.Fields[name])
	}
	_ = columns.Flush() // w keeps the error
}
