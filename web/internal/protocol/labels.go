package protocol

// The messages about labels, which only the rows of a corpus have.

import "github.com/espalier-ide/espalier/core/corpus"

// RowLabel is a row's label, and how the row's result compares with it.
type RowLabel struct {
	Verdict  corpus.Verdict      `json:"verdict,omitempty" enum:"right wrong"` // none if the label says nothing about this result
	Mistakes []RowMistake        `json:"mistakes"`
	Spans    []corpus.Span       `json:"spans"`  // those that are judged
	Values   map[string][]string `json:"values"` // by field
	Open     []string            `json:"open"`   // the grammar's fields that the label leaves unchecked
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
	Better     int      `json:"better"` // than under the baseline
	Worse      int      `json:"worse"`
	BaselineF1 *float64 `json:"baseline_f1,omitempty"` // once both have parsed all the labelled rows
}

// LabelRequest changes the label of a row, and of all rows with the same text.
// Unlike other requests, these are all carried out, in order.
//
//	confirm  the result is right; this replaces the label
//	rest     the result is right in the fields that the label leaves open
//	wrong    the result is wrong
//	cell     Field should hold Values
//	span     Field should be captured from Start to End
//	unset    the label says nothing about Field
//	set      the label is Label, as a Relabelled gave it; none clears it
type LabelRequest struct {
	Index    int           `json:"index"`
	Revision int64         `json:"revision"` // of the result that the user saw
	Action   string        `json:"action" enum:"confirm rest wrong cell span unset set"`
	Field    string        `json:"field,omitempty"`
	Values   []string      `json:"values,omitempty"`
	Start    int           `json:"start,omitempty"`
	End      int           `json:"end,omitempty"`
	Label    *corpus.Label `json:"label,omitempty"`
}

// Relabelled answers a LabelRequest once it is saved.
type Relabelled struct {
	Before *corpus.Label `json:"before,omitempty"` // for undoing it
}
