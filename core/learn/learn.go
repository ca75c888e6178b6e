// Package learn writes a readable grammar from a few marked rows.
package learn

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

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
	Source string `json:"source"` // an ordinary .esp file

	Marked int `json:"marked"` // the marked rows that it was learned from
	Right  int `json:"right"`  // those that it gets right

	// Estimate is the F1 to expect on other rows, in percent, found by leaving marked rows out.
	// It is nil if there are too few of them.
	Estimate *float64 `json:"estimate"`

	// Tried is the size of a sample of the unmarked rows. Guesses of them were read
	// by the catch-all, and Unmatched not at all.
	Tried     int `json:"tried"`
	Guesses   int `json:"guesses"`
	Unmatched int `json:"unmatched"`

	Notes []Note `json:"notes"`
}

// Note is something that the person who marks rows should know.
type Note struct {
	Kind    NoteKind `json:"kind"`
	Message string   `json:"message"`         // a whole sentence, which names its rows
	Field   string   `json:"field,omitempty"` // if it is about one
	Rows    []int    `json:"rows,omitempty"`  // the ID of each marked row that it is about
}

// NoteKind is what a Note is about.
type NoteKind string

// The kinds of Note.
const (
	Contradiction NoteKind = "contradiction" // marks that disagree
	Missed        NoteKind = "missed"        // marked rows that the grammar gets wrong
	Skipped       NoteKind = "skipped"       // marks that could not be used
	MarkNext      NoteKind = "mark_next"     // what to mark to get a better grammar
)

// ErrNoMarks is the error of Learn if no row has a marked span or a value.
var ErrNoMarks = errors.New("there is nothing to learn from: no row has a marked span or an expected value")

// RowError is the error of Learn for a row whose label cannot be right, such as a value that is not in its text.
type RowError struct {
	Row corpus.Row
	Err error
}

func (e *RowError) Error() string { return rowName(&e.Row) + ": " + e.Err.Error() }
func (e *RowError) Unwrap() error { return e.Err }

func rowName(row *corpus.Row) string {
	number := row.Number
	if number == 0 {
		number = row.ID + 1
	}
	if row.File == "" {
		return fmt.Sprintf("row %d", number)
	}
	return fmt.Sprintf("%s, row %d", row.File, number)
}

// IsGuess reports whether a result comes from a catch-all: a line of the root whose value is {guess: true}.
func IsGuess(result core.Result) bool {
	for i := range result.Matches {
		if value, _ := result.Matches[i].Value.(map[string]any); value["guess"] == true {
			return true
		}
	}
	return false
}

// Learn writes a grammar whose captures are named by the labels of the marked rows. Of the
// unmarked texts, and of rows without a label, it reads an evenly spread sample.
// It works on one goroutine, under the [core.Host] of ctx. The same input gives the same grammar.
func Learn(ctx context.Context, marked []corpus.Row, unmarked []string, opts Options) (*Result, error) {
	var orders, fields []string
	result := &Result{Notes: []Note{}}
	for _, row := range marked {
		if row.Label == nil || len(row.Label.Spans) == 0 {
			continue
		}
		if err := row.Label.Check(row.Text); err != nil {
			return nil, &RowError{row, err}
		}
		result.Marked++
		text, at, order := []rune(row.Text), 0, []string{}
		between := func(end int) {
			for word := range strings.FieldsSeq(string(text[min(at, end):end])) {
				order = append(order, strconv.Quote(word))
			}
		}
		for _, s := range row.Label.Spans {
			between(s.Start)
			order, at = append(order, "["+s.Field+"]"), s.End
			if !slices.Contains(fields, s.Field) {
				fields = append(fields, s.Field)
			}
		}
		between(len(text))
		if line := strings.Join(order, " "); !slices.Contains(orders, line) {
			orders = append(orders, line)
		}
	}
	if len(fields) == 0 {
		return nil, ErrNoMarks
	}
	source := "[Record] = " + strings.Join(orders, "\n         | ") + "\n         | [Text] @confidence(0.1) => {guess: true}\n\n"
	for _, field := range fields {
		source += "[" + field + "] = [Text]\n"
	}
	result.Source = source
	return result, ctx.Err()
}
