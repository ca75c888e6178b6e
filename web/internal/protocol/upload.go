package protocol

// The answers of the routes by which a page loads a corpus.

import "github.com/espalier-ide/espalier/store"

// Uploaded names a file that has been stored.
type Uploaded struct {
	File int64 `json:"file"`
}

// Glimpse is how an uploaded file begins.
type Glimpse struct {
	Reading   store.Reading `json:"reading"` // with what the reader detected, but with no column
	Sheets    []string      `json:"sheets"`
	JSONPaths []string      `json:"json_paths"`
	Columns   []string      `json:"columns"` // the file's, and then the keys inside them
	Text      int           `json:"text"`    // the column that most likely holds the text
	Rows      []GlimpseRow  `json:"rows"`
	Warnings  []string      `json:"warnings"`
}

// GlimpseRow is a row of the file.
type GlimpseRow struct {
	Number int      `json:"number"`
	Cells  []string `json:"cells"`
	Fault  string   `json:"fault,omitempty"`
}

// Loaded tells what became the corpus.
type Loaded struct {
	Rows     int               `json:"rows"`
	Labels   store.LabelImport `json:"labels"`
	Faults   int               `json:"faults"` // the rows that could not be read
	Warnings []string          `json:"warnings"`
}
