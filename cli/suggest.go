package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/suggest"
)

type suggestCommand struct {
	Source  string       `arg:"" name:"grammar" help:"A grammar file, or the name of a standard or library grammar."`
	Files   []string     `arg:"" optional:"" name:"file" help:"Files or folders of rows. Without any, or for -, standard input."`
	Apply   count        `placeholder:"N" xor:"result" help:"Make the edit with this number in the grammar's file."`
	Like    string       `placeholder:"WORD" xor:"answer" help:"With --apply: the new word means the same as this known one."`
	Value   string       `placeholder:"EXPRESSION" xor:"answer" help:"With --apply: the new word's value, as it would stand after =>."`
	JSON    bool         `name:"json" xor:"result" help:"Print every group, with its rows and suggestions, as JSON."`
	All     bool         `short:"a" help:"List every group and suggestion, not only the first ten."`
	Workers count        `placeholder:"N" help:"Rows to parse at once. By default, one for each core."`
	Labels  labelFlags   `embed:""`
	Grammar grammarFlags `embed:""`
	Input   inputFlags   `embed:""`
	Parse   parseFlags   `embed:""`
}

func (*suggestCommand) Help() string {
	return `Groups the rows that do not match, and lists edits that make them match, best first, with the values that they would get. If the rows have labels, it also looks at those that are wrong, and ranks the edits by their gain in F1. Each edit has been run on the rows, and breaks no example. The same grammar and rows always give the same numbers.

Examples:

	espalier suggest weights.esp products.csv --column weight
	espalier suggest weights.esp products.csv --column weight --apply 1
	espalier suggest weights.esp products.csv --column weight --apply 2 --like gram
	espalier suggest address.esp labelled.jsonl`
}

// listed is how many groups, and suggestions, are printed without --all.
const listed = 10

func (c *suggestCommand) Run(ctx context.Context, con *console) error {
	if c.Apply == 0 && c.Like+c.Value != "" {
		return errors.New("--like and --value answer the suggestion that --apply N names")
	}
	grammar, opts, closeLibrary, err := c.Grammar.open(ctx, c.Source)
	if err != nil {
		return err
	}
	defer closeLibrary()
	grammar.Read = sync.OnceValues(grammar.Read)
	input, err := c.labelledInput(ctx, con, grammar, opts)
	if err != nil {
		return err
	}
	rows := suggestRows{labels: map[int]*corpus.Label{}}
	complete, err := input.eachText(ctx, con, c.Files, c.Parse.Limits, rows.add)
	if err != nil {
		return err
	}
	if opts.Input, err = rows.input(ctx, grammar, opts); err != nil {
		return err
	}
	search := suggest.Options{Compile: opts, Parse: c.Parse.options(), Workers: c.Workers.workers(), Label: rows.label, Now: rows.now}
	groups, err := suggest.Run(ctx, grammar, rows.texts, search)
	if err != nil {
		return err
	}
	for _, group := range groups {
		for i, text := range group.Rows {
			group.Rows[i] = rows.places[text]
		}
	}
	r := suggestReport{rows: len(rows.texts), noun: c.Input.textNoun(), groups: groups, all: c.All, labelled: len(rows.labels) > 0}
	switch {
	case c.Apply > 0:
		err = c.apply(ctx, con, r.suggestions(), grammar, search)
	case c.JSON:
		err = printJSON(con.out, r.json())
	default:
		err = r.print(con.out)
	}
	if err == nil && !complete {
		return exitStatus(exitRows)
	}
	return err
}

// labelledInput returns the flags that read the rows with any labels that they have.
func (c *suggestCommand) labelledInput(ctx context.Context, con *console, grammar core.Resource, opts core.Options) (inputFlags, error) {
	var grammars []*core.Grammar
	if len(c.Labels.Expect) > 0 {
		g, err := core.Compile(ctx, grammar, opts)
		if err != nil {
			return inputFlags{}, err
		}
		grammars = append(grammars, g)
	}
	rows, err := c.Labels.rows(con, c.Input, c.Files, c.Parse.Limits, grammars...)
	if err != nil {
		return inputFlags{}, err
	}
	return rows.input, nil
}

// suggestRows are the texts that could be read.
type suggestRows struct {
	texts  []string
	nows   []core.Now
	places []int // of each text's row among all rows
	pages  int
	labels map[int]*corpus.Label // by text
}

func (r *suggestRows) label(text int) *corpus.Label { return r.labels[text] }

func (r *suggestRows) now(text int) core.Now { return r.nows[text] }

func (r *suggestRows) add(text rowText) {
	if text.label != nil {
		r.labels[len(r.texts)] = text.label
	}
	r.texts = append(r.texts, strings.Clone(text.Text)) // It may share memory with the other cells.
	r.nows, r.places = append(r.nows, text.Now), append(r.places, text.place)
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

func (c *suggestCommand) apply(ctx context.Context, con *console, all []suggest.Suggestion, grammar core.Resource, search suggest.Options) error {
	if info, err := os.Stat(c.Source); err != nil || !info.Mode().IsRegular() {
		return fmt.Errorf("--apply changes a file, and %s is none; write a grammar that says @import %[1]s, or edit a copy", c.Source)
	}
	if int(c.Apply) > len(all) {
		return fmt.Errorf("there is no suggestion %d: these rows give %s", c.Apply, core.Counted(len(all), "suggestion"))
	}
	s, err := c.answered(ctx, all[c.Apply-1], grammar, search)
	if err != nil {
		return err
	}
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
	printPreviews(con.out, s)
	return nil
}

// answered gives a suggestion the value that it asks for, and holds the result to the examples.
func (c *suggestCommand) answered(ctx context.Context, s suggest.Suggestion, grammar core.Resource, search suggest.Options) (_ suggest.Suggestion, err error) {
	switch q := s.Question; {
	case c.Like != "":
		s, err = s.WithValueOf(c.Like)
	case c.Value != "":
		s, err = s.WithValue(c.Value)
	case q == nil:
		return s, nil
	default:
		known := q.Like[0]
		err = fmt.Errorf("nothing shows what %q means; add --like WORD if it is the same as a known word (such as %s), or --value with an expression (such as %s)",
			q.Word, known.Words[0], printable(known.Value))
	}
	if err != nil {
		return s, fmt.Errorf("suggestion %d: %w", c.Apply, err)
	}
	var results [2][]core.ExampleResult
	before, after := s.Texts()
	for i, source := range []string{before, after} {
		g, err := core.Compile(ctx, core.Text(grammar.Name, source), search.Compile)
		if err != nil {
			return s, err
		}
		results[i] = g.Test(ctx, search.Parse)
	}
	changed := corpus.CompareExamples(results[0], results[1])
	if i := slices.IndexFunc(changed, func(e corpus.Example) bool { return e.Failure != "" }); i >= 0 {
		return s, fmt.Errorf("%s is left as it is, because with that value the example %q would fail: %s", c.Source, changed[i].Text, changed[i].Failure)
	}
	s.Previews = nil // They were made without the value.
	return s, nil
}
