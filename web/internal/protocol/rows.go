package protocol

// The messages about the table of rows.

import (
	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// DataName is what the table shows.
type DataName string

// The table's data.
const (
	SamplesData DataName = "samples"
	CorpusData  DataName = "corpus"
)

// Filter picks rows by their results.
type Filter string

// Filters lists them. Each but "all" has a count in Stats, or in its Score.
var Filters = []Filter{"all", "matched", "guess", "unmatched", "ambiguous", "limit", "gained", "lost", "changed", "tree", "right", "wrong", "unchecked", "better", "worse"}

// Watch is the part of the table that a page wants to be kept up to date on.
type Watch struct {
	Serial   int         `json:"serial"` // the page's count of its choices of data, filter, search, value, group and order
	Data     DataName    `json:"data"`
	Filter   Filter      `json:"filter"`
	Search   string      `json:"search"`
	Value    ValueFilter `json:"value,omitzero"`
	Group    string      `json:"group"`           // the name that a request gave some rows; "" is all
	Error    string      `json:"error,omitempty"` // only the rows with a mistake of this title
	Order    Order       `json:"order,omitzero"`
	Offset   int         `json:"offset"`
	Count    int         `json:"count"`
	Selected int         `json:"selected"` // a row's index in the data, or -1
}

// OrderName is what rows are sorted by.
type OrderName string

// Orders lists them.
var Orders = []OrderName{"row", "text", "column", "trees", "matches", "confidence", "doubt"}

// Order sorts the table. The zero Order is the file's.
type Order struct {
	By         OrderName `json:"by"`
	Column     string    `json:"column,omitempty"` // by "column": a capture's name, or "" for the root's value
	Descending bool      `json:"descending,omitempty"`
}

// ValueFilter narrows the table to the rows where a column has a value.
type ValueFilter struct {
	Set    bool   `json:"set"`
	Column string `json:"column"` // a capture's name, or "" for the root's value
	Value  string `json:"value"`
}

// Samples are those that the page shows, saved or not.
type Samples struct {
	Texts []string `json:"texts" limit:"message"`
	Watch Watch    `json:"watch"` // which moves with them
}

// Rows answers a Watch, again whenever what it shows has changed.
type Rows struct {
	Serial   int      `json:"serial"`
	Revision int64    `json:"revision"`
	Total    int      `json:"total"`
	Offset   int      `json:"offset"`
	Columns  []string `json:"columns"` // the captures' names
	Fields   []Field  `json:"fields"`
	Rows     []Row    `json:"rows"`
	Selected *Row     `json:"selected"`
	Position int      `json:"position"`          // of Selected in the list, or -1
	Sorting  bool     `json:"sorting,omitempty"` // the rows are not in the watch's order yet
}

// Field is something that a label can state.
type Field struct {
	Name   string `json:"name"`
	Column string `json:"column"` // that shows it: a capture's name, or "" for the root's value
}

// FieldsRequest asks for a row's values, by field.
type FieldsRequest struct {
	Index int `json:"index"`
}

// RowValues are a row's values by field, all of them and whole.
type RowValues struct {
	Got      map[string][]string `json:"got"`
	Expected map[string][]string `json:"expected"` // only the fields that its label checks
	Idle     []string            `json:"idle"`     // the fields that only repeat the text
}

// StatusPending is the status of a row that has not been parsed yet.
const StatusPending core.Status = "pending"

// Row is a line of the table.
type Row struct {
	Index      int                `json:"index"`
	Text       string             `json:"text"`         // of a long row only a part, which starts at Offset
	Now        core.Now           `json:"now,omitzero"` // its own reference time
	Offset     int                `json:"offset,omitempty"`
	Clipped    bool               `json:"clipped,omitempty"`
	Status     core.Status        `json:"status"`
	Message    string             `json:"message,omitempty"`
	Ambiguous  bool               `json:"ambiguous,omitempty"`
	Guess      bool               `json:"guess,omitempty"`
	Change     corpus.Change      `json:"change,omitempty" enum:"gained lost changed tree"`
	Difference *corpus.Difference `json:"difference,omitempty"`                 // from the baseline, if that is quick to tell
	Effect     corpus.Trend       `json:"effect,omitempty" enum:"better worse"` // of the change, by the label
	Label      *RowLabel          `json:"label,omitempty"`
	Matches    []RowMatch         `json:"matches,omitempty"`
	Cells      []string           `json:"cells,omitempty"` // each capture's values, and then the root's
	Cuts       []CellCut          `json:"cuts,omitempty"`

	MatchCount   int     `json:"match_count,omitempty"`   // all of them; Matches may hold fewer
	ChangeCount  int     `json:"change_count,omitempty"`  // of Difference.Fields, likewise
	CaptureCount int     `json:"capture_count,omitempty"` // likewise
	Trees        string  `json:"trees,omitempty"`         // of the match that has the most: a number or "infinite"; none if they were not counted
	Confidence   float64 `json:"confidence,omitempty"`    // of the match that has the least
}

// CellCut says how much a cell holds of what it stands for.
type CellCut struct {
	Column int    `json:"column"` // an index into Row.Cells
	Shown  int    `json:"shown"`
	Total  int    `json:"total"`
	Unit   string `json:"unit" enum:"values characters"`
}

// RowMatch is where a row matches.
type RowMatch struct {
	Start    int          `json:"start"`
	End      int          `json:"end"`
	Captures []RowCapture `json:"captures,omitempty"`
}

// RowCapture is where a column's value comes from.
type RowCapture struct {
	Start  int `json:"start"`
	End    int `json:"end"`
	Column int `json:"column"` // an index into Rows.Columns
}

// Stats counts the results so far.
type Stats struct {
	Data            DataName       `json:"data"`
	Revision        int64          `json:"revision"`
	Total           int            `json:"total"`
	Done            int            `json:"done"`
	Settled         bool           `json:"settled"`   // every row has had its turn; only slow ones may be left
	Comparing       bool           `json:"comparing"` // the baseline has rows left, so the counts of differences may still grow
	Parsed          int            `json:"parsed"`    // the texts that were parsed for this revision; the other rows equal these, or cannot have changed
	Fast            int            `json:"fast"`      // the rows that took the fast path
	Matched         int            `json:"matched"`
	Guesses         int            `json:"guesses"` // of the matched rows, those that a catch-all read
	Unmatched       int            `json:"unmatched"`
	Ambiguous       int            `json:"ambiguous"`
	Limit           int            `json:"limit"`
	Gained          int            `json:"gained"`
	Lost            int            `json:"lost"`
	Changed         int            `json:"changed"`
	Tree            int            `json:"tree"`            // rows that differ from the baseline only in their trees
	Score           *Score         `json:"score,omitempty"` // nil without labels
	Lines           map[int]int    `json:"lines"`           // the rows that use each line of the grammar
	Losers          []corpus.Loser `json:"losers"`          // the rules that matched in many rows and never won
	Filled          []string       `json:"filled"`          // the captures that some row has
	ValidatorErrors int            `json:"validator_errors"`
	ValidatorError  string         `json:"validator_error"`
	Seconds         float64        `json:"seconds"`
}

// TextRequest asks for a row's whole text.
type TextRequest struct {
	Index int `json:"index"`
}

// ValuesRequest asks for some columns' most frequent values so far.
type ValuesRequest struct {
	Columns []string `json:"columns"` // captures' names, or "" for the root's value
}

// LineRequest asks for the name of a group that holds the rows which use a line of the grammar.
type LineRequest struct {
	Line     int   `json:"line"`
	Revision int64 `json:"revision"` // that of the Stats which counted them
}

// ColumnValues are a column's most frequent values.
type ColumnValues struct {
	Column   string       `json:"column"`
	Distinct int          `json:"distinct"`
	Partial  bool         `json:"partial"` // some values were not counted
	Values   []ValueCount `json:"values"`
}

// ValueCount is a value, and how many rows have it.
type ValueCount struct {
	Value string `json:"value"`
	Rows  int    `json:"rows"`
}

// ExportRequest says how to write the results.
type ExportRequest struct {
	Format   string   `json:"format"`
	PerMatch bool     `json:"per_match,omitempty"`
	Subject  string   `json:"subject,omitempty"`
	Base     string   `json:"base,omitempty"`
	Select   []string `json:"select,omitempty"`   // the only columns to write
	Filtered bool     `json:"filtered,omitempty"` // only the rows that the table lists
}

// Exported is a finished export.
type Exported struct {
	Token   string `json:"token"` // to download it by
	Rows    int64  `json:"rows"`
	Matched int64  `json:"matched"`
	Failed  int64  `json:"failed"`
	Problem string `json:"problem"`
}

// Preview is how an export begins, and the columns to choose from.
type Preview struct {
	Text    string   `json:"text"`
	Columns []string `json:"columns"` // of the input, which a subject can come from
	Usual   []string `json:"usual"`   // the columns that a table has unless some are selected
	Others  []string `json:"others"`  // the rest of those that can be selected
}
