// Package learn writes a readable grammar from a few marked rows.
//
// Regular rows get an exact grammar: the line that the marked rows have in common, with each
// field as narrow as the unmarked rows allow. For other rows a statistical teacher marks a
// sample of the unmarked ones, and a short grammar with confidences is fitted to those marks.
package learn

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// The limits on what can be learned from.
const (
	MaxFields   = 60
	maxValues   = 200    // that one row expects
	MaxRowBytes = 20_000 // a longer marked row is an error, and a longer unmarked one is left out
)

// fewestToEstimate is how many marked rows it takes to give an estimate.
const fewestToEstimate = 5

// Options tunes learning. The zero value is ready to use.
type Options struct {
	// Locale, if stated, becomes the grammar's @locale.
	Locale string

	// Progress, if set, is told now and then what share of the work is done, from 0 to 1.
	// It is called from the goroutine that called Learn.
	Progress func(done float64)
}

// Result is a learned grammar, and how far it can be trusted.
type Result struct {
	Source string `json:"source"` // an ordinary .esp file, which ends in the fingerprints that relearn.Merge needs

	Marked int `json:"marked"` // the marked rows that it was learned from, each text once
	Right  int `json:"right"`  // those that it gets right

	// Estimate is the F1 to expect on other rows, in percent, found by leaving marked rows out.
	// It is nil if there are too few of them.
	Estimate *float64 `json:"estimate"`

	// Tried is the size of a sample of the unmarked rows. Guesses of them were read
	// by the catch-all (see [corpus.IsGuess]), and Unmatched not at all.
	Tried     int `json:"tried"`
	Guesses   int `json:"guesses"`
	Unmatched int `json:"unmatched"`

	Notes []Note `json:"notes"`
}

// These errors of Learn mean that the marks will not do.
var (
	ErrNoMarks    = errors.New("there is nothing to learn from: no row has a marked span or an expected value")
	ErrManyFields = fmt.Errorf("a grammar can be learned for at most %d fields", MaxFields)
)

// RowError is the error of Learn for a marked row that cannot be used, such as one with a value that is not in its text.
type RowError struct {
	Row corpus.Row
	Err error
}

func (e *RowError) Error() string { return rowName(&e.Row) + ": " + e.Err.Error() }
func (e *RowError) Unwrap() error { return e.Err }

// learner is one call of Learn. Its meter keeps the first error, such as the end of ctx.
// From then on all long loops end early, and what they give is not used.
type learner struct {
	ctx      context.Context
	meter    work.Meter
	progress func(float64)
	locale   string
	held     int // bytes that the rows and models need

	fields       []field
	fieldNumbers numbering[string]
	names        *names
	marked       []*row
	sample       []*row // of the unmarked ones
	notes        []Note

	characters bool              // whether each character is a token
	oddSpaces  string            // the white space of the rows that is not in \s or \pZ, for a regular expression
	wideSpaces bool              // whether some row has white space that is not ASCII
	anyWord    string            // a regular expression
	spellings  map[string]string // of folded texts

	cache    *core.Cache
	lattice  lattice.Lattice
	scanning work.Meter // of the lattice
	folder   chars.Folder
}

// Learn is [From] for rows that are in memory, and then some texts without labels.
func Learn(ctx context.Context, marked []corpus.Row, unmarked []string, opts Options) (*Result, error) {
	return From(ctx, corpus.From(marked).Then(corpus.FromTexts(unmarked)), opts)
}

// From writes a grammar whose captures are named by the labels of the rows. What a label does not mark is taken to be
// no field. It uses an evenly spread sample of the rows without a label, so its memory does not grow with their number.
// It works on one goroutine, under the [core.Host] of ctx. The same rows in the same order give the same grammar.
func From(ctx context.Context, rows corpus.Source, opts Options) (*Result, error) {
	if _, err := locale.Parse(opts.Locale); err != nil {
		return nil, err
	}
	l := &learner{
		ctx: work.Prepaid(ctx), progress: opts.Progress, locale: opts.Locale, cache: core.NewCache(), notes: []Note{},
		fieldNumbers: numbering[string]{}, spellings: map[string]string{},
	}
	l.meter.Bill = &work.Bill{}
	l.meter.Bill.Open(ctx)
	defer l.meter.Bill.Close()
	l.meter.Reset(ctx, math.MaxInt64/2, math.MaxInt64/2)
	l.meter.Fail(ctx.Err())

	unmarked, err := l.read(rows)
	if err == nil {
		err = l.findMarks()
	}
	if err != nil {
		return nil, err
	}
	l.drawSample(unmarked)
	result := l.learn()
	if !l.reached(1) {
		return nil, l.meter.Err()
	}
	result.Notes = l.notes
	return result, nil
}

