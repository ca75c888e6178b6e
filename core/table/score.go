package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Expect says that a column holds the values that a field should have.
type Expect struct {
	Field  string `json:"field"` // one of [corpus.Judge.Fields]
	Column string `json:"column"`
}

// ParseExpect reads FIELD=COLUMN, or one name for both.
func ParseExpect(text string) (Expect, error) {
	field, column, both := strings.Cut(text, "=")
	if !both {
		column = field
	}
	if field = strings.TrimSpace(field); field == "" || column == "" {
		return Expect{}, optionErrorf("expect", "%.60q is not of the form FIELD=COLUMN", text)
	}
	return Expect{field, column}, nil
}

// CheckExpected returns an error if none of the grammars has one of the fields.
func CheckExpected(expect []Expect, grammars ...*core.Grammar) error {
	var fields []string
	for _, g := range grammars {
		fields = append(fields, corpus.NewJudge(g).Fields()...)
	}
	for _, e := range expect {
		if e.Field == corpus.RootField || slices.Contains(fields, e.Field) {
			continue
		}
		hint := "it has " + quoteAll(fields)
		if near := syntax.Nearest(e.Field, fields); near != "" {
			hint = fmt.Sprintf("did you mean %q?", near)
		}
		return optionErrorf("expect", "%s=%s: the grammar has no capture or key named %q; %s", e.Field, e.Column, e.Field, hint)
	}
	return nil
}

// ErrNoLabels is the error for rows that should have labels, of which none has one.
var ErrNoLabels = errors.New(`no row has a label: no column holds labelled "spans", and none is named as holding a field's values`)

// Score returns a grammar's score on rows that are read with ReadOptions.Labels or
// ReadOptions.Expect. It parses on all cores, in bounded memory. A row that cannot
// be read is an error.
func Score(ctx context.Context, g *core.Grammar, rows *Reader, opts core.ParseOptions) (corpus.Score, error) {
	if err := CheckExpected(rows.opts.Expect, g); err != nil {
		return corpus.Score{}, err
	}
	score, err := corpus.Scorer{Grammar: g, Options: opts}.Run(ctx, func(ctx context.Context, visit func(corpus.Row)) error {
		for ctx.Err() == nil {
			switch row, err := rows.Read(); {
			case errors.Is(err, io.EOF):
				return nil
			case err != nil:
				return err
			case row.Status != "":
				return fmt.Errorf("%s: row %d cannot be read: %s", rows.name, row.Number, row.Message)
			default:
				visit(corpus.Row{ID: row.Number - 1, Number: row.Number, Text: row.Text, Now: row.Now, Label: row.Label})
			}
		}
		return ctx.Err()
	})
	if err == nil && score.Rows == 0 {
		err = fmt.Errorf("%s: %w", rows.name, ErrNoLabels)
	}
	return score, err
}
