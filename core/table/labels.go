package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// The columns that hold a label. The first five are the fields of a [corpus.Label].
const (
	spansColumn     = "spans"
	valuesColumn    = "values"
	partialColumn   = "partial"
	rejectedColumn  = "rejected"
	drawnColumn     = "drawn"
	uncheckedColumn = "unchecked_fields" // in a table: the fields whose empty cells say nothing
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
var ErrNoLabels = errors.New(`no row has a label: there is no column "spans", and no column is named as holding a field's values`)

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
				visit(corpus.Row{ID: row.Number - 1, Number: row.Number, Text: row.Text, Label: row.Label})
			}
		}
		return ctx.Err()
	})
	if err == nil && score.Rows == 0 {
		err = fmt.Errorf("%s: %w", rows.name, ErrNoLabels)
	}
	return score, err
}

// startsLabelled reports whether a text's first line is a JSON row with labels.
func startsLabelled(w *records.Window) bool {
	if firstVisible(w) != '{' {
		return false
	}
	end := w.Index(strings.IndexByte(w.Text(), '{'), '\n')
	return slices.ContainsFunc([]string{spansColumn, valuesColumn, rejectedColumn}, func(key string) bool {
		return strings.Contains(w.Text()[:end], `"`+key+`"`)
	})
}

// labelReader makes labels of a Reader's rows.
type labelReader struct {
	expected []int          // the column of each of ReadOptions.Expect
	own      map[string]int // those of the columns above that the file has so far
	known    int            // the number of columns when own was filled
	names    map[string]string

	source  strings.Reader
	decoder jsontext.Decoder
	spans   []corpus.Span
}

// openLabels finds the columns of ReadOptions.Expect.
func (r *Reader) openLabels() error {
	if !r.opts.Labels && len(r.opts.Expect) == 0 || len(r.texts) == 0 {
		return nil
	}
	if len(r.texts) > 1 {
		if len(r.opts.Expect) > 0 {
			return optionErrorf("column", "labels are of one text in each row, so only one column can be parsed")
		}
		return nil
	}
	r.labels = &labelReader{own: map[string]int{}, names: map[string]string{}}
	for i, e := range r.opts.Expect {
		if slices.ContainsFunc(r.opts.Expect[:i], func(other Expect) bool { return other.Field == e.Field }) {
			return optionErrorf("expect", "the field %q is given twice", e.Field)
		}
		column, err := findName("expect", "column", r.columns, e.Column)
		if err != nil {
			column, err = r.seekKey(e.Column, err)
		}
		if err == nil {
			_, err = r.labels.name(e.Field)
		}
		if err != nil {
			return err
		}
		r.labels.expected = append(r.labels.expected, column)
	}
	return nil
}

// name returns a field's name, in memory that all labels share.
func (l *labelReader) name(field string) (string, error) {
	if name, ok := l.names[field]; ok {
		return name, nil
	}
	if len(l.names) == corpus.MaxFields {
		return "", fmt.Errorf("the labels name more than %d fields", corpus.MaxFields)
	}
	name := strings.Clone(field)
	l.names[name] = name
	return name, nil
}

// cell returns a row's cell in one of the columns that have a meaning of their own.
func (l *labelReader) cell(row *Row, name string) Cell {
	if column, ok := l.own[name]; ok {
		return row.cell(column)
	}
	return null
}

// label sets a row's label.
func (r *Reader) label(row *Row) (err error) {
	l := r.labels
	for ; l.known < len(r.columns); l.known++ {
		name := strings.ToLower(r.columns[l.known])
		if _, taken := l.own[name]; !taken && l.known != r.texts[0] && !slices.Contains(l.expected, l.known) {
			l.own[name] = l.known
		}
	}
	if len(l.expected) > 0 {
		row.Label, err = r.labelOfColumns(row)
	} else {
		row.Label, err = r.labelOfSpans(row)
	}
	if err == nil && row.Label != nil {
		err = row.Label.Check(row.Text)
	}
	if err != nil {
		return fmt.Errorf("%s: line %d: %w", r.name, cmp.Or(row.Line, row.Number), err)
	}
	if row.Label.IsEmpty() {
		row.Label = nil
	}
	return nil
}

func (r *Reader) labelOfColumns(row *Row) (*corpus.Label, error) {
	label := &corpus.Label{Partial: true, Values: make(map[string][]string, len(r.opts.Expect))}
	unchecked := r.labels.cell(row, uncheckedColumn).Text
	for i, e := range r.opts.Expect {
		column := r.labels.expected[i]
		if unchecked != "" && slices.Contains(strings.Split(unchecked, itemSeparator), r.columns[column]) && records.IsBlank(row.cell(column).Text) {
			continue
		}
		values, err := r.valuesIn(row.cell(column))
		if err != nil {
			return nil, fmt.Errorf("column %q: %w", r.columns[column], err)
		}
		label.Values[e.Field] = values
	}
	return label, nil
}