func (l *learner) learn() *Result {
	l.splitWords()
	l.noteContradictions()
	l.findClasses()
	l.restrictFields()
	if !l.reached(0.1) {
		return nil
	}
	result, estimate := &Result{}, l.teach()
	if !l.reached(0.35) {
		return nil
	}
	p, exactEstimate := l.exactGrammar(estimate)
	if p != nil {
		estimate = exactEstimate
	}
	l.noteNext(p != nil)
	if p == nil {
		if p = l.weightedGrammar(0.35, 0.95); len(l.sample) < enoughRows {
			estimate = max(0, estimate-(100-estimate)/3) // Such a grammar falls about so far short of its teacher.
		}
	}
	if !l.reached(0.95) {
		return nil
	}
	if estimate = math.Round(estimate); len(l.marked) >= fewestToEstimate {
		result.Estimate = &estimate
	}
	l.finish(p, result)
	return result
}

func (l *learner) rows() []*row { return slices.Concat(l.marked, l.sample) }

// splitWords cuts each row into words, and borrows the memory that learning from them needs.
func (l *learner) splitWords() {
	const perToken, perTokenAndField, forParsing = 1500, 100, 16 << 20 // bytes
	c := learnCuts(l.marked)
	l.anyWord, l.held = c.wordPattern(), forParsing
	for _, r := range l.rows() {
		l.held += len(r.tokens) * (perToken + perTokenAndField*len(l.fields))
	}
	l.hold(0)
	for _, r := range l.rows() {
		c.split(r, &l.folder)
		l.wideSpaces = l.wideSpaces || strings.ContainsFunc(r.text, func(c rune) bool { return c > unicode.MaxASCII && isSpace(c) })
		for _, w := range r.words {
			if l.spellings[w.folded] == "" || w.text == w.folded {
				l.spellings[w.folded] = w.text
			}
		}
	}
}

// reached reports progress, and whether work may go on.
func (l *learner) reached(done float64) bool {
	if l.meter.Fail(work.Yield(l.ctx)); l.meter.Err() == nil && l.progress != nil {
		l.progress(done)
	}
	return l.meter.Err() == nil
}

func (l *learner) spend(steps int) bool { return l.meter.Spend(steps) }

// hold waits until so many more bytes than l.held may be used.
func (l *learner) hold(bytes int) bool { return l.meter.Borrow(int64(l.held + bytes)) }

func (l *learner) rowMeter() *work.Meter {
	l.scanning.Reset(l.ctx, work.DefaultMaxSteps, work.DefaultMaxMemory)
	return &l.scanning
}

// compile returns nil after an error.
func (l *learner) compile(source string) *core.Grammar {
	g, err := core.Compile(l.ctx, core.Text("learned.esp", source), core.Options{Cache: l.cache})
	if l.meter.Fail(l.ctx.Err()); err != nil {
		l.meter.Fail(fmt.Errorf("a learned grammar does not compile: %w", err))
	}
	return g
}

// parse returns a text's result, with overlapping matches if all is set.
func (l *learner) parse(g *core.Grammar, text string, all bool) core.Result {
	const maxSteps, maxMemory = 20_000_000, 64 << 20
	if g == nil || !l.spend(len(text)) {
		return core.Result{Status: core.StatusLimit}
	}
	return g.Parse(l.ctx, text, core.ParseOptions{OverlapAll: all, Limits: core.Limits{MaxSteps: maxSteps, MaxMemory: maxMemory}})
}
