package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/aymanbagabas/go-udiff"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/suggest"
)

type suggestCommand struct {
	Source  string       `arg:"" name:"grammar" help:"A grammar file, or the name of a standard or library grammar."`
	Files   []string     `arg:"" optional:"" name:"file" help:"Files or folders of rows. Without any, or for -, standard input."`
	Apply   count        `placeholder:"N" xor:"result" help:"Make the edit with this number in the grammar's file."`
	JSON    bool         `name:"json" xor:"result" help:"Print every group, with its rows and suggestions, as JSON."`
	All     bool         `short:"a" help:"List every group and suggestion, not only the first ten."`
	Workers count        `placeholder:"N" help:"Rows to parse at once. By default, one for each core."`
	Grammar grammarFlags `embed:""`
	Input   inputFlags   `embed:""`
	Parse   parseFlags   `embed:""`
}

func (*suggestCommand) Help() string {
	return `Groups the rows that do not match, and lists edits that make them match, best first. Each edit has been run on the rows, and breaks no example. The same grammar and rows always give the same numbers.

Examples:

	espalier suggest weights.esp products.csv --column weight
	espalier suggest weights.esp products.csv --column weight --apply 1`
}

// listed is how many groups, and suggestions, are printed without --all.
const listed = 10

func (c *suggestCommand) Run(ctx context.Context, con *console) error {
	grammar, opts, closeLibrary, err := c.Grammar.open(ctx, c.Source)
	if err != nil {
		return err
	}
	defer closeLibrary()
	grammar.Read = sync.OnceValues(grammar.Read)
	var rows suggestRows
	complete, err := c.Input.eachText(ctx, con, c.Files, c.Parse.Limits, rows.add)
	if err != nil {
		return err
	}
	if opts.Input, err = rows.input(ctx, grammar, opts); err != nil {
		return err
	}
	groups, err := suggest.Run(ctx, grammar, rows.texts, suggest.Options{Compile: opts, Parse: c.Parse.options(), Workers: min(int(c.Workers), maxWorkers)})
	if err != nil {
		return err
	}
	for _, group := range groups {
		for i, text := range group.Rows {
			group.Rows[i] = rows.places[text]
		}
	}
	r := suggestReport{rows: len(rows.texts), noun: c.Input.textNoun(), groups: groups, all: c.All}
	switch {
	case c.Apply > 0:
		err = c.apply(con, r.suggestions(), grammar)
	case c.JSON:
		err = printJSON(con.out, map[string]any{"rows": r.rows, "unmatched": r.unmatched(), "groups": groups})
	default:
		err = r.print(con.out)
	}
	if err == nil && !complete {
		return exitStatus(exitRows)
	}
	return err
}

// suggestRows are the texts that could be read.
type suggestRows struct {
	texts  []string
	places []int // of each text's row among all rows
	pages  int
}

func (r *suggestRows) add(text rowText) {
	r.texts = append(r.texts, strings.Clone(text.Text)) // It may share memory with the other cells.
	r.places = append(r.places, text.place)
	if text.page {
		r.pages++
	}
}

// input returns the value of Options.Input that reads all the rows as run does.
func (r *suggestRows) input(ctx context.Context, grammar core.Resource, opts core.Options) (string, error) {
	if r.pages == 0 {
		return opts.Input, nil
	}
	g, err := core.Compile(ctx, grammar, opts)
	switch {
	case err != nil:
		return "", err
	case g.Settings().InputStated:
		return opts.Input, nil
	case r.pages < len(r.texts):
		return "", errors.New("suggest cannot mix HTML files with other rows; give them apart, or read all in one way with --input")
	}
	return "html", nil
}