// valuesIn returns a cell's value, or the items of its list.
func (r *Reader) valuesIn(cell Cell) ([]string, error) {
	values := []string{}
	add := func(text string) {
		if !records.IsBlank(text) {
			values = append(values, text)
		}
	}
	switch {
	case cell.JSON && strings.HasPrefix(cell.Text, "["):
		new(memberReader).each(cell.Text, func(_, item string) { add(cellOfJSON(item).Text) })
	case cell.Type != nil:
		spelled, err := cell.Spelled()
		if err != nil {
			return nil, err
		}
		if strings.Trim(spelled, "0123456789") == "" { // with the zeros that its format puts before a postcode
			cell.Text = spelled
		}
		fallthrough
	default:
		add(cell.Text)
	}
	return values, nil
}

// labelOfSpans reads the form in which a [corpus.Label] is JSON. Other programs'
// files may have columns of the same names, which count only if they hold the right type.
func (r *Reader) labelOfSpans(row *Row) (label *corpus.Label, err error) {
	l := r.labels
	_, hasSpans := l.own[spansColumn]
	spans, values, rejected := l.cell(row, spansColumn), l.cell(row, valuesColumn), l.cell(row, rejectedColumn)
	if !hasSpans && !isObject(values) && !isObject(rejected) {
		return nil, nil //nolint:nilnil // the row has no label
	}
	isTrue := func(name string) bool { return l.cell(row, name) == Cell{Text: "true", JSON: true} }
	label = &corpus.Label{Partial: isTrue(partialColumn) || spans.isNull() && (isObject(values) || isObject(rejected)), Drawn: isTrue(drawnColumn)}
	if !records.IsBlank(spans.Text) {
		if label.Spans, err = l.readSpans(spans.Text); err != nil {
			return nil, err
		}
	}
	if label.Values, err = r.readValues(values); err != nil {
		return nil, err
	}
	label.Rejected, err = r.readValues(rejected)
	return label, err
}

func (r *Reader) readValues(object Cell) (values map[string][]string, err error) {
	if !isObject(object) {
		return nil, nil //nolint:nilnil // it says nothing
	}
	values = map[string][]string{}
	r.json.each(object.Text, func(key, value string) {
		field, tooMany := r.labels.name(key)
		values[field], _ = r.valuesIn(cellOfJSON(value)) // only a workbook's cell can have an error
		err = cmp.Or(err, tooMany)
	})
	return values, err
}

var errSpans = errors.New(`"spans" must be a list of objects with "label", "start" and "end"`)

func (l *labelReader) readSpans(text string) ([]corpus.Span, error) {
	d := &l.decoder
	l.source.Reset(text)
	d.Reset(&l.source, lenient...)
	if open, err := d.ReadToken(); err != nil || open.Kind() != '[' {
		return nil, errSpans
	}
	l.spans = l.spans[:0]
	for d.PeekKind() == '{' {
		span, err := l.readSpan(text)
		if errors.Is(err, errSpans) {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("span %d %w", len(l.spans)+1, err)
		}
		l.spans = append(l.spans, span)
	}
	if end, err := d.ReadToken(); err != nil || end.Kind() != ']' || !records.IsBlank(text[d.InputOffset():]) {
		return nil, errSpans
	}
	return append([]corpus.Span(nil), l.spans...), nil
}

// readSpan reads the object of text that the decoder stands before.
func (l *labelReader) readSpan(text string) (span corpus.Span, err error) {
	d := &l.decoder
	next := func() string {
		value, bad := d.ReadValue()
		if bad != nil {
			err = errSpans
			return "null"
		}
		end := int(d.InputOffset())
		return text[end-len(value) : end]
	}
	label, start, end := "null", "null", "null"
	_, _ = d.ReadToken() // it has been peeked at
	for err == nil && d.PeekKind() != '}' {
		switch key, value := unquote(next()), next(); {
		case strings.EqualFold(key, "label"):
			label = value
		case strings.EqualFold(key, "start"):
			start = value
		case strings.EqualFold(key, "end"):
			end = value
		}
	}
	if _, bad := d.ReadToken(); err != nil || bad != nil {
		return span, errSpans
	}
	if label[0] != '"' {
		return span, errors.New(`has no "label" that is a text`)
	}
	if span.Start, err = offsetOf("start", start); err != nil {
		return span, err
	}
	if span.End, err = offsetOf("end", end); err != nil {
		return span, err
	}
	span.Field, err = l.name(unquote(label))
	return span, err
}

// offsetOf also takes 3.0 and "3", as data frames and spreadsheets write them.
func offsetOf(key, value string) (int, error) {
	if n, err := strconv.Atoi(value); err == nil {
		return n, nil
	}
	if value == "null" {
		return 0, fmt.Errorf("has no %q", key)
	}
	n, err := strconv.ParseFloat(cellOfJSON(value).Text, 64)
	if err != nil || n != math.Trunc(n) || math.Abs(n) > math.MaxInt32 {
		return 0, fmt.Errorf("has the %s %.40s, which is not a whole number", key, value)
	}
	return int(n), nil
}
