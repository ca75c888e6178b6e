package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// The columns that hold a label. The first five are the fields of a [corpus.Label].
const (
	spansColumn = iota
	valuesColumn
	partialColumn
	rejectedColumn
	drawnColumn
	uncheckedColumn // in a table: the fields whose empty cells say nothing
	nowColumn       // the row's reference time, unless ReadOptions.NowColumn names another
)

var labelColumns = [...]string{"spans", "values", "partial", "rejected", "drawn", "unchecked_fields", LabelNowColumn}

// startsLabelled reports whether a text's first line is a JSON row with labels.
func startsLabelled(w *records.Window) bool {
	if firstVisible(w) != '{' {
		return false
	}
	end := w.Index(strings.IndexByte(w.Text(), '{'), '\n')
	return slices.ContainsFunc([]int{spansColumn, valuesColumn, rejectedColumn}, func(column int) bool {
		return strings.Contains(w.Text()[:end], `"`+labelColumns[column]+`"`)
	})
}

// labelReader makes labels of a Reader's rows.
type labelReader struct {
	expected []int                  // the column of each of ReadOptions.Expect
	own      [len(labelColumns)]int // where each of those is, from 1; 0 while the file lacks it
	known    int                    // the number of columns when own was filled
	names    map[string]string

	spans []corpus.Span
	texts []string // the rest of a slab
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
	r.labels = &labelReader{names: map[string]string{}}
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
		if err == nil {
			err = new(corpus.Label).WithValues(e.Field).Check("")
		}
		if err != nil {
			return err
		}
		r.labels.expected = append(r.labels.expected, column)
	}
	r.placeLabels()
	if len(r.opts.Expect) == 0 {
		r.dropForeignSpans()
	}
	return nil
}

// placeLabels finds the columns of labels among those that have turned up since it last did.
func (r *Reader) placeLabels() {
	for l := r.labels; l.known < len(r.columns); l.known++ {
		own := slices.Index(labelColumns[:], strings.ToLower(r.columns[l.known]))
		if own >= 0 && l.own[own] == 0 && l.known != r.texts[0] && !slices.Contains(l.expected, l.known) {
			l.own[own] = l.known + 1
		}
	}
}

// dropForeignSpans ignores a column "spans" whose first entry is not of labelled spans at all,
// so that a file can be used as rows whatever its columns are called.
func (r *Reader) dropForeignSpans() {
	column := r.labels.own[spansColumn] - 1
	if column < 0 {
		return
	}
	_ = r.lookAhead(func(rec record) bool { // Read returns the error in its turn
		cell := cellAt(rec.cells, column)
		if rec.status != "" || records.IsBlank(cell.Text) {
			return false
		}
		spans, err := r.labels.readSpans(cell)
		if errors.Is(err, errSpans) || errors.Is(err, errNoLabel) {
			r.warnf("line %d: %v; so that column is not read as labels", rec.line, err)
			r.labels = nil
		}
		return err != nil || len(spans) > 0
	})
}

// MayHaveLabels reports false if it is known that no row will have a label.
func (r *Reader) MayHaveLabels() bool {
	mayGrow := r.format == "jsonl" && !r.fixed
	return r.labels != nil && (mayGrow || len(r.labels.expected) > 0 || slices.Max(r.labels.own[:nowColumn]) > 0)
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
func (l *labelReader) cell(row *Row, own int) Cell { return row.cell(l.own[own] - 1) }

// label sets a row's label.
func (r *Reader) label(row *Row) (err error) {
	r.placeLabels()
	if len(r.opts.Expect) > 0 {
		row.Label, err = r.labelOfColumns(row) // whose names openLabels has checked
	} else if row.Label, err = r.labelOfSpans(row); err == nil && row.Label != nil {
		err = row.Label.Check(row.Text)
	}
	if err != nil {
		return fmt.Errorf("%s: line %d: %w", r.name, cmp.Or(row.Line, row.Number), err)
	}
	if row.Label.IsEmpty() {
		row.Label = nil
	} else if now := r.labels.cell(row, nowColumn).Text; now != "" && r.opts.NowColumn == "" {
		if row.Now, err = core.ParseNow(now); err != nil { // as in another program's column of that name
			r.warnf("line %d: %v; so that cell is ignored", cmp.Or(row.Line, row.Number), err)
		}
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
	if isTotalOrUnits(row.Text, label) {
		r.warnf("line %d is taken for a row of totals or units, and gives no label; nor does any other such row", cmp.Or(row.Line, row.Number))
		return nil, nil //nolint:nilnil // the row has no label
	}
	return label, nil
}

// totalWords are what a spreadsheet's row of totals is called.
var totalWords = []string{"total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "gesamtergebnis", "total général", "total general", "totale", "totaal", "合計", "合计"}

// isTotalOrUnits reports whether a row has no text but at most a word for a total, and yet expects values that are not in it.
func isTotalOrUnits(text string, label *corpus.Label) bool {
	const longest = 20 // bytes
	if len(text) > longest {
		return false
	}
	text = strings.TrimSuffix(strings.TrimSpace(text), ":")
	if text != "" && !slices.ContainsFunc(totalWords, func(word string) bool { return len(word) == len(text) && strings.EqualFold(word, text) }) {
		return false
	}
	for _, values := range label.Values {
		if slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(value, text) }) {
			return false
		}
	}
	return label.IsFilled()
}

// roomForOne returns an empty list, from an allocation that many share.
func (l *labelReader) roomForOne() []string {
	if len(l.texts) == 0 {
		l.texts = make([]string, 256)
	}
	room := l.texts[:0:1]
	l.texts = l.texts[1:]
	return room
}

// valuesIn returns a cell's value, or the items of its list.
func (r *Reader) valuesIn(cell Cell) ([]string, error) {
	values := r.labels.roomForOne()
	add := func(text string) {
		if !records.IsBlank(text) {
			values = append(values, text)
		}
	}
	switch {
	case cell.JSON && strings.HasPrefix(cell.Text, "["):
		eachMember(cell.Text, func(_, item string) { add(cellOfJSON(item).Text) })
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
	spans, values, rejected := l.cell(row, spansColumn), l.cell(row, valuesColumn), l.cell(row, rejectedColumn)
	hasSpans := !records.IsBlank(spans.Text)
	if !hasSpans && !isObject(values) && !isObject(rejected) {
		return nil, nil //nolint:nilnil // the row has no label
	}
	isTrue := func(own int) bool { return l.cell(row, own) == Cell{Text: "true", JSON: true} }
	label = &corpus.Label{Partial: isTrue(partialColumn) || !hasSpans, Drawn: isTrue(drawnColumn)}
	if hasSpans {
		if label.Spans, err = l.readSpans(spans); err != nil {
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
	eachMember(object.Text, func(key, value string) {
		field, tooMany := r.labels.name(key)
		values[field], _ = r.valuesIn(cellOfJSON(value)) // only a workbook's cell can have an error
		err = cmp.Or(err, tooMany)
	})
	return values, err
}
