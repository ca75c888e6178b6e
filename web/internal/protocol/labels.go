package protocol

// The messages about labels, which only the rows of a corpus have.

import "github.com/espalier-ide/espalier/core/corpus"

// RowLabel is a row's label, and how the row's result compares with it.
type RowLabel struct {
	Verdict      corpus.Verdict      `json:"verdict,omitempty" enum:"right wrong"` // none if the label says nothing about this result
	Mistakes     []RowMistake        `json:"mistakes"`
	MistakeCount int                 `json:"mistake_count"` // all of them; Mistakes may hold fewer
	Spans        []corpus.Span       `json:"spans"`         // those that are judged
	Values       map[string][]string `json:"values"`        // by field
	Open         []string            `json:"open"`          // the grammar's fields that the label leaves unchecked
}

// RowMistake is one way in which a row is wrong.
type RowMistake struct {
	corpus.Mistake
	Title string `json:"title"` // of its group in Score.Errors
}

// Score counts the labelled rows that have been parsed so far.
type Score struct {
	corpus.Report
	Wrong      int64    `json:"wrong"`
	Unchecked  int64    `json:"unchecked"`
	Pending    int      `json:"pending"` // labelled rows that are not parsed yet
	Better     int      `json:"better"`  // than under the baseline
	Worse      int      `json:"worse"`
	BaselineF1 *float64 `json:"baseline_f1,omitempty"` // once both have parsed all the labelled rows
}

// LabelRequest changes the label of a row, and of all rows with the same text.
// Unlike other requests, these are all carried out, in order.
//
//	confirm  the result is right; this replaces a label that says otherwise
//	rest     the result is right in the fields that the label leaves open
//	wrong    the result is wrong
//	cell     Field should hold Values
//	span     Field should be captured from Start to End
//	spans    the captures should be Spans, and no others
//	unset    the label says nothing about Field
//	set      the label is Label, as a Relabelled gave it; none clears it
type LabelRequest struct {
	Index    int           `json:"index"`
	Revision int64         `json:"revision"`         // of the result that the user saw
	Corpus   int64         `json:"corpus,omitempty"` // the id of the corpus in which the user saw the row; 0 is the present one
	Action   string        `json:"action" enum:"confirm rest wrong cell span spans unset set"`
	Field    string        `json:"field,omitempty"`
	Values   []string      `json:"values,omitempty" limit:"message"`
	Start    int           `json:"start,omitempty"`
	End      int           `json:"end,omitempty"`
	Spans    []corpus.Span `json:"spans,omitempty"`
	Label    *corpus.Label `json:"label,omitempty" limit:"message"`
}

// Relabelled answers a LabelRequest once it is saved.
type Relabelled struct {
	Before *corpus.Label `json:"before,omitempty"` // for undoing it
}

// SpotCheckRequest asks how far the check of a random sample is.
type SpotCheckRequest struct{}

// VerdictRequest goes on with that check: it draws another sample, gives the verdict on the
// next row, or takes the last one back. These too are all carried out, in order.
type VerdictRequest struct {
	Action string `json:"action" enum:"draw right wrong undo"`

	// These are as in the SpotCheck that the user saw.
	ID       int64 `json:"id"`
	Checked  int   `json:"checked"`
	Revision int64 `json:"revision"`
}

// SpotCheck is the state of the check of a random sample.
type SpotCheck struct {
	ID       int64 `json:"id"` // 0 if no sample of this corpus has been drawn
	Revision int64 `json:"revision"`
	Total    int   `json:"total"` // the rows that a sample is drawn from
	Size     int   `json:"size"`  // the most that can be checked
	Undoable bool  `json:"undoable"`

	All     Accuracy `json:"all"`
	Matched Accuracy `json:"matched"` // of the rows that match

	// Changed counts the checked rows whose results are no longer those that were judged.
	// Unless it is 0, the accuracy is that of an earlier grammar, and the check cannot go on.
	Changed int      `json:"changed"`
	Next    *SpotRow `json:"next,omitempty"`
}

// Accuracy is the verdicts on some random rows, and what they say of all.
type Accuracy struct {
	Checked int `json:"checked"`
	Right   int `json:"right"`
	corpus.Estimate
}

// SpotRow is a row that awaits its verdict.
type SpotRow struct {
	Row     Row           `json:"row"`
	Columns []string      `json:"columns"`
	Fields  []FieldValues `json:"fields"`
}

// FieldValues is what a result has in a field.
type FieldValues struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
	More   int      `json:"more,omitempty"` // values that are left out
}