func (c *suggestCommand) apply(con *console, all []suggest.Suggestion, grammar core.Resource) error {
	if info, err := os.Stat(c.Source); err != nil || !info.Mode().IsRegular() {
		return fmt.Errorf("--apply changes a file, and %s is none; write a grammar that says @import %[1]s, or edit a copy", c.Source)
	}
	if int(c.Apply) > len(all) {
		return fmt.Errorf("there is no suggestion %d: these rows give %s", c.Apply, counted(int64(len(all)), "suggestion"))
	}
	s := all[c.Apply-1]
	before, after := s.Texts()
	read, _ := grammar.Read() // Suggest has read it.
	if now, err := os.ReadFile(c.Source); err != nil || !bytes.Equal(now, read) {
		return fmt.Errorf("%s has changed meanwhile, and is left as it is", c.Source)
	}
	if before != string(read) && strings.ContainsRune(before, utf8.RuneError) {
		return fmt.Errorf("%s has comments that are not UTF-8, which an edit would damage; save it as UTF-8 first", c.Source)
	}
	if err := replaceFile(c.Source, []byte(after)); err != nil {
		return err
	}
	if before != string(read) {
		con.note(c.Source + " is now in UTF-8")
	}
	fmt.Fprintf(con.out, "%s: %s\n", c.Source, summarise(s, c.Input.textNoun()))
	printEdit(con.out, s)
	return nil
}

// suggestReport is what suggest found.
type suggestReport struct {
	rows   int
	noun   string // what rows counts
	groups []suggest.Group
	all    bool
}

func (r suggestReport) unmatched() (n int) {
	for _, g := range r.groups {
		n += len(g.Rows)
	}
	return n
}

// suggestions returns each once, by rank.
func (r suggestReport) suggestions() []suggest.Suggestion {
	var all []suggest.Suggestion
	for _, g := range r.groups {
		all = append(all, g.Suggestions...)
	}
	slices.SortFunc(all, func(a, b suggest.Suggestion) int { return cmp.Compare(a.Rank, b.Rank) })
	return slices.CompactFunc(all, func(a, b suggest.Suggestion) bool { return a.Rank == b.Rank })
}

func (r suggestReport) print(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s, %s unmatched\n", counted(int64(r.rows), r.noun), grouped(int64(r.unmatched())))
	if len(r.groups) == 0 {
		return out.Flush()
	}
	fmt.Fprintf(out, "\nUnmatched %ss, largest group first:\n", r.noun)
	printSome(out, r.groups, r.all, "group", func(g suggest.Group) {
		examples := make([]string, len(g.Examples))
		for i, text := range g.Examples {
			examples[i] = strconv.Quote(core.Shorten(text, 40))
		}
		fmt.Fprintf(out, "%9s  %s\n%11s%s\n", grouped(int64(len(g.Rows))), printable(g.Title), "", strings.Join(examples, ", "))
	})
	all := r.suggestions()
	if len(all) == 0 {
		fmt.Fprintln(out, "\nNo single edit makes any of them match; espalier run --explain tells how far each row gets.")
		return out.Flush()
	}
	fmt.Fprintln(out, "\nSuggestions, best first; --apply N makes one:")
	printSome(out, all, r.all, "suggestion", func(s suggest.Suggestion) {
		fmt.Fprintf(out, "%3d. %s\n", s.Rank, summarise(s, r.noun))
		printEdit(out, s)
	})
	return out.Flush()
}

func printSome[T any](w io.Writer, items []T, all bool, noun string, show func(T)) {
	for i, item := range items {
		if i == listed && !all {
			fmt.Fprintf(w, "     and %s (--all)\n", counted(int64(len(items)-i), "more "+noun))
			return
		}
		show(item)
	}
}

func summarise(s suggest.Suggestion, noun string) string {
	text := fmt.Sprintf("%s: fixes %s, changes %s", printable(s.Title), counted(int64(s.Fixes), noun), grouped(int64(s.Changes)))
	if s.Doubt != "" {
		text += " (doubtful: " + s.Doubt + ")"
	}
	return text
}

// printEdit prints the lines that a suggestion writes, leaving out those that it only aligns.
func printEdit(w io.Writer, s suggest.Suggestion) {
	before, after := s.Texts()
	squeezed := func(line string) string { return strings.Join(strings.Fields(line), " ") }
	edits, old := udiff.Lines(before, after), map[string]bool{}
	for _, e := range edits {
		for line := range strings.Lines(before[e.Start:e.End]) {
			old[squeezed(line)] = true
		}
	}
	for _, e := range edits {
		for line := range strings.Lines(e.New) {
			if text := squeezed(line); text != "" && !old[text] {
				fmt.Fprintf(w, "       %s\n", printable(text))
			}
		}
	}
}

// printable keeps a row's control characters from the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
